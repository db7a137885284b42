"""Applies a call's options to the draft of a yard, whatever format it was read from."""

from collections.abc import Sequence
from typing import Any

from .._errors import InvalidInstance, shown, warn
from .._formats.draft import Draft
from .._formats.names import name_key, number_in
from .._limits import check_size
from .._model import traits
from .._model.instance import Instance
from . import footprints
from .options import Options


def build(draft: Draft, path: str | None, h: float | None, options: Options) -> Instance:
    """`Draft.build`, with the options."""
    with draft.located(path):
        if options.heights is not None:
            draft.heights = list(traits.matching("heights", options.heights, draft.stacks))
        draft.settle_limit(options.h if h is None else h)
        draft.time_zone = options.time_zone or draft.time_zone
        if options.within_bay is not None:
            draft.within_bay = options.within_bay
        # A table's draft has these names already, as its own columns spell them.
        if options.within is not None and not draft.columns:
            draft.within = options.within
        if options.empty_stacks:
            _add_empty_stacks(draft, options.empty_stacks)
        _settle_footprints(draft)
        keeps_bays = draft.within_bay or "bay" in draft.within
        if keeps_bays and draft.bays is None and draft.coordinates:
            warn("no column is the bay, so within_bay takes each zone for one; see columns")
        return draft.instance(path)


def _settle_footprints(draft: Draft) -> None:
    """Closes the stacks whose ground is taken, and keeps lengths apart if there are several."""
    if draft.bay_numbering is None or draft.coordinates is None or draft.stack_names is None:
        return
    spots: list[footprints.Spot | None] = []
    for zone, place in zip(draft.zones or [""] * len(draft.stacks), draft.coordinates, strict=True):
        if place is None:
            spots.append(None)
        else:
            bay, row = place
            spots.append(footprints.spot(zone, bay, name_key(row), draft.bay_numbering(zone)))
    sizes = draft.labels.get("size") or [None] * len(draft.stacks)
    known_feet = [number_in(size or "") for size in sizes]
    boxes = list(map(len, draft.stacks))
    settled = footprints.Settlement(spots, known_feet, boxes, dict(draft.skipped))
    for stack, owner in settled.closed.items():
        draft.closed.append((stack, f"its ground belongs to stack {draft.stack_names[owner]}"))
    lengths = [str(feet) if feet else size for feet, size in zip(settled.feet, sizes, strict=True)]
    if len({length for length, spot in zip(lengths, spots, strict=True) if spot}) > 1:
        draft.labels["size"] = lengths
        if "size" not in draft.within:
            draft.within = (*draft.within, "size")


def _add_empty_stacks(draft: Draft, empty: int | Sequence[str]) -> None:
    """`empty` is their number, or their names. A name such as 3-2 also gives the bay and row."""
    names = [f"empty {k + 1}" for k in range(empty)] if isinstance(empty, int) else empty
    are_named = not isinstance(empty, int)
    check_size(stacks=len(draft.stacks) + len(names))
    if are_named and draft.stack_names is None:
        draft.stack_names = list(map(str, range(len(draft.stacks))))
    if draft.positions:
        draft.coordinates = [tuple(map(str, position)) for position in draft.positions]  # type: ignore[misc]
        draft.positions = None
    taken = set(map(name_key, draft.stack_names or ()))
    # A new stack takes its bay's spelling, zone and number from a neighbour in that bay.
    neighbours = {name_key(bay): stack for stack, bay in enumerate(draft.bays or ())}
    only_bay = draft.bays[0] if draft.bays and len(neighbours) == 1 else ""
    for name in names:
        if name_key(name) in taken:
            raise InvalidInstance(f"empty_stacks names {shown(name)}, which is already there")
        taken.add(name_key(name))
        bay, _, row = name.rpartition("-")
        bay = bay or only_bay
        if not bay and neighbours and (draft.within_bay or draft.within):
            raise InvalidInstance("with within or within_bay, name each empty stack as BAY-ROW")
        neighbour = neighbours.get(name_key(bay))
        _add_empty_stack(draft, name, bay, row if are_named else None, neighbour)


def _add_empty_stack(
    draft: Draft, name: str, bay: str, row: str | None, neighbour: int | None
) -> None:
    zone, _, bay_in_zone = bay.rpartition("-")
    if neighbour is not None and draft.bays:
        bay = draft.bays[neighbour]
        if draft.zones:
            zone = draft.zones[neighbour]
        if draft.coordinates and (place := draft.coordinates[neighbour]):
            bay_in_zone = place[0]
    if not zone and draft.zones and len(set(draft.zones)) == 1:
        zone = draft.zones[0]
    is_placed = row is not None and (bay or not draft.bays)
    entries: list[tuple[list[Any] | None, object]] = [
        (draft.stacks, ()),
        (draft.container_names, ()),
        (draft.departures, ()),
        (draft.stack_names, name),
        (draft.bays, bay),
        (draft.zones, zone),
        (draft.coordinates, (bay_in_zone or "1", row) if is_placed else None),
        (draft.heights, None),
        *((values, None) for values in draft.labels.values()),
    ]
    for per_stack, entry in entries:
        if per_stack is not None:
            per_stack.append(entry)
