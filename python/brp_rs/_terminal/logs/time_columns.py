"""Guesses which of a log's times is which: the event's, in, out, or the announced departure.

The worst mistake would be to take the true time out for an announced one. Every rule would then
know the future. So only a name that speaks of a plan or a deadline makes a departure of a time.
"""

from __future__ import annotations

import re

from ..._formats.names import plain
from ..tables import columns
from ..tables.cells import means_no_departure
from ..tables.columns import word_set
from ..tables.guess import order_columns
from ..tables.guess.samples import MOST, Samples
from ..tables.values import numerals, times
from .moments import could_be_date

Parts = tuple[int, ...]
"""The columns that make one time: a single one, a day and its clock, or some that take turns."""


_TIME = word_set(
    "time date datetime timestamp day hour at on ts dt tm t when of utc local zeit datum"
)
_IN = word_set("in ingate gatein checkin yardin intime indate timein datein")
_ARRIVAL = word_set(
    "arrival arrive arrived arrives entry entered inbound received receival receipt discharge"
    " discharged unloaded dropoff stored start ata eingang ankunft entrada ingreso entree"
)
_OUT = word_set("out outgate gateout checkout yardout outtime outdate timeout dateout loadout exit")
_LEAVING = word_set(
    "departure depart departs dep departed leave leaves leaving left pickup pick picked delivery"
    " delivered load loaded loading outbound retrieval retrieved dispatch dispatched end atd"
    " ausgang abfahrt salida sortie"
)
_PLACES = word_set("gate yard terminal depot container box up check actual")
_CARRIERS = word_set("vessel ship barge berth voyage")
_ACTUAL = word_set(
    "actual true real atd departed left delivered picked loaded retrieved dispatched"
)
_EVENT = word_set("event completed complete completion move transaction recorded logged occurred")
_PAPERWORK = re.compile("creat|updat|modif|print|report|issued|invoic|birth|manufact")
_PLAN = re.compile(
    "plan|estim|expect|sched|etd|due|appoint|appt|request|promis|predict|forecast|target|announc"
)
_DEADLINE = re.compile("free|valid|deadline|lfd|cutoff|expir|until")
_START = word_set("from start starts begin begins since")


def is_true_time_out(name: str) -> bool:
    """Whether the name says that the column has what happened, and not what was planned."""
    return not _is_announced(name) and not (_OUT | _ACTUAL).isdisjoint(columns.words(name))


def _is_announced(name: str) -> bool:
    return bool(_PLAN.search(plain(name)) or _DEADLINE.search(plain(name)))


class TimeColumns:
    """Each method gives the best candidates for a role. More than one is a dispute."""

    def __init__(self, samples: Samples, free: list[int]) -> None:
        self._samples, self._free = samples, free
        self._words = {column: set(columns.words(samples.names[column])) for column in free}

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
        ]
        named = [c for c in possible if self._words[c] <= _TIME or self._words[c] & _EVENT]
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
        for pattern in _PLAN, _DEADLINE:
            named = [
                column
                for column in self._free
                if pattern.search(plain(self._samples.names[column]))
                and self._words[column].isdisjoint(_IN | (_ARRIVAL - _START) | _ACTUAL)
                and not _PAPERWORK.search(plain(self._samples.names[column]))
                and not (pattern is _DEADLINE and self._words[column] & _START)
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
        found = self._with_clocks(named)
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
        is_named_so = self._words[column] <= own_words | _TIME
        if not is_named_so or sum(map(numerals.is_number, cells)) < MOST * len(cells):
            return False
        # "Gate In" may be the number of a lane, and "Move" of a crane's job.
        has_time_word = not self._words[column].isdisjoint(_TIME)
        return has_time_word or self._words[column].isdisjoint(_EVENT)

    def _with_clocks(self, named: list[int]) -> list[Parts]:
        """Joins each day to its time of day. "Time In" goes with "Date In", but not "Date Out"."""
        samples = self._samples
        clocks = [c for c in self._free if order_columns.holds_clock_times(samples, c)]
        found: list[Parts] = []
        for column in named:
            if column in clocks and self._words[column].isdisjoint({"date", "day"}):
                continue
            subject = self._words[column] - _TIME
            own = [c for c in clocks if c != column and self._words[c] - _TIME == subject]
            has_clock = len(own) == 1 and order_columns.holds_days(samples, column)
            found.append((column, own[0]) if has_clock else (column,))
        return found
