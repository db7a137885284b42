"""Turns the events of a log into calls that one live yard can take."""

from contextlib import suppress
from typing import Any

from .._errors import BrpError, warn
from .._live.events import TAKES_TRAITS, Event
from .._live.yard import LiveYard, clock_of, ground_of, labels_of
from .._terminal.logs.log import Log, LogEvent
from .._terminal.logs.words import WITH_A_DEPARTURE
from .._terminal.tables.cells import says_nothing

_SWITCHES = {"True": True, "False": False}


class Feed:
    """`has_times` says whether the yard is told each event's time."""

    def __init__(self, log: Log, yard: LiveYard) -> None:
        self._log, self._ground = log, ground_of(yard)
        named = {labels_of(yard).named(name): values for name, values in log.rows.labels.items()}
        self._labels = {name: values for name, values in named.items() if name}
        self._traits = {
            name: values for name, values in self._labels.items() if self._ground.trait_named(name)
        }
        self._stacks: dict[int | str, int | str] = {}
        self._last_time, _ = clock_of(yard)
        reason = log.clock and _why_no_times(log, yard)
        if reason:
            warn(f"the log's times only put its events in order, since {reason}")
        self.has_times = bool(log.clock) and not reason

    def event(self, logged: LogEvent, *, for_forecast: bool = True) -> Event:
        """It leaves the choice of stacks to the yard. A usual rule has no forecast, and is played
        much sooner without the times and the labels that are only `for_forecast`."""
        log, (_, row, call, container, time) = self._log, logged
        fields: dict[str, Any] = {"event": call}
        if call != "fetch_due":
            fields["container"] = container
        if call in WITH_A_DEPARTURE:
            fields["departure"] = log.departures[row] if log.departures else None
        if call in TAKES_TRAITS:
            labels = self._labels if for_forecast or call == "fetch_due" else self._traits
            for name, values in labels.items():
                # A box without a zone or a bay may go to any.
                if values[row] is not None or name not in ("zone", "bay"):
                    fields[name] = values[row]
        # An event that is reported late happens at the yard's own time.
        is_late = self._last_time is not None and time < self._last_time
        if for_forecast and self.has_times and not is_late:
            fields["at"] = log.moment(time)
        for key, values in log.extras.items():
            if values[row] is not None and key != "stacks":
                fields[key] = (
                    values[row] if key == "id" else _SWITCHES.get(values[row], values[row])
                )
        if call == "move":
            fields["stack"] = None
        return Event.of(fields)

    def dictated(self, logged: LogEvent) -> Event:
        """With the stacks that the log names, if it has a column for the stack."""
        event = self.event(logged)
        if event.call in ("store", "move") and "stack" in self._log.columns:
            event.arguments["stack"] = self.stack(logged.row)
        if event.call == "move" and event.arguments["stack"] is None:
            raise BrpError("a move needs its stack; --log-column stack=NAME names that column")
        if (stacks := self.stacks_of_dig(logged.row)) is not None:
            event = Event.of(
                {"event": event.call, "id": event.id, "stacks": stacks, **event.arguments}
            )
        return event

    def stack(self, row: int) -> int | str | None:
        """The cell as it stands, if the yard has such a stack; and else the stack of its slot."""
        cells = self._log.rows.cells
        if "stack" in cells and not says_nothing(cells["stack"][row]):
            known = self.known_stack(cells["stack"][row])
            if isinstance(known, int):
                return known
        slot = self._log.slots[row] if self._log.slots else None
        return None if slot is None else self.known_stack(slot.stack)

    def known_stack(self, name: int | str) -> int | str:
        """Its index, if it is one of the yard's."""
        if name not in self._stacks:
            self._stacks[name] = name
            with suppress(BrpError):
                self._stacks[name] = self._ground.index(name)
        return self._stacks[name]

    def stacks_of_dig(self, row: int) -> Any:
        stacks = self._log.extras.get("stacks")
        return stacks[row] if stacks else None


def _why_no_times(log: Log, yard: LiveYard) -> str | None:
    last, calendar = clock_of(yard)
    if log.departures and "departure" not in log.columns:
        return "priorities cannot be compared with a time"
    # A program that gives "at" means it. A table may merely have a column of times.
    if last is None and yard.lessons().pickups and log.columns.get("at") != "at":
        return "this yard has learned by counting events, and would have to start afresh"
    try:
        _, calendar = calendar.read(next((d for d in log.departures if d is not None), None))
        if len(log):
            calendar.read_time(log.moment(float(log.events.times[0])), None)
    except BrpError as error:
        return str(error)
    return None
