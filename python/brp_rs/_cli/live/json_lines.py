"""Events as a JSON object a line."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Iterator
from typing import Any

from ..._errors import BrpError, shown
from ..._formats.own_json import without_repeats

_LONGEST_LINE = 2**16


def standard_input() -> Iterator[tuple[int, bytes]]:
    """Each line that is not blank, with its number, as soon as it has come."""
    if sys.stdin is None:
        raise BrpError("there is no standard input to read; give --log")
    number = 0
    while line := sys.stdin.buffer.readline(_LONGEST_LINE + 1):
        rest, number = line, number + 1
        while len(rest) > _LONGEST_LINE and not rest.endswith(b"\n"):
            rest = sys.stdin.buffer.readline(_LONGEST_LINE + 1)
        if line.strip():
            yield number, line


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(text)
    return number


def fields_of(line: bytes | str) -> dict[str, Any]:
    if len(line) > _LONGEST_LINE:
        raise BrpError(f"the line is over the limit of {_LONGEST_LINE:,} bytes")
    try:
        text = line.decode("utf-8-sig") if isinstance(line, bytes) else line
        fields = json.loads(
            text, object_pairs_hook=without_repeats, parse_float=_finite, parse_constant=_finite
        )
    except BrpError:
        raise
    except UnicodeError:
        raise BrpError("the line is not UTF-8") from None
    except (ValueError, RecursionError) as error:
        cause = f": {error.msg}" if isinstance(error, json.JSONDecodeError) else ""
        raise BrpError(f"the line is not valid JSON{cause}") from None
    if not isinstance(fields, dict):
        raise BrpError(f"expected a JSON object, not {shown(fields)}")
    for key, value in fields.items():
        inner = value if key == "stacks" and isinstance(value, list) else [value]
        if any(isinstance(one, list | dict) for one in inner):
            raise BrpError(f"{shown(key)} cannot be {shown(value)}")
    return fields
