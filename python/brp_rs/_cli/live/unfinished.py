"""Holds back the last line of a log while it is being written."""

from contextlib import suppress

from ..._errors import BrpError, shown, warn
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
