"""Workspaces, stations and benches for the tests that go below a front end."""

from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from splinecheck.config.settings import Settings
from splinecheck.workflows import rulings
from splinecheck.workflows.bench.running import open_bench
from splinecheck.workflows.files.request import FileJudging
from splinecheck.workflows.station import open_station
from splinecheck.workflows.workspace import Workspace

ENGINEER = {"by": "Engineer A", "reason": "Fits its hub", "document": "Permit 7"}


def workspace_of(ledger):
    """An office's workspace over a ledger that the test has open."""
    workspace = Workspace(settings=Settings(station="Office"))
    workspace.ledger_as_stored = ledger
    return workspace


def outbox_of(ledger):
    return workspace_of(ledger).outbox


def void(ledger, id):
    return rulings.void(workspace_of(ledger), rulings.VoidRequest(ids=(id,), **ENGINEER))


def concede(ledger, id):
    return rulings.concede(workspace_of(ledger), rulings.ConcedeRequest(id=id, **ENGINEER))


def correct(ledger, id, **changes):
    return rulings.correct(workspace_of(ledger), rulings.CorrectRequest.read({"id": id, **ENGINEER, **changes}))


@contextmanager
def station_at(db, wiring):
    with Workspace(db) as workspace, open_station(workspace, wiring) as station:
        yield station


@contextmanager
def bench_at(settings, db, wiring):
    """Its plans are in the working folder."""
    with Workspace(db, settings=settings, plans=Path()) as workspace, open_bench(workspace, wiring) as bench:
        yield bench


def file_terms(designation=None, gauges=None, **inputs):
    terms = FileJudging.read({"designation": designation, **inputs}).terms(Workspace())
    return replace(terms, gauges=gauges or {})
