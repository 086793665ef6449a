"""`splinecheck calc press-fit`."""

from functools import partial

from splinecheck.cli.commands.calc import add_inputs, show

configure, run = partial(add_inputs, "press-fit"), partial(show, "press-fit")
