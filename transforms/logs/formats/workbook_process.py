"""Reads a workbook's cells in a process of its own: `python workbook_process.py FILE`.

calamine holds a whole sheet in memory, and aborts when it can get no more. Apart, that costs only
the file. This module is run by its path and imports nothing of ours, so that it starts at once.
"""

import pickle
import sys


def main(path: str) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    try:
        with open(path, "rb") as file:  # noqa: PTH123 - pathlib is slow to import
            book = CalamineWorkbook.from_filelike(file)
        names = [s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        grids = {n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in names}
    except (MemoryError, KeyboardInterrupt):
        raise
    except BaseException:  # A panic in calamine is no Exception.
        grids = None
    pickler = pickle.Pickler(sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
    pickler.fast = True  # No cell is shared, so remembering each would only take memory.
    pickler.dump(grids)


if __name__ == "__main__":
    main(sys.argv[1])
