"""Finds the new events of a log that has times. An event is known by its time, box and call."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._errors import counted, warn
from .answered import Records

_MINUTE, _BATCH = 60, 2**14
_MIXER, _OTHER_MIXER = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xC2B2AE3D27D4EB4F)

Indices = NDArray[np.intp]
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


def news(log: Records, answered: Records, *, has_visits: bool, has_dates: bool) -> News:
    recent = answered[answered["time"] >= log["time"].min() - _MINUTE]
    if not len(recent) and not log["lacks_time"].any():
        return News(range(len(log)), set())
    done = recent[recent["is_done"]]
    matched_turns, indices = _matches(log, done)
    if has_dates:
        matched_turns, indices = _with_matches_by_minute(log, done, matched_turns, indices)
    if edited := int((log["content"][matched_turns] != done["content"][indices]).sum()):
        warn(f"{counted(edited, 'event')} had been edited since; an edit does not reach the yard")
    unmatched = np.delete(np.arange(len(log)), matched_turns).tolist()
    turns = _not_refused(log, unmatched, _standing_refusals(recent))
    if refused := len(unmatched) - len(turns):
        warn(f"{counted(refused, 'event')} had been refused, and will be tried again if mended")
    turn_of_done = np.full(len(done), len(log))
    turn_of_done[indices] = matched_turns
    overlap = _Overlap(
        last_turn=int(matched_turns.max(initial=-1)),
        first_index=int(indices.min(initial=len(done))),
        missing=np.delete(np.arange(len(done)), indices).tolist(),
    )
    doubted = {
        *_overtaken(log, turns, done, turn_of_done),
        *_renamed(log, turns, done, overlap),
        *_retimed(log, turns, done, overlap, has_visits=has_visits),
        *_timeless(log, turns, answered, overlap),
    }
    return News(turns, doubted)


def _matches(log: Records, done: Records) -> tuple[Indices, Indices]:
    """The turns of the events that were done, and the index of each among those."""
    _, turns, indices = np.intersect1d(
        _numbered(log), _numbered(done), assume_unique=True, return_indices=True
    )
    return turns, indices


def _with_matches_by_minute(
    log: Records, done: Records, turns: Indices, indices: Indices
) -> tuple[Indices, Indices]:
    """Adds the events that have lost their seconds, as in a spreadsheet, or have gained them."""
    other_turns = np.delete(np.arange(len(log)), turns)
    other_indices = np.delete(np.arange(len(done)), indices)
    own, others = log[other_turns], done[other_indices]
    own_seconds, other_seconds = own["time"] % _MINUTE, others["time"] % _MINUTE
    own["time"] -= own_seconds
    others["time"] -= other_seconds
    here, there = _matches(own, others)
    lacks_seconds = (own_seconds[here] == 0) | (other_seconds[there] == 0)
    return (
        np.concatenate([turns, other_turns[here[lacks_seconds]]]),
        np.concatenate([indices, other_indices[there[lacks_seconds]]]),
    )


def _standing_refusals(answered: Records) -> Records:
    """A refusal lapses once an earlier event of its box is done, as when a day's log comes late."""
    own = answered[np.isin(answered["box"], answered["box"][~answered["is_done"]])]
    stands = np.zeros(len(own), bool)
    earliest_since: dict[int, float] = {}
    newest_first = _fields(own[::-1], ["time", "box", "is_done"])
    for from_end, (time, box, is_done) in enumerate(newest_first, 1):
        earliest = earliest_since.get(box, np.inf)
        if is_done:
            earliest_since[box] = min(time, earliest)
        else:
            stands[-from_end] = earliest >= time
    return own[stands]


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


def _overtaken(
    log: Records, turns: list[int], done: Records, turn_of_done: Indices
) -> Iterator[int]:
    """A row may be reported late, but not after something later was done with its box.

    What the log itself has ahead of the row is not later, even if a clock says so.
    """
    is_concerned = np.isin(done["box"], log["box"][turns])
    is_concerned &= done["time"] > log["time"][turns].min(initial=np.inf)
    events: dict[int, list[tuple[float, int]]] = defaultdict(list)
    own_turns = turn_of_done[is_concerned].tolist()
    for (time, box, _), turn in zip(_keys(done[is_concerned]), own_turns, strict=True):
        events[box].append((time, turn))
    for own in events.values():
        own.sort(reverse=True)
    for turn, (time, box, _) in zip(turns, _keys(log[turns]), strict=True):
        for other_time, other_turn in events.get(box, ()):
            if other_time <= time:
                break
            if other_turn > turn:
                yield turn
                break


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
    vanished: dict[tuple[int, int], deque[int]] = defaultdict(deque)
    for index, (time, box, call) in zip(overlap.missing, _keys(done[overlap.missing]), strict=True):
        is_covered = time > start or (time == start and index > overlap.first_index)
        if is_covered or (done["lacks_time"][index] and overlap.last_turn >= 0):
            vanished[box, call].append(index)
    first_index = overlap.first_index
    for turn, (time, box, call) in zip(turns, _keys(log[turns]), strict=True):
        indices = vanished.get((box, call))
        # A row after all that was done is usually a box that is back. It is doubted only if the log
        # has events from before the vanished one. Even so, a table may drop visits that have ended.
        while indices and time > end and (has_visits or indices[0] < first_index):
            indices.popleft()
        if indices:
            first_index = min(first_index, indices.popleft())
            yield turn


def _timeless(
    log: Records, turns: list[int], answered: Records, overlap: _Overlap
) -> Iterator[int]:
    """The rows without a time, ahead of a done one, that are like a done event without a time."""
    timeless = answered[answered["lacks_time"] & answered["is_done"]]
    alike = np.isin(log["content"], timeless["content"]) & log["lacks_time"]
    return (turn for turn in turns if turn < overlap.last_turn and alike[turn])
