"""Lists of bays or rows as people write them: 6, "A-F" or "01-09, 13"."""

import re
from collections.abc import Iterable, Sequence

from .._arguments import integer
from .._errors import BrpError, shown
from .._formats.names import name_key
from .._model.traits import MOST_BAYS_AND_ROWS

_RANGE = re.compile(r"([0-9]{1,4}|[A-Za-z]) ?(?:-|–|\.\.) ?([0-9]{1,4}|[A-Za-z])")
_MOST_NAMES = 100_000


def expanded(what: str, value: object) -> tuple[str, ...]:
    """A number is a count from 1. A list gives names, and text gives names and ranges."""
    if isinstance(value, str):
        names: list[str] = []
        for part in dict.fromkeys(map(str.strip, value.split(","))):
            names += _run(what, part)
            if len(names) > _MOST_NAMES:
                raise BrpError(f"{what} lists over {_MOST_NAMES:,} names")
    elif isinstance(value, Iterable):
        names = list(map(str, value))
    else:
        names = [str(1 + at) for at in range(integer(what, value, 1, MOST_BAYS_AND_ROWS))]
    return tuple({name_key(name): name for name in names if name}.values())


def _run(what: str, text: str) -> list[str]:
    if not (ends := _RANGE.fullmatch(text)):
        if re.search(r"\s|-|–|\.\.", text):
            raise BrpError(f'{what} must be such as 6, "A-F" or "01-09, 13", not {shown(text)}')
        return [text]
    first, last = ends.groups()
    if first.isdigit() and last.isdigit() and int(first) <= int(last):
        return [str(number).zfill(len(first)) for number in range(int(first), int(last) + 1)]
    if (first + last).isalpha() and first.isupper() == last.isupper() and first <= last:
        return list(map(chr, range(ord(first), ord(last) + 1)))
    raise BrpError(f"{what} has the range {shown(text)}, which does not run upward")


def compact(names: Sequence[str]) -> str | list[str]:
    """What `expanded` turns back into `names`."""
    if not all(name.isalnum() for name in names):
        return list(names)
    runs: list[list[str]] = []
    for name in names:
        if runs and name == _next(runs[-1][-1]):
            runs[-1].append(name)
        else:
            runs.append([name])
    return ", ".join(run[0] if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)


def _next(name: str) -> str | None:
    if re.fullmatch("[0-9]{1,3}", name):
        return str(int(name) + 1).zfill(len(name))
    return chr(ord(name) + 1) if re.fullmatch("[A-Ya-y]", name) else None
