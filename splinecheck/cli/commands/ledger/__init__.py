"""`splinecheck ledger …`: looking after the ledger."""

COMMANDS = ("backup", "restore", "move", "deliver", "prepare")
