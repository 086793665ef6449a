"""Sheets as plants keep them, each with the verdicts that were worked out from its limits."""

import pytest

from tests.sheets import cases_in, run_case, verdicts

LAYOUTS, PITFALLS = cases_in("layouts.toml"), cases_in("pitfalls.toml")


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_plants_sheet_is_read(cli, name):
    case = LAYOUTS[name]
    run = run_case(cli, case)
    if "refused" in case:
        assert (run.status, run.lines) == (2, [])
        assert case["refused"] in run.err
    else:
        assert verdicts(run) == case["right"], run.err


@pytest.mark.parametrize("name", PITFALLS)
def test_a_misleading_sheet_gets_no_wrong_verdict(cli, name):
    case = PITFALLS[name]
    run = run_case(cli, case)
    if case.get("or_refuse") and run.status == 2:
        return
    wanted = [entry.rpartition(":")[2] for entry in case["right"]]
    for line, verdict in zip(run.lines, wanted, strict=True):
        assert line["verdict"] == verdict or (case.get("or_refuse") and line["verdict"] == "incomplete")
