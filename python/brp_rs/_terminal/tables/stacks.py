"""Gathers records into stacks, and piles each stack's boxes up by tier."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter

from ..._errors import counted, listed, shown, warn
from ..._formats.names import name_key
from ..footprints import SHORT
from ..profile import Profile
from .cells import as_text, says_nothing
from .columns import LOCATION
from .problems import TableProblem
from .records import Record
from .values import tiers

# Such as A01: a zone's letters, and then a bay's number.
ZONE_AND_BAY = re.compile(r"(?!bay)(.*[^\W\d_].*?|)(?<=[^\d\W_])[-_./: ]*([0-9]+)", re.I)
_PARTS = ("terminal", *LOCATION)


@dataclass(eq=False)
class Stack:
    name: str
    parts: dict[str, str]
    """Those of zone, bay, row and stack that the table has. A terminal is part of the zone."""
    bay_name: str | None
    """Its bay's, zone and all."""
    rows: list[Record] = field(default_factory=list)
    boxes: dict[int, Record] = field(default_factory=dict)
    """By level, which counts from 0 on the ground."""
    slots: set[int] = field(default_factory=set)
    """The levels that the table lists, full or empty."""
    feet: dict[int, int] = field(default_factory=dict)
    """The lengths that are known, by level."""

    @property
    def zone(self) -> str:
        return self.parts.get("zone", "")

    @cached_property
    def coordinates(self) -> tuple[str, str] | None:
        """The names of its bay and its row."""
        parts = self.parts
        if "row" in parts or {"bay", "stack"} <= parts.keys():
            return parts.get("bay", "1"), parts.get("row") or parts["stack"].rpartition("-")[2]
        return None

    @cached_property
    def has_long(self) -> bool:
        """Whether it is known to hold a box of over 20 ft."""
        return any(feet > SHORT for feet in self.feet.values())

    @cached_property
    def has_short(self) -> bool:
        return any(feet <= SHORT for feet in self.feet.values())

    @property
    def sort_key(self) -> tuple[object, ...]:
        return (*map(name_key, self.parts.values()), self.name)

    def upward(self) -> list[Record]:
        return [self.boxes[level] for level in sorted(self.boxes)]


def gathered(records: Sequence[Record], profile: Profile) -> list[Stack]:
    """In the order of their names. Spellings of one name are merged, with a note."""
    if not records:
        return []
    roles = [role for role in _PARTS if role in records[0].cells]
    cells_of = itemgetter(*roles)
    by_cells: dict[Hashable, Stack] = {}
    by_key: dict[Hashable, Stack] = {}
    merged = []
    for record in records:
        cells = cells_of(record.cells)
        stack = by_cells.get(cells)
        if stack is None:
            parts = {role: as_text(record.cells[role]) for role in roles}
            key = tuple(map(str if profile.exact_names else name_key, parts.values()))
            new = _stack(parts, record.cells.get("name"), profile)
            stack = by_cells[cells] = by_key.setdefault(key, new)
            if new.name != stack.name:
                merged.append((new.name, stack.name))
        stack.rows.append(record)
    if merged:
        warn(
            f"{counted(len(merged), 'name')} such as {shown(merged[0][0])} taken for another"
            f" spelling of a stack, here {shown(merged[0][1])}; if they differ, set exact_names"
            " (--exact-names)"
        )
    stacks = sorted(by_key.values(), key=lambda stack: stack.sort_key)
    if not profile.exact_names:
        _spell_alike(stacks)
    return stacks


def _stack(parts: dict[str, str], name: str | None, profile: Profile) -> Stack:
    if (terminal := parts.pop("terminal", None)) is not None:
        parts = {"zone": _joined([terminal, parts.pop("zone", None)]), **parts}
        name = name and f"{terminal}-{name}"
    bay_name = _joined([parts.get("zone"), parts["bay"]]) if "bay" in parts else None
    name = name or _joined(list(parts.values()))
    if profile.zone_in_bay:
        split = ZONE_AND_BAY.fullmatch(parts.get("bay", ""))
        zone = _joined([parts.pop("zone", None), split and split[1]], always=True)
        parts = {"zone": zone, **parts} | ({"bay": split[2]} if split else {})
    return Stack(name, parts, bay_name)


def _joined(parts: Sequence[str | None], *, always: bool = False) -> str:
    """BAY-ROW, unless the last part already spells out the others."""
    whole, last = "-".join(filter(None, parts)), parts[-1] or ""
    return last if last.startswith(whole[: len(whole) - len(last)]) and not always else whole


def _spell_alike(stacks: Sequence[Stack]) -> None:
    """Gives each zone and each bay the spelling of its first stack."""
    zones: dict[object, str] = {}
    bays: dict[object, str | None] = {}
    for stack in stacks:
        if "zone" in stack.parts:
            stack.parts["zone"] = zones.setdefault(name_key(stack.zone), stack.zone)
        bay = stack.zone, name_key(stack.parts.get("bay", ""))
        stack.bay_name = bays.setdefault(bay, stack.bay_name)


def pile_up(stacks: Sequence[Stack], numbering: str, problems: list[TableProblem]) -> None:
    levels: dict[object, int | None] = {}
    twice = []
    for stack in stacks:
        for record in stack.rows:
            tier = record.cells.get("tier")
            if tier not in levels:
                levels[tier] = None if tier is None else tiers.level(tier, numbering)
            if record.flaw:
                problems.append(record.problem(*record.flaw, stack.name))
            if (level := levels[tier]) is None:
                if record.is_box and not record.flaw:
                    problems.append(
                        record.problem("bad tier", _bad_tier(tier, numbering), stack.name)
                    )
                continue
            stack.slots.add(level)
            if record.is_box and (other := stack.boxes.setdefault(level, record)) is not record:
                if _is_listed_twice(record, other):
                    twice.append(record.place)
                    continue
                message = f"two containers are in one slot: {slot(stack, record)} is also given on"
                problems.append(
                    record.problem("double slot", f"{message} {other.place}", stack.name)
                )
    if twice:
        warn(f"{counted(len(twice), 'row')} repeated a box in its own slot; see {listed(twice, 3)}")


def _bad_tier(tier: object, numbering: str) -> str:
    if says_nothing(tier):
        return "the tier is missing"
    if tiers.number(tier) is None and not tiers.is_letter(tier):
        return f"{shown(tier)} is not a number or a letter, as a tier must be"
    return f"{shown(tier)} is no tier where they count {numbering}; see tier_numbering"


def _is_listed_twice(record: Record, other: Record) -> bool:
    """A query that joins tables can give one box twice, alike in all that is used."""
    return bool(record.name) and record.cells == other.cells


def slot(stack: Stack, record: Record) -> str:
    return f"stack {shown(stack.name)}, tier {as_text(record.cells['tier'])}"


def gaps(stacks: Sequence[Stack], numbering: str) -> Iterator[TableProblem]:
    """The lowest of each stack."""
    for stack in stacks:
        for expected, level in enumerate(sorted(stack.boxes)):
            if level != expected:
                box, empty = stack.boxes[level], tiers.name(expected, numbering)
                message = f"the container in {slot(stack, box)} is floating: tier {empty} is empty"
                yield box.problem("gap", message, stack.name)
                break


def by_zone(stacks: Sequence[Stack]) -> dict[str, list[Stack]]:
    zones: dict[str, list[Stack]] = {}
    for stack in stacks:
        zones.setdefault(stack.zone, []).append(stack)
    return zones
