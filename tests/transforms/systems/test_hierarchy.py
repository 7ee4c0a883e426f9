"""Parents in a register become a tree, whatever their mistakes."""

import numpy as np
import pandas as pd

from wearline.transforms.systems.hierarchy import link_units


def link(*rows):
    return link_units(pd.DataFrame(rows, columns=["asset_type", "component", "parent"]))


def test_a_loop_is_cut_and_what_hangs_on_it_stays():
    tree = link(("t", "a", "b"), ("t", "b", "a"), ("t", "c", "a"), ("t", "d", "d"))
    assert tree.units["parent"].tolist() == [None, None, "a", None]
    assert tree.looped == ("a (t)", "b (t)", "d (t)")
    assert "parts of themselves" in tree.findings()[0].sentence()


def test_a_parent_is_found_in_its_own_type_whatever_the_case():
    tree = link(
        ("s", "Drive", None), ("s", "belt", "drive"), ("t", "a", "drive"), ("t", "b", "DRIVE")
    )
    assert tree.units["component"].tolist() == ["Drive", "belt", "a", "b", "drive"]
    assert tree.units["parent"].tolist() == [None, "Drive", "drive", "drive", None]
    assert tree.added_parents == ("drive (t)",)


def test_a_long_chain_is_no_loop():
    tree = link(*[("t", f"u{n:02}", f"u{n - 1:02}" if n else None) for n in range(64)])
    assert tree.level.tolist() == list(range(1, 65))
    assert tree.roll_up(np.ones(64)).tolist() == list(range(64, 0, -1))
    assert not tree.findings()
