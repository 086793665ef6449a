"""Tip and root diameters under the three centrings (5.2, 5.4, appendix 3)."""

from dataclasses import replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.specification import Alternative, Characteristic
from splinecheck.parsing.numbers import pad
from splinecheck.standards.gost6033_80.designation import NUMBER
from splinecheck.standards.gost6033_80.spline import Spline1980
from splinecheck.standards.gost25346 import Field
from splinecheck.standards.options import Options
from splinecheck.standards.sizes import with_margin
from splinecheck.texts import Message

_TIP_FIELDS = ("d9", "h11", "h12")  # table 38; h12 contains the other two
_CENTRING_FIELDS = {"outer": ("H7", "H8", "n6", "js6", "h6", "g6", "f7"), "inner": ("H7", "H8", "n6", "h6", "g6")}
CENTRING_NAMES = {"flanks": (), "outer": ("Df", "da"), "inner": ("Da", "df")}


def diameters(spline: Spline1980, options: Options) -> tuple[Characteristic, Characteristic]:
    """Give the tip and the root diameter."""
    tip, root = ("Da", "Df") if spline.designation.is_hub else ("da", "df")
    centring = CENTRING_NAMES[spline.designation.centring]
    with blame("root"):
        if root in centring and spline.root == "round":
            raise SplinecheckError("gost6033.round_centring_root", name=root)
    with blame("tip_field"):
        if options.tip_field is not None and "da" in centring:
            raise SplinecheckError("gost6033.tip_field_centring")
        if options.tip_field not in (None, *_TIP_FIELDS):
            raise SplinecheckError("gost6033.tip_field", field=options.tip_field)
    return (
        _centring(spline, tip) if tip in centring else _tip(spline, tip, options.tip_field),
        _centring(spline, root) if root in centring else _root(spline, root, assumed=options.root is None),
    )


def _centring(spline: Spline1980, name: str) -> Characteristic:
    designation = spline.designation
    assert designation.fit
    clause = "table 37" if designation.centring == "outer" else "appendix 3"
    size = replace(_in_field(spline, name, designation.fit), clause=f"{NUMBER}, {clause}")
    if size.field in _CENTRING_FIELDS[designation.centring]:
        return size
    return replace(size, notes=(Message.of("gost6033.special_centring_field", name=name, field=size.field),))


def _tip(spline: Spline1980, name: str, field: str | None) -> Characteristic:
    if name == "Da":
        return _in_field(spline, name, Field.parse("H11"))
    size = _in_field(spline, name, Field.parse(field or "h12"))
    return size if field else replace(size, notes=(Message("gost6033.tip_field_assumed"),))


def _root(spline: Spline1980, name: str, assumed: bool) -> Characteristic:
    nominal = _nominal(spline, name)
    if name == "df":
        size = _diameter(spline, name, None, nominal)
    elif spline.root == "round":
        size = _diameter(spline, name, nominal, None)
    else:
        size = _in_field(spline, name, Field.parse("H16"))
    if not assumed:
        return size
    rounded = _root(replace(spline, root="round"), name, assumed=False)
    return replace(
        size,
        notes=(Message.of("gost6033.root_assumed", name=name),),
        alternative=Alternative(question="rule.which_root", min=rounded.min, max=rounded.max),
        plausible_min=min(filter(None, (size.plausible_min, rounded.plausible_min)), default=None),
        plausible_max=max(filter(None, (size.plausible_max, rounded.plausible_max)), default=None),
    )


def _in_field(spline: Spline1980, name: str, field: Field) -> Characteristic:
    return replace(_diameter(spline, name, *field.limits(_nominal(spline, name))), field=str(field))


def _diameter(spline: Spline1980, name: str, low: Decimal | None, high: Decimal | None) -> Characteristic:
    designation = spline.designation
    size = Characteristic(
        name,
        "internal" if designation.is_hub else "external",
        f"{NUMBER}, {'appendix 3' if designation.centring == 'inner' else 'table 38'}",
        nominal=_nominal(spline, name),
        min=low,
        max=high,
        label=f"gost6033.{name}",
    )
    return with_margin(size, designation.module)


def _nominal(spline: Spline1980, name: str) -> Decimal:
    return pad({"Da": spline.hub_tip, "Df": spline.hub_root, "da": spline.shaft_tip, "df": spline.shaft_root}[name])
