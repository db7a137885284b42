"""Writes CSV that a spreadsheet neither runs nor garbles, and undoes that on reading."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import chain

from .._files import STANDARD_STREAM, Path, as_path, descriptor_named, write_atomically

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Where the list separator is a semicolon, a spreadsheet starts a cell after each, quoted or not.
_INNER_FORMULA = re.compile(r";(?=['\" ]*[-=+@])")
_ESCAPED_INNER_FORMULA = re.compile(r";'(?=['\" ]*[-=+@])")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_CONVERTED = re.compile(
    rf"""
    0\d+ | \d{{12,}}                              # 007 loses its zeros, and a long number digits
    | \d+([-/.,:]\d+){{1,2}}                      # 1-2 becomes a date, and 1.10 becomes 1.1
    | [\d.]+(e[-+]?\d+|%) | \(\d+\)               # 1E5, 5% and (5) become other numbers
    | \d+[-/ ]?{_MONTH}([-/ ]?\d+)? | {_MONTH}[-/ ]?\d+([-/ ]\d+)?
    | \d\d?[ ][ap]m? | true | false
    """,
    re.I | re.X,
)


def as_csv(header: Sequence[str], rows: Iterable[Iterable[object]], delimiter: str = ",") -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    out = io.StringIO()
    # With this line ending the writer quotes a cell that holds either of its characters.
    writer = csv.writer(out, delimiter=delimiter, lineterminator="\r\n")
    writer.writerows(map(_escaped, row) for row in chain([header], rows))
    return out.getvalue()


def save(path: Path, text: str) -> None:
    """Excel reads a file as UTF-8 only if it starts with a byte-order mark."""
    is_stream = as_path(path) == STANDARD_STREAM or descriptor_named(as_path(path)) is not None
    write_atomically(path, text if text.isascii() or is_stream else "\ufeff" + text)


def kept_as_text(name: object) -> object:
    """A name that a spreadsheet would turn into a date or a number gets a leading apostrophe."""
    return f"'{name}" if isinstance(name, str) and _CONVERTED.fullmatch(name) else name


def _looks_like_formula(text: str) -> bool:
    return text.lstrip("' \n").startswith(_FORMULA_STARTS)


def _escaped(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    text = _INNER_FORMULA.sub(";'", cell)
    return f"'{text}" if _looks_like_formula(text) else text


def unescaped(text: str) -> str:
    text = _ESCAPED_INNER_FORMULA.sub(";", text)
    return text[1:] if text.startswith("'") and _looks_like_formula(text) else text
