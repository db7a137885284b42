"""Reads a column of tiers: numbers from 1 or 0, even numbers, or letters."""

from __future__ import annotations

import re

from ...._errors import InvalidInstance, warn
from ..cells import Cells
from .numerals import numbers

_PREFIXED = re.compile(r"(?:t|l|tier|level) ?([0-9]{1,9})", re.I)


def read(cells: Cells, decimal: str | None) -> tuple[list[int], list[str]]:
    """Each cell's tier counted from 0, and the table's names for the tiers that could be used."""
    texts = [cell if isinstance(cell, str) else "" for _, cell in cells]
    if texts and all(len(text) == 1 and text.isascii() and text.isalpha() for text in texts):
        return [ord(text.upper()) - ord("A") for text in texts], [*"ABCDEFGHIJKLMNOPQRSTUVWXYZ"]
    if all(prefixed := list(map(_PREFIXED.fullmatch, texts))):
        cells = [
            (place, match[1]) for (place, _), match in zip(cells, prefixed, strict=True) if match
        ]
    tiers = numbers(cells, decimal, "tier")
    ground, step = 0 if 0 in tiers else 1, 1
    for (place, _), tier in zip(cells, tiers, strict=True):
        if tier != int(tier) or tier < ground:
            raise InvalidInstance(f"{place}: tier {tier} is not a whole number from {ground} up")
    if ground and 2 in tiers and not any(int(tier) % 2 for tier in tiers):
        ground = step = 2
        warn("the tiers are all even, so 2 was taken for the ground, and 4 for the tier above it")
    names = range(ground, ground + step * (len(tiers) + 1), step)
    return [(int(tier) - ground) // step for tier in tiers], list(map(str, names))
