"""The moves of a plan, on their way to and from the core."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, Literal, NamedTuple, overload

import numpy as np

from .. import _core
from .._arguments import whole
from .._errors import BrpError, InvalidPlan, UndecidedPlan, shown
from . import facts
from .instance import Instance

Triple = tuple[int, int, int]
Table = np.ndarray[Any, Any]
"""A row per lift: block index, source, and target or -1."""


class Move(NamedTuple):
    """A relocation. `block` is the block's priority, and stacks count from 0."""

    block: int
    source: int
    target: int


class Step(NamedTuple):
    """One lift of the crane. A retrieval has no target; names are None if the yard has none.

    In a plan, `block` is the block's priority, and neither it nor `source` is ever None. In a
    `LiveYard`, a store has no source, and `block` is the box's window: its departure for whole
    numbers, that divided by a `window` and rounded down, or for dates the window's start as a Unix
    time. It is None for an unannounced box.
    """

    action: Literal["relocate", "retrieve", "store"]
    block: int | None
    source: int | None
    target: int | None
    container: str | None
    source_name: str | None
    target_name: str | None


class Moves(Sequence[Move]):
    """Behaves as a tuple of `Move`, but makes each on demand, so a long plan returns on time."""

    # The plan's own order of all lifts. A pickle of the first release has none.
    _steps: Table | None = None

    def __init__(self, table: Table, priorities: Sequence[int], steps: Table | None = None) -> None:
        self._table = table
        self._priorities = priorities
        self._steps = steps

    @classmethod
    def of_steps(cls, instance: Instance, steps: Table) -> Moves:
        return cls(steps[steps[:, 2] >= 0], facts.priorities(instance), steps)

    def __len__(self) -> int:
        return len(self._table)

    @overload
    def __getitem__(self, index: int) -> Move: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Move, ...]: ...
    def __getitem__(self, index: int | slice) -> Move | tuple[Move, ...]:
        if isinstance(index, slice):
            return tuple(Moves(self._table[index], self._priorities))
        block, source, target = self._table[index].tolist()
        return Move(self._priorities[block], source, target)

    def __iter__(self) -> Iterator[Move]:
        blocks, sources, targets = self._table.T.tolist()
        return map(Move, map(self._priorities.__getitem__, blocks), sources, targets)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Moves, tuple, list)):
            return NotImplemented
        return tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __add__(self, other: Iterable[Move]) -> tuple[Move, ...]:
        return (*self, *other)

    def __repr__(self) -> str:
        more = f", ... {len(self) - 20} more" if len(self) > 20 else ""
        return f"({', '.join(map(repr, self[:20]))}{more})"


def unpack(packed: bytes) -> Table:
    return np.frombuffer(packed, np.int32).reshape(-1, 3)


def as_triples(moves: object) -> list[Triple]:
    """A user's moves as (block, source, target) integers."""
    if isinstance(moves, Moves):
        return list(moves)
    if isinstance(moves, (str, bytes, Mapping)) or not isinstance(moves, Iterable):
        raise InvalidPlan(
            f"moves must be a sequence of (block, source, target), not {shown(moves)}"
        )
    triples = []
    for index, move in enumerate(moves):
        is_row = isinstance(move, (tuple, list)) or getattr(move, "ndim", 0) == 1
        block, source, target = map(whole, move) if is_row and len(move) == 3 else (None,) * 3
        if block is None or source is None or target is None:
            raise InvalidPlan(
                f"move {index} must be three whole numbers (block, source, target), "
                f"not {shown(move)}"
            )
        triples.append((block, source, target))
    return triples


def for_core(instance: Instance, moves: Iterable[Triple]) -> list[Triple]:
    """Numbers that the core cannot hold become ones that are just as wrong."""
    w, priority = instance.w, facts.core_priority(instance)
    return [
        (priority(block), source if 0 <= source < w else w, target if 0 <= target < w else w)
        for block, source, target in moves
    ]


def explain(error: _core.CoreError, instance: Instance, moves: Sequence[Triple]) -> BrpError:
    """An error from a replay or a search, in the user's own terms."""
    if isinstance(error, _core.IllegalMove):
        if error.index >= len(moves):
            return InvalidPlan(f"the plan's end {error}")
        block, source, target = map(shown, moves[error.index])
        fault = str(error).replace("its group", f"its {' or '.join(facts.kept_traits(instance))}")
        destination = moves[error.index][2] if "its group" in str(error) else -1
        if reason := facts.unusable(instance).get(destination):
            fault = f"lands in {facts.stack_label(instance, destination)}, but {reason}"
        return InvalidPlan(
            f"move {error.index} (block {block}, stack {source} to {target}) {fault}"
        )
    if isinstance(error, _core.Unfinished):
        covered = f"a block in {facts.stack_label(instance, error.stack)}, tier {error.tier + 1},"
        return InvalidPlan(f"the plan ends after {len(moves)} moves, with {covered} still covered")
    return (UndecidedPlan if isinstance(error, _core.Undecided) else BrpError)(str(error))


def replay(instance: Instance, moves: object, restricted: bool) -> Table:
    """The whole crane sequence, in the plan's own order if it has one; or `InvalidPlan`."""
    if isinstance(moves, (list, tuple)) and moves and all(isinstance(s, Step) for s in moves):
        return _of_named_steps(instance, moves, restricted)
    own = _own_order(moves, instance) if isinstance(moves, Moves) else None
    if own is not None:
        # The plan may be another yard's. Then its relocations get the say, and a better message.
        with suppress(_core.CoreError):
            steps = unpack(facts.problem(instance).follow(own.tobytes(), restricted))
            if np.array_equal(steps, own):
                return steps
    triples = as_triples(moves)
    try:
        return unpack(facts.problem(instance).replay(for_core(instance, triples), restricted))
    except _core.CoreError as error:
        raise explain(error, instance, triples) from None


def _own_order(moves: Moves, instance: Instance) -> Table | None:
    """Its steps name blocks by index, so they fit only a yard with the same priorities."""
    return moves._steps if moves._priorities == facts.priorities(instance) else None  # noqa: SLF001


def in_order(instance: Instance, moves: object, retrievals: object, restricted: bool) -> Table:
    """The crane sequence of a plan that lists each retrieval as (relocations before it, stack)."""
    triples = as_triples(moves)
    try:
        listed = np.array(retrievals, np.int32).reshape(len(retrievals), 2)  # type: ignore[arg-type]
        lifts = np.array(for_core(instance, triples), np.int64).reshape(-1, 3)
        lifts = np.insert(lifts, listed[:, 0], np.insert(listed, 2, -1, axis=1), axis=0)
    except (TypeError, ValueError, OverflowError, IndexError):
        replay(instance, triples, restricted)  # A fault in the moves themselves comes first.
        raise InvalidPlan('"retrievals" must list [relocations before it, stack]') from None
    try:
        steps = unpack(facts.problem(instance).follow(lifts.astype(np.int32).tobytes(), restricted))
    except _core.CoreError as error:
        raise explain(error, instance, triples) from None
    for index, (made, listed_move) in enumerate(
        zip(Moves.of_steps(instance, steps), triples, strict=False)
    ):
        if made != listed_move:
            raise InvalidPlan(
                f"move {index} takes block {shown(made.block)}, not {shown(listed_move[0])}"
            )
    return steps


def _of_named_steps(instance: Instance, steps: Sequence[Step], restricted: bool) -> Table:
    moves: list[object] = []
    retrievals = []
    for step in steps:
        if step.target is None:
            retrievals.append([len(moves), step.source])
        else:
            moves.append((step.block, step.source, step.target))
    return in_order(instance, moves, retrievals, restricted)


def retrievals_of(steps: Table) -> list[list[int]]:
    """What `in_order` takes."""
    is_retrieval = steps[:, 2] < 0
    found: list[list[int]] = np.c_[np.cumsum(~is_retrieval), steps[:, 1]][is_retrieval].tolist()
    return found


def named_steps(instance: Instance, steps: Table) -> list[Step]:
    containers = [*chain.from_iterable(instance.container_names or [[None] * instance.n])]
    priorities = facts.priorities(instance)
    # A retrieval's target, -1, finds the None at the end.
    names = [*(instance.stack_names or [None] * instance.w), None]
    return [
        Step(
            "retrieve" if target < 0 else "relocate",
            priorities[index],
            source,
            None if target < 0 else target,
            containers[index],
            names[source],
            names[target],
        )
        for index, source, target in steps.tolist()
    ]
