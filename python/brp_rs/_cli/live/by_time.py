"""Finds the new events of a log that has times. An event is known by its time, box and call."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._errors import counted, warn
from . import doubts
from .answered import Records
from .doubts import Overlap
from .matching import Indices, fields_of, keys_of, matches

_MINUTE = 60


class News(NamedTuple):
    turns: Sequence[int]
    """Of the events that still need an answer."""
    doubted: set[int]
    """Those that are to be refused, since each may be an answered event that was edited."""


def news(log: Records, answered: Records, *, has_visits: bool, has_dates: bool) -> News:
    if not len(answered):
        return News(range(len(log)), set())
    recent = answered[answered["time"] >= log["time"].min() - _MINUTE]
    done = recent[recent["is_done"]]
    matched_turns, indices = matches(log, done)
    if has_dates:
        matched_turns, indices = _with_matches_by_minute(log, done, matched_turns, indices)
    if edited := int((log["content"][matched_turns] != done["content"][indices]).sum()):
        warn(f"{counted(edited, 'event')} had been edited since; an edit does not reach the yard")
    unmatched = np.delete(np.arange(len(log)), matched_turns).tolist()
    turns = _not_refused(log, unmatched, _standing_refusals(recent))
    if refused := len(unmatched) - len(turns):
        warn(f"{counted(refused, 'event')} had been refused, and will be tried again if mended")
    overlap = Overlap(
        turns=matched_turns,
        last_turn=int(matched_turns.max(initial=-1)),
        first_index=int(indices.min(initial=len(done))),
        missing=np.delete(np.arange(len(done)), indices).tolist(),
    )
    doubted = doubts.edited(log, turns, answered, done, overlap, has_visits=has_visits)
    # A log that has merely grown shows, by its old rows, that its clock is the same.
    has_only_grown = bool(turns) and -1 < overlap.last_turn < turns[0]
    if has_dates and not has_only_grown:
        doubted.update(doubts.shifted(log, turns, answered))
    return News(turns, doubted)


def _with_matches_by_minute(
    log: Records, done: Records, turns: Indices, indices: Indices
) -> tuple[Indices, Indices]:
    """Adds the events that have lost their seconds, as in a spreadsheet, or have gained them."""
    other_turns = np.delete(np.arange(len(log)), turns)
    other_indices = np.delete(np.arange(len(done)), indices)
    own, others = log[other_turns], done[other_indices]
    own["time"] -= own["time"] % _MINUTE
    others["time"] -= others["time"] % _MINUTE
    here, there = matches(own, others)
    lacks_seconds = own["lacks_seconds"][here] | others["lacks_seconds"][there]
    return (
        np.concatenate([turns, other_turns[here[lacks_seconds]]]),
        np.concatenate([indices, other_indices[there[lacks_seconds]]]),
    )


def _standing_refusals(answered: Records) -> Records:
    """A refusal lapses once an earlier event of its box is done, as when a day's log comes late."""
    own = answered[np.isin(answered["box"], answered["box"][~answered["is_done"]])]
    stands = np.zeros(len(own), bool)
    earliest_since: dict[int, float] = {}
    newest_first = fields_of(own[::-1], ["time", "box", "is_done"])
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
    refusals = Counter(zip(keys_of(refused), _sayings(refused), strict=True))
    kept, boxes_with_news = [], set()
    for turn, key, saying in zip(turns, keys_of(log[turns]), _sayings(log[turns]), strict=True):
        _, box, _ = key
        if refusals[key, saying] and box not in boxes_with_news:
            refusals[key, saying] -= 1
        else:
            kept.append(turn)
            boxes_with_news.add(box)
    return kept


def _sayings(records: Records) -> Iterator[tuple[int, int]]:
    return fields_of(records, ["content", "details"])
