"""What follows from a yard's fields, up to the problem that the core is given.

These are functions, so that the other modules can share them without widening `Instance`.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import MISSING, fields
from functools import wraps
from itertools import chain
from typing import Any, cast

from .. import _core
from .._errors import InfeasibleInstance, InvalidInstance, at_stack, shown
from . import traits
from .description import Description
from .traits import NO_LIMIT


def _once[Fact](work_out: Callable[[Description], Fact]) -> Callable[[Description], Fact]:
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
    """The core needs priorities that fit 64 bits, and one priority for all blocks that stay."""
    is_huge = yard.n > 0 and max(-min(priorities(yard)), max(priorities(yard))) >= NO_LIMIT
    return is_huge or yard.stay_from is not None


def core_priority(yard: Description) -> Callable[[int], int]:
    """Gives the core's number for a priority. If no block has the one, none has the other."""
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
    names = ("bay", *yard.within) if yard.within_bay else yard.within
    return tuple(dict.fromkeys(names))


def kept_traits_for_cranes(yard: Description) -> tuple[str, ...]:
    """The same where each zone has a crane, which cannot carry a block out of it."""
    kept = kept_traits(yard)
    if "zone" in kept or len(set(yard.zones or ())) < 2:
        return kept
    return (*kept, "zone")


@_once
def groups(yard: Description) -> tuple[int, ...] | None:
    return groups_keeping(yard, kept_traits(yard))


def groups_keeping(yard: Description, kept: Sequence[str]) -> tuple[int, ...] | None:
    """Each stack's group, or None if all are in one. A group's stacks agree in all of `kept`.

    Unusable stacks are grouped apart from the rest, so that no block can reach them.
    """
    known = {name: values for name, values in stack_traits(yard).items() if values is not None}
    for name in kept:
        if name not in known:
            raise InvalidInstance(
                f"within needs to know the {name} of each stack, but the yard has"
                f" {', '.join(known) or 'nothing'}; give it as a column, or in labels"
            )
    out_of_use = unusable(yard)
    if not kept and not out_of_use:
        return None
    keys: list[Hashable] = []
    for stack in range(yard.w):
        if stack in out_of_use:
            # Even so, no group may reach into two cranes' zones.
            keys.append(("unusable", known["zone"][stack] if "zone" in kept else None))
        else:
            keys.append(("usable", *(known[name][stack] for name in kept)))
    # The unusable groups are numbered first. A search passes them at once, and the last group,
    # which gets all the time that is left, is then one that can use it.
    first = [keys[stack] for stack in out_of_use]
    return traits.numbered(first + keys)[len(first) :]


@_once
def unusable(yard: Description) -> dict[int, str]:
    """The stacks that receive nothing, each with its reason."""
    return dict(yard.closed) | dict(yard.skipped)


@_once
def problem(yard: Description) -> _core.Problem:
    return _problem_keeping(yard, kept_traits(yard))


@_once
def problem_for_cranes(yard: Description) -> _core.Problem:
    kept = kept_traits_for_cranes(yard)
    return problem(yard) if kept == kept_traits(yard) else _problem_keeping(yard, kept)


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
    # Any limit above the number of blocks means the same, and this one fits the core's types.
    limits = [min(limit, yard.n + 2) for limit in yard.heights or [yard.h] * yard.w]
    try:
        return _core.Problem(stacks, limits, groups_keeping(yard, kept), staying)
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
    of_its_group = f" of its {' and '.join(kept)}" if kept else ""
    return InfeasibleInstance(
        f"{_block_label(yard, stack, cause.tier)} cannot be dug out: the other stacks"
        f"{of_its_group} lack room for the blocks above it"
        f" ({label}, tier {cause.tier + 1}, h={limit}), so {blocker} has nowhere to go"
    )
