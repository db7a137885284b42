"""`brp-rs live`: answers the events of a log or of another program, or compares rules on a log."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from contextlib import ExitStack
from typing import Any

import numpy as np

from ..._errors import BrpError, warn
from ..._history import comparing, opening
from ..._history.comparing import Setting
from ..._terminal.logs import reading
from ..._terminal.logs.log import NO_ARRIVAL, Log
from ..._terminal.logs.sequence import BACKWARD
from .. import commands
from ..exit_codes import SOME_FAILED
from . import answered, log_bytes, resuming, start
from . import flags as live_flags
from .answered import DONE, RECORD, Records
from .resuming import News
from .session import Session, line_of
from .state_file import StateFile

# Nearly every true history has such rows. A comparison counts them, and has not failed.
_ORDINARY = {NO_ARRIVAL, BACKWARD}


def run(flags: Namespace) -> int:
    if flags.compare and flags.log is None:
        flags.log = "-"
    live_flags.check(flags)
    if flags.output is not None:
        commands.checked_extension(flags.output, (".html",))
    with ExitStack() as stack:
        state_file = StateFile(flags.state, stack) if flags.state else None
        with comparing.repeated_notes() as notes:
            yard = start.resumed(flags, state_file) if state_file else None
            source, marked_line = _source(flags, state_file)
            log, proposal = None, None
            if yard is None:
                yard, log, proposal = start.new(flags, source)
                if state_file and flags.history:
                    state_file.progress["primed"] = True
            elif source is not None:
                log = opening.read_for(yard, source, live_flags.log_options(flags))
        if log is None:
            session = Session(yard, state_file, is_quiet=False)
            session.serve_input()
            return SOME_FAILED if session.failures else 0
        setting = Setting(log, yard, proposal)
        if flags.compare and state_file is None:
            return _compare(flags, setting, notes)
        return _serve_log(flags, setting, state_file, marked_line, notes)


def _source(
    flags: Namespace, state_file: StateFile | None
) -> tuple[reading.Source | None, int | None]:
    """The log, if any; and its last line that an earlier release has answered."""
    if flags.log is None:
        return None, None
    source = reading.Source.of(flags.log, live_flags.log_format(flags))
    if state_file is None:
        return source, None
    encoding = live_flags.site_options(flags).encoding
    mark = None if flags.new_log else state_file.progress.get("log")
    marked_line = log_bytes.last_line_marked(source.content, encoding, mark)
    source.content = log_bytes.without_unfinished_line(source.content, source.format, encoding)
    return source, marked_line


def _serve_log(
    flags: Namespace,
    setting: Setting,
    state_file: StateFile | None,
    marked_line: int | None,
    notes: list[str],
) -> int:
    log, yard, _ = setting
    news, records = News(list(range(len(log))), set()), None
    if state_file:
        if log.has_visits and "container" not in log.columns:
            raise BrpError("--state knows an event by its container, but the log names none")
        records = answered.records_of(log)
        if not flags.new_log:
            _take_over_mark(log, records, state_file, marked_line)
            known = np.frombuffer(state_file.answered, RECORD).copy()
            news = resuming.news(records, known)
            state_file.answered[:] = known.tobytes()
        state_file.progress.pop("log", None)
    opening.check_is_later(log.only(news.turns), yard)
    before = yard.copy() if flags.compare else None
    if not flags.compare:
        for note in filter(None, [*reading.caveats(log), opening.mixed_lengths(log, yard)]):
            warn(note)
    session = Session(yard, state_file, is_quiet=flags.compare)
    session.serve_log(log, news, records)
    if before is None:
        return SOME_FAILED if session.failures else 0
    sure = [turn for turn in news.turns if turn not in news.doubted]
    code = _compare(flags, Setting(log.only(sure), before), notes)
    if session.failures:
        warn(f"the yard in {flags.state} refused {session.failures} of the events")
    return SOME_FAILED if session.failures else code


def _take_over_mark(
    log: Log, records: Records, state_file: StateFile, marked_line: int | None
) -> None:
    """Release 0.2.0 kept no records, but only how far it had come in its last log."""
    if marked_line is not None:
        lines = np.array([line_of(log.rows.places[event.row]) for event in log])
        earlier = records[lines <= marked_line]
        earlier["marks"] |= DONE
        state_file.answered += earlier.tobytes()
        return
    last: Any = state_file.progress.get("answer")
    if "log" not in state_file.progress or not isinstance(last, dict):
        return
    if any((e.call, e.container) == (last.get("event"), last.get("container")) for e in log):
        raise BrpError(
            "this log has the last event that the state answered, but begins with another line;"
            " give that log as it was, or if all of these events are new, give --new-log"
        )


def _compare(flags: Namespace, setting: Setting, notes: list[str]) -> int:
    progress = commands.is_screen(sys.stderr) if flags.progress is None else flags.progress
    comparison = comparing.compared(setting, notes, progress=progress)
    print(json.dumps(comparison.as_dict()) if flags.json else comparison)
    if flags.output is not None:
        comparison.to_html(flags.output)
    return SOME_FAILED if comparison.left_out.keys() - _ORDINARY else 0
