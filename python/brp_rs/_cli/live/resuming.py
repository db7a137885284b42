"""Tells which events of a log are new to a state, whatever has happened to the log."""

import numpy as np

from ..._errors import BrpError, counted, shown, warn
from ..._live.yard import LiveYard
from ..._terminal.logs.log import Log
from ..._terminal.logs.reading import Source
from . import by_order, by_time, old_mark, unfinished
from .answered import RECORD, Records, records_of
from .by_time import News
from .state_file import StateFile


class Resumption:
    """It is made before the log is read, since it takes an unfinished line off the source.

    Attributes:
        has_lost_a_line: Whether a line that waited for its end has been rotated away.
    """

    def __init__(
        self, source: Source, encoding: str | None, state_file: StateFile, *, is_new_log: bool
    ) -> None:
        self._state_file, self._is_new_log = state_file, is_new_log
        self._marked = None
        if not is_new_log:
            self._marked = old_mark.marked_lines(source.content, encoding, state_file)
        whole, self._waiting = unfinished.split_off(source.content, source.format, encoding)
        # Latin-1 turns any bytes into a text that the state can hold.
        self._waited = str(state_file.progress.get("waiting", "")).encode("latin-1", "replace")
        self._has_what_waited = self._waited in whole or self._waited in self._waiting
        if self._waited and self._waited in whole.rstrip().rpartition(b"\n")[2]:
            state_file.progress.pop("waiting", None)
        self.has_lost_a_line = False
        # Release 0.2.0 answered a last line even if it had no end.
        if self._marked and (self._marked.last or 0) > source.content.count(b"\n"):
            self._waiting = b""
            return
        source.content = whole
        if self._waiting:
            warn(
                f"the last line, {_shown(self._waiting)}, has no line end and may be half written;"
                " it waits until it has"
            )

    def news(self, log: Log, yard: LiveYard) -> tuple[News, Records]:
        """With the records of all the log's events."""
        if log.has_visits and "container" not in log.columns:
            raise BrpError("--state knows an event by its container, but the log names none")
        records = records_of(log)
        found = News(range(len(log)), set())
        if not self._is_new_log:
            old_mark.take_over(log, records, self._marked, self._state_file, yard)
            found, records = _news(log, records, self._state_file)
        if skipped := len(log) - len(found.turns):
            warn(
                f"{counted(skipped, 'event')} of this log had been answered already; if all are"
                " really new, give --new-log"
            )
        self._note_waiting_line(records, has_news=bool(found.turns))
        return found, records

    def _note_waiting_line(self, records: Records, *, has_news: bool) -> None:
        """An old log that is given again says nothing of the one that is being written."""
        if has_news and not self._has_what_waited:
            self.has_lost_a_line = True
            warn(
                f"the line {_shown(self._waited)} of an earlier log never got its end, and was not"
                " done; if it is whole, give it again with a line end"
            )
        last = np.frombuffer(self._state_file.answered[-RECORD.itemsize :], RECORD)
        ends_at_the_last = np.array_equal(last["content"], records["content"][-1:])
        has_just_begun = not len(records) and self._has_what_waited
        if has_news or (self._waiting and (ends_at_the_last or has_just_begun)):
            self._state_file.progress["waiting"] = self._waiting.decode("latin-1")


def _shown(line: bytes) -> str:
    return shown(line.decode(errors="replace"))


def _news(log: Log, records: Records, state_file: StateFile) -> tuple[News, Records]:
    """Times tell events apart best. But those that were answered without times, or before their
    dates could be read, can only be found by their order."""
    answered = np.frombuffer(state_file.answered, RECORD)
    has_stamps, has_times = "at" in log.rows.cells, bool(log.clock and len(log))
    if (has_times or has_stamps) and by_order.has_gained_times(records, answered):
        records, has_stamps, has_times = records_of(log, with_times=False), False, False
    if not has_times or by_order.shares_rows(records, answered[np.isnan(answered["time"])]):
        count, answered = by_order.overlap(records, answered, has_stamps=has_stamps)
        state_file.answered = bytearray(answered.tobytes())
        return News(range(count, len(log)), set()), records
    has_dates = log.clock != "numbers"
    found = by_time.news(records, answered, has_visits=log.has_visits, has_dates=has_dates)
    is_remembered = records["time"] > state_file.horizon
    if not is_remembered.all():
        found = found._replace(turns=[turn for turn in found.turns if is_remembered[turn]])
    return found, records
