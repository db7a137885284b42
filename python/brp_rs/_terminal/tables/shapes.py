"""A zone's shape: the empty stacks that it adds to an export, and the one that an export shows."""

from collections.abc import Sequence

from ..._errors import InvalidInstance, counted, listed, shown, warn
from ..._formats.names import name_key, number_in
from ..._limits import check_size
from .. import ranges
from ..profile import Profile, Zone, bay_numbering_of, zone_of
from .problems import TableProblem
from .stacks import Stack, by_zone

# Rows that leave wider gaps than this, such as 10, 20, 30, are taken to be numbered so.
_MOST_ROWS_PER_ROW_SEEN, _MOST_ROWS_FROM_ONE = 4, 30


def _seen(stacks: Sequence[Stack], axis: int) -> list[str]:
    """The names of the bays (axis 0) or of the rows (axis 1), in order."""
    spellings = dict.fromkeys(at[axis] for stack in stacks if (at := stack.coordinates))
    names = {name_key(name): name for name in spellings}
    return [names[key] for key in sorted(names)]


def completed(stacks: list[Stack], profile: Profile, problems: list[TableProblem]) -> list[Stack]:
    """`stacks`, and the empty ones that the profile's zones add."""
    zones = by_zone(stacks)
    shaped = [name for name, zone in profile.zones.items() if zone.bays or zone.rows]
    if not shaped or not stacks:
        return stacks
    if stacks[0].coordinates is None:
        raise InvalidInstance("a zone's shape needs a column for the row, or a position code")
    unshaped = [
        name for name in zones if not (zone_of(profile, name).bays or zone_of(profile, name).rows)
    ]
    if unshaped:
        warn(
            f"the profile has no shape for zone {listed(unshaped)}, so only listed stacks are used"
        )
    if "zone" in stacks[0].parts:
        known = set(map(name_key, zones))
        zones |= {name: [] for name in shaped if name_key(name) not in known}
    added: list[Stack] = []
    for name, members in zones.items():
        if name in unshaped:
            continue
        shape = zone_of(profile, name)
        bays = _bays(name, shape, members, bay_numbering_of(profile, name))
        rows = ranges.expanded("rows", shape.rows) or _seen(members, 1)
        check_size(stacks=len(stacks) + len(added) + len(bays) * len(rows))
        slots = {(name_key(bay), name_key(row)): (bay, row) for bay in bays for row in rows}
        for stack in members:
            bay, row = stack.coordinates or ("", "")
            if slots.pop((name_key(bay), name_key(row)), None) is None:
                message = f"stack {shown(stack.name)} is outside the profile's shape of its zone"
                problems.append(stack.rows[0].problem("outside its zone", message, stack.name))
        if not members and slots:
            warn(f"the export lists nothing in zone {shown(name)}, so it was taken to be empty")
        added += _named_like(members or stacks, name, list(slots.values()))
    return sorted([*stacks, *added], key=lambda stack: stack.sort_key)


def _bays(zone: str, shape: Zone, stacks: Sequence[Stack], numbering: str | None) -> list[str]:
    """The bays in which a stack may stand. A range such as 01-27 also names some that cannot."""
    if not shape.bays:
        return _seen(stacks, 0)
    if stacks and "bay" not in stacks[0].parts:
        raise InvalidInstance(f"zone {shown(zone)} has bays, but no column is the bay")
    names = list(ranges.expanded("bays", shape.bays))
    numbered = {number: name for name in names if (number := number_in(name)) is not None}
    odd = {number for number in numbered if number % 2}
    if len(numbered) < len(names) or not odd:
        return names
    if numbering == "first":
        return [numbered[number] for number in sorted(odd)]
    if numbering == "even":
        even = {number + 1 for number in odd if number + 2 in odd}
        # 02-10 counts in long bays, so both ends are bays. 01-10 may well have no bay 10, unless
        # the export shows one.
        ends = numbered.keys() - odd
        if min(numbered) in odd:
            ends &= set(map(number_in, _seen(stacks, 0)))
        width = len(numbered[min(odd)])
        return [str(number).zfill(width) for number in sorted(odd | even | ends)]
    in_use = {(number_in(bay) or 0) % 2 for bay in _seen(stacks, 0)}
    uses_every_other = len(in_use) == 1 and len(_seen(stacks, 0)) > 1
    if numbering is None and uses_every_other and len(odd) < len(names):
        warn(
            f"zone {shown(zone)} uses only every other bay, but its shape adds those between as"
            " stacks of their own; if they share ground, set bay_numbering (--bay-numbering)"
        )
    return names


def _named_like(models: Sequence[Stack], zone: str, slots: list[tuple[str, str]]) -> list[Stack]:
    """Empty stacks at these (bay, row), whose names are spelled as the export spells others."""
    model = models[0]
    own_bay, own_row = model.coordinates or ("", "")
    row_role = "row" if "row" in model.parts else "stack"
    spellings = [{name_key(name): name for name in _seen(models, axis)} for axis in (0, 1)]
    widths = [min(map(len, names.values())) for names in spellings]
    bay_names = {name_key(s.parts.get("bay", "")): s.bay_name for s in models if s.zone == zone}
    added = []
    for slot in slots:
        bay, row = (
            names.get(name_key(name), name.zfill(width) if name.isdecimal() else name)
            for name, names, width in zip(slot, spellings, widths, strict=True)
        )
        changes = [("zone", model.zone, zone), ("bay", own_bay, bay), (row_role, own_row, row)]
        changes = [change for change in changes if change[0] in model.parts]
        bay_name = model.bay_name and _respelled(model.bay_name, changes[:-1])
        parts = {role: new for role, _, new in changes}
        added.append(
            Stack(_respelled(model.name, changes), parts, bay_names.get(name_key(bay), bay_name))
        )
    return added


def _respelled(name: str, changes: Sequence[tuple[str, str, str]]) -> str:
    """`name` with each part replaced, from the right. Failing that, the new parts joined."""
    head, tail = name, ""
    for role, old, new in reversed(changes):
        if role == "zone" and old == new:
            break
        head, found, rest = head.rpartition(old) if old else (head, "", "")
        if not found:
            return "-".join(new for _, _, new in changes)
        tail = new + rest + tail
    return head + tail


def found(stacks: Sequence[Stack], numbering: str | None) -> Zone:
    """The smallest shape that holds one zone's stacks."""
    bays, rows = _seen(stacks, 0) if "bay" in stacks[0].parts else [], _seen(stacks, 1)
    numbers = [number for bay in bays if (number := number_in(bay)) is not None]
    if numbering in ("even", "first") and 0 < len(numbers) == len(bays) and numbers[-1] < 9999:
        # An even bay lies between two odd ones, so `| 1` rounds each end to the odd bay outside.
        first, last = max(1, numbers[0] - 1) | 1, numbers[-1] | 1
        bays = list(ranges.expanded("bays", f"{first:0{len(bays[0])}}-{last}"))
    tiers = max((len(stack.boxes) for stack in stacks), default=0)
    return Zone(bays, _with_gaps_filled(rows), tiers or None)


def _with_gaps_filled(rows: list[str]) -> list[str]:
    try:
        run = ranges.expanded("rows", f"{rows[0]}-{rows[-1]}") if len(rows) > 1 else ()
    except ValueError:
        return rows
    is_from_one = bool(run) and name_key(run[0]) in map(name_key, "01A")
    most = _MOST_ROWS_PER_ROW_SEEN * len(rows)
    if is_from_one:
        most = max(most, _MOST_ROWS_FROM_ONE)
    if len(run) <= most and set(map(name_key, run)) >= set(map(name_key, rows)):
        return list(run)
    return rows


def note_unlisted(stacks: Sequence[Stack], profile: Profile) -> None:
    """Warns if the bays and rows in use leave holes, which are probably empty stacks."""
    unlisted = -len(profile.empty_stacks) if isinstance(profile.empty_stacks, tuple) else 0
    for name, members in by_zone(stacks).items():
        shape = zone_of(profile, name)
        if members[0].coordinates and not (shape.bays or shape.rows):
            rows = _with_gaps_filled(_seen(members, 1))
            unlisted += len(_seen(members, 0)) * len(rows) - len(members)
    if unlisted > 0:
        warn(
            f"up to {counted(unlisted, 'stack')} between those listed may be empty, but unlisted"
            " stacks are not used; a profile can give each zone's bays and rows"
        )
