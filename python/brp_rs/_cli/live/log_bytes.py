"""What a state needs of a log's own lines: whether the last is whole, and an old kind of mark."""

from __future__ import annotations

import hashlib
from contextlib import suppress
from typing import Any

from ..._errors import BrpError, collected_notes, shown, warn
from ..._files import decode
from ..._terminal import detect
from ..._terminal.tables.sources import json_lines


def without_unfinished_line(data: bytes, format: str | None, encoding: str | None) -> bytes:
    """A line with no end may still be being written, and `in,ABCU12` would be another box."""
    if detect.is_workbook(data, format) or data.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"["):
        return data
    if b"\0" in data[:400]:
        # In UTF-16 a line's end is two bytes, and the last character may be half written.
        with suppress(BrpError):
            data = decode(data[: len(data) // 2 * 2], encoding).encode("utf-8-sig")
    end = max(data.rfind(b"\n"), data.rfind(b"\r")) + 1
    last = data[end:].strip(b" \t\x1a")
    if not last or (last.endswith(b"}") and _is_whole_json(last)):
        return data
    text = shown(last.decode(errors="replace"))
    warn(f"the last line, {text}, has no line end and may be half written; it waits until it has")
    return data[:end]


def _is_whole_json(line: bytes) -> bool:
    try:
        json_lines.object_in(line)
    except BrpError:
        return line == b"}"  # The end of a document.
    return True


def last_line_marked(data: bytes, encoding: str | None, mark: Any) -> int | None:
    """The last line that release 0.2.0 had answered, if its `mark` is of this log.

    The mark has a digest of the first event's line, and one of all the lines that were answered.
    """
    if not isinstance(mark, dict) or detect.is_workbook(data, None):
        return None
    with collected_notes():
        lines = [
            pair for pair in enumerate(decode(data, encoding).split("\n"), 1) if pair[1].strip()
        ]

    def short(digest: Any) -> str:
        return str(digest.hexdigest()[:16])

    starts = (short(hashlib.sha256(line.encode(errors="replace"))) for _, line in lines[:100])
    first = next((at for at, start in enumerate(starts) if start == mark.get("start")), None)
    if first is None:
        return None
    above, digest = {line for _, line in lines[:first]}, hashlib.sha256()
    for number, line in lines[first:]:
        if line not in above and line.strip(' ",;\t|'):
            digest.update(line.encode(errors="replace") + b"\n")
            if short(digest) == mark.get("digest"):
                return number
    raise BrpError(
        f"the state has answered {shown(mark.get('events'))} events of this log, but those lines"
        " have changed since; put them back, or give the new events in a log of their own"
    )
