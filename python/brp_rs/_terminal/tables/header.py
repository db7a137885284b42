"""Finds a table's header, and the rows under it that hold data."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

from ..._errors import InvalidInstance, warn
from ..._formats.names import plain
from ..._limits import MAX_BLOCKS, check_size
from ..options import Options
from . import columns
from .cells import HEADER_SEARCH_ROWS, Row, as_text, cleaned, cleaned_row
from .values import positions, times
from .values.numerals import is_number

_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum:?", re.I)
_WORDED_TOTAL = re.compile(
    r"\b((sub-?)?total(s|e|es)?|sum|summe|count|gesamt\w*|totaal)\b|[合小总總][计計]|합계", re.I
)


class Table(NamedTuple):
    place: str
    """The header's, such as "line 3"."""
    header: list[str]
    """No name is blank, and none repeats."""
    body: list[Row]
    is_headed: bool = True
    """False if the names are not the table's own."""


def table(rows: Iterator[Row], options: Options) -> Table:
    head, body = opened(rows, options)
    return head._replace(body=list(body))


def opened(rows: Iterator[Row], options: Options) -> tuple[Table, Iterator[Row]]:
    """The table without its body, and the rows of that, which are read as they are asked for."""
    start = list(islice(rows, HEADER_SEARCH_ROWS))
    if not start:
        raise InvalidInstance("the table is empty")
    widths = [sum(cleaned(cell) is not None for cell in row.cells) for row in start]
    scores = [columns.score(row.cells, options) for row in start]
    if options.is_log:
        # A log's cells are often words such as "Gate In". Its header holds no date.
        dated = [any(map(times.could_be_time, row.cells[: columns.MOST_COLUMNS])) for row in start]
        scores = [0 if has_date else score for score, has_date in zip(scores, dated, strict=True)]
    is_known = max(scores) >= 2 and not options.header
    at = scores.index(max(scores)) if is_known else widths.index(max(widths))
    names = options.header
    if not (names or is_known) and options.may_guess and not options.is_log:
        names = _names_by_content(start[at], options)
    header = _distinct(names or start[at].cells)
    if options.header:
        first = 0
    elif names:
        first = at  # That row only looked like a header, and holds data.
    else:
        first = at + 1
    body = _body(header, chain(start[first:], rows), options)
    return Table(start[at].place, header, [], is_headed=not names), body


def _distinct(cells: Sequence[object]) -> list[str]:
    names, taken = [], set()
    for number, cell in enumerate(map(cleaned, cells), 1):
        name = f"column {number}" if cell is None else str(cell)
        if (plain(name) or name) in taken:
            name = f"{name} ({number})"
        taken.add(plain(name) or name)
        names.append(name)
    return names


def _names_by_content(row: Row, options: Options) -> list[str] | None:
    """For a list without a header: a position, an order, and perhaps a container."""

    def role(cell: object) -> str:
        if any(map(str.isdigit, as_text(cell))) and positions.fits(cell, options.position):
            return "position"
        if is_number(cell):
            return "priority"
        return "departure" if times.could_be_time(cell) else "id"

    names = [role(cleaned(cell)) for cell in row.cells[:9]]
    if "position" not in names or not {"priority", "departure"} & set(names):
        return None
    if len(set(names)) < len(row.cells) or {"priority", "departure"} <= set(names):
        raise InvalidInstance(f"{row.place}: the table has no header; add one to name its columns")
    warn(f"the table has no header, so its columns were taken for: {', '.join(names)}")
    return names


def _body(header: list[str], rows: Iterator[Row], options: Options) -> Iterator[Row]:
    """The rows with content, less totals, and the header that a printed report repeats."""
    found = columns.matches(header, options)
    known = [at for role in found.keys() - {"size", "height"} for at in found[role]]
    slot = next((found[role][0] for role in ("tier", "position") if role in found), None)
    count, names = 0, {header[at] for at in known}
    for place, raw in rows:
        cells = cleaned_row(raw)
        if len(cells) < len(header) or None in cells:
            lacks_known = any(at >= len(cells) or cells[at] is None for at in known)
            if cells.count(None) == len(cells) or (lacks_known and _is_total(cells, slot)):
                continue
        if cells == header:
            continue
        if names.isdisjoint(cells) or sum(cells[at : at + 1] == [header[at]] for at in known) < 2:
            count += 1
            if count > MAX_BLOCKS:
                check_size(blocks=count)
            yield Row(place, cells)


def _is_total(cells: Sequence[Any], slot: int | None) -> bool:
    """A row that starts with "Total" alone is a total. One with more words, such as "Total block
    A", must also lack a slot, since a firm that owns boxes may have such a name."""
    first = next(cell for cell in cells if cell is not None)
    if not isinstance(first, str):
        return False
    lacks_slot = slot is not None and (slot >= len(cells) or cells[slot] in (None, first))
    return bool(_TOTAL.fullmatch(first) or (lacks_slot and _WORDED_TOTAL.search(first)))
