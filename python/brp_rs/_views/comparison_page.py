"""Fills in `comparison.html`, the page of a comparison. Its plots are SVG, and it has no script."""

import math
from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple

from .._errors import printable
from . import templates

# Each rule's colour and meaning. The colours are those of Okabe and Ito, for the colour-blind.
_RULES = {
    "as logged": ("#000000", "What the terminal itself did"),
    "learned": ("#0072b2", "brp-rs, which learns when boxes leave"),
    "levelling": ("#e69f00", "Usual rule: the lowest stack"),
    "eri": ("#cc79a7", "Usual rule: the stack with the fewest earlier boxes"),
    "em": ("#d55e00", "Usual rule: the tightest fit"),
    "exact": ("#009e73", "brp-rs with hindsight: each departure known exactly"),
}
_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 760, 280, 80, 90, 12, 40
_LINE_OF_TEXT, _BAR = 15, 30


class Contents(NamedTuple):
    source: str
    rows: Sequence[tuple[str, str, str, str]]
    """A rule, its pickups, its relocations, and those per pickup."""
    rates: Mapping[str, float]
    remarks: Sequence[tuple[str, str]]
    notes: Sequence[str]
    curves: Mapping[str, Sequence[int]]
    boxes: Sequence[int]


def render(contents: Contents) -> str:
    results = [text for title, text in contents.remarks if title in ("Result", "Beware", "Covers")]
    lines = {rule: (_RULES[rule][0], curve) for rule, curve in contents.curves.items()}
    parts = {
        "source": _text(contents.source),
        "summary": "".join(f"<li>{_text(text)}</li>" for text in results),
        "rows": "".join(map(_row, contents.rows)),
        "rates": _bars(contents.rates),
        "curves": _lines(lines, "Relocations so far"),
        "boxes": _lines({"boxes": ("#56616d", contents.boxes)}, "Boxes in the yard"),
        "remarks": "".join(
            f"<dt>{_text(title)}</dt><dd>{_text(text)}</dd>"
            for title, text in [*contents.remarks, *(("Note", note) for note in contents.notes)]
            if text not in results
        ),
    }
    return templates.filled("comparison.html", parts)


def _text(text: str) -> str:
    return escape(printable(text))


def _row(cells: Sequence[str]) -> str:
    rule, *figures = cells
    numbers = "".join(f'<td class="number">{figure}</td>' for figure in figures)
    return f"<tr><th>{rule}</th><td>{_RULES[rule][1]}</td>{numbers}</tr>"


def _svg(title: str, height: int, shapes: Sequence[str]) -> str:
    start = f'<svg viewBox="0 0 {_WIDTH} {height}" role="img" aria-label="{title}">'
    return f"{start}{''.join(shapes)}</svg>"


def _label(x: float, y: float, text: str, anchor: str = "start", colour: str = "#1c2733") -> str:
    return f'<text x="{x:.1f}" y="{y + 4:.1f}" text-anchor="{anchor}" fill="{colour}">{text}</text>'


def _bars(rates: Mapping[str, float]) -> str:
    scale, shapes = (_WIDTH - _LEFT - _RIGHT) / (max(rates.values()) or 1), []
    for row, (rule, rate) in enumerate(rates.items()):
        middle, length = _BAR * (row + 0.5), rate * scale
        shapes += [
            _label(_LEFT - 8, middle, rule, "end"),
            f'<rect x="{_LEFT}" y="{middle - 11}" width="{length:.1f}" height="22"'
            f' fill="{_RULES[rule][0]}"/>',
            _label(_LEFT + length + 6, middle, f"{rate:.3f}"),
        ]
    return _svg("Relocations per pickup", _BAR * len(rates), shapes)


def _lines(lines: Mapping[str, tuple[str, Sequence[int]]], title: str) -> str:
    """Each has its colour, and its values from the log's first event to its last."""
    highest = max((max(values, default=0) for _, values in lines.values()), default=0)
    step = _round_step(highest)
    top = step * max(1, math.ceil(highest / step))
    right, base = _WIDTH - _RIGHT, _HEIGHT - _BOTTOM

    def y(value: float) -> float:
        return base - (base - _TOP) * value / top

    shapes = []
    for tick in range(0, top + 1, step):
        shapes.append(f'<path d="M{_LEFT} {y(tick):.1f}H{right}" stroke="#dde2e7"/>')
        shapes.append(_label(_LEFT - 8, y(tick), f"{tick:,}", "end"))
    shapes.append(_label(_LEFT, base + 18, "first event"))
    shapes.append(_label(right, base + 18, "last event", "end"))
    name_at = math.inf
    drawn = {name: line for name, line in lines.items() if line[1]}
    for name, (colour, values) in sorted(drawn.items(), key=lambda line: line[1][1][-1]):
        gap = (right - _LEFT) / max(1, len(values) - 1)
        points = " ".join(f"{_LEFT + at * gap:.1f},{y(one):.1f}" for at, one in enumerate(values))
        shapes.append(f'<polyline points="{points}" fill="none" stroke="{colour}"/>')
        # Lines that end close together would have their names on top of each other.
        name_at = min(y(values[-1]), name_at - _LINE_OF_TEXT)
        shapes.append(_label(right + 6, name_at, name, colour=colour))
    return _svg(title, _HEIGHT, shapes)


def _round_step(highest: int) -> int:
    """1, 2 or 5 times a power of ten, of which at most five reach `highest`."""
    power = 1
    while True:
        for step in power, 2 * power, 5 * power:
            if 5 * step >= highest:
                return step
        power *= 10
