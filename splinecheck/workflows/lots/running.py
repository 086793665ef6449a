"""Opening a lot, changing it, and closing it."""

from dataclasses import dataclass, replace

from splinecheck.db.events import StoredEvent
from splinecheck.db.queries import Filter
from splinecheck.errors import SplinecheckError, blame
from splinecheck.parsing.text import plain_text, stated_reason
from splinecheck.reports.lot.model import Lot
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.lots.book import LotOrder, lot_history, order_of, store_order
from splinecheck.workflows.lots.tally import tally_lots
from splinecheck.workflows.plans import lots as revisions
from splinecheck.workflows.plans.catalogue import in_force, is_plan
from splinecheck.workflows.routine import Choices, Routine, open_routine
from splinecheck.workflows.station import circumstances_of
from splinecheck.workflows.workspace import Workspace

_MOST_PARTS = 10**6


class LotChange(LedgerRequest):
    name: str = inputs.text("LOT", required=True, label="lots.name")
    operator: str | None = inputs.text("NAME", person=True)


class OrderRequest(LotChange):
    quantity: int | None = inputs.whole(label="lots.quantity")
    order: str = inputs.text(default="", label="lots.order")
    customer: str = inputs.text(default="", label="lots.customer")
    numbered: bool = inputs.switch(label="lots.numbered")


class OpenRequest(OrderRequest):
    what: str = inputs.text(required=True, label="lots.what")  # a plan's name or a designation


class ReasonedChange(LotChange):
    reason: str | None = inputs.text()


@dataclass(frozen=True)
class LotView:
    """All that a lot's page shows."""

    order: LotOrder
    history: list[StoredEvent[LotOrder]]  # empty where the lot is only a name on records
    lots: list[Lot]  # one for each product
    revision: str = ""  # of the plan that it keeps
    is_behind: bool = False  # the plan has a later one

    @property
    def inspected(self) -> int:
        return sum(len(lot.parts) for lot in self.lots)

    @property
    def unsettled(self) -> int:
        """Count the parts that are neither covered nor rejected."""
        return sum(not part.covered and part.state != "reject" for lot in self.lots for part in lot.parts)

    @property
    def needed(self) -> int | None:
        """So many parts are to be inspected, if that is known."""
        is_failed = any(lot.sample and lot.sample.outcome == "reject" for lot in self.lots)
        size, quantity = self.order.sample_size, self.order.quantity
        return min(size, quantity or size) if size and not is_failed else quantity

    @property
    def is_done(self) -> bool:
        return bool(self.inspected) and not self.unsettled and self.inspected >= (self.needed or 0)


def view_lot(workspace: Workspace, name: str) -> LotView:
    name = plain_text(name, "term.lot", required=True)
    history, lots = lot_history(workspace.ledger, name), tally_lots(workspace, Filter(lot=name))
    if not history and not lots:
        raise SplinecheckError("lots.unknown", lot=name)
    view = LotView(history[-1].content if history else LotOrder(name), history, lots)
    try:
        if view.order.plan and is_plan(workspace, view.order.plan):
            routine = revisions.lot_routine(workspace, view.order.plan, name)
            assert routine.plan_file
            return replace(view, revision=routine.plan_file.name, is_behind=routine.kept is not None)
    except revisions.RevisionUnknown:
        return replace(view, is_behind=True)
    except SplinecheckError:  # the plan was retired since, and the bench will say so
        pass
    return view


def open_lot(workspace: Workspace, request: OpenRequest) -> LotOrder:
    """Open a lot on the plan's present revision, and on the plan's sample if it has one."""
    with blame("name"):
        name = plain_text(request.name, "term.lot", required=True)
        if order_of(workspace.ledger, name):
            raise SplinecheckError("lots.exists", lot=name)
    with blame("what"):
        has_plan = is_plan(workspace, request.what)
        routine = _routine(workspace, request.what, name) if has_plan else open_routine(request.what)
        designation = routine.part().designation
    plan = routine.plan
    order = LotOrder(name, plan=request.what, designation=designation, part_number=plan.part_number)
    if plan.sample:
        order = replace(order, sample_size=plan.sample.size, acceptance_number=plan.sample.accept)
    order = _with_particulars(order, request)
    with workspace.ledger.database.writing():
        if has_plan:
            revisions.pin(workspace, request.what, name, request.operator or "")
        _store(workspace, order, request)
    return order


def change_lot(workspace: Workspace, request: OrderRequest) -> None:
    """Change the particulars. Each earlier version stays in the ledger."""
    order = order_of(workspace.ledger, request.name) or LotOrder(view_lot(workspace, request.name).order.name)
    if order.closed:
        raise SplinecheckError("lots.is_closed", lot=order.name)
    _store(workspace, replace(_with_particulars(order, request), reason=""), request)


def close_lot(workspace: Workspace, request: ReasonedChange) -> None:
    """A lot with parts still to be inspected or settled is closed only with a reason."""
    view = view_lot(workspace, request.name)
    with blame("reason"):
        if not view.is_done and not request.reason:
            left = max((view.needed or 0) - view.inspected, 0)
            raise SplinecheckError("lots.not_done", left=left, unsettled=view.unsettled)
        reason = stated_reason(request.reason) if request.reason else ""
    _store(workspace, replace(view.order, closed=True, reason=reason), request)


def reopen_lot(workspace: Workspace, request: ReasonedChange) -> None:
    with blame("reason"):
        reason = stated_reason(request.reason or "")
    _store(workspace, replace(view_lot(workspace, request.name).order, closed=False, reason=reason), request)


def change_revision(workspace: Workspace, request: ReasonedChange) -> None:
    """Judge the lot's further parts by the plan's present revision. Its sample stays as it was opened."""
    order = view_lot(workspace, request.name).order
    with blame("reason"):
        reason = stated_reason(request.reason or "")
    with workspace.ledger.database.writing():
        routine = revisions.pin(workspace, order.plan, order.name, request.operator or "", reason)
        product = {"designation": routine.part().designation, "part_number": routine.plan.part_number}
        _store(workspace, replace(order, **product, reason=reason), request)  # type: ignore[arg-type]


def _routine(workspace: Workspace, plan: str, lot: str) -> Routine:
    return revisions.routine_in_lot(workspace, Choices(), in_force(workspace, plan), lot)


def _with_particulars(order: LotOrder, request: OrderRequest) -> LotOrder:
    with blame("quantity"):
        if request.quantity is not None and not 1 <= request.quantity <= _MOST_PARTS:
            raise SplinecheckError("config.range", value=request.quantity, low=1, high=_MOST_PARTS)
        if order.sample_size and not request.quantity:
            raise SplinecheckError("lots.sample_needs_quantity")
    with blame("order"):
        number = plain_text(request.order, "lots.order")
    with blame("customer"):
        customer = plain_text(request.customer, "lots.customer")
    return replace(order, quantity=request.quantity, order=number, customer=customer, numbered=request.numbered)


def _store(workspace: Workspace, order: LotOrder, request: LotChange) -> None:
    who = circumstances_of(workspace.settings, request.operator)
    store_order(workspace.ledger, order, by=who.operator, station=who.station)
