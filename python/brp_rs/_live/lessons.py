"""What a live yard has learned, and its forecast for a box, in the caller's own units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Literal, NamedTuple

from .._public import public
from .calendar import Calendar

CHANCES = (0.1, 0.5, 0.9)
_VALUES_SHOWN = 6
# Seconds. No two dates are further apart, and a timedelta cannot hold much more.
_LONGEST = 10**12

# From the core: a mean's "value", and its "weight", which is 0 if there is none yet.
_Mean = Mapping[str, float]

Span = timedelta | float
"""A timedelta if times are dates. Else it is in their unit, or in events if none were given."""


@public
class Forecast(NamedTuple):
    """The times by which a box has left, with a chance of 10%, 50% and 90%.

    They are dates or numbers, as `at` is. If no event gave `at`, they count events from now.
    """

    early: datetime | float
    median: datetime | float
    late: datetime | float


@public
class Dwell(NamedTuple):
    """The mean time from arrival to pickup, and the pickups behind it. Old ones count for less."""

    mean: Span
    pickups: float


@public
@dataclass(frozen=True)
class Lessons:
    """What a live yard has learned from its recent pickups. None means that it cannot tell yet.

    Attributes:
        clock: What spans are measured in.
        pickups: All that it has learned from.
        dwell: Of the boxes that it saw both come and go.
        dwell_by_label: The same for each label and value, the commonest first.
        lateness: The mean time from a box's announced departure to its pickup. It needs `at`.
        miss: The mean distance between the two, whichever came first. It needs `at`.
        order_kept: How often a box that was fetched had been announced ahead of another that was
            waiting in another window: 1 if departures are kept, and 0.5 if they say nothing.
        order_forecast: How often the forecast had a box that was fetched ahead of another.
        reliance: How far the rule now goes by the announced windows as they stand, from 0 to 1.
            For the rest it goes by the forecast.
        policy: The one that the yard follows now. A learned yard follows a usual rule while that
            would clearly have done better on its recent traffic.
    """

    clock: Literal["dates", "numbers", "events"]
    pickups: int
    dwell: Dwell | None
    dwell_by_label: dict[str, dict[str, Dwell]]
    lateness: Span | None
    miss: Span | None
    order_kept: float | None
    order_forecast: float | None
    reliance: float
    policy: str = "learned"

    def __str__(self) -> str:
        lines = [f"Learned from {self.pickups:,} pickups."]
        if self.dwell:
            lines.append(f"Boxes dwell for {self._span(self.dwell.mean)} on average.")
        for label, dwells in self.dwell_by_label.items():
            for value, dwell in list(dwells.items())[:_VALUES_SHOWN]:
                lines.append(f"  {label} {value}: {self._span(dwell.mean)}")
            if len(dwells) > _VALUES_SHOWN:
                lines.append(f"  {label}: {len(dwells) - _VALUES_SHOWN} more values")
        if self.lateness is not None and self.miss is not None:
            side = "early" if _amount(self.lateness) < 0 else "late"
            lines.append(
                f"Announced departures are off by {self._span(self.miss)};"
                f" on average boxes leave {self._span(self.lateness)} {side}."
            )
        for what, share in ("Announcements", self.order_kept), ("Forecasts", self.order_forecast):
            if share is not None:
                lines.append(
                    f"{what} tell which of two boxes leaves first {share:.0%} of the time."
                )
        lines.append(
            f"The learned rule goes {self.reliance:.0%} by the announced windows,"
            f" and {1 - self.reliance:.0%} by its forecast."
        )
        if self.policy != "learned":
            lines.append(
                f"That rule is not in use: the yard follows the usual rule {self.policy!r}."
            )
        return "\n".join(lines)

    def _span(self, span: Span) -> str:
        amount = abs(_amount(span))
        if self.clock == "dates":
            hours = amount / 3600
            return f"{hours / 24:.1f} days" if hours >= 48 else f"{hours:.1f} hours"
        return f"{amount:,.0f} events" if self.clock == "events" else f"{amount:.3g}"


def _amount(span: Span) -> float:
    return span.total_seconds() if isinstance(span, timedelta) else span


def forecast(waits: Sequence[float], now: float | None, calendar: Calendar) -> Forecast:
    if now is None:
        return Forecast(*waits)
    times = [now + wait for wait in waits]
    if calendar.kind == "dates":
        # A date to the microsecond would claim more than is known.
        times = [round(time) for time in times]
    return Forecast(*map(calendar.time_at, times))


def of(found: Mapping[str, Any], learn_from: Sequence[str], calendar: Calendar | None) -> Lessons:
    """From the core's figures. `calendar` is None if events are the clock."""
    clock: Literal["dates", "numbers", "events"] = "events"
    if calendar is not None:
        clock = "dates" if calendar.kind == "dates" else "numbers"

    def span(amount: float) -> Span:
        if clock != "dates":
            return amount
        return timedelta(seconds=round(max(-_LONGEST, min(amount, _LONGEST))))

    def dwell(mean: _Mean) -> Dwell:
        return Dwell(span(mean["value"]), mean["weight"])

    def dwells(values: list[tuple[str, _Mean]]) -> dict[str, Dwell]:
        seen = [(value, dwell(mean)) for value, mean in values if mean["weight"]]
        return dict(sorted(seen, key=lambda pair: -pair[1].pickups))

    has_lateness = clock != "events" and found["lateness"]["weight"] > 0
    return Lessons(
        clock=clock,
        pickups=found["pickups"],
        dwell=dwell(found["dwell"]) if found["dwell"]["weight"] else None,
        dwell_by_label=dict(zip(learn_from, map(dwells, found["dwell_by_label"]), strict=True)),
        lateness=span(found["lateness"]["value"]) if has_lateness else None,
        miss=span(found["miss"]["value"]) if has_lateness else None,
        order_kept=found["order_kept"],
        order_forecast=1 - found["error"]["value"] if found["error"]["weight"] else None,
        reliance=found["reliance_on_windows"],
        policy=found["policy"],
    )
