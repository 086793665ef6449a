"""Keys and bearings against the tables of the manual on fits and gauges."""

from decimal import Decimal as D

import splinecheck
from tests.support import figures


def printed(table):
    columns = figures("fits-manual.toml")[table]
    cells = zip(*(map(D, column.split()) for column in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in cells]


def seats(**bearing):
    return splinecheck.calc.bearing(radial_load=100, chamfer="0.1", **bearing)


def test_table_v2_of_keys(cli):
    for row in printed("keys"):
        shaft, hub, key = (card["characteristics"] for card in splinecheck.limits(f"keyway {row['upto']} normal"))
        found = [size["nominal"] for size in (key["b"], key["h"], shaft["t1"], hub["t2"])]
        assert found == [row["b"], row["h"], row["t1"], row["t2"]]
        lengths = row["shortest"] - 1, row["shortest"], row["longest"], row["longest"] + 1
        cards = [cli(f"limits key {row['b']}x{row['h']}x{length} --json") for length in lengths]
        assert [run.status == 0 and not run.json["notes"] for run in cards] == [False, True, True, False], row


def test_table_b3_of_bearings():
    for row in printed("bearings"):
        assert seats(number=int(row.pop("number")), precision=6).items() >= row.items()


def test_table_b1_of_inner_rings():
    for row in printed("inner_rings"):
        found = seats(bore=row["upto"], outer_diameter=300, width=20, precision=6, rotating="outer")
        assert (found["inner_ring"]["hole_lower_um"], found["width_deviation_um"]) == (row["6"], row["width"])


def test_table_b2_of_outer_rings():
    for row in printed("outer_rings")[2:]:  # no seat is tabled for a ring small enough to fit the first two
        for precision in "06":
            found = seats(bore=20, outer_diameter=row["upto"], width=20, precision=precision, bore_deviation=-10)
            assert found["outer_ring"]["shaft_lower_um"] == row[precision]
