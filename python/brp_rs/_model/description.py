"""The fields of a yard. `Instance` documents and checks them, and `facts` derives the rest."""

from dataclasses import dataclass, field
from functools import cached_property

from . import traits
from .stacks import Stacks


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Description:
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
    tier_numbering: str | None = field(default=None, compare=False)

    @property
    def w(self) -> int:
        """The number of stacks."""
        return len(self.stacks)

    @cached_property
    def n(self) -> int:
        """The number of blocks."""
        return sum(map(len, self.stacks))
