"""A command is a module with `configure(parser)` and `run(args, context)`, imported only when it is called.

A group of commands is a package like this one, with its own `COMMANDS`. The help is in texts/help/<command>.toml.
"""

import pkgutil

COMMANDS = tuple(module.name.rstrip("_") for module in pkgutil.iter_modules(__path__))
