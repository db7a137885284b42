"""Flags the rows that a log has twice, and the visits of one box that overlap."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._errors import shown
from ..tables.columns import LOCATION
from .gathering import Rows, Times

REPEAT = "repeat"


def flag_in_events(rows: Rows, times: Times, departures: Sequence[object]) -> None:
    """Flags each event that a log which is in order has twice, as where overlapping files were
    joined. A box may come, go and come again on one day, so equal rows need not be repeats."""
    places = [rows.cells[role] for role in (*LOCATION, "position", "tier") if role in rows.cells]
    seen: dict[tuple[Any, ...], int] = {}
    latest: dict[Any, tuple[Any, ...]] = {}
    for row in _rows_of_boxes_with_equal_times(rows, times):
        box, meaning = rows.cells["container"][row], rows.meanings[row]
        if meaning not in ("store", "fetch", "move", "reschedule") or row in rows.flaws:
            continue
        new_departure = departures[row] if meaning == "reschedule" and departures else None
        event = (times[row], meaning, box, new_departure, *(cells[row] for cells in places))
        first, before = seen.setdefault(event, row), latest.get(box, event)
        has_gone_back = before[0] != times[row]
        # Without their places, two moves of one day look alike.
        is_doubled = before == event and (meaning != "move" or bool(places))
        if first != row and (has_gone_back or is_doubled):
            rows.flaws[row] = REPEAT, f"this event of {shown(box)} is also on {rows.places[first]}"
            rows.meanings[row] = None
        else:
            latest[box] = event


def _rows_of_boxes_with_equal_times(rows: Rows, times: Times) -> list[int]:
    """Only these can be repeats. Keeping all the events of a long log would take much memory."""
    boxes = np.fromiter(map(hash, rows.cells["container"]), np.int64, len(times))
    order = np.lexsort((times, boxes))
    is_equal = (np.diff(boxes[order]) == 0) & (np.diff(times[order]) == 0)
    return np.flatnonzero(np.isin(boxes, boxes[order][1:][is_equal]) & ~np.isnan(times)).tolist()


def flag_in_visits(rows: Rows, times_in: Times, times_out: Times) -> None:
    """A box cannot come while it is there."""
    latest: dict[Any, int] = {}
    for row in np.lexsort((times_out, np.nan_to_num(times_in, nan=-math.inf))).tolist():
        if row in rows.flaws:
            continue
        box = rows.cells["container"][row]
        earlier = latest.setdefault(box, row)
        if earlier == row:
            continue
        other, name = rows.places[earlier], shown(box)
        own, others = ([times_in[one], times_out[one]] for one in (row, earlier))
        if np.array_equal(own, others, equal_nan=True):
            rows.flaws[row] = REPEAT, f"this visit of {name} is also on {other}"
        elif math.isnan(times_out[earlier]) and times_in[row] > times_in[earlier]:
            message = f"{name} has no time out, yet it comes again on {rows.places[row]}"
            rows.flaws[earlier], latest[box] = ("no time out", message), row
        elif not times_in[row] >= times_out[earlier]:
            rows.flaws[row] = "overlap", f"{name} is still there from its visit on {other}"
        else:
            latest[box] = row
