"""Pictures of yards, plans and searches. These need the `plot` extra (matplotlib)."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from . import _arguments
from ._errors import BrpError, import_extra, shown
from ._model.instance import Yard, as_instance
from ._model.result import Result, summary
from ._views import drawing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = ["history", "plan", "yard"]

_PANELS = 12
_LETTERS_PER_INCH = 12


def yard(stacks: Yard, h: float | None = None, *, ax: Axes | None = None) -> Axes:
    """Draws a yard with its blocking blocks marked. A large one is shown as counts per stack."""
    instance = as_instance(stacks, h)
    tiers = drawing.tiers_shown(instance.stacks, instance.h)
    detailed = drawing.shows_blocks(instance.stacks)
    if ax is None:
        size = (max(4.5, 1 + 0.45 * instance.w), 1.6 + 0.3 * tiers) if detailed else (9, 3.5)
        _, (ax,) = _subplots(*size)
    _draw_stacks(ax, instance.stacks, tiers, instance.stack_names, detailed)
    ax.set(xlabel="stack", ylabel="tier" if detailed else "blocks per stack")
    ax.set_title(drawing.clipped(instance.name or "", 60), parse_math=False, pad=22)
    patch = import_extra("matplotlib.patches", "plot").Patch
    keys = [patch(color=colour, label=label) for label, colour in drawing.LEGEND.items()]
    ax.legend(
        handles=keys if detailed else keys[:2],
        loc="lower center",
        bbox_to_anchor=(0.5, 0.98),
        ncols=3,
        frameon=False,
        fontsize="small",
    )
    return ax


def plan(result: Result, moves: Iterable[int] | None = None) -> Figure:
    """A panel per relocation, showing the yard just before it.

    `moves` are positions in `result.moves`. The default is all, or 12 spread over a long plan.
    """
    instance, count = result.instance, result.relocations
    if moves is None:
        moves = range(count) if count <= _PANELS else [k * count // _PANELS for k in range(_PANELS)]
    wanted = sorted({_arguments.integer("a move", move, 0, count - 1) for move in moves})
    frames = _frames(result, set(wanted))
    detailed = all(map(drawing.shows_blocks, frames))
    tiers = max(drawing.tiers_shown(stacks, instance.h) for stacks in frames or [instance.stacks])
    size = (max(2.8, 0.6 + 0.3 * instance.w), 0.9 + 0.22 * tiers) if detailed else (4.0, 2.2)
    columns = max(1, min(len(frames), int(13 // size[0])))
    figure, axes = _subplots(*size, columns, max(1, math.ceil(len(frames) / columns)))
    if not frames:
        yard(instance, ax=axes.pop())
    for ax in axes[len(frames) :]:
        ax.set_axis_off()
    for ax, position, stacks in zip(axes, wanted, frames, strict=False):
        block, source, target = result.moves[position]
        _draw_stacks(ax, stacks, tiers, instance.stack_names, detailed)
        ax.set_title(f"move {position}: block {shown(block)}", fontsize="medium")
        ax.annotate(
            "",
            (target, len(stacks[target]) + 1),
            (source, len(stacks[source]) + 0.3),
            arrowprops={
                "arrowstyle": "-|>",
                "connectionstyle": f"arc3,rad={0.2 if target < source else -0.2}",
            },
        )
    # Matplotlib's own wrapping reads dollar signs as mathematics, whatever `parse_math` says.
    title = textwrap.fill(summary(result), int(_LETTERS_PER_INCH * figure.get_figwidth()))
    figure.suptitle(title, parse_math=False, fontsize="medium")
    return figure


def history(results: Result | Mapping[str, Result], *, ax: Axes | None = None) -> Axes:
    """Relocations against time, with the best bound, for one result or several on one yard."""
    named = {results.method: results} if isinstance(results, Result) else results
    if not isinstance(named, Mapping) or not named or not all(r.history for r in named.values()):
        raise BrpError(f"history needs a Result, or a dict of them by label, not {shown(results)}")
    if ax is None:
        _, (ax,) = _subplots(6.4, 3.8)
    lines = []
    for result in named.values():
        seconds, relocations, _ = zip(*result.history, strict=True)
        ends = [*seconds, result.seconds], [*relocations, result.relocations]
        lines += ax.step(*ends, where="post", marker="o", markersize=4, markevery=[-1])
    events = sorted(entry for result in named.values() for entry in result.history)
    bounds = list(accumulate((entry.lower_bound for entry in events), max))
    times = [*(entry.seconds for entry in events), max(r.seconds for r in named.values())]
    lines += ax.step(times, [*bounds, bounds[-1]], where="post", color="grey", linestyle="--")
    ax.set(xscale="log", xlabel="seconds", ylabel="relocations")
    ax.locator_params(axis="y", integer=True)
    for text in ax.legend(lines, [*named, "lower bound"], frameon=False).get_texts():
        text.set_parse_math(False)
    return ax


def _subplots(
    width: float, height: float, columns: int = 1, rows: int = 1
) -> tuple[Figure, list[Axes]]:
    figure, axes = import_extra("matplotlib.pyplot", "plot").subplots(
        rows, columns, figsize=(width * columns, height * rows), layout="constrained", squeeze=False
    )
    return figure, list(axes.flat)


def _frames(result: Result, positions: set[int]) -> list[drawing.Stacks]:
    stacks, position = list(map(list, result.instance.stacks)), 0
    frames: list[drawing.Stacks] = []
    for step in result.steps():
        assert step.source is not None  # A plan stores nothing.
        if step.target is not None:
            if position in positions:
                frames.append(list(map(tuple, stacks)))
            stacks[step.target].append(stacks[step.source][-1])
            position += 1
        stacks[step.source].pop()
    return frames


def _draw_stacks(
    ax: Axes, stacks: drawing.Stacks, tiers: int, names: Sequence[str] | None, detailed: bool
) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.set(xlim=(-0.6, len(stacks) - 0.4), ylim=(0.5, tiers + 0.5) if detailed else (0, tiers))
    ax.locator_params(integer=True)
    if not detailed:
        first, count, placed, blocking = zip(*drawing.profile(stacks), strict=True)
        bars: dict[str, Any] = {"x": [x - 0.5 for x in first], "width": count, "align": "edge"}
        ax.bar(height=placed, color=drawing.PLACED, **bars)
        ax.bar(height=blocking, bottom=placed, color=drawing.BLOCKING, **bars)
        return
    for index, (stack, colours) in enumerate(zip(stacks, drawing.colours(stacks), strict=True)):
        if stack:
            ax.bar(index, 0.92, 0.9, [tier + 0.54 for tier in range(len(stack))], color=colours)
        for tier, block in enumerate(stack, 1):
            ax.text(index, tier, drawing.clipped(shown(block), 6), ha="center", va="center", size=8)
    labels = drawing.short_names(names or range(len(stacks)), 12)
    upright = max(map(len, labels), default=0) <= 4
    ax.set_xticks(
        range(len(stacks)), labels, parse_math=False, size=8, rotation=0 if upright else 90
    )
