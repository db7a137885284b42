"""Guesses which of a log's times is which: the event's, in, out, or the announced departure.

The worst mistake would be to take the true time out for an announced one. Every rule would then
know the future. So only a name that speaks of a plan or a deadline makes a departure of a time.
"""

import re
from collections.abc import Sequence
from typing import Any

from ..._formats.names import plain
from .. import instants
from ..tables import columns
from ..tables.cells import as_text, means_no_departure, says_nothing
from ..tables.columns import word_set
from ..tables.guess import order_columns
from ..tables.guess.samples import MOST, Samples
from ..tables.values import numerals, times
from .moments import could_be_date, possible_dates

Parts = tuple[int, ...]
"""The columns that make one time: a single one, a day and its clock, or some that take turns."""


_CLOCK = word_set("time tm hour zeit uhrzeit hora heure ora tijd")
_TIME = _CLOCK | word_set("date datetime timestamp day at on ts dt t when of utc local datum fecha")
_IN = word_set("in ingate gatein checkin yardin intime indate timein datein")
_ARRIVAL = word_set(
    "arrival arrive arrived arrives entry entered inbound received receival receipt discharge"
    " discharged unloaded dropoff stored start ata eingang ankunft entrada ingreso entree"
)
_OUT = word_set("out outgate gateout checkout yardout outtime outdate timeout dateout loadout exit")
_LEAVING = word_set(
    "departure depart departs dep departed leave leaves leaving left pickup pick picked delivery"
    " delivered load loaded loading outbound retrieval retrieved dispatch dispatched end atd"
    " board onboard shipped ausgang abfahrt salida sortie"
)
_PLACES = word_set("gate yard terminal depot container box up check actual act")
_CARRIERS = word_set("vessel ship barge berth voyage")
_ACTUAL = word_set(
    "actual act true real atd departed left delivered picked loaded retrieved dispatched"
)
_EVENT = word_set("event completed complete completion move transaction recorded logged occurred")
_PAPERWORK = re.compile("creat|updat|modif|print|report|issued|invoic|birth|manufact")
_PLAN = re.compile(
    "plan|estim|expect|sched|etd|due|appoint|appt|request|promis|predict|forecast|target|announc"
)
_SHORT_PLAN = word_set("est exp pln eta")
_DEADLINE = re.compile("free|valid|deadline|lfd|cutoff|expir|until")
_DWELL = word_set("dwell dwelltime stay duration")
_SIMULATED = word_set("sim simulation simulated env clock")
_UNITS = {"day": 86_400, "hour": 3600, "hr": 3600, "h": 3600, "minute": 60, "min": 60}
_UNITS |= {"second": 1, "sec": 1}
_START = word_set("from start starts begin begins since")

# German and Chinese write a name as one word, such as Eingangsdatum. These take it apart.
_PARTS_OF_NAMES = {
    "(eingang|ausgang|ankunft|abfahrt)s?(datum|zeit|uhrzeit)": r"\1 \2",
    "^[进進入][场場闸閘港]": "in ",
    "^[出离離][场場闸閘港]": "out ",
    "时间|時間": " time",
    "日期": " date",
}

BRIEF_STAY = 7200
"""Seconds. A truck is gone sooner than this, and few boxes are."""
_ROWS_TIMED = 200


def _words_in(name: str) -> set[str]:
    for pattern, parts in _PARTS_OF_NAMES.items():
        name = re.sub(pattern, parts, name, flags=re.I)
    return set(columns.words(name))


def is_true_time_out(name: str) -> bool:
    """Whether the name says that the column has what happened, and not what was planned."""
    return not _is_announced(name) and not (_OUT | _ACTUAL).isdisjoint(columns.words(name))


def is_dwell(name: str) -> bool:
    """Whether the name speaks of how long a box stayed, and not of when it left."""
    words = set(columns.words(name))
    return not words.isdisjoint(_DWELL) and words.isdisjoint(_OUT | _LEAVING | {"until"})


def seconds_in_unit(name: str) -> int | None:
    units = {_UNITS.get(word.removesuffix("s")) for word in columns.words(name)} - {None}
    return units.pop() if len(units) == 1 else None


def _without_units(words: set[str]) -> set[str]:
    """A simulator's "sim_time_min" says no more than "time"."""
    if words.isdisjoint(_TIME):
        return words
    return {word for word in words - _SIMULATED if word.removesuffix("s") not in _UNITS}


def is_named_as_event_time(name: str) -> bool:
    words = _without_units(set(columns.words(name)))
    return words <= _TIME or not words.isdisjoint(_EVENT)


def _is_announced(name: str) -> bool:
    return _is_planned(name) or _is_deadline(name)


def _is_planned(name: str) -> bool:
    return bool(_PLAN.search(plain(name))) or not _SHORT_PLAN.isdisjoint(columns.words(name))


def _is_deadline(name: str) -> bool:
    return bool(_DEADLINE.search(plain(name)))


class TimeColumns:
    """Each method gives the best candidates for a role. More than one is a dispute."""

    def __init__(self, samples: Samples, free: list[int]) -> None:
        self._samples, self._free = samples, free
        self._words = {column: _words_in(samples.names[column]) for column in free}

    def times_in(self) -> list[Parts]:
        return self._by_words(_IN, _ARRIVAL, _OUT | (_LEAVING - {"end"}))

    def times_out(self, *, is_event_log: bool) -> list[Parts]:
        """In a log of events, a plain name such as "Departure" is the announced one."""
        return self._by_words(_OUT, _ACTUAL if is_event_log else _LEAVING, _IN | _ARRIVAL - _START)

    def event_times(self) -> list[Parts]:
        others = _IN | (_ARRIVAL - _START) | _OUT | (_LEAVING - {"end"}) | _CARRIERS | {"eta"}
        possible = [
            column
            for column in self._free
            if self._words[column].isdisjoint(others)
            and not _is_announced(self._samples.names[column])
            and self._holds_times(column, _EVENT)
            and not self._holds_hours_of_the_day(column)
        ]
        # The date on which a report was printed is the same in every row.
        varied = [c for c in possible if len(set(self._samples.cells(c))) > 1]
        possible = varied if self._with_clocks(varied) else possible
        named = [c for c in possible if is_named_as_event_time(self._samples.names[c])]
        unnamed = [c for c in possible if not _PAPERWORK.search(plain(self._samples.names[c]))]
        return self._with_clocks(named or unnamed)

    def announced(self, usual: list[int]) -> list[Parts]:
        """`usual` are the columns that an export would take for its departure."""
        plain_names = [
            column
            for column in usual
            if column in self._free and not is_true_time_out(self._samples.names[column])
        ]
        if plain_names:
            return self._with_clocks(plain_names)
        for is_of_kind in _is_planned, _is_deadline:
            named = [
                column
                for column in self._free
                if is_of_kind(self._samples.names[column])
                and self._words[column].isdisjoint(_IN | (_ARRIVAL - _START) | _ACTUAL | {"eta"})
                and not _PAPERWORK.search(plain(self._samples.names[column]))
                and not (is_of_kind is _is_deadline and self._words[column] & _START)
                and self._holds_times(column, _OUT | _LEAVING | {"planned", "expected", "due"})
            ]
            # Of a window's start and end, the start is taken.
            starts = [column for column in named if self._words[column] & _START]
            if found := self._with_clocks(starts or named):
                return found
        return []

    def _by_words(
        self, first: frozenset[str], second: frozenset[str], barred: frozenset[str]
    ) -> list[Parts]:
        named = [
            column
            for column in self._free
            if self._words[column] & (first | second)
            and self._words[column].isdisjoint(barred | _CARRIERS)
            and not _is_announced(self._samples.names[column])
            and self._holds_times(column, first | second | _PLACES)
        ]
        found = self._with_clocks(named, takes_neighbour=True)
        filled = [parts for parts in found if self._samples.cells(parts[0])]
        if len(filled) > 1 and self._take_turns(filled):
            return [sum(filled, ())]
        return [parts for parts in found if self._words[parts[0]] & first] or found

    def _take_turns(self, found: list[Parts]) -> bool:
        """Whether no row has two of them, as where a box comes in either by the gate or by sea."""
        rows = zip(*(self._samples.by_row(parts[0]) for parts in found), strict=True)
        return all(sum(cell is not None for cell in cells) <= 1 for cells in rows)

    def _holds_times(self, column: int, own_words: frozenset[str]) -> bool:
        """Numbers and blanks could be anything, so they need a name that says nothing else."""
        samples = self._samples
        words = samples.profile.no_departure
        cells = [cell for cell in samples.cells(column) if not means_no_departure(cell, words)]
        dates = sum(times.could_be_time(cell) or times.is_placeholder(cell) for cell in cells)
        if 2 * dates > len(cells):
            return True
        speaks_of_time = _is_announced(samples.names[column]) or self._words[column] & _TIME
        if speaks_of_time and 2 * sum(map(could_be_date, cells)) > len(cells):
            return True
        is_named_so = _without_units(self._words[column]) <= own_words | _TIME
        if not is_named_so or sum(map(numerals.is_number, cells)) < MOST * len(cells):
            return False
        # "Gate In" may be the number of a lane, and "Move" of a crane's job.
        has_time_word = not self._words[column].isdisjoint(_TIME)
        return has_time_word or self._words[column].isdisjoint(_EVENT)

    def _with_clocks(self, named: list[int], *, takes_neighbour: bool = False) -> list[Parts]:
        """Joins each day to its time of day.

        "Time In" goes with "Date In", but not with "Date Out". With `takes_neighbour`, a bare
        "Time" goes with the day that stands before it. Beside a departure, it is the event's.
        """
        clocks = list(filter(self._holds_clock, self._free))
        found: list[Parts] = []
        for column in named:
            if column in clocks and self._words[column].isdisjoint({"date", "day"}):
                continue
            own = [c for c in clocks if c != column and self._subject(c) == self._subject(column)]
            is_followed = column + 1 in clocks and not self._subject(column + 1)
            if takes_neighbour and is_followed and not own:
                own = [column + 1]
            has_clock = len(own) == 1 and order_columns.holds_days(self._samples, column)
            found.append((column, own[0]) if has_clock else (column,))
        return found

    def _subject(self, column: int) -> set[str]:
        """A name that stands twice in a header has been given a number."""
        return {word for word in self._words[column] - _TIME if not word.isdigit()}

    def _holds_hours_of_the_day(self, column: int) -> bool:
        """They start again each day, so they do not tell one event from another."""
        hours = [numerals.number(cell, ".") for cell in self._samples.cells(column)]
        return "hour" in self._words[column] and all(h is not None and h <= 24 for h in hours)

    def _holds_clock(self, column: int) -> bool:
        cells = self._samples.cells(column)
        if self._words[column] & _CLOCK and are_packed_clocks(cells):
            return True
        return 2 * sum(":" in as_text(c) and bool(times.clock_text(c)) for c in cells) > len(cells)


def are_brief(samples: Samples, time_in: Parts, time_out: Parts) -> bool:
    """Whether most rows have their time out soon after their time in."""

    def is_brief(came: Any, left: Any) -> bool:
        for start, end in zip(possible_dates(came), possible_dates(left), strict=True):
            if (
                start
                and end
                and abs(instants.of(end, None) - instants.of(start, None)) < BRIEF_STAY
            ):
                return True
        return False

    pairs = zip(samples.by_row(time_in[0]), samples.by_row(time_out[0]), strict=True)
    filled = [pair for pair in pairs if None not in pair][:_ROWS_TIMED]
    return sum(is_brief(*pair) for pair in filled) > MOST * len(filled)


def are_packed_clocks(cells: Sequence[Any]) -> bool:
    """Whether they are such as 1430. Then 20 is 00:20, which has lost its zeros."""
    texts = [as_text(cell) for cell in cells if not says_nothing(cell)]
    clocks = [text for text in texts if text.isdecimal() and times.clock_text(text.zfill(4))]
    return len(clocks) >= MOST * len(texts) and 2 * sum(len(c) > 2 for c in clocks) > len(texts)
