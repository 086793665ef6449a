"""The menu at the top of every page."""

from dataclasses import dataclass

from splinecheck.config.accounts import Role


@dataclass(frozen=True)
class Entry:
    path: str
    title: str  # a code of the catalogue
    covers: tuple[str, ...]  # the entry is marked on pages whose paths begin so
    roles: tuple[Role, ...] = ()  # any one of them sees it; with none named, everybody does


ENTRIES = (
    Entry("/bench", "web.menu_bench", covers=("/bench",), roles=("operator", "metrologist")),
    Entry("/lots", "web.menu_lots", covers=("/lots",), roles=("operator", "auditor")),
    Entry("/plans", "web.menu_plans", covers=("/plans",)),
    Entry("/records", "web.menu_records", covers=("/records", "/files"), roles=("operator", "auditor")),
    Entry("/lab", "web.menu_lab", covers=("/lab",), roles=("metrologist",)),
    Entry("/reports", "web.menu_reports", covers=("/reports",), roles=("auditor",)),
    Entry("/card", "web.menu_card", covers=("/card",)),
    Entry("/calc/fit", "web.menu_calc", covers=("/calc",)),
    Entry("/settings", "web.menu_settings", covers=("/settings",), roles=("administrator",)),
)
