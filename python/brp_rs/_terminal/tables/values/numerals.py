"""Reads a column of numbers, in whichever one spelling fits all of its cells."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import partial
from numbers import Real
from typing import Any
from unicodedata import normalize

from ...._arguments import whole
from ...._errors import InvalidInstance, shown
from ..cells import Cells

_SAMPLE = 500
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
    if type(cell) is float:
        return math.isfinite(cell)  # A live yard asks this of each event's time.
    return any(number(cell, point) is not None for point in ".,")


def read_whole_column[T](cells: Cells, reading: Callable[[Any], T | None]) -> list[T] | None:
    """Every cell's value, or None as soon as one has none."""
    known: dict[Any, T] = {}
    for _, cell in cells:
        if cell not in known:
            if (value := reading(cell)) is None:
                return None
            known[cell] = value
    return [known[cell] for _, cell in cells]


class UnreadableCells(InvalidInstance):
    """Some cells of a column cannot be read. `reasons` says why, for each such value."""

    def __init__(self, cells: Cells, reasons: Mapping[Any, str]) -> None:
        place, cell = next((place, cell) for place, cell in cells if cell in reasons)
        super().__init__(f"{place}: {reasons[cell]}")
        self.reasons = reasons


def misfits(
    cells: Cells, readings: Sequence[Callable[[Any], object]], expected: str
) -> dict[Any, str]:
    """The values that fail under the reading that fits most of a column, each with its reason."""
    sample = [cell for _, cell in cells[:: 1 + len(cells) // _SAMPLE]]
    best = max(readings, key=lambda reading: sum(reading(cell) is not None for cell in sample))
    reasons = {}
    for cell in dict.fromkeys(cell for _, cell in cells):
        if best(cell) is None:
            fits_another = any(reading(cell) is not None for reading in readings)
            problem = "is not spelled like the other rows" if fits_another else f"is not {expected}"
            reasons[cell] = f"{shown(cell)} {problem}"
    return reasons


def number_readings(decimal: str | None) -> list[Callable[[Any], Decimal | int | None]]:
    return [partial(number, point=point) for point in decimal or ".,"]


def whole_number(cell: Any) -> int | None:
    """A small count such as a tier, in which a comma or a point can only be the decimal mark."""
    values = (number(cell, point) for point in ".,")
    return min(
        (int(value) for value in values if value is not None and value == int(value)), default=None
    )


def numbers(cells: Cells, decimal: str | None, what: str) -> list[Decimal | int]:
    readings = number_readings(decimal)
    attempts: list[list[Decimal | int] | None] = [read_whole_column(cells, r) for r in readings]
    complete = [values for values in attempts if values is not None]
    if not complete:
        raise UnreadableCells(cells, misfits(cells, readings, f"a number, as a {what} must be"))
    for (place, cell), one, other in zip(cells, complete[0], complete[-1], strict=True):
        if one != other:
            raise InvalidInstance(
                f"{place}: {shown(cell)} is ambiguous: {one} or {other};"
                " settle it with decimal (--decimal)"
            )
    return complete[0]
