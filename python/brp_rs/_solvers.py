"""The public searches, bounds and plan checker."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from . import _arguments, _core
from ._errors import BrpError, InvalidInstance, shown
from ._formats import from_table
from ._model import crossings, facts
from ._model.crane import Crane, Timing, checked
from ._model.instance import Height, Instance, with_height
from ._model.moves import Moves, explain, replay, unpack
from ._model.result import Interrupted, Progress, Result
from ._model.stacks import is_data_frame
from ._schedules import default_beta, default_heuristic
from ._views.progress import search_bar

Yard = Instance | Iterable[Any]
Plan = Result | Iterable[Sequence[Any]]
Listener = bool | Callable[[Progress], object] | None


class _Default(str):
    """A default that can be told from the same name given."""


_DEFAULT_BOUND = _Default("ubalb")


def solve(
    stacks: Yard,
    h: Height | None = None,
    *,
    time_limit: float | None = 1.0,
    work_limit: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    initial: Plan | None = None,
    progress: Listener = False,
    crane: Crane | None = None,
    restricted: bool = True,
) -> Result:
    """The best plan that the time allows. Returns early once a plan is proven optimal.

    Args:
        stacks: A sequence per stack, bottom to top; a 2-D array; a DataFrame; or an `Instance`.
        h: The height limit. An `Instance` brings its own.
        time_limit: Seconds from the call, or None for no limit.
        work_limit: Units of work per thread, each about a microsecond. With the same `seed` and
            `threads` it gives the same plan every time, unless the time limit comes first.
        seed: Seeds the random choices.
        threads: None uses every core that this process may use.
        initial: A `Result`, its `steps()` or moves, to improve on. The result is never worse.
            With a crane and ties, bare moves lose the order of retrievals, and so their time.
        progress: True shows a bar. A function is called with a `Progress` about 25 times a
            second, and once at the end. It can raise `StopIteration` to take the result so far.
        crane: Minimises this crane's working time, in place of the relocations. The yard needs
            positions, and each of its zones gets such a crane.
        restricted: False lets any top block move, and not only those over the next to leave.

    Raises:
        Interrupted: On Ctrl-C. Its `result` is the best plan so far.
    """
    call = _Call(stacks, h, time_limit, threads, progress, crane, restricted)
    if work_limit is not None:
        work_limit = min(_arguments.integer("work_limit", work_limit, 0), 2**53)
    method = _core.Method.solve(_arguments.seed(seed), work_limit)
    if initial is None:
        return call.run("solve", method)
    start = replay(call.instance, _moves_of(initial), call.restricted)
    if call.timing:
        call.timing.check_zones(start)
    return call.run("solve", method, start.tobytes())


def beam_search(
    stacks: Yard,
    h: Height | None = None,
    beta: int | None = None,
    *,
    heuristic: str | None = None,
    bound: str = "ubalb",
    time_limit: float | None = 1.0,
    threads: int | None = None,
    progress: Listener = False,
) -> Result:
    """The Bounded Beam Search of Bacci, Mattia and Ventura (2019).

    `beta` is the beam's width and `heuristic` its rollout; None follows the paper's schedules.
    Without a time limit the plan is the same for any number of threads. See `solve` for the rest.
    """
    call = _Call(stacks, h, time_limit, threads, progress)
    beta = default_beta(call.instance.n) if beta is None else _arguments.integer("beta", beta, 1)
    rollout = _heuristic_for(call.instance, heuristic)
    bound = _arguments.bound(bound)
    # Prices are too slow to find for every child, so they bound the root only.
    is_priced = bound in _core.PRICE_BOUNDS
    method = _core.Method.beam(min(beta, sys.maxsize), rollout, "combined" if is_priced else bound)
    try:
        if is_priced:
            half = call.time_limit / 2
            call.known_bound = lower_bound(call.instance, bound=bound, time_limit=half)
    except KeyboardInterrupt:
        call.time_limit = 0
        first_plan = call.run("beam_search", method)
        raise Interrupted(replace(first_plan, stopped="interrupted")) from None
    return call.run("beam_search", method)


def exact(
    stacks: Yard,
    h: Height | None = None,
    *,
    time_limit: float | None = 60.0,
    threads: int | None = None,
    progress: Listener = False,
    restricted: bool = True,
) -> Result:
    """A proven optimum, by branch and bound; out of time, the best plan and the proven bound.

    See `solve` for the arguments.
    """
    call = _Call(stacks, h, time_limit, threads, progress, None, restricted)
    return call.run("exact", _core.Method.exact())


def greedy(stacks: Yard, h: Height | None = None, heuristic: str | None = None) -> Result:
    """One pass of a heuristic from `HEURISTICS`; None follows the paper's schedule."""
    call = _Call(stacks, h, None, 1, False)
    return call.run("greedy", _core.Method.greedy(_heuristic_for(call.instance, heuristic)))


def lower_bound(
    stacks: Yard,
    h: Height | None = None,
    bound: str = _DEFAULT_BOUND,
    *,
    time_limit: float | None = None,
    restricted: bool = True,
) -> int:
    """A number of relocations that no plan can beat, by one of `BOUNDS`.

    "prices" is the strongest. It and "first_prices" are searches, which fit themselves to
    `time_limit`. Without one they give the same value every time, within about ten seconds.

    With `restricted=False` only "lb1" holds. Naming none then gives a stronger bound.
    """
    started, limit = time.perf_counter(), _arguments.seconds(time_limit)
    name = _arguments.bound(bound)
    problem = facts.problem(as_instance(stacks, h))
    if not _arguments.flag("restricted", restricted) and name != "lb1":
        if bound is not _DEFAULT_BOUND:
            raise BrpError(f"the bound {name!r} does not hold for unrestricted moves; name none")
        return problem.unrestricted_bound()
    if name in _core.PRICE_BOUNDS:
        return problem.price_bound(name, (limit, time.perf_counter() - started))
    return problem.lower_bound(name)


def check(stacks: Yard, h: Height | None = None, *, moves: Plan, restricted: bool = True) -> int:
    """Replays (block, source, target) moves or `Step`s. Returns the relocations, or raises."""
    instance, rules = as_instance(stacks, h), _arguments.flag("restricted", restricted)
    return int((replay(instance, _moves_of(moves), rules)[:, 2] >= 0).sum())


def working_time(
    stacks: Yard, h: Height | None = None, *, moves: Plan, crane: Crane | None = None
) -> float:
    """The seconds that `crane`, or the default one, takes over any plan, restricted or not."""
    instance = as_instance(stacks, h)
    timing = Timing(instance, Crane() if crane is None else checked(crane))
    return timing.running(replay(instance, _moves_of(moves), restricted=False))[1]


def as_instance(stacks: Yard, h: Height | None) -> Instance:
    if isinstance(stacks, Instance):
        return with_height(stacks, h)
    if is_data_frame(stacks):
        if isinstance(h, Iterable):
            return from_table(stacks, heights=h)
        return from_table(stacks, h)
    if h is None:
        raise InvalidInstance("h, the height limit, is needed unless the yard is an Instance")
    return Instance(stacks, h)


def _moves_of(plan: Plan) -> Iterable[Sequence[int]]:
    return plan.moves if isinstance(plan, Result) else plan


def _heuristic_for(instance: Instance, name: str | None) -> str:
    return default_heuristic(instance.n) if name is None else _arguments.heuristic(name)


class _Call:
    """What all searches share. The clock starts before the yard is converted."""

    def __init__(
        self,
        stacks: Yard,
        h: Height | None,
        time_limit: object,
        threads: object,
        progress: Listener,
        crane: Crane | None = None,
        restricted: object = True,
    ) -> None:
        self.started = time.perf_counter()
        self.time_limit = _arguments.seconds(time_limit)
        self.threads = _arguments.threads(threads)
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise BrpError(f"progress must be True, False or a function, not {shown(progress)}")
        self.progress, self.known_bound = progress, 0
        self.restricted = _arguments.flag("restricted", restricted)
        if crane is not None and not self.restricted:
            raise BrpError("crane does not work with restricted=False; leave one of them out")
        self.instance, self.crane = as_instance(stacks, h), crane
        self.timing = None if crane is None else Timing(self.instance, checked(crane))

    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    def run(self, name: str, method: _core.Method, initial: bytes | None = None) -> Result:
        if self.progress is True:
            with search_bar(self.time_limit) as bar:
                return self._search(name, method, initial, bar)
        return self._search(name, method, initial, self.progress or None)

    def _search(
        self,
        name: str,
        method: _core.Method,
        initial: bytes | None,
        listener: Callable[[Progress], object] | None,
    ) -> Result:
        instance, timing = self.instance, self.timing
        problem = facts.problem_for_cranes(instance) if timing else facts.problem(instance)
        method = method if self.restricted else method.unrestricted()
        try:
            found = problem.search(
                method.timed(*timing.cranes()) if timing else method,
                initial,
                self.threads,
                (self.time_limit, self.elapsed()),
                None if listener is None else lambda *figures: listener(Progress(*figures)),
                threading.current_thread() is threading.main_thread(),
            )
        except _core.CoreError as error:
            raise explain(error, self.instance, ()) from None
        result = Result(
            moves=Moves(unpack(found.moves), facts.priorities(self.instance), unpack(found.steps)),
            lower_bound=max(found.lower_bound, self.known_bound),
            nodes=found.nodes,
            stopped=found.stopped,
            method=name,
            instance=self.instance,
            history=tuple(map(Progress._make, found.history)),
            seconds=self.elapsed(),
            restricted=self.restricted,
            crane=self.crane,
            crane_bound=timing.seconds(found.cost_bound) if timing else None,
        )
        if result.gap < 0 or (timing and result.crane_seconds != timing.seconds(found.cost)):
            raise RuntimeError("internal error, please report it: the figures contradict the plan")
        crossings.note(instance, unpack(found.moves), has_crane=timing is not None)
        try:
            if found.raised is not None:
                raise found.raised
            if listener is not None:
                listener(Progress(result.seconds, result.relocations, result.lower_bound))
        except KeyboardInterrupt:
            raise Interrupted(result) from None
        except StopIteration:
            pass
        return result
