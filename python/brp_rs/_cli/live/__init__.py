"""`brp-rs live`: answers the events of a log or of another program, or compares rules on a log."""

import json
import sys
from argparse import Namespace
from contextlib import ExitStack

from ..._errors import BrpError, warn
from ..._history import comparing, opening
from ..._history.comparing import Stage
from ..._live.yard import LiveYard
from ..._terminal.logs import reading
from ..._terminal.logs.log import NO_ARRIVAL
from ..._terminal.logs.sequence import BACKWARD
from .. import commands
from ..exit_codes import SOME_FAILED
from . import answered, old_mark, resuming, start
from . import flags as live_flags
from .by_time import News
from .session import Session
from .state_file import StateFile
from .unfinished import without_unfinished_line

# Nearly every true history has such rows. A comparison counts them, and has not failed.
_ORDINARY = {NO_ARRIVAL, BACKWARD}


def run(flags: Namespace) -> int:
    if flags.compare and flags.log is None:
        flags.log = "-"
    live_flags.check(flags)
    if flags.output is not None:
        commands.checked_extension(flags.output, (".html",))
    live_flags.load_profiles(flags)
    with ExitStack() as stack:
        state_file = StateFile(flags.state, stack) if flags.state else None
        resumed = start.resumed(flags, state_file) if state_file else None
        if flags.log is not None:
            return _run_on_log(flags, resumed, state_file)
        yard = start.for_input(flags, state_file) if resumed is None else resumed
        session = Session(yard, state_file, is_quiet=False)
        session.serve_input()
        return SOME_FAILED if session.failures else 0


def _run_on_log(flags: Namespace, resumed: LiveYard | None, state_file: StateFile | None) -> int:
    source, marked_line = reading.Source.of(flags.log, live_flags.log_format(flags)), None
    live_flags.check_source(flags, source)
    if state_file:
        encoding = live_flags.site_options(flags).encoding
        if not flags.new_log:
            marked_line = old_mark.marked_line(source.content, encoding, state_file)
        # Release 0.2.0 answered a last line even if it had no end.
        if marked_line is None or marked_line <= source.content.count(b"\n"):
            source.content = without_unfinished_line(source.content, source.format, encoding)
        if not source.content.strip():
            warn(f"{source.name} is empty so far")
            return 0
    with comparing.repeated_notes() as notes:
        stage = start.for_log(flags, source, resumed, state_file)
    live_flags.check_log(flags, stage.log)
    if flags.compare and state_file is None:
        return _compare(flags, stage, notes)
    log, yard, _ = stage
    news, records = News(range(len(log)), set()), None
    if state_file:
        if log.has_visits and "container" not in log.columns:
            raise BrpError("--state knows an event by its container, but the log names none")
        records = answered.records_of(log)
        if not flags.new_log:
            old_mark.take_over(log, records, state_file, marked_line)
            news = resuming.news(log, records, state_file)
    opening.check_is_later(log.only(news.turns), yard)
    before = yard.copy() if flags.compare else None
    if not flags.compare:
        for note in filter(None, [*reading.caveats(log), opening.mixed_lengths(log, yard)]):
            warn(note)
    session = Session(yard, state_file, is_quiet=flags.compare)
    session.serve_log(log, news, records)
    if before is not None:
        sure = [turn for turn in news.turns if turn not in news.doubted]
        _compare(flags, Stage(log.only(sure), before), notes)
        if session.failures:
            warn(f"the yard in {flags.state} refused {session.failures} of the events")
    return SOME_FAILED if session.failures else 0


def _compare(flags: Namespace, stage: Stage, notes: list[str]) -> int:
    progress = commands.is_screen(sys.stderr) if flags.progress is None else flags.progress
    comparison = comparing.compared(stage, notes, progress=progress)
    print(json.dumps(comparison.as_dict()) if flags.json else comparison)
    if flags.output is not None:
        comparison.to_html(flags.output)
    return SOME_FAILED if comparison.left_out.keys() - _ORDINARY else 0
