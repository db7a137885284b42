"""Finds a table's header, and gives its rows as cells by role."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise
from typing import Any, NamedTuple

from ..._errors import InvalidInstance, shown, warn
from ..._limits import check_size
from ..options import Options
from . import columns
from .cells import HEADER_SEARCH_ROWS, Cells, Row, as_text, cleaned, name_key
from .guesses import Guesser
from .sources.workbook import Uncalculated
from .values import positions, times
from .values.numerals import is_number

_ESSENTIAL = set(columns.ROLES) - {"size", "height"}
_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum:?", re.I)


class Record(NamedTuple):
    place: str
    cells: dict[str, Any]
    """By role; None if blank. A position is split into its parts."""


def read(rows: Iterator[Row], options: Options) -> tuple[dict[str, str], list[Record]]:
    """The name of each role's column, and the records."""
    header, rest = _header(rows, options)
    body = _body(header, rest, options)
    found = columns.matches(header.cells, options.columns)
    try:
        Guesser(header.cells, body, options).refine(found)
        roles = columns.settle(header.cells, found, options.columns)
        for name in options.within or ():
            is_part = "position" in roles and name.lower() in columns.LOCATION
            if name.lower() not in roles and not is_part:
                roles[name] = columns.named(header.cells, name)
        if options.position and "position" not in roles:
            raise InvalidInstance(
                f"no one column fits the pattern {options.position};"
                " name it with columns (--column position=NAME)"
            )
    except InvalidInstance as error:
        raise InvalidInstance(f"{header.place}: {error}") from None
    records = [record for row in body if (record := _record(row, roles))]
    if not records:
        warn("the table has no rows under its header, so the yard is empty")
    for role in columns.LOCATION:
        if role in roles:
            _fill_down(records, role)
    if "position" in roles:
        _split_positions(records, options.position, has_tiers="tier" in roles)
    return {role: str(header.cells[at]) for role, at in roles.items()}, records


def column(records: Sequence[Record], role: str) -> Cells:
    for place, cells in records:
        if cells.get(role) is None:
            raise InvalidInstance(f"{place}: the {role} is missing")
    return [(place, cells[role]) for place, cells in records]


def _header(rows: Iterator[Row], options: Options) -> tuple[Row, Iterator[Row]]:
    start = list(islice(rows, HEADER_SEARCH_ROWS))
    if not start:
        raise InvalidInstance("the table is empty")
    scores = [columns.score(row.cells, options.columns) for row in start]
    if max(scores) >= 2:
        at = scores.index(max(scores))
        return start[at], chain(start[at + 1 :], rows)
    widths = [sum(cleaned(cell) is not None for cell in row.cells) for row in start]
    at = widths.index(max(widths))
    if names := _names_by_content(start[at], options):
        return Row(start[at].place, names), chain(start[at:], rows)
    return start[at], chain(start[at + 1 :], rows)


def _names_by_content(row: Row, options: Options) -> list[str] | None:
    """For a list without a header: a position, an order, and perhaps a container."""

    def role(cell: object) -> str:
        if any(map(str.isdigit, as_text(cell))) and positions.fits(cell, options.position):
            return "position"
        return "priority" if is_number(cell) else "departure" if times.could_be_time(cell) else "id"

    names = [role(cleaned(cell)) for cell in row.cells[:9]]
    if "position" not in names or not {"priority", "departure"} & set(names):
        return None
    if len(set(names)) < len(row.cells) or {"priority", "departure"} <= set(names):
        raise InvalidInstance(f"{row.place}: the table has no header; add one to name its columns")
    warn(f"the table has no header, so its columns were taken for: {', '.join(names)}")
    return names


def _body(header: Row, rows: Iterator[Row], options: Options) -> list[Row]:
    """The rows with content, less totals, and the header that a printed report repeats."""
    names, body = list(map(cleaned, header.cells)), []
    matches = columns.matches(names, options.columns)
    known = [at for role in _ESSENTIAL & matches.keys() for at in matches[role]]
    for place, raw in rows:
        cells = list(map(cleaned, raw))
        if any(cell is not None for cell in cells[len(names) :]):
            raise InvalidInstance(f"{place}: {len(cells)} cells, but {len(names)} columns")
        first = next((cell for cell in cells if cell is not None), None)
        if first is None:
            continue
        own = [cells[at] if at < len(cells) else None for at in known]
        is_total = isinstance(first, str) and _TOTAL.fullmatch(first) and None in own
        if not is_total and sum(cell == names[at] for cell, at in zip(own, known, strict=True)) < 2:
            body.append(Row(place, cells))
            check_size(blocks=len(body))
    return body


def _record(row: Row, roles: dict[str, int]) -> Record | None:
    place, cells = row
    record = {role: cells[at] if at < len(cells) else None for role, at in roles.items()}
    essential = (cell for role, cell in record.items() if role in _ESSENTIAL)
    if all(cell is None for cell in essential):
        return None
    for role, cell in record.items():
        if cell is Uncalculated and role == "size":
            record[role] = None
        elif cell is Uncalculated:
            raise InvalidInstance(
                f"{place}: the {role} is a formula with no saved value; recalculate and save"
                " the workbook"
            )
    if place.startswith("line") and len(cells) <= max(roles[r] for r in _ESSENTIAL & roles.keys()):
        raise InvalidInstance(f"{place}: the row ends after {len(cells)} of its cells")
    return Record(place, record)


def _fill_down(records: list[Record], role: str) -> None:
    """Merged cells come out as one value over blanks. Then no value follows itself."""
    values = [cells[role] for _, cells in records]
    if None not in values or values[0] is None:
        return
    if any(one is not None and one == other for one, other in pairwise(values)):
        return
    blanks = [(above, record) for above, record in pairwise(records) if record.cells[role] is None]
    for above, record in blanks:
        record.cells[role] = above.cells[role]
    warn(f"{blanks[0][1].place}: a blank {role} was taken from the row above, as for merged cells")


def _split_positions(records: list[Record], pattern: str | None, *, has_tiers: bool) -> None:
    tiers = [cells["tier"] for _, cells in records] if has_tiers else None
    found = positions.split(column(records, "position"), pattern, tiers)
    for (place, cells), parts in zip(records, found, strict=True):
        for role, part in parts.items():
            if (
                pattern
                and cells.get(role) is not None
                and name_key(as_text(cells[role])) != name_key(part)
            ):
                raise InvalidInstance(
                    f"{place}: the {role} is {shown(cells[role])},"
                    f" but the position says {shown(part)}"
                )
        # A code's own name for its stack will do only if no column adds to it.
        if cells.keys() & set(columns.LOCATION) - parts.keys():
            parts.pop("name", None)
        cells.update({role: part for role, part in parts.items() if cells.get(role) is None})
