"""The expected relocations of a yard whose trucks come in any order within each window."""

import math
import time
from dataclasses import dataclass
from datetime import timedelta

from .. import _arguments, _core
from .._errors import InfeasibleInstance, collected_notes, warn
from .._model import facts
from .._model.instance import Height, Instance, Yard, as_instance
from .._public import public
from .._solvers import exact
from .calendar import departures_of
from .ground import by_stack, places
from .snapshot import in_order_of


@public
@dataclass(frozen=True)
class Expectation:
    """The relocations that emptying a yard can be expected to take.

    Attributes:
        mean: The least that any policy can expect, if `optimal`. Otherwise an estimate of what
            `LiveYard` needs with no time to look ahead, which is no less than that.
        standard_error: Of that estimate. It is 0 if nothing was sampled.
        lower_bound: No policy can expect fewer.
        optimal: Whether the mean is proven to be the least.
        seconds: The call's time.
    """

    mean: float
    standard_error: float
    lower_bound: float
    optimal: bool
    seconds: float


@public
def expected_relocations(
    stacks: Yard,
    h: Height | None = None,
    *,
    time_limit: float | None = 1.0,
    threads: int | None = None,
    window: str | float | timedelta | None = None,
) -> Expectation:
    """The cost of emptying a yard when boxes of equal priority are asked for in a random order.

    Only the next box is known at any time, and nothing arrives. `window` is as for `LiveYard`, and
    the other arguments as for `solve`.
    """
    started = time.perf_counter()
    limit = _arguments.seconds(time_limit)
    instance = as_instance(stacks, h)
    threads = _arguments.threads(threads)
    windows = _windows(instance, window)
    leaving = [one for one in windows if one is not None]
    limit = max(0.0, limit - (time.perf_counter() - started))
    if len(set(leaving)) == len(leaving):
        # Nothing is left to chance, and the search for plans is far stronger. It is given the order
        # of the windows, which may tell apart boxes of equal priority. It would else choose theirs.
        with collected_notes():
            plan = exact(in_order_of(windows, instance), time_limit=limit, threads=threads)
        return Expectation(
            mean=float(plan.relocations),
            standard_error=0.0,
            lower_bound=float(plan.lower_bound),
            optimal=plan.optimal,
            seconds=time.perf_counter() - started,
        )
    try:
        found = _core.expected_relocations(
            by_stack(instance, windows), places(instance), threads, limit
        )
    except _core.Infeasible as error:
        raise InfeasibleInstance(
            f"the box in {facts.stack_label(instance, error.stack)}, tier {error.tier + 1}, cannot"
            " be dug out if it is the first of its window to be asked for:"
            " the other stacks lack room"
        ) from None
    if math.isnan(found["mean"]):
        warn("the time was too short to empty so large a yard twice, so only the bound is known")
    return Expectation(**found, seconds=time.perf_counter() - started)


def _windows(instance: Instance, window: object) -> list[int | None]:
    if window is not None:
        departures, _ = departures_of(instance, window)
        return [departure.window for departure in departures]
    ranks = facts.ranks(instance)
    priorities = facts.priorities(instance)
    return [None if facts.stays(instance, one) else ranks[one] for one in priorities]
