"""Inspections with chosen readings, for the tests and the benchmark of reports."""

from datetime import timedelta
from decimal import Decimal
from functools import cache

from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.inspection.judge import judge
from splinecheck.inspection.record import Circumstances, Findings, Part
from splinecheck.workflows.routine import Choices
from splinecheck.workflows.workspace import Workspace
from tests.ledgers import NOON, SHAFT

GOOD, THIN = (125.990, 125.985, 125.992), (125.950, 125.951, 125.960)


@cache
def specification(designation=SHAFT, **choices):
    return Choices.read(choices).routine(Workspace(), designation).part()


def inspected(serial, *readings, go="enters", name="Ma", spec=None, minute=0, lot="", number="", **circumstances):
    """A reading is a number in mm, or an Observation."""
    spec = spec or specification()
    taken = [each if isinstance(each, Observation) else Observation(name, Decimal(str(each))) for each in readings]
    evidence = Evidence((*taken, *([Observation("go", go)] if go else [])))
    where = Circumstances(**{"operator": "Inspector A", "station": "Bench 1"} | circumstances)
    time = NOON + timedelta(minutes=minute)
    return Findings(Part(serial, number, lot=lot), spec, evidence, judge(spec, evidence), where, time, 0, "1.0")


def shaft_readings(source, mean=125.985, between=0.005, within=0.0015):
    """Three positions, to the micrometre."""
    size = source.gauss(mean, between)
    return [round(source.gauss(size, within), 3) for _ in range(3)]


def store(ledger, findings, station="Bench 1"):
    with ledger.appending(station) as chain:
        return [chain.add(each) for each in findings]
