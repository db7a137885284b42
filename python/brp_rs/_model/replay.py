"""Has the core check a plan, and puts what it finds wrong in the user's own terms."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from .. import _core
from .._arguments import whole
from .._errors import BrpError, InvalidPlan, UndecidedPlan, shown
from . import facts
from .crane import leaves_its_zone
from .instance import Instance
from .moves import Move, Moves, Step, Table, moves_of_steps, own_steps, unpack
from .rules import Rules


def replay(instance: Instance, moves: object, rules: Rules) -> Table:
    """The whole crane sequence, in the plan's own order if it has one; or `InvalidPlan`."""
    if isinstance(moves, (list, tuple)) and moves and all(isinstance(s, Step) for s in moves):
        return _replay_named_steps(instance, moves, rules)
    problem, core_rules = facts.problem(instance), rules.for_core(instance)
    own = own_steps(moves, instance) if isinstance(moves, Moves) else None
    if own is not None:
        # The plan may be another yard's. Then its bare relocations are replayed below.
        with suppress(_core.CoreError):
            steps = unpack(problem.follow(own.tobytes(), core_rules))
            if np.array_equal(steps, own):
                return steps
    relocations = _as_moves(moves)
    try:
        return unpack(problem.replay(_for_core(instance, relocations), core_rules))
    except _core.CoreError as error:
        raise explain(error, instance, relocations) from None


def replay_in_order(instance: Instance, moves: object, retrievals: Any, rules: Rules) -> Table:
    """The same for a plan that lists each retrieval, as [relocations before it, stack]."""
    relocations = _as_moves(moves)
    try:
        positions, stacks = np.array(retrievals, np.int32).reshape(len(retrievals), 2).T
        lifts = np.array(_for_core(instance, relocations), np.int64).reshape(-1, 3)
        # The core does not read a lift's block, so any number will do for it.
        leaving = np.c_[positions, stacks, np.full(len(stacks), -1)]
        lifts = np.insert(lifts, positions, leaving, axis=0).astype(np.int32)
    except TypeError, ValueError, OverflowError, IndexError:
        replay(instance, relocations, rules)  # A fault in the moves themselves comes first.
        raise InvalidPlan('"retrievals" must list [relocations before it, stack]') from None
    try:
        steps = unpack(facts.problem(instance).follow(lifts.tobytes(), rules.for_core(instance)))
    except _core.CoreError as error:
        raise explain(error, instance, relocations) from None
    for index, (made, listed) in enumerate(
        zip(moves_of_steps(instance, steps), relocations, strict=False)
    ):
        if made != listed:
            raise InvalidPlan(
                f"move {index} takes block {shown(made.block)}, not {shown(listed.block)}"
            )
    return steps


def retrievals_of(steps: Table) -> list[list[int]]:
    """What `replay_in_order` takes."""
    is_retrieval = steps[:, 2] < 0
    found: list[list[int]] = np.c_[np.cumsum(~is_retrieval), steps[:, 1]][is_retrieval].tolist()
    return found


def explain(error: _core.CoreError, instance: Instance, moves: Sequence[Move]) -> BrpError:
    """An error from a replay of `moves`, or from a search."""
    if isinstance(error, _core.OtherZone):
        return leaves_its_zone(instance, error.index, *moves[error.index][1:])
    if isinstance(error, _core.OtherGroup):
        target = moves[error.index].target
        if reason := facts.unusable(instance).get(target):
            fault = f"lands in {facts.stack_label(instance, target)}, but {reason}"
        else:
            fault = f"leaves its {' or '.join(facts.kept_traits(instance))}"
        return _illegal(moves, error.index, fault)
    if isinstance(error, _core.IllegalMove):
        return _illegal(moves, error.index, str(error))
    if isinstance(error, _core.Unfinished):
        covered = f"a block in {facts.stack_label(instance, error.stack)}, tier {error.tier + 1},"
        return InvalidPlan(f"the plan ends after {len(moves)} moves, with {covered} still covered")
    if isinstance(error, _core.Undecided):
        return UndecidedPlan(str(error))
    return BrpError(str(error))


def _illegal(moves: Sequence[Move], index: int, fault: str) -> InvalidPlan:
    if index >= len(moves):
        return InvalidPlan(f"the plan's end {fault}")
    block, source, target = map(shown, moves[index])
    return InvalidPlan(f"move {index} (block {block}, stack {source} to {target}) {fault}")


def _as_moves(moves: object) -> list[Move]:
    if isinstance(moves, Moves):
        return list(moves)
    if isinstance(moves, (str, bytes, Mapping)) or not isinstance(moves, Iterable):
        raise InvalidPlan(
            f"moves must be a sequence of (block, source, target), not {shown(moves)}"
        )
    return [_as_move(index, move) for index, move in enumerate(moves)]


def _as_move(index: int, move: Any) -> Move:
    is_row = isinstance(move, (tuple, list)) or getattr(move, "ndim", 0) == 1
    if is_row and len(move) == 3:
        block, source, target = map(whole, move)
        if block is not None and source is not None and target is not None:
            return Move(block, source, target)
    raise InvalidPlan(
        f"move {index} must be three whole numbers (block, source, target), not {shown(move)}"
    )


def _for_core(instance: Instance, moves: Iterable[Move]) -> list[tuple[int, int, int]]:
    """A stack that does not exist becomes `w`, which does not either, but fits the core's types."""
    w, priority = instance.w, facts.core_priority(instance)
    return [
        (priority(block), source if 0 <= source < w else w, target if 0 <= target < w else w)
        for block, source, target in moves
    ]


def _replay_named_steps(instance: Instance, steps: Sequence[Step], rules: Rules) -> Table:
    moves: list[object] = []
    retrievals = []
    for step in steps:
        if step.target is None:
            retrievals.append([len(moves), step.source])
        else:
            moves.append((step.block, step.source, step.target))
    return replay_in_order(instance, moves, retrievals, rules)
