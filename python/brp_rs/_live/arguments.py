"""Reads the names and values that a live yard's calls are given."""

from collections import Counter
from datetime import datetime
from itertools import chain
from typing import Any

import numpy as np

from .. import _arguments
from .._errors import BrpError, InvalidInstance, shown, without_controls
from .._model import facts
from .._model.instance import Instance
from .._terminal.tables.cells import as_text, cleaned

LONGEST_NAME = 200


def cell_of(value: object) -> Any:
    """As a table's cell would be, for a value that may come from a data frame. None if missing."""
    if type(value) in (int, float, str):
        return cleaned(value)
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]").item()
    # NaN and pandas' NaT are not equal to themselves. pandas' NA compares to NA, and an array
    # compares to an array, so neither gives a bool.
    is_itself = value == value
    if not isinstance(is_itself, bool | np.bool_):
        is_na = is_itself is value
        return None if is_na else str(value)
    if not is_itself:
        return None
    if isinstance(value, datetime):
        # pandas' Timestamp is a datetime whose sums overflow outside the years 1677 to 2262.
        value = datetime.combine(value.date(), value.timetz())
    return cleaned(value)


def container_name(container: object) -> str:
    is_name = isinstance(container, str) or _arguments.whole(container) is not None
    name = as_text(container).strip() if is_name else ""
    if not name or len(name) > LONGEST_NAME or without_controls(name) != name:
        raise BrpError(
            f"a container needs a printable name of up to {LONGEST_NAME} characters,"
            f" not {shown(container)}"
        )
    return name


def container_names(instance: Instance) -> list[str]:
    """A box without a name goes by its priority if that is its own, and else by STACK:TIER."""
    priorities = facts.priorities(instance)
    given = list(chain.from_iterable(instance.container_names or [[""] * instance.n]))
    if not any(given) and len(set(priorities)) == instance.n:
        return list(map(container_name, priorities))
    slots = (f"{at}:{tier + 1}" for at, s in enumerate(instance.stacks) for tier in range(len(s)))
    names = [container_name(name.strip() or slot) for name, slot in zip(given, slots, strict=True)]
    if len(set(names)) < len(names):
        name, count = Counter(names).most_common(1)[0]
        raise InvalidInstance(f"{count} containers are named {shown(name)}")
    return names
