"""Writers for the formats that other solvers read."""

import re
from collections.abc import Iterator
from itertools import count, groupby

from ..._errors import BrpError, warn
from ..._limits import MAX_BLOCKS
from ..._model import facts
from ..._model.instance import Instance
from .academic import height_from_name

Ranked = list[list[int]]
Rows = Iterator[tuple[object, ...]]


def dump(instance: Instance, format: str, path: str) -> str:
    """Other solvers expect priorities without gaps, so they are renumbered, in the same order."""
    shift = 1 if format == "firmino" else 0
    ranks = facts.ranks(instance)
    stacks = [[ranks[block] - shift for block in stack] for stack in instance.stacks]
    lost = {
        "the original priorities": any(v != rank - shift for v, rank in ranks.items()),
        "names": bool(instance.container_names or instance.stack_names),
        "within_bay": instance.within_bay,
        "within": bool(instance.within),
        "heights": bool(instance.heights),
        "which stacks are closed": bool(facts.unusable(instance)),
        "which boxes stay": instance.stay_from is not None,
        "h": format in ("caserta", "zhu") and height_from_name(path, stacks)[0] != instance.h,
    }
    if any(lost.values()):
        left_out = " or ".join(what for what in lost if lost[what])
        warn(f"the {format} format does not keep {left_out}; json keeps everything")
    rows = _WRITERS[format](instance, stacks)
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def _whn(instance: Instance, stacks: Ranked) -> Rows:
    yield instance.w, instance.h, instance.n
    yield from ((len(stack), *stack) for stack in stacks)


def _wn(instance: Instance, stacks: Ranked) -> Rows:
    yield instance.w, instance.n
    yield from ((len(stack), *stack) for stack in stacks)


def _lee(instance: Instance, stacks: Ranked) -> Rows:
    sizes = {len(list(members)) for _, members in groupby(instance.bays or ())}
    per_bay = sizes.pop() if len(sizes) == 1 else max(instance.w, 1)
    name = re.sub(r"[^\w.-]", "_", instance.name or "yard")
    name = name if name[0].isalpha() else f"yard_{name}"
    yield name, instance.w // per_bay, per_bay, instance.h, instance.n, len(facts.ranks(instance))
    tied, ids = len(facts.ranks(instance)) < instance.n, count(1)
    for index, stack in enumerate(stacks):
        pairs = (number for block in stack for number in (next(ids) if tied else block, block))
        yield index // per_bay + 1, index % per_bay + 1, len(stack), *pairs


def _firmino(instance: Instance, stacks: Ranked) -> Rows:
    yield from (("Tiers:", instance.h), ("Stacks:", instance.w), ("Containers:", instance.n))
    yield from ((f"Stack {index}:", *stack) for index, stack in enumerate(stacks))


def _grid(instance: Instance, stacks: Ranked) -> Rows:
    if not 0 < instance.w * instance.h <= MAX_BLOCKS:
        raise BrpError(f"a grid shows every slot, from 1 to {MAX_BLOCKS:,} of them; write whn")
    for tier in reversed(range(instance.h)):
        yield tuple(stack[tier] if tier < len(stack) else 0 for stack in stacks)


_WRITERS = {
    "whn": _whn,
    "caserta": _wn,
    "zhu": _wn,
    "lee": _lee,
    "firmino": _firmino,
    "grid": _grid,
}
