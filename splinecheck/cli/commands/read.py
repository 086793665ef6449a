"""`splinecheck read`: show what a file holds."""

from decimal import Decimal
from itertools import islice

from splinecheck.cli.context import Context, command
from splinecheck.cli.files import each_source, show_notices
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json, printable
from splinecheck.formats.reader import ResultsFile
from splinecheck.formats.tables.layout import Layout, address
from splinecheck.texts import Language, number, say
from splinecheck.workflows import inputs
from splinecheck.workflows.files.reading import Held, held_in, read_results
from splinecheck.workflows.files.request import FileJudging, FileReading

_SHOWN, _REGIONS_SHOWN = 2000, 10
_COLUMNS = (
    "serial",
    "designation",
    "characteristic",
    "value",
    "unit",
    "actual",
    "nominal",
    "min",
    "max",
    "file_verdict",
    "flag",
)


class ReadFlags(FileReading):
    files: tuple[str, ...] = inputs.path(positional=True, required=True, many=True)
    plan: str | None = inputs.path()


@command(ReadFlags)
def read(context: Context, flags: ReadFlags) -> int:
    request = FileJudging(plan=flags.plan, **flags.values_of(FileReading)).terms(context.workspace)

    def show(source: ResultsFile) -> int:
        loaded = source.open()
        own = request.for_file(loaded)
        if not context.json and (account := loaded.start().account(own.hints)):
            _explain(context.screen, account.layout, own.layout_name)
        results = read_results(loaded, own)
        show_notices(source, results.notices, context.lang)
        held = held_in(results, request)
        if context.json:
            print_json(map(vars, held))
        else:
            screen, count = context.screen, len(results.measured())
            screen.say(
                "file.holds",
                "bold",
                file=printable(str(source.path)),
                format=f"file.format_{results.format}",
                count=count,
            )
            _show(screen, list(islice(held, _SHOWN)))
            if count > _SHOWN:
                screen.say("file.more_values", count=_SHOWN)
        return 0

    return each_source(flags.files, context.lang, show)


def _explain(screen: Screen, layout: Layout, name: str) -> None:
    """Say what each column of a table is taken for. It comes first, so that it stands above a refusal too."""
    if name:
        screen.say("table.by_layout", name=name)
    for region in layout.regions[:_REGIONS_SHOWN]:
        rows = [
            [
                printable(address(region.sheet, max(region.header, default=region.first_row), column.index)),
                printable(column.heading),
                say(screen.lang, f"table.role_{column.role}"),
                printable(
                    " ".join(filter(None, (column.name, column.position, column.part, column.size, column.unit)))
                ),
            ]
            for column in region.columns
        ]
        screen.table(["table.column_cell", "table.column_heading", "table.column_role", "table.column_of"], rows)
        screen.line()


def _show(screen: Screen, values: list[Held]) -> None:
    """Only the columns that the file fills."""
    deviations = any(each.value_is == "deviation" for each in values)
    columns = [
        name
        for name in _COLUMNS
        if any(getattr(each, name) is not None for each in values) and (deviations or name != "actual")
    ]
    header = [f"file.column_{'deviation' if deviations and name == 'value' else name}" for name in columns]
    screen.table(header, ([_cell(screen.lang, name, getattr(each, name)) for name in columns] for each in values))


def _cell(lang: Language, column: str, value: Decimal | str | None) -> str:
    if isinstance(value, Decimal):
        return number(lang, value)
    return say(lang, f"term.{value}") if value and column == "file_verdict" else printable(value or "")
