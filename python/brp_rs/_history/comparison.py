"""What `compare` returns, and how it reads as text."""

import math
import os
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .._errors import counted, printable
from .._files import Path, write_atomically
from .._live.saved import POLICIES
from .._public import public
from .._terminal.tables.problems import TableProblem
from .._views import comparison_page

LEARNED, *USUAL_RULES = POLICIES
AS_LOGGED, EXACT = "as logged", "exact"
NO_ROOM = "no room"
_COULD_BE_PICKUPS = ("unknown event", "damaged row")

_WIDTH, _INDENT, _MOST_LINES_PER_ENTRY = 100, 12, 4
# Two counts may differ by luck alone by this many times the root of their sum.
_LUCK = 3


@public
class Outcome(NamedTuple):
    """What one rule made of a log. `refused` counts events that it alone had no room for."""

    pickups: int
    relocations: int
    refused: int

    @property
    def per_pickup(self) -> float:
        return self.relocations / max(self.pickups, 1)


@public
@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison:
    """The relocations that each rule would have made on a log. It prints as one screen.

    Attributes:
        source: The log's name.
        outcomes: By rule: "learned", which is ours; "levelling", "eri" and "em"; "exact", which is
            ours if each departure were known to the minute; and "as logged", if the log tells.
        logged_pickups: All that the log has, played or not.
        left_out: How many rows were, for each kind of problem.
        problems: The first few of each kind.
        hindsight: Whether the rules were given something that could only be known later.
        implied: The relocations "as logged" that no row lists. With any, there may have been more.
        remarks: Sentences on the yard, on what the rules knew, and on limits, each with its title.
        notes: What was assumed in reading the log.
        curves: For each rule, its relocations so far at evenly spaced events.
        boxes: The boxes in the yard at those events.
    """

    source: str
    outcomes: Mapping[str, Outcome]
    logged_pickups: int
    left_out: Mapping[str, int]
    problems: tuple[TableProblem, ...]
    hindsight: bool
    implied: int
    remarks: tuple[tuple[str, str], ...]
    notes: tuple[str, ...] = ()
    curves: Mapping[str, Sequence[int]] = field(default_factory=dict)
    boxes: Sequence[int] = ()

    @property
    def coverage(self) -> float:
        """The share of the log's pickups that were played."""
        return self.outcomes[LEARNED].pickups / max(self.logged_pickups, 1)

    @property
    def saving(self) -> float | None:
        """The share of the best usual rule's relocations that ours saves. A loss is negative. It is
        None if that rule needs no relocations."""
        return self._saving(LEARNED, self._best_usual_rule)

    @property
    def _best_usual_rule(self) -> str:
        return min(USUAL_RULES, key=lambda rule: self.outcomes[rule].per_pickup)

    def _saving(self, rule: str, other: str) -> float | None:
        own, others = self.outcomes[rule].per_pickup, self.outcomes[other].per_pickup
        return 1 - own / others if others else None

    def as_dict(self) -> dict[str, Any]:
        """Plain values for JSON. "exact" stands apart from the rules that one can use."""
        rows = {
            rule: {"policy": rule, "per_pickup": outcome.per_pickup, **outcome._asdict()}
            for rule, outcome in self.outcomes.items()
        }
        return {
            "comparison": [row for rule, row in rows.items() if rule != EXACT],
            "exact": rows.get(EXACT),
            "saving": self.saving,
            "coverage": self.coverage,
            "logged_pickups": self.logged_pickups,
            "left_out": dict(self.left_out),
            "problems": [problem._asdict() for problem in self.problems],
            "hindsight": self.hindsight,
            "implied": self.implied,
            "remarks": [list(remark) for remark in self.remarks],
        }

    def to_html(self, path: Path | None = None) -> str:
        """One page with the table and its plots, which needs no other file."""
        page = comparison_page.render(
            comparison_page.Contents(
                source=os.path.basename(self.source),
                rows=[(rule, *self._cells(rule)) for rule in self.outcomes],
                rates={rule: outcome.per_pickup for rule, outcome in self.outcomes.items()},
                remarks=list(self._remarks()),
                notes=self.notes,
                curves=self.curves,
                boxes=self.boxes,
            )
        )
        if path is not None:
            write_atomically(path, page)
        return page

    def __repr__(self) -> str:
        lines = [f"{'policy':<10} {'pickups':>9} {'relocations':>12} {'per pickup':>11}"]
        for rule, outcome in self.outcomes.items():
            lines.append("{:<10} {:>9} {:>12} {:>11}".format(rule, *self._cells(rule)))
            if outcome.refused:
                lines[-1] += f"  (refused {outcome.refused} events)"
        lines.append("")
        last_title = None
        for title, text in self._remarks():
            first = f"{'' if title == last_title else title:{_INDENT}}"
            lines += textwrap.wrap(
                printable(text),
                _WIDTH,
                initial_indent=first,
                subsequent_indent=" " * (_INDENT + 2),
                max_lines=_MOST_LINES_PER_ENTRY,
                break_on_hyphens=False,
            )
            last_title = title
        return "\n".join(lines)

    def _cells(self, rule: str) -> tuple[str, str, str]:
        outcome = self.outcomes[rule]
        return str(outcome.pickups), str(outcome.relocations), f"{outcome.per_pickup:.3f}"

    def _remarks(self) -> Iterator[tuple[str, str]]:
        yield from (("Result", sentence) for sentence in self._results())
        played = self.outcomes[LEARNED].pickups
        if self.logged_pickups:
            # Rounded down, so that only a whole log is 100%.
            pickups = counted(self.logged_pickups, "pickup")
            share = 100 * played // self.logged_pickups
            covered = f"{share}% of the log was played: {played} of its {pickups}"
            if unread := sum(self.left_out.get(kind, 0) for kind in _COULD_BE_PICKUPS):
                covered = f"at most {covered}, and {counted(unread, 'row')} that could be more"
            yield "Covers", covered
        for kind, count in sorted(self.left_out.items(), key=lambda pair: -pair[1]):
            first = next(problem for problem in self.problems if problem.kind == kind)
            yield "Left out", f"{count} × {kind}, as in {first}"
        yield from self.remarks

    def _results(self) -> Iterator[str]:
        if not self.outcomes[LEARNED].pickups:
            yield "no pickup could be played, so there is nothing to compare"
            return
        best = self._best_usual_rule
        label = "with hindsight, " if self.hindsight else ""
        ours, theirs = (self.outcomes[rule].relocations for rule in (LEARNED, best))
        is_luck = 0 < abs(ours - theirs) < _LUCK * math.sqrt(ours + theirs)
        luck = ". On a log of this size, so small a difference may be luck" if is_luck else ""
        yield f"{label}learned needs {self._against(LEARNED, best)}, the best usual rule{luck}"
        if self.implied and AS_LOGGED in self.outcomes:
            least = counted(self.outcomes[AS_LOGGED].relocations, "relocation")
            yield f"the terminal made at least {least}; its log does not list them all"
        elif AS_LOGGED in self.outcomes:
            yield f"{label}learned needs {self._against(LEARNED, AS_LOGGED)}"
        if EXACT in self.outcomes:
            yield (
                f"if each departure were known exactly, it would need {self._against(EXACT, best)}."
                " That row is hindsight: it shows what an appointment system could aim for"
            )

    def _against(self, rule: str, other: str) -> str:
        saving = self._saving(rule, other)
        name = "the terminal made" if other == AS_LOGGED else other
        if saving is None and self.outcomes[rule].relocations:
            return f"more relocations than {name}"
        if not saving:
            return f"as many relocations as {name}"
        amount = f"{abs(saving):.{1 if abs(saving) < 0.1 else 0}%}"
        return f"{amount} {'fewer' if saving > 0 else 'more'} relocations than {name}"
