"""Finds the columns of a location that their names do not give away."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ...._formats.names import name_key
from .. import columns
from ..cells import SHEET_COLUMN, as_text
from ..columns import Matches
from ..values import positions
from ..values.numerals import whole_number
from .samples import MOST, Samples

_TERMINALS = ("terminal", "facility", "site", "yard", "depot")
_SLOTS = ("slot", "section", "position", "pos")
_FLAGS = {"y", "n", "yes", "no", "true", "false"}
# Boxes on trucks and ships have codes of other kinds.
_LEAST_POSITIONS = 0.5


def refine(samples: Samples, found: Matches) -> None:
    if samples.profile.position or columns.lacks_location(found):
        _find_position(samples, found)
    if columns.lacks_location(found):
        return
    for column in samples.unclaimed(found):
        role = _role_by_name(samples, column, found)
        if role and samples.is_open(role, found) and _divides_the_yard(samples, column, found):
            found[role] = [column]
            samples.announce(column, role)


def _find_position(samples: Samples, found: Matches) -> None:
    if not samples.is_open("position", found):
        return
    pattern = samples.profile.position
    named = [column for role in columns.LOCATION for column in found.get(role, ())]
    shares = {
        column: samples.share(column, lambda cell: positions.fits(cell, pattern))
        for column in (*samples.unclaimed(found), *named)
    }
    best = max(_LEAST_POSITIONS, *shares.values()) if shares else 1
    fitting = [column for column in shares if shares[column] == best]
    if len(fitting) == 1:
        for role in columns.LOCATION:
            if found.get(role) == fitting and role not in samples.profile.columns:
                del found[role]
        found["position"] = fitting
        if not pattern:
            samples.announce(fitting[0], "position")


def _role_by_name(samples: Samples, column: int, found: Matches) -> str | None:
    name = samples.names[column]
    if name == SHEET_COLUMN and samples.profile.all_sheets:
        # Sheets are zones only if their rows do not tell them apart already.
        slots = list(zip(*_stacks_and_tiers(samples, found), strict=True))
        codes = samples.cells(found["position"][0]) if "position" in found else []
        has_zone = "zone" in found or any(as_text(code)[0].isalpha() for code in codes)
        return None if has_zone and len(set(slots)) >= MOST * len(slots) else "terminal"
    if columns.stem(name) in _TERMINALS:
        return None if samples.share(column, lambda c: as_text(c).lower() in _FLAGS) else "terminal"
    is_numbered = samples.share(column, lambda cell: whole_number(cell) is not None) >= MOST
    if columns.stem(name) in _SLOTS and is_numbered and "position" not in found:
        if "bay" not in found:
            return "bay"
        if "row" not in found and "stack" not in found:
            return "row"
    return None


def _stacks_and_tiers(samples: Samples, found: Matches) -> tuple[list[Any], list[str]]:
    """Each row's stack and tier, roughly: a position code is taken to end in its tier."""
    parts = [samples.by_row(found[r][0]) for r in ("position", *columns.LOCATION) if r in found]
    if "tier" in found:
        tiers = list(map(as_text, samples.by_row(found["tier"][0])))
    else:
        codes = [positions.SEPARATOR.split(as_text(cell)) for cell in parts[0]]
        # A code without separators is cut before its last character.
        codes = [code if len(code) > 1 else [code[0][:-1], code[0][-1:]] for code in codes]
        parts[0], tiers = [tuple(code[:-1]) for code in codes], [code[-1] for code in codes]
    return list(zip(*parts, strict=True)), tiers


def _divides_the_yard(samples: Samples, column: int, found: Matches) -> bool:
    """A part of a location has several values, but never two within one stack.

    Another column, such as a box's terminal of destination, would cut stacks into pieces of which
    many have no box on the ground.
    """
    values, (stacks, tiers) = samples.by_row(column), _stacks_and_tiers(samples, found)
    if len(set(values) - {None}) < 2:
        return False
    counts = Counter(tiers)
    ground = min((t for t in counts if 5 * counts[t] >= max(counts.values())), key=name_key)

    def grounded(keys: Sequence[object]) -> float:
        on_ground = {key for key, tier in zip(keys, tiers, strict=True) if tier == ground}
        return len(on_ground) / len(set(keys))

    return grounded(list(zip(stacks, values, strict=True))) >= 0.9 * grounded(stacks)
