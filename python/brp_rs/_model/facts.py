"""What follows from a yard's fields, up to the problem that the core is given.

These are functions, so that the other modules can share them without widening `Instance`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import MISSING, fields
from functools import wraps
from itertools import chain
from typing import Any, TypeVar, cast

from .. import _core
from .._errors import InfeasibleInstance, InvalidInstance, at_stack, shown
from . import traits
from .description import Description
from .traits import NO_LIMIT

Fact = TypeVar("Fact")


def _once(work_out: Callable[[Description], Fact]) -> Callable[[Description], Fact]:
    """Keeps the answer on the yard, as `cached_property` does."""
    key = f"_fact_{work_out.__name__}"

    @wraps(work_out)
    def recall(yard: Description) -> Fact:
        known = vars(yard)
        if key not in known:
            known[key] = work_out(yard)
        return cast(Fact, known[key])

    return recall


def later_fields(yard: Description) -> dict[str, Any]:
    """The fields that the first version of our formats lacks, where they are set."""
    later = (one for one in fields(yard) if one.default is not MISSING)
    return {one.name: value for one in later if (value := getattr(yard, one.name)) != one.default}


@_once
def priorities(yard: Description) -> tuple[int, ...]:
    """By block index, which counts through the stacks from the bottom of the first."""
    return tuple(chain.from_iterable(yard.stacks))


@_once
def ranks(yard: Description) -> dict[int, int]:
    """Each priority's place among the distinct ones, from 1. Those that stay share the last."""
    values = sorted(set(priorities(yard)))
    last = 1 + sum(not stays(yard, value) for value in values)
    return {value: min(rank, last) for rank, value in enumerate(values, 1)}


def stays(yard: Description, priority: int) -> bool:
    return yard.stay_from is not None and priority >= yard.stay_from


@_once
def _uses_ranks(yard: Description) -> bool:
    is_huge = yard.n > 0 and max(-min(priorities(yard)), max(priorities(yard))) >= NO_LIMIT
    return is_huge or yard.stay_from is not None


def core_priority(yard: Description) -> Callable[[int], int]:
    """Gives what the core calls a priority. One that no block has stays one that no block has."""
    if _uses_ranks(yard):
        known = ranks(yard)
        return lambda priority: known.get(priority, 0)
    return lambda priority: priority if abs(priority) < NO_LIMIT else NO_LIMIT


@_once
def stack_traits(yard: Description) -> dict[str, Sequence[Hashable] | None]:
    """What stacks can be grouped by."""
    bays: Sequence[Hashable] | None = yard.bays
    if bays is None and yard.positions is not None:
        zones = yard.zones or [""] * yard.w
        bays = [(zone, bay) for zone, (bay, _) in zip(zones, yard.positions, strict=True)]
    return {"zone": yard.zones, "bay": bays} | dict(yard.labels)


def kept_traits(yard: Description) -> tuple[str, ...]:
    """The traits that a relocation's two stacks must share."""
    return tuple(dict.fromkeys(("bay",) * yard.within_bay + yard.within))


@_once
def groups(yard: Description) -> tuple[int, ...] | None:
    return traits.groups(yard.w, kept_traits(yard), stack_traits(yard), unusable(yard))


@_once
def unusable(yard: Description) -> dict[int, str]:
    """The stacks that receive nothing, each with its reason."""
    return dict(yard.closed) | dict(yard.skipped)


@_once
def problem(yard: Description) -> _core.Problem:
    return _problem_keeping(yard, kept_traits(yard))


@_once
def problem_for_cranes(yard: Description) -> _core.Problem:
    """A crane cannot carry a block out of its zone."""
    kept = kept_traits(yard)
    is_one_zone = len(set(yard.zones or ())) < 2 or "zone" in kept
    return problem(yard) if is_one_zone else _problem_keeping(yard, (*kept, "zone"))


def stack_label(yard: Description, stack: int) -> str:
    return f"stack {shown(yard.stack_names[stack]) if yard.stack_names else stack}"


def _block_label(yard: Description, stack: int, tier: int) -> str:
    name = f" ({shown(yard.container_names[stack][tier])})" if yard.container_names else ""
    return f"block {shown(yard.stacks[stack][tier])}{name}"


def _problem_keeping(yard: Description, kept: tuple[str, ...]) -> _core.Problem:
    stacks: Sequence[Sequence[int]] = yard.stacks
    staying = None
    if _uses_ranks(yard):
        rank_of = ranks(yard)
        stacks = [[rank_of[block] for block in stack] for stack in stacks]
        staying = next((rank for block, rank in rank_of.items() if stays(yard, block)), None)
    limits = [min(yard.h, yard.n + 2)] * yard.w
    if yard.heights:
        limits = [min(limit, yard.n + 2) for limit in yard.heights]
    group_of = traits.groups(yard.w, kept, stack_traits(yard), unusable(yard))
    try:
        return _core.Problem(stacks, limits, group_of, staying)
    except (_core.Overfull, _core.Infeasible) as error:
        raise at_stack(_rejection(yard, error, kept), error.stack) from None


def _rejection(
    yard: Description, cause: _core.Overfull | _core.Infeasible, kept: tuple[str, ...]
) -> InvalidInstance:
    stack, label = cause.stack, stack_label(yard, cause.stack)
    blocks, limit = yard.stacks[stack], yard.heights[stack] if yard.heights else yard.h
    if isinstance(cause, _core.Overfull):
        return InvalidInstance(f"{label} has {len(blocks)} blocks, over h={limit}")
    blocker = _block_label(yard, stack, min(cause.tier + 1, len(blocks) - 1))
    return InfeasibleInstance(
        f"{_block_label(yard, stack, cause.tier)} cannot be dug out: the other stacks"
        f"{' of its ' * bool(kept)}{' and '.join(kept)} lack room for the blocks above it"
        f" ({label}, tier {cause.tier + 1}, h={limit}), so {blocker} has nowhere to go"
    )
