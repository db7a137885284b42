"""A look at each column's cells, from which guesses are made."""

import re
from collections.abc import Callable
from typing import Any

from ...._errors import shown, warn
from ...._formats.names import plain
from ...profile import Profile
from .. import columns
from ..cells import is_error, says_nothing
from ..columns import Matches
from ..header import Table
from ..values import times

# The share of a column that must be of a kind. The rest are taken for dirt.
MOST = 0.8
_SAMPLE = 200
_ARRIVAL = re.compile(r"arriv|gatein|ingate|^in(date|time|at)?$|eta|ata|receiv|creat|updat|disch")


class Samples:
    def __init__(self, table: Table, profile: Profile) -> None:
        self.table, self.profile, self.names = table, profile, table.header
        self._samples: dict[int, list[Any]] = {}

    def by_row(self, column: int) -> list[Any]:
        """Every cell, blanks too."""
        return [cells[column] if column < len(cells) else None for _, cells in self.table.body]

    def cells(self, column: int) -> list[Any]:
        """Some cells that say something, from all along the column."""
        if column not in self._samples:
            body = self.table.body
            # A long table is thinned first, unless the column turns out to be mostly blank.
            for step in 1 + len(body) // (10 * _SAMPLE), 1:
                rows = (cells for _, cells in body[::step] if column < len(cells))
                filled = [cells[column] for cells in rows if cells[column] is not None]
                if len(filled) >= _SAMPLE:
                    break
            self._samples[column] = [
                cell
                for cell in filled[:: 1 + len(filled) // _SAMPLE]
                if not (says_nothing(cell) or is_error(cell))
            ]
        return self._samples[column]

    def share(self, column: int, test: Callable[[Any], object]) -> float:
        cells = self.cells(column)
        return sum(bool(test(cell)) for cell in cells) / len(cells) if cells else 0.0

    def are_distinct(self, column: int) -> bool:
        cells = [cell for cell in self.by_row(column) if cell is not None]
        return len(set(cells)) == len(cells) > 1

    def holds_times(self, column: int) -> bool:
        return self.share(column, times.could_be_time) >= MOST

    def is_arrival(self, column: int) -> bool:
        name = self.names[column]
        return bool(_ARRIVAL.search(plain(name))) or "in" in columns.words(name)

    def unclaimed(self, found: Matches) -> list[int]:
        claimed = {column for role in found for column in found[role]}
        return [
            at
            for at, name in enumerate(self.names[: columns.MOST_COLUMNS])
            if at not in claimed and not columns.is_ignored(name, self.profile)
        ]

    def is_open(self, role: str, found: Matches) -> bool:
        """Whether neither a name nor the user has settled this role."""
        return role not in found and role not in self.profile.columns

    def announce(self, column: int, role: str, remedy: str = "") -> None:
        warn(
            f"column {shown(self.names[column])} was taken for the {role}; if it is not, set"
            f" columns (--column {remedy or role}=NAME) or ignore (--ignore)"
        )
