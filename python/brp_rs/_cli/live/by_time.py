"""Finds the new events of a log that has times. An event is known by its time, box and call."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._errors import counted, warn
from .answered import Records

_MINUTE = 60
# Times that are numbers, and not seconds since 1970, are far under this.
_FIRST_DATE = 10**8

Key = tuple[float, int, int]
"""An event's time, box and call."""


class News(NamedTuple):
    turns: list[int]
    """Of the events that still need an answer."""
    doubted: set[int]
    """Those that are to be refused, since each may be an answered event that was edited."""


class _Overlap(NamedTuple):
    """What a log has in common with the events that were done."""

    last_turn: int
    """Of the log's last event that was done; or -1."""
    first_index: int
    """Of the first done event that the log has; or their number."""
    missing: list[int]
    """The indices of those that it lacks."""


def _keys(records: Records) -> Iterator[Key]:
    return zip(*(records[name].tolist() for name in ("time", "box", "call")), strict=True)


def _sayings(records: Records) -> Iterator[tuple[int, int]]:
    return zip(records["content"].tolist(), records["details"].tolist(), strict=True)


def news(log: Records, answered: Records, *, has_visits: bool) -> News:
    recent = answered[answered["time"] >= log["time"].min() - _MINUTE]
    done, refused = recent[recent["is_done"]], recent[~recent["is_done"]]
    unmatched: dict[Key, list[int]] = defaultdict(list)
    for index, key in enumerate(_keys(done)):
        unmatched[key].append(index)
    refusals = Counter(zip(_keys(refused), _sayings(refused), strict=True))
    turns, boxes_with_news, edited = [], set(), 0
    last_turn, first_index = -1, len(done)
    for turn, (key, saying) in enumerate(zip(_keys(log), _sayings(log), strict=True)):
        _, box, _ = key
        if unmatched.get(key):
            index = unmatched[key].pop(0)
            last_turn, first_index = turn, min(first_index, index)
            edited += saying[0] != done["content"][index]
        elif refusals[key, saying] and box not in boxes_with_news:
            # It is tried again only if its box has news before it, such as a mended arrival.
            refusals[key, saying] -= 1
        else:
            turns.append(turn)
            boxes_with_news.add(box)
    if edited:
        warn(f"{counted(edited, 'event')} had been edited since; an edit does not reach the yard")
    missing = sorted(index for indices in unmatched.values() for index in indices)
    overlap = _Overlap(last_turn, first_index, missing)
    doubted = {
        *_overtaken(log, turns, done),
        *_renamed(log, turns, done, overlap),
        *_retimed(log, turns, done, overlap, has_visits=has_visits),
        *_timeless(log, turns, answered, overlap),
    }
    return News(turns, doubted)


def _overtaken(log: Records, turns: list[int], done: Records) -> Iterator[int]:
    """A row may be reported late, but not after something later was done with its box."""
    latest: dict[int, float] = {}
    for time, box, _ in _keys(done):
        latest[box] = max(time, latest.get(box, time))
    for turn, (time, box, _) in zip(turns, _keys(log[turns]), strict=True):
        if time < latest.get(box, time):
            yield turn


def _renamed(log: Records, turns: list[int], done: Records, overlap: _Overlap) -> Iterator[int]:
    """The rows that have the time and the call of a done event which the log lacks."""
    keys = zip(overlap.missing, _keys(done[overlap.missing]), strict=True)
    vanished = {(time, call): index for index, (time, _, call) in keys}
    for turn, (time, _, call) in zip(turns, _keys(log[turns]), strict=True):
        index = vanished.get((time, call))
        # A log that begins in the middle of a day lacks that day's earlier events for good reason.
        if index is not None and (turn < overlap.last_turn or index > overlap.first_index):
            yield turn


def _retimed(
    log: Records, turns: list[int], done: Records, overlap: _Overlap, *, has_visits: bool
) -> Iterator[int]:
    """The rows that have the box and the call of a done event which the log should have had."""
    start, end = log["time"].min(), done["time"].max(initial=-np.inf)
    vanished, minutes = set(), set()
    for index, (time, box, call) in zip(overlap.missing, _keys(done[overlap.missing]), strict=True):
        minutes.add((time, box, call))
        is_covered = time > start or (time == start and index > overlap.first_index)
        if is_covered or (done["lacks_time"][index] and overlap.last_turn >= 0):
            vanished.add((box, call))
    for turn, (time, box, call) in zip(turns, _keys(log[turns]), strict=True):
        # A table of visits may drop those that have ended. A later one is then a box that is back.
        is_back = has_visits and time > end
        has_gained_seconds = time > _FIRST_DATE and (time - time % _MINUTE, box, call) in minutes
        if has_gained_seconds or ((box, call) in vanished and not is_back):
            yield turn


def _timeless(
    log: Records, turns: list[int], answered: Records, overlap: _Overlap
) -> Iterator[int]:
    """The rows without a time, ahead of a done one, that are like a done event without a time."""
    timeless = answered[answered["lacks_time"] & answered["is_done"]]
    alike = np.isin(log["content"], timeless["content"]) & log["lacks_time"]
    return (turn for turn in turns if turn < overlap.last_turn and alike[turn])
