"""A command is a module with `configure(parser)` and `run(args, context)`, imported only when it is called.

A group of commands is a package like this one, with its own `COMMANDS`. The help is in texts/help/<command>.toml.
"""

COMMANDS = (
    *("demo", "station", "limits", "check", "inspect", "records", "certificate", "lot"),
    *("read", "import", "export", "gauge", "study", "calc", "audit", "void", "correct", "concede"),
    *("instruments", "simulate", "ledger", "account", "selftest"),
)
