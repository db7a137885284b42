"""Holds back the last line of a log while it is being written."""

from contextlib import suppress

from ..._errors import BrpError
from ..._files import decode
from ..._terminal import detect
from ..._terminal.tables.sources import json_lines


def split_off(data: bytes, format: str | None, encoding: str | None) -> tuple[bytes, bytes]:
    """The whole lines, and a last one that has no end. `in,ABCU12` would be another box."""
    if detect.is_workbook(data, format) or detect.is_json_list(data):
        return data, b""
    if b"\0" in data[:400]:
        # In UTF-16 a line's end is two bytes, and the last character may be half written.
        with suppress(BrpError):
            data = decode(data[: len(data) // 2 * 2], encoding).encode("utf-8-sig")
    end = max(data.rfind(b"\n"), data.rfind(b"\r")) + 1
    last = data[end:].strip(b" \t\x1a")
    if not last or (last.endswith(b"}") and _is_whole_json(last)):
        return data, b""
    return data[:end], last


def _is_whole_json(line: bytes) -> bool:
    try:
        json_lines.object_in(line)
    except BrpError:
        return line == b"}"  # The end of a document.
    return True
