"""Takes over a state of release 0.2.0, which kept no records but only a *mark* in its last log.

The mark has a digest of the first event's line, and one of all the lines that were answered.
"""

import hashlib
from typing import Any, NamedTuple

import numpy as np

from ..._errors import BrpError, collected_notes
from ..._files import decode
from ..._live.yard import LiveYard, state_of
from ..._terminal import detect
from ..._terminal.logs.log import Log
from .answered import Records
from .state_file import StateFile

# The first event stood under the header, which was among the first 50 lines.
_LINES_SEARCHED = 100
# So many lines are not the same by chance.
_NO_CHANCE = 8


class Marked(NamedTuple):
    """Where a log has the mark's lines. `last` is None if only the first is as it was."""

    first: int
    last: int | None


def marked_lines(data: bytes, encoding: str | None, state_file: StateFile) -> Marked | None:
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
                return Marked(lines[first][0], number)
    return Marked(lines[first][0], None)


def take_over(
    log: Log, records: Records, marked: Marked | None, state_file: StateFile, yard: LiveYard
) -> None:
    """Turns the mark into records, if it is of this log."""
    if "log" not in state_file.progress:
        return
    lines = np.array([log.line(event.row) for event in log], int)
    begins_alike = marked is not None and not (lines < marked.first).any()
    if marked is not None and marked.last is not None:
        # Further down, a few rows without times may be those of a box that is back.
        is_sure = log.clock is not None or marked.last - marked.first >= _NO_CHANCE
        if begins_alike or is_sure:
            earlier = records[lines <= marked.last]
            earlier["is_done"] = True
            state_file.answered[:0] = earlier.tobytes()
            del state_file.progress["log"]
            return
    if state_file.answered:
        return  # Other logs have come since, and one may well begin with the same line.
    if begins_alike:
        raise BrpError(
            "the state has answered events of this log, but those lines have changed since; put"
            " them back, or give the new events in a log of their own"
        )
    if _leads_to(state_file.progress.get("answer"), log, yard):
        raise BrpError(
            "this log has the last event that the state answered, but begins with another line;"
            " give that log as it was, or if all of these events are new, give --new-log"
        )


def _leads_to(answer: object, log: Log, yard: LiveYard) -> bool:
    """Whether the log seems to have the event of this answer, and not just its box once more.

    It has if that stands on the same line, or if the yard shows that the rows up to it were done.
    """
    if not isinstance(answer, dict):
        return False
    present = {box[0] for stack in state_of(yard).stacks for box in stack}
    has_stored_twice = False
    for event in log:
        name = str(event.container)
        is_there = name in present
        has_stored_twice |= event.call == "store" and is_there
        if (event.call, name) == (answer.get("event"), str(answer.get("container"))):
            is_gone = event.call == "fetch" and not is_there
            if has_stored_twice or is_gone or log.line(event.row) == answer.get("line"):
                return True
        if event.call == "store":
            present.add(name)
        elif event.call == "fetch":
            present.discard(name)
    return False


def _bytes(line: str) -> bytes:
    return line.encode(errors="replace")


def _short(digest: Any) -> str:
    return str(digest.hexdigest()[:16])
