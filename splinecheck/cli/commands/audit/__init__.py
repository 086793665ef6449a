"""`splinecheck audit …`: what an auditor asks for."""

import pkgutil

COMMANDS = tuple(module.name for module in pkgutil.iter_modules(__path__))
