"""For everyone: the inspection card and the calculators."""

from fastapi import APIRouter
from fastapi.responses import Response
from markupsafe import Markup

from splinecheck.errors import PageNotFound
from splinecheck.web.pictures import set_up_picture, zones_picture
from splinecheck.web.site import Anyone, download
from splinecheck.workflows.bench.set_up import SetUp
from splinecheck.workflows.calculators import CALCULATORS, calculate

router = APIRouter()
_ZONES_WIDTH = 330
_EXAMPLES = {
    "fit": {"designation": "40H7/m6"},
    "bearing": {"number": 311, "chamfer": 3, "radial_load": 9000, "torque": 600},
    "press-fit": {"diameter": 100, "length": 80, "hub_diameter": 125, "shaft_bore": 80, "torque": 907}
    | {"axial_force": 10000, "hub_yield": 314, "shaft_yield": 314, "chi": 0.9, "hub_rz": 20, "shaft_rz": 20},
    "chain": {"links": "A1=+100H9 A2=-40h9 A3=-59:0:-0.15", "closing": "1:+0.3:0"},
    "face-strength": {"designation": "100x48x60 r0.4", "face_width": 10, "torque": 1500, "preload": 20000},
    "spline": {"part": "hub", "teeth": 18, "pitch": 16, "angle": 30, "thickness": 2.532, "pins": "2 2.5 2.75 3 4"},
    "identify": {"part": "shaft", "teeth": 38, "tip_diameter": 119.2},
    "spline-table": {"designation": "120x3x8f"},
}


@router.get("/card")
def card(visit: Anyone) -> Response:
    cards, typed = [], SetUp.typed({name: text.strip() for name, text in visit.request.query_params.items()})
    routine = None
    if typed.what:
        with visit.noting():
            routine = typed.routine(visit.workspace)
            for specification in routine.specifications:
                first = (specification.characteristics or specification.gauges)[0]
                picture = set_up_picture(routine, specification.designation, first, 1, visit.lang)
                cards.append((specification, picture, zones_picture(first, [], _ZONES_WIDTH, visit.lang)))
    return visit.page("card", cards=cards, routine=routine)


@router.get("/calc/{name}")
def calculator(visit: Anyone, name: str, pdf: bool = False) -> Response:
    if name not in CALCULATORS:
        raise PageNotFound("web.not_found")
    query, result = visit.request.query_params, None
    if given := {one.name: query[one.name] for one in CALCULATORS[name].inputs if one.name in query}:
        with visit.noting():
            result = calculate(name, given, visit.lang)
    if result and pdf:
        return download(f"{name}.pdf", result.pdf())
    drawing = Markup(result.svg() if result else "")
    return visit.page(
        "calc", asked=name, calculators=CALCULATORS, example=_EXAMPLES[name], result=result, drawing=drawing
    )
