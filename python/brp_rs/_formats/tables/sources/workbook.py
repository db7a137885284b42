"""Gets the rows of an xlsx workbook."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from ...._errors import BrpError, InvalidInstance, import_extra, shown
from ...._files import check_file_size
from ...options import Options
from .. import columns
from ..cells import HEADER_SEARCH_ROWS, Row

_MOST_ROWS = 2**20
_MOST_CELLS = 50_000_000
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})"')
_FORMULA = re.compile(rb"<(\w{1,9}:)?f[ >]")


class Uncalculated:
    """Stands for a formula whose value was not saved."""


def rows(data: bytes, options: Options) -> Iterator[Row]:
    openpyxl = import_extra("openpyxl", "xlsx")

    def sheets(*, values: bool) -> list[Any]:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
        return list(book.worksheets)

    try:
        check_file_size(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).filelist))
        sheet = _choose_sheet(found := sheets(values=True), options)
        # In this mode openpyxl tells neither of merged cells nor of formulas.
        with sheet._get_source() as source:
            markup = source.read()
        has_formulas = _FORMULA.search(markup) is not None
        table = _values(sheet, sheets(values=False)[found.index(sheet)] if has_formulas else None)
        _spread_merged(table, markup, openpyxl.utils.column_index_from_string)
    except BrpError:
        raise
    except Exception as error:  # A damaged workbook can raise nearly anything.
        raise InvalidInstance(f"the workbook cannot be read: {shown(str(error))}") from None
    return (Row(f"row {number}", cells) for number, cells in enumerate(table, 1))


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    # Some writers record the wrong size, which would hide rows.
    sheet.reset_dimensions()
    count = 0
    for number, row in enumerate(sheet.rows, 1):
        count += len(row)
        if number > _MOST_ROWS or count > _MOST_CELLS:
            raise InvalidInstance(f"row {number}: the sheet is too large; save it as CSV")
        yield row


def _values(sheet: Any, with_formulas: Any) -> list[list[Any]]:
    if with_formulas is None:
        return [[cell.value for cell in row] for row in _cells(sheet)]

    def value(cell: Any, formula: Any) -> object:
        # A formula that gave empty text is saved with the type of text.
        is_unsaved = formula.data_type == "f" and cell.value is None and cell.data_type != "str"
        return Uncalculated if is_unsaved else cell.value

    pairs = zip(_cells(sheet), _cells(with_formulas), strict=True)
    return [list(map(value, row, formulas)) for row, formulas in pairs]


def _spread_merged(table: list[list[Any]], markup: bytes, column_number: Any) -> None:
    """A cell that is merged downward counts in each of its rows."""
    done: dict[int, int] = {}
    ranges = ((int(top), int(end), letters) for letters, top, end in _MERGED.findall(markup))
    for top, end, letters in sorted(ranges):
        column = column_number(letters.decode()) - 1
        if 0 < top <= len(table) and column < len(table[top - 1]) and top > done.get(column, 0):
            done[column] = end
            for row in table[top:end]:
                if any(cell is not None for cell in row):
                    row += [None] * (column + 1 - len(row))
                    row[column] = table[top - 1][column]


def _choose_sheet(sheets: list[Any], options: Options) -> Any:
    def holds_yard(sheet: Any) -> bool:
        if options.sheet is not None:
            return bool(sheet.title.casefold() == str(options.sheet).casefold())
        start = ([cell.value for cell in row] for row in islice(_cells(sheet), HEADER_SEARCH_ROWS))
        return len(sheets) == 1 or any(columns.suffice(row, options.columns) for row in start)

    if len(found := list(filter(holds_yard, sheets))) != 1:
        titles = ", ".join(shown(sheet.title) for sheet in sheets)
        raise InvalidInstance(f"choose one of the sheets {titles} with sheet (--sheet)")
    return found[0]
