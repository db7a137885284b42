"""Tells which events of a log are new to a state, whatever has happened to the log.

With times, an event is known by its time, its box and its call. Without them, a box that comes back
has the very same row again, so the log is laid alongside the events that were answered.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._errors import BrpError, counted, warn
from .answered import DONE, STARTS_A_LOG, Records

# Logs without times resemble each other if they share a run this long, or agree in half of the
# first so many events that lie side by side.
_RUN, _COMPARED = 8, 16
_AS_NEW = "if all of them are really new, give --new-log"

Key = tuple[float, int, int]
"""An event's time, box and call."""


class News(NamedTuple):
    turns: list[int]
    """Of the events that still need an answer."""
    doubted: set[int]
    """Those that are to be refused, since each may be an answered event that was edited."""


def news(log: Records, answered: Records) -> News:
    """It marks the answered event with which the log begins, if there is one."""
    is_timed = len(log) > 0 and not np.isnan(log["time"][0])
    untimed = answered["content"][np.isnan(answered["time"])]
    if is_timed and not np.isin(log["content"], untimed).any():
        found = _by_time(log, answered)
    else:
        found = News(list(range(_overlap(log, answered), len(log))), set())
    if skipped := len(log) - len(found.turns):
        warn(f"{counted(skipped, 'event')} of this log had been answered already")
    return found


def _keys(records: Records) -> Iterator[Key]:
    return zip(*(records[name].tolist() for name in ("time", "box", "call")), strict=True)


def _by_time(log: Records, answered: Records) -> News:
    recent = answered[answered["time"] >= log["time"][0]]
    is_done = (recent["marks"] & DONE).astype(bool)
    done, refused = recent[is_done], recent[~is_done]
    unmatched: dict[Key, list[int]] = {}
    for index, key in enumerate(_keys(done)):
        unmatched.setdefault(key, []).append(index)
    refusals = Counter(zip(_keys(refused), refused["content"].tolist(), strict=True))
    turns, matches, boxes_with_news, edited = [], [], set(), 0
    for turn, (key, content) in enumerate(zip(_keys(log), log["content"].tolist(), strict=True)):
        if unmatched.get(key):
            index = unmatched[key].pop(0)
            matches.append((turn, index))
            edited += content != done["content"][index]
        elif refusals[key, content] and key[1] not in boxes_with_news:
            # It is tried again only if its box has news before it, such as a mended arrival.
            refusals[key, content] -= 1
        else:
            turns.append(turn)
            boxes_with_news.add(key[1])
    if edited:
        warn(f"{counted(edited, 'event')} had been edited since; an edit does not reach the yard")
    missing = [index for indices in unmatched.values() for index in indices]
    return News(turns, _doubted(log, turns, done, matches, missing))


def _doubted(
    log: Records,
    turns: list[int],
    done: Records,
    matches: list[tuple[int, int]],
    missing: list[int],
) -> set[int]:
    """A row that is reported late looks like an old one with an edited time or name. It is done
    only if nothing has happened to its box since, and no answered event has vanished in its place.

    `matches` pairs the log's turns with indices of `done`, and `missing` are the other indices.
    """
    latest: dict[int, float] = {}
    for time, box, _ in _keys(done):
        latest[box] = max(time, latest.get(box, time))
    vanished = {(float(done["time"][at]), int(done["call"][at])): at for at in sorted(missing)}
    doubted = set()
    for turn, (time, box, call) in zip(turns, _keys(log[turns]), strict=True):
        is_in_place_of_one = bool(matches) and (time, call) in vanished
        # A log that begins in the middle of a day lacks that day's earlier events for good reason.
        is_amid = is_in_place_of_one and (
            turn < matches[-1][0] or vanished[time, call] > matches[0][1]
        )
        if is_amid or time < latest.get(box, time):
            doubted.add(turn)
    return doubted


def _overlap(log: Records, answered: Records) -> int:
    """How many events at the start of the log have been answered."""
    if not len(log):
        return 0
    done = np.flatnonzero(answered["marks"] & DONE)
    # Refused rows at the end may have been mended since.
    for end in len(answered), (done[-1] + 1 if len(done) else 0):
        for start in np.flatnonzero(answered["content"][:end] == log["content"][0]).tolist():
            count = min(len(log), end - start)
            is_continued = start + count == end or answered["marks"][start] & STARTS_A_LOG
            if is_continued and _are_equal(log[:count], answered[start : start + count]):
                answered["marks"][start] |= STARTS_A_LOG
                return int(count)
    if _resembles(log, answered):
        raise BrpError(
            "the state has answered events of this log, but those lines have changed since; put"
            f" them back, or give the new events in a log of their own; {_AS_NEW}"
        )
    return 0


def _are_equal(one: Records, other: Records) -> bool:
    # The start is compared first, since most candidates differ at once.
    return all(np.array_equal(one["content"][:end], other["content"][:end]) for end in (_RUN, None))


def _resembles(log: Records, answered: Records) -> bool:
    """By boxes and calls alone, since any other cell may have been edited."""
    own, others = (records["box"] + records["call"] for records in (log, answered))
    if np.isin(_runs(own), _runs(others)).any():
        return True
    starts = np.flatnonzero(answered["marks"] & STARTS_A_LOG)
    shifts = {
        index - turn
        for turn in range(min(_COMPARED, len(log)))
        for index in np.flatnonzero(others == own[turn]).tolist()
    }
    for shift in shifts:
        turns = np.arange(max(0, -shift), min(len(log), len(answered) - shift))[:_COMPARED]
        alike = int((own[turns] == others[turns + shift]).sum())
        equal = int((log["content"][turns] == answered["content"][turns + shift]).sum())
        if shift in starts and equal > 0 and 2 * alike >= len(turns):
            return True
        # Elsewhere it takes more, since a few boxes that come back may agree by chance.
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
