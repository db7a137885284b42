"""A log as read: its events in order of time, and the problems of its rows."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._errors import shown, warn
from .. import instants
from ..options import Options
from ..tables.problems import TableProblem
from ..time_zones import zone
from .gathering import Rows
from .moments import Moment
from .places import Slot
from .sequence import Events

NO_ARRIVAL, SECOND_ARRIVAL, SECOND_FETCH = "no arrival", "second arrival", "second fetch"
_BATCH = 2**14

Clock = Literal["numbers", "dates", "zoned dates"]
Group = tuple[str, ...]
"""A box's value of each label by which boxes are kept apart."""


class LogEvent(NamedTuple):
    turn: int
    """Its index among the log's events."""
    row: int
    call: str | None
    """A method of `LiveYard`; or None if the row has a flaw."""
    container: Any
    time: float


class Census(NamedTuple):
    """What an empty yard with room for everything would see of a log."""

    peaks: dict[Group, int]
    """The most boxes of each group that are there at once."""
    peak: int
    misfits: dict[int, TableProblem]
    """By turn, the events that do not fit those before them."""


@dataclass(frozen=True, kw_only=True)
class Log:
    """Lists have an entry for each row, and are empty if the log has no such column.

    Attributes:
        profile: The user's, with all that was guessed.
        columns: The column of each role and each label.
        clock: What the times are, or None if the log has none.
        slots: Where each box was put.
        extras: The other keys of a program's events, such as "id", by row.
        pickups: All that the log tells of, those of flawed rows too.
        hindsight: Each thing that it was asked to use, though it could only be known later.
        suspicions: Each other reason to doubt a result, such as a column that looks like that.
        filled_in: The role of departures that nobody asked for, and that are plainly hindsight.
    """

    source: str
    profile: Options
    columns: dict[str, str]
    unused: list[str]
    has_visits: bool
    rows: Rows
    events: Events
    clock: Clock | None
    departures: Sequence[Moment | None]
    slots: Sequence[Slot | None]
    extras: dict[str, list[Any]]
    pickups: int
    hindsight: list[str]
    suspicions: list[str]
    filled_in: str | None

    def __len__(self) -> int:
        return len(self.events.calls)

    def __iter__(self) -> Iterator[LogEvent]:
        containers, flaws, calls = self.rows.cells["container"], self.rows.flaws, self.events.calls
        for start in range(0, len(self), _BATCH):
            rows = self.events.rows[start : start + _BATCH].tolist()
            times = self.events.times[start : start + _BATCH].tolist()
            for turn, (row, time) in enumerate(zip(rows, times, strict=True), start):
                call = None if row in flaws else calls[turn]
                yield LogEvent(turn, row, call, containers[row], time)

    def only(self, turns: Sequence[int]) -> Log:
        if len(turns) == len(self):
            return self
        turns = list(turns)
        rows, calls, times, written = self.events
        events = Events(rows[turns], [calls[turn] for turn in turns], times[turns], written[turns])
        return replace(self, events=events, pickups=sum(map(is_pickup, events.calls)))

    def without_hindsight(self) -> Log:
        """The log from which a rule may be judged, or may learn."""
        if self.filled_in is None:
            return self
        name = self.columns[self.filled_in]
        warn(
            f"column {shown(name)} tells too well which boxes left, or when, to have been"
            f" announced, and was not used; --log-column {self.filled_in}=NAME uses it all the same"
        )
        columns = {role: one for role, one in self.columns.items() if role != self.filled_in}
        profile = replace(self.profile, columns={**self.profile.columns, self.filled_in: ""})
        unused = [*self.unused, name]
        return replace(
            self, departures=[], columns=columns, profile=profile, unused=unused, filled_in=None
        )

    def line(self, row: int) -> int:
        """The number of a row's line in its file, or of its row in a sheet or a data frame."""
        number = self.rows.places[row].rpartition(" ")[2]
        return int(number) if number.isdecimal() else row

    def moment(self, time: float) -> Moment:
        """A time as a live yard takes it."""
        if self.clock == "numbers":
            return time
        moment = instants.plain_at(time)
        return moment.replace(tzinfo=UTC) if self.clock == "zoned dates" else moment

    def shown_time(self, time: float) -> str:
        if self.clock == "numbers":
            return f"{time:g}"
        site = self.profile.time_zone
        moment = instants.moment_at(time, zone(site)) if site else instants.plain_at(time)
        return moment.isoformat(" ", "minutes")[:16].removesuffix(" 00:00")

    def period(self) -> tuple[str, str] | None:
        if self.clock is None or not len(self):
            return None
        return self.shown_time(self.events.times[0]), self.shown_time(self.events.times[-1])

    def problem(self, row: int, kind: str, message: str) -> TableProblem:
        return TableProblem(kind, self.rows.places[row], message)

    def flaw(self, row: int) -> TableProblem:
        return self.problem(row, *self.rows.flaws[row])

    def misfit(self, event: LogEvent) -> TableProblem:
        name = shown(event.container)
        if event.call == "store":
            return self.problem(event.row, SECOND_ARRIVAL, f"{name} comes, but had not left")
        if event.call == "fetch" and self._has_come_before(event):
            return self.problem(event.row, SECOND_FETCH, f"{name} is fetched, but had left")
        message = f"{name} is not in the yard; it may have come before the log begins"
        return self.problem(event.row, NO_ARRIVAL, message)

    def _has_come_before(self, event: LogEvent) -> bool:
        boxes, turns = self._first_stores
        box = hash(str(event.container))
        at = np.searchsorted(boxes, box)
        return bool(at < len(boxes) and boxes[at] == box and turns[at] < event.turn)

    @cached_property
    def _first_stores(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The boxes' hashes in order, and the turn of each. A dict would take much memory."""
        stores = ((hash(str(one.container)), one.turn) for one in self if one.call == "store")
        pairs = np.fromiter(stores, np.dtype((np.int64, 2))).reshape(-1, 2)
        boxes, first = np.unique(pairs[:, 0], return_index=True)
        return boxes, pairs[first, 1]

    def census(self, within: Sequence[str] = ()) -> Census:
        labels = [self.rows.labels[name] for name in within]
        present: dict[Any, Group] = {}
        counts, peaks, peak, misfits = Counter[Group](), dict[Group, int](), 0, {}
        for event in self:
            if event.call == "store" and event.container not in present:
                group = present[event.container] = tuple(one[event.row] or "" for one in labels)
                counts[group] += 1
                peaks[group] = max(peaks.get(group, 0), counts[group])
                peak = max(peak, len(present))
            elif event.call == "fetch_due":
                # Which box leaves is up to the rule. For a count, any will do.
                if present:
                    counts[present.pop(next(iter(present)))] -= 1
            elif event.call in (None, "advise"):
                continue
            elif event.call == "store" or event.container not in present:
                misfits[event.turn] = self.misfit(event)
            elif event.call == "fetch":
                counts[present.pop(event.container)] -= 1
        return Census(peaks, peak, misfits)


def is_pickup(call: str | None) -> bool:
    return call in ("fetch", "fetch_due")
