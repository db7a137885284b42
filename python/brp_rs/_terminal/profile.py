"""All that is assumed about a site and its export."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from typing import Any

from .. import _arguments
from .._errors import BrpError, shown
from .._files import Path, as_path, decode, read_bytes, write_atomically
from .._formats.names import name_key
from .._limits import MAX_STACKS
from .._model import traits
from .._public import public
from . import profile_file, ranges
from .footprints import BAY_NUMBERINGS
from .time_zones import zone_name

ROLES = (
    *("container", "terminal", "zone", "bay", "row", "stack", "tier", "priority", "departure"),
    *("time", "position", "size", "iso", "height"),
)
LOG_ROLES = (
    *("event", "container", "at", "in", "out", "departure", "priority", "size", "iso"),
    *("position", "zone", "bay", "row", "stack", "tier"),
)
# What an event's word may mean: a call of a live yard, or nothing.
MEANINGS = ("store", "fetch", "fetch_due", "move", "reschedule", "advise", "ignore")

Names = str | int | Sequence[str]


@public
@dataclass(frozen=True)
class Zone:
    """A zone's shape, which tells of the empty stacks that an export does not list.

    Attributes:
        bays: Their names, or text such as "01-27", or a count. Left out, those in the export.
        rows: The same, such as "A-F" or 6.
        tiers: The height limit.
        bay_numbering: Where it is not the site's.
    """

    bays: Names = ()
    rows: Names = ()
    tiers: int | None = None
    bay_numbering: str | None = None

    def __post_init__(self) -> None:
        for name in "bays", "rows":
            vars(self)[name] = ranges.expanded(name, getattr(self, name))
        if self.tiers is not None:
            vars(self)["tiers"] = traits.limit("tiers", self.tiers)
        if self.bay_numbering is not None:
            vars(self)["bay_numbering"] = _bay_numbering("bay_numbering", self.bay_numbering)

    def settings(self) -> dict[str, Any]:
        """The fields that are set, as a profile's file has them."""
        shape = {name: ranges.compact(vars(self)[name]) for name in ("bays", "rows")}
        return {name: value for name, value in (vars(self) | shape).items() if value}


@public
@dataclass(frozen=True, kw_only=True)
class Profile:
    """How to read a site's export or log. `inspect` proposes one, and with it nothing is guessed.

    Each field is also an option of `read`, where it overrides the profile's. The manual's pages on
    exports and logs describe them, and so do the comments in a saved profile.
    """

    h: int | None = None
    within: Sequence[str] | None = None
    within_bay: bool | None = None
    skip_bad_stacks: bool | None = None
    bay_numbering: str | None = None
    tier_numbering: str | None = None
    position: str | None = None
    off_yard: Sequence[str] | None = None
    zone_in_bay: bool | None = None
    time_zone: str | None = None
    date_format: str | None = None
    day_first: bool | None = None
    no_departure: Sequence[str] | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    all_sheets: bool | None = None
    header: Sequence[str] | None = None
    fill_down: Sequence[str] | None = None
    exact_names: bool | None = None
    local_names: bool | None = None
    heights: Sequence[float] | None = None
    empty_stacks: int | Sequence[str] | None = None
    empty: int | None = None
    ignore: Sequence[str] | None = None
    learn_from: Sequence[str] | None = None
    events: Mapping[str, Sequence[str]] | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    keep: Mapping[str, Sequence[str]] = field(default_factory=dict)
    drop: Mapping[str, Sequence[str]] = field(default_factory=dict)
    zones: Mapping[str, Zone] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, check in _CHECKS.items():
            if (value := getattr(self, name)) is not None:
                vars(self)[name] = check(name, value)

    @classmethod
    def load(cls, path: Path) -> Profile:
        """The profile in a TOML file."""
        path = as_path(path)
        try:
            settings = profile_file.parse(decode(read_bytes(path)))
            return cls(**_only_known(settings, cls))
        except BrpError as error:
            raise BrpError(f"{path}: {error}") from None

    def save(self, path: Path) -> None:
        """Writes it as TOML, with a comment on each setting."""
        write_atomically(path, profile_file.dump(self.settings()))

    def settings(self) -> dict[str, Any]:
        """The fields that are set, as plain values. `Profile(**settings)` makes it again."""
        values = {one.name: getattr(self, one.name) for one in fields(Profile)}
        values["zones"] = {name: zone.settings() for name, zone in self.zones.items()}
        return {name: value for name, value in values.items() if value not in (None, {})}

    def __repr__(self) -> str:
        return f"Profile({', '.join(f'{name}={v!r}' for name, v in self.settings().items())})"


def log_roles_in(profile: Profile) -> list[str]:
    """The roles that it gives a column, and that no export has."""
    return [role for role, name in profile.columns.items() if name and role not in ROLES]


def zone_of(profile: Profile, name: str) -> Zone:
    """What the profile says of a zone. In a table without zones, a lone entry is for all."""
    if not name and len(profile.zones) == 1:
        return next(iter(profile.zones.values()))
    known = (zone for other, zone in profile.zones.items() if name_key(other) == name_key(name))
    return next(known, Zone())


def bay_numbering_of(profile: Profile, zone: str) -> str | None:
    return zone_of(profile, zone).bay_numbering or profile.bay_numbering


def _only_known(settings: Mapping[str, Any], kind: type) -> Mapping[str, Any]:
    names = [one.name for one in fields(kind)]
    if unknown := settings.keys() - names:
        name = unknown.pop()
        guess = get_close_matches(str(name), names, 1)
        advice = f"did you mean {guess[0]}?" if guess else f"choose from {', '.join(names)}"
        raise BrpError(f"unknown setting {shown(name)}; {advice}")
    return settings


def _text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise BrpError(f"{name} must be text, not {shown(value)}")
    return value


def _texts(name: str, value: object) -> tuple[str, ...]:
    if isinstance(value, Mapping):
        raise BrpError(f"{name} must be a list, not {shown(value)}")
    items = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    return tuple("" if item is None else str(item) for item in items)


def _mapping(name: str, value: object, meaning: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise BrpError(f"{name} must map {meaning}, not {shown(value)}")
    return value


def _columns(name: str, value: object) -> dict[str, str]:
    """A role with no name is played by no column."""
    columns, roles = {}, tuple(dict.fromkeys((*ROLES, *LOG_ROLES)))
    for role, column in _mapping(name, value, "roles to column names").items():
        if role in _CHECKS.keys() - ROLES:
            raise BrpError(f"{role} is no column role; in a profile it belongs above [columns]")
        columns[_arguments.choice("column role", role, roles)] = (
            "" if column is None else str(column)
        )
    return columns


def _filter(name: str, value: object) -> dict[str, tuple[str, ...]]:
    given = _mapping(name, value, "column names to values")
    return {str(column): _texts(name, values) for column, values in given.items()}


def _events(name: str, value: object) -> dict[str, tuple[str, ...]]:
    given = _mapping(name, value, 'meanings to words, as in store = ["Zugang"]')
    return {
        _arguments.choice("meaning of an event", meaning, MEANINGS): _texts(name, words)
        for meaning, words in given.items()
    }


def _zones(name: str, value: object) -> dict[str, Zone]:
    zones, names = {}, 0
    for zone, shape in _mapping(name, value, "names to shapes").items():
        try:
            if not isinstance(shape, Zone):
                shape = Zone(**_only_known(_mapping("it", shape, "bays, rows and tiers"), Zone))
        except BrpError as error:
            raise BrpError(f"zone {shown(zone)}: {error}") from None
        zones[str(zone)] = shape
        names += sum(len(vars(shape)[axis]) for axis in ("bays", "rows"))
        if names > MAX_STACKS:
            raise BrpError(f"zone {shown(zone)}: the zones list over {MAX_STACKS:,} bays and rows")
    return zones


def _bay_numbering(name: str, value: object) -> str:
    return _arguments.choice(name, value, BAY_NUMBERINGS)


def _empty_stacks(name: str, value: object) -> int | tuple[str, ...]:
    if isinstance(value, Iterable):
        return _texts(name, value)
    return _arguments.integer(name, value, 0, MAX_STACKS)


def _decimal(name: str, value: object) -> object:
    if value not in (".", ","):
        raise BrpError(f"{name} must be '.' or ',', not {shown(value)}")
    return value


def _whole(name: str, value: object) -> int:
    if (number := _arguments.whole(value)) is None:
        raise BrpError(f"{name} must be a whole number, not {shown(value)}")
    return number


def _switch(name: str, value: object) -> bool:
    """0 and 1 will do, but text will not, since "no" would count as true."""
    return bool(value) if value in (0, 1) else _arguments.flag(name, value)


_SWITCHES = "within_bay skip_bad_stacks zone_in_bay day_first all_sheets exact_names local_names"
_CHECKS: dict[str, Callable[[str, Any], object]] = {
    "h": traits.limit,
    "within": lambda _, value: traits.within(value),
    "bay_numbering": _bay_numbering,
    "tier_numbering": lambda name, value: _arguments.choice(name, value, traits.TIER_NUMBERINGS),
    "time_zone": lambda _, value: zone_name(value),
    "decimal": _decimal,
    "sheet": lambda _, value: str(value),
    "heights": lambda _, value: tuple(value) if isinstance(value, Iterable) else value,
    "empty_stacks": _empty_stacks,
    "empty": _whole,
    "columns": _columns,
    "zones": _zones,
    "events": _events,
    **dict.fromkeys(("keep", "drop"), _filter),
    **dict.fromkeys(("position", "date_format", "encoding"), _text),
    **dict.fromkeys(
        ("off_yard", "header", "fill_down", "ignore", "no_departure", "learn_from"), _texts
    ),
    **dict.fromkeys(_SWITCHES.split(), _switch),
}
