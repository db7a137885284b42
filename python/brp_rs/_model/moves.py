"""The moves of a plan, as users see them and as the core packs them."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, Literal, NamedTuple, overload

import numpy as np

from .._public import public
from . import facts
from .instance import Instance

Table = np.ndarray[Any, Any]
"""A row per lift: block index, source, and target or -1."""


@public
class Move(NamedTuple):
    """A relocation. `block` is the block's priority, and stacks count from 0."""

    block: int
    source: int
    target: int


@public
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


@public
class Moves(Sequence[Move]):
    """The type of `Result.moves`. Only a search or `read_plan` makes one.

    It behaves as a tuple of `Move`, but makes each on demand, so a long plan returns on time.
    """

    # The plan's own order of all lifts. A pickle of the first release has none.
    _steps: Table | None = None

    def __init__(self, table: Table, priorities: Sequence[int], steps: Table | None = None) -> None:
        self._table = table
        self._priorities = priorities
        self._steps = steps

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
        return map(Move, map(self._priorities.__getitem__, blocks), sources, targets, strict=True)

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


def moves_of_steps(instance: Instance, steps: Table) -> Moves:
    return Moves(steps[steps[:, 2] >= 0], facts.priorities(instance), steps)


def own_steps(moves: Moves, instance: Instance) -> Table | None:
    """They name blocks by index, so they fit only a yard with the same priorities."""
    return moves._steps if moves._priorities == facts.priorities(instance) else None  # noqa: SLF001


def unpack(packed: bytes) -> Table:
    return np.frombuffer(packed, np.int32).reshape(-1, 3)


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
