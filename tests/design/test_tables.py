"""Our tables of keys and bearings against the scan of the manual, which gives each block of rows column by column."""

import pytest

from splinecheck.design import bearings
from splinecheck.standards import gost23360
from splinecheck.standards.tables import read_table


@pytest.fixture(scope="module")
def manual(shared):
    text = (shared / "standards" / "fits-and-gauges-manual.txt").read_text(encoding="utf-8")
    return text.replace(",", ".").replace("–", "-")


def cells(rows, *columns):
    return " | ".join(column.format(**row) for column in columns for row in rows)


def test_table_v2_of_keys(manual):
    rows = read_table(gost23360.__file__, "sections.tsv")
    for first, last in ((0, 3), (3, 6), (6, 11), (11, 16), (16, 20), (20, 23), (23, 26)):
        block = rows[first:last]
        longest = cells(block, "{longest}") if first < 20 else "500"  # a merged cell
        assert f"{block[-1]['upto']} | {cells(block, '{b} × {h}')}" in manual
        assert f"{cells(block, '{shortest}')} | {longest} | {cells(block, '{t1}', '{t2}')}" in manual


def test_table_b3_of_bearings(manual):
    rows = read_table(bearings.__file__, "bearings.tsv")
    assert len(rows) == 34
    for series in (rows[:17], rows[17:]):
        assert cells(series, "…{number}", "{bore}", "{outer_diameter}", "{width}") in manual


def test_tables_b1_and_b2_of_rings(manual):
    rows = read_table(bearings.__file__, "rings.tsv")
    inner, outer = ([row for row in rows if row["kind"] == kind] for kind in ("inner", "outer"))
    for rings, columns in ((inner, ["{sixth}"]), (inner, ["{width}"]), (outer, ["{normal}", "{sixth}"])):
        named = [row | {"normal": row["0"], "sixth": row["6"]} for row in rings]
        assert f"0 | {cells(named, *columns)} |" in manual
