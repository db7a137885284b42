"""Recognises a table's columns by their names."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from ..._errors import InvalidInstance, shown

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
# These count only where the names above leave something out.
_SECOND_CHOICES = {
    "container": "plate slab coil pallet item eq eqp equip",
    "size": "size length len containersize containerlength ctrsize unitsize unitlength feet",
    "height": "maxheight maxtier maxtiers heightlimit tierlimit stacklimit maxlevel maxstackheight",
    "position": "position pos location loc slot cell currentposition currentlocation",
    "departure": "gateout out outgate plannedgateout exit leave leaves leaving delivery loadout "
    "appointment dispatch",
}
ROLES = (*_NAMES, "position", "size", "height")
LOCATION = ("zone", "bay", "row", "stack")
_NEEDED = (("stack", "row", "bay"), ("tier",), ("priority", "departure"))
_ENDING = re.compile(r"(?<=.)(id|no|nr|num|nbr|number|name|code|index|datetime|date|time|day|at)$")
_MOST_NAMES_SHOWN = 24

Matches = dict[str, list[int]]


def _by_name(names: Mapping[str, str]) -> dict[str, str]:
    return {name: role for role in names for name in names[role].lower().split()}


_FIRST, _SECOND = _by_name(_NAMES), _by_name(_SECOND_CHOICES)


def plain(name: object) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", str(name)).casefold()))


@lru_cache(4096)
def _stems(name: str) -> tuple[str, ...]:
    bare = plain(re.sub(r"\(.{0,40}\)|\[.{0,40}\]", "", name))
    return bare, _ENDING.sub("", bare), _ENDING.sub("", bare.removeprefix("yard"))


def stem(name: object) -> str:
    """The name without an ending such as "No."."""
    return _stems(str(name)[:200])[1]


def _role(name: object, roles: Mapping[str, str]) -> str | None:
    return next((roles[stem] for stem in _stems(str(name)[:200]) if stem in roles), None)


def matches(header: Sequence[object], chosen: Mapping[str, str]) -> Matches:
    """For each role, the columns that could play it. The user's choices come first."""
    found: Matches = {}
    spare: Matches = {}
    for position, name in enumerate(header):
        roles = [role for role in chosen if plain(chosen[role]) == plain(name)]
        for role in roles:
            found.setdefault(role, []).append(position)
        for names, into in () if roles else ((_FIRST, found), (_SECOND, spare)):
            if (guess := _role(name, names)) and guess not in chosen:
                into.setdefault(guess, []).append(position)
    if not missing([*found, "priority"]):
        spare.pop("position", None)
    for role, positions in spare.items():
        # Several second choices for a role that the table can do without are no choice at all.
        if len(positions) == 1 or missing(found) != missing([*found, role]):
            found.setdefault(role, positions)
    for first, other in (("priority", "departure"), ("departure", "priority")):
        if first in chosen and other not in chosen:
            found.pop(other, None)
    return found


def named(header: Sequence[object], name: str) -> int:
    """The one column of this name, with or without an ending."""
    for key in (plain, stem):
        if len(found := [at for at, other in enumerate(header) if key(other) == plain(name)]) == 1:
            return found[0]
    raise InvalidInstance(
        f"no one column is named {shown(name)}; the columns are {_listed(header)}"
    )


def missing(roles: Iterable[str]) -> list[tuple[str, ...]]:
    """The needs that these roles leave open, each as the roles that would meet it."""
    roles = set(roles)
    return [need for need in _NEEDED[2 * ("position" in roles) :] if not roles & set(need)]


def score(cells: Sequence[object], chosen: Mapping[str, str]) -> int:
    """How much a row looks like a header."""
    return len(matches(cells[:500], chosen).keys() - ({"size", "height"} - chosen.keys()))


def suffice(cells: Sequence[object], chosen: Mapping[str, str]) -> bool:
    found = matches(cells[:500], chosen)
    return len(found) >= 3 or not missing(found)


def settle(header: Sequence[object], found: Matches, chosen: Mapping[str, str]) -> dict[str, int]:
    """The one column of each role, once all that is needed is there."""
    for role in chosen.keys() - found.keys():
        raise InvalidInstance(
            f"no column is named {shown(chosen[role])}; the columns are {_listed(header)}"
        )
    if needs := missing(found):
        known = {position for positions in found.values() for position in positions}
        unknown = _listed(name for position, name in enumerate(header) if position not in known)
        raise InvalidInstance(
            f"no column for the {', nor the '.join(' or '.join(need) for need in needs)}"
            f" ({f'unknown columns: {unknown}' if unknown else f'found: {_listed(header)}'});"
            f" name it with columns ({' '.join(f'--column {need[0]}=NAME' for need in needs)})"
        )
    if len(found.get("container", ())) > 1:
        specific = [at for at in found["container"] if plain(header[at]) not in ("id", "name")]
        found["container"] = specific or found["container"]
    for role, positions in found.items():
        if len(positions) > 1:
            raise rivals(header[positions[0]], header[positions[1]], f"be the {role}", role)
    return {role: found[role][0] for role in ROLES if role in found}


def rivals(one: object, other: object, claim: str, *roles: str) -> InvalidInstance:
    flags = " or ".join(f"--column {role}=NAME" for role in roles)
    return InvalidInstance(
        f"ambiguous: both {shown(one)} and {shown(other)} could {claim};"
        f" choose with columns ({flags})"
    )


def _listed(names: Iterable[object]) -> str:
    given = [shown(name) for name in names if name not in (None, "")]
    return ", ".join(given[:_MOST_NAMES_SHOWN] + ["..."] * (len(given) > _MOST_NAMES_SHOWN))
