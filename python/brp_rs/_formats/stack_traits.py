"""What follows from the names and labels of all stacks together."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from .._errors import counted, listed, warn
from .._model.traits import MOST_BAYS_AND_ROWS
from .names import name_key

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


def completed(
    name: str, values: Sequence[str | None], bays: Sequence[str], *, binds: bool
) -> list[str]:
    """Equal values get one spelling, and an empty stack gets its bay's."""
    spellings: dict[object, str] = {}
    known = [None if v is None else spellings.setdefault(name_key(v), v) for v in values]
    in_bay: dict[str, Counter[str]] = defaultdict(Counter)
    for value, bay in zip(known, bays, strict=True):
        in_bay[bay].update([] if value is None else [value])
    in_need = sorted({bay for value, bay in zip(known, bays, strict=True) if value is None})
    for outcome, unclear in (
        (f"no {name}", [bay for bay in in_need if not in_bay[bay]]),
        (f"their bay's commonest {name}", [bay for bay in in_need if len(in_bay[bay]) > 1]),
    ):
        if binds and unclear:
            warn(
                f"the empty stacks of {counted(len(unclear), 'bay')} ({listed(unclear, 3)}) got"
                f" {outcome}; a row with their location can give it"
            )
    commonest = {
        bay: max(counts, key=counts.__getitem__, default="") for bay, counts in in_bay.items()
    }
    return [
        commonest[bay] if value is None else value for value, bay in zip(known, bays, strict=True)
    ]
