"""Guesses how the bays are numbered, from where the long boxes stand."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ...._errors import listed, warn
from ...footprints import LONG, SHORT, Spot
from ...options import Options
from ...profile import bay_numbering_of, zone_of
from .. import ground
from ..stacks import Stack, by_zone
from .samples import MOST

_MEANINGS = {
    "even": "a 40 ft box in bay 02 covers the 20 ft bays 01 and 03",
    "first": "a 40 ft box in bay 01 also covers bay 03",
    "consecutive": "a 40 ft box in bay 1 also covers bay 2",
    "separate": "each length has bays of its own, which share no ground",
}
_SHARED = ("even", "first", "consecutive")


def with_numbering(profile: Options, stacks: Sequence[Stack]) -> Options:
    """It stays unset where no numbering would make a difference to this export."""
    if not any(stack.has_long for stack in stacks):
        return profile
    zones = {
        zone: members
        for zone, members in by_zone(stacks).items()
        if bay_numbering_of(profile, zone) is None and ground.has_numbered_bays(members)
    }
    own = {
        zone: next((n for n in _SHARED if _fits(n, members)), "separate")
        for zone, members in zones.items()
        if any(stack.has_long for stack in members)
    }
    at_stake = [zone for zone in own if _matters(own[zone], zones[zone], profile, zone)]
    if not at_stake:
        return profile
    votes = Counter(own[zone] for zone in at_stake for _ in zones[zone])
    ((site, _),) = votes.most_common(1)
    exceptions = {}
    for zone, members in zones.items():
        numbering = own.get(zone, "separate")
        if numbering == site:
            continue
        needs_its_own = zone in at_stake if site == "separate" else not _fits(site, members)
        if needs_its_own:
            exceptions[zone] = numbering
    for numbering in dict.fromkeys([site, *exceptions.values()]):
        others = [zone for zone in exceptions if exceptions[zone] == numbering]
        where = f" in zone {listed(others)}" if others else ""
        warn(
            f'the bay numbering{where} was taken to be "{numbering}": {_MEANINGS[numbering]};'
            " if it is not, set bay_numbering (--bay-numbering)"
        )
    shapes_now = {z: replace(zone_of(profile, z), bay_numbering=n) for z, n in exceptions.items()}
    return replace(profile, bay_numbering=site, zones={**profile.zones, **shapes_now})


def _fits(numbering: str, stacks: Sequence[Stack]) -> bool:
    """Whether most stacks are in the right kind of bay, and few stand on the same ground."""
    spots = [spot for stack in stacks if (spot := ground.spot_of(stack, numbering))]
    long = [spot for stack, spot in zip(stacks, spots, strict=True) if stack.has_long]
    short = [spot for stack, spot in zip(stacks, spots, strict=True) if stack.has_short]
    if numbering == "even":
        is_laid_out = _are_mostly(long, 0) and _are_mostly(short, 1)
    elif numbering == "first":
        is_laid_out = _are_mostly(long, 1) and _are_mostly(spots, 1)
    else:
        # Any yard with separate bays would fit this numbering too. So it needs a sign of its own:
        # a bay with both lengths, or no stack in the bay after each long box.
        long_bays = {spot.bay for spot in long}
        skips = len(long_bays) > 1 and not any(spot.bay - 1 in long_bays for spot in spots)
        is_laid_out = skips or any(spot.bay in long_bays for spot in short)
    if not is_laid_out:
        return False
    clashes = sum(
        ground.lowest_long_box(stack) == 0 and any(0 in other.boxes for other in others)
        for stack, others in ground.overlaps(stacks, spots).items()
    )
    return clashes <= (1 - MOST) * len(long)


def _are_mostly(spots: Sequence[Spot], parity: int) -> bool:
    return sum(spot.bay % 2 == parity for spot in spots) >= MOST * len(spots)


def _matters(numbering: str, stacks: Sequence[Stack], profile: Options, zone: str) -> bool:
    """For a zone with long boxes: whether it has short ones too, or stacks that could overlap."""
    if zone_of(profile, zone).bays or any(stack.has_short for stack in stacks):
        return True
    if numbering != "separate" and profile.empty_stacks:
        return True
    covered = [
        part
        for stack in stacks
        if (spot := ground.spot_of(stack, numbering))
        for part in spot.covers(LONG if stack.has_long else SHORT)
    ]
    return len(set(covered)) < len(covered)
