"""Gets the rows of a JSON document that holds a list of objects."""

from collections.abc import Iterator
from typing import Any

from ...._errors import InvalidInstance, listed
from ...options import Options
from .. import columns
from ..cells import Row


def rows(document: Any, options: Options) -> Iterator[Row] | None:
    """None if it has no such list. A nested field becomes a column such as location.bay."""
    tables = {key: _table(objects, options) for key, objects in _lists(document, "")}
    if not tables:
        return None
    names = {
        key: list(dict.fromkeys(name for row in table for name in row))[: columns.MOST_COLUMNS]
        for key, table in tables.items()
    }
    keys = [key for key in tables if len(tables) == 1 or columns.suffice(names[key], options)]
    if len(keys) != 1:
        raise InvalidInstance(
            f"cannot tell which of the lists {listed(tables)} holds the containers"
        )
    header = names[keys[0]]
    body = (Row(f"row {at}", list(map(row.get, header))) for at, row in enumerate(tables[keys[0]]))
    return iter([Row("the keys", header), *body])


def _lists(value: Any, path: str) -> Iterator[tuple[str, list[dict[str, Any]]]]:
    if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        yield path, value
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield from _lists(inner, f"{path}.{key}" if path else key)


def _table(objects: list[dict[str, Any]], options: Options) -> list[dict[str, Any]]:
    """Objects that only group others, as a block does its slots, give a row for each of those."""
    table = list(map(flattened, objects))
    inner = list(dict.fromkeys(path for one in objects for path, _ in _lists(one, "")))
    if not inner or _lists_boxes(table, options):
        return table
    if len(inner) > 1:
        raise InvalidInstance(
            f"cannot tell which of the inner lists {listed(inner)} holds the containers"
        )
    members = []
    for group, row in zip(objects, table, strict=True):
        shared = {name: value for name, value in row.items() if name != inner[0]}
        for _, own in _lists(group, ""):
            for member in own:
                outer = {f"outer {k}" if k in member else k: v for k, v in shared.items()}
                members.append(outer | member)
    return _table(members, options)


def _lists_boxes(table: list[dict[str, Any]], options: Options) -> bool:
    names = list(dict.fromkeys(name for row in table for name in row))
    if options.is_log:
        return columns.suffice(names, options)
    return not columns.missing(columns.matches(names, options))


def flattened(fields: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in fields.items():
        if isinstance(value, dict):
            flat |= flattened(value, f"{prefix}{key}.")
        else:
            flat[prefix + key] = str(value) if isinstance(value, list) else value
    return flat
