"""Settles the time zones of a column of departures."""

from datetime import datetime, timedelta, timezone

from ...._errors import InvalidInstance, shown, warn
from ...time_zones import zone
from ..cells import Cells
from .times import ASIAN_HOURS, NO_YEAR

_HOUR = timedelta(hours=1)
# From India eastward, and the Americas.
_ASIA_FROM, _AMERICAS_TO = 5 * _HOUR, -3 * _HOUR


def settled(cells: Cells, moments: list[datetime], time_zone: str | None) -> list[datetime]:
    """Where only some times name a zone, the others are in `time_zone`, the site's.

    That also decides a name with two meanings, such as CST: it has the one nearer to the site.
    """
    if all(moment.tzinfo is None for moment in moments):
        return moments
    if time_zone is not None:
        return [_at_site(moment, time_zone) for moment in moments]
    named = {moment.tzname() or "": at for at, moment in enumerate(moments) if moment.tzinfo}
    offsets = [moments[at].utcoffset() for name, at in named.items() if name not in ASIAN_HOURS]
    for name in sorted(named.keys() & ASIAN_HOURS):
        place, cell = cells[named[name]]
        doubt = f"{place}: the zone in {shown(cell)} has two meanings"
        if any(offset and offset >= _ASIA_FROM for offset in offsets):
            raise InvalidInstance(f"{doubt}; settle it with the site's time_zone (--time-zone)")
        if name != "bst" and offsets and not any(o and o <= _AMERICAS_TO for o in offsets):
            warn(f"{doubt}, and was taken for the American one; time_zone (--time-zone) settles it")
    return moments


def _at_site(moment: datetime, time_zone: str) -> datetime:
    if moment.year <= NO_YEAR + 1:
        return moment  # Without a year, there is no telling summer time.
    local = moment.replace(tzinfo=zone(time_zone)).utcoffset() or timedelta()
    if (offset := moment.utcoffset()) is None:
        return moment.replace(tzinfo=timezone(local))
    if (hours := ASIAN_HOURS.get(moment.tzname() or "")) is None:
        return moment
    nearer = min(offset, hours * _HOUR, key=lambda meaning: abs(meaning - local))
    return moment.replace(tzinfo=timezone(nearer))
