"""A yard, checked once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from itertools import chain
from typing import Any

from .. import _upward
from .._arguments import whole
from .._errors import InvalidInstance, shown
from .._public import public
from . import facts, traits
from .description import Description
from .stacks import as_stacks, is_data_frame

Height = float | Sequence[float]


@public
@dataclass(frozen=True, init=False, repr=False, eq=False)
class Instance(Description):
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
        tier_numbering: The site's names for the lowest tiers, such as "0,1,2", for the work list.

    `labels` to `time_zone`, and `tier_numbering`, only describe the yard. They are left out when
    yards are compared.
    """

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
        tier_numbering: str | None = None,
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
            time_zone=None if time_zone is None else _upward.zone_name(time_zone),
            closed=traits.reasons("closed", closed, stacks),
            skipped=traits.reasons("skipped", skipped, stacks),
            tier_numbering=traits.tier_numbering(tier_numbering),
        )
        facts.problem(self)  # The core is what finds a yard that cannot be emptied.

    @property
    def columns(self) -> dict[str, str]:
        """For a yard read from a table, the column that was taken for each role."""
        return dict(vars(self).get("_columns", {}))

    def __repr__(self) -> str:
        name = f"{shown(self.name)}, " if self.name else ""
        return f"Instance({name}w={self.w}, h={shown(self.h)}, n={self.n})"

    def _repr_html_(self) -> str:
        return _upward.instance_html(self)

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
        compared = (getattr(self, one.name) for one in fields(self) if one.compare)
        return (*compared, facts.groups(self))


Yard = Instance | Iterable[Any]


def as_instance(stacks: Yard, h: Height | None) -> Instance:
    """The yard in the first two arguments of a public call."""
    if isinstance(stacks, Instance):
        return with_height(stacks, h)
    if is_data_frame(stacks):
        if isinstance(h, Iterable):
            return _upward.from_table(stacks, heights=h)
        return _upward.from_table(stacks, h)
    if h is None:
        raise InvalidInstance("h, the height limit, is needed unless the yard is an Instance")
    return Instance(stacks, h)


def with_height(instance: Instance, h: Height | None) -> Instance:
    if h is None or whole(h) == instance.h:
        return instance
    return changed(instance, h=h, heights=None if isinstance(h, Iterable) else instance.heights)


def rearranged(instance: Instance, stacks: list[list[int]]) -> Instance:
    """The same yard with its blocks, given by index, in other places."""

    def moved(rows: Iterable[Iterable[Any]] | None) -> list[list[Any]] | None:
        if rows is None:
            return None
        values = list(chain.from_iterable(rows))
        return [[values[block] for block in stack] for stack in stacks]

    per_block = ("stacks", "container_names", "departures")
    return changed(instance, **{name: moved(getattr(instance, name)) for name in per_block})


def changed(instance: Instance, **changes: Any) -> Instance:
    """As `dataclasses.replace`, but it keeps what the table's columns were taken for."""
    other = replace(instance, **changes)
    vars(other)["_columns"] = instance.columns
    return other
