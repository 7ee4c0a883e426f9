"""The quick looks at a column's bytes must never change what a cell reads as."""

import random

import pyarrow as pa
import pytest

from wearline.transforms.logs.formats.sheets import clean

CELLS = {
    None: None,
    "": None,
    " ": None,
    "n/a": None,
    "(blank)": None,
    "\N{EN DASH}": None,
    "'-": None,
    "nut": "nut",
    "-5": "-5",
    "a b": "a b",
    " pump": "pump",
    "pump\t": "pump",
    "pump\N{NO-BREAK SPACE}": "pump",
    "a\N{ZERO WIDTH SPACE}b": "ab",
    "a\r\nb": "a\nb",
    "a\nb": "a\nb",
    '="007"': "007",
    "'007": "007",
    "=A1": "=A1",
}


@pytest.mark.parametrize("size", [0, 1, 2, 5])
def test_a_cell_is_cleaned_alike_whatever_is_beside_it(size):
    chance = random.Random(size)
    for _ in range(200):
        cells = chance.choices(list(CELLS), k=size + 2)
        texts = pa.array(cells, pa.string())[1:-1]
        assert clean(texts).to_pylist() == [CELLS[cell] for cell in cells[1:-1]]
