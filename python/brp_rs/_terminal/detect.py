"""Hands a file to the reader of its format."""

import re
from collections.abc import Iterator
from itertools import islice

from .._errors import InvalidInstance, warn
from .._files import decode
from .._formats import own_json, plain_json
from .._formats.draft import Draft
from .._formats.research import academic
from .options import Options
from .tables import header
from .tables.cells import Row
from .tables.header import Table
from .tables.sources import delimited, json_lines, json_rows, workbook

_NOT_READ = {
    "XML or HTML": re.compile(r"\s*<(\?xml|!|[A-Za-z][\w:.-]*[\s>/])"),
    "EDIFACT": re.compile(r"\s*(UNA\W{6}|UN[BH]\+)"),
    "X12": re.compile(r"\s*ISA\*"),
}
_BINARY_NOT_READ = {b"\xd0\xcf\x11\xe0": "the old xls format", b"%PDF-": "PDF"}
_JSON_START = re.compile(r"\s*(\{|\[\s*[{\]])")
_SAVE_AS = "is not read; export the table as CSV, xlsx or JSON"


def contents(
    path: str, data: bytes, format: str | None, options: Options, encodings: list[str] | None = None
) -> Iterator[Draft | Table]:
    """Each yard or table in the file. A guessed encoding is added to `encodings`."""
    if is_workbook(data, format):
        yield header.table(workbook.rows(data, options), options)
        return
    text = _checked_text(data, format, options, [] if encodings is None else encodings)
    if format == "json" or (format is None and text.lstrip().startswith(("{", "["))):
        yield from _from_json(text, options)
    elif format in ("csv", "tsv") or (format is None and delimited.is_table(text, options)):
        yield header.table(delimited.rows(text, options), options)
    else:
        yield from academic.read(text, format, path, options.empty)


def log_rows(
    data: bytes, format: str | None, options: Options, encodings: list[str], most: int | None
) -> Iterator[Row]:
    """The rows of a file that must be a table. `most` says that only so many will be asked for."""
    if format not in (None, "csv", "tsv", "xlsx", "json"):
        raise InvalidInstance(f"a log is csv, tsv, xlsx or json, not {format}")
    if is_workbook(data, format):
        return workbook.rows(data, options, most)
    text = _checked_text(data, format, options, encodings)
    if format != "json" and (format is not None or not _JSON_START.match(text)):
        return delimited.rows(text, options)
    if json_lines.are_in(text):
        return json_lines.rows(text, most)
    first, *others = islice(own_json.documents(text), 2)
    if others or (rows := json_rows.rows(first, options)) is None:
        raise InvalidInstance("a log in JSON is one list of objects, or an object on each line")
    return rows


def is_json_list(data: bytes) -> bool:
    """A title such as [Gate log] begins with a bracket too."""
    start = data[:1000].decode(errors="replace").removeprefix("\ufeff")
    return start.lstrip().startswith("[") and _JSON_START.match(start) is not None


def is_workbook(data: bytes, format: str | None) -> bool:
    return format == "xlsx" or (format is None and data.startswith(b"PK\x03\x04"))


def _checked_text(data: bytes, format: str | None, options: Options, encodings: list[str]) -> str:
    for start, name in _BINARY_NOT_READ.items():
        if data.startswith(start):
            raise InvalidInstance(f"{name} {_SAVE_AS}")
    text = _text(data, options, encodings)
    if not text or text.isspace():
        raise InvalidInstance("the file is empty")
    for name, pattern in _NOT_READ.items():
        if format is None and pattern.match(text):
            raise InvalidInstance(f"{name} {_SAVE_AS}")
    return text


def _text(data: bytes, options: Options, encodings: list[str]) -> str:
    if options.may_guess:
        return decode(data, options.encoding, encodings)
    text = decode(data, options.encoding or "utf-8")
    # Almost any bytes are valid in a legacy code page, but text is seldom valid UTF-8 by chance.
    is_utf_8 = not data.isascii() and data.decode(errors="ignore").encode() == data
    if is_utf_8 and text != decode(data):
        warn(f"the file looks like UTF-8, but was read as {options.encoding}; see encoding")
    return text


def _from_json(text: str, options: Options) -> Iterator[Draft | Table]:
    for document in own_json.documents(text):
        if own_json.is_ours(document):
            yield own_json.draft(document)
        elif rows := json_rows.rows(document, options):
            yield header.table(rows, options)
        else:
            yield plain_json.draft(document, options.empty)
