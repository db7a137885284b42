"""Tidies a log's names and labels, so that each thing has one spelling."""

from collections import Counter
from collections.abc import Collection
from functools import cache
from itertools import chain
from typing import Any

from ..._errors import counted, shown, warn
from ..._formats.names import plain
from ..tables.cells import as_text, is_error, says_nothing
from ..tables.filters import value_key
from ..tables.repeats import is_container_number
from ..tables.values import lengths
from .gathering import Rows


def tidy_containers(rows: Rows, in_yard: Collection[str]) -> None:
    """A visit needs no name, since its row has both of its ends."""
    containers = rows.cells.setdefault("container", rows.places)
    for row, cell in enumerate(containers):
        is_missing = cell is None or cell == "-" or is_error(cell)
        if is_missing and not (rows.meanings and rows.meanings[row] == "fetch_due"):
            rows.flaws.setdefault(row, ("no container", "the container is missing"))
        elif not isinstance(cell, str | int | None):
            containers[row] = as_text(cell)
    _spell_numbers_alike(containers, in_yard)


def box_key(name: object) -> object:
    """A container's number is the same however it is spaced. Any other name must be equal."""
    if not isinstance(name, str) or (name.isalnum() and name.isupper() and name.isascii()):
        return name
    return plain(name).upper() if is_container_number(name) else name


def _spell_numbers_alike(containers: list[Any], in_yard: Collection[str]) -> None:
    """The yard's spelling is kept, or else the log's first, which stays so as the log grows."""
    odd = {key for name in chain(in_yard, containers) if (key := box_key(name)) != name}
    if not odd:
        return
    usual: dict[object, str] = {}
    merged = {}
    for name in chain(in_yard, containers):
        is_other = (key := box_key(name)) in odd and usual.setdefault(key, name) != name
        if is_other and name not in in_yard:
            merged[name] = usual[key]
    if merged:
        name, spelling = next(iter(merged.items()))
        warn(f"{counted(len(merged), 'name')} such as {shown(name)} taken for {shown(spelling)}")
        containers[:] = [merged.get(name, name) for name in containers]


def _commonest_spellings(values: list[str | None]) -> list[str | None]:
    usual: dict[object, str] = {}
    spelling: dict[str | None, str | None] = {None: None}
    for value, _ in Counter(values).most_common():
        if value is not None:
            spelling[value] = usual.setdefault(value_key(value), value)
    return list(map(spelling.get, values))


def tidy_labels(rows: Rows, *, has_iso_sizes: bool) -> None:
    """Each value becomes a text or None. A size is in feet, where that can be told."""

    @cache
    def text(cell: Any) -> str | None:
        return None if says_nothing(cell) or is_error(cell) else " ".join(as_text(cell).split())

    @cache
    def size(given: Any, code: Any) -> str | None:
        feet = text(given) and lengths.feet(given, is_iso=has_iso_sizes)
        feet = feet or (text(code) and lengths.feet(code, is_iso=True))
        return str(feet) if feet else text(given) or text(code)

    rows.labels = {
        label: _commonest_spellings(list(map(text, cells))) for label, cells in rows.labels.items()
    }
    if rows.cells.keys() & {"size", "iso"}:
        blanks = [None] * len(rows.places)
        sizes, codes = (rows.cells.pop(role, blanks) for role in ("size", "iso"))
        rows.labels["size"] = list(map(size, sizes, codes, strict=True))
