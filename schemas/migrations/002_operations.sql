-- The deliveries that came from a database. Their bytes are a Parquet file of the rows as text.
create table pulls (
    delivery_id integer not null,
    query_key varchar not null,  -- hash of the address without its password, the query and the cursor
    is_full boolean not null,
    last_full_at timestamptz not null,
    bookmark varchar,  -- JSON: where the next pull starts, and how many rows lie before that
    digest varchar not null,
    overlap_digest varchar not null  -- of the rows that the next pull brings again
);

create table delivery_checks (
    delivery_id integer not null,
    check_name varchar not null,
    expectation varchar not null,
    checked_column varchar not null,
    rows_checked bigint not null,
    rows_failed bigint not null
);

-- Each is amount / base: rows in days, blanks in rows, or new assets among assets.
create table delivery_measures (
    delivery_id integer not null,
    measure varchar not null,
    field varchar not null,  -- empty unless the measure is of one field
    amount bigint not null,
    base double not null
);

create table calendar_entries (
    uid varchar not null,
    content_key varchar not null,
    sequence bigint not null
);
