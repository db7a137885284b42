"""What every reader hands back."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from .._errors import InfeasibleInstance, InvalidInstance, stack_at_fault, warn
from .._files import name_of
from .._model import traits
from .._model.instance import Instance
from . import stack_traits


@dataclass
class Draft:
    """A yard as read, before it is checked."""

    stacks: list[Any]
    h: Any = None
    name: str | None = None
    container_names: list[Any] | None = None
    stack_names: list[str] | None = None
    bays: list[str] | None = None
    within_bay: bool = False
    within: Sequence[str] = ()
    stay_from: int | None = None
    zones: list[str] | None = None
    departures: list[Any] | None = None
    date_format: str | None = None
    time_zone: str | None = None
    tier_numbering: str | None = None
    closed: list[Any] = field(default_factory=list)
    skipped: list[Any] = field(default_factory=list)
    positions: list[Any] | None = None
    bay_numbering: Callable[[str], str | None] | None = None
    """Gives the bay numbering of a zone. It is set for a table whose bays may share ground."""
    coordinates: list[tuple[str, str] | None] | None = None
    """The names of each stack's bay and row, from which its position follows."""
    labels: dict[str, list[str | None]] = field(default_factory=dict)
    """None where an empty stack is to take its bay's."""
    heights: list[Any] | None = None
    """None where a stack has no limit of its own."""
    empty: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    places: Sequence[str] = ()
    """Where each stack was read, such as "line 3"."""
    h_source: str | None = None
    """How `h` was inferred, if the file does not state it."""
    named_by_file: bool = True
    number: int | None = None
    """Its position in a file of several yards."""

    def build(self, path: str | None, h: float | None) -> Instance:
        """The checked yard. `h` overrides the file's limit."""
        with self.located(path):
            self.settle_limit(h)
            return self.instance(path)

    @contextmanager
    def located(self, path: str | None) -> Iterator[None]:
        """Puts the file, and the line of the stack at fault, before an error's message."""
        try:
            yield
        except InvalidInstance as error:
            where = [name_of(path)] if path else []
            stack = stack_at_fault(error)
            if stack is not None and stack < len(self.places) and self.places[stack]:
                where.append(self.places[stack])
            message = f"{', '.join(where)}: {error}" if where else str(error)
            if self.columns and isinstance(error, InfeasibleInstance):
                message += (
                    "; if the table lists no empty stacks, a profile can give each zone's shape"
                )
            raise type(error)(message) from None

    def settle_limit(self, h: float | None) -> None:
        if self.h is None and self.heights and None not in self.heights:
            self.h = max(traits.limit("a height", limit) for limit in self.heights)
        if h is not None:
            self.h = h
        elif self.h is None:
            raise InvalidInstance("the height limit is not stated; give h (--height)")
        elif self.h_source:
            warn(f"h={self.h} was taken from {self.h_source}; give h to override it")

    def instance(self, path: str | None) -> Instance:
        instance = Instance(
            self.stacks,
            self.h,
            self._name(path),
            container_names=self.container_names,
            stack_names=self.stack_names,
            bays=self.bays,
            within_bay=self.within_bay,
            empty=self.empty,
            heights=self.heights and [self.h if own is None else own for own in self.heights],
            stay_from=self.stay_from,
            within=self.within,
            labels={name: self._completed_label(name) for name in self.labels},
            zones=self.zones,
            positions=self.positions or stack_traits.positions(self.coordinates or ()),
            departures=self.departures,
            date_format=self.date_format,
            time_zone=self.time_zone,
            closed=self.closed,
            skipped=self.skipped,
            tier_numbering=self.tier_numbering,
        )
        vars(instance)["_columns"] = self.columns
        return instance

    def _name(self, path: str | None) -> str | None:
        if self.name is not None or not self.named_by_file or path is None or path == "-":
            return self.name
        stem = os.path.splitext(os.path.basename(path))[0]
        return stem if self.number is None else f"{stem}[{self.number}]"

    def _completed_label(self, name: str) -> Sequence[str | None]:
        values = self.labels[name]
        if not self.columns and None not in values:
            return values
        bays = self.bays or [""] * len(self.stacks)
        return stack_traits.completed(name, values, bays, binds=name in self.within)
