"""What a calibration's certificate says besides the measurement."""

import re
from decimal import Decimal

from splinecheck.config.settings import Settings
from splinecheck.errors import SplinecheckError, blame
from splinecheck.gauges.item import Item
from splinecheck.gauges.records import Paperwork
from splinecheck.parsing.dates import parse_day
from splinecheck.parsing.numbers import Number, parse_number
from splinecheck.parsing.text import plain_text
from splinecheck.workflows import inputs
from splinecheck.workflows.lab.gauge_fields import Fields, FieldsRequest, typed_day
from splinecheck.workflows.lab.register import Registrar

_TEXTS = ("laboratory", "address", "customer", "customer_address", "authorised_by", "procedure", "place")


class PaperworkFields(FieldsRequest):
    laboratory: str | None = inputs.text(label="calibration.laboratory")
    address: str | None = inputs.text(label="calibration.address")
    country: str | None = inputs.text("CODE", label="calibration.country")
    customer: str | None = inputs.text(label="calibration.customer")
    customer_address: str | None = inputs.text(label="calibration.customer_address")
    authorised_by: str | None = inputs.text(label="calibration.authorised_by")
    procedure: str | None = inputs.text(label="calibration.procedure")
    place: str | None = inputs.text(label="calibration.place", help="calibrated_at")
    received: str | None = typed_day("calibration.received")
    humidity: str | None = inputs.text("PERCENT", label="calibration.humidity")


def usual_paperwork(settings: Settings, item: Item, procedure: str = "") -> Paperwork:
    """A gauge with no other owner is the laboratory's own."""
    lab = settings.laboratory
    address = lab.address or " ".join(settings.address.split())
    return Paperwork(
        laboratory=settings.organisation,
        address=address,
        country=lab.country,
        customer=item.owner or settings.organisation,
        customer_address="" if item.owner else address,
        authorised_by=lab.authorised_by,
        procedure=procedure,
    )


def filled_in(known: Paperwork, given: Fields, registrar: Registrar) -> Paperwork:
    """Return the paperwork with the given fields changed."""

    def text(name: str) -> str:
        typed = given.get(name)
        with blame(name):
            return plain_text(getattr(known, name) if typed is None else typed, f"calibration.{name}")

    country = text("country").upper()
    if not re.fullmatch(r"[A-Z]{2}", country):
        raise SplinecheckError("calibration.bad_country", value=country)
    received = parse_day(text("received")) if given.get("received") else known.received
    if received and received > registrar.clock().date():
        raise SplinecheckError("calibration.bad_received", day=received)
    humidity = figure_within(given["humidity"], 0, 0, 100) if given.get("humidity") else known.humidity
    return Paperwork(**{name: text(name) for name in _TEXTS}, country=country, received=received, humidity=humidity)


def figure_within(given: Number | None, usual: Decimal | int, low: int, high: int) -> Decimal:
    value = Decimal(usual) if given is None else parse_number(given)
    if not low <= value <= high:
        raise SplinecheckError("config.range", value=value, low=low, high=high)
    return value
