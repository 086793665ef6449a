"""Changing a TOML document in place, so that its comments and its order stay."""

from collections.abc import MutableMapping
from decimal import Decimal
from typing import Any

import tomlkit

Key = str | tuple[str, ...]  # "a.b", or its steps where one may hold a dot


def put(table: MutableMapping[str, Any], key: Key, value: object) -> None:
    """Set a value. None or an empty text removes the key, and any table that this leaves empty."""
    first, *rest = key.split(".") if isinstance(key, str) else key
    is_removal = value is None or value == ""
    if not rest:
        if is_removal:
            table.pop(first, None)
        elif first not in table or tomlkit.item(table[first]).unwrap() != _written(value).unwrap():
            table[first] = _written(value)
    elif not is_removal:
        put(table_at(table, (first,), is_parent=len(rest) > 1), tuple(rest), value)
    elif first in table:
        put(table[first], tuple(rest), None)
        if not table[first]:
            del table[first]


def table_at(table: MutableMapping[str, Any], key: Key, *, is_parent: bool = False) -> MutableMapping[str, Any]:
    """Return the table with this key, which is added if it is not there."""
    first, *rest = key.split(".") if isinstance(key, str) else key
    if first not in table:
        is_inline = isinstance(table, tomlkit.items.InlineTable)
        table[first] = tomlkit.inline_table() if is_inline else tomlkit.table(True if rest or is_parent else None)
    inner: MutableMapping[str, Any] = table[first]
    return table_at(inner, tuple(rest)) if rest else inner


def _written(value: object) -> Any:
    """A Decimal keeps its digits, which a float would not."""
    if isinstance(value, Decimal):
        return tomlkit.value(f"{value:f}")
    if isinstance(value, list | tuple):
        array = tomlkit.array()
        array.extend(map(_written, value))
        return array
    return tomlkit.item(value)
