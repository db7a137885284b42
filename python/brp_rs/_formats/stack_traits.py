"""What a table says about each stack: where it is, what it may hold, and how high."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from .._errors import InvalidInstance, shown, warn
from .._model.traits import MOST_BAYS_AND_ROWS
from .tables.cells import as_text, name_key
from .tables.records import Record
from .tables.values.numerals import number

_ENDING = re.compile(r"[0-9]{1,9}$|(?<![A-Za-z])[A-Za-z]$")


def positions(names: Sequence[tuple[str, str] | None]) -> list[tuple[int, int]] | None:
    """From each stack's (bay, row), if all have one. Rows are shifted if they count from 0."""
    if not names or None in names:
        return None
    bays, rows = (_numbers(column) for column in zip(*filter(None, names), strict=True))
    shift = int(0 in rows)
    return [(bay, row + shift) for bay, row in zip(bays, rows, strict=True)]


def _numbers(names: Sequence[str]) -> list[int]:
    """The number or letter that each ends in, if that tells them apart; or else their order."""
    keys = {name: name_key(name) for name in set(names)}
    endings = {name: match[0] for name in keys if (match := _ENDING.search(name))}
    found = {n: int(e) if e.isdigit() else ord(e.upper()) - ord("@") for n, e in endings.items()}
    is_distinct = len(found) == len(keys) and len(set(found.values())) == len(set(keys.values()))
    if not is_distinct or max(found.values()) >= MOST_BAYS_AND_ROWS:
        order = {key: at for at, key in enumerate(sorted(set(keys.values())), 1)}
        found = {name: min(order[key], MOST_BAYS_AND_ROWS - 1) for name, key in keys.items()}
    return [found[name] for name in names]


def label(name: str, rows: Sequence[Record], boxes: Sequence[Record], *, binds: bool) -> str | None:
    """A stack's value: its boxes', or what its empty rows say. If it `binds`, all must agree."""
    given = boxes or [row for row in rows if row.cells[name] is not None]
    texts = ["" if row.cells[name] is None else as_text(row.cells[name]) for row in given]
    for row, text in zip(given, texts, strict=True):
        if binds and name_key(text) != name_key(texts[0]):
            raise InvalidInstance(
                f"{row.place}: the {name} is {shown(text)}, but {shown(texts[0])} on"
                f" {given[0].place}, in the same stack; within needs one value for each stack"
            )
    return texts[0] if texts else None


def completed(
    name: str, values: Sequence[str | None], bays: Sequence[str], *, binds: bool
) -> list[str]:
    """Equal values get one spelling, and an empty stack gets its bay's."""
    spellings: dict[object, str] = {}
    known = [None if v is None else spellings.setdefault(name_key(v), v) for v in values]
    in_bay: dict[str, Counter[str]] = defaultdict(Counter)
    for value, bay in zip(known, bays, strict=True):
        in_bay[bay].update([] if value is None else [value])
    for bay in sorted({bay for value, bay in zip(known, bays, strict=True) if value is None}):
        if binds and len(in_bay[bay]) != 1:
            taken = f"the commonest {name} of" if in_bay[bay] else f"no {name} from"
            warn(
                f"empty stacks got {taken} bay {shown(bay)}; a row with their location can give it"
            )
    commonest = {
        bay: max(counts, key=counts.__getitem__, default="") for bay, counts in in_bay.items()
    }
    return [
        commonest[bay] if value is None else value for value, bay in zip(known, bays, strict=True)
    ]


def height(rows: Sequence[Record]) -> int | None:
    """A stack's limit, if any of its rows gives one."""
    found = None
    for place, cells in (row for row in rows if row.cells["height"] is not None):
        value = number(cells["height"], ".") or number(cells["height"], ",")
        if value is None or value != int(value) or value < 1:
            raise InvalidInstance(
                f"{place}: the height limit {shown(cells['height'])} is not a whole number from 1"
            )
        if found not in (None, value):
            raise InvalidInstance(
                f"{place}: the stack's height limit is {value} here, but {found} above"
            )
        found = int(value)
    return found
