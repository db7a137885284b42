"""Tells which events of a log are new to a state, whatever has happened to the log."""

import numpy as np

from ..._errors import counted, warn
from ..._terminal.logs.log import Log
from . import by_order, by_time
from .answered import RECORD, Records
from .by_time import News
from .state_file import StateFile


def news(log: Log, records: Records, state_file: StateFile) -> News:
    """`records` are the log's. It notes in the state where the log began."""
    answered = np.frombuffer(state_file.answered, RECORD)
    untimed = answered["content"][np.isnan(answered["time"])]
    if log.clock and len(log) and not np.isin(records["content"], untimed).any():
        found = by_time.news(records, answered, has_visits=log.has_visits)
        is_remembered = records["time"] > state_file.horizon
        if not is_remembered.all():
            found = found._replace(turns=[turn for turn in found.turns if is_remembered[turn]])
    else:
        count, answered = by_order.overlap(records, answered, has_stamps="at" in log.rows.cells)
        state_file.answered = bytearray(answered.tobytes())
        found = News(range(count, len(log)), set())
    if skipped := len(log) - len(found.turns):
        warn(f"{counted(skipped, 'event')} of this log had been answered already")
    return found
