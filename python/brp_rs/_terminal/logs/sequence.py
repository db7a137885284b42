"""Puts a log's events in order of time."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from enum import IntEnum
from hashlib import blake2b
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import repeats
from .gathering import Rows, Times

BACKWARD = "ends before it begins"
# Rows of which this share follow each other in time count as ordered.
NEARLY_ALL = 0.9
_MOST_OF_A_YEAR = 300 * 86_400


class _Rank(IntEnum):
    """Of the visits' events at one time. Boxes leave first, so that one may come back at once. An
    instant visit is one that ends as it begins."""

    FETCH, INSTANT_STORE, INSTANT_FETCH, STORE, FLAWED = range(5)


class Events(NamedTuple):
    """For each event in turn, its row, its call, and its time.

    A row that has a flaw is one event, whose call may be None. If a log has times at all, an event
    without one has that of its neighbour, and a few others are moved a little. `written` has
    each time as the log gives it.
    """

    rows: NDArray[np.intp]
    calls: list[str | None]
    times: Times
    written: Times


def in_row_order(rows: Rows) -> Events:
    count = len(rows.places)
    return Events(np.arange(count), rows.meanings, *[np.full(count, np.nan)] * 2)


def is_in_order(times: Times) -> bool:
    """Whether nearly all rows follow each other in time, forward or backward."""
    return min(_steps(times)) <= few_of(times)


def is_sorted(times: Times) -> bool:
    return min(_steps(times)) == 0


def far_off(times: Times) -> list[int]:
    """The few rows whose dates lie about a year or more from all others, as by a typing mistake."""
    known = np.sort(times[~np.isnan(times)])
    if len(known) < 3:
        return []
    few = 1 + len(known) // 100
    starts = np.flatnonzero(np.diff(known) > _MOST_OF_A_YEAR) + 1
    bulk = max(np.split(known, starts), key=len)
    if len(known) - len(bulk) > few or bulk[-1] - bulk[0] > 10 * _MOST_OF_A_YEAR:
        return []
    # A box may have come long before the others. An early date is a mistake only if out of turn.
    is_early = (times < bulk[0]) & (not is_sorted(times))
    return np.flatnonzero(is_early | (times > bulk[-1])).tolist()


def few_of(times: Times) -> float:
    return max(1, (1 - NEARLY_ALL) * len(times))


def gain_by_sorting(rows: Rows, times: Times) -> int:
    """How many fewer events would be impossible, if the rows were in order of these times."""
    as_written, by_time = _misfits_both_ways(rows, times)
    return as_written.total() - by_time.total()


def rises_within_visits(rows: Rows, times: Times) -> list[bool]:
    """For each box that is fetched, whether that is at a later time than it was stored."""
    stored, rises = {}, list[bool]()
    for box, meaning, time in zip(rows.cells["container"], rows.meanings, times, strict=True):
        if meaning == "store":
            stored[box] = time
        elif meaning == "fetch" and box in stored:
            rises.append(bool(time > stored.pop(box)))
    return rises


def of_events(rows: Rows, times: Times, written: Times) -> Events:
    """Events at one time keep the order of their rows, or the reverse if the newest come first."""
    known = ~np.isnan(times)
    rises, falls = _steps(times)
    is_ordered = is_in_order(times)
    if not is_ordered:
        for row in np.flatnonzero(~known).tolist():
            rows.flaws.setdefault(row, ("no time", "the time is missing"))
    order = np.arange(len(times))[:: -1 if falls > rises else 1]
    times = times.copy()
    times[order] = _filled(times[order])
    if is_ordered:
        order = order[np.argsort(times[order], kind="stable")]
    else:
        is_store = np.array([meaning == "store" for meaning in rows.meanings])
        order = np.lexsort((_lots(rows.cells["container"], times), is_store, times))
    if falls:
        _untangle(order, times, rows)
    return Events(
        order, [rows.meanings[row] for row in order.tolist()], times[order], written[order]
    )


def kept_in_turn(rows: Rows, times: Times) -> list[int]:
    """Mends the times by which a box would leave before it comes, in a log that is nearly in order.

    The clocks of two gates may differ, and summer time ends. The later row then gets the time of
    the earlier one. Returns the rows that were changed.
    """
    rises, falls = _steps(times)
    if not 0 < falls <= min(few_of(times), max(1, rises)):
        return []
    as_written, by_time = _misfits_both_ways(rows, times)
    latest = dict.fromkeys(by_time - as_written, -math.inf)
    changed = []
    for row, box in enumerate(rows.cells["container"]):
        if box in latest and times[row] < latest[box]:
            times[row] = latest[box]
            changed.append(row)
        elif box in latest and not math.isnan(times[row]):
            latest[box] = times[row]
    return changed


def _misfits_both_ways(rows: Rows, times: Times) -> tuple[Counter[Any], Counter[Any]]:
    """In the rows' own order, and in that of the times."""
    by_time = np.argsort(_filled(times), kind="stable").tolist()
    return _misfits(rows, range(len(times))), _misfits(rows, by_time)


def _misfits(rows: Rows, order: Iterable[int]) -> Counter[Any]:
    """By box, its stores while it is there, and its fetches while it is not."""
    present, counts = set(), Counter[Any]()
    for row in order:
        box, meaning = rows.cells["container"][row], rows.meanings[row]
        if meaning in ("store", "fetch") and (box in present) == (meaning == "store"):
            counts[box] += 1
        if meaning == "store":
            present.add(box)
        elif meaning == "fetch":
            present.discard(box)
    return counts


def _steps(times: Times) -> tuple[int, int]:
    """How often the time rises from one row to the next, and how often it falls."""
    steps = np.diff(times[~np.isnan(times)])
    return int((steps > 0).sum()), int((steps < 0).sum())


def _filled(times: Times) -> Times:
    """A missing time becomes the one before it, or at the start the first."""
    known = ~np.isnan(times)
    latest = np.maximum.accumulate(np.where(known, np.arange(len(times)), known.argmax()))
    return times[latest]


def _lots(containers: Sequence[Any], times: Times) -> NDArray[np.uint64]:
    """An arbitrary order for the events of one time, which is the same however the rows are sorted.

    The rows' own order would not do. A table that is sorted by its times out would then pass that
    order on to the arrivals, and the forecast would learn the future from it.
    """
    digests = bytearray()
    for container, time in zip(containers, times.tolist(), strict=True):
        digests += blake2b(f"{container} {time}".encode(errors="replace"), digest_size=8).digest()
    return np.frombuffer(digests, ">u8").astype(np.uint64)


def _untangle(order: NDArray[np.intp], times: Times, rows: Rows) -> None:
    """Where one box has several events at one time, puts them in an order that is possible."""
    containers, present = rows.cells["container"], set()
    starts = np.flatnonzero(np.diff(times[order])) + 1
    for start, end in zip([0, *starts.tolist()], [*starts.tolist(), len(order)], strict=True):
        turns = defaultdict(list)
        for turn, row in enumerate(order[start:end].tolist(), start):
            if rows.meanings[row] is not None:
                turns[containers[row]].append(turn)
        for box, own in turns.items():
            waiting: dict[str | None, list[int]] = defaultdict(list)
            for row in reversed(order[own].tolist()):
                meaning = rows.meanings[row]
                waiting[meaning if meaning in ("store", "fetch") else None].append(row)
            for turn in own:
                preferred = (None, "fetch", "store") if box in present else ("store", None, "fetch")
                meaning = next(one for one in preferred if waiting[one])
                order[turn] = waiting[meaning].pop()
                if meaning == "store":
                    present.add(box)
                elif meaning == "fetch":
                    present.discard(box)


def of_visits(rows: Rows, times_in: Times, written_out: Times, delay: float) -> Events:
    """A store and a fetch for each row, if it has their times. `delay` is added to times out."""
    times_out = written_out + delay
    for row in np.flatnonzero(np.isnan(times_in) & np.isnan(times_out)).tolist():
        rows.flaws.setdefault(row, ("no time", "the visit has no time in, and no time out"))
    for row in np.flatnonzero(times_out < times_in).tolist():
        rows.flaws.setdefault(row, (BACKWARD, "the time out is before the time in"))
    repeats.flag_in_visits(rows, times_in, times_out)
    is_sound = np.ones(len(rows.places), bool)
    is_sound[list(rows.flaws)] = False
    stores = np.flatnonzero(is_sound & ~np.isnan(times_in))
    fetches = np.flatnonzero(is_sound & ~np.isnan(times_out))
    flawed = np.flatnonzero(~is_sound)
    either = np.where(np.isnan(times_in), times_out, times_in)
    first = either[~np.isnan(either)].min(initial=math.inf)
    either[np.isnan(either)] = first if math.isfinite(first) else 0

    each_row = np.concatenate([stores, fetches, flawed])
    times = np.concatenate([times_in[stores], times_out[fetches], either[flawed]])
    written = np.concatenate([times_in[stores], written_out[fetches], either[flawed]])
    calls = ["store"] * len(stores) + ["fetch"] * len(fetches) + [None] * len(flawed)
    is_instant = times_in == times_out
    ranks = np.concatenate(
        [
            np.where(is_instant[stores], _Rank.INSTANT_STORE, _Rank.STORE),
            np.where(is_instant[fetches], _Rank.INSTANT_FETCH, _Rank.FETCH),
            np.full(len(flawed), _Rank.FLAWED),
        ]
    )
    names = rows.cells["container"]
    if names is rows.places:
        # The names are only the rows' numbers, which change if the rows are sorted.
        names = list(zip(times_in.tolist(), times_out.tolist(), *rows.labels.values(), strict=True))
    order = np.lexsort((_lots([names[row] for row in each_row], times), ranks, times))
    in_turn = [calls[index] for index in order.tolist()]
    return Events(each_row[order], in_turn, times[order], written[order])
