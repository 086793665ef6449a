"""`splinecheck study`: how far a measuring system can be trusted."""

COMMANDS = ("rr", "bias", "linearity")
