"""The spellings of one date, time or duration. Which of them a column uses is `order`'s to say.

The date libraries guess cell by cell, and so can read one column in two ways.
"""

from __future__ import annotations

import re
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import Any, NamedTuple
from unicodedata import combining, normalize

from ..cells import as_text
from .numerals import is_number

# Stand-ins, which no real date is near. The second is a leap year.
NO_DATE, NO_YEAR = 2, 8


class Style(NamedTuple):
    order: str
    """Of year, month and day: "ymd", "dmy" or "mdy"."""
    bare_clock: bool = False
    """Whether the last digits are a time, as in 0830."""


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


@lru_cache(2**16)
def _tidied(cell: str) -> str:
    text = normalize("NFKC", cell).lower()
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return " ".join("".join(c for c in normalize("NFKD", text) if not combining(c)).split())


def moment(cell: Any, style: Style) -> datetime | None:
    if isinstance(cell, datetime):
        return cell
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    if isinstance(cell, time):
        return datetime.combine(date(NO_DATE, 1, 1), cell)
    if isinstance(cell, float) and not cell.is_integer() and round(cell, 2) == cell:
        cell = f"{cell:.2f}"  # What was 01.10 in the file.
    if len(text := as_text(cell)) > 80:
        return None
    try:
        return _parsed(_tidied(text), style)
    except (ValueError, OverflowError):
        return None


def _parsed(text: str, style: Style) -> datetime:
    if text.isdigit():
        # A spreadsheet drops the leading zero.
        text = text.zfill(len(text) + len(text) % 2)
        ends = {8: 4, 12: 6} if style.bare_clock else {10: 6, 12: 8, 14: 8}
        end = ends.get(len(text), len(text))
        text, style = f"{text[:end]} {text[end:]}".strip(), style._replace(bare_clock=True)
    clock = _CLOCK.search(text) or (_BARE_CLOCK.search(text) if style.bare_clock else None)
    # 14.03.26 alone is a date, although it looks like a time.
    if clock is None or (clock.start() == 0 and "." in text[:3] and not clock[5]):
        return datetime.combine(_day(text, style.order), time())
    day = _day(text[: clock.start()], style.order) if clock.start() else date(NO_DATE, 1, 1)
    return _at(day, clock)


def _at(day: date, clock: re.Match[str]) -> datetime:
    hour, minute, second, fraction, half, zone, offset = clock.groups("")
    if half and not 1 <= int(hour) <= 12:
        raise ValueError(hour)
    hours = int(hour) % 12 + 12 * half.startswith("p") if half else int(hour)
    if hours == 24 and not int(minute + second):
        day, hours = day + timedelta(1), 0
    digits = re.sub(r"\D", "", offset)
    digits = digits.zfill(4) if len(digits) > 2 else f"{digits:0>2}00"
    shift = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    shift = -shift if offset.startswith("-") else shift
    tzinfo = (
        timezone(shift or timedelta(hours=_ZONE_HOURS.get(zone, 0))) if zone or offset else None
    )
    microseconds = int(fraction.ljust(6, "0")[:6])
    return datetime.combine(
        day, time(hours, int(minute or 0), int(second or 0), microseconds, tzinfo)
    )


def _day(text: str, order: str) -> date:
    if week := re.fullmatch(r"(\d{4})-?w(\d\d)(?:-?(\d))?", text):
        return date.fromisocalendar(int(week[1]), int(week[2]), int(week[3] or 1))
    parts = re.findall(r"\d+|[^\W\d]+", text)
    if is_packed := text.isdigit() and len(text) in (4, 6, 8):
        first = 4 if len(text) == 8 and order == "ymd" else 2
        parts = [*filter(None, (text[:first], text[first : first + 2], text[first + 2 :]))]
    if len(parts) == 2 and len(parts[0]) < 4 + parts[0].isalpha() * 9:
        order = order.replace("y", "") if order != "ymd" else ""
    elif parts and len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    # A month's name shows where the month is, whatever the style.
    if order != "ymd" and (named := [at for at, part in enumerate(parts[:2]) if part.isalpha()]):
        order = ("mdy", "dmy")[named[0]][: len(order)]
    fields = dict(zip(order, parts, strict=True))
    if not fields or len(fields["d"]) > 2:
        raise ValueError(text)
    year = int(fields.get("y", NO_YEAR)) + 2000 * (len(fields.get("y", "")) == 2)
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
    """Numbers aside, which could be anything."""
    styles = (Style(order, bare) for bare in (False, True) for order in ORDERS)
    return not is_number(cell) and any(moment(cell, style) for style in styles)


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
    try:
        if text.isdigit():
            text = text.zfill(len(datetime(2000, 1, 1).strftime(directives)))
        if re.search("%[YyGcx]", directives):
            return datetime.strptime(text, directives)
        year = NO_YEAR if re.search("%[mbBj]", directives) else NO_DATE
        return datetime.strptime(f"{year:04} {text}", f"%Y {directives}")
    except (ValueError, re.error):
        return None
