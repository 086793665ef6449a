"""What `lot --json` prints. Scripts depend on these keys: add to them, never rename them."""

from dataclasses import asdict

from splinecheck.reports.audit.as_json import gauge_json, override_json, ruling_json
from splinecheck.reports.json_lines import Json
from splinecheck.reports.lot.model import Lot
from splinecheck.texts import Language


def lot_json(lot: Lot, lang: Language) -> Json:
    return {
        "lot": lot.name,
        **lot.product._asdict(),
        "number": lot.number,
        "hash": lot.digest,
        "sample": asdict(lot.sample) | {"outcome": lot.sample.outcome} if lot.sample else None,
        "covered": lot.covered,
        "not_covered": len(lot.parts) - lot.covered,
        "parts": [
            {"serial": entry.part.serial, "id": entry.id, "state": entry.state, "covered": entry.covered}
            | {"in_question": entry.state == "disputed"}
            | {"marks": entry.marks, "reasons": [reason.text(lang) for reason in entry.reasons]}
            for entry in lot.parts
        ],
        "gauges": list(map(gauge_json, lot.gauges)),
        "overrides": [override_json(use, lang) for use in lot.overrides],
        "rulings": list(map(ruling_json, lot.rulings)),
    }
