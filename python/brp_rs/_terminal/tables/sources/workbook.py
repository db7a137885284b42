"""Gets the rows of an xlsx workbook."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

from ...._errors import BrpError, InvalidInstance, counted, import_extra, listed, shown, warn
from ...._files import check_file_size
from ...._formats.names import plain
from ...options import Options
from .. import columns, header
from ..cells import HEADER_SEARCH_ROWS, SHEET_COLUMN, Row, Uncalculated

_MOST_ROWS = 2**20
_MOST_CELLS = 50_000_000
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})"')
_HIDDEN_ROW = re.compile(rb'<(?:\w{1,9}:)?row [^>]{0,400}hidden="(?:1|true)"')
_FORMULA = re.compile(rb"<(\w{1,9}:)?f[ >]")


def rows(data: bytes, options: Options, most: int | None = None) -> Iterator[Row]:
    """`most` reads only so many rows of a sheet."""
    openpyxl = import_extra("openpyxl", "xlsx")

    @cache
    def sheets(*, values: bool) -> list[Any]:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
        return list(book.worksheets)

    def rows_of(sheet: Any, prefix: str = "") -> list[Row]:
        # In this mode openpyxl tells neither of merged cells, hidden rows nor formulas.
        with sheet._get_source() as source:  # noqa: SLF001
            markup = source.read()
        at = sheets(values=True).index(sheet)
        table = _values(sheet, sheets(values=False)[at] if _FORMULA.search(markup) else None, most)
        _spread_merged(table, markup, openpyxl.utils.column_index_from_string)
        if hidden := len(_HIDDEN_ROW.findall(markup)):
            warn(
                f"sheet {shown(sheet.title)} has {counted(hidden, 'hidden row')}, read like any"
                " other; keep or drop (--keep, --drop) filters rows"
            )
        return [Row(f"{prefix}row {number}", cells) for number, cells in enumerate(table, 1)]

    try:
        check_file_size(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).filelist))
        chosen = _choose_sheets(sheets(values=True), options)
        if not options.all_sheets:
            return iter(rows_of(chosen[0]))
        tables = {s.title: rows_of(s, f"sheet {shown(s.title)}, ") for s in chosen}
    except BrpError:
        raise
    except Exception as error:  # A damaged workbook can raise nearly anything.
        raise InvalidInstance(f"the workbook cannot be read: {shown(str(error))}") from None
    return _as_one({title: header.table(iter(tables[title]), options) for title in tables})


def _as_one(tables: dict[str, header.Table]) -> Iterator[Row]:
    """Columns are matched by name, and one more says which sheet a row is from."""
    names = {plain(name) or name: name for table in tables.values() for name in table.header}
    yield Row(next(iter(tables.values())).place, [SHEET_COLUMN, *names.values()])
    for title, table in tables.items():
        keys = [plain(name) or name for name in table.header]
        for place, cells in table.body:
            by_key = dict(zip(keys, cells, strict=False))
            yield Row(place, [title, *map(by_key.get, names), *cells[len(keys) :]])


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    # Some writers record the wrong size, which would hide rows.
    sheet.reset_dimensions()
    count = 0
    for number, row in enumerate(sheet.rows, 1):
        count += len(row)
        if number > _MOST_ROWS or count > _MOST_CELLS:
            raise InvalidInstance(f"row {number}: the sheet is too large; save it as CSV")
        yield row


def _values(sheet: Any, with_formulas: Any, most: int | None) -> list[list[Any]]:
    if with_formulas is None:
        return [[cell.value for cell in row] for row in islice(_cells(sheet), most)]

    def value(cell: Any, formula: Any) -> object:
        # A formula that gave empty text is saved with the type of text.
        is_unsaved = formula.data_type == "f" and cell.value is None and cell.data_type != "str"
        return Uncalculated if is_unsaved else cell.value

    pairs = zip(_cells(sheet), _cells(with_formulas), strict=True)
    return [list(map(value, row, formulas, strict=False)) for row, formulas in islice(pairs, most)]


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


def _choose_sheets(sheets: list[Any], options: Options) -> list[Any]:
    def holds_yard(sheet: Any) -> bool:
        if options.sheet is not None and not options.all_sheets:
            return bool(sheet.title.casefold() == options.sheet.casefold())
        start = ([cell.value for cell in row] for row in islice(_cells(sheet), HEADER_SEARCH_ROWS))
        return len(sheets) == 1 or any(columns.suffice(row, options) for row in start)

    found = list(filter(holds_yard, sheets))
    if not found or (len(found) > 1 and not options.all_sheets):
        raise InvalidInstance(
            f"choose one of the sheets {listed((sheet.title for sheet in sheets), 24)} with sheet"
            " (--sheet), or read them as one with all_sheets (--all-sheets)"
        )
    if options.all_sheets and (others := [sheet.title for sheet in sheets if sheet not in found]):
        warn(f"no table of containers was found in sheet {listed(others)}")
    return found
