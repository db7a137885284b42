"""The rows and cells of a table, wherever they came from."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from datetime import datetime, timezone
from typing import Any, NamedTuple

from ..._arguments import whole
from ..._spreadsheet_text import unescaped

# Titles and notes may stand above the header.
HEADER_SEARCH_ROWS = 50

Cells = Sequence[tuple[str, Any]]
"""Each cell of a column with its place, such as "line 3"."""


class Row(NamedTuple):
    place: str
    cells: Sequence[Any]


def cleaned(value: object) -> Any:
    """Hashable, and None if blank."""
    if isinstance(value, str):
        return unescaped(value.strip()) or None
    if isinstance(value, datetime) and (offset := value.utcoffset()) is not None:
        # Two times in one named zone compare by the wall clock, even as it is put back.
        naive = value.replace(tzinfo=None, fold=0)
        return naive.replace(tzinfo=timezone(offset))
    if isinstance(value, float) and value != value:
        return None
    return value if isinstance(value, Hashable) and not isinstance(value, bool) else str(value)


def as_text(cell: object) -> str:
    number = None if isinstance(cell, str) else whole(cell)
    return str(cell if number is None else number)


def name_key(name: str) -> tuple[tuple[int, int, str], ...]:
    """Orders 2 before 10, and equates the spellings that spreadsheets make: 01 and 1, a and A."""
    parts = re.findall(r"[0-9]+|[^0-9]+", name.strip().casefold())
    return tuple(
        (0, len(part.lstrip("0")), part.lstrip("0")) if part[0] in "0123456789" else (1, 0, part)
        for part in parts
    )
