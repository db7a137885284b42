"""Finds the new events of a log that has times. An event is known by its time, box and call."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._errors import counted, warn
from .answered import Records

_MINUTE, _BATCH = 60, 2**14
_MIXER, _OTHER_MIXER = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xC2B2AE3D27D4EB4F)
# Times that are numbers, and not seconds since 1970, are far under this.
_FIRST_DATE = 10**8

Key = tuple[float, int, int]
"""An event's time, box and call."""


class News(NamedTuple):
    turns: Sequence[int]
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
    return _fields(records, ["time", "box", "call"])


def _sayings(records: Records) -> Iterator[tuple[int, int]]:
    return _fields(records, ["content", "details"])


def _fields(records: Records, names: list[str]) -> Iterator[Any]:
    for start in range(0, len(records), _BATCH):
        yield from records[start : start + _BATCH][names].tolist()


def _numbered(records: Records) -> NDArray[np.uint64]:
    """A digest of each key, and of how often it has come before. A dict would take a gigabyte."""
    bits = (records["time"] + 0.0).view(np.uint64)  # The sum turns -0.0 into 0.0.
    digests: NDArray[np.uint64] = bits * _MIXER + records["box"] + records["call"]
    order = np.argsort(digests, kind="stable")
    repeats = np.arange(len(order)) - np.searchsorted(digests[order], digests[order])
    digests[order] += repeats.astype(np.uint64) * _OTHER_MIXER
    return digests


def news(log: Records, answered: Records, *, has_visits: bool) -> News:
    is_recent = answered["time"] >= log["time"].min() - _MINUTE
    done = answered[is_recent & answered["is_done"]]
    refused = answered[is_recent & ~answered["is_done"]]
    if not len(done) and not len(refused) and not log["lacks_time"].any():
        return News(range(len(log)), set())
    _, matched_turns, indices = np.intersect1d(
        _numbered(log), _numbered(done), assume_unique=True, return_indices=True
    )
    if edited := int((log["content"][matched_turns] != done["content"][indices]).sum()):
        warn(f"{counted(edited, 'event')} had been edited since; an edit does not reach the yard")
    turns = _not_refused(log, np.delete(np.arange(len(log)), matched_turns).tolist(), refused)
    overlap = _Overlap(
        last_turn=int(matched_turns.max(initial=-1)),
        first_index=int(indices.min(initial=len(done))),
        missing=np.delete(np.arange(len(done)), indices).tolist(),
    )
    doubted = {
        *_overtaken(log, turns, done),
        *_renamed(log, turns, done, overlap),
        *_retimed(log, turns, done, overlap, has_visits=has_visits),
        *_timeless(log, turns, answered, overlap),
    }
    return News(turns, doubted)


def _not_refused(log: Records, turns: list[int], refused: Records) -> list[int]:
    """A refused event is tried again only if its box has news before it, as a mended arrival."""
    if not len(refused):
        return turns
    refusals = Counter(zip(_keys(refused), _sayings(refused), strict=True))
    kept, boxes_with_news = [], set()
    for turn, key, saying in zip(turns, _keys(log[turns]), _sayings(log[turns]), strict=True):
        _, box, _ = key
        if refusals[key, saying] and box not in boxes_with_news:
            refusals[key, saying] -= 1
        else:
            kept.append(turn)
            boxes_with_news.add(box)
    return kept


def _overtaken(log: Records, turns: list[int], done: Records) -> Iterator[int]:
    """A row may be reported late, but not after something later was done with its box."""
    latest: dict[int, float] = {}
    for time, box, _ in _keys(done[np.isin(done["box"], log["box"][turns])]):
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
