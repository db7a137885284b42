"""Gets the rows of a text that has a JSON object on each line."""

import json
import math
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from ...._errors import BrpError, shown
from ...._formats.own_json import without_repeats
from .. import columns
from ..cells import Damage, Row
from .json_rows import flattened

LONGEST_LINE = 2**16
HEADER_PLACE = "the lines' keys"
_LINE = re.compile(r"^.*$", re.M)
_LINES_SEARCHED = 20
_KEYS_OF_ANY_EVENT = {"event", "container", "id", "at"}


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(text)
    return number


_DECODER = json.JSONDecoder(
    object_pairs_hook=without_repeats, parse_float=_finite, parse_constant=_finite
)


def object_in(line: bytes | str) -> dict[str, Any]:
    if len(line) > LONGEST_LINE:
        raise BrpError(f"the line is over the limit of {LONGEST_LINE:,} bytes")
    try:
        fields = _DECODER.decode(line.decode("utf-8-sig") if isinstance(line, bytes) else line)
    except BrpError:
        raise
    except UnicodeError:
        raise BrpError("the line is not UTF-8") from None
    except (ValueError, RecursionError) as error:
        cause = f": {error.msg}" if isinstance(error, json.JSONDecodeError) else ""
        raise BrpError(f"the line is not valid JSON{cause}") from None
    if not isinstance(fields, dict):
        raise BrpError(f"expected a JSON object, not {shown(fields)}")
    return fields


def _objects(text: str) -> Iterator[tuple[int, dict[str, Any] | Damage]]:
    """For each line that is not blank, its number and its fields."""
    for number, line in enumerate(_LINE.finditer(text), 1):
        if not line[0].strip():
            continue
        try:
            fields = object_in(line[0])
            flat = flattened(fields)
        except (BrpError, RecursionError) as error:
            yield number, Damage(str(error))
            continue
        # As a row, it would look like one whose departure is null, and the box would lose its own.
        if fields.get("event") == "reschedule" and fields.keys() <= _KEYS_OF_ANY_EVENT:
            yield number, Damage('a reschedule needs "departure"')
            continue
        stacks = fields.get("stacks")
        # The stacks of a dig are the one list that an event may have.
        if isinstance(stacks, list) and all(isinstance(one, int | str) for one in stacks):
            flat["stacks"] = tuple(stacks)
        yield number, flat


def are_in(text: str) -> bool:
    """Whether JSON is a row on each line, rather than one document that holds all the rows."""
    if not re.match(r"\s*\{", text) or re.match(r"[^\n]*?\[\s*\{|\s*\{\s*\n", text):
        return False
    return any(isinstance(one, dict) for _, one in islice(_objects(text), _LINES_SEARCHED))


def rows(text: str, most: int | None) -> Iterator[Row]:
    """The lines are parsed twice, first for their keys. That keeps a long file out of memory."""
    keys: dict[str, Any] = {}
    for _, fields in islice(_objects(text), most):
        if isinstance(fields, dict) and len(keys) < columns.MOST_COLUMNS:
            keys |= fields
    header = list(keys)[: columns.MOST_COLUMNS]
    yield Row(HEADER_PLACE, header)
    for number, fields in _objects(text):
        cells = [fields] if isinstance(fields, Damage) else list(map(fields.get, header))
        yield Row(f"line {number}", cells)
