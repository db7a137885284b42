"""Finds the new events of a log that has no times.

A box that comes back has the very same row again. So no row means anything by itself, and the log
is laid alongside the events that were answered.
"""

import numpy as np

from ..._errors import BrpError
from .answered import Records

# Two logs resemble each other if they share a run this long, which is unlikely by chance even
# among a few dozen boxes; or if they mostly agree in the first so many that lie side by side.
_RUN, _COMPARED = 8, 16


def overlap(log: Records, answered: Records, *, has_stamps: bool) -> tuple[int, Records]:
    """How many events at the start of the log have been answered; and the records to go on with.

    `has_stamps` says that the rows have times which could not be read, and so do differ.
    """
    if not len(log):
        return 0, answered
    done = np.flatnonzero(answered["is_done"])
    # Refused rows at the end may have been mended since. Their records then give way.
    for end in len(answered), (done[-1] + 1 if len(done) else 0):
        for start in np.flatnonzero(answered["content"][:end] == log["content"][0]).tolist():
            count = min(len(log), end - start)
            is_continued = start + count == end or answered["starts_a_log"][start]
            if is_continued and _are_equal(log[:count], answered[start : start + count]):
                kept = answered[:end].copy()
                kept["starts_a_log"][start] = True
                return int(count), kept
    is_edited = shares_rows(log, answered[done]) if has_stamps else _resembles(log, answered)
    if is_edited:
        raise BrpError(
            "the state has answered events of this log, but those lines have changed since; put"
            " them back, or give the new events in a log of their own; if all of them are really"
            " new, give --new-log"
        )
    return 0, answered


def shares_rows(log: Records, answered: Records) -> bool:
    """For rows with stamps: whether the log begins among those events, or runs over their end.

    One equal row is not enough, since 01/03/2027 and 03/01/2027 have the same digits.
    """
    is_answered = np.isin(log["content"][:_COMPARED], answered["content"])
    # Any of the last three will do, since the others may have been edited.
    has_the_end = np.isin(answered["content"][-3:], log["content"]).any()
    return bool(has_the_end or 2 * is_answered.sum() >= max(1, len(is_answered)))


def has_gained_times(log: Records, answered: Records) -> bool:
    """The rows of a log that was answered without its times would all look new with them."""
    bare = answered[answered["lacks_stamp"]]
    if not len(bare) or np.isin(log["content"], answered["content"]).any():
        return False
    return _resembles(log, bare)


def _are_equal(log: Records, answered: Records) -> bool:
    # The start is compared first, since most candidates differ at once.
    if not all(np.array_equal(log["content"][:n], answered["content"][:n]) for n in (_RUN, None)):
        return False
    return bool((answered["is_done"] | (answered["details"] == log["details"])).all())


def _resembles(log: Records, answered: Records) -> bool:
    """By boxes and calls alone, since any other cell may have been edited.

    A shift lays the log's first row beside one of the answered events. "+a +x -a +c" lies beside
    "+a +b -a +c" at a shift of 0. Three of its four events are then alike, so it resembles that.
    """
    own, others = (records["box"] + records["call"] for records in (log, answered))
    if np.isin(_runs(own), _runs(others)).any():
        return True
    shifts = {
        index - turn
        for turn in range(min(_COMPARED, len(log)))
        for index in np.flatnonzero(others == own[turn]).tolist()
    }
    last_start = np.flatnonzero(answered["starts_a_log"]).max(initial=0)
    for shift in shifts:
        turns = np.arange(max(0, -shift), min(len(log), len(answered) - shift))[:_COMPARED]
        is_done = answered["is_done"][turns + shift]
        alike = int((is_done & (own[turns] == others[turns + shift])).sum())
        equal = int((is_done & (log["content"][turns] == answered["content"][turns + shift])).sum())
        if shift == last_start and equal > 0 and 2 * alike >= len(turns):
            return True
        # Away from the last log's start it takes more, since boxes that return may agree by chance.
        if 2 * alike > len(turns) and (alike > 2 or (alike == 2 and equal > 0)):
            return True
    return False


def _runs(keys: np.ndarray) -> np.ndarray:
    """A digest of each run of `_RUN` keys."""
    count = max(0, len(keys) - _RUN + 1)
    digests = np.zeros(count, np.uint64)
    for offset in range(_RUN):
        digests = digests * np.uint64(1_000_003) + keys[offset : offset + count]
    return digests
