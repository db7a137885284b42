"""A terminal's export: a row per container."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator
from functools import cache
from itertools import chain, islice
from typing import Any, NamedTuple

from .._arguments import whole
from .._errors import InvalidInstance, shown, warn
from .._instance import Instance
from .._limits import check_size
from . import columns, values
from .draft import Draft, Options, name_key
from .sheets import HEADER_SEARCH_ROWS, Row, as_csv, header_score, unescaped

_LOCATION = ("zone", "bay", "row", "stack")
_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum:?", re.I)


class _Record(NamedTuple):
    place: str
    cells: dict[str, Any]
    """By role; None if blank."""


def read(rows: Iterator[Row], options: Options) -> Draft:
    roles, records = _records(rows, options)
    order = "priority" if "priority" in roles else "departure"
    if {"priority", "departure"} <= roles.keys():
        warn("the order is the priority column's; map departure in columns to use that instead")
    # "Block" can name a part of the yard, or the container itself.
    zones = {record.cells.get("zone") for record in records}
    if (
        "zone" in roles.keys() - options.columns
        and "container" not in roles
        and len(zones) == len(records) > 1
    ):
        roles["container"] = roles.pop("zone")
        for record in records:
            record.cells["container"] = record.cells.pop("zone")

    # A row with a location and nothing else declares an empty stack.
    filled = [
        r for r in records if any(r.cells.get(k) is not None for k in ("container", "tier", order))
    ]
    tiers = values.numbers(_column(filled, "tier"), options, "tier")
    priorities = values.priorities(_column(filled, order), options, order)
    draft, stack_of = _stacks(records, [role for role in _LOCATION if role in roles])
    ground = 0 if 0 in tiers else 1
    slots: list[dict[Any, int]] = [{} for _ in draft.stacks]
    for index, (record, tier) in enumerate(zip(filled, tiers, strict=True)):
        if tier != int(tier) or tier < ground:
            raise InvalidInstance(
                f"{record.place}: tier {tier} is not a whole number from {ground} up"
            )
        stack = stack_of[id(record)]
        if (other := slots[stack].setdefault(int(tier), index)) != index:
            raise InvalidInstance(
                f"{record.place}: two containers are in one slot: {_slot(draft, stack, tier)} is"
                f" also given on {filled[other].place}"
            )

    names = _container_names(filled) if "container" in roles else None
    draft.container_names = None if names is None else []
    for stack, tiers_here in enumerate(slots):
        for expected, (tier, index) in enumerate(sorted(tiers_here.items()), ground):
            if tier != expected:
                raise InvalidInstance(
                    f"{filled[index].place}: the container in {_slot(draft, stack, tier)} is"
                    f" floating: tier {expected} is empty"
                )
        upward = [index for _, index in sorted(tiers_here.items())]
        draft.stacks[stack] = [priorities[index] for index in upward]
        if names is not None and draft.container_names is not None:
            draft.container_names.append([names[index] for index in upward])
    return draft


def _slot(draft: Draft, stack: int, tier: object) -> str:
    return f"stack {shown((draft.stack_names or [])[stack])}, tier {tier}"


def _records(rows: Iterator[Row], options: Options) -> tuple[dict[str, int], list[_Record]]:
    start = list(islice(rows, HEADER_SEARCH_ROWS))
    if not start:
        raise InvalidInstance("the table is empty")
    header = max(start, key=lambda row: header_score(row.cells, options))
    try:
        roles = columns.resolve(header.cells, options.columns)
    except InvalidInstance as error:
        raise InvalidInstance(f"{header.place}: {error}") from None
    records = []
    for place, cells in chain(start[start.index(header) + 1 :], rows):
        if any(_cell(extra) is not None for extra in cells[len(header.cells) :]):
            raise InvalidInstance(f"{place}: {len(cells)} cells, but {len(header.cells)} columns")
        record = {role: _cell(cells[at]) if at < len(cells) else None for role, at in roles.items()}
        # Printed reports repeat the header on every page.
        is_header = record["tier"] == _cell(header.cells[roles["tier"]])
        first = next((cell for cell in cells if _cell(cell) is not None), "")
        is_total = _TOTAL.fullmatch(str(first).strip()) and None in record.values()
        if not is_header and not is_total and any(value is not None for value in record.values()):
            if place.startswith("line") and len(cells) <= max(roles.values()):
                raise InvalidInstance(f"{place}: the row ends after {len(cells)} of its cells")
            records.append(_Record(place, record))
            check_size(blocks=len(records))
    if not records:
        warn("the table has no rows under its header, so the yard is empty")
    return roles, records


def _cell(value: object) -> object:
    if isinstance(value, str):
        return unescaped(value.strip()) or None
    return value if isinstance(value, Hashable) and not isinstance(value, bool) else str(value)


def _text(cell: object) -> str:
    number = None if isinstance(cell, str) else whole(cell)
    return str(cell if number is None else number)


def _column(records: list[_Record], role: str) -> values.Cells:
    for place, cells in records:
        if cells[role] is None:
            raise InvalidInstance(f"{place}: the {role} is missing")
    return [(place, cells[role]) for place, cells in records]


def _stacks(records: list[_Record], location: list[str]) -> tuple[Draft, dict[int, int]]:
    """The stacks, empty and in the order of their names, and each record's stack by its `id`."""
    key_of = cache(name_key)
    parts = list(
        zip(
            *([_text(cell) for _, cell in _column(records, role)] for role in location), strict=True
        )
    )
    keys = [tuple(map(key_of, names)) for names in parts]
    first = {key: index for index, key in reversed(list(enumerate(keys)))}
    position = {key: stack for stack, key in enumerate(sorted(first))}
    firsts = [first[key] for key in position]
    draft = Draft([() for _ in firsts], places=[records[index].place for index in firsts])
    draft.stack_names = [_joined(parts[index]) for index in firsts]
    if "bay" in location:
        end = location.index("bay") + 1
        spelling: dict[object, str] = {}
        draft.bays = [spelling.setdefault(keys[i][:end], _joined(parts[i][:end])) for i in firsts]
    return draft, {id(record): position[key] for record, key in zip(records, keys, strict=True)}


def _joined(parts: tuple[str, ...]) -> str:
    """BAY-ROW, unless the last part already spells out the others."""
    prefix = "".join(f"{part}-" for part in parts[:-1])
    return parts[-1] if parts[-1].startswith(prefix) else prefix + parts[-1]


def _container_names(records: list[_Record]) -> list[str]:
    names = [
        "" if cells["container"] is None else _text(cells["container"]) for _, cells in records
    ]
    places: dict[str, str] = {}
    for name, (place, _) in zip(names, records, strict=True):
        if name and name in places:
            raise InvalidInstance(f"{place}: container {shown(name)} is also on {places[name]}")
        places[name] = place
    return names


def write(instance: Instance, delimiter: str) -> str:
    """Neither `h` nor `within_bay` has a column, so they must be given again on reading."""
    wanted = {"container": instance.container_names, "bay": instance.bays}
    header = [*(role for role in wanted if wanted[role]), "stack", "tier", "priority"]
    rows: list[list[object]] = []
    for index, stack in enumerate(instance.stacks):
        name = instance.stack_names[index] if instance.stack_names else index
        where = [instance.bays[index], name] if instance.bays else [name]
        names = instance.container_names[index] if instance.container_names else None
        for tier, block in enumerate(stack, 1):
            rows.append([*([names[tier - 1]] if names else []), *where, tier, block])
        if not stack:
            rows.append([*([] if names is None else [""]), *where, "", ""])
    return as_csv(header, rows, delimiter)
