"""Reads a column of numbers, in whichever one spelling fits all of its cells."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import partial
from numbers import Real
from typing import Any, TypeVar
from unicodedata import normalize

from ...._arguments import whole
from ...._errors import InvalidInstance, shown
from ..cells import Cells

T = TypeVar("T")
_NUMBER = {
    point: re.compile(
        rf"[+-]?([0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '\u2019][0-9]{{3}})+)"
        rf"([{point}][0-9]*)?(e[+-]?[0-9]{{1,2}})?"
    )
    for point, group in (".,", ",.")
}


def number(cell: Any, point: str) -> Decimal | int | None:
    if isinstance(cell, str):
        if cell.isascii() and cell.isdigit() and len(cell) < 4000:
            return int(cell)
        text = " ".join(normalize("NFKC", cell).lower().replace("−", "-").split())
        if len(text) > 4000 or not _NUMBER[point].fullmatch(text):
            return None
        return Decimal(re.sub(rf"[^-+0-9e{point}]", "", text).replace(",", "."))
    if (integer := whole(cell)) is not None or isinstance(cell, bool):
        return integer
    if isinstance(cell, (Real, Decimal)) and (value := Decimal(float(cell))).is_finite():
        return value
    return None


def is_number(cell: Any) -> bool:
    return any(number(cell, point) is not None for point in ".,")


def read_whole_column(cells: Cells, reading: Callable[[Any], T | None]) -> list[T] | None:
    """Every cell's value, or None as soon as one has none."""
    known: dict[Any, T] = {}
    for _, cell in cells:
        if cell not in known:
            if (value := reading(cell)) is None:
                return None
            known[cell] = value
    return [known[cell] for _, cell in cells]


def misfit(
    cells: Cells, readings: Iterable[Callable[[Any], object]], expected: str, remedy: str = ""
) -> InvalidInstance:
    """The error for a column that no reading fits, at the cell where the best of them fails."""
    readings = list(readings)
    failures = (
        next((at for at, (_, cell) in enumerate(cells) if reading(cell) is None), 0)
        for reading in readings
    )
    place, cell = cells[max(failures)]
    mixed = any(reading(cell) is not None for reading in readings)
    problem = "is not spelled like the rows above it" if mixed else f"is not {expected}"
    return InvalidInstance(f"{place}: {shown(cell)} {problem}{remedy}")


def numbers(cells: Cells, decimal: str | None, what: str) -> list[Decimal | int]:
    readings: list[Callable[[Any], Decimal | int | None]]
    readings = [partial(number, point=point) for point in decimal or ".,"]
    attempts: list[list[Decimal | int] | None] = [read_whole_column(cells, r) for r in readings]
    complete = [values for values in attempts if values is not None]
    if not complete:
        raise misfit(cells, readings, f"a number, as a {what} must be")
    for (place, cell), one, other in zip(cells, complete[0], complete[-1], strict=True):
        if one != other:
            raise InvalidInstance(
                f"{place}: {shown(cell)} is ambiguous: {one} or {other};"
                " settle it with decimal (--decimal)"
            )
    return complete[0]
