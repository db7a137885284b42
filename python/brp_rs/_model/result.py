"""What a search returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import TYPE_CHECKING, Literal, NamedTuple

from .. import _upward
from .._arguments import integer
from .._errors import counted
from .._files import Path, write_atomically
from .._public import public
from .crane import Crane, Timing
from .instance import Instance, rearranged
from .moves import Move, Step, Table, named_steps
from .replay import replay
from .rules import Rules

if TYPE_CHECKING:
    import pandas

Stopped = Literal["finished", "time_limit", "work_limit", "interrupted"]


@public
class Progress(NamedTuple):
    """The best plan's relocations and the best proven bound, `seconds` into a call."""

    seconds: float
    relocations: int
    lower_bound: int


@public
@dataclass(frozen=True, repr=False, kw_only=True)
class Result:
    """A plan that has been replayed, and what is known about it.

    Attributes:
        relocations: The number of moves.
        moves: The relocations in order. `steps()` adds the retrievals.
        lower_bound: No plan has fewer relocations.
        optimal: Whether the plan meets that bound; with a crane, `crane_bound`.
        gap: `(relocations - lower_bound) / relocations`, or 0 for an empty plan. With a
            crane, the same in seconds.
        seconds: The time that the call took.
        nodes: For the beam, the children generated; for the others, all search steps.
        stopped: Why the search ended.
        method: The function that made the plan.
        instance: The yard.
        history: Each improvement of the plan or the bound.
        crane: The crane whose time was minimised, if any.
        crane_seconds: Its working time, summed over the zones.
        crane_bound: No plan takes less.
        restricted: False if any top block was allowed to move. The bound is for the same rules.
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
    crane: Crane | None = None
    crane_seconds: float | None = field(init=False, default=None)
    crane_bound: float | None = None
    restricted: bool = True

    def __post_init__(self) -> None:
        cost: float = len(self.moves)
        bound: float = self.lower_bound
        if self.crane is not None:
            _, cost = Timing(self.instance, self.crane).running(step_table(self))
            bound = self.crane_bound or 0
            vars(self)["crane_seconds"] = cost
        gap = (cost - bound) / cost if cost else 0.0
        vars(self).update(relocations=len(self.moves), optimal=cost == bound, gap=gap)

    @property
    def skipped(self) -> dict[str, str]:
        """The stacks that the plan leaves out because of bad data: the reason, by name."""
        names = self.instance.stack_names or range(self.instance.w)
        return {str(names[stack]): reason for stack, reason in self.instance.skipped}

    def steps(self, *, until: object = None) -> list[Step]:
        """The whole crane sequence in its own order, retrievals included, with names.

        `until`, a date, a time or a priority, ends it once all that is due by then has left.
        """
        return named_steps(self.instance, step_table(self, until))

    def yard_after(self, steps: int) -> Instance:
        """The yard as it stands after the first `steps` of `steps()`, to plan again from."""
        lifts, indices = step_table(self), count()
        stacks = [[next(indices) for _ in stack] for stack in self.instance.stacks]
        for block, source, target in lifts[: integer("steps", steps, 0, len(lifts))].tolist():
            stacks[source].pop()
            if target >= 0:
                stacks[target].append(block)
        return rearranged(self.instance, stacks)

    def to_csv(self, path: Path | None = None, *, until: object = None, plain: bool = False) -> str:
        """The crane's work list as CSV. It is also written to `path`, if given.

        A name that a spreadsheet would change, such as 1-2 or 007, gets a leading apostrophe,
        and the file a byte-order mark if it needs one. `plain` leaves both out, for a program.
        """
        return _upward.work_list(self, step_table(self, until)).to_csv(path, plain=plain)

    def to_xlsx(self, path: Path, *, until: object = None) -> None:
        """Saves the work list as a workbook with a sheet per crane. Needs the `xlsx` extra."""
        write_atomically(path, _upward.work_list(self, step_table(self, until)).as_xlsx())

    def to_json(self, path: Path | None = None) -> str:
        """This result and its work list as JSON, which `read_plan` reads back."""
        return _saved(_upward.plan_json(self), path)

    def to_html(self, path: Path | None = None) -> str:
        """One self-contained page that replays the plan."""
        return _saved(_upward.replay_page(self), path)

    def to_dataframe(self, *, until: object = None) -> pandas.DataFrame:
        """The crane's work list. Needs the `pandas` extra."""
        return _upward.work_list(self, step_table(self, until)).as_data_frame()

    def __repr__(self) -> str:
        variant = f"crane_seconds={self.crane_seconds}, " if self.crane else ""
        variant += "" if self.restricted else "restricted=False, "
        return (
            f"Result(relocations={self.relocations}, lower_bound={self.lower_bound}, {variant}"
            f"optimal={self.optimal}, method={self.method!r}, seconds={self.seconds:.3g})"
        )

    def _repr_html_(self) -> str:
        return _upward.result_html(self)


@public
class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `result` is the best plan found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


def step_table(result: Result, until: object = None) -> Table:
    """The crane sequence, cut short once all that is due by `until` has left."""
    steps = replay(result.instance, result.moves, Rules(result.restricted, result.crane))
    if until is None:
        return steps
    return steps[: _upward.steps_until(result.instance, steps, until)]


def summary(result: Result) -> str:
    """One line for people."""
    bound = result.lower_bound if result.crane_bound is None else _duration(result.crane_bound)
    quality = "optimal" if result.optimal else f"at least {bound}, gap {result.gap:.1%}"
    ending = "" if result.stopped == "finished" else f", {result.stopped.replace('_', ' ')}"
    if result.instance.skipped:
        ending += f", without {counted(len(result.instance.skipped), 'bad stack')}"
    kind = "relocation" if result.restricted else "unrestricted relocation"
    cost = counted(result.relocations, kind)
    if result.crane_seconds is not None:
        cost += f", {_duration(result.crane_seconds)} of crane time"
    return f"{cost} ({quality}) by {result.method} in {result.seconds:.3f} s{ending}"


def _duration(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def _saved(text: str, path: Path | None) -> str:
    if path is not None:
        write_atomically(path, text)
    return text
