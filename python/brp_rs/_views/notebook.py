"""How `Instance` and `Result` draw themselves in Jupyter."""

from collections.abc import Iterator
from html import escape

from .._errors import shown
from .._model import facts
from .._model.instance import Instance
from .._model.result import Result, summary
from . import drawing
from .drawing import BLOCKING, INK, LEGEND, PLACED, clipped

_MOVES_LISTED = 5
_TIER = 22
_AXIS = 'fill="currentColor" opacity=".75"'


def instance_html(instance: Instance) -> str:
    name = f"<b>{escape(clipped(instance.name, 80))}</b>: " if instance.name else ""
    size = f"{instance.n:,} blocks on {instance.w:,} stacks, height limit {shown(instance.h)}"
    detailed = drawing.shows_blocks(instance.stacks)
    key = " ".join(
        f'<span style="background:{colour};color:{INK};padding:0 .5em">{label}</span>'
        for label, colour in list(LEGEND.items())[: 3 if detailed else 2]
    )
    picture = _blocks_svg(instance) if detailed else _profile_svg(instance)
    return f"<div><p>{name}{size}</p>{picture}<p><small>{key}</small></p></div>"


def result_html(result: Result) -> str:
    names = result.instance.stack_names or range(result.instance.w)
    moves = []
    for block, source, target in result.moves[:_MOVES_LISTED]:
        route = " → ".join(drawing.short_names([names[source], names[target]], 20))
        moves.append(escape(f"block {shown(block)}: {route}"))
    if result.relocations > _MOVES_LISTED:
        moves.append(f"and {result.relocations - _MOVES_LISTED:,} more")
    listed = f"<p><small>{'<br>'.join(moves)}</small></p>" if moves else ""
    heading = f"<p><b>{escape(summary(result))}</b></p>"
    return f"<div>{heading}{instance_html(result.instance)}{listed}</div>"


def _svg(width: float, height: float, shapes: Iterator[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" viewBox="0 0 {width} {height}"'
        ' style="max-width:100%" role="img" font-family="sans-serif" font-size="11"'
        f' text-anchor="middle">{"".join(shapes)}</svg>'
    )


def _blocks_svg(instance: Instance) -> str:
    tiers = drawing.tiers_shown(instance.stacks, instance.h)
    names = drawing.short_names(instance.stack_names or range(instance.w), 8)
    longest = max(
        map(len, [*names, *(clipped(shown(b), 8) for b in facts.priorities(instance))]), default=1
    )
    pitch = max(34, 7 * longest + 10)

    def shapes() -> Iterator[str]:
        for index, colours in enumerate(drawing.colours(instance.stacks)):
            box, middle = f'x="{index * pitch + 1}" width="{pitch - 3}"', (index + 0.5) * pitch
            yield f'<rect {box} y="0" height="{tiers * _TIER}" fill="#8881"/>'
            caption = escape(names[index])
            yield f'<text x="{middle}" y="{tiers * _TIER + 13}" {_AXIS}>{caption}</text>'
            for tier, colour in enumerate(colours):
                top = (tiers - 1 - tier) * _TIER
                label = clipped(shown(instance.stacks[index][tier]), 8)
                name = instance.container_names[index][tier] if instance.container_names else label
                yield (
                    f"<g><title>{escape(clipped(name, 80))}</title>"
                    f'<rect {box} y="{top + 1}" height="{_TIER - 2}" rx="2" fill="{colour}"/>'
                    f'<text x="{middle}" y="{top + 15}" fill="{INK}">{label}</text></g>'
                )

    return _svg(max(instance.w, 1) * pitch, tiers * _TIER + 18, shapes())


def _profile_svg(instance: Instance) -> str:
    left, width, height = 50, 660, 140
    tiers = drawing.tiers_shown(instance.stacks, instance.h)

    def shapes() -> Iterator[str]:
        yield f'<rect x="{left}" width="{width}" height="{height}" fill="#8881"/>'
        for first, count, placed, blocking in drawing.profile(instance.stacks):
            pitch = width / instance.w
            box = f'x="{left + first * pitch:.1f}" width="{0.9 * count * pitch:.1f}"'
            for colour, top, size in (
                (PLACED, placed, placed),
                (BLOCKING, placed + blocking, blocking),
            ):
                y, extent = height * (1 - top / tiers), height * size / tiers
                yield f'<rect {box} y="{y:.1f}" height="{extent:.1f}" fill="{colour}"/>'
        yield f'<text x="{left / 2}" y="10" {_AXIS}>{tiers}</text>'
        yield f'<text x="{left / 2}" y="{height}" {_AXIS}>0</text>'
        caption = f"blocks per stack, from stack 0 to {instance.w - 1:,}"
        yield f'<text x="{left + width / 2}" y="{height + 14}" {_AXIS}>{caption}</text>'

    return _svg(left + width, height + 18, shapes())
