"""Reads where a log says that each box was put."""

from functools import cache
from typing import Any, NamedTuple

from ..._errors import counted, shown, warn
from ..options import Options
from ..tables.cells import as_text, says_nothing
from ..tables.columns import LOCATION
from ..tables.guess import off_yard, position_codes
from ..tables.locations import OffYard
from ..tables.values import positions
from .gathering import Rows

_SAMPLE = 5000


class Slot(NamedTuple):
    stack: str
    tier: str | None


def slots(rows: Rows, options: Options, *, has_codes: bool) -> tuple[list[Slot | None], str | None]:
    """Each row's slot, or None; and the pattern of the position codes.

    `has_codes` says that the column of the stack may hold position codes, tier and all.
    """
    cells = {role: rows.cells[role] for role in (*LOCATION, "tier") if role in rows.cells}
    codes = rows.cells.get("position")
    is_alone = cells.keys().isdisjoint(("zone", "bay", "row"))
    if codes is None and "stack" in cells and is_alone and (has_codes or options.position):
        codes = cells["stack"]
    # On a fetch's row, the position is that of a truck or a ship.
    is_placed = [meaning in ("store", "move") for meaning in rows.meanings]
    is_placed = is_placed or [True] * len(rows.places)
    pattern = options.position
    if codes is not None and pattern is None and options.may_guess:
        pattern = _guessed_pattern(codes, cells.get("tier"), is_placed)
    if codes is not None and pattern is not None:
        tiers = cells.get("tier", [None] * len(codes))
        return _of_codes(codes, tiers, is_placed, pattern, options), pattern
    if codes is not None:
        cells = {"stack": codes} | ({"tier": cells["tier"]} if "tier" in cells else {})
    if cells.keys().isdisjoint(("stack", "row")):
        return [], None
    tiers = cells.pop("tier", [None] * len(rows.places))

    @cache
    def slot(tier: Any, *parts: Any) -> Slot | None:
        if says_nothing(parts[-1]):
            return None
        name = "-".join(as_text(part) for part in parts if part is not None)
        return Slot(name, None if says_nothing(tier) else as_text(tier))

    return list(map(slot, tiers, *cells.values(), strict=True)), None


def _guessed_pattern(
    codes: list[Any], tiers: list[Any] | None, is_placed: list[bool]
) -> str | None:
    sample = [row for row, placed in enumerate(is_placed) if placed][:_SAMPLE]
    if not any(positions.is_delimited(codes[row]) for row in sample):
        return None
    given = [{"position": codes[row]} | ({"tier": tiers[row]} if tiers else {}) for row in sample]
    return position_codes.pattern_of(given)


def _of_codes(
    codes: list[Any], tiers: list[Any], is_placed: list[bool], pattern: str, options: Options
) -> list[Slot | None]:
    placed = {as_text(code) for code, one in zip(codes, is_placed, strict=True) if one and code}
    elsewhere = off_yard.on_carriers(list(placed))
    listed, misfits = OffYard(options), []

    @cache
    def slot(code: Any, tier: Any) -> Slot | None:
        text = as_text(code)
        if says_nothing(code) or text in elsewhere or text in listed:
            return None
        if (parts := positions.pattern(pattern).split(code)) is None:
            misfits.append(text)
            return None
        stack = parts.get("name") or "-".join(parts[role] for role in LOCATION if role in parts)
        return Slot(stack, parts.get("tier") or (None if tier is None else as_text(tier)))

    found = [
        slot(code, tier) if placed else None
        for code, tier, placed in zip(codes, tiers, is_placed, strict=True)
    ]
    if misfits:
        warn(
            f"{counted(len(misfits), 'position')} such as {shown(misfits[0])} did not fit the"
            f" pattern {pattern}; see position (--position) and off_yard (--off-yard)"
        )
    return found
