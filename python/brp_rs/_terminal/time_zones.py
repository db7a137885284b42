"""A site's time zone, by name."""

import re
from contextlib import suppress
from datetime import timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from .._errors import BrpError, shown

_OFFSET = re.compile(r"(?:UTC|GMT)? ?(?:([+-])([01]?\d)(?::?([0-5]\d))?)?", re.I)
_REGION = re.compile(r"[A-Za-z]+(/[\w+-]+){1,2}|Singapore|Japan|CET|EET|WET")


def zone_name(value: object) -> str:
    """The name as it was given, once it is known to name a zone."""
    zone(name := str(getattr(value, "key", value)).strip())
    return name


@lru_cache(16)
def zone(name: str) -> tzinfo:
    """A region such as "Europe/Berlin", or an offset such as "UTC" or "+08:00"."""
    if name and (offset := _OFFSET.fullmatch(name)):
        sign, hours, minutes = offset.groups("0")
        return timezone(timedelta(hours=int(sign + hours), minutes=int(sign + minutes)))
    if _REGION.fullmatch(name):
        # A name such as America/Indiana is a folder of the database, and raises an OSError.
        with suppress(ZoneInfoNotFoundError, OSError, ValueError):
            return ZoneInfo(name)
    raise BrpError(f"time_zone must be such as Europe/Berlin or +08:00, not {shown(name)}")
