"""An inspection as text."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from .._errors import counted, printable
from .tables.problems import TableProblem, by_kind, tally

_WIDTH, _INDENT = 100, 12
# With the lines around them, these fill a screen of 50 lines at the most.
_MOST_ZONES, _MOST_NOTE_LINES, _MOST_PROBLEM_LINES, _MOST_LINES_PER_ENTRY = 4, 16, 14, 3


def text(found: Mapping[str, Any], problems: Sequence[TableProblem], *, everything: bool) -> str:
    """`found` has an inspection's fields."""
    counts = [counted(found["containers"], "container"), counted(found["stacks"], "stack")]
    if found["kind"] != "yard":
        counts[1] = f"a log of {found['kind']}"
    if found["rows"]:
        counts.insert(0, counted(found["rows"], "row"))
    events = ", ".join(f"{count} × {call}" for call, count in (found["events"] or {}).items())
    roles = ", ".join(f"{role}={name!r}" for role, name in found["columns"].items())
    sections: dict[str, tuple[Sequence[str], int]] = {
        "Columns": ([roles], _MOST_LINES_PER_ENTRY),
        "Not used": ([", ".join(map(repr, found["unused"]))], _MOST_LINES_PER_ENTRY),
        "Events": ([events], 2),
        "Period": ([" to ".join(found["period"] or ())], 1),
        "Peak": ([f"{found['peak']} in the yard at once" if found["peak"] else ""], 1),
        "Zones": ([_zone(name, shape) for name, shape in found["zones"].items()], _MOST_ZONES),
        "Lengths": ([", ".join(f"{n} of {feet} ft" for feet, n in found["lengths"].items())], 2),
        "Departures": ([_departures(found)], 2),
        "Notes": (found["notes"], _MOST_NOTE_LINES),
        "Problems": (_problems(problems, everything=everything), _MOST_PROBLEM_LINES),
    }
    lines = [printable(f"{found['source']}: {', '.join(counts)}")]
    for title, (entries, most) in sections.items():
        entries = [printable(entry) for entry in entries if entry]
        for number, line in enumerate(entries if everything else _fitted(entries, most)):
            lines.append(f"{'' if number else title:{_INDENT}}{line}")
    return "\n".join(lines)


def _zone(name: str, shape: Mapping[str, Any]) -> str:
    parts = [f"{axis} {shape[axis]}" for axis in ("bays", "rows") if axis in shape]
    parts.append(f"up to {shape.get('tiers', 0)} high")
    return f"{name or 'the yard'}: {'; '.join(parts)}"


def _departures(found: Mapping[str, Any]) -> str:
    parts = [" to ".join(found["departures"] or ())]
    if found["staying"]:
        parts.append(f"{counted(found['staying'], 'container')} with none")
    return "; ".join(filter(None, parts))


def _problems(problems: Sequence[TableProblem], *, everything: bool) -> list[str]:
    """Where only a few will fit, each kind comes once before any comes twice."""
    if not problems:
        return ["none"]
    groups = by_kind(problems).values()
    numbered = [(at, problem) for group in groups for at, problem in enumerate(group)]
    if not everything:
        numbered.sort(key=lambda entry: entry[0])
    return [tally(problems), *(str(problem) for _, problem in numbered)]


def _fitted(entries: Sequence[str], most: int) -> Iterator[str]:
    for at, entry in enumerate(entries):
        lines = textwrap.wrap(
            entry, _WIDTH - _INDENT, subsequent_indent="  ", max_lines=_MOST_LINES_PER_ENTRY
        )
        most -= len(lines)
        if most < 0 and at > 0:
            yield f"and {len(entries) - at} more, which --all or text(everything=True) shows"
            return
        yield from lines
