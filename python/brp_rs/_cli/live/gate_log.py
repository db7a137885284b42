"""Events as a gate log in CSV. Each line is read by itself, so a bad one harms no other."""

from __future__ import annotations

import csv
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from ..._errors import BrpError, listed, shown, warn
from ..._formats.names import plain
from ..._live.calendar import moment_of, possible_moments
from ..._live.labels import Labels
from ..._terminal.profile import Profile
from ..._terminal.tables import columns
from ..._terminal.tables.cells import HEADER_SEARCH_ROWS, cleaned, says_nothing
from ..._terminal.tables.sources.delimited import DELIMITERS
from ..._terminal.tables.values import numerals, order, times
from .events import TAKES_TRAITS, call_named

LOG_ROLES = ("event", "container", "departure", "stack", "at")
# The first names that a header has win, since a log may have both a "Move" and a "Type".
_EVENT_NAMES = (
    ("event", "eventtype", "action", "direction", "inout"),
    ("move", "movetype", "movekind", "transaction", "transactiontype", "operation"),
    ("type", "kind"),
)
_DATED_ROLES = {"departure": "departure", "at": "time"}
_REMEDY = "name it with --log-column ROLE=NAME"


def _cells(line: str, delimiter: str) -> list[Any]:
    try:
        rows = csv.reader(
            [line.rstrip(" ")], delimiter=delimiter, skipinitialspace=True, strict=True
        )
        return list(map(cleaned, next(rows, [])))
    except csv.Error:
        raise BrpError("the line is not valid CSV; is a quote left open?") from None


def _candidates(header: Sequence[Any], chosen: Mapping[str, str]) -> dict[str, list[int]]:
    """For each role, the columns that could play it."""

    def named(*names: str) -> list[int]:
        return [at for at, name in enumerate(header) if name and plain(name) in map(plain, names)]

    known = columns.matches([name or "" for name in header], Profile())
    found = {
        "event": next(filter(None, (named(*names) for names in _EVENT_NAMES)), []),
        "container": known.get("container", []),
        "departure": known.get("departure") or known.get("priority", []),
        "stack": named("stack"),
        "size": known.get("size", []),
    }
    if len(found["container"]) > 1:
        found["container"] = [at for at in found["container"] if at not in named("id", "name")]
    return found | {role: named(name) if name else [] for role, name in chosen.items()}


class GateLog:
    """Finds the header among `lines`. `body` has the numbered lines under it."""

    def __init__(
        self,
        lines: Sequence[tuple[int, str]],
        chosen: Mapping[str, str],
        labels: Labels,
        date_format: str | None,
    ) -> None:
        at, self._delimiter, self._header = self._find_header(lines, chosen)
        self.body = [line for line in lines[at + 1 :] if self._is_event(line[1], lines[at][1])]
        self._columns = self._choose_columns(chosen, labels)
        self._date_format = date_format or self._date_order()
        taken = (f"{role}={shown(self._header[at])}" for role, at in self._columns.items())
        warn(f"log columns: {', '.join(taken)}")
        if "departure" not in self._columns and "departure" not in chosen:
            warn(f"the log has no departures, so all boxes are unannounced; or {_REMEDY}")

    @staticmethod
    def _find_header(
        lines: Sequence[tuple[int, str]], chosen: Mapping[str, str]
    ) -> tuple[int, str, list[Any]]:
        for at, (_, line) in enumerate(lines[:HEADER_SEARCH_ROWS]):
            for delimiter in DELIMITERS:
                with suppress(BrpError):
                    found = _candidates(header := _cells(line, delimiter), chosen)
                    if found["event"] and found["container"]:
                        return at, delimiter, header
        raise BrpError(
            "no header names both the event and the container; a log has a row for each event,"
            f" and if a column has another name, {_REMEDY}"
        )

    def _is_event(self, line: str, header: str) -> bool:
        return line != header and bool(line.strip(f' "{self._delimiter}'))

    def _choose_columns(self, chosen: Mapping[str, str], labels: Labels) -> dict[str, int]:
        chosen = {
            role if role in LOG_ROLES else labels.named(role) or role: chosen[role]
            for role in chosen
        }
        found = _candidates(self._header, chosen)
        for role, name in chosen.items():
            if role not in LOG_ROLES and not labels.named(role):
                raise BrpError(
                    f"--log-column takes {', '.join(LOG_ROLES)} or a label, not {shown(role)}"
                )
            if name and not found[role]:
                raise BrpError(f"the log has no column {shown(name)}")
        for at, name in enumerate(self._header):
            if name and (trait := labels.named(name)) and trait not in chosen:
                found[trait] = [at]
        found = {r: found[r] for r in found if found[r] and (r in LOG_ROLES or labels.named(r))}
        for label in labels.learn_from:
            if label not in found and label not in chosen:
                raise BrpError(f"the log has no column {shown(label)} to learn from; {_REMEDY}")
        for role, candidates in found.items():
            if len(candidates) > 1:
                names = listed(self._header[at] for at in candidates)
                raise BrpError(f"the {role} could be any of the columns {names}; {_REMEDY}")
        return {role: candidates[0] for role, candidates in found.items()}

    def _date_order(self) -> str | None:
        """Day first or month first, if the dates that are not ambiguous all agree."""
        cells = set()
        for role in self._columns.keys() & _DATED_ROLES:
            for _, line in self.body:
                with suppress(BrpError, IndexError):
                    cells.add(_cells(line, self._delimiter)[self._columns[role]])
        texts = (
            c for c in cells if c and not numerals.is_number(c) and not times.is_placeholder(c)
        )
        readings = [found for cell in texts if (found := possible_moments(cell, None))]
        fitting = Counter(one for found in readings for one in found)
        orders = [one for one, count in fitting.items() if count == len(readings)]
        return order.date_format_found([order.Reading(one, []) for one in orders])

    def fields_of(self, line: str) -> dict[str, Any]:
        cells = _cells(line, self._delimiter)
        if any(cells[len(self._header) :]):
            raise BrpError(f"the line has {len(cells)} cells, and the header {len(self._header)}")
        cells += [None] * len(self._header)
        fields = {role: cells[at] for role, at in self._columns.items()}
        call = call_named(fields["event"])
        # A log fills in every column, whether the event has a use for it or not.
        kept = {"fetch": (), "move": ("stack",), "reschedule": ("departure",)}.get(call, fields)
        unused = {"stack"} if call == "advise" or says_nothing(fields.get("stack")) else set()
        if call == "fetch_due":
            unused = {"container", "stack"} | {
                role for role in fields if says_nothing(fields[role])
            }
        if call in TAKES_TRAITS:
            unused |= {role for role in ("zone", "bay") if says_nothing(fields.get(role))}
        fields = {
            r: fields[r]
            for r in fields
            if r in ("event", "container", "at", *kept) and r not in unused
        }
        for role in fields.keys() & _DATED_ROLES:
            fields[role] = self._time(fields[role], _DATED_ROLES[role])
        return fields

    def _time(self, cell: Any, what: str) -> Any:
        """Dates are put in ISO form, since the yard may spell its own in another way."""
        if says_nothing(cell) or times.is_placeholder(cell):
            return None
        is_number = numerals.is_number(cell) and not order.Spelling(self._date_format).pattern
        return cell if is_number else moment_of(cell, self._date_format, what).isoformat(" ")
