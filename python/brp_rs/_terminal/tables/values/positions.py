"""Splits a terminal's position code, such as B-07-2-1 or B20312, into zone, bay, row and tier.

A pattern has a letter per character, as in ZZBBRT, or names its parts, as in
{zone}-{bay}-{row}-{tier}. With names, any separator stands for any other, several {zone} parts
make one zone, {bay:2} is two digits, and a stack keeps the name that the code gives it.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import Any

from ...._errors import BrpError, shown
from ..cells import as_text
from .times import could_be_time

SEPARATORS = "-_./: "
SEPARATOR = re.compile(f"[{SEPARATORS}]+")
_ROLE_OF = {"Z": "zone", "B": "bay", "R": "row", "S": "stack", "T": "tier"}
_SKIP = "?"
_DELIMITED = re.compile(rf"[^\W_]{{1,12}}(?:[{SEPARATORS}][^\W_]{{1,12}}){{1,7}}")
_NAMED_PART = re.compile(rf"\{{({'|'.join(_ROLE_OF.values())})(?::([1-9]))?\}}")
_LONGEST_CODE = 200

Parts = dict[str, str]
"""By role. "name" is the stack's name, if the code spells one."""


class Pattern:
    def __init__(self, text: str) -> None:
        self.text, self.has_names = text, "{" in text
        pieces = list(_by_names(text) if self.has_names else _by_letters(text))
        self.roles = [role for role, _ in pieces if role]
        once = [role for role in self.roles if role != "zone" or not self.has_names]
        is_valid = set(once) <= set(_ROLE_OF.values()) and len(set(once)) == len(once)
        if not is_valid or not set(once) & {"bay", "row", "stack"} or len(pieces) > 40:
            raise BrpError(
                f"position must be a pattern such as ZZBBRT or Z-B-R-T, not {shown(text)}: one run"
                " each of Z (zone), B (bay), R (row) or S (stack), and T (tier); ? skips a"
                " character. Or name the parts, as in {zone}-{bay}-{row}-{tier}"
            )
        # The boxes of a stack share all parts but the tier.
        self._parts = lru_cache(2**15)(self._named)
        self._regex = re.compile("".join(f"({part})" if role else part for role, part in pieces))

    def fits(self, text: str) -> bool:
        return len(text) <= _LONGEST_CODE and self._regex.fullmatch(text) is not None

    def split(self, cell: Any) -> Parts | None:
        text = as_text(cell)
        if not (self.has_names or isinstance(cell, str)):
            # A spreadsheet drops the leading zeros of a code that is all digits.
            text = text.zfill(len(self.text))
        if len(text) > _LONGEST_CODE or not (match := self._regex.fullmatch(text)):
            return None
        if self.roles[-1] != "tier":
            return self._parts(match.groups(), text if "tier" not in self.roles else None).copy()
        *stack, tier = match.groups()
        return {**self._parts(tuple(stack), text[: match.start(len(self.roles))]), "tier": tier}

    def _named(self, found: tuple[str, ...], name: str | None) -> Parts:
        parts: Parts = {}
        for role, part in zip(self.roles, found, strict=False):
            parts[role] = f"{parts[role]}-{part}" if role in parts else part
        return parts | {"name": name.rstrip(SEPARATORS)} if name and self.has_names else parts


@lru_cache(4)
def pattern(text: str) -> Pattern:
    return Pattern(text)


def _by_letters(text: str) -> Iterator[tuple[str, str]]:
    """Each piece's role and regex. A run of a letter has any length if separators enclose it."""
    runs = ["".join(run) for _, run in groupby(text.upper())]
    is_field = [False, *(run[0].isalnum() or run[0] == _SKIP for run in runs), False]
    for at, run in enumerate(runs, 1):
        if run[0].isalnum():
            is_enclosed = not is_field[at - 1] and not is_field[at + 1]
            yield _ROLE_OF.get(run[0], run), rf"[^\W_]{{{'1,20' if is_enclosed else len(run)}}}"
        else:
            yield "", f".{{{len(run)}}}" if run[0] == _SKIP else re.escape(run)


def _by_names(text: str) -> Iterator[tuple[str, str]]:
    """Each piece's role and regex."""
    for piece in filter(None, re.split(r"(\{[^{}]*\})", text)):
        if part := _NAMED_PART.fullmatch(piece):
            role, width = part.groups()
            character = "[0-9]" if width and width != "1" and role != "zone" else f"[^{SEPARATORS}]"
            yield role, f"{character}{{{width or '1,40'}}}"
        elif "{" in piece or "}" in piece:
            yield piece, ""
        else:
            yield "", SEPARATOR.pattern.join(map(re.escape, SEPARATOR.split(piece)))


def is_delimited(cell: Any) -> bool:
    """Whether the cell can hardly be anything but a position."""
    if not isinstance(cell, str) or not _DELIMITED.fullmatch(cell):
        return False
    parts = SEPARATOR.split(cell)
    return len(parts) > 2 and " " not in cell and parts[-1].isdigit() and not could_be_time(cell)


def fits(cell: Any, text: str | None) -> bool:
    return pattern(text).split(cell) is not None if text else is_delimited(cell)
