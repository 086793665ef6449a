"""`splinecheck calc …`: the calculators."""

from splinecheck.cli.context import Command, Context
from splinecheck.cli.terminal import EXIT_STATUS, print_json
from splinecheck.workflows.calculators import CALCULATORS, CalculationRequest, calculate


def _calculator(name: str) -> Command:
    def run(context: Context, request: CalculationRequest) -> int:
        typed = {one.name: getattr(request, one.name) for one in CALCULATORS[name].inputs}
        calculation = calculate(name, typed, context.lang)
        if request.output:
            calculation.save(request.output)
        if context.json:
            print_json([calculation.json])
        else:
            screen = context.screen
            screen.line(f"{calculation.title}: {calculation.sheet.subject}", "bold")
            for table in calculation.sheet.tables:
                screen.line()
                screen.grid(table.header, table.rows)
            screen.line()
            screen.bullets(calculation.notes)
        return EXIT_STATUS["reject" if calculation.holds is False else "accept"]

    return Command(CALCULATORS[name].request, run)


calc_fit = _calculator("fit")
calc_bearing = _calculator("bearing")
calc_press_fit = _calculator("press-fit")
calc_chain = _calculator("chain")
calc_face_strength = _calculator("face-strength")
calc_spline = _calculator("spline")
calc_identify = _calculator("identify")
calc_spline_table = _calculator("spline-table")
