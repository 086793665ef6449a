"""`splinecheck calc chain`."""

from functools import partial

from splinecheck.cli.commands.calc import add_inputs, show

configure, run = partial(add_inputs, "chain"), partial(show, "chain")
