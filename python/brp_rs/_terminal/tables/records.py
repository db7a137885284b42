"""Gives a table's rows as cells by role, less those that the profile filters out."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import itemgetter
from typing import Any

from ..._errors import InvalidInstance, listed, shown
from ..profile import ROLES, Profile, log_roles_in
from . import columns
from .cells import Row, Uncalculated, as_text, is_error, says_nothing
from .filters import RowFilter
from .header import Table
from .problems import TableProblem
from .values import times

_ESSENTIAL = ("container", *columns.LOCATION, "tier", "position", "priority", "departure")
# In these, #N/A is what a failed look-up leaves for a value that is not there.
_OPTIONAL = ("priority", "departure", "time", "size", "iso", "height")
_ROWS_SEARCHED_FOR_DATES = 20
_SLOT = ("tier", "row", "bay", "stack")
_SENTENCE = re.compile(r"[^,;|\t ]+ [^,;|\t]+")
_VACANT = {"", "-", "--", "0", "empty", "free", "vacant", "none", "null", "n/a"}


@dataclass(slots=True, eq=False)
class Record:
    place: str
    cells: dict[str, Any]
    """By role; None if blank."""
    raw: Sequence[Any]
    """By column."""
    name: str
    """The container's, or blank."""
    is_box: bool
    """False for a row that only tells of a stack or of an empty slot."""
    flaw: tuple[str, str] | None = None
    """The kind and message of a problem that is reported once the row's stack is known."""

    def problem(self, kind: str, message: str, *stacks: str) -> TableProblem:
        return TableProblem(kind, self.place, message, stacks)


def roles_of(table: Table, profile: Profile) -> dict[str, int]:
    """The column of each role, and of each other name in `within`."""
    if log_roles_in(profile):
        raise InvalidInstance(
            f"the roles {listed(log_roles_in(profile))} are a log's, and an export has none of them"
        )
    try:
        chosen = (role for role in ROLES if profile.columns.get(role))
        roles = {role: columns.named(table.header, profile.columns[role]) for role in chosen}
        cells = (cell for row in table.body[:_ROWS_SEARCHED_FOR_DATES] for cell in row.cells)
        has_dates = bool(columns.missing(roles)) and any(map(times.could_be_time, cells))
        # A stock list has no departures, which a live yard can do without. The user must say so.
        is_stock_list = profile.columns.get("departure") == "" and "container" in roles
        columns.check_needs(table.header, roles, has_dates=has_dates, is_stock_list=is_stock_list)
        derived = {"size"} if "iso" in roles else set()
        derived |= {"zone"} if "terminal" in roles or profile.zone_in_bay else set()
        derived |= set(columns.LOCATION) if "position" in roles else set()
        for name in profile.within or ():
            if name.lower() not in {*roles, *derived}:
                roles[name] = columns.named(table.header, name)
    except InvalidInstance as error:
        raise InvalidInstance(f"{table.place}: {error}") from None
    return roles


def order_role(roles: Mapping[str, object]) -> str:
    return "priority" if "priority" in roles else "departure"


def read(table: Table, roles: Mapping[str, int], problems: list[TableProblem]) -> list[Record]:
    width, order = len(table.header), order_role(roles)
    essential = [roles[role] for role in _ESSENTIAL if role in roles]
    cells_of, essentials_of = itemgetter(*roles.values()), itemgetter(*essential)
    records = []
    for row in table.body:
        place, raw = row
        if len(raw) != width:
            if damage := damage_of(row, width, max(essential)):
                problems.append(TableProblem("damaged row", place, damage))
                continue
            raw = [*raw, *[None] * (width - len(raw))]
        if essentials_of(raw).count(None) < len(essential):
            cells = dict(zip(roles, cells_of(raw), strict=True))
            records.append(_record(place, cells, raw, order))
    return records


def damage_of(row: Row, width: int, last_needed: int) -> str | None:
    place, cells = row
    if any(cell is not None for cell in cells[width:]):
        return f"{len(cells)} cells, but {width} columns"
    # Only text has rows that were cut short. A lone sentence is a footnote.
    is_footnote = len(cells) == 1 and _SENTENCE.fullmatch(as_text(cells[0]))
    if len(cells) <= last_needed and place.startswith("line") and not is_footnote:
        return f"the row ends after {len(cells)} of its cells"
    return None


def _record(place: str, cells: dict[str, Any], raw: Sequence[Any], order: str) -> Record:
    flaw = None
    cells.setdefault(order, None)
    for role, cell in cells.items():
        if is_error(cell) and not (role in _OPTIONAL and says_nothing(cell)):
            cells[role] = None
            if role not in ("size", "iso"):
                flaw = flaw or ("formula", _failed_formula(role, cell))
    if "time" in cells and not (
        says_nothing(cells["time"]) or says_nothing(cells.get("departure"))
    ):
        cells["departure"] = times.joined(cells["departure"], cells["time"])
    name = "" if cells.get("container") is None else as_text(cells["container"])
    is_box = name.casefold() not in _VACANT or flaw is not None
    if not is_box and not says_nothing(cells[order]):
        # Where boxes have names, a nameless row with a date that means "none" is an empty slot.
        is_box = not ("container" in cells and times.is_placeholder(cells[order]))
    return Record(place, cells, raw, name, is_box, flaw)


def _failed_formula(role: str, cell: object) -> str:
    if cell is Uncalculated:
        return f"the {role} is a formula with no saved value; recalculate and save the workbook"
    return f"the {role} is {shown(cell)}, a spreadsheet's error"


def has_slot(record: Record) -> bool:
    """Whether the row says anything about a place within a zone."""
    cells = record.cells
    return not says_nothing(cells.get("position")) or not all(
        says_nothing(cells.get(r)) for r in _SLOT
    )


def fill_down(records: Sequence[Record], roles: Sequence[str]) -> None:
    """Merged cells come out as one value over blanks."""
    for role in roles:
        for above, record in pairwise(filter(has_slot, records)):
            if role in record.cells and record.cells[role] is None and not record.flaw:
                record.cells[role] = above.cells[role]


def filtered(records: list[Record], table: Table, profile: Profile) -> list[Record]:
    rule = RowFilter(table, profile)
    kept = [record for record in records if rule.keeps(record.raw)]
    for record in kept:
        if record.is_box and (message := rule.new_value(record.raw)):
            record.flaw = "new value", message
    rule.note()
    return kept
