"""Writes tables as an xlsx workbook, in which text stays text."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from .._errors import BrpError, import_extra, without_controls

_MOST_ROWS = 2**20 - 1
_LONGEST_TITLE = 31
_WIDEST_COLUMN = 60
# A spreadsheet keeps 15 digits of a number.
_LARGEST_EXACT = 10**15


class Sheet(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]


def workbook(sheets: Iterable[Sheet]) -> bytes:
    """Each header is frozen, and is repeated on every printed page."""
    openpyxl = import_extra("openpyxl", "xlsx")
    book, bold = openpyxl.Workbook(write_only=True), openpyxl.styles.Font(bold=True)
    titles: set[str] = set()

    def cell(page: Any, value: object, *, is_header: bool = False) -> Any:
        would_be_rounded = isinstance(value, int) and abs(value) >= _LARGEST_EXACT
        if not isinstance(value, str) and not would_be_rounded:
            return value
        text = openpyxl.cell.WriteOnlyCell(page, without_controls(str(value)))
        text.data_type, text.number_format = "s", "@"
        if is_header:
            text.font = bold
        return text

    for title, header, rows in sheets:
        if len(rows) > _MOST_ROWS:
            raise BrpError(f"{len(rows):,} rows do not fit a sheet; cut with until, or write CSV")
        page = book.create_sheet(_unused_title(title, titles))
        page.freeze_panes, page.print_title_rows = "A2", "1:1"
        for number, column in enumerate(zip(header, *rows, strict=True), 1):
            width = min(_WIDEST_COLUMN, 2 + max(len(str(value)) for value in column))
            page.column_dimensions[openpyxl.utils.get_column_letter(number)].width = width
        page.append([cell(page, name, is_header=True) for name in header])
        for row in rows:
            page.append([cell(page, value) for value in row])
        page.close()  # Each open sheet holds a file, and a process may have only a few hundred.
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def _unused_title(wish: str, taken: set[str]) -> str:
    """Excel wants short titles, without some marks, that differ in more than case."""
    stem = re.sub(r"[\\/?*:\[\]']", "_", without_controls(wish))
    title, number = stem[:_LONGEST_TITLE], 1
    while title.casefold() in taken:
        number += 1
        title = f"{stem[: _LONGEST_TITLE - 8]} ({number})"
    taken.add(title.casefold())
    return title
