"""Recognises a table's columns by their names."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence

from .._errors import InvalidInstance, shown

_NAMES = {
    "container": "container cntr ctr cont unit box equipment id name",
    "zone": "zone area yardblock block",
    "bay": "bay",
    "row": "row lane",
    "stack": "stack pile column col",
    "tier": "tier level layer",
    "priority": "priority prio rank order sequence seq retrievalorder retrievalpriority group",
    "departure": "departure depart departs dep etd pickup due retrieval plannedDeparture "
    "estimatedDeparture expectedDeparture scheduledDeparture",
}
ROLES = tuple(_NAMES)
_ROLE_OF = {name: role for role, names in _NAMES.items() for name in names.lower().split()}
_ENDING = re.compile(r"(?<=.)(id|no|nr|num|nbr|number|name|code|index|datetime|date|time|day|at)$")


def _plain(name: object) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", str(name)).casefold()))


def _role(name: object) -> str | None:
    plain = _plain(re.sub(r"\(.{0,40}\)|\[.{0,40}\]", "", str(name)[:200]))
    stems = (plain, _ENDING.sub("", plain), _ENDING.sub("", plain.removeprefix("yard")))
    return next((_ROLE_OF[stem] for stem in stems if stem in _ROLE_OF), None)


def matches(header: Sequence[object], chosen: Mapping[str, str]) -> dict[str, list[int]]:
    """For each role, the columns that could play it. The user's choices come first."""
    found: dict[str, list[int]] = {}
    for position, name in enumerate(header):
        roles = [role for role in chosen if _plain(chosen[role]) == _plain(name)]
        guess = None if roles else _role(name)
        if guess and guess not in chosen:
            roles = [guess]
        for role in roles:
            found.setdefault(role, []).append(position)
    for first, other in (("priority", "departure"), ("departure", "priority")):
        if first in chosen and other not in chosen:
            found.pop(other, None)
    return found


def resolve(header: Sequence[object], chosen: Mapping[str, str]) -> dict[str, int]:
    """The column of each role that the table has."""
    found = matches(header, chosen)
    names = shown(", ".join(str(name) for name in header if name))
    for role in chosen.keys() - found.keys():
        raise InvalidInstance(f"no column is named {shown(chosen[role])}")
    for needed in (("stack", "row", "bay"), ("tier",), ("priority", "departure")):
        if not found.keys() & needed:
            raise InvalidInstance(
                f"no column for the {' or '.join(needed)} among {names};"
                f" name it with columns (--column {needed[0]}=NAME)"
            )
    if len(found.get("container", ())) > 1:
        specific = [at for at in found["container"] if _plain(header[at]) not in ("id", "name")]
        found["container"] = specific or found["container"]
    for role, positions in found.items():
        if len(positions) > 1:
            raise InvalidInstance(
                f"both {shown(header[positions[0]])} and {shown(header[positions[1]])} could be"
                f" the {role}; choose with columns (--column {role}=NAME)"
            )
    return {role: positions[0] for role, positions in found.items()}
