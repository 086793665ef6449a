"""The menu at the top of every page."""

from dataclasses import dataclass

from splinecheck.config.accounts import Role


@dataclass(frozen=True)
class MenuEntry:
    path: str
    title: str  # a code of the catalogue
    covers: tuple[str, ...]  # the entry is marked on pages whose paths begin so
    roles: tuple[Role, ...] = ()  # any one of them sees it; with none named, everybody does


ENTRIES = (
    MenuEntry("/bench", "web.menu_bench", covers=("/bench",), roles=("operator", "metrologist")),
    MenuEntry("/lots", "web.menu_lots", covers=("/lots",), roles=("operator", "auditor")),
    MenuEntry("/plans", "web.menu_plans", covers=("/plans",)),
    MenuEntry("/records", "web.menu_records", covers=("/records", "/files"), roles=("operator", "auditor")),
    MenuEntry("/lab", "web.menu_lab", covers=("/lab",), roles=("metrologist",)),
    MenuEntry("/reports", "web.menu_reports", covers=("/reports",), roles=("auditor",)),
    MenuEntry("/card", "web.menu_card", covers=("/card",)),
    MenuEntry("/calc/fit", "web.menu_calc", covers=("/calc",)),
    MenuEntry("/settings", "web.menu_settings", covers=("/settings",), roles=("administrator",)),
)
