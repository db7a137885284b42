"""Guesses how a table counts its tiers, and names its stacks and boxes."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ...._errors import listed, shown, warn
from ...._formats.names import name_key
from ...options import Options
from ..cells import as_text, says_nothing
from ..columns import LOCATION
from ..records import Record, has_slot, order_role
from ..repeats import is_container_number
from ..stacks import ZONE_AND_BAY, Stack
from ..values import tiers
from .samples import MOST

_SAMPLE = 10_000
_FIRST_NAME = re.compile(r"\D*0*[01]")


def with_fill_down(profile: Options, records: Sequence[Record]) -> Options:
    """Finds the columns whose cells were merged, and came out as one value over blanks.

    Such a column never has the same value in two rows that follow each other.
    """
    if profile.fill_down is not None or not records:
        return profile
    roles = []
    for role in (role for role in ("terminal", *LOCATION) if role in records[0].cells):
        blanks = [r for r in records if r.cells[role] is None and has_slot(r) and not r.flaw]
        values = [record.cells[role] for record in records if blanks and has_slot(record)]
        is_repeated = any(one is not None and one == other for one, other in pairwise(values))
        if blanks and values[0] is not None and not is_repeated:
            roles.append(role)
            warn(
                f"{blanks[0].place}: a blank {role} was taken from the row above,"
                " as for merged cells"
            )
    return replace(profile, fill_down=roles or None)


def with_zone_in_bay(profile: Options, records: Sequence[Record]) -> Options:
    if profile.zone_in_bay is not None or not records or "bay" not in records[0].cells:
        return profile
    bays = Counter(
        [as_text(record.cells["bay"]) for record in records[:: 1 + len(records) // _SAMPLE]]
    )
    splits = [split for bay in bays if (split := ZONE_AND_BAY.fullmatch(bay))]
    zones = {split[1].casefold() for split in splits}
    is_needed = len(zones) > 1 or "zone" not in records[0].cells
    if sum(bays[split[0]] for split in splits) < MOST * bays.total() or not is_needed:
        return profile
    if len(zones) > 1:
        code, zone, bay = splits[0].group(0, 1, 2)
        warn(
            f"{shown(code)} was read as zone {zone}, bay {bay}; if it is not, turn off"
            " zone_in_bay (--no-zone-in-bay)"
        )
    return replace(profile, zone_in_bay=True)


def with_exact_names(profile: Options, records: Sequence[Record]) -> Options:
    """Names such as a and A are usually one stack. If both have a box at one tier, they are two."""
    if profile.exact_names is not None or not records or "stack" not in records[0].cells:
        return profile
    roles = [role for role in LOCATION if role in records[0].cells]
    tiers_by_spelling: dict[tuple[str, ...], set[object]] = defaultdict(set)
    for record in records:
        spelling = tuple(as_text(record.cells[role]) for role in roles)
        tiers_by_spelling[spelling].add(record.cells.get("tier"))
    alike = defaultdict(list)
    for spelling, own in tiers_by_spelling.items():
        alike[tuple(map(name_key, spelling))].append(own)
    # A row without a tier declares a stack that is empty.
    twins = [a & b or {None} in (a, b) for group in alike.values() for a, b in pairwise(group)]
    if not twins or not all(twins):
        return profile
    warn("stacks whose names differ only in case or in zeros were kept apart; see exact_names")
    return replace(profile, exact_names=True)


def with_tier_numbering(profile: Options, piles: Sequence[Stack]) -> Options:
    return replace(profile, tier_numbering=profile.tier_numbering or _tier_numbering(piles))


def _tier_numbering(piles: Sequence[Stack]) -> str:
    """By the lowest box of most stacks, so that one stray 0 does not set the others floating."""
    cells = Counter(row.cells.get("tier") for pile in piles for row in pile.rows)
    numbers = {cell: tiers.number(cell) for cell in cells if not says_nothing(cell)}
    given_tiers = sum(cells[cell] for cell in numbers)
    letters = sum(cells[cell] for cell in numbers if tiers.is_letter(cell))
    if 2 * letters > given_tiers:
        return "A,B,C"
    used, lowest = set(numbers.values()) - {None}, Counter[int | None]()
    if 1 in used and 0 not in used:
        return "1,2,3"
    for pile in piles:
        given = (numbers.get(row.cells.get("tier")) for row in pile.rows if row.is_box)
        lowest[min((tier for tier in given if tier is not None), default=None)] += 1
    if 0 in used and lowest[0] >= lowest[1]:
        return "0,1,2"
    if 2 in used and all(not tier or tier % 2 == 0 for tier in used):
        warn("the tiers are all even, so 2 was taken for the ground, and 4 for the tier above it")
        return "2,4,6"
    return "1,2,3"


def with_height(profile: Options, piles: Sequence[Stack]) -> Options:
    """A table that lists every slot, empty ones too, shows the height limit."""
    if all(len(pile.boxes) == len(pile.slots) for pile in piles):
        return profile
    if "container" not in profile.columns:
        rows = (row for pile in piles for row in pile.rows if not row.is_box)
        first = next(row for row in rows if row.cells["tier"] is not None)
        warn(
            f"{first.place}: a row with a tier but no {order_role(profile.columns)} was taken for"
            " an empty slot; a box that stays needs a name"
        )
    height = len(piles[0].slots)
    if profile.h is None and all(pile.slots == set(range(height)) for pile in piles):
        warn(f"h={height} was taken from the slots that the table lists; give h to override it")
        return replace(profile, h=height)
    return profile


def with_local_names(profile: Options, piles: Sequence[Stack]) -> Options:
    """Names such as c1, c2, c3 that start afresh in every bay."""
    if profile.local_names is not None or "container" not in profile.columns:
        return profile
    by_bay: dict[str | None, list[str]] = defaultdict(list)
    for pile in piles:
        by_bay[pile.bay_name] += [box.name for box in pile.boxes.values() if box.name]
    bays = [names for names in by_bay.values() if names]
    if len(bays) < 2 or any(len(set(names)) < len(names) for names in bays):
        return profile
    firsts = Counter(name for names in bays for name in names if _FIRST_NAME.fullmatch(name))
    if max(firsts.values(), default=0) < MOST * len(bays) or is_container_number(bays[0][0]):
        return profile
    warn(f"names such as {listed(firsts, 1)} start afresh in each bay, so they are not repeats")
    return replace(profile, local_names=True)
