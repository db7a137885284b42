"""Gives each column of a log its role, by the profile or by a guess from the first rows."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from ..._errors import InvalidInstance, counted, listed, shown, warn
from ..._formats.names import plain
from ..options import Options
from ..profile import LOG_ROLES
from ..tables import columns
from ..tables.cells import as_text
from ..tables.guess import column_roles, order_columns
from ..tables.guess.samples import MOST, Samples
from ..tables.header import Table
from ..tables.repeats import is_container_number
from ..tables.values import numerals, positions
from . import labels
from .event_column import EVENT_NAMES, EventColumn
from .time_columns import Parts, TimeColumns, is_dwell
from .words import Words

TIME_ROLES = ("at", "in", "out", "departure", "priority")
REMEDY = "columns (--log-column ROLE=NAME)"

_CANCELLED = re.compile(r"(cancel|void|abort|reject|no.?show)\w*$", re.I)
_NEED_NO_LABELS = {"fetch", "fetch_due", "move", "reschedule", "ignore"}
_BOX_WORDS = {"container", "con", "cont", "cntr", "ctr", "unit", "box", "equipment", "eq"}
_NUMBER_WORDS = {"id", "no", "nr", "num", "nbr", "number", "ref", "code", "name"}
_POSITION_WORDS = {"position", "pos", "location", "loc", "slot", "stack"}
_DESTINATION_WORDS = {"to", "new", "target", "destination", "dest"}
_ORIGIN_WORDS = {"from", "old", "source", "origin", "previous", "prev", "last", "vessel", "stow"}


class RivalColumns(InvalidInstance):
    """Two columns could play one role."""


@dataclass(frozen=True)
class Needs:
    """What the yard that will play a log asks of it.

    Attributes:
        traits: What its stacks have, such as a size. A column of such a name is read, if any.
        label_columns: The column of a label or a trait, where the names differ.
        containers: The names of its boxes, whose spelling the log is to follow.
        has_numbers: Whether its departures are numbers, so that digits are no dates.
        has_iso_sizes: Whether it reads a size such as 45RT as an ISO code.
        guesses_labels: Whether it will learn from any labels that the log seems to have.
    """

    traits: Sequence[str] = ()
    label_columns: Mapping[str, str] = field(default_factory=dict)
    containers: Collection[str] = ()
    has_numbers: bool = False
    has_iso_sizes: bool = False
    guesses_labels: bool = False


class Roles:
    """`parts` has the columns of each role, and `labels` the column of each label or trait."""

    def __init__(self, table: Table, options: Options) -> None:
        self._table, self._options = table, options
        self._samples, self._words = Samples(table, options), Words(options.events)
        self.parts: dict[str, Parts] = {}
        self.labels: dict[str, int] = {}
        self.learn_from = list(options.learn_from or ())
        self._usual = columns.matches(table.header, options)
        for role, name in options.columns.items():
            if role not in LOG_ROLES:
                raise InvalidInstance(
                    f"a log has no role {role!r}; choose from {', '.join(LOG_ROLES)}. An event's"
                    " time is at, and NAME+NAME joins a day and its time"
                )
            if name:
                self.parts[role] = self._named(name, may_join=role in TIME_ROLES)
        if options.may_guess:
            self._guess_layout()

    @property
    def has_visits(self) -> bool:
        return "event" not in self.parts

    @property
    def has_size(self) -> bool:
        return not self.parts.keys().isdisjoint(("size", "iso"))

    @property
    def is_complete(self) -> bool:
        if self.has_visits:
            return self.parts.keys() >= {"in", "out"}
        return "container" in self.parts or self._all_meanings() == {"fetch_due"}

    @property
    def has_both_ends(self) -> bool:
        """Whether some box has a row for its coming and one for its going, as no export has."""
        if self.has_visits or "container" not in self.parts:
            return False
        return self._event_column(self.parts["event"][0]).pairs_up(self.parts["container"])

    @property
    def has_known_events(self) -> bool:
        return not self.has_visits and any(self._all_meanings())

    def complete(self, needs: Needs) -> None:
        """Finds the other roles, and the labels."""
        if not self.is_complete:
            raise InvalidInstance(self._what_is_missing())
        if self._options.may_guess:
            self._guess_times()
            self._guess_lengths()
            if not self.has_visits:
                self._guess_place()
        self._find_labels(needs)
        self._note_cancellations()

    def names(self) -> dict[str, str]:
        header = self._table.header
        roles = (role for role in LOG_ROLES if role in self.parts)
        return {role: "+".join(header[column] for column in self.parts[role]) for role in roles}

    def unused(self) -> list[str]:
        used = {*self.labels.values(), *sum(self.parts.values(), ())}
        filters = [*self._options.keep, *self._options.drop]
        return [
            name
            for column, name in enumerate(self._table.header)
            if column not in used
            and not any(columns.is_named(name, one) for one in filters)
            and (self._samples.cells(column) or not name.startswith("column "))
        ]

    def _named(self, name: str, *, may_join: bool) -> Parts:
        header = self._table.header
        is_joined = may_join and "+" in name and name not in header
        try:
            parts = name.split("+") if is_joined else [name]
            return tuple(columns.named(header, part.strip()) for part in parts)
        except InvalidInstance:
            names = listed(header, columns.MOST_NAMES_SHOWN)
            raise InvalidInstance(f"the log has no column {shown(name)}; it has {names}") from None

    def _free(self) -> list[int]:
        return self._samples.unclaimed({role: list(parts) for role, parts in self.parts.items()})

    def _is_open(self, role: str) -> bool:
        return role not in self.parts and role not in self._options.columns

    def _take(self, role: str, found: Sequence[Parts]) -> None:
        if len(found) > 1:
            names = listed(self._table.header[parts[0]] for parts in found)
            joining = "; NAME+NAME joins a day and its time" if role in TIME_ROLES else ""
            raise RivalColumns(
                f"the {_noun(role)} could be any of the columns {names}; choose with columns"
                f" (--log-column {role}=NAME){joining}"
            )
        if found:
            self.parts[role] = found[0]

    def _guess_layout(self) -> None:
        if self._is_open("container"):
            self._take("container", [(column,) for column in self._containers()])
        is_told_of_visits = self.parts.keys() >= {"in", "out"}
        if self._is_open("event") and not is_told_of_visits:
            self._take("event", [(column,) for column in self._events()])
        if self._is_open("in") and self.has_visits:
            self._take("in", TimeColumns(self._samples, self._free()).times_in())
        if self._is_open("out") and self.has_visits:
            self._take("out", self._times_out_of_visits())

    def _times_out_of_visits(self) -> list[Parts]:
        # The time out stays that, even if the user has made it the departure too.
        free = [*self._free(), *self.parts.get("departure", ())]
        return TimeColumns(self._samples, free).times_out(is_event_log=False)

    def _containers(self) -> list[int]:
        samples, free = self._samples, self._free()
        named = [column for column in self._usual.get("container", ()) if column in free]
        vague = [column for column in named if plain(samples.names[column]) in ("id", "name")]
        if named != vague:
            return [column for column in named if column not in vague]
        numbered = [
            column
            for column in free
            if samples.share(column, lambda cell: is_container_number(as_text(cell))) >= MOST
        ]
        worded = [
            column
            for column in free
            if _BOX_WORDS.intersection(words := columns.words(samples.names[column]))
            and _NUMBER_WORDS.intersection(words)
        ]
        return numbered or worded or vague

    def _events(self) -> list[int]:
        """A table of visits may have such words too, for how a box came or where it is now."""
        samples, free = self._samples, self._free()
        ranks = [[c for c in free if plain(samples.names[c]) in names] for names in EVENT_NAMES]
        worded = [c for c in free if 2 * samples.share(c, self._words.meaning) >= 1]
        found = next(filter(None, ([c for c in rank if c in worded] for rank in ranks)), worded)
        times = TimeColumns(samples, free)
        times_in, times_out = times.times_in(), self._times_out_of_visits()
        if not (times_in and times_out):
            return found or next(filter(None, ranks), [])
        container = self.parts.get("container", ())
        events = [
            column
            for column in found
            if self._event_column(column).makes_events(container, times_in[0], times_out[0])
        ]
        if found and not events:
            name = samples.names[found[0]]
            warn(
                f"each row was read as a whole visit, though column {shown(name)} has words for"
                " events; if each row is one event, give --log-column event=NAME"
            )
        elif events and "fetch" not in self._event_column(events[0]).meanings:
            warn(
                f"each row was read as an arrival, by column {shown(samples.names[events[0]])}; if"
                " each is a whole visit, give --log-column event="
            )
        return events

    def _event_column(self, column: int) -> EventColumn:
        return EventColumn(self._samples, column, self._words)

    def _all_meanings(self) -> set[str | None]:
        return set(self._event_column(self.parts["event"][0]).meanings)

    def _guess_times(self) -> None:
        if not self.has_visits and self._is_open("at"):
            self._guess_event_time()
        if not (self._is_open("departure") and self._is_open("priority")):
            return
        usual = [] if self.has_visits else self._usual.get("departure", [])
        free = self._free()
        self._take("departure", TimeColumns(self._samples, free).announced(usual))
        if not self.has_visits and "departure" not in self.parts:
            ranks = [c for c in self._usual.get("priority", ()) if c in free and self._is_rank(c)]
            self._take("priority", [(column,) for column in ranks])

    def _guess_event_time(self) -> None:
        found = TimeColumns(self._samples, self._free()).event_times()
        if len(found) > 1:
            names = listed(self._table.header[parts[0]] for parts in found)
            # Of a move's times, such as its dispatch and its completion, the last one counts.
            found = found[-1:]
            warn(f"of the columns {names}, the last was taken for the time; see {REMEDY}")
        self._take("at", found)
        times = TimeColumns(self._samples, [*self._free(), *self.parts.get("departure", ())])
        ends = {"in": times.times_in(), "out": times.times_out(is_event_log=True)}
        if not found and all(len(end) == 1 for end in ends.values()):
            for role in filter(self._is_open, ends):
                self._take(role, ends[role])

    def _is_rank(self, column: int) -> bool:
        """A number that differs in every row only counts the rows. A high one is a reference."""
        if columns.stem(self._samples.names[column]) not in ("sequence", "seq", "order", "group"):
            return True
        numbers = [numerals.number(cell, ".") for cell in self._samples.by_row(column)]
        is_counter = None not in numbers and len(set(numbers)) == len(numbers)
        has_fetches = "fetch" in self._all_meanings()
        return not (is_counter and has_fetches) and not order_columns.holds_labels(
            self._samples, column
        )

    def _guess_lengths(self) -> None:
        found = {role: list(parts) for role, parts in self.parts.items()}
        if self._is_open("size") and len(sizes := self._usual.get("size", ())) == 1:
            found["size"] = list(sizes)
        column_roles.find_lengths(self._samples, found)
        for role in "size", "iso":
            if role in found and self._is_open(role):
                self.parts[role] = (found[role][0],)

    def _guess_place(self) -> None:
        """Where a box was put: a stack's name, a position code, or a column for each part."""
        if {"position", "stack", "row"} & self._options.columns.keys():
            return
        samples, free = self._samples, self._free()
        words = {column: set(columns.words(samples.names[column])) for column in free}
        places = [c for c in free if words[c] & _POSITION_WORDS and not words[c] & _ORIGIN_WORDS]
        places = [c for c in places if words[c] & _DESTINATION_WORDS] or places
        pattern = self._options.position
        codes = [c for c in places if samples.share(c, lambda cell: positions.fits(cell, pattern))]
        parts = {role: self._usual.get(role, []) for role in (*columns.LOCATION, "tier")}
        if stacks := [column for column in free if plain(samples.names[column]) == "stack"]:
            parts["stack"] = stacks
        elif len(codes) == 1:
            parts = {"position": codes, "tier": parts["tier"]}
        elif not (parts["row"] and parts["tier"]):
            return
        else:
            del parts["stack"]
        for role, found in parts.items():
            if len(found) == 1 and found[0] in free and self._is_open(role):
                self.parts[role] = (found[0],)

    def _find_labels(self, needs: Needs) -> None:
        if needs.guesses_labels and self._options.may_guess and self._options.learn_from is None:
            self.learn_from = ["size"] * self.has_size + labels.guessed(self._samples, self._free())
        chosen = {plain(label): name for label, name in needs.label_columns.items()}
        wanted = [*self.learn_from, *(self._options.within or ())]
        for label in needs.label_columns:
            if plain(label) not in map(plain, [*wanted, *needs.traits]):
                raise InvalidInstance(
                    f"a log's column takes {', '.join(LOG_ROLES)} or a label, not {shown(label)}"
                )
        for label in dict.fromkeys([*wanted, *needs.traits]):
            name = chosen.get(plain(label), self._options.columns.get(label, label))
            if not name or (plain(label) == "size" and (self.has_size or label not in wanted)):
                continue
            if name != label or any(columns.is_named(one, name) for one in self._table.header):
                self.labels[label] = self._named(name, may_join=False)[0]
            elif label in wanted and (self.has_visits or self._all_meanings() - _NEED_NO_LABELS):
                purpose = "to learn from" if label in self.learn_from else "to keep boxes apart by"
                raise InvalidInstance(
                    f"the log has no column {shown(label)} {purpose}; it has"
                    f" {listed(self._table.header, columns.MOST_NAMES_SHOWN)}"
                )

    def _note_cancellations(self) -> None:
        for name in self.unused():
            cells = set(self._samples.by_row(self._table.header.index(name)))
            words = [cell for cell in cells if isinstance(cell, str) and _CANCELLED.match(cell)]
            if words and not columns.is_ignored(name, self._options):
                warn(
                    f"rows with {shown(min(words))} in column {shown(name)} were read too; if they"
                    " never happened, give --drop COLUMN=VALUE"
                )

    def _what_is_missing(self) -> str:
        if not self.has_visits:
            lack = "no column for the container"
        elif ends := self.parts.keys() & {"in", "out"}:
            lack = f"no column for the {_noun('out' if 'in' in ends else 'in')}, nor for the event"
        else:
            lack = "no header names both the event and the container, or the times in and out"
        header = self._table.header
        dwells = list(filter(is_dwell, header)) if self.has_visits and "in" in self.parts else []
        if dwells:
            return (
                f"{lack}; if {shown(dwells[0])} is how long each box stayed, give"
                " --log-column out=NAME with that column"
            )
        return (
            f"{lack} (of {counted(len(header), 'column')}: {listed(header, 24)}); name them with"
            f" {REMEDY}: event and container, or for a row per visit, in and out"
        )


def _noun(role: str) -> str:
    return {"at": "time", "in": "time in", "out": "time out"}.get(role, role)
