"""The objects that the `gauge` commands print with `--json`. Add to these keys, never rename them."""

from splinecheck.gauges.history import Change, Check, Fitness
from splinecheck.gauges.recall import Recalled
from splinecheck.gauges.records import Budget, Issued
from splinecheck.gauges.wear import Forecast, Wear
from splinecheck.reports import json_lines, wording
from splinecheck.reports.json_lines import Json
from splinecheck.texts import Language


def status(now: Fitness, lang: Language) -> Json:
    item = vars(now.item) | {"limits": [str(limit) for limit in now.item.limits]}
    item["maker_number"] = item.pop("serial")  # elsewhere `serial` is a part's
    cause = {"code": now.cause.code, "text": now.cause.text(lang)} if now.cause else None
    last = {"calibrated": now.check and now.check.day, "certificate": now.check and now.check.certificate}
    warnings = [{"code": warning.code, "text": warning.text(lang)} for warning in now.warnings]
    return (
        item
        | last
        | {"warnings": warnings, "state": now.state, "cause": cause, "due": now.due, "uses_left": now.uses_left}
    )


def check(made: Check) -> Json:
    about = {"certificate": made.certificate, "laboratory": made.laboratory, "references": made.references}
    return {"id": made.id, "day": made.day, "verdict": made.decision, "outside": not made.own, "act": made.act, **about}


def change(event: Change) -> Json:
    return {"id": event.id, "time": event.time, "by": event.by, **vars(event.content)}


def calibration(stored: Issued, lang: Language) -> Json:
    record = stored.content
    return {
        "id": stored.id,
        "gauge": record.item.id,
        "kind": record.item.kind,
        "condition": record.condition,
        "hash": stored.hash,
        "amends": record.amends,
        "as_found": record.as_found,
        **json_lines.verdict(record.specification, record.verdict, lang),
        "decision_rule": wording.decision_rule(record.specification).text(lang),
        "references": [reference.item.id for reference in record.references],
        "uncertainty": {budget.characteristic: _budget(budget) for budget in record.budgets},
    }


def recalled(part: Recalled) -> Json:
    return vars(part) | {"gauge": part.chain[-1]}


def wear(trend: Wear, lang: Language) -> Json:
    def forecast(ahead: Forecast) -> Json:
        rate = -ahead.line.slope if ahead.line else None
        why_not = ahead.why_not.text(lang) if ahead.why_not else None
        return {"rate_um": rate, "expected": ahead.expected, "earliest": ahead.earliest, "why_not": why_not}

    about = {"gauge": trend.id, "characteristic": trend.characteristic, "uses": trend.uses}
    forecasts = {"by_uses": forecast(trend.by_uses), "by_days": forecast(trend.by_days)}
    return about | {"points": [vars(point) | {"days": trend.days(point)} for point in trend.points]} | forecasts


def _budget(budget: Budget) -> Json:
    lines = [vars(line) | {"contribution": line.length} for line in budget.contributions]
    return {name: value for name, value in vars(budget).items() if name != "characteristic"} | {"contributions": lines}
