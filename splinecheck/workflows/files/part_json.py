"""A file's judged part, as `check --file` and `import` print it with `--json`."""

from splinecheck.reports import json_lines
from splinecheck.texts import Language
from splinecheck.workflows.files.plain import JudgedPart


def part_json(part: JudgedPart, lang: Language) -> json_lines.Json:
    labels = part.labels
    content = {"serial": labels.serial, **json_lines.verdict(part.specification, part.verdict, lang)}
    content["notes"] += [remark.text(lang) for remark in part.remarks]
    content["note_codes"] += [remark.code for remark in part.remarks]
    stated = {"file_verdict": part.file_verdict, "part_number": labels.part_number}
    stated |= {"lot": labels.lot, "time": labels.time}
    return content | {name: value for name, value in stated.items() if value}
