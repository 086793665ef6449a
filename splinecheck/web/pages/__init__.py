"""One module for each part of the menu. Each has a `router`."""

import importlib
import pkgutil

from fastapi import APIRouter


def routers() -> list[APIRouter]:
    return [importlib.import_module(f"{__name__}.{module.name}").router for module in pkgutil.iter_modules(__path__)]
