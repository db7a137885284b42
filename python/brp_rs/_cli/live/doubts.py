"""Finds the rows that look new, but may be events that were done, with another time or name.

Such a row is refused. The user can then give it again, whereas an event cannot be undone.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._terminal.profile import MEANINGS
from .answered import Records
from .matching import Indices, keys_of, matches

_STORE = MEANINGS.index("store")
# No time zone is further from UTC.
_WIDEST_SHIFT = 14 * 3600
_ROWS_TRIED, _FEWEST_SHIFTED = 16, 3


class Overlap(NamedTuple):
    """What a log has in common with the events that were done."""

    turns: Indices
    """Of the log's events that were done."""
    last_turn: int
    """The last of those; or -1."""
    first_index: int
    """Of the first done event that the log has; or their number."""
    missing: list[int]
    """The indices of those that it lacks."""


def edited(
    log: Records,
    turns: list[int],
    answered: Records,
    done: Records,
    overlap: Overlap,
    *,
    has_visits: bool,
) -> set[int]:
    """Of the `turns` that look new. `done` are the events that were, since the log begins."""
    return {
        *_overtaken(log, turns, done, overlap),
        *_renamed(log, turns, done, overlap),
        *_retimed(log, turns, done, overlap, has_visits=has_visits),
        *_timeless(log, turns, answered, overlap),
    }


def _overtaken(log: Records, turns: list[int], done: Records, overlap: Overlap) -> Iterator[int]:
    """A row may be reported late, but not after something later was done with its box.

    For a done event that the log has, its turn there says whether it is later, since clocks differ.
    """
    latest: dict[int, float] = {}
    missing = done[overlap.missing]
    for time, box, _ in keys_of(missing[np.isin(missing["box"], log["box"][turns])]):
        latest[box] = max(time, latest.get(box, time))
    matched = np.sort(overlap.turns[np.isin(log["box"][overlap.turns], log["box"][turns])])
    last_turns = dict(zip(log["box"][matched].tolist(), matched.tolist(), strict=True))
    for turn, (time, box, _) in zip(turns, keys_of(log[turns]), strict=True):
        last = last_turns.get(box, turn)
        if time < latest.get(box, time) or (last > turn and log["time"][last] != time):
            yield turn


def shifted(log: Records, turns: list[int], answered: Records) -> list[int]:
    """The rows that are all the same time away from done events, as in another time zone."""
    own = log[turns]
    is_near = answered["time"] >= own["time"].min(initial=np.inf) - _WIDEST_SHIFT
    done = answered[is_near & answered["is_done"]]
    shifts = Counter[float]()
    for time, box, call in keys_of(own[:_ROWS_TRIED]):
        twins = done["time"][(done["box"] == box) & (done["call"] == call)]
        shifts.update({time - twin for twin in twins if 0 < abs(time - twin) <= _WIDEST_SHIFT})
    if not shifts:
        return []
    ((shift, count),) = shifts.most_common(1)
    own["time"] -= shift
    overlapping = (own["time"][:_ROWS_TRIED] <= done["time"].max()).sum()
    found, _ = matches(own, done)
    # Events of one time prove nothing: a ship's boxes are all rescheduled again, or all shifted.
    if 2 * count <= overlapping or len(np.unique(own["time"][found])) < _FEWEST_SHIFTED:
        return []
    return [turns[index] for index in found.tolist()]


def _renamed(log: Records, turns: list[int], done: Records, overlap: Overlap) -> Iterator[int]:
    """The rows that have the time and the call of a done event which the log lacks."""
    keys = zip(overlap.missing, keys_of(done[overlap.missing]), strict=True)
    vanished = {(time, call): index for index, (time, _, call) in keys}
    for turn, (time, _, call) in zip(turns, keys_of(log[turns]), strict=True):
        index = vanished.get((time, call))
        # A log that begins in the middle of a day lacks that day's earlier events for good reason.
        if index is not None and (turn < overlap.last_turn or index > overlap.first_index):
            yield turn


def _retimed(
    log: Records, turns: list[int], done: Records, overlap: Overlap, *, has_visits: bool
) -> Iterator[int]:
    """The rows that have the box and the call of a done event which the log should have had.

    Say that "in a" was done at 08:00, and the log spans that time but has "in a" at 08:30 instead.
    That row is doubted, and accounts for the vanished event, so a later "in a" is not.
    """
    start, end = log["time"].min(), done["time"].max(initial=-np.inf)
    vanished: dict[tuple[int, int], deque[int]] = defaultdict(deque)
    for index, (time, box, call) in zip(
        overlap.missing, keys_of(done[overlap.missing]), strict=True
    ):
        is_covered = time > start or (time == start and index > overlap.first_index)
        if is_covered or (done["lacks_time"][index] and overlap.last_turn >= 0):
            vanished[box, call].append(index)
    first_index, have_come_back = overlap.first_index, set()
    for turn, (time, box, call) in zip(turns, keys_of(log[turns]), strict=True):
        indices = vanished.get((box, call))
        # A row after all that was done is usually a box that is back. It is doubted only if the log
        # has events from before the vanished one. Even so, a table may drop visits that have ended.
        is_back = has_visits or box in have_come_back
        while indices and time > end and (is_back or indices[0] < first_index):
            indices.popleft()
        if indices:
            first_index = min(first_index, indices.popleft())
            yield turn
        elif time > end and call == _STORE:
            have_come_back.add(box)


def _timeless(log: Records, turns: list[int], answered: Records, overlap: Overlap) -> Iterator[int]:
    """The rows without a time that may have been done. It takes two of three signs: the row is
    like a done event without a time, it is ahead of a done one, and it is the log's first.
    """
    timeless = answered[answered["lacks_time"] & answered["is_done"]]
    alike = np.isin(log["content"], timeless["content"])
    for turn in turns:
        signs = alike[turn], turn < overlap.last_turn, turn == 0
        if log["lacks_time"][turn] and sum(map(bool, signs)) >= 2:
            yield turn
