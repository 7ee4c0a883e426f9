"""A seeded synthetic log, and the many ways in which it might be saved."""

import csv
import io
import json
import unicodedata
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pandas as pd
import xlwt

ZONE = "Europe/Berlin"
FORMATS = ("csv", "xlsx", "xls", "ods", "jsonl", "parquet")
_TEXTS = ['Seal "weeps", replaced', "Überhitzt; reset", "No fault\nfound", "bearing | noisy", None]
_HEADERS = {
    "event_id": ["event_id", "Work Order", " WO # "],
    "asset_id": ["asset_id", "EQUIPMENT", "Asset No."],
    "component": ["component", "Failed part"],
    "kind": ["kind", "Work type"],
    "description": ["description", "Short Text"],
    "cost": ["cost", "Cost (EUR)"],
}
_DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d-%b-%Y", "%B %d, %Y"]


def make_events(rng, count):
    """Events as the reader should give them back. The last is still open."""
    events, moment = [], datetime(2023, 1, 13, 9, tzinfo=UTC)
    while len(events) < count:
        moment += timedelta(seconds=rng.randrange(3600, 12 * 86400))
        end = moment + timedelta(minutes=rng.randrange(1, 3000))
        # A local time in the hour that the clocks repeat cannot be read back for certain.
        if any(t.astimezone(ZoneInfo(ZONE)).hour == 2 for t in (moment, end)):
            continue
        events.append(
            {
                "event_id": f"{len(events):05}",
                "asset_id": rng.choice(["007", "7", "Süd-1"]),
                "component": rng.choice(["seal", "bearing"]),
                "started_at": moment,
                "ended_at": end,
                "kind": rng.choice(["corrective"] * 3 + ["preventive"]),
                "description": rng.choice(_TEXTS),
                "cost": rng.choice([None, rng.randrange(10**6) / 100, rng.randrange(9999) / 1000]),
            }
        )
    events[-1]["ended_at"] = None
    return events


def save(events, rng, form):
    """The events as a file's bytes, with every other choice made at random."""
    columns = {rng.choice(names): [e[field] for e in events] for field, names in _HEADERS.items()}
    columns |= _time_columns(events, rng, can_type=form not in ("csv", "jsonl"))
    columns = dict(rng.sample(list(columns.items()), len(columns)))
    header, rows = list(columns), [list(row) for row in zip(*columns.values(), strict=True)]
    if form == "parquet":
        return pd.DataFrame(columns).to_parquet()
    if form == "jsonl":
        records = [dict(zip(header, row, strict=True)) for row in rows]
        return "".join(json.dumps(record) + "\n" for record in records).encode()
    if form == "csv":
        return _as_text(header, rows, rng)
    cut = rng.randrange(1, len(rows))
    return _as_workbook([_dressed(header, part, rng) for part in (rows[:cut], rows[cut:])], form)


def _time_columns(events, rng, can_type):
    styles = ["offset", "split", "serial", "text", "text"] + ["typed"] * 3 * can_type
    style, date_form = rng.choice(styles), rng.choice(_DATES)
    clock_form = rng.choice(["%H:%M:%S", "%I:%M:%S %p"])

    def write(field, name):
        moments = [e[field] and e[field].astimezone(ZoneInfo(ZONE)) for e in events]
        if style == "split":
            return {
                f"{name} date": [t and t.strftime(date_form) for t in moments],
                f"{name} time": [t and t.strftime(clock_form) for t in moments],
            }
        convert = {
            "offset": datetime.isoformat,
            "serial": lambda t: (t.replace(tzinfo=None) - datetime(1899, 12, 30)) / timedelta(1),
            "text": lambda t: t.strftime(f"{date_form} {clock_form}"),
            "typed": lambda t: t.replace(tzinfo=None),
        }[style]
        return {name: [t and convert(t) for t in moments]}

    minutes = [
        e["ended_at"] and (e["ended_at"] - e["started_at"]) // timedelta(minutes=1) for e in events
    ]
    ends = [
        write("ended_at", "End"),
        write("ended_at", "Finish"),
        {"Downtime (min)": minutes},
        {"Duration": [m and f"{m // 60}:{m % 60:02}:00" for m in minutes]},
        {"Duration": [m and f"{m} min" for m in minutes]},
    ]
    return write("started_at", "Start") | rng.choice(ends)


def _dressed(header, rows, rng):
    """With a title, a units row, an empty row, the header again and totals, each perhaps."""
    blank = [None] * len(header)
    units = ["EUR" if name.lower().startswith("cost") else None for name in header]
    cut = rng.randrange(len(rows) + 1)

    def perhaps(*extra):
        return list(extra) if rng.random() < 0.5 else []

    return [
        *perhaps(["Downtime report", *blank[1:]], blank),
        header,
        *perhaps(units),
        *rows[:cut],
        *perhaps(blank),
        *perhaps(header),
        *rows[cut:],
        *perhaps(["Total", *blank[1:]]),
    ]


def _as_text(header, rows, rng):
    separator, blank = rng.choice(",;\t|"), rng.choice(["", "NA", "-"])
    marks = str.maketrans(",.", rng.choice([",.", ".,", " ,"]))

    def written(cell):
        if isinstance(cell, float):
            return (f"{cell:,}" if cell < 20000 else repr(cell)).translate(marks)
        return blank if cell is None else cell

    text = io.StringIO()
    ending = rng.choice(["\n", "\r\n"])
    text.write(rng.choice(["", f"sep={separator}{ending}", f"# Exported today{ending}"]))
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting)
    writer.writerows(_dressed(header, [list(map(written, row)) for row in rows], rng))
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
    return unicodedata.normalize("NFD" if encoding == "utf-8" else "NFC", text.getvalue()).encode(
        encoding
    )


def _as_workbook(sheets, form):
    saved = io.BytesIO()
    if form == "xls":
        book, as_time = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm:ss")
        for number, rows in enumerate(sheets):
            sheet = book.add_sheet(f"Part {number}")
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell, *[as_time] * isinstance(cell, datetime))
        book.save(saved)
    else:
        with pd.ExcelWriter(saved, engine={"xlsx": "openpyxl", "ods": "odf"}[form]) as book:
            for number, rows in enumerate(sheets):
                frame = pd.DataFrame(rows, dtype=object)
                frame.to_excel(book, sheet_name=f"Part {number}", header=False, index=False)
    return saved.getvalue()
