"""What `audit report --json` prints. Scripts depend on these keys: add to them, never rename them."""

from collections.abc import Sequence
from dataclasses import asdict

from splinecheck.reports.audit import phrases
from splinecheck.reports.audit.model import (
    FINALS,
    AuditReport,
    Cause,
    OverrideUse,
    Process,
    RulingOn,
    UsedGauge,
    Yields,
)
from splinecheck.reports.json_lines import Json
from splinecheck.statistics.capability import Estimate
from splinecheck.texts import Language


def report_json(report: AuditReport, lang: Language) -> Json:
    check = report.check
    about = {
        "time": report.time,
        "scope": {"since": report.scope.since, "until": report.scope.until, **report.scope.exact},
        "ok": report.ok,
        "ledger": check
        and {
            "records": check.records,
            "heads": [{"station": station, "head": head} for station, head in check.heads],
            "problems": [problem.text(lang) for problem in check.problems],
            "problem_count": check.problem_count,
            "changed_count": check.changed_count,
        },
    }
    if report.unreadable:
        return about | {"unreadable": report.unreadable.text(lang)}
    return about | {
        "inspections": report.inspections,
        "repeats": report.repeats,
        "simulated": report.simulated,
        **_yields(report.yields),
        "attention": [point.text(lang) for point in phrases.attention(report)],
        "products": [product._asdict() | _yields(yields) for product, yields in report.products.items()],
        "causes": _causes(report.causes, lang),
        "incomplete_causes": _causes(report.gaps, lang),
        "characteristics": [_process(process, lang) for process in report.processes],
        "gauges": list(map(gauge_json, report.gauges)),
        "overrides": [override_json(use, lang) for use in report.overrides],
        "rulings": list(map(ruling_json, report.rulings)),
    }


def gauge_json(use: UsedGauge) -> Json:
    state, due = (use.status.state, use.status.due) if use.status else ("unregistered", None)
    counts = {"inspections": use.inspections, "unfit": use.unfit, "in_doubt": use.in_doubt}
    return {"gauge": use.number, "state": state, "due": due, **counts}


def override_json(use: OverrideUse, lang: Language) -> Json:
    given = use.override
    about = {"gauge": given.gauge, "cause": given.cause.text(lang), "by": given.by, "reason": given.reason}
    return about | {"inspections": use.count, "first_id": use.first_id, "last_id": use.last_id}


def ruling_json(found: RulingOn) -> Json:
    return {"kind": found.kind, "record": found.record, "serial": found.serial, **asdict(found.ruling)}


def _yields(yields: Yields) -> Json:
    return {
        "parts": yields.parts,
        "first": {state: yields.first[state] for state in FINALS if state != "conceded"},
        "final": {state: yields.final[state] for state in FINALS},
        "first_pass_yield": _estimate(yields.first_pass),
        "final_yield": _estimate(yields.final_yield),
    }


def _causes(causes: Sequence[tuple[Cause, int]], lang: Language) -> list[Json]:
    return [
        {"characteristic": cause.item and cause.item.name, "kind": cause.kind, "count": count}
        | {"text": phrases.cause(lang, cause)}
        for cause, count in causes
    ]


def _process(process: Process, lang: Language) -> Json:
    size, means, found = process.size, process.means, process.capability
    indices = {
        f"{name}{end}": _estimate(getattr(indices, side) if indices else None)
        for name, indices in (("cp", found.within), ("pp", found.overall))
        for end, side in (("", "potential"), ("l", "lower"), ("u", "upper"), ("k", "least"))
    }
    return {
        **process.product._asdict(),
        "characteristic": size.name,
        "unit": size.unit,
        **dict(zip(("lower", "upper"), size.deciding_limits, strict=True)),
        "parts": means.count,
        **{name: getattr(process, name) for name in ("readings", "outside", "retaken", "suspect", "steady", "skewed")},
        **dict(zip(("smallest", "largest"), process.extremes, strict=True)),
        "mean": means.mean,
        "sigma_within": means.within,
        "sigma_overall": means.overall,
        **indices,
        "withheld": found.withheld,
        "histogram": asdict(process.histogram),
        "charts": {
            name: {key: getattr(chart, key) for key in ("lower", "centre", "upper", "signals")}
            for name, chart in process.charts.items()
        },
        "notes": [caution.text(lang) for caution in phrases.cautions(process)],
    }


def _estimate(estimate: Estimate | None) -> Json | None:
    return asdict(estimate) if estimate else None
