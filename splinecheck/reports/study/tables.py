"""The findings of a study in words and figures, which the terminal and the PDF share."""

from dataclasses import dataclass

from splinecheck.reports.drawings.plot import figure
from splinecheck.reports.study.model import BiasStudy, GaugeRR, StudyMethod
from splinecheck.texts import Language, Message, say

COMPONENTS = ("ev", "av", "grr", "pv", "tv")


@dataclass(frozen=True)
class StudyTable:
    """A table whose title and header are codes of the catalogue."""

    title: str
    header: list[str]
    rows: list[list[str]]


def conclusion(study: GaugeRR | BiasStudy) -> Message:
    if study.grade == "inconclusive":
        return Message("study.cannot_pass")
    if isinstance(study, BiasStudy):
        return Message(f"study.{study.kind}_{study.grade}")
    found, tolerance = study.methods[study.method], study.about.tolerance
    return Message.of(
        "study.rr_conclusion",
        share=figure("en", found.percent(found.grr, tolerance), 2),
        basis="study.of_total" if tolerance is None else "study.of_tolerance",
        method=f"study.by_{study.method}",
    )


def findings(study: GaugeRR | BiasStudy, lang: Language) -> list[StudyTable]:
    if isinstance(study, GaugeRR):
        return [*(_components(study, method, lang) for method in study.methods), _anova(study, lang)]
    return [_biases(study, lang), *_line(study, lang)]


def _components(study: GaugeRR, method: StudyMethod, lang: Language) -> StudyTable:
    found, tolerance = study.methods[method], study.about.tolerance
    header = ["study.source", "study.sigma", "study.share_variance", "study.share_total"]
    rows = []
    for name in COMPONENTS:
        sigma = getattr(found, name)
        shares = [found.percent(sigma) ** 2 / 100, found.percent(sigma)]
        shares += [found.percent(sigma, tolerance)] if tolerance else []
        rows.append([say(lang, f"study.{name}"), figure(lang, sigma, 6), *(figure(lang, share, 1) for share in shares)])
    header += ["study.share_tolerance"] if tolerance else []
    rows.append([say(lang, "study.ndc"), str(found.ndc), *[""] * (len(header) - 2)])
    return StudyTable(f"study.{method}", header, rows)


def _anova(study: GaugeRR, lang: Language) -> StudyTable:
    """In µm², or a fine instrument's squares would be all noughts."""
    rows = [
        [
            say(lang, f"study.source_{source.name}"),
            str(source.freedom),
            figure(lang, source.squares * 1e6, 2),
            figure(lang, source.mean_square * 1e6, 2),
            "" if source.f is None else figure(lang, source.f, 3),
            "" if source.p is None else "< " * (source.p < 0.001) + figure(lang, max(source.p, 0.001), 3),
        ]
        for source in study.anova.sources
    ]
    header = ["source", "freedom", "squares", "mean_square", "f", "p"]
    return StudyTable("study.anova_table", [f"study.{name}" for name in header], rows)


def _biases(study: BiasStudy, lang: Language) -> StudyTable:
    tolerance = study.about.tolerance
    rows = []
    for bias in study.biases:
        row = [figure(lang, bias.reference, 4), str(bias.count), figure(lang, bias.bias, 5)]
        row += [f"{figure(lang, bias.low, 5)} … {figure(lang, bias.high, 5)}", figure(lang, bias.repeatability, 5)]
        row += [say(lang, "study.yes" if bias.significant else "study.no")]
        rows.append([*row, figure(lang, 100 * abs(bias.bias) / tolerance, 1)] if tolerance else row)
    header = ["reference", "count", "bias_mm", "interval", "sigma", "significant"]
    header += ["share_tolerance"] if tolerance else []
    return StudyTable("study.bias", [f"study.{name}" for name in header], rows)


def _line(study: BiasStudy, lang: Language) -> list[StudyTable]:
    found = study.linearity
    if not found:
        return []
    terms = (("slope", found.line.slope, found.t_slope), ("intercept", found.line.intercept, found.t_intercept))
    rows = [
        [say(lang, f"study.{name}"), figure(lang, value, 6), figure(lang, t, 3), figure(lang, found.t_critical, 3)]
        for name, value, t in terms
    ]
    return [StudyTable("study.line", [f"study.{name}" for name in ("term", "estimate", "t", "t_critical")], rows)]
