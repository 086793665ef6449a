"""What `study --json` prints. Scripts depend on these keys: add to them, never rename them."""

from dataclasses import asdict

from splinecheck.reports.json_lines import Json
from splinecheck.reports.study.model import BiasStudy, GaugeRR
from splinecheck.reports.study.tables import COMPONENTS
from splinecheck.statistics.gauge_rr import Components
from splinecheck.texts import Language


def study_json(study: GaugeRR | BiasStudy, lang: Language) -> Json:
    return {
        "study": study.kind,
        "grade": study.grade,
        "tolerance": study.about.tolerance,
        **(_gauge_rr(study) if isinstance(study, GaugeRR) else _bias(study)),
        "notes": [note.text(lang) for note in study.notes],
    }


def _gauge_rr(study: GaugeRR) -> Json:
    methods: Json = {name: _components(found, study.about.tolerance) for name, found in study.methods.items()}
    methods["anova"] |= {"pooled": study.anova.pooled, "sources": list(map(asdict, study.anova.sources))}
    return {"method": study.method, **study.counts, **methods}


def _components(found: Components, tolerance: float | None) -> Json:
    return {name: getattr(found, name) for name in (*COMPONENTS, "ndc")} | {
        "grr_percent": found.percent(found.grr),
        "grr_percent_of_tolerance": found.percent(found.grr, tolerance) if tolerance else None,
    }


def _bias(study: BiasStudy) -> Json:
    biases = [asdict(bias) | {"significant": bias.significant} for bias in study.biases]
    found = study.linearity
    if not found:
        return biases[0]
    tests = {"t_slope": found.t_slope, "t_intercept": found.t_intercept, "t_critical": found.t_critical}
    return {"slope": found.line.slope, "intercept": found.line.intercept, **tests, "biases": biases}
