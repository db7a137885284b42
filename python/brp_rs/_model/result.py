"""What a search returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from .._files import Path, write_atomically
from . import work_list
from .instance import Instance
from .moves import Move, Step, named_steps
from .upward import rendered

if TYPE_CHECKING:
    import pandas

Stopped = Literal["finished", "time_limit", "work_limit", "interrupted"]


class Progress(NamedTuple):
    """The best plan's relocations and the best proven bound, `seconds` into a call."""

    seconds: float
    relocations: int
    lower_bound: int


@dataclass(frozen=True, repr=False, kw_only=True)
class Result:
    """A plan that has been replayed, and what is known about it.

    Attributes:
        relocations: The number of moves.
        moves: The relocations in order. `steps()` adds the retrievals.
        lower_bound: No plan has fewer relocations.
        optimal: Whether the plan meets that bound.
        gap: `(relocations - lower_bound) / relocations`, or 0 for an empty plan.
        seconds: The time that the call took.
        nodes: For the beam, the children generated; for the others, all search steps.
        stopped: Why the search ended.
        method: The function that made the plan.
        instance: The yard.
        history: Each improvement of the plan or the bound.
    """

    relocations: int = field(init=False)
    moves: Sequence[Move]
    lower_bound: int
    optimal: bool = field(init=False)
    gap: float = field(init=False)
    seconds: float
    nodes: int
    stopped: Stopped
    method: str
    instance: Instance
    history: tuple[Progress, ...] = ()

    def __post_init__(self) -> None:
        count = len(self.moves)
        gap = (count - self.lower_bound) / count if count else 0.0
        vars(self).update(relocations=count, optimal=count == self.lower_bound, gap=gap)

    def steps(self) -> list[Step]:
        """The whole crane sequence, retrievals included, with container and stack names."""
        return named_steps(self.instance, self.moves)

    def to_csv(self, path: Path | None = None) -> str:
        """The crane's work list as CSV. It is also written to `path`, if given."""
        return _saved(work_list.as_csv(self.instance, self.moves), path)

    def to_json(self, path: Path | None = None) -> str:
        """This result and its work list as JSON, which `read_plan` reads back."""
        return _saved(rendered("json", self), path)

    def to_html(self, path: Path | None = None) -> str:
        """One self-contained page that replays the plan."""
        return _saved(rendered("page", self), path)

    def to_dataframe(self) -> pandas.DataFrame:
        """The crane's work list. Needs the `pandas` extra."""
        return work_list.as_data_frame(self.instance, self.moves)

    def __repr__(self) -> str:
        return (
            f"Result(relocations={self.relocations}, lower_bound={self.lower_bound}, "
            f"optimal={self.optimal}, method={self.method!r}, seconds={self.seconds:.3g})"
        )

    def _summary(self) -> str:
        quality = "optimal" if self.optimal else f"at least {self.lower_bound}, gap {self.gap:.1%}"
        ending = "" if self.stopped == "finished" else f", {self.stopped.replace('_', ' ')}"
        count = f"{self.relocations} relocation{'' if self.relocations == 1 else 's'}"
        return f"{count} ({quality}) by {self.method} in {self.seconds:.3f} s{ending}"

    def _repr_html_(self) -> str:
        return rendered("result", self)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `result` is the best plan found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


def _saved(text: str, path: Path | None) -> str:
    if path is not None:
        write_atomically(path, text)
    return text
