import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from splinecheck.version import __version__
from splinecheck.workflows.selftest.examples import published
from tests.support import ROOT, figures, pdf_text


def test_this_installation_agrees_and_the_report_says_what_was_compared(cli, home):
    run = cli("selftest --json")
    checks = {line["check"]: line for line in run.lines}
    assert (run.status, [name for name, line in checks.items() if not line["ok"]]) == (0, [])
    assert checks["lengths_1980"]["compared"] == 1393
    text = pdf_text(checks["aiag"]["report"])
    wanted = [f"splinecheck {__version__}", "AGREES", "Largest difference", "460×6 M1 636.608 436.608", "Method B is"]
    assert [each for each in wanted if each not in text] == []
    assert not home.exists()


def test_corrupted_figures_fail_it_and_are_named():
    """In a copy of the package: a printed size, a tolerance that no example uses, a formula, and a whole table."""
    copy = Path(shutil.copytree(ROOT / "splinecheck", "splinecheck"))
    for file, right, wrong in (
        ("standards/gost6033_80/sizes.tsv", "\t7.511\t", "\t7.514\t"),
        ("standards/gost6033_80/tolerances.tsv", "\t12\t8\t6\t13", "\t13\t8\t6\t13"),
        ("inspection/specification.py", "value >= low", "value >= low + 5"),
        ("standards/gost6033_51/gost6528/master.tsv", "\t", " "),
    ):
        content = (copy / file).read_text(encoding="utf-8")
        assert right in content, file
        (copy / file).write_text(content.replace(right, wrong, 1), encoding="utf-8")
    command = [sys.executable, "-m", "splinecheck", "selftest", "--json", "-o", "report.pdf"]
    run = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONPATH": "."})
    failed = {line["check"]: line for line in map(json.loads, run.stdout.splitlines()) if not line["ok"]}
    assert run.returncode == 1
    assert [each["what"] for each in failed["lengths_1980"]["mismatches"]] == ["6×0.5 Ma"]
    assert {"verdicts", "gauge_examples", "tables_intact"} <= failed.keys()
    assert "tolerances.tsv" in str(failed["tables_intact"])
    assert "Do not inspect with it" in pdf_text("report.pdf")


def test_its_statistical_answers_are_the_published_ones():
    known = figures("known-answers.toml")["aiag_msa4"]["grr"]
    own = json.loads(json.dumps(published("answers.toml")["gauge_rr"], default=float))
    assert own["readings"] == list(known["data"].values())
    assert own["anova"].items() <= known["anova_interaction_pooled"].items()
    assert own["average_and_range"].items() <= known["average_and_range"].items()
