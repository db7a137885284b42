"""Hands a file to the reader of its format."""

from __future__ import annotations

from collections.abc import Iterator

from .._errors import InvalidInstance
from .._files import decode, read_bytes
from . import own_json
from .draft import Draft
from .options import Options
from .research import academic
from .tables import table
from .tables.sources import delimited, workbook
from .tables.values import positions


def drafts(path: str, format: str | None, options: Options) -> Iterator[Draft]:
    if options.position:
        positions.compiled(options.position)
    data = read_bytes(path)
    if format == "xlsx" or (format is None and data.startswith(b"PK\x03\x04")):
        yield table.read(workbook.rows(data, options), options)
        return
    text = decode(data, options.encoding)
    if not text or text.isspace():
        raise InvalidInstance("the file is empty")
    if format == "json" or (format is None and text.lstrip().startswith(("{", "["))):
        yield from own_json.load_yards(text, options)
    elif format in ("csv", "tsv") or (format is None and delimited.is_table(text, options)):
        yield table.read(delimited.rows(text, options), options)
    else:
        yield from academic.read(text, format, path, options.empty)
