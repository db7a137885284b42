"""Reads a tier: a number from 1 or 0, an even number, or a letter."""

import re
from typing import Any

from .numerals import whole_number

_PREFIXED = re.compile(r"(?:t|l|tier|level) ?([0-9]{1,9})", re.I)
_LETTERS = "A,B,C"


def is_letter(cell: Any) -> bool:
    return isinstance(cell, str) and len(cell) == 1 and cell.isascii() and cell.isalpha()


def number(cell: Any) -> int | None:
    """3, "03" and "T3" are all 3."""
    prefixed = isinstance(cell, str) and _PREFIXED.fullmatch(cell)
    return whole_number(prefixed[1] if prefixed else cell)


def could_be_tier(text: str) -> bool:
    return is_letter(text) or (len(text) <= 3 and number(text) is not None)


def level(cell: Any, numbering: str) -> int | None:
    """How many boxes lie under this tier. `numbering` names the lowest tiers, such as "2,4,6"."""
    if numbering == _LETTERS:
        return ord(cell.upper()) - ord("A") if is_letter(cell) else None
    ground, step = _ground_and_step(numbering)
    if (tier := number(cell)) is None or tier < ground or (tier - ground) % step:
        return None
    return (tier - ground) // step


def name(level: int, numbering: str) -> str:
    if numbering == _LETTERS:
        return chr(ord("A") + level)
    ground, step = _ground_and_step(numbering)
    return str(ground + step * level)


def _ground_and_step(numbering: str) -> tuple[int, int]:
    ground, second, _ = map(int, numbering.split(","))
    return ground, second - ground
