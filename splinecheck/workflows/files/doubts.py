"""What a file says against a part, beyond what its readings prove. None of it is overruled in silence."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from splinecheck.formats.results import UNSETTLED, Measured
from splinecheck.inspection.specification import Characteristic, LimitGauge, Requirement, Specification
from splinecheck.inspection.verdict import Verdict
from splinecheck.parsing.units import MILLIMETRES_IN
from splinecheck.texts import Message
from splinecheck.workflows.files.meaning import Meaning, listing
from splinecheck.workflows.files.stated_limits import amounts_in, is_failed_by_file, limits_of

_TE_ROUNDING = Decimal("0.002")  # a program's Te limit may be the exact or the linear one, and rounded


def with_doubts(rows: Sequence[Measured], meaning: Meaning, verdict: Verdict, proven: set[int]) -> Specification:
    """Return the specification with the file's doubts, and with a demand for each value that the file owes.

    `proven` holds the places of the rows whose readings we ourselves find failed or suspect.
    """
    specification = meaning.specification
    doubts = (*_on_values(rows, meaning, proven), *_on_part(rows, proven))
    owed = tuple(_owed(meaning, verdict)) if meaning.gaps else ()
    if not doubts and not owed:
        return specification
    return replace(specification, doubts=doubts, requirements=(*specification.requirements, *owed))


def _on_values(rows: Sequence[Measured], meaning: Meaning, proven: set[int]) -> Iterator[Message]:
    names: dict[str, list[str]] = defaultdict(list)
    for place, row in enumerate(rows):
        if row.kind == "filler" or place in meaning.ignored or place in proven:
            continue
        item = meaning.specification.items.get(meaning.names[place] or meaning.gaps.get(place, ""))
        code = _doubt(row, item if item and item.decides else None, meaning)
        if code:
            names[code].append(row.characteristic or "?")
    return (Message.of(code, names=listing(listed)) for code, listed in names.items())


def _doubt(row: Measured, item: Characteristic | LimitGauge | None, meaning: Meaning) -> str:
    """Return the code of what is wrong with a row. `item` is what it is judged as, if anything."""
    if item:
        # A file's own limits have been applied already, and at 20 °C.
        is_failed = row.verdict == "reject" if meaning.by_own_limits else is_failed_by_file(row)
        return "file.failed_value" if is_failed and not _is_only_past_te(row, item, meaning.unit) else ""
    limits = limits_of(row, meaning.unit)
    if row.verdict == "reject":
        return "file.failed_left_out"
    if row.flag:
        return "file.invalid_value"
    if not row.value:
        return "file.value_missing" if limits.is_toleranced or row.characteristic == UNSETTLED else ""
    if limits.question:
        return limits.question
    if is_failed_by_file(row):
        return "file.failed_left_out"
    is_word = not amounts_in(row) and (limits.decides or not row.value[0].isdigit())
    return "file.word_unknown" if is_word and row.verdict != "accept" and row.kind != "reference" else ""


def _is_only_past_te(row: Measured, item: Characteristic | LimitGauge, default_unit: str) -> bool:
    """GOST 6033-80, 7.1: beside a complex gauge, the GO side's Te limit decides nothing."""
    if not (isinstance(item, Characteristic) and item.flank and item.flank.go_gauge):
        return False
    # Sizes are signed so that more material is more.
    sign = 1 if item.kind == "external" else -1
    factor = sign * MILLIMETRES_IN.get(row.unit or default_unit, Decimal(1))
    sizes, limits = [amount * factor for amount in amounts_in(row)], limits_of(row)
    go_side, no_go_side = (limits.high, limits.low) if sign > 0 else (limits.low, limits.high)
    te_limits = [sign * zone.go_element for zone in (item.flank.linear, item.flank.exact)]
    if not sizes or (no_go_side is not None and min(sizes) < no_go_side * factor):
        return False
    if go_side is None:
        return not limits.decides and max(sizes) > min(te_limits) - _TE_ROUNDING
    return max(sizes) >= go_side * factor and any(abs(go_side * factor - te) <= _TE_ROUNDING for te in te_limits)


def _on_part(rows: Sequence[Measured], proven: set[int]) -> Iterator[Message]:
    for flag in dict.fromkeys(row.part_flag for row in rows if row.part_flag):
        yield Message.of("file.part_flagged", flag=flag)
    is_failed = any("reject" in (row.part_verdict, row.verdict) for row in rows)
    # A failed value explains the part's verdict, and is itself a doubt unless it is excused.
    if is_failed and not proven and not any(is_failed_by_file(row) for row in rows if row.kind != "filler"):
        yield Message("file.failed_part")


def _owed(meaning: Meaning, verdict: Verdict) -> Iterator[Requirement]:
    taken = Counter(meaning.names)
    demanded = {name: need.positions for need in verdict.unmet for name in need.names}
    for name, missing in Counter(meaning.gaps.values()).items():
        positions = taken[name] + missing
        if meaning.specification.items[name].decides and demanded.get(name, 0) < positions:
            yield Requirement("file_positions", (name,), positions, "file")
