"""A yard, checked once."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import cached_property
from itertools import chain
from typing import Any

from .. import _core
from .._arguments import whole
from .._errors import InfeasibleInstance, InvalidInstance, shown
from .._time_zones import zone_name
from . import traits
from .stacks import Stacks, as_stacks
from .traits import NO_LIMIT
from .upward import rendered

Height = float | Sequence[float]


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Instance:
    """A yard that can be emptied. Making one from any other raises `InvalidInstance`.

    Args:
        stacks: A sequence per stack, bottom to top, or a 2-D array with a row per stack whose
            trailing -1 or NaN, or without those 0, are empty slots. Blocks are priorities:
            smaller leaves first.
        h: The most blocks that a stack may hold, or a list of `heights`. Any huge number, or
            `math.inf`, is no limit.
        name: A label for reports.
        container_names: A name per block, in the shape of `stacks`.
        stack_names: A name per stack.
        bays: The name of each stack's bay.
        within_bay: Whether a relocated block must stay in its bay.
        empty: The number that pads the stacks, where that is in doubt.
        heights: A limit per stack, where some are lower than `h`.
        stay_from: Blocks of this priority or later stay: they may be moved, but never leave.
        within: What a block's stack must keep: any of "zone", "bay" and the names in `labels`.
        labels: For a name such as "size", a value per stack.
        zones: The name of each stack's zone, which has a crane of its own.
        positions: (bay, row) per stack, for a `Crane`. Rows count from 1.
        departures: Each block's departure as it was given, in the shape of `stacks`.
        date_format: How those are spelled, where that is in doubt.
        time_zone: The site's, such as "Europe/Berlin", for times that name none.
        closed: Empty stacks that receive nothing, as indices or as a reason by index.
        skipped: The same for stacks whose blocks were left out, since their data was bad.

    `labels` to `time_zone` only describe the yard, and are left out when yards are compared.
    """

    stacks: Stacks
    h: int
    name: str | None
    container_names: tuple[tuple[str, ...], ...] | None
    stack_names: tuple[str, ...] | None
    bays: tuple[str, ...] | None
    within_bay: bool
    heights: tuple[int, ...] | None = None
    stay_from: int | None = None
    within: tuple[str, ...] = ()
    labels: traits.Labels = field(default=(), compare=False)
    zones: tuple[str, ...] | None = field(default=None, compare=False)
    positions: tuple[tuple[int, int], ...] | None = field(default=None, compare=False)
    departures: tuple[tuple[str, ...], ...] | None = field(default=None, compare=False)
    date_format: str | None = field(default=None, compare=False)
    time_zone: str | None = field(default=None, compare=False)
    closed: traits.Reasons = field(default=(), compare=False)
    skipped: traits.Reasons = field(default=(), compare=False)

    def __init__(
        self,
        stacks: Iterable[Iterable[Any]],
        h: Height,
        name: str | None = None,
        *,
        container_names: Iterable[Iterable[object]] | None = None,
        stack_names: Iterable[object] | None = None,
        bays: Iterable[object] | None = None,
        within_bay: bool = False,
        empty: float | None = None,
        heights: Iterable[float] | None = None,
        stay_from: int | None = None,
        within: Iterable[str] = (),
        labels: Mapping[str, Iterable[object]] | traits.Labels = (),
        zones: Iterable[object] | None = None,
        positions: Iterable[Iterable[int]] | None = None,
        departures: Iterable[Iterable[object]] | None = None,
        date_format: str | None = None,
        time_zone: str | None = None,
        closed: Iterable[Any] = (),
        skipped: Iterable[Any] = (),
    ) -> None:
        stacks = as_stacks(stacks, empty)
        limit, heights = traits.limits(h, heights, stacks)
        if within_bay and bays is None and positions is None:
            raise InvalidInstance("within_bay needs to know the bay of each stack")
        if stay_from is not None and whole(stay_from) is None:
            raise InvalidInstance(f"stay_from must be a priority, not {shown(stay_from)}")
        vars(self).update(
            stacks=stacks,
            h=limit,
            name=None if name is None else str(name),
            container_names=traits.per_block("container_names", container_names, stacks),
            stack_names=traits.names("stack_names", stack_names, stacks),
            bays=traits.names("bays", bays, stacks),
            within_bay=bool(within_bay),
            heights=heights,
            stay_from=whole(stay_from),
            within=traits.within(() if within is None else within),
            labels=traits.labels(labels, stacks),
            zones=traits.names("zones", zones, stacks),
            positions=traits.positions(positions, stacks),
            departures=traits.per_block("departures", departures, stacks),
            date_format=None if date_format is None else str(date_format),
            time_zone=None if time_zone is None else zone_name(time_zone),
            closed=traits.reasons("closed", closed, stacks),
            skipped=traits.reasons("skipped", skipped, stacks),
        )
        _ = self._problem

    @property
    def w(self) -> int:
        """The number of stacks."""
        return len(self.stacks)

    @cached_property
    def n(self) -> int:
        """The number of blocks."""
        return sum(map(len, self.stacks))

    @property
    def columns(self) -> dict[str, str]:
        """For a yard read from a table, the column that was taken for each role."""
        return dict(vars(self).get("_columns", {}))

    def __repr__(self) -> str:
        name = f"{shown(self.name)}, " if self.name else ""
        return f"Instance({name}w={self.w}, h={shown(self.h)}, n={self.n})"

    def _repr_html_(self) -> str:
        return rendered("instance", self)

    def __eq__(self, other: object) -> bool:
        return self._identity == other._identity if isinstance(other, Instance) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._identity)

    def __getstate__(self) -> dict[str, Any]:
        """A field that an older pickle lacks is found on the class."""
        state = {one.name: getattr(self, one.name) for one in fields(self)}
        return state | {"_columns": self.columns}

    @property
    def _identity(self) -> tuple[object, ...]:
        return (*(getattr(self, one.name) for one in fields(self) if one.compare), self._groups)

    @property
    def _extras(self) -> dict[str, Any]:
        """The fields that came after the first release, where they are set."""
        later = (one for one in fields(self) if one.default is not MISSING)
        return {
            one.name: value for one in later if (value := getattr(self, one.name)) != one.default
        }

    @cached_property
    def _priorities(self) -> tuple[int, ...]:
        """By block index, which counts through the stacks from the bottom of the first."""
        return tuple(chain.from_iterable(self.stacks))

    @cached_property
    def _ranks(self) -> dict[int, int]:
        """Each priority's place among the distinct ones, from 1. Those that stay share the last."""
        values = sorted(set(self._priorities))
        last = 1 + sum(not self._stays(value) for value in values)
        return {value: min(rank, last) for rank, value in enumerate(values, 1)}

    def _stays(self, priority: int) -> bool:
        return self.stay_from is not None and priority >= self.stay_from

    @cached_property
    def _uses_ranks(self) -> bool:
        is_huge = self.n > 0 and max(-min(self._priorities), max(self._priorities)) >= NO_LIMIT
        return is_huge or self.stay_from is not None

    def _core_priority(self, priority: int) -> int:
        """What the core calls `priority`. One that no block has stays one that no block has."""
        if self._uses_ranks:
            return self._ranks.get(priority, 0)
        return priority if abs(priority) < NO_LIMIT else NO_LIMIT

    @cached_property
    def _traits(self) -> dict[str, Sequence[Hashable] | None]:
        """What stacks can be grouped by."""
        bays: Sequence[Hashable] | None = self.bays
        if bays is None and self.positions is not None:
            zones = self.zones or [""] * self.w
            bays = [(zone, bay) for zone, (bay, _) in zip(zones, self.positions, strict=True)]
        return {"zone": self.zones, "bay": bays} | dict(self.labels)

    @property
    def _kept(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(("bay",) * self.within_bay + self.within))

    @cached_property
    def _groups(self) -> tuple[int, ...] | None:
        return traits.groups(self.w, self._kept, self._traits, self._unusable)

    @cached_property
    def _unusable(self) -> dict[int, str]:
        """The stacks that receive nothing, each with its reason."""
        return dict(self.closed) | dict(self.skipped)

    @cached_property
    def _problem(self) -> _core.Problem:
        return self._posed(self._kept)

    @cached_property
    def _problem_for_cranes(self) -> _core.Problem:
        is_one_zone = len(set(self.zones or ())) < 2 or "zone" in self._kept
        return self._problem if is_one_zone else self._posed((*self._kept, "zone"))

    def _posed(self, kept: tuple[str, ...]) -> _core.Problem:
        stacks: Sequence[Sequence[int]] = self.stacks
        if self._uses_ranks:
            stacks = [[self._ranks[block] for block in stack] for stack in stacks]
        staying = None
        if self.stay_from is not None:
            staying = next(
                (self._ranks[block] for block in self._ranks if self._stays(block)), None
            )
        limits = [min(self.h, self.n + 2)] * self.w
        if self.heights:
            limits = [min(limit, self.n + 2) for limit in self.heights]
        groups = traits.groups(self.w, kept, self._traits, self._unusable)
        try:
            return _core.Problem(stacks, limits, groups, staying)
        except (_core.Overfull, _core.Infeasible) as error:
            raise self._rejection(error, kept) from None

    def _rejection(
        self, cause: _core.Overfull | _core.Infeasible, kept: tuple[str, ...]
    ) -> InvalidInstance:
        stack = cause.stack
        blocks, limit = self.stacks[stack], self.heights[stack] if self.heights else self.h
        if isinstance(cause, _core.Overfull):
            error = InvalidInstance(
                f"{self._stack_label(stack)} has {len(blocks)} blocks, over h={limit}"
            )
        else:
            blocker = self._block_label(stack, min(cause.tier + 1, len(blocks) - 1))
            error = InfeasibleInstance(
                f"{self._block_label(stack, cause.tier)} cannot be dug out: the other stacks"
                f"{' of its ' * bool(kept)}{' and '.join(kept)} lack room for the blocks above it"
                f" ({self._stack_label(stack)}, tier {cause.tier + 1}, h={limit}),"
                f" so {blocker} has nowhere to go"
            )
        error._stack = stack
        return error

    def _stack_label(self, stack: int) -> str:
        return f"stack {shown(self.stack_names[stack]) if self.stack_names else stack}"

    def _block_label(self, stack: int, tier: int) -> str:
        name = f" ({shown(self.container_names[stack][tier])})" if self.container_names else ""
        return f"block {shown(self.stacks[stack][tier])}{name}"

    def _changed(self, **changes: Any) -> Instance:
        changed = replace(self, **changes)
        vars(changed)["_columns"] = self.columns
        return changed

    def _with_height(self, h: Height | None) -> Instance:
        if h is None or whole(h) == self.h:
            return self
        return self._changed(h=h, heights=None if isinstance(h, Iterable) else self.heights)

    def _rearranged(self, stacks: list[list[int]]) -> Instance:
        """This yard with its blocks, given by index, in other places."""

        def moved(rows: Iterable[Iterable[Any]] | None) -> list[list[Any]] | None:
            values = list(chain.from_iterable(rows or ()))
            return None if rows is None else [[values[at] for at in stack] for stack in stacks]

        per_block = ("stacks", "container_names", "departures")
        return self._changed(**{name: moved(getattr(self, name)) for name in per_block})
