"""Recognises a table's columns by their names."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from ..._errors import InvalidInstance, listed, shown
from ..._formats.names import plain
from ..options import Options
from ..profile import Profile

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
# The last word of a longer name, such as container_location_bay, counts after both.
_LAST_WORDS = {role: _NAMES[role] for role in ("zone", "bay", "row", "stack", "tier")} | {
    "position": "position location",
    "priority": "priority prio rank sequence seq",
    "departure": "departure etd pickup due appointment",
}
# A location under such a prefix is not where the box is now.
_ELSEWHERE = re.compile(r"vessel|ship|stow|plan|prev|last|next|dest|target|^to|^new|^max|^min")
_ENDINGS = "id no nr num nbr number name code index datetime date time day at".replace(" ", "|")
_ENDING = re.compile(rf"(?<=.)({_ENDINGS})$")
_ORDER = ("priority", "departure")
# A table needs one role of each of these. A position code gives the first two.
_NEEDED = (("stack", "row", "bay"), ("tier",), _ORDER)
MOST_NAMES_SHOWN = 24
_IN_A_LOGS_HEADER = {"event", "action", "direction", "kind", "type", "time", "timestamp", "date"}
_IN_A_LOGS_HEADER |= {"in", "out", "arrival"}

LOCATION = ("zone", "bay", "row", "stack")
MOST_COLUMNS = 500

Matches = dict[str, list[int]]
"""For each role, the columns that could play it."""


def _by_name(names: Mapping[str, str]) -> dict[str, str]:
    return {name: role for role in names for name in names[role].lower().split()}


_FIRST, _SECOND, _LAST = map(_by_name, (_NAMES, _SECOND_CHOICES, _LAST_WORDS))


@lru_cache(4096)
def _stems(name: str) -> tuple[str, ...]:
    bare = plain(re.sub(r"\(.{0,40}\)|\[.{0,40}\]", "", name))
    return bare, _ENDING.sub("", bare), _ENDING.sub("", bare.removeprefix("yard"))


def stem(name: object) -> str:
    """The name without an ending such as "No."."""
    return _stems(str(name)[:200])[1]


def words(name: object) -> list[str]:
    """Those of "Gate-In Time" and of "gateInTime" alike, in lower case."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)[:200])
    return re.findall(r"[^\W_]+", spaced.casefold())


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _role(name: object, roles: Mapping[str, str]) -> str | None:
    return next((roles[stem] for stem in _stems(str(name)[:200]) if stem in roles), None)


def is_known_by_last_word(name: object) -> bool:
    return not _role(name, _FIRST) and not _role(name, _SECOND)


def is_named(column: object, name: str) -> bool:
    return column == name or plain(column) == plain(name) != ""


def is_ignored(column: object, profile: Profile) -> bool:
    return any(is_named(column, name) for name in profile.ignore or ())


def matches(header: Sequence[object], profile: Profile) -> Matches:
    """What the names suggest. The profile's own choices come first."""
    chosen = profile.columns
    found: Matches = {}
    spare: Matches = {}
    unknown = []
    for position, name in enumerate(header[:MOST_COLUMNS]):
        if roles := [role for role in chosen if chosen[role] and is_named(name, chosen[role])]:
            for role in roles:
                found.setdefault(role, []).append(position)
        elif not is_ignored(name, profile):
            first, second = _role(name, _FIRST), _role(name, _SECOND)
            for guess, into in (first, found), (second, spare):
                if guess and guess not in chosen:
                    into.setdefault(guess, []).append(position)
            if not first and not second:
                unknown.append(position)
    if not lacks_location(found):
        spare.pop("position", None)
    for role, positions in spare.items():
        # If two columns are second choices for a role that is not needed, neither is taken.
        if len(positions) == 1 or missing(found) != missing([*found, role]):
            found.setdefault(role, positions)
    if missing(found):
        _add_by_last_word(header, unknown, found, chosen)
    for one, other in ("priority", "departure"), ("departure", "priority"):
        if chosen.get(one) and other not in chosen:
            found.pop(other, None)
    return found


def _add_by_last_word(
    header: Sequence[object], unknown: Sequence[int], found: Matches, chosen: Mapping[str, str]
) -> None:
    """Finds roles in names such as unit_bay and unit_tier.

    The parts of a location must share their prefix, so that unit_bay never goes with ship_tier.
    """
    by_prefix: dict[str, Matches] = defaultdict(dict)
    for position in unknown:
        parts = words(header[position])
        while parts and re.fullmatch(_ENDINGS, parts[-1]):
            parts.pop()
        if len(parts) > 1 and (role := _LAST.get(parts[-1])) and role not in {*found, *chosen}:
            by_prefix["".join(parts[:-1])].setdefault(role, []).append(position)
    needs_location, needs_order = lacks_location(found), found.keys().isdisjoint(_ORDER)
    known = set(found)
    for prefix, roles in by_prefix.items():
        is_location = not _ELSEWHERE.search(prefix) and not lacks_location([*known, *roles])
        for role, positions in roles.items():
            is_needed = needs_order if role in _ORDER else (needs_location and is_location)
            if is_needed:
                found.setdefault(role, []).extend(positions)


def named(header: Sequence[object], name: str) -> int:
    """The one column of this name, with or without an ending."""
    for key, wanted in (str, name), (plain, plain(name)), (stem, plain(name)):
        found = [at for at, other in enumerate(header) if key(other) == wanted]
        if len(found) == 1:
            return found[0]
    raise InvalidInstance(
        f"no one column is named {shown(name)}; the columns are {listed(header, MOST_NAMES_SHOWN)}"
    )


def missing(roles: Iterable[str]) -> list[tuple[str, ...]]:
    """The needs that these roles leave open, each as the roles that would meet it."""
    roles = set(roles)
    needs = (_ORDER,) if "position" in roles else _NEEDED
    return [need for need in needs if roles.isdisjoint(need)]


def lacks_location(roles: Iterable[str]) -> bool:
    """Whether these roles leave a box's stack or its tier unknown."""
    return any(need != _ORDER for need in missing(roles))


def score(cells: Sequence[object], options: Options) -> int:
    """How much a row looks like a header."""
    found = matches(cells, options)
    roles = found.keys() - ({"size", "height"} - options.columns.keys())
    if not options.is_log:
        return len(roles)
    known = {position for role in roles for position in found[role]}
    others = (cell for position, cell in enumerate(cells) if position not in known)
    return len(roles) + sum(not _IN_A_LOGS_HEADER.isdisjoint(words(cell)) for cell in others)


def suffice(cells: Sequence[object], options: Options) -> bool:
    if options.is_log:
        return score(cells, options) >= 2
    found = matches(cells, options)
    return len(found) >= 3 or not missing(found)


def check_needs(
    header: Sequence[str], roles: Mapping[str, int], *, has_dates: bool, is_stock_list: bool
) -> None:
    """`has_dates` says that a column without a role holds dates, which may be the departures.
    A stock list needs none."""
    if needs := missing([*roles, "departure"] if is_stock_list else roles):
        advised = ["departure" if need == _ORDER and has_dates else need[0] for need in needs]
        unknown = [name for position, name in enumerate(header) if position not in roles.values()]
        seen = f"{'unknown columns' if unknown else 'found'}: "
        seen += listed(unknown or header, MOST_NAMES_SHOWN)
        could_be_one = needs == [_ORDER] and "container" in roles
        or_none = "; --column departure= says that there is none" if could_be_one else ""
        raise InvalidInstance(
            f"no column for the {', nor the '.join(' or '.join(need) for need in needs)} ({seen});"
            f" name it with columns ({' '.join(f'--column {role}=NAME' for role in advised)})"
            f"{or_none}"
        )


def rivals(one: object, other: object, claim: str, *roles: str) -> InvalidInstance:
    flags = " or ".join(f"--column {role}=NAME" for role in roles)
    return InvalidInstance(
        f"ambiguous: both {shown(one)} and {shown(other)} could {claim};"
        f" choose with columns ({flags})"
    )
