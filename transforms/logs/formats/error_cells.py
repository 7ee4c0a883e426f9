"""Finds cells such as #REF! in an XLSX file, which calamine cannot tell from empty ones."""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

_WORKBOOK, _LINKS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"


class ErrorCell(NamedTuple):
    """`row` and `column` count from 0."""

    sheet: str
    row: int
    column: int
    text: str


def error_cells(path: Path) -> Iterator[ErrorCell]:
    """Yields nothing for a workbook of another format."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        for sheet, member in _sheet_members(archive).items():
            if not _may_hold_errors(archive, member):
                continue
            with archive.open(member) as file:
                for _, element in ElementTree.iterparse(file):
                    place = re.fullmatch(r"([A-Z]+)(\d+)", element.get("r", ""))
                    if place and element.get("t") == "e" and (text := element.findtext("{*}v")):
                        column = column_number(place[1]) - 1
                        yield ErrorCell(sheet, int(place[2]) - 1, column, text)
                    if element.tag.endswith("}row"):
                        element.clear()


def column_number(letters: str) -> int:
    """1 for A, 27 for AA."""
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _sheet_members(archive: zipfile.ZipFile) -> dict[str, str]:
    names = set(archive.namelist())
    if not {_WORKBOOK, _LINKS} <= names:
        return {}
    targets = {
        link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/xl/")
        for link in ElementTree.fromstring(archive.read(_LINKS))
    }
    return {
        sheet.get("name", ""): targets[value]
        for sheet in ElementTree.fromstring(archive.read(_WORKBOOK)).iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and targets.get(value) in names
    }


def _may_hold_errors(archive: zipfile.ZipFile, member: str) -> bool:
    """Searching bytes is far quicker than parsing them."""
    tail = b""
    with archive.open(member) as file:
        while block := file.read(1 << 22):
            if b't="e"' in tail + block:
                return True
            tail = block[-4:]
    return False
