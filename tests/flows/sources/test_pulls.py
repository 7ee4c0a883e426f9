"""Database sources, on SQLite and on a real PostgreSQL."""

import logging
import re
from datetime import datetime, timedelta
from pathlib import Path

import pytest
import sqlalchemy as sa

from tests.flows.operations import current_versions, files_holding
from tests.postgresql import PASSWORD, programs, running_postgresql
from wearline.flows.deliveries.withdrawal import withdraw
from wearline.flows.sources.connection import PullError
from wearline.flows.sources.fetching import fetch
from wearline.schemas.errors import UsageError
from wearline.schemas.settings.source import Source

MANUAL = (Path(__file__).parents[3] / "docs/databases.md").read_text(encoding="utf-8")
WORKED_QUERIES = re.findall(r"(?s)\(untested\)\n.*?```toml\n(.*?)```", MANUAL)
START = datetime(2024, 1, 1, 8)
TABLE = """
    create table workorder (
        event_id integer primary key, asset_id text, started_at timestamp, ended_at timestamp,
        cost numeric(12, 3), description text, changedate timestamp
    )
"""


class Cmms:
    def __init__(self, plant, url):
        self.plant = plant
        self.engine = sa.create_engine(url, poolclass=sa.NullPool)
        self.execute("drop table if exists workorder")
        self.execute(TABLE)
        self.set_up()

    def set_up(self, name="cmms", query="select * from workorder", more='cursor = "ChangeDate"'):
        block = f'[[source]]\nname = "{name}"\ndatabase_env = "CMMS_URL"\nquery = """{query}"""\n'
        self.plant.write("wearline.toml", block + more)

    def execute(self, statement):
        with self.engine.begin() as connection:
            return connection.exec_driver_sql(statement)

    def add(self, *days, changed_on=None):
        """An order for each day, with that number as its id, and a cost of 10."""
        rows = []
        for day in days:
            at, changed_at = (START + timedelta(days=n) for n in (day, changed_on or day))
            times = f"'{at}', '{at + timedelta(hours=2)}'"
            rows.append(f"({day}, 'P{day % 3}', {times}, 10, 'leak', '{changed_at}')")
        self.execute(f"insert into workorder values {', '.join(rows)}")

    def pull(self):
        """The rows read by each delivery so far."""
        self.plant.run(until="take_in_logs")
        return self.plant.query("from loads where status = 'loaded'").rows_read.tolist()

    def costs(self):
        rows = current_versions(self.plant, "event_id::int, cost").values
        assert len(rows) == len(dict(rows))
        return dict(rows)


@pytest.fixture(scope="module")
def server():
    if not programs():
        pytest.skip("PostgreSQL is not installed")
    with running_postgresql() as server:
        yield server


@pytest.fixture
def postgresql(plant, server, monkeypatch):
    monkeypatch.setenv("CMMS_URL", server.url)
    return Cmms(plant, server.url)


@pytest.fixture
def sqlite(plant, monkeypatch):
    monkeypatch.setenv("CMMS_URL", "sqlite:///cmms.db")  # found from the project's folder
    return Cmms(plant, f"sqlite:///{plant.root / 'cmms.db'}")


@pytest.fixture(params=["sqlite", "postgresql"])
def cmms(request):
    return request.getfixturevalue(request.param)


def test_pulls_bring_only_what_is_new_and_miss_no_late_or_changed_row(cmms):
    cmms.add(*range(0, 100, 2))
    assert cmms.pull() == cmms.pull() == [50]

    cmms.add(100)
    cmms.execute("update workorder set cost = 20, changedate = '2024-04-11' where event_id = 4")
    assert cmms.pull() == [50, 4]  # with the two rows of the last three days

    cmms.add(51)  # Its time of change is seven weeks before the cursor.
    cmms.add(7)
    cmms.execute("update workorder set changedate = null where event_id = 7")
    assert cmms.costs() == dict.fromkeys([*range(0, 101, 2), 51, 7], 10) | {4: 20}
    assert cmms.plant.query("from loads").rows_read.iloc[-1] < 35


def test_a_full_pull_finds_an_edit_that_left_the_cursor_alone(sqlite):
    sqlite.add(0, 50)
    sqlite.pull()
    sqlite.execute("update workorder set cost = 20 where event_id = 0")
    sqlite.set_up(more='cursor = "changedate"\nfull_pull_days = 1e-9')
    assert sqlite.costs() == {0: 20, 50: 10}


def test_a_mistyped_year_does_not_carry_the_cursor_past_real_changes(sqlite):
    sqlite.add(0, 50)
    sqlite.add(1, changed_on=70_000)
    sqlite.pull()
    sqlite.execute("update workorder set cost = 20, changedate = '2024-03-01' where event_id = 50")
    assert sqlite.costs()[50] == 20


def test_without_a_cursor_a_value_can_change_and_change_back(sqlite):
    sqlite.set_up(more="")
    sqlite.add(0, 1)
    for cost in (10, 20, 10):
        sqlite.execute(f"update workorder set cost = {cost} where event_id = 1")
        sqlite.pull()
    assert sqlite.costs() == {0: 10, 1: 10}
    assert len(sqlite.plant.query("from loads")) == 3


def test_a_renamed_source_doubles_nothing_and_a_withdrawn_pull_is_made_good(sqlite):
    sqlite.add(0, 50)
    sqlite.pull()
    sqlite.set_up(name="maximo")
    sqlite.add(60)
    assert sqlite.costs() == {0: 10, 50: 10, 60: 10}

    sqlite.plant.close()
    withdraw(sqlite.plant.project, "1")
    assert sqlite.costs() == {0: 10, 50: 10, 60: 10}


def test_an_order_that_came_by_export_and_then_by_pull_counts_once(sqlite, plant):
    settings = plant.project.settings_file.read_text()
    plant.write("wearline.toml", "")
    plant.write("inbox/export.csv", "event_id,asset_id,started_at,cost\n0,P0,2024-01-01 08:00,5\n")
    assert sqlite.costs() == {0: 5}

    (name,) = plant.query("from loads").source
    plant.write("wearline.toml", settings.replace('"cmms"', f'"{name}"\nfiles = "*.csv"'))
    sqlite.add(0, 1)
    assert sqlite.costs() == {0: 10, 1: 10}


@pytest.mark.parametrize("block", WORKED_QUERIES, ids=["sql server", "oracle"])
def test_the_manuals_queries_give_columns_that_need_no_mapping(sqlite, plant, block):
    """On SQLite, so this does not show that their own databases take them."""
    order = dict.fromkeys(re.findall(r"\bwo\.(\w+)", block), "null") | {
        "wonum": 7, "siteid": "'BEDFORD'", "assetnum": "'P1'", "worktype": "'CM'", "istask": 0,
        "reportdate": "'2024-01-15 08:00'", "actfinish": "'2024-01-15 12:00'",
        "changedate": "'2024-01-16 08:00'", "actlabcost": 10, "actmatcost": 5,
    }  # fmt: skip
    cells = ", ".join(f"{value} as {name}" for name, value in order.items())
    sqlite.execute("drop table workorder")
    sqlite.execute(f"create table workorder as select {cells}")
    sqlite.execute("create table asset as select assetnum, siteid, 'pump' assettype from workorder")
    plant.write("wearline.toml", re.sub(r"(dbo|maximo)\.", "", block).replace("MAXIMO", "CMMS"))
    sqlite.pull()

    assert sqlite.costs() == {7: 15}
    assert plant.context.refused == []
    assert plant.query("from int_versions_current").asset_id.tolist() == ["P1"]


def test_typed_cells_read_as_their_export_would_and_lead_back_to_their_pull(postgresql, plant):
    postgresql.execute("""
        insert into workorder values
            (1, '007', '2024-03-04 08:00', '2024-03-04 09:30:15.5', 1.234, 'Öl, "leck"', null),
            (2, 'P2', '2024-03-05 08:00', null, 1234, null, null),
            (3, null, '2024-03-06 08:00', null, null, 'no asset', null)
    """)
    query = """
        select event_id, asset_id, started_at at time zone 'Asia/Tokyo' as started_at,
            ended_at::text::timestamp at time zone 'Asia/Tokyo' as ended_at, cost, description
        from workorder where description is null or description not like '%:x%'; -- all of them
    """
    postgresql.set_up(query=query, more="")
    plant.run(until="observe_assets")

    rows = plant.query("""
        select asset_id, strftime(started_at, '%d %H'), epoch(ended_at - started_at), cost,
            description
        from int_events_current order by event_id
    """)
    assert rows.astype(object).where(rows.notna(), None).values.tolist() == [
        ["007", "03 23", 5415.5, 1.234, 'Öl, "leck"'],
        ["P2", "04 23", None, 1234, None],
    ]
    (set_aside,) = plant.query("from quarantine").itertuples()
    assert set_aside.file.startswith("database://cmms/")
    assert plant.query("from delivery_checks where not success").check_name.tolist() == ["no_asset"]


def test_a_connection_lost_halfway_loses_nothing_and_moves_no_cursor(postgresql, plant):
    postgresql.execute("drop table if exists faults; create table faults (at_id integer)")
    postgresql.set_up(
        query="""
            select * from workorder where case when event_id in (select at_id from faults)
            then pg_terminate_backend(pg_backend_pid()) else true end
        """
    )
    postgresql.add(-10)
    postgresql.pull()
    before = plant.query("from store.pulls")
    postgresql.add(*range(600))
    postgresql.execute("insert into faults values (590)")  # after the first batch has come

    assert postgresql.pull() == [1]
    assert "could not be read" in dict(plant.context.refused)["database://cmms/"]
    assert plant.query("from store.pulls").equals(before)

    postgresql.execute("delete from faults")
    assert len(postgresql.costs()) == 601
    assert plant.context.refused == []


def test_a_query_that_cannot_be_narrowed_is_pulled_whole(postgresql, plant):
    postgresql.set_up(query="select *, changedate from workorder")  # as a join often has it twice
    postgresql.add(0, 50)
    postgresql.pull()
    postgresql.add(60)

    assert postgresql.pull() == [2, 3]
    assert plant.context.refused == []
    (note,) = (note for note in plant.context.notes if note.code == "query_cannot_be_nested")
    assert "ambiguous" in note.message


def test_a_source_that_is_down_leaves_its_data_and_shows_no_password(
    postgresql, server, plant, monkeypatch, caplog
):
    caplog.set_level(logging.DEBUG)
    postgresql.add(0, 1)
    postgresql.pull()
    monkeypatch.setenv("CMMS_URL", server.url.replace("s3cret", "s3cret-old"))
    result = plant.run()

    assert result.exit_status == 3
    assert "password authentication failed" in result.refused[0][1]
    assert len(plant.query("from events")) == 2
    assert "s3cret" not in f"{result} {caplog.text}"
    assert files_holding(plant.root, "s3cret") == []


def fault_of(plant, query="select * from workorder", **keys):
    source = Source(name="cmms", database_env="CMMS_URL", query="select 1", **keys)
    source = source.model_copy(update={"query": query})  # past the check of the settings
    with pytest.raises(PullError) as raised:
        fetch(source, plant.root, plant.root / "pulled")
    return str(raised.value)


def test_a_query_cannot_write(cmms):
    cmms.add(0)
    if cmms.engine.name == "sqlite":
        assert "readonly" in fault_of(cmms.plant, "with one as (select 1) delete from workorder")
    else:
        cmms.execute("create sequence numbers")
        assert "read-only" in fault_of(cmms.plant, "select nextval('numbers')")


def test_a_slow_query_is_given_up(postgresql, plant):
    assert "time" in fault_of(plant, "select pg_sleep(60)", timeout_minutes=0.005)


def test_each_mistake_is_named(sqlite, plant, monkeypatch):
    assert "no such table: orders" in fault_of(plant, "select * from orders")
    assert 'Did you mean "changedate"' in fault_of(plant, cursor="change_date")
    for address, told in [
        ("", "CMMS_URL is not set"),
        ("sqlite:///other.db", "no SQLite file"),
        (f"Server=db;Pwd={PASSWORD}", "not one that SQLAlchemy can read"),
        (f"postgresql://me:{PASSWORD}@127.0.0.1/cmms", "%40"),
        ("paper://me:s3cret@127.0.0.1/cmms", "driver is missing"),
    ]:
        monkeypatch.setenv("CMMS_URL", address)
        assert told in (fault := fault_of(plant))
        assert "s3cret" not in fault
    assert not (plant.root / "other.db").exists()


@pytest.mark.parametrize(
    "query",
    [
        *("delete from workorder", "select 1; drop table t", "select * into t from workorder"),
        *("with one as (select 1) delete from workorder", "select * from workorder for update"),
    ],
)
def test_only_one_select_is_taken(sqlite, query):
    sqlite.set_up(query=query)
    with pytest.raises(UsageError, match="one SELECT"):
        sqlite.pull()
