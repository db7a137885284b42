"""What every reader hands back."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .._errors import InfeasibleInstance, InvalidInstance, shown, stack_at_fault, warn
from .._files import name_of
from .._limits import check_size
from .._model import traits
from .._model.instance import Instance
from . import footprints, stack_traits
from .names import name_key, number_in
from .options import Options

_MORE_ROOM = "; if the table lists no empty stacks, a profile can give each zone's shape"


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
    closed: list[Any] = field(default_factory=list)
    skipped: list[Any] = field(default_factory=list)
    positions: list[Any] | None = None
    bay_numbering: Callable[[str], str | None] | None = None
    """Gives each zone's, for a yard in which bays may share ground."""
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

    def build(self, path: str | None, h: float | None, options: Options) -> Instance:
        try:
            return self._instance(path, h, options)
        except InvalidInstance as error:
            stack = stack_at_fault(error)
            place = self.places[stack] if stack is not None and stack < len(self.places) else None
            where = ", ".join(filter(None, (path and name_of(path), place)))
            advice = _MORE_ROOM if self.columns and isinstance(error, InfeasibleInstance) else ""
            raise type(error)(f"{where}{': ' * bool(where)}{error}{advice}") from None

    def _instance(self, path: str | None, h: float | None, options: Options) -> Instance:
        h = options.h if h is None else h
        if options.heights is not None:
            self.heights = list(traits.matching("heights", options.heights, self.stacks))
        if self.h is None and self.heights and None not in self.heights:
            self.h = max(traits.limit("a height", limit) for limit in self.heights)
        if h is None and self.h is None:
            raise InvalidInstance("the height limit is not stated; give h (--height)")
        if h is None and self.h_source:
            warn(f"h={self.h} was taken from {self.h_source}; give h to override it")
        if self.name is None and self.named_by_file and path not in (None, "-"):
            suffix = "" if self.number is None else f"[{self.number}]"
            self.name = os.path.splitext(os.path.basename(path or ""))[0] + suffix
        within_bay = self.within_bay if options.within_bay is None else options.within_bay
        within = self.within if options.within is None or self.columns else options.within
        self._add_empty_stacks(options.empty_stacks or 0, within_bay or bool(within))
        if self._settle_footprints() and "size" not in within:
            within = (*within, "size")
        if (within_bay or "bay" in within) and self.bays is None and self.coordinates:
            warn("no column is the bay, so within_bay takes each zone for one; see columns")
        limit, bays = self.h if h is None else h, self.bays or [""] * len(self.stacks)
        instance = Instance(
            self.stacks,
            limit,
            self.name,
            container_names=self.container_names,
            stack_names=self.stack_names,
            bays=self.bays,
            within_bay=within_bay,
            empty=self.empty,
            heights=self.heights and [limit if own is None else own for own in self.heights],
            stay_from=self.stay_from,
            within=within,
            labels={
                name: stack_traits.completed(name, values, bays, binds=name in within)
                if self.columns or None in values
                else values
                for name, values in self.labels.items()
            },
            zones=self.zones,
            positions=self.positions or stack_traits.positions(self.coordinates or ()),
            departures=self.departures,
            date_format=self.date_format,
            time_zone=options.time_zone or self.time_zone,
            closed=self.closed,
            skipped=self.skipped,
        )
        vars(instance)["_columns"] = self.columns
        return instance

    def _settle_footprints(self) -> bool:
        """Closes the stacks whose ground is taken. Returns whether lengths must be kept apart."""
        if self.bay_numbering is None or self.coordinates is None or self.stack_names is None:
            return False
        zones = self.zones or [""] * len(self.stacks)
        spots = [
            at and footprints.spot(zone, at[0], name_key(at[1]), self.bay_numbering(zone))
            for zone, at in zip(zones, self.coordinates, strict=True)
        ]
        sizes = self.labels.get("size") or [None] * len(self.stacks)
        feet = [number_in(size or "") for size in sizes]
        settled = footprints.Settlement(
            spots, feet, list(map(len, self.stacks)), dict(self.skipped)
        )
        for stack, owner in settled.closed.items():
            self.closed.append((stack, f"its ground belongs to stack {self.stack_names[owner]}"))
        lengths = [
            str(feet) if feet else size for feet, size in zip(settled.feet, sizes, strict=True)
        ]
        if len({size for size, spot in zip(lengths, spots, strict=True) if spot}) < 2:
            return False
        self.labels["size"] = lengths
        return True

    def _add_empty_stacks(self, empty: int | Sequence[str], needs_bay: bool) -> None:
        names = [f"empty {k + 1}" for k in range(empty)] if isinstance(empty, int) else empty
        if not names:
            return
        check_size(stacks=len(self.stacks) + len(names))
        if self.stack_names is None and not isinstance(empty, int):
            self.stack_names = list(map(str, range(len(self.stacks))))
        if self.positions:
            self.coordinates, self.positions = [tuple(map(str, p)) for p in self.positions], None  # type: ignore[misc]
        taken = set(map(name_key, self.stack_names or ()))
        # A stack of each bay, which knows that bay's spelling, zone and place.
        kin = {name_key(bay): stack for stack, bay in enumerate(self.bays or ())}
        only_bay = self.bays[0] if self.bays and len(kin) == 1 else ""
        for name in names:
            if name_key(name) in taken:
                raise InvalidInstance(f"empty_stacks names {shown(name)}, which is already there")
            taken.add(name_key(name))
            bay, _, row = name.rpartition("-")
            if needs_bay and kin and not (bay or only_bay):
                raise InvalidInstance("with within or within_bay, name each empty stack as BAY-ROW")
            self._add_empty_stack(
                name,
                bay or only_bay,
                kin.get(name_key(bay or only_bay)),
                None if isinstance(empty, int) else row,
            )

    def _add_empty_stack(self, name: str, bay: str, kin: int | None, row: str | None) -> None:
        zone, _, own_bay = bay.rpartition("-")
        if kin is not None and self.bays:
            bay, zone = self.bays[kin], self.zones[kin] if self.zones else zone
            own_bay = ((self.coordinates and self.coordinates[kin]) or (own_bay,))[0]
        is_placed = row is not None and (bay or not self.bays)
        columns: list[tuple[list[Any] | None, object]] = [
            (self.stacks, ()),
            (self.container_names, ()),
            (self.departures, ()),
            (self.stack_names, name),
            (self.bays, bay),
            (
                self.zones,
                zone or (self.zones[0] if self.zones and len(set(self.zones)) == 1 else ""),
            ),
            (self.coordinates, (own_bay or "1", row) if is_placed else None),
            (self.heights, None),
            *((values, None) for values in self.labels.values()),
        ]
        for values, value in columns:
            if values is not None:
                values.append(value)
