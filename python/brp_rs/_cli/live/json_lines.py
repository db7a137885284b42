"""Events from another program: a JSON object on each line of the standard input."""

import sys
from collections.abc import Iterator
from typing import Any

from ..._errors import BrpError, shown
from ..._limits import MAX_FILE_BYTES
from ..._terminal.tables.sources.json_lines import LONGEST_LINE, object_in


def standard_input() -> Iterator[tuple[int, bytes]]:
    """Each line that is not blank, with its number, as soon as it has come.

    Of a line that is too long only the start is given, so that it is refused before it has ended.
    """
    if sys.stdin is None:
        raise BrpError("there is no standard input to read; give --log")
    number = 0
    while line := sys.stdin.buffer.readline(LONGEST_LINE + 1):
        number += 1
        if line.strip() or len(line) > LONGEST_LINE:
            yield number, line
        size = len(line)
        while len(line) > LONGEST_LINE and not line.endswith(b"\n"):
            line = sys.stdin.buffer.readline(LONGEST_LINE + 1)
            size += len(line)
            if size > MAX_FILE_BYTES:
                raise BrpError(f"line {number} has no end after {MAX_FILE_BYTES >> 20} MiB")


def fields_of(line: bytes) -> dict[str, Any]:
    fields = object_in(line)
    for key, value in fields.items():
        inner = value if key == "stacks" and isinstance(value, list) else [value]
        if any(isinstance(one, list | dict) for one in inner):
            raise BrpError(f"{shown(key)} cannot be {shown(value)}")
    return fields
