"""`splinecheck calc face-strength`."""

from functools import partial

from splinecheck.cli.commands.calc import add_inputs, show

configure, run = partial(add_inputs, "face-strength"), partial(show, "face-strength")
