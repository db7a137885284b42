"""Splits a terminal's position code, such as B-07-2-1 or B20312, into zone, bay, row and tier."""

from __future__ import annotations

import re
from functools import cache
from itertools import groupby
from typing import Any

from ...._errors import BrpError, InvalidInstance, shown, warn
from ..cells import Cells, as_text, name_key
from .times import could_be_time

_ROLE_OF = {"Z": "zone", "B": "bay", "R": "row", "S": "stack", "T": "tier"}
_SKIP = "?"
_SEPARATOR = re.compile(r"[-_./: ]+")
_DELIMITED = re.compile(r"[^\W_]{1,12}(?:[-_./: ][^\W_]{1,12}){1,7}")
# A block's letters, then two digits of bay, then the row.
_PACKED = re.compile(r"(.*[^\W\d_].*?|)([0-9]{2})([0-9]{2}|[A-Za-z])")

Parts = dict[str, str]
"""By role. "name" is the stack's name, if the code spells one."""


@cache
def compiled(pattern: str) -> re.Pattern[str]:
    """A run of one letter is that many characters, or any number if separators enclose it."""
    runs = ["".join(run) for _, run in groupby(pattern.upper())]
    letters = [run[0] for run in runs if run[0].isalnum()]
    is_valid = set(letters) <= _ROLE_OF.keys() and len(set(letters)) == len(letters)
    if not is_valid or not set(letters) & set("BRS") or len(pattern) > 40:
        raise BrpError(
            f"position must be a pattern such as ZZBBRT or Z-B-R-T, not {shown(pattern)}: one run"
            " each of Z (zone), B (bay), R (row) or S (stack), and T (tier); ? skips a character"
        )
    is_field = [False, *(run[0].isalnum() or run[0] == _SKIP for run in runs), False]
    expression = ""
    for at, run in enumerate(runs, 1):
        enclosed = not is_field[at - 1] and not is_field[at + 1]
        text = r"[^\W_]{1,20}" if enclosed else rf"[^\W_]{{{len(run)}}}"
        if run[0] in _ROLE_OF:
            expression += f"(?P<{_ROLE_OF[run[0]]}>{text})"
        else:
            expression += f".{{{len(run)}}}" if run[0] == _SKIP else re.escape(run)
    return re.compile(expression)


def _by_pattern(cell: Any, pattern: str) -> Parts | None:
    text = as_text(cell)
    # A spreadsheet drops the leading zeros of a code that is all digits.
    match = compiled(pattern).fullmatch(text if isinstance(cell, str) else text.zfill(len(pattern)))
    return match and match.groupdict()


def is_delimited(cell: Any) -> bool:
    """Whether the cell can hardly be anything but a position."""
    if not isinstance(cell, str) or not _DELIMITED.fullmatch(cell):
        return False
    parts = _SEPARATOR.split(cell)
    return len(parts) > 2 and " " not in cell and parts[-1].isdigit() and not could_be_time(cell)


def fits(cell: Any, pattern: str | None) -> bool:
    return _by_pattern(cell, pattern) is not None if pattern else is_delimited(cell)


def split(cells: Cells, pattern: str | None, tiers: list[Any] | None) -> list[Parts]:
    """`tiers` is the table's own column of them, if it has one."""
    if not pattern:
        return _unaided(cells, tiers)
    if tiers is None and "tier" not in compiled(pattern).groupindex:
        raise InvalidInstance(f"the pattern {shown(pattern)} has no T, and no column is the tier")
    found = []
    for place, cell in cells:
        if (parts := _by_pattern(cell, pattern)) is None:
            raise InvalidInstance(f"{place}: {shown(cell)} does not fit the pattern {pattern}")
        found.append(parts)
    return found


def _unaided(cells: Cells, tiers: list[Any] | None) -> list[Parts]:
    texts = [as_text(cell)[:200] for _, cell in cells]
    codes = list(map(_SEPARATOR.split, texts))
    has_tier = tiers is None or all(
        len(code) > 1 and (tier is None or name_key(code[-1]) == name_key(as_text(tier)))
        for code, tier in zip(codes, tiers, strict=True)
    )
    for (place, cell), code in zip(cells, codes, strict=True):
        if len(code) != len(codes[0]) or len(code) <= has_tier or not all(code):
            raise InvalidInstance(
                f"{place}: cannot tell the parts of the position {shown(cell)}; give their pattern"
                " with position, such as --position ZZBBRT for zone, bay, row and tier"
            )
    heads = [code[: len(code) - has_tier] for code in codes]
    packed = [_PACKED.fullmatch(head[-1]) if len(head[-1]) > 3 else None for head in heads]
    if heads and all(packed):
        heads = [
            [*h[:-1], *filter(None, m.groups())] for h, m in zip(heads, packed, strict=True) if m
        ]
        warn(
            f"position {shown(texts[0])} was read as bay {heads[0][-2]}, row {heads[0][-1]};"
            " if it is not, give its pattern with position (--position)"
        )
    found = []
    for text, code, head in zip(texts, codes, heads, strict=True):
        parts = {"stack": head[0]} if len(head) == 1 else {"bay": head[-2], "row": head[-1]}
        if len(head) > 2:
            parts["zone"] = "-".join(head[:-2])
        if has_tier:
            parts["tier"], text = code[-1], text[: -len(code[-1])].rstrip("-_./: ")
        found.append(parts | {"name": text})
    return found
