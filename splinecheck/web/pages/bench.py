"""The bench's page. The server draws each view, and pushes it as a server-sent event."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from functools import partial
from typing import Annotated, Literal

from fastapi import APIRouter, Form
from fastapi.responses import HTMLResponse, Response, StreamingResponse

from splinecheck.errors import PageNotFound
from splinecheck.web import pictures
from splinecheck.web.site import FormFields, Metrologist, Operator, Visit, see, visitor
from splinecheck.workflows.bench.set_up import GAUGE_FIELDS, SetUp
from splinecheck.workflows.lab.register import local_now
from splinecheck.workflows.lots.book import open_lots

router = APIRouter(prefix="/bench")
AtBench = Annotated[Visit, visitor("operator", "metrologist")]
_HEARTBEAT_SECONDS = 5


@router.get("")
def bench(visit: AtBench) -> Response:
    view = visit.bench.view
    if view.stage == "idle" and not view.notices:
        return see("/bench/set-up" if visit.may("operator") else "/lab")
    return visit.page("bench", **_scene(visit))


@router.get("/set-up")
def set_up_form(visit: Operator) -> Response:
    bench = visit.bench
    last = bench.view.set_up or SetUp("", operator=visit.settings.operator)
    asked = visit.request.query_params
    if "what" in asked or "lot" in asked:
        last = last.for_lot(asked.get("what", last.what), asked.get("lot", ""))
    known = visit.site.overview.gauges.usable()
    return visit.page("set_up", last=last, gauges=GAUGE_FIELDS, known=known, lots=open_lots(visit.workspace.ledger, 8))


@router.post("/set-up")
def set_up(visit: Operator, fields: FormFields) -> Response:
    visit.bench.choose(SetUp.typed(fields))
    return see("/bench")


@router.post("/allow")
def allow(visit: Metrologist, fields: FormFields) -> Response:
    visit.bench.allow(visit.name or fields.get("by", ""), fields.get("reason", ""))
    return see("/bench")


@router.post("/relabel")
def relabel(visit: Operator, fields: FormFields) -> Response:
    visit.bench.relabel(fields.get("serial", ""), fields.get("lot", ""), visit.name)
    return see("/bench")


@router.post("/simulate/{button}")
def simulate(visit: AtBench, button: str) -> Response:
    if button not in visit.site.simulator:
        raise PageNotFound("web.not_found")
    visit.site.simulator[button]()
    return HTMLResponse(_drawn(visit))


@router.post("/{action}")
def act(
    visit: AtBench,
    action: Literal["enter", "retake", "confirm", "finish", "back"],
    turn: Annotated[int, Form()],
    text: Annotated[str, Form()] = "",
    index: Annotated[int, Form()] = -1,
) -> Response:
    bench, by, view = visit.bench, visit.name, visit.bench.view
    if action != "back":
        visit.admit("metrologist" if view.is_calibration else "operator")
    actions: dict[str, Callable[[], None]] = {
        "enter": partial(bench.enter, text, by),
        "retake": partial(bench.retake, index, by),
        "confirm": partial(bench.confirm, by),
        "finish": bench.finish,
        "back": bench.back,
    }
    bench.on_turn(turn, actions[action])
    return HTMLResponse(_drawn(visit))


@router.get("/events")
async def events(visit: AtBench) -> Response:
    headers = {"X-Accel-Buffering": "no"}  # for nginx
    return StreamingResponse(_views(visit), media_type="text/event-stream", headers=headers)


async def _views(visit: Visit) -> AsyncIterator[str]:
    changed, watchers, sent = asyncio.Event(), visit.bench.watchers, None
    watcher: Callable[[], object] = partial(asyncio.get_running_loop().call_soon_threadsafe, changed.set)
    watchers.add(watcher)
    try:
        yield "retry: 1000\n\n"
        while not visit.site.closing and not visit.error and visit.bench is visit.site.bench:
            changed.clear()
            version = visit.bench.view.version
            if version == sent:
                yield "event: alive\ndata:\n\n"
            else:
                yield "".join(f"data: {line}\n" for line in _drawn(visit).splitlines()) + "\n"
            sent = version
            with suppress(TimeoutError):
                await asyncio.wait_for(changed.wait(), _HEARTBEAT_SECONDS)
            with visit.noting():
                visit.admit()  # the session may have ended
    finally:
        watchers.discard(watcher)


def _drawn(visit: Visit) -> str:
    return visit.html("bench_view", **_scene(visit))


def _scene(visit: Visit) -> dict[str, object]:
    view = visit.bench.view
    return {"view": view, "today": local_now().date(), "pictures": pictures.Pictures(view, visit.lang)}
