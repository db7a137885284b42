"""A yard, checked once."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import chain
from typing import Any

from .. import _core
from .._arguments import whole
from .._errors import InfeasibleInstance, InvalidInstance, shown
from .stacks import Stacks, as_stacks
from .upward import rendered

_NO_LIMIT = 2**63 - 1


@dataclass(frozen=True, init=False, repr=False)
class Instance:
    """A yard that can be emptied. Making one from any other raises `InvalidInstance`.

    Args:
        stacks: A sequence per stack, bottom to top, or a 2-D array with a row per stack whose
            trailing -1 or NaN, or without those 0, are empty slots.
            Blocks are priorities: smaller leaves first.
        h: The most blocks that a stack may hold. Any huge number, or `math.inf`, is no limit.
        name: A label for reports.
        container_names: A name per block, in the shape of `stacks`.
        stack_names: A name per stack.
        bays: The name of each stack's bay.
        within_bay: Whether a relocated block must stay in its bay.
        empty: The number that pads the stacks, where that is in doubt.
    """

    stacks: Stacks
    h: int
    name: str | None
    container_names: tuple[tuple[str, ...], ...] | None
    stack_names: tuple[str, ...] | None
    bays: tuple[str, ...] | None
    within_bay: bool

    def __init__(
        self,
        stacks: Iterable[Iterable[Any]],
        h: float,
        name: str | None = None,
        *,
        container_names: Iterable[Iterable[object]] | None = None,
        stack_names: Iterable[object] | None = None,
        bays: Iterable[object] | None = None,
        within_bay: bool = False,
        empty: float | None = None,
    ) -> None:
        stacks = as_stacks(stacks, empty)
        limit = _NO_LIMIT if isinstance(h, float) and h == math.inf else whole(h)
        if limit is None or limit < 1:
            raise InvalidInstance(f"h must be a whole number of at least 1, not {shown(h)}")
        if within_bay and bays is None:
            raise InvalidInstance("within_bay needs to know the bay of each stack")
        vars(self).update(
            stacks=stacks,
            h=limit,
            name=None if name is None else str(name),
            container_names=_container_names(container_names, stacks),
            stack_names=None if stack_names is None else _names("stack_names", stack_names, stacks),
            bays=None if bays is None else _names("bays", bays, stacks),
            within_bay=bool(within_bay),
        )
        _ = self._problem

    @property
    def w(self) -> int:
        """The number of stacks."""
        return len(self.stacks)

    @cached_property
    def n(self) -> int:
        """The number of blocks."""
        return sum(map(len, self.stacks))

    @property
    def columns(self) -> dict[str, str]:
        """For a yard read from a table, the column that was taken for each role."""
        return dict(vars(self).get("_columns", {}))

    def __repr__(self) -> str:
        name = f"{shown(self.name)}, " if self.name else ""
        return f"Instance({name}w={self.w}, h={shown(self.h)}, n={self.n})"

    def _repr_html_(self) -> str:
        return rendered("instance", self)

    def __getstate__(self) -> dict[str, Any]:
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        return state | {"_columns": self.columns}

    @cached_property
    def _priorities(self) -> tuple[int, ...]:
        """By block index, which counts through the stacks from the bottom of the first."""
        return tuple(chain.from_iterable(self.stacks))

    @cached_property
    def _ranks(self) -> dict[int, int]:
        """Each priority's place among the distinct ones, from 1."""
        return {value: rank for rank, value in enumerate(sorted(set(self._priorities)), 1)}

    @cached_property
    def _fits_64_bits(self) -> bool:
        return not self.n or max(-min(self._priorities), max(self._priorities)) < _NO_LIMIT

    def _core_priority(self, priority: int) -> int:
        """What the core calls `priority`. One that no block has stays one that no block has."""
        if self._fits_64_bits:
            return priority if abs(priority) < _NO_LIMIT else _NO_LIMIT
        return self._ranks.get(priority, 0)

    @cached_property
    def _problem(self) -> _core.Problem:
        stacks: Sequence[Sequence[int]] = self.stacks
        if not self._fits_64_bits:
            stacks = [[self._ranks[block] for block in stack] for stack in stacks]
        bays = None
        if self.within_bay and self.bays:
            numbers: dict[str, int] = {}
            bays = [numbers.setdefault(bay, len(numbers)) for bay in self.bays]
        try:
            return _core.Problem(stacks, [min(self.h, self.n + 2)] * self.w, bays)
        except (_core.Overfull, _core.Infeasible) as error:
            raise self._rejection(error) from None

    def _rejection(self, cause: _core.Overfull | _core.Infeasible) -> InvalidInstance:
        stack = cause.stack
        if isinstance(cause, _core.Overfull):
            count = len(self.stacks[stack])
            error = InvalidInstance(
                f"{self._stack_label(stack)} has {count} blocks, over h={self.h}"
            )
        else:
            tier = cause.tier
            error = InfeasibleInstance(
                f"{self._block_label(stack, tier)} cannot be dug out: the other stacks"
                f"{' of its bay' if self.within_bay else ''} lack room for the blocks above it"
                f" ({self._stack_label(stack)}, tier {tier + 1}, h={self.h})"
            )
        error._stack = stack
        return error

    def _stack_label(self, stack: int) -> str:
        return f"stack {shown(self.stack_names[stack]) if self.stack_names else stack}"

    def _block_label(self, stack: int, tier: int) -> str:
        name = f" ({shown(self.container_names[stack][tier])})" if self.container_names else ""
        return f"block {shown(self.stacks[stack][tier])}{name}"

    def _with_height(self, h: float | None) -> Instance:
        if h is None or whole(h) == self.h:
            return self
        changed = replace(self, h=h)  # type: ignore[arg-type]
        vars(changed)["_columns"] = self.columns
        return changed


def _matching(what: str, values: object, like: Sequence[object]) -> tuple[Any, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InvalidInstance(f"{what} must be a sequence, not {shown(values)}")
    if len(items := tuple(values)) != len(like):
        raise InvalidInstance(f"{what} has {len(items)} entries where {len(like)} are needed")
    return items


def _names(what: str, names: object, like: Sequence[object]) -> tuple[str, ...]:
    return tuple(map(str, _matching(what, names, like)))


def _container_names(names: object, stacks: Stacks) -> tuple[tuple[str, ...], ...] | None:
    if names is None:
        return None
    rows = enumerate(_matching("container_names", names, stacks))
    return tuple(_names(f"container_names[{index}]", row, stacks[index]) for index, row in rows)
