"""Takes a file or a data frame through the steps that make a `Log` of it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import chain, islice
from typing import Any

from ..._errors import InvalidInstance, collected_notes, shown, warn
from ..._files import as_path, name_of, read_bytes
from ..._formats.names import plain
from ..._model.stacks import is_data_frame
from .. import detect
from ..options import Options
from ..profile import LOG_ROLES, ROLES, Profile, log_roles_in
from ..reading import collector_paused
from ..tables import columns, header
from ..tables.cells import Row
from ..tables.sources import frames, json_lines
from . import gathering, hindsight, labels, names, places
from .gathering import Rows
from .log import Log
from .roles import Needs, RivalColumns, Roles
from .sequence import Events
from .timing import Timing

# Roles are guessed from so many rows.
_HEAD = 10_000
# What an export's profile says of the whole site, and so of its logs too.
SITE_WIDE = (
    *("h", "time_zone", "date_format", "day_first", "decimal", "no_departure", "encoding"),
    *("position", "off_yard", "events", "learn_from"),
)
# The keys of a program's events that are passed on as they are.
_EXTRAS = ("id", "stacks", "force", "count", "correction")
_OWN_KEYS = (*_EXTRAS, "container", "departure", "stack")


@dataclass
class Source:
    """A file's bytes, or a data frame."""

    name: str
    content: Any
    format: str | None = None

    @classmethod
    def of(cls, given: object, format: str | None = None) -> Source:
        if is_data_frame(given):
            return cls("data frame", given)
        path = as_path(given)
        try:
            return cls(name_of(path), read_bytes(path), format)
        except InvalidInstance as error:
            raise InvalidInstance(f"{name_of(path)}: {error}") from None

    def rows(self, options: Options, encodings: list[str], most: int | None) -> Iterator[Row]:
        if isinstance(self.content, bytes):
            return detect.log_rows(self.content, self.format, options, encodings, most)
        return frames.rows(self.content)


def options_of(given: Mapping[str, Any], h: object = None) -> tuple[Options, dict[str, str]]:
    """The options for a log; and of its `columns`, those that name a label's and not a role's."""
    chosen = given.get("columns") or {}
    label_columns = {}
    if isinstance(chosen, Mapping):
        label_columns = {str(k): v or "" for k, v in chosen.items() if k not in ROLES + LOG_ROLES}
        chosen = {role: name for role, name in chosen.items() if role not in label_columns}
    profile = given.get("profile")
    if profile is not None and not isinstance(profile, Profile):
        profile = Profile.load(profile)
    if profile and not log_roles_in(profile) and not columns.missing(profile.columns):
        profile = site_wide(profile, with_size=True)
    options = Options.of({**given, "columns": chosen, "profile": profile}, h)
    return for_log(options), label_columns


def for_log(options: Options) -> Options:
    """A profile stops the guessing only if it gives the log's columns."""
    is_described = not {"event", "in"}.isdisjoint(log_roles_in(options))
    return replace(options, is_log=True, may_guess=options.may_guess or not is_described)


def caveats(log: Log) -> list[str]:
    """What must be said wherever the log is used."""
    asked = [f"hindsight, as asked: {what} could only be known later" for what in log.hindsight]
    if log.filled_in:
        name = shown(log.columns[log.filled_in])
        asked.append(f"{name} matches the pickups so well that it may be hindsight")
    return asked + log.suspicions


def site_wide(export: Profile, *, with_size: bool = False) -> Profile:
    """What a log shares with an export. Of its `within`, an empty yard can keep only the size."""
    settings = {name: getattr(export, name) for name in SITE_WIDE}
    keeps_sizes = with_size and "size" in (export.within or ())
    return Profile(**settings, within=["size"] if keeps_sizes else None)


def _head(rows: Iterator[Row], options: Options) -> tuple[header.Table, Iterator[Row]]:
    """A table of the first rows, from which the roles are guessed; and the rest."""
    table, body = header.opened(rows, options)
    return table._replace(body=list(islice(body, _HEAD))), body


def is_log(source: Source, options: Options) -> bool:
    """An export may have times in and out as well, so one that is whole is taken for an export."""
    if log_roles_in(options) or options.events:
        return True
    options = replace(options, is_log=True)
    try:
        with collected_notes():
            table, _ = _head(source.rows(options, [], _HEAD), options)
            is_export = not columns.missing(columns.matches(table.header, options))
            try:
                roles = Roles(table, options)
            except RivalColumns:
                return not is_export
    except InvalidInstance:
        return False
    if not roles.is_complete or roles.has_both_ends:
        return roles.is_complete
    return not is_export and (roles.has_visits or roles.has_known_events)


def labels_in(source: Source, options: Options, labels: Sequence[str]) -> list[str]:
    """Those of `labels` that a log has a column for. It looks only at the first rows."""
    try:
        with collected_notes():
            table, _ = _head(source.rows(options, [], _HEAD), options)
            roles = Roles(table, options)
            roles.complete(Needs())
    except InvalidInstance as error:
        raise InvalidInstance(f"{source.name}: {error}") from None
    names = [*table.header, "size"] if roles.has_size else table.header
    return [label for label in labels if any(columns.is_named(name, label) for name in names)]


def read(source: Source, options: Options, needs: Needs) -> Log:
    """It lets go of the source's content, which may be large."""
    try:
        with collector_paused():
            return _read(source, options, needs)
    except InvalidInstance as error:
        raise InvalidInstance(f"{source.name}: {error}") from None


def _read(source: Source, options: Options, needs: Needs) -> Log:
    encodings: list[str] = []
    table, body = _head(source.rows(options, encodings, None), options)
    source.content = None
    try:
        roles = Roles(table, options)
        roles.complete(needs)
    except InvalidInstance as error:
        raise InvalidInstance(f"{table.place}: {error}") from None
    by_role = roles.names()
    label_names = {label: table.header[column] for label, column in roles.labels.items()}
    extras, misspelt = [], []
    # A program's own events say "event", and may have keys that no table has.
    if table.place == json_lines.HEADER_PLACE and by_role.get("event") == "event":
        extras = [key for key in _EXTRAS if key in roles.unused()]
        near = (key for key in roles.unused() if get_close_matches(key, _OWN_KEYS, cutoff=0.85))
        misspelt = [key for key in near if key not in _OWN_KEYS]
        roles.labels |= {key: table.header.index(key) for key in (*extras, *misspelt)}
    rows = gathering.gathered(table, chain(table.body, body), roles, options)
    passed_on = {key: rows.labels.pop(key) for key in extras}
    for key in misspelt:
        for row, cell in enumerate(rows.labels.pop(key)):
            if cell is not None:
                rows.flaws.setdefault(row, ("damaged row", f"the key {shown(key)} is misspelt"))
    names.tidy_containers(rows, needs.containers)
    names.tidy_labels(rows, has_iso_sizes=needs.has_iso_sizes)

    timing = Timing(rows, by_role, options, needs)
    is_stack_named_so = plain(by_role.get("stack", "stack")) in ("stack", "pile")
    slots, pattern = places.slots(rows, options, has_codes=not is_stack_named_so)
    unused = [*roles.unused(), *(by_role.pop(role) for role in timing.unused_roles)]
    later = [name for name in roles.learn_from if labels.is_known_later(label_names.get(name, ""))]
    for label in _filled_in_labels(rows, timing.events, roles.learn_from):
        if options.learn_from is not None:
            later.append(label)
            continue
        warn(f"column {shown(label)} tells which boxes have left, and was not used as a label")
        roles.learn_from.remove(label)
        if label not in (*(options.within or ()), *needs.traits):
            del rows.labels[label]
            unused.append(label_names.pop(label))
    profile = replace(
        options,
        columns=by_role | {role: "" for role, name in options.columns.items() if not name},
        learn_from=roles.learn_from or options.learn_from,
        date_format=timing.date_format,
        day_first=None,
        position=pattern,
        encoding=options.encoding or next(iter(encodings), None),
    )
    return Log(
        source=source.name,
        profile=profile,
        columns=by_role | {k: name for k, name in label_names.items() if k not in by_role},
        unused=unused,
        has_visits=roles.has_visits,
        rows=rows,
        events=timing.events,
        clock=timing.clock,
        departures=timing.departures,
        slots=slots,
        extras=passed_on,
        pickups=timing.pickups,
        hindsight=[
            *timing.hindsight,
            *(f"the label {shown(name)}" for name in dict.fromkeys(later)),
        ],
        suspicions=[*timing.suspicions, *_suspect_labels(rows, timing.events, roles.learn_from)],
        filled_in=timing.filled_in,
    )


def _filled_in_labels(rows: Rows, events: Events, learn_from: list[str]) -> list[str]:
    """A box has its size from the start, whichever sizes happen to be left."""
    own = [label for label in learn_from if label in rows.labels and label != "size"]
    return [one for one in own if hindsight.tells_who_has_left(rows, events, rows.labels[one])]


def _suspect_labels(rows: Rows, events: Events, learn_from: list[str]) -> Iterator[str]:
    for label in learn_from:
        if label in rows.labels and hindsight.tells_the_dwell(rows, events, rows.labels[label]):
            yield (
                f"the label {shown(label)} tells the dwell without fail. If it was filled in"
                " afterwards, this is hindsight; --learn-from names the labels to use"
            )
