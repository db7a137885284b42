"""Takes over a state of release 0.2.0, which kept no records but only a *mark* in its last log.

The mark has a digest of the first event's line, and one of all the lines that were answered.
"""

import hashlib
from typing import Any

import numpy as np

from ..._errors import BrpError, collected_notes, shown
from ..._files import decode
from ..._terminal import detect
from ..._terminal.logs.log import Log
from .answered import Records
from .state_file import StateFile

# The first event stood under the header, which was among the first 50 lines.
_LINES_SEARCHED = 100


def marked_line(data: bytes, encoding: str | None, state_file: StateFile) -> int | None:
    """The last line that was answered, if the state has a mark, and it is of this log."""
    mark = state_file.progress.get("log")
    if not isinstance(mark, dict) or detect.is_workbook(data, None):
        return None
    with collected_notes():
        text = decode(data, encoding)
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    starts = [_short(hashlib.sha256(_bytes(line))) for _, line in lines[:_LINES_SEARCHED]]
    if mark.get("start") not in starts:
        return None
    first = starts.index(mark["start"])
    above, digest = {line for _, line in lines[:first]}, hashlib.sha256()
    for number, line in lines[first:]:
        if line not in above and line.strip(' ",;\t|'):
            digest.update(_bytes(line) + b"\n")
            if _short(digest) == mark.get("digest"):
                return number
    if state_file.answered:
        return None  # Other logs have come since, and one may well begin with the same line.
    raise BrpError(
        f"the state has answered {shown(mark.get('events'))} events of this log, but those lines"
        " have changed since; put them back, or give the new events in a log of their own"
    )


def take_over(log: Log, records: Records, state_file: StateFile, line: int | None) -> None:
    """Turns the mark into records, if it is in this log, at this `line`."""
    if line is not None:
        earlier = records[np.array([log.line(event.row) <= line for event in log], bool)]
        earlier["is_done"] = True
        state_file.answered[:0] = earlier.tobytes()
        del state_file.progress["log"]
        return
    last = state_file.progress.get("answer")
    if "log" not in state_file.progress or state_file.answered or not isinstance(last, dict):
        return
    if any((e.call, e.container) == (last.get("event"), last.get("container")) for e in log):
        raise BrpError(
            "this log has the last event that the state answered, but begins with another line;"
            " give that log as it was, or if all of these events are new, give --new-log"
        )


def _bytes(line: str) -> bytes:
    return line.encode(errors="replace")


def _short(digest: Any) -> str:
    return str(digest.hexdigest()[:16])
