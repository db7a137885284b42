"""A terminal's export: a row per container."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from ..._errors import InvalidInstance, shown, warn
from .. import stack_traits
from ..draft import Draft
from ..options import Options
from . import records
from .cells import Row, as_text, name_key
from .columns import LOCATION
from .records import Record, column
from .values import order, tiers

_NO_ORDER = {"-", "--", "n/a", "none", "null", "nat", "tbd", "tba", "unknown", "#n/a"}
_VACANT = {"", "-", "--", "0", "empty", "free", "vacant", "none", "null", "n/a"}


def read(rows: Iterator[Row], options: Options) -> Draft:
    columns, table = records.read(rows, options)
    role = "priority" if "priority" in columns else "departure"
    if {"priority", "departure"} <= columns.keys():
        warn("the order is the priority column's; map departure in columns to use that instead")
    draft, stack_of = _stacks(table)
    draft.columns = columns

    # A row with a location and nothing else declares an empty stack; with a tier, an empty slot.
    slots = [at for at, r in enumerate(table) if _is_box(r, role) or r.cells["tier"] is not None]
    levels, tier_names = tiers.read(column([table[at] for at in slots], "tier"), options.decimal)
    piles: list[dict[int, Record]] = [{} for _ in draft.stacks]
    for at, level in zip(slots, levels, strict=True):
        if (other := piles[stack_of[at]].setdefault(level, table[at])) is not table[at]:
            raise InvalidInstance(
                f"{table[at].place}: two containers are in one slot:"
                f" {_slot(draft, stack_of[at], table[at])} is also given on {other.place}"
            )
    boxes = [record for record in table if _is_box(record, role)]
    if len(boxes) < len(slots):
        _note_empty_slots(draft, piles, role)

    stacks = [_upward(draft, at, pile, role, tier_names) for at, pile in enumerate(piles)]
    _prioritise(draft, stacks, boxes, role, options)
    if "container" in columns:
        _check_names(boxes)
        draft.container_names = [list(map(_name, stack)) for stack in stacks]
    _describe_stacks(draft, table, stack_of, stacks, options)
    return draft


def _prioritise(
    draft: Draft, stacks: list[list[Record]], boxes: list[Record], role: str, options: Options
) -> None:
    leaving = [box for box in boxes if _has_order(box, role)]
    values = order.priorities(column(leaving, role), options, role)
    priority = {id(box): value for box, value in zip(leaving, values, strict=True)}
    if len(leaving) < len(boxes):
        draft.stay_from = max(values, default=0) + 1
        first = next(box for box in boxes if id(box) not in priority)
        count = len(boxes) - len(leaving)
        warn(f"{count} container(s) have no {role}, and so stay in the yard; see {first.place}")
    draft.stacks = [[priority.get(id(box), draft.stay_from) for box in stack] for stack in stacks]
    if "departure" in draft.columns:
        given = [[box.cells["departure"] for box in stack] for stack in stacks]
        draft.departures = [["" if c is None else as_text(c) for c in cells] for cells in given]
        draft.date_format = order.spelling(options)


def _describe_stacks(
    draft: Draft,
    table: list[Record],
    stack_of: list[int],
    boxes: list[list[Record]],
    options: Options,
) -> None:
    rows: list[list[Record]] = [[] for _ in boxes]
    for record, stack in zip(table, stack_of, strict=True):
        rows[stack].append(record)
    draft.within = tuple(
        name if name in draft.columns else name.lower() for name in options.within or ()
    )
    for name in dict.fromkeys([*draft.within, *{"size"} & draft.columns.keys()]):
        if name not in ("zone", "bay") and (not table or name in table[0].cells):
            binds = name in draft.within
            pairs = zip(rows, boxes, strict=True)
            draft.labels[name] = [stack_traits.label(name, *pair, binds=binds) for pair in pairs]
    if "height" in draft.columns:
        draft.heights = list(map(stack_traits.height, rows))


def _name(record: Record) -> str:
    return "" if (cell := record.cells.get("container")) is None else as_text(cell)


def _has_order(record: Record, role: str) -> bool:
    cell = record.cells[role]
    return cell is not None and not (isinstance(cell, str) and cell.casefold() in _NO_ORDER)


def _is_box(record: Record, role: str) -> bool:
    return _has_order(record, role) or _name(record).casefold() not in _VACANT


def _slot(draft: Draft, stack: int, record: Record) -> str:
    return f"stack {shown((draft.stack_names or [])[stack])}, tier {as_text(record.cells['tier'])}"


def _note_empty_slots(draft: Draft, piles: list[dict[int, Record]], role: str) -> None:
    if "container" not in draft.columns:
        first = next(r for pile in piles for r in pile.values() if not _is_box(r, role))
        warn(
            f"{first.place}: a row with a tier but no {role} was taken for an empty slot;"
            " a box that stays needs a name"
        )
    if all(pile.keys() == set(range(len(piles[0]))) for pile in piles):
        draft.h, draft.h_source = len(piles[0]), "the slots that the table lists"


def _upward(
    draft: Draft, stack: int, pile: dict[int, Record], role: str, tier_names: list[str]
) -> list[Record]:
    levels = sorted(level for level in pile if _is_box(pile[level], role))
    for expected, level in enumerate(levels):
        if level != expected:
            raise InvalidInstance(
                f"{pile[level].place}: the container in {_slot(draft, stack, pile[level])} is"
                f" floating: tier {tier_names[expected]} is empty"
            )
    return [pile[level] for level in levels]


def _stacks(table: list[Record]) -> tuple[Draft, list[int]]:
    """The stacks, empty and in the order of their names, and each record's stack."""
    location = [role for role in LOCATION if table and role in table[0].cells]
    key_of = cache(name_key)
    texts = ([as_text(cell) for _, cell in column(table, role)] for role in location)
    parts = list(zip(*texts, strict=True))
    keys = [tuple(map(key_of, names)) for names in parts]
    first = {key: index for index, key in reversed(list(enumerate(keys)))}
    position = {key: stack for stack, key in enumerate(sorted(first))}
    firsts = [first[key] for key in position]
    draft = Draft([() for _ in firsts], places=[table[index].place for index in firsts])
    draft.stack_names = [table[i].cells.get("name") or _joined(parts[i]) for i in firsts]
    if "bay" in location:
        end = location.index("bay") + 1
        spelling: dict[object, str] = {}
        draft.bays = [spelling.setdefault(keys[i][:end], _joined(parts[i][:end])) for i in firsts]
    if "zone" in location:
        zones: dict[object, str] = {}
        draft.zones = [zones.setdefault(keys[i][0], parts[i][0]) for i in firsts]
    if "row" in location or {"bay", "stack"} <= set(location):
        draft.coordinates = [
            _coordinates(dict(zip(location, parts[i], strict=True))) for i in firsts
        ]
    return draft, [position[key] for key in keys]


def _coordinates(parts: dict[str, str]) -> tuple[str, str]:
    """A stack's bay and row."""
    return parts.get("bay", "1"), parts.get("row") or parts["stack"].rpartition("-")[2]


def _joined(parts: tuple[str, ...]) -> str:
    """BAY-ROW, unless the last part already spells out the others."""
    prefix = "".join(f"{part}-" for part in parts[:-1])
    return parts[-1] if parts[-1].startswith(prefix) else prefix + parts[-1]


def _check_names(boxes: list[Record]) -> None:
    places: dict[str, str] = {}
    for box in boxes:
        if (name := _name(box)) and name in places:
            raise InvalidInstance(f"{box.place}: container {shown(name)} is also on {places[name]}")
        places[name] = box.place
