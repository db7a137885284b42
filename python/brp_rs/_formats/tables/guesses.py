"""Settles, by their cells, the columns that their names leave in doubt. Each guess is announced."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from ..._errors import shown, warn
from ..options import Options
from . import columns
from .cells import Row, as_text
from .columns import Matches
from .values import numerals, positions, times

# A purchase order has a number too, and a group need not be a rank.
_DOUBTFUL_PRIORITIES = ("order", "group")
_ARRIVAL = re.compile(r"arriv|gatein|ingate|^in(date|time|at)?$|eta|ata|receiv|creat|updat|disch")
_IDENTIFIER = re.compile(r".(id|no|nr|nbr|number|name)$")
_CONTAINER_NUMBER = re.compile(r"[A-Z]{3}[UJZ] ?[0-9]{6}[ -]?[0-9]")
_SAMPLE = 200


class Guesser:
    def __init__(self, header: Sequence[Any], body: Sequence[Row], options: Options) -> None:
        self._header, self._body, self._options = header, body, options

    def refine(self, found: Matches) -> None:
        if self._options.position or columns.missing([*found, "priority"]):
            self._find_position(found)
        if not {"priority", "departure"} & self._options.columns.keys():
            self._doubt_priority(found)
        self._tell_zone_from_container(found)
        if "height" in found.keys() - self._options.columns.keys():
            # A height in metres or feet is the box's own.
            limits = (numerals.number(cell, ".") for cell in self._cells(found["height"][0]))
            if not all(limit and limit == int(limit) for limit in limits):
                del found["height"]
        if "container" not in found and not columns.missing(found):
            self._find_container(found)

    def _cells(self, column: int, most: int | None = _SAMPLE) -> list[Any]:
        cells = (row.cells[column] for row in self._body[:most] if column < len(row.cells))
        return [cell for cell in cells if cell is not None]

    def _unclaimed(self, found: Matches) -> list[int]:
        claimed = {column for role in found for column in found[role]}
        return [at for at in range(min(len(self._header), 500)) if at not in claimed]

    def _say(self, column: int, role: str, remedy: str = "") -> None:
        warn(
            f"column {shown(self._header[column])} was taken for the {role}; if it is not, set"
            f" columns (--column {remedy or role}=NAME)"
        )

    def _find_position(self, found: Matches) -> None:
        if "position" in found:
            return
        pattern = self._options.position
        named = [column for role in columns.LOCATION for column in found.get(role, ())]
        fitting = [
            column
            for column in (*self._unclaimed(found), *named)
            if (cells := self._cells(column)) and all(positions.fits(c, pattern) for c in cells)
        ]
        if len(fitting) == 1:
            for role in columns.LOCATION:
                if found.get(role) == fitting and role not in self._options.columns:
                    del found[role]
            found["position"] = fitting
            if not pattern:
                self._say(fitting[0], "position")

    def _doubt_priority(self, found: Matches) -> None:
        candidates = found.get("priority", [])
        doubtful = [c for c in candidates if columns.stem(self._header[c]) in _DOUBTFUL_PRIORITIES]
        labels = list(filter(self._holds_labels, doubtful))
        if rest := [column for column in candidates if column not in labels]:
            found["priority"] = rest
        elif labels and "departure" in found:
            del found["priority"]
            self._say(found["departure"][0], "departure, and gives the order", "priority")
        if len(found.get("priority", ())) != 1 or "departure" in found:
            return
        (column,) = found["priority"]
        dates = list(filter(self._holds_departures, self._unclaimed(found)))
        if dates and column in labels:
            names = self._header[column], self._header[dates[0]]
            raise columns.rivals(*names, "give the order", "priority", "departure")
        if column in labels or (dates and column in doubtful):
            self._say(column, "priority")

    def _holds_labels(self, column: int) -> bool:
        """Ranks start low. Reference numbers do not, or are no numbers at all."""
        values = [numerals.number(cell, ".") for cell in self._cells(column, None)]
        least = min((value for value in values if value is not None), default=None)
        if least is None:
            return bool(values) and not self._holds_departures(column)
        return least > max(100, len(self._body))

    def _holds_departures(self, column: int) -> bool:
        cells = self._cells(column)
        is_arrival = _ARRIVAL.search(columns.plain(self._header[column]))
        return bool(cells) and not is_arrival and all(map(times.could_be_time, cells))

    def _are_distinct(self, column: int) -> bool:
        cells = self._cells(column, None)
        return len(set(cells)) == len(cells) > 1

    def _tell_zone_from_container(self, found: Matches) -> None:
        """ "Block" can name a part of the yard, or the container itself."""
        zones = [] if "zone" in self._options.columns else found.get("zone", [])
        if len(zones) == 1 and "container" not in found and self._are_distinct(zones[0]):
            found["container"] = found.pop("zone")
            if columns.stem(self._header[zones[0]]) != "block":
                self._say(zones[0], "container", "zone")

    def _find_container(self, found: Matches) -> None:
        for column in filter(self._are_distinct, self._unclaimed(found)):
            texts = map(as_text, self._cells(column))
            is_named_so = column == 0 and _IDENTIFIER.search(columns.plain(self._header[column]))
            if is_named_so or all(map(_CONTAINER_NUMBER.fullmatch, texts)):
                found["container"] = [column]
                return self._say(column, "container")
