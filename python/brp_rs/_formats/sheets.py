"""Gets rows of cells out of delimited text, workbooks and DataFrames, and writes them as CSV."""

from __future__ import annotations

import csv
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

from .._errors import BrpError, InvalidInstance, import_extra, shown
from .._files import check_file_size
from . import columns
from .draft import Options

# Titles and notes may stand above the header.
HEADER_SEARCH_ROWS = 50
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Row(NamedTuple):
    place: str
    cells: Sequence[Any]


def header_score(cells: Sequence[Any], options: Options) -> int:
    return len(columns.matches(cells[:500], options.columns))


def _best_delimiter(text: str, options: Options) -> tuple[int, str]:
    lines = text[:100_000].split("\n")[:HEADER_SEARCH_ROWS]
    scores = {
        delimiter: max(header_score(line.split(delimiter), options) for line in lines)
        for delimiter in ",;\t|"
    }
    delimiter = max(scores, key=scores.__getitem__)
    return scores[delimiter], delimiter


def is_table(text: str, options: Options) -> bool:
    return bool(options.columns) or _best_delimiter(text, options)[0] >= 2


def text_rows(text: str, options: Options) -> Iterator[Row]:
    delimiter = _best_delimiter(text, options)[1]
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield Row(f"line {reader.line_num}", cells)
    except csv.Error as error:
        raise InvalidInstance(f"line {reader.line_num}: {error}") from None


def frame_rows(frame: Any) -> Iterator[Row]:
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    yield Row("the header", list(frame.columns))
    cells = frame.astype(object).where(frame.notna(), None)
    for label, *values in cells.itertuples(name=None):
        yield Row(f"row {label}", values)


def workbook_rows(data: bytes, options: Options) -> Iterator[Row]:
    openpyxl = import_extra("openpyxl", "xlsx")
    try:
        check_file_size(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).filelist))
        with warnings.catch_warnings():
            # They are about styles and extensions, which do not matter here.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            rows = list(_sheet_rows(_choose_sheet(book.worksheets, options)))
    except BrpError:
        raise
    except Exception as error:  # A damaged workbook can raise nearly anything.
        raise InvalidInstance(f"the workbook cannot be read: {shown(str(error))}") from None
    return iter(rows)


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    # Some writers record the wrong size, which would hide rows.
    sheet.reset_dimensions()
    return (Row(f"row {number}", cells) for number, cells in enumerate(sheet.values, 1))


def _choose_sheet(sheets: list[Any], options: Options) -> Any:
    def holds_yard(sheet: Any) -> bool:
        if options.sheet is not None:
            return bool(sheet.title.casefold() == str(options.sheet).casefold())
        start = islice(_sheet_rows(sheet), HEADER_SEARCH_ROWS)
        return len(sheets) == 1 or any(header_score(row.cells, options) >= 3 for row in start)

    if len(found := list(filter(holds_yard, sheets))) != 1:
        titles = ", ".join(shown(sheet.title) for sheet in sheets)
        raise InvalidInstance(f"choose one of the sheets {titles} with sheet (--sheet)")
    return found[0]


def as_csv(header: Sequence[str], rows: Iterable[Iterable[object]], delimiter: str = ",") -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    out = io.StringIO()
    # With this line ending the writer quotes a cell that holds either of its characters.
    writer = csv.writer(out, delimiter=delimiter, lineterminator="\r\n")
    writer.writerows(map(_as_text, row) for row in chain([header], rows))
    return out.getvalue()


def _looks_like_formula(text: str) -> bool:
    return text.lstrip("' \n").startswith(_FORMULA_STARTS)


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _looks_like_formula(cell) else cell


def unescaped(text: str) -> str:
    return text[1:] if text.startswith("'") and _looks_like_formula(text) else text
