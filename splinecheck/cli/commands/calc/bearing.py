"""`splinecheck calc bearing`."""

from functools import partial

from splinecheck.cli.commands.calc import add_inputs, show

configure, run = partial(add_inputs, "bearing"), partial(show, "bearing")
