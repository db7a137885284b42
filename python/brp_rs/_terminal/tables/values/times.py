"""The spellings of one date, time or duration. Which of them a column uses is `order`'s to say.

A general parser such as dateutil's would not do: it swaps day and month for each cell that needs
it, and so can read one column in two ways.
"""

import re
from collections.abc import Collection
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import Any, NamedTuple
from unicodedata import combining, normalize

from ...time_zones import zone
from ..cells import as_text
from .numerals import is_number

# The years given to a time that has no date, and to a date that has no year. No real date is near
# them. The second is a leap year, so that 29 February can be read.
NO_DATE, NO_YEAR = 2, 8


class Style(NamedTuple):
    order: str
    """Of year, month and day: "ymd", "dmy" or "mdy"."""
    bare_clock: bool = False
    """Whether the last digits are a time, as in 0830."""


class _Clock(NamedTuple):
    since_midnight: timedelta
    zone: tzinfo | None


ORDERS = ("dmy", "mdy", "ymd")

# English, German, French, Spanish, Portuguese, Italian and Dutch.
_MONTHS = (
    "january januar janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
_ZONE_HOURS = {
    name: hours
    for hours, names in {
        **{0: "z utc gmt wet", 1: "cet bst west mez", 2: "cest eet mesz", 3: "eest msk"},
        **{8: "sgt hkt awst", 9: "jst kst", 10: "aest", 11: "aedt", 12: "nzst", 13: "nzdt"},
        **{-4: "edt", -5: "est cdt", -6: "cst mdt", -7: "mst pdt", -8: "pst"},
    }.items()
    for name in names.split()
}
# These names are also those of Chinese, Philippine and Bangladeshi time.
ASIAN_HOURS = {"cst": 8, "pst": 8, "bst": 6}
_ZONE = rf" ?({'|'.join(_ZONE_HOURS)})? ?([+-]\d\d?(?::?\d\d)?)?$"
_CLOCK = re.compile(
    r"(?:^|[ t_])(\d{1,2})(?:[:.h](\d\d)(?:[:.](\d\d)(?:[.,](\d{1,9}))?)?|(?= ?[ap]))"
    rf" ?([ap]\.?m\.?)?{_ZONE}"
)
_BARE_CLOCK = re.compile(rf"(?<=.)[ t_](\d\d?)(\d\d)(\d\d)?()() ?(?:h|hrs?)?{_ZONE}")
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (
            r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|\(.{1,9}\)|\[.*\]|(星期|周).|.曜日?|.요일|\buhr$",
            " ",
        ),
        (r"(?<=\d)(st|nd|rd|th)\b|, | (at|de|of) ", " "),
        (r"(?<!\d)(\d\d) ?[年년]", r"20\1年"),
        (
            r"(\d+) ?[月월]",
            lambda m: f" {_MONTHS[int(m[1]) - 1][:3]} " if 0 < int(m[1]) < 13 else "?",
        ),
        (
            r"(\d+) ?[時时点시](?: ?(\d+) ?[分분]?)?(?: ?(\d+) ?[秒초])?",
            lambda m: f" {_clock_text(m)}",
        ),
        (r"(?:上午|午前|오전) *(\S+)", r" \1 am"),
        (r"(?:下午|午後|오후) *(\S+)", r" \1 pm"),
        (r"[年년日일号]", " "),
        (r"^ *(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?) +(\S*\d[-/. ].+)", r"\2 \1"),
        (r" (\d\d?:\d\d:\d\d(?: [a-z]{1,4})?) (\d{4})$", r" \2 \1"),
    )
]
# Most exports are like this, and need none of those rewrites, which take most of the time.
_PLAIN = re.compile(
    r"(\d+[-/.](?:\d+|[A-Za-z]{3})[-/.]\d+)(?:[ T](\d\d?):(\d\d)(?::(\d\d))?)?", re.A
)
_ONLY_DIGITS = re.compile(r"\d+[-/.]\d+[-/.]\d+[ t][\d:.]+( [ap]m|z|[+-][\d:]+)?", re.A)
_FAR_YEAR = "(000[01]|1753|1800|1899|190[014]|1969|1970|2099|2100|2199|2999|3000|4712|9999)"
_YEARS_EDGE = "(0?[01]|12|3[01]|jan[a-z]*|dec[a-z]*)"
_PLACEHOLDER = re.compile(
    rf"""( {_FAR_YEAR} ([-/.]{_YEARS_EDGE}){{2}} | ({_YEARS_EDGE}[-/.,\ ]+){{2}} {_FAR_YEAR}
    | {_FAR_YEAR}(0000|0101|123[01]) | (0101|3112|1231){_FAR_YEAR}
    | (0?[01][-/.]){{2}}(00|70) | (31[-/.]12|12[-/.]31)[-/.]99 ) ($|[\ t])""",
    re.I | re.X,
)
_SECONDS_IN = {"w": 604_800, "d": 86_400, "h": 3600, "m": 60, "s": 1}
_AMOUNT = (
    r"(\d{1,9}(?:[.,]\d{1,9})?) ?"
    r"(w(?:eeks?)?|d(?:ays?)?|h(?:ours?|rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?)"
)
_DURATION = re.compile(
    rf"(?P<amounts>(?:{_AMOUNT},? ?t?)*)"
    r"\+?(?:(?P<hours>\d{1,6}):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d{1,9})?))?)?"
)


def _clock_text(match: re.Match[str]) -> str:
    return ":".join(part.zfill(2) for part in match.groups("0"))


def _tidied(cell: str) -> str:
    if _ONLY_DIGITS.fullmatch(cell.lower()):
        return cell.lower()
    text = normalize("NFKC", cell).lower()
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return " ".join("".join(c for c in normalize("NFKD", text) if not combining(c)).split())


def moment(cell: Any, style: Style) -> datetime | None:
    if not isinstance(cell, str):
        if isinstance(cell, datetime):
            return cell
        if isinstance(cell, date):
            return datetime.combine(cell, time())
        if isinstance(cell, time):
            return datetime.combine(date(NO_DATE, 1, 1), cell)
        # A float may be what was 01.10 in the file.
        has_two_decimals = (
            isinstance(cell, float) and not cell.is_integer() and round(cell, 2) == cell
        )
        cell = f"{cell:.2f}" if has_two_decimals else as_text(cell)
    if len(cell) > 80:
        return None
    try:
        day, clock = _split(cell, style.bare_clock)
        return _at(_day(day, style.order) if day or not clock else date(NO_DATE, 1, 1), clock)
    except ValueError, OverflowError:
        return None


def are_alike(cells: Collection[Any], style: Style, other_order: str) -> bool:
    """Whether texts that can be read in `other_order` mean the same in this style.

    It is much quicker than reading them again, since a column has few different days.
    """
    if not all(isinstance(cell, str) for cell in cells):
        return False
    try:
        days = {_split(cell, style.bare_clock)[0] for cell in cells} - {""}
        return all(_day(day, style.order) == _day(day, other_order) for day in days)
    except ValueError, OverflowError:
        return False


@lru_cache(2**17)
def _split(cell: str, bare_clock: bool) -> tuple[str, _Clock | None]:
    """The text of the date, and the time of day."""
    if plain := _PLAIN.fullmatch(cell):
        day, hour, minute, second = plain.groups("")
        return day.lower(), _clock(hour, minute, second) if hour else None
    text = _tidied(cell)
    if text.isdigit():
        # A spreadsheet drops the leading zero.
        text = text.zfill(len(text) + len(text) % 2)
        ends = {8: 4, 12: 6} if bare_clock else {10: 6, 12: 8, 14: 8}
        end = ends.get(len(text), len(text))
        text, bare_clock = f"{text[:end]} {text[end:]}".strip(), True
    clock = _CLOCK.search(text) or (_BARE_CLOCK.search(text) if bare_clock else None)
    # 14.03.26 alone is a date, although it looks like a time.
    if clock is None or (clock.start() == 0 and "." in text[:3] and not clock[5]):
        return text, None
    return text[: clock.start()], _clock(*clock.groups(""))


def _clock(
    hour: str,
    minute: str,
    second: str,
    fraction: str = "",
    half: str = "",
    name: str = "",
    offset: str = "",
) -> _Clock:
    hours, minutes, seconds = int(hour), int(minute or 0), float(f"{second or 0}.{fraction}")
    is_valid = 1 <= hours <= 12 if half else (hours, minutes, seconds) <= (24, 0, 0)
    if not is_valid or minutes >= 60 or seconds >= 60:
        raise ValueError(hour)
    if half:
        hours = hours % 12 + (12 if half.startswith("p") else 0)
    since_midnight = timedelta(0, 3600 * hours + 60 * minutes + seconds)
    if offset:
        return _Clock(since_midnight, zone(offset))
    return _Clock(
        since_midnight, timezone(timedelta(hours=_ZONE_HOURS[name]), name) if name else None
    )


def _at(day: date, clock: _Clock | None) -> datetime:
    midnight = datetime(day.year, day.month, day.day, 0, 0, 0, 0, clock and clock.zone)
    return midnight + clock.since_midnight if clock else midnight


@lru_cache(2**12)
def _day(text: str, order: str) -> date:
    if week := re.fullmatch(r"(\d{4})-?w(\d\d)(?:-?(\d))?", text):
        return date.fromisocalendar(*map(int, week.groups("1")))
    parts = re.findall(r"\d+|[^\W\d]+", text)
    is_packed = text.isdigit() and len(text) in (4, 6, 8)
    if is_packed:
        first = 4 if len(text) == 8 and order == "ymd" else 2
        parts = [*filter(None, (text[:first], text[first : first + 2], text[first + 2 :]))]
    # Two parts are a day and a month, unless the first is a year.
    if len(parts) == 2 and len(parts[0]) < (13 if parts[0].isalpha() else 4):
        order = order.replace("y", "") if order != "ymd" else ""
    elif parts and len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    # A month's name shows where the month is, whatever the style.
    if order != "ymd" and any(part.isalpha() for part in parts[:2]):
        order = ("mdy" if parts[0].isalpha() else "dmy")[: len(order)]
    fields = dict(zip(order, parts, strict=True))
    if not fields or len(fields["d"]) > 2:
        raise ValueError(text)
    year = int(fields.get("y", NO_YEAR))
    if len(fields.get("y", "")) == 2:
        year += 2000
    if "y" in fields and not (1970 <= year < 2200 if is_packed else year >= 1900):
        raise ValueError(year)
    return date(year, _month(fields["m"]), int(fields["d"]))


@lru_cache(256)
def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    (month,) = (
        n for n, names in enumerate(_MONTHS, 1) if len(text) > 2 and f" {text}" in f" {names}"
    )
    return month


def duration(cell: Any) -> timedelta | None:
    if isinstance(cell, timedelta):
        return cell
    if not isinstance(cell, str) or len(cell) > 80:
        return None
    text = " ".join(cell.lower().split())
    is_iso = text.startswith("p")
    if is_iso and "m" in text.partition("t")[0]:
        return None  # Months, which differ in length.
    match = _DURATION.fullmatch(text[1:].removeprefix("t") if is_iso else text)
    if not match or not match[0].strip("+"):
        return None
    amounts = re.findall(_AMOUNT, match["amounts"])
    amounts += [(match[unit] or "0", unit) for unit in ("hours", "minutes", "seconds")]
    seconds = sum(float(count.replace(",", ".")) * _SECONDS_IN[unit[0]] for count, unit in amounts)
    return timedelta(seconds=seconds) if seconds < 1e12 else None


def could_be_time(cell: Any) -> bool:
    """Whether a cell reads as a date or a time. A bare number does not count."""
    styles = (Style(order, bare) for bare in (False, True) for order in ORDERS)
    return not is_number(cell) and any(moment(cell, style) for style in styles)


def is_placeholder(cell: Any) -> bool:
    """Whether a cell is a date that systems write for "none", such as 1900-01-01 or 9999-12-31."""
    return _PLACEHOLDER.match(as_text(cell)) is not None


def clock_text(cell: Any) -> str | None:
    """A cell that holds only a time of day, as text. Of a window such as 8:00-10:00, the start."""
    if isinstance(cell, datetime):
        return str(cell.time()) if is_placeholder(cell) else None
    if isinstance(cell, float) and 0 < cell < 1:
        cell = timedelta(seconds=round(cell * 86_400))  # A spreadsheet's time is a part of a day.
    text = re.sub(r"(?<=\d)\s*(-|–|to)\s*\d\d?[:.]?\d\d$", "", as_text(cell))
    if text.isdecimal() and len(text) <= 4:
        text = f"{text:0>2}:00" if len(text) <= 2 else f"{text[:-2]}:{text[-2:]}"
    found = moment(text.replace(".", ":", 1) if text[:3].count(".") else text, Style("ymd"))
    return text if found and found.year == NO_DATE else None


def is_bare_date(cell: Any) -> bool:
    """Whether a cell could be a date that has no time of day."""
    if is_number(cell) and len(as_text(cell)) not in (6, 7, 8):
        return False
    found = next(filter(None, (moment(cell, Style(order)) for order in ORDERS)), None)
    return found is not None and found.time() == time() and found.year != NO_DATE


def joined(day: Any, clock: Any) -> str:
    """One departure from a date's cell and a time's."""
    text = re.sub(r"[ T]00:00(:00(\.0+)?)?$", "", as_text(day))
    return f"{text} {clock_text(clock) or as_text(clock)}"


_FIELDS = {"YYYY": "%Y", "YY": "%y", "MMM": "%b", "MM": "%m", "DD": "%d", "HH": "%H", "SS": "%S"}


@lru_cache(16)
def _directives(spelling: str) -> str:
    """A format for `strptime`, from one such as DD/MM/YY HH:MM."""
    if "%" in spelling:
        return spelling
    spelling = re.sub(r"(?i)(?<=hh)(\W?)m[mi]", r"\1%M", spelling)
    return re.sub(
        "(?i)(?<!%)(" + "|".join(_FIELDS) + ")", lambda m: _FIELDS[m[0].upper()], spelling
    )


def by_format(cell: Any, spelling: str) -> datetime | None:
    if isinstance(cell, (date, time)):
        return moment(cell, Style("ymd"))
    directives, text = _directives(spelling), as_text(cell)
    # A time from a column of its own follows a date whose format has none.
    clocks = ("",) if re.search("%[HIcX]", directives) else ("", " %H:%M", " %H:%M:%S")
    return next(filter(None, (_by_directives(text, directives + clock) for clock in clocks)), None)


def _by_directives(text: str, directives: str) -> datetime | None:
    try:
        if text.isdigit():
            text = text.zfill(len(datetime(2000, 1, 1).strftime(directives)))
        if re.search("%[YyGcx]", directives):
            return datetime.strptime(text, directives)
        year = NO_YEAR if re.search("%[mbBj]", directives) else NO_DATE
        return datetime.strptime(f"{year:04} {text}", f"%Y {directives}")
    except ValueError, re.error:
        return None
