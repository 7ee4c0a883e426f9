-- A delivery is one content of one file. Its bytes are kept in deliveries/<sha256>.zst.
create table deliveries (
    delivery_id integer not null,
    file varchar not null,
    origin varchar not null,  -- the path inside the project, or the full path outside it
    sha256 varchar not null,
    size_bytes bigint not null,
    delivered_at timestamptz not null,
    status varchar not null,  -- new, loaded, refused or withdrawn
    reason varchar,
    reading varchar,  -- fingerprint of all that decided how it was read; null asks for a new reading
    was_loaded boolean not null default false,
    source varchar,
    date_order varchar,
    date_scope varchar,  -- files with the same scope write their dates alike
    alarm_feed boolean,
    observed_from timestamptz,
    observed_to timestamptz,
    observed_asset varchar,  -- the one asset that the stated period is about
    observed_asset_type varchar,
    rows_read bigint not null default 0,
    rows_loaded bigint not null default 0,
    rows_duplicate bigint not null default 0,
    rows_ignored bigint not null default 0,
    rows_quarantined bigint not null default 0,
    notes varchar not null default '[]'
);

create table event_versions (
    delivery_id integer not null,
    row_index bigint not null,  -- position in the delivery, across its sheets
    sheet varchar,
    row_number bigint not null,
    event_key bigint not null,
    text_key bigint not null,
    is_cancelled boolean not null,
    date_only boolean,
    records_end boolean,
    event_id varchar,
    updated_at timestamptz,
    asset_id varchar,
    asset_type varchar,
    site varchar,
    component varchar,
    started_at timestamptz,
    ended_at timestamptz,
    duration_hours double,
    diagnosed_at timestamptz,
    repair_started_at timestamptz,
    kind varchar,
    description varchar,
    resolution varchar,
    code varchar,
    cost double,
    meter_hours double,
    indicated boolean,
    indication_correct boolean,
    repaired boolean,
    outage_mode varchar
);

create table rows_set_aside (
    delivery_id integer not null,
    sheet varchar,
    row_number bigint not null,
    disposition varchar not null,  -- ignored or quarantined
    reason varchar,
    raw_row varchar
);

create table runs (
    run_id integer not null,
    started_at timestamptz not null,
    finished_at timestamptz,
    as_of timestamptz,
    status varchar not null,  -- running, published, failed or interrupted
    error varchar,
    scheduled boolean not null,
    timezone varchar not null,
    versions varchar not null,
    settings varchar not null
);

create table run_inputs (
    run_id integer not null,
    kind varchar not null,
    file varchar not null,
    sha256 varchar not null
);

create table group_history (
    run_id integer not null,
    asset_type varchar not null,
    component varchar not null,
    basis varchar,
    distribution varchar,
    failures bigint,
    weibull_shape double,
    weibull_scale_hours double,
    mean_life_hours double,
    policy varchar,
    interval_hours double,
    comi bigint,
    base_interval_hours double,
    visit_interval_hours double,
    planned_cost double,
    failure_cost double,
    saving_per_year double,
    objective varchar,
    visit_cost double,
    cost_ratio double,
    improvement_factor double,
    call_interval_hours double,
    mandated_interval_hours double,
    useful_life_hours double,
    reliability_target double
);

create table changes (
    run_id integer not null,
    asset_type varchar,
    component varchar,
    subject varchar,
    old_value varchar,
    new_value varchar,
    cause varchar
);
