"""Reads the boxes' lengths, and finds those that the table puts on the same ground."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..._errors import InvalidInstance, counted, listed, shown, warn
from ..._formats.names import name_key, number_in
from .. import footprints
from ..footprints import BAY_NUMBERINGS, SHORT, Ground, Spot
from ..profile import Profile, bay_numbering_of, zone_of
from .cells import says_nothing
from .problems import TableProblem
from .records import Record
from .stacks import Stack, by_zone, slot
from .values import lengths

_NUMBERINGS = f"set bay_numbering (--bay-numbering) to one of {', '.join(BAY_NUMBERINGS)}"


def feet_of(record: Record) -> int | None:
    size, code = record.cells.get("size"), record.cells.get("iso")
    by_size = None if size is None else lengths.feet(size)
    return by_size or (None if code is None else lengths.feet(code, is_iso=True))


def measure(stacks: Sequence[Stack]) -> None:
    """Fills in `Stack.feet`, unless the sizes are of other goods, such as steel plates."""
    unread, at_odds, known = [], [], 0
    by_cells: dict[tuple[object, object], tuple[int | None, bool]] = {}
    for stack in stacks:
        for level, box in stack.boxes.items():
            size, code = cells = box.cells.get("size"), box.cells.get("iso")
            if cells not in by_cells:
                feet, by_code = feet_of(box), code and lengths.feet(code, is_iso=True)
                by_cells[cells] = feet, bool(by_code) and by_code != feet
            feet, is_at_odds = by_cells[cells]
            if feet:
                stack.feet[level] = feet
                known += 1
            elif not (says_nothing(size) and says_nothing(code)):
                unread.append(size or code)
            if is_at_odds:
                at_odds.append(box.place)
    if len(unread) > known:
        for stack in stacks:
            stack.feet.clear()
    elif unread:
        warn(
            f"{counted(len(unread), 'size')} such as {listed(dict.fromkeys(unread), 3)} gave no"
            " length; such a box is taken to be as long as the rest of its stack"
        )
    if at_odds:
        warn(
            f"the size and the ISO code differ in {counted(len(at_odds), 'row')}, where the size"
            f" counts; see {at_odds[0]}"
        )


def spot_of(stack: Stack, numbering: str | None) -> Spot | None:
    if "bay" not in stack.parts or stack.coordinates is None:
        return None
    bay, row = stack.coordinates
    return footprints.spot(stack.zone, bay, name_key(row), numbering)


def has_numbered_bays(stacks: Sequence[Stack]) -> bool:
    bays = {stack.parts.get("bay", "") for stack in stacks}
    return stacks[0].coordinates is not None and None not in map(number_in, bays)


def check_numbering(stacks: Sequence[Stack], profile: Profile) -> None:
    """Raises unless the profile says what must be known to tell which stacks share ground."""
    for zone, members in by_zone(stacks).items():
        has_long = any(stack.has_long for stack in members)
        has_short = any(stack.has_short for stack in members)
        numbering, unnumbered = bay_numbering_of(profile, zone), not has_numbered_bays(members)
        where = f"zone {shown(zone)}" if zone else "the yard"
        if numbering is None and not unnumbered and has_long:
            if has_short or zone_of(profile, zone).bays:
                raise InvalidInstance(f"{where} holds boxes of over 20 ft; {_NUMBERINGS}")
        elif numbering not in (None, "separate") and unnumbered:
            raise InvalidInstance(
                f"bay_numbering needs rows and numbered bays, which {where} lacks"
            )
    needs_lengths = profile.bay_numbering in ("first", "consecutive")
    if needs_lengths and any(s.boxes for s in stacks) and not any(s.feet for s in stacks):
        raise InvalidInstance(
            "this bay_numbering needs the boxes' lengths; name a size or iso column"
        )


def overlaps(stacks: Sequence[Stack], spots: Sequence[Spot | None]) -> dict[Stack, list[Stack]]:
    """For each stack that covers two bays, the others with boxes on some of its ground."""
    users: dict[Ground, list[Stack]] = defaultdict(list)
    covered = {}
    for stack, spot in zip(stacks, spots, strict=True):
        if spot and stack.boxes:
            parts = spot.covers(max(stack.feet.values(), default=SHORT))
            for part in parts:
                users[part].append(stack)
            if len(parts) > 1:
                covered[stack] = parts
    found = {}
    for stack, parts in covered.items():
        others = [other for part in parts for other in users[part] if other is not stack]
        if others:
            found[stack] = list(dict.fromkeys(others))
    return found


def lowest_long_box(stack: Stack) -> int:
    return min(
        (level for level, feet in stack.feet.items() if feet > SHORT), default=min(stack.boxes)
    )


def _suits_its_bay(stack: Stack, spot: Spot) -> bool:
    if spot.feet_by_bay is None:
        return True
    return not stack.has_short if spot.feet_by_bay > SHORT else not stack.has_long


def problems(stacks: Sequence[Stack], profile: Profile) -> Iterator[TableProblem]:
    """At most one for each stack."""
    numberings = {zone: bay_numbering_of(profile, zone) for zone in {s.zone for s in stacks}}
    spots = [spot_of(stack, numberings[stack.zone]) for stack in stacks]
    shared, explained = overlaps(stacks, spots), set[Stack]()
    for stack, spot in zip(stacks, spots, strict=True):
        if spot is None:
            continue
        is_mixed = stack.has_long and stack.has_short
        is_in_its_bay = _suits_its_bay(stack, spot)
        if is_in_its_bay and not is_mixed and stack not in shared:
            continue
        level, others = lowest_long_box(stack), shared.get(stack, [])
        box, names = stack.boxes[level], [other.name for other in others]
        subject = f"the {stack.feet.get(level, 40)} ft box in {slot(stack, box)}"
        is_over_its_own = any(stack.feet.get(under, 40) <= SHORT for under in range(level))
        rests_on_others = any(max(other.boxes) < level for other in others)
        if rests_on_others and (is_over_its_own or 0 not in stack.boxes):
            short = [other.name for other in others if not other.has_long]
            under = listed([stack.name, *short] if is_over_its_own else short)
            message = f"{subject} rests across the 20 ft stacks {under}, which a plan cannot model"
            yield box.problem("box across stacks", message, stack.name, *names)
        elif is_mixed:
            (ground, feet), *above = sorted(stack.feet.items())
            odd = next(at for at, other in above if (other > SHORT) != (feet > SHORT))
            message = (
                f"the size is '{stack.feet[odd]}', but '{feet}' on {stack.boxes[ground].place}"
            )
            yield stack.boxes[odd].problem(
                "mixed stack", f"{message}, in the same stack", stack.name, *names
            )
        elif not is_in_its_bay:
            message = f"{subject} is in a bay for {spot.feet_by_bay} ft boxes"
            yield box.problem("wrong bay", message, stack.name, *names)
        elif not explained.issuperset([stack, *others]):
            message = f"{subject} covers the ground of {listed(names)}, which holds boxes too"
            yield box.problem("overlap", message, stack.name, *names)
            explained.update([stack, *others])
