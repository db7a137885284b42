"""A profile's `keep` and `drop`, which choose rows by their values."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from ..._errors import InvalidInstance, counted, shown, warn
from ..._formats.names import NameKey, name_key
from ..profile import Profile
from . import columns
from .cells import as_text
from .header import Table


class RowFilter:
    """With both lists for a column, a value that is in neither is a problem."""

    def __init__(self, table: Table, profile: Profile) -> None:
        def by_column(rule: Mapping[str, Sequence[str]]) -> dict[int, set[NameKey]]:
            return {
                column_of(table, profile, name): set(map(value_key, rule[name])) for name in rule
            }

        self._header = table.header
        self._keep, self._drop = by_column(profile.keep), by_column(profile.drop)
        self._left_out = {column: Counter[str]() for column in sorted({*self._keep, *self._drop})}
        self._watched = sorted(self._keep.keys() & self._drop)

    def keeps(self, cells: Sequence[Any]) -> bool:
        """It counts the rows that it does not keep."""
        for column, left_out in self._left_out.items():
            value = _text(cells[column])
            if column in self._drop:
                is_left_out = value_key(value) in self._drop[column]
            else:
                is_left_out = value_key(value) not in self._keep[column]
            if is_left_out:
                left_out[value] += 1
                return False
        return True

    def new_value(self, cells: Sequence[Any]) -> str | None:
        """The problem with a row that was kept, if it has one."""
        for column in self._watched:
            value = _text(cells[column])
            if value_key(value) not in self._keep[column]:
                name = shown(self._header[column])
                return f"{shown(value)} is new in column {name}; add it to keep or to drop"
        return None

    def note(self) -> None:
        for column, left_out in self._left_out.items():
            if left_out:
                name = shown(self._header[column])
                values = ", ".join(f"{n} {shown(value)}" for value, n in left_out.most_common(8))
                warn(f"{counted(left_out.total(), 'row')} left out by column {name}: {values}")


def _text(cell: object) -> str:
    return "" if cell is None else as_text(cell)


def value_key(value: str) -> NameKey:
    return name_key(value.strip(" .,;:!"))


def column_of(table: Table, profile: Profile, name: str) -> int:
    """The column that a filter names, by its own name or by its role."""
    is_own = any(columns.is_named(column, name) for column in table.header)
    try:
        return columns.named(table.header, name if is_own else profile.columns.get(name) or name)
    except InvalidInstance as error:
        raise InvalidInstance(f"{table.place}: {error}") from None
