"""Writes CSV that a spreadsheet cannot be made to run, and undoes that on reading."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import chain

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_csv(header: Sequence[str], rows: Iterable[Iterable[object]], delimiter: str = ",") -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    out = io.StringIO()
    # With this line ending the writer quotes a cell that holds either of its characters.
    writer = csv.writer(out, delimiter=delimiter, lineterminator="\r\n")
    writer.writerows(map(_escaped, row) for row in chain([header], rows))
    return out.getvalue()


def _looks_like_formula(text: str) -> bool:
    return text.lstrip("' \n").startswith(_FORMULA_STARTS)


def _escaped(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _looks_like_formula(cell) else cell


def unescaped(text: str) -> str:
    return text[1:] if text.startswith("'") and _looks_like_formula(text) else text
