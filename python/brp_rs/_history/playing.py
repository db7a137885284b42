"""Plays a log under each rule, and counts what could not be played."""

from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import Any

from .. import _arguments
from .._errors import BrpError, NoRoom, shown
from .._live.calendar import Calendar
from .._live.events import Event
from .._live.saved import POLICIES, Entry
from .._live.yard import LiveYard, from_state, settings_of, state_of, threads_of
from .._terminal.logs.log import Log, LogEvent, is_pickup
from .._terminal.tables.problems import TableProblem
from . import starting_boxes
from .as_logged import Ledger
from .comparison import AS_LOGGED, EXACT, LEARNED, NO_ROOM, Outcome
from .feed import Feed

_FIRST = "levelling"
_POINTS, _EXAMPLES, _SECONDS_BETWEEN_REPORTS = 200, 20, 0.1


class Contest:
    """Levelling goes first, since it is quick. What it cannot play is left out for all the rules.

    Attributes:
        left_out: The rows of each kind that were. `problems` has the first few of each.
        curves: For each rule its relocations so far, at each of some evenly spaced events.
        boxes: The boxes in the yard at those.
        starting_arrivals: The turns at which the log stores a box that is there from the start.
    """

    def __init__(self, log: Log, start: LiveYard, report: Callable[[float, str], None]) -> None:
        self._log, self._start, self._report = log, start, report
        self.feed = Feed(log, start)
        self.ledger = Ledger(log, self.feed, start)
        self._is_left_out = bytearray(len(log))
        self._turned_away: set[Any] = set()
        self.starting_arrivals = starting_boxes.arrivals(start, log)
        self._step = 1 + len(log) // _POINTS
        self._is_cancelled = False
        self.outcomes: dict[str, Outcome] = {}
        self.curves: dict[str, list[int]] = {}
        self.boxes: list[int] = []
        self.left_out = Counter[str]()
        self.problems: list[TableProblem] = []
        # In a chosen order, a box has no one true departure.
        rules = [*POLICIES] if "fetch_due" in log.events.calls else [*POLICIES, EXACT]
        self._turns_played = dict.fromkeys(rules, 0)
        self._play(_FIRST)
        self._play_others([rule for rule in rules if rule != _FIRST])
        if EXACT in rules:
            self._count_as_logged()
        order = [rule for rule in (AS_LOGGED, *rules) if rule in self.outcomes]
        self.outcomes = {rule: self.outcomes[rule] for rule in order}

    def _play_others(self, rules: list[str]) -> None:
        """The learned rule takes as long as the rest together, so two cores share the work."""
        has_rollouts = settings_of(self._start).time_limit != 0
        workers = 1 if has_rollouts else min(2, _arguments.threads(threads_of(self._start)))
        with ThreadPoolExecutor(workers) as pool:
            runs = [pool.submit(self._play, rule) for rule in rules]
            try:
                while wait(runs, _SECONDS_BETWEEN_REPORTS).not_done:
                    self._report_progress()
            except BaseException:
                self._is_cancelled = True
                raise
        for run in runs:
            run.result()

    def _report_progress(self) -> None:
        played = sum(self._turns_played.values())
        self._report(played / max(1, len(self._turns_played) * len(self._log)), "playing the log")

    def _played(self) -> Iterator[LogEvent]:
        return (event for event in self._log if not self._is_left_out[event.turn])

    def _is_sampled(self, turn: int) -> bool:
        return turn % self._step == 0 or turn == len(self._log) - 1

    def _play(self, rule: str) -> None:
        event_of: Callable[[LogEvent], Event]
        if rule == EXACT:
            yard, event_of = self._with_exact_departures()
        else:
            yard = self._start.copy(policy=rule)
            event_of = partial(self.feed.event, for_forecast=rule == LEARNED)
        pickups, relocations, refused = yard.pickups, yard.relocations, 0
        passed_over = ("move", "advise", "reschedule") if rule == EXACT else ("move", "advise")
        curve = self.curves[rule] = []
        for logged in self._log:
            if self._is_cancelled:
                return
            self._turns_played[rule] += 1
            if rule == _FIRST:
                self._play_first(logged, yard)
            elif not self._is_left_out[logged.turn] and logged.call not in passed_over:
                try:
                    event_of(logged).apply(yard)
                except BrpError:
                    refused += 1
            if self._is_sampled(logged.turn):
                curve.append(yard.relocations - relocations)
                if rule == _FIRST:
                    self.boxes.append(len(yard))
                    self._report_progress()
        pickups, relocations = yard.pickups - pickups, yard.relocations - relocations
        self.outcomes[rule] = Outcome(pickups, relocations, refused)

    def _play_first(self, logged: LogEvent, yard: LiveYard) -> None:
        log, box = self._log, logged.container
        if logged.call is None:
            self._leave_out(logged, log.flaw(logged.row))
            return
        try:
            if _is_possible(logged, yard):
                if logged.call not in ("move", "advise"):
                    self.feed.event(logged, for_forecast=False).apply(yard)
                self._turned_away.discard(box)
            elif box in self._turned_away:
                self._is_left_out[logged.turn] = True  # Its arrival has been counted.
            elif log.has_visits and logged.turn in self.starting_arrivals:
                # The yard's file has it there already. In a log of events, a fetch may be missing.
                self._is_left_out[logged.turn] = True
            else:
                self._leave_out(logged, log.misfit(logged))
        except BrpError as error:
            if logged.call == "store":
                self._turned_away.add(box)
            kind, message = "refused", str(error)
            if isinstance(error, NoRoom):
                kind, message = NO_ROOM, f"the yard is too full to {logged.call} {shown(box)}"
            self._leave_out(logged, log.problem(logged.row, kind, message))

    def _leave_out(self, logged: LogEvent, problem: TableProblem) -> None:
        self._is_left_out[logged.turn] = True
        self.left_out[problem.kind] += 1
        if self.left_out[problem.kind] <= _EXAMPLES:
            self.problems.append(problem)

    def _with_exact_departures(self) -> tuple[LiveYard, Callable[[LogEvent], Event]]:
        """The learned rule again. Turns are the times, and a box's departure is its pickup's."""
        never = len(self._log)
        leaves_at, stored_at, found_leaves_at = [never] * never, {}, {}
        for logged in self._played():
            if logged.call == "store":
                stored_at[str(logged.container)] = logged.turn
            elif is_pickup(logged.call) and str(logged.container) in stored_at:
                leaves_at[stored_at.pop(str(logged.container))] = logged.turn
            elif is_pickup(logged.call):
                found_leaves_at[str(logged.container)] = logged.turn

        def entry(name: str, labels: list[str]) -> Entry:
            turn = found_leaves_at.get(name, never)
            return name, turn, str(turn), float(turn), labels

        def event_of(logged: LogEvent) -> Event:
            event = self.feed.event(logged, for_forecast=False)
            event.arguments["at"] = logged.turn
            if logged.call == "store":
                event.arguments["departure"] = leaves_at[logged.turn]
            return event

        state = state_of(self._start.copy(policy=LEARNED))
        stacks = [[entry(box[0], box[4]) for box in stack] for stack in state.stacks]
        state = state._replace(stacks=stacks, calendar=Calendar("numbers"), experience=None)
        return from_state(state, threads_of(self._start)), event_of

    def _count_as_logged(self) -> None:
        if not self._log.slots and "move" not in self._log.events.calls:
            return
        ledger, counts = self.ledger, []
        for logged in self._log:
            if not self._is_left_out[logged.turn]:
                ledger.follow(logged)
            if self._is_sampled(logged.turn):
                counts.append((ledger.listed, ledger.implied))
        if ledger.listed or ledger.has_stacks:
            pickups = self.outcomes[_FIRST].pickups
            self.outcomes[AS_LOGGED] = Outcome(pickups, ledger.listed + ledger.implied, 0)
            self.curves[AS_LOGGED] = [one + other * ledger.has_stacks for one, other in counts]


def _is_possible(logged: LogEvent, yard: LiveYard) -> bool:
    """A box must be away to come, and there for anything else."""
    if logged.call in ("advise", "fetch_due"):
        return True
    is_there = logged.container in yard
    return not is_there if logged.call == "store" else is_there
