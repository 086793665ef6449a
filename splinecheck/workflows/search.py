"""The one search box: a serial number, a lot, a drawing, a gauge or a scanned code, by any part of it."""

from contextlib import suppress
from dataclasses import dataclass

from splinecheck.db import queries, search
from splinecheck.db.queries import Summary
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.history import Fitness
from splinecheck.gauges.label import labelled_gauge
from splinecheck.parsing.text import plain_text
from splinecheck.workflows.lab.listing import GaugeFilter, GaugeList
from splinecheck.workflows.lots.book import ListedLot, search_lots
from splinecheck.workflows.papers import paper_answer, paper_seal
from splinecheck.workflows.plans import catalogue
from splinecheck.workflows.plans.catalogue import PlanEntry
from splinecheck.workflows.workspace import Workspace

SHOWN = 20  # of each kind


@dataclass(frozen=True)
class SearchResults:
    gauge: str = ""  # the number of the one whose label was scanned
    is_paper: bool = False  # the text is a document's QR code, hash or number
    records: tuple[Summary, ...] = ()
    lots: tuple[ListedLot, ...] = ()
    plans: tuple[PlanEntry, ...] = ()
    drawings: tuple[str, ...] = ()  # that records name
    gauges: tuple[Fitness, ...] = ()


def find(workspace: Workspace, gauges: GaugeList, typed: str) -> SearchResults:
    """Case, spaces and look-alike letters make no difference."""
    if number := labelled_gauge(typed):
        return SearchResults(gauge=number)
    text, ledger = plain_text(typed, "search.label"), workspace.ledger
    if not text:
        return SearchResults()
    with suppress(SplinecheckError):
        number, hash = paper_seal(text)
        if (number and hash) or (not text.isdecimal() and paper_answer(ledger, number, hash).kind != "unknown"):
            return SearchResults(is_paper=True)
    return SearchResults(
        records=tuple(queries.summaries(ledger, search.numbers_with_serial(ledger.database, text, SHOWN))),
        lots=tuple(search_lots(ledger, text, SHOWN // 2)),
        plans=tuple(catalogue.search(workspace, text)[:SHOWN]),
        drawings=tuple(search.part_numbers(ledger.database, text)[:SHOWN]),
        gauges=tuple(gauges.matching(GaugeFilter(q=text))[:SHOWN]),
    )
