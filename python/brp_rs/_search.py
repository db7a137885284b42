"""Runs a search in the core, and makes a `Result` of what it finds."""

import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from . import _arguments, _core, _upward
from ._errors import BrpError, shown
from ._model import crossings, facts
from ._model.crane import Timing
from ._model.instance import Height, Yard, as_instance
from ._model.moves import Moves, Table, unpack
from ._model.replay import explain
from ._model.result import Interrupted, Progress, Result
from ._model.rules import Rules

Callback = Callable[[Progress], object]
Listener = bool | Callback | None


class Run(NamedTuple):
    """How the core is to run a search. It reads these fields by name."""

    threads: int
    time_limit: float
    elapsed: float
    listener: Callable[[float, int, int], object] | None
    hears_signals: bool


class Search:
    """One call of a public search. Its clock starts before the yard is converted."""

    def __init__(
        self,
        stacks: Yard,
        h: Height | None,
        rules: Rules,
        *,
        time_limit: object,
        threads: object,
        progress: Listener,
    ) -> None:
        self._started = time.perf_counter()
        self._time_limit = _arguments.seconds(time_limit)
        self._threads = _arguments.threads(threads)
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise BrpError(f"progress must be True, False or a function, not {shown(progress)}")
        self._progress = progress
        self._rules = rules
        self.instance = as_instance(stacks, h)

    def run(self, name: str, method: _core.Method, initial: Table | None = None) -> Result:
        if self._progress is True:
            with _upward.search_bar(self._time_limit) as bar:
                return self._run(name, method, initial, bar)
        return self._run(name, method, initial, self._progress or None)

    def _elapsed(self) -> float:
        return time.perf_counter() - self._started

    def _run(
        self, name: str, method: _core.Method, initial: Table | None, callback: Callback | None
    ) -> Result:
        found = self._search(method, initial, callback)
        result = self._result(name, found)
        crossings.note(self.instance, unpack(found.moves), has_crane=result.crane is not None)
        try:
            # The core holds back Ctrl-C, and what the callback raised, until it has a plan.
            if found.raised is not None:
                raise found.raised
            if callback is not None:
                callback(Progress(result.seconds, result.relocations, result.lower_bound))
        except KeyboardInterrupt:
            raise Interrupted(result) from None
        except StopIteration:
            pass
        return result

    def _search(
        self, method: _core.Method, initial: Table | None, callback: Callback | None
    ) -> _core.Solution:
        rules = self._rules.for_core(self.instance)
        problem = self._rules.problem_to_search(self.instance)
        run = Run(
            threads=self._threads,
            time_limit=self._time_limit,
            elapsed=self._elapsed(),
            listener=None if callback is None else lambda *figures: callback(Progress(*figures)),
            hears_signals=threading.current_thread() is threading.main_thread(),
        )
        try:
            return problem.search(
                method, rules, None if initial is None else initial.tobytes(), run
            )
        except _core.CoreError as error:
            raise explain(error, self.instance, ()) from None

    def _result(self, name: str, found: _core.Solution) -> Result:
        crane = self._rules.crane
        crane_seconds = crane_bound = None
        if crane is not None:
            timing = Timing(self.instance, crane)
            crane_seconds = timing.seconds(found.cost)
            crane_bound = timing.seconds(found.cost_bound)
        result = Result(
            moves=Moves(unpack(found.moves), facts.priorities(self.instance), unpack(found.steps)),
            lower_bound=found.lower_bound,
            nodes=found.nodes,
            stopped=found.stopped,
            method=name,
            instance=self.instance,
            history=tuple(map(Progress._make, found.history)),
            seconds=self._elapsed(),
            restricted=self._rules.restricted,
            crane=crane,
            crane_bound=crane_bound,
        )
        # A result times its plan by itself, which checks the core's figure.
        if result.gap < 0 or result.crane_seconds != crane_seconds:
            raise RuntimeError("internal error, please report it: the figures contradict the plan")
        return result
