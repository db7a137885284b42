"""A gantry crane, and the time that it takes over a plan (Lee and Lee, 2010)."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal

import numpy as np

from .._arguments import choice
from .._errors import BrpError, InvalidInstance, InvalidPlan, shown
from .._public import public
from . import facts
from .instance import Instance
from .moves import Table
from .traits import numbered

TIMES = ("bay_seconds", "row_seconds", "start_seconds", "handling_seconds")
_MOST_SECONDS = 10_000


@public
@dataclass(frozen=True)
class Crane:
    """A lift is an empty trip, a loaded trip and the handling. Times are kept to the millisecond.

    Attributes:
        bay_seconds: Travel, per bay.
        row_seconds: Travel, per row.
        start_seconds: Added to each trip that changes bay.
        handling_seconds: Picking a box up and setting it down.
        lane: Whether trucks stand before the "first" row or beyond the "last".
    """

    bay_seconds: float = 3.5
    row_seconds: float = 1.2
    start_seconds: float = 40.0
    handling_seconds: float = 30.0
    lane: Literal["first", "last"] = "first"

    def __post_init__(self) -> None:
        for name in TIMES:
            value = getattr(self, name)
            if (
                isinstance(value, bool)
                or not isinstance(value, Real)
                or not 0 <= float(value) <= _MOST_SECONDS
            ):
                raise BrpError(f"{name} must be from 0 to {_MOST_SECONDS:,}, not {shown(value)}")
            vars(self)[name] = round(float(value), 3)
        vars(self)["lane"] = choice("lane", self.lane, ("first", "last"))


def checked(crane: object) -> Crane:
    if not isinstance(crane, Crane):
        raise BrpError(f"crane must be a Crane, such as Crane(), not {shown(crane)}")
    return crane


class Timing:
    """A crane for each zone of one yard.

    The core counts in whole *ticks*: the greatest unit that divides all of the crane's times.
    """

    def __init__(self, instance: Instance, crane: Crane) -> None:
        if instance.positions is None and instance.w:
            raise InvalidInstance(
                "a crane needs each stack's position: give Instance positions=[(bay, row), ...],"
                " or read a table with bay and row columns or a position code, and name any added"
                " empty stack as BAY-ROW"
            )
        self._instance = instance
        times = [round(1000 * getattr(crane, name)) for name in TIMES]
        self._milliseconds = math.gcd(*times) or 1
        self._times = [time // self._milliseconds for time in times]
        self.zones = np.array(numbered(instance.zones or [""] * instance.w), np.int64)
        self.bays, self.rows = np.array(instance.positions or (), np.int64).reshape(-1, 2).T
        if crane.lane == "last":
            last = np.zeros(instance.w, np.int64)
            np.maximum.at(last, self.zones, self.rows)
            self.rows = last[self.zones] + 1 - self.rows

    def cranes(self) -> tuple[list[int], list[tuple[int, int]], list[int]]:
        """For the core: the times, and each stack's position and zone."""
        spots = list(zip(self.bays.tolist(), self.rows.tolist(), strict=True))
        return self._times, spots, self.zones.tolist()

    def seconds(self, ticks: Any) -> Any:
        return ticks * self._milliseconds / 1000

    def _check_zones(self, steps: Table) -> None:
        if not self.zones.any():
            return
        _, sources, targets = steps[steps[:, 2] >= 0].T
        crossings = np.flatnonzero(self.zones[sources] != self.zones[targets])
        if len(crossings):
            move = int(crossings[0])
            raise leaves_its_zone(self._instance, move, sources[move], targets[move])

    def running(self, steps: Table) -> tuple[Table, float]:
        """The seconds that its zone's crane has worked by the end of each step; and the total."""
        self._check_zones(steps)
        per_bay, per_row, start, handling = self._times
        # Each crane's lifts are put together, so that a lift starts where the one before it ends.
        order = np.argsort(self.zones[steps[:, 1]], kind="stable")
        sources, targets = steps[:, 1][order], steps[:, 2][order]
        is_first = np.diff(self.zones[sources], prepend=-1) != 0
        is_retrieval = targets < 0

        def trips(origin: Table, end: Table) -> tuple[Table, Table]:
            """Along one axis: the empty trip to each lift, and its loaded trip."""
            empty = np.where(is_first, 0, np.abs(origin - np.roll(end, 1)))
            return empty, np.abs(end - origin)

        # A retrieval ends at the truck lane, which is row 0 of its own bay.
        end_bays = self.bays[np.where(is_retrieval, sources, targets)]
        end_rows = np.where(is_retrieval, 0, self.rows[targets])
        empty_bays, loaded_bays = trips(self.bays[sources], end_bays)
        empty_rows, loaded_rows = trips(self.rows[sources], end_rows)
        ticks = handling + per_bay * (empty_bays + loaded_bays)
        ticks += per_row * (empty_rows + loaded_rows)
        ticks += start * (np.sign(empty_bays) + np.sign(loaded_bays))
        total = np.cumsum(ticks)
        of_earlier_cranes = np.maximum.accumulate(np.where(is_first, total - ticks, 0))
        running = np.empty(len(steps))
        running[order] = self.seconds(total - of_earlier_cranes)
        return running, float(self.seconds(int(ticks.sum())))


def leaves_its_zone(instance: Instance, move: int, source: int, target: int) -> InvalidPlan:
    route = f"{facts.stack_label(instance, source)} to {facts.stack_label(instance, target)}"
    return InvalidPlan(f"move {move} ({route}) leaves its crane's zone")
