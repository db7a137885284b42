"""Tells a planner when a plan does what a terminal would not allow."""

import numpy as np

from .._errors import warn
from . import facts
from .instance import Instance
from .moves import Table
from .traits import numbered

_ADVICE = {
    "zone": ("cross zones", "within=['zone'] (--within zone)"),
    "size": ("mix sizes", "within=['size'] (--within size)"),
    "bay": ("change bays", "crane=Crane() (--crane) or within_bay (--within-bay)"),
}


def note(instance: Instance, moves: Table, *, has_crane: bool) -> None:
    found = []
    for name, (what, remedy) in _ADVICE.items():
        values = facts.stack_traits(instance).get(name)
        # A crane changes bays only where that saves time.
        if not values or (has_crane and name == "bay"):
            continue
        kinds = np.array(numbered(values))
        if count := np.count_nonzero(kinds[moves[:, 1]] != kinds[moves[:, 2]]):
            found.append(f"{count} {what}, which {remedy} would curb")
    if found:
        warn(f"of the plan's relocations, {'; '.join(found)}")
