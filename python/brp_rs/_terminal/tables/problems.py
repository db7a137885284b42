"""What is wrong with a table: collected in full, so that a user hears of it all at once."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..._errors import InvalidInstance
from ..._public import public

WHOLE_TABLE = "table"
SEPARATOR = " | "


@public
class TableProblem(NamedTuple):
    """One thing that keeps a table from being read.

    Attributes:
        kind: Such as "gap" or "repeat". Only the kind "table" cannot be skipped.
        place: Such as "line 3"; blank for the kind "table".
        message: The cause.
        stacks: The names of the stacks that `skip_bad_stacks` leaves out for it.
    """

    kind: str
    place: str
    message: str
    stacks: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


def of_table(error: Exception) -> TableProblem:
    return TableProblem(WHOLE_TABLE, "", str(error))


def by_kind(problems: Iterable[TableProblem]) -> dict[str, list[TableProblem]]:
    """Those of the whole table first, and then the commonest kinds."""
    groups: dict[str, list[TableProblem]] = {}
    for problem in problems:
        groups.setdefault(problem.kind, []).append(problem)
    return dict(sorted(groups.items(), key=lambda g: (g[0] != WHOLE_TABLE, -len(g[1]))))


def tally(problems: Iterable[TableProblem]) -> str:
    return ", ".join(f"{len(group)} × {kind}" for kind, group in by_kind(problems).items())


def refusal(problems: Sequence[TableProblem]) -> InvalidInstance:
    """An error that counts each kind, and gives its first."""
    groups = by_kind(problems)
    if len(problems) == 1:
        parts = [str(problems[0])]
    else:
        parts = [f"{len(problems)} problems, which inspect lists"]
        parts += [f"{len(group)} × {kind}, as in {group[0]}" for kind, group in groups.items()]
    if WHOLE_TABLE not in groups:
        parts.append("skip_bad_stacks (--skip-bad-stacks) plans without the stacks concerned")
    error = InvalidInstance(("; " if len(problems) == 1 else SEPARATOR).join(parts))
    error.problems = tuple(problems)
    return error
