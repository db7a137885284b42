"""What `inspect` says of a log."""

from collections import Counter
from dataclasses import replace
from datetime import datetime

from ..._formats.names import number_in
from .. import instants
from ..inspection import Inspection
from ..profile import Profile
from .log import Log
from .moments import Moment


def inspection_of(log: Log) -> Inspection:
    census = log.census()
    flaws = map(log.flaw, sorted(log.rows.flaws))
    stores = [event.row for event in log if event.call == "store"]
    sizes = log.rows.labels.get("size")
    lengths = Counter(number_in(sizes[row] or "") for row in stores) if sizes else {}
    announced = [log.departures[row] for row in stores] if log.departures else []
    known = [departure for departure in announced if departure is not None]
    profile = log.profile
    if profile.may_guess:
        profile = replace(profile, ignore=[*(profile.ignore or ()), *log.unused] or None)
    return Inspection(
        source=log.source,
        kind="visits" if log.has_visits else "events",
        rows=len(log.rows.places),
        containers=len({event.container for event in log if event.call}),
        columns=log.columns,
        unused=tuple(log.unused),
        lengths={feet: lengths[feet] for feet in sorted(filter(None, lengths))},
        departures=_span(known),
        staying=len(stores) - len(known),
        events=dict(Counter(event.call for event in log if event.call)),
        period=log.period(),
        peak=census.peak,
        problems=(*flaws, *census.misfits.values()),
        profile=Profile(**profile.settings()),
    )


def _span(departures: list[Moment]) -> tuple[str, str] | None:
    if not departures:
        return None
    first, last = (end(departures, key=_in_order) for end in (min, max))
    return str(first).removesuffix(" 00:00:00"), str(last).removesuffix(" 00:00:00")


def _in_order(departure: Moment) -> float:
    return instants.of(departure, None) if isinstance(departure, datetime) else departure
