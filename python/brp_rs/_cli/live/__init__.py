"""`brp-rs live`: answers the events of a log or of another program, or compares rules on a log."""

import json
import sys
from argparse import Namespace
from contextlib import ExitStack

from ..._errors import warn
from ..._history import comparing, opening
from ..._history.comparing import Stage
from ..._live.yard import LiveYard
from ..._terminal.logs import reading
from ..._terminal.logs.log import NO_ARRIVAL
from ..._terminal.logs.sequence import BACKWARD
from .. import commands
from ..exit_codes import SOME_FAILED
from . import flags as live_flags
from . import start
from .by_time import News
from .resuming import Resumption
from .session import Session
from .state_file import StateFile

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
    source, resumption = reading.Source.of(flags.log, live_flags.log_format(flags)), None
    live_flags.check_source(flags, source)
    if state_file:
        encoding = live_flags.site_options(flags).encoding
        resumption = Resumption(source, encoding, state_file, is_new_log=bool(flags.new_log))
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
    if resumption:
        news, records = resumption.news(log, yard)
    opening.check_is_later(log.only(news.turns), yard)
    session = Session(yard, state_file, is_quiet=flags.compare)
    if flags.compare:
        before = yard.copy()
        session.serve_log(log, news, records)
        sure = [turn for turn in news.turns if turn not in news.doubted]
        _compare(flags, Stage(log.only(sure), before), notes)
        warn(
            f"the yard in {flags.state} was given these events too, and refused {session.failures};"
            " they now count as answered"
        )
    else:
        for note in filter(None, [*reading.caveats(log), opening.mixed_lengths(log, yard)]):
            warn(note)
        session.serve_log(log, news, records)
    has_lost_a_line = resumption is not None and resumption.has_lost_a_line
    return SOME_FAILED if session.failures or has_lost_a_line else 0


def _compare(flags: Namespace, stage: Stage, notes: list[str]) -> int:
    progress = commands.is_screen(sys.stderr) if flags.progress is None else flags.progress
    comparison = comparing.compared(stage, notes, progress=progress)
    print(json.dumps(comparison.as_dict()) if flags.json else comparison)
    if flags.output is not None:
        comparison.to_html(flags.output)
    return SOME_FAILED if comparison.left_out.keys() - _ORDINARY else 0
