"""The public searches, bounds and plan checker."""

import sys
import time
from collections.abc import Iterable, Sequence
from typing import Any

from . import _arguments, _core
from ._errors import BrpError
from ._model import facts
from ._model.crane import Crane, Timing, checked
from ._model.instance import Height, Instance, Yard, as_instance
from ._model.replay import replay
from ._model.result import Result
from ._model.rules import RESTRICTED, UNRESTRICTED, Rules
from ._public import public
from ._schedules import default_beta, default_heuristic
from ._search import Listener, Search

Plan = Result | Iterable[Sequence[Any]]


class _Default(str):
    """A default argument that can be told from the same text given by the caller."""


DEFAULT_BOUND = _Default("ubalb")


@public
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
    rules = Rules.of(restricted=restricted, crane=crane)
    search = Search(stacks, h, rules, time_limit=time_limit, threads=threads, progress=progress)
    if work_limit is not None:
        work_limit = min(_arguments.integer("work_limit", work_limit, 0), sys.maxsize)
    method = _core.Method.solve(_arguments.seed(seed), work_limit)
    start = None if initial is None else replay(search.instance, _moves_of(initial), rules)
    return search.run("solve", method, start)


@public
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
    search = Search(
        stacks, h, RESTRICTED, time_limit=time_limit, threads=threads, progress=progress
    )
    beta = default_beta(search.instance.n) if beta is None else _arguments.integer("beta", beta, 1)
    rollout = _heuristic_for(search.instance, heuristic)
    method = _core.Method.beam(min(beta, sys.maxsize), rollout, _arguments.bound(bound))
    return search.run("beam_search", method)


@public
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
    rules = Rules.of(restricted=restricted)
    search = Search(stacks, h, rules, time_limit=time_limit, threads=threads, progress=progress)
    return search.run("exact", _core.Method.exact())


@public
def greedy(stacks: Yard, h: Height | None = None, heuristic: str | None = None) -> Result:
    """One pass of a heuristic from `HEURISTICS`; None follows the paper's schedule."""
    search = Search(stacks, h, RESTRICTED, time_limit=None, threads=1, progress=False)
    return search.run("greedy", _core.Method.greedy(_heuristic_for(search.instance, heuristic)))


@public
def lower_bound(
    stacks: Yard,
    h: Height | None = None,
    bound: str = DEFAULT_BOUND,
    *,
    time_limit: float | None = None,
    restricted: bool = True,
) -> int:
    """A number of relocations that no plan can beat, by one of `BOUNDS`.

    "prices" is the strongest. It and "first_prices" are searches, which fit themselves to
    `time_limit`. Without one they give the same value every time, within about ten seconds.

    With `restricted=False` only "lb1" and the stronger "peeling" hold, which is then the default.
    """
    started, limit = time.perf_counter(), _arguments.seconds(time_limit)
    name = bound_name(bound, Rules.of(restricted=restricted))
    problem = facts.problem(as_instance(stacks, h))
    if name == _arguments.PEELING:
        return problem.peeling_bound()
    if name in _core.LAGRANGIAN_BOUNDS:
        return problem.lagrangian_bound(name, limit, time.perf_counter() - started)
    return problem.lower_bound(name)


def bound_name(bound: object, rules: Rules) -> str:
    """The bound that `lower_bound` gives under these rules."""
    if bound is DEFAULT_BOUND and not rules.restricted:
        return _arguments.PEELING
    name = _arguments.choice("bound", bound, (*_arguments.BOUNDS, _arguments.PEELING))
    if not rules.restricted and name not in ("lb1", _arguments.PEELING):
        raise BrpError(
            f"the bound {name!r} does not hold for unrestricted moves; choose lb1 or peeling"
        )
    return str(name)


@public
def check(stacks: Yard, h: Height | None = None, *, moves: Plan, restricted: bool = True) -> int:
    """Replays (block, source, target) moves or `Step`s. Returns the relocations, or raises."""
    steps = replay(as_instance(stacks, h), _moves_of(moves), Rules.of(restricted=restricted))
    return int((steps[:, 2] >= 0).sum())


@public
def working_time(
    stacks: Yard, h: Height | None = None, *, moves: Plan, crane: Crane | None = None
) -> float:
    """The seconds that `crane`, or the default one, takes over any plan, restricted or not."""
    instance = as_instance(stacks, h)
    timing = Timing(instance, Crane() if crane is None else checked(crane))
    return timing.running(replay(instance, _moves_of(moves), UNRESTRICTED))[1]


def _moves_of(plan: Plan) -> Iterable[Sequence[int]]:
    return plan.moves if isinstance(plan, Result) else plan


def _heuristic_for(instance: Instance, name: str | None) -> str:
    return default_heuristic(instance.n) if name is None else _arguments.heuristic(name)
