"""The ground that a stack covers, and which empty stacks that leaves open.

Ground is counted in 20 ft bays. A longer box covers two, and sites differ in where they record it:

- "even": 20 ft bays are 01, 03, 05. A box in bay 02 covers 01 and 03.
- "first": the same bays, but that box is recorded in 01.
- "consecutive": 20 ft bays are 1, 2, 3. A long box in bay 1 covers 1 and 2.
- "separate": each length has bays of its own, which share no ground.

Two stacks that share ground must never both hold boxes. That is settled once for a whole plan, by
closing stacks until no two open ones overlap.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import NamedTuple

from .._formats.names import number_in

BAY_NUMBERINGS = ("even", "first", "consecutive", "separate")
SHORT, LONG = 20, 40

Ground = tuple[str, Hashable, int]
"""A zone, a row and a 20 ft bay."""


class Spot(NamedTuple):
    """Where a stack is, in a zone whose bays share ground."""

    zone: str
    row: Hashable
    bay: int
    numbering: str

    def covers(self, feet: int) -> list[Ground]:
        """A box in the wrong kind of bay might lie to either side, so it is given both."""
        offsets: tuple[int, ...] = (0,)
        if self.numbering == "even" and self.bay % 2 == 0:
            offsets = (-1, 1)
        elif feet > SHORT:
            offsets = {"even": (-2, 0, 2), "first": (0, 2), "consecutive": (0, 1)}[self.numbering]
        return [(self.zone, self.row, self.bay + offset) for offset in offsets]

    @property
    def feet_by_bay(self) -> int | None:
        """The length of its boxes, where the bay's number tells."""
        if self.numbering != "even":
            return None
        return LONG if self.bay % 2 == 0 else SHORT


def spot(zone: str, bay: str, row: Hashable, numbering: str | None) -> Spot | None:
    number = number_in(bay)
    if number is None or numbering is None or numbering == "separate":
        return None
    return Spot(zone, row, number, numbering)


class _Candidate(NamedTuple):
    """An empty stack, and a length that it could be opened for."""

    stack: int
    spot: Spot
    feet: int


class Settlement:
    """Decides which empty stacks are open, and for which length.

    Attributes:
        feet: Each stack's length, where it is known or has been decided.
        closed: For each stack that is closed, the one that has its ground.
    """

    def __init__(
        self,
        spots: Sequence[Spot | None],
        feet: Sequence[int | None],
        boxes: Sequence[int],
        skipped: Collection[int],
    ) -> None:
        """`boxes` counts each stack's. A `skipped` stack has none listed, but covers its ground."""
        self.feet = list(feet)
        self._owners: dict[Ground, int] = {}
        self.closed: dict[int, int] = {}
        self._boxes_in_bay: dict[tuple[str, int], Counter[int]] = defaultdict(Counter)
        self._boxes_in_zone: dict[str, Counter[int]] = defaultdict(Counter)
        self._opened = Counter[tuple[str, int]]()
        self._last_bay: dict[str, int] = defaultdict(int)
        empty = []
        for stack, place in enumerate(spots):
            if place is None:
                continue
            self._last_bay[place.zone] = max(self._last_bay[place.zone], place.bay)
            if boxes[stack] or stack in skipped:
                self._occupy(stack, place, boxes[stack])
            else:
                empty.append((stack, place))
        candidates = [
            candidate for stack, place in empty for candidate in self._candidates(stack, place)
        ]
        # A bay that is in use for a length goes first, so that its boxes have room near them.
        self._open(c for c in candidates if self._boxes_in_bay[c.spot.zone, c.spot.bay][c.feet])
        self._open(candidates)

    def _occupy(self, stack: int, place: Spot, boxes: int) -> None:
        feet = self.feet[stack] = self.feet[stack] or place.feet_by_bay
        # Boxes of unknown length may be long.
        for ground in place.covers(feet or LONG):
            self._owners[ground] = stack
            self._last_bay[place.zone] = max(self._last_bay[place.zone], ground[2])
        if feet and boxes:
            self._boxes_in_bay[place.zone, place.bay][feet] += boxes
            self._boxes_in_zone[place.zone][feet] += boxes

    def _candidates(self, stack: int, place: Spot) -> list[_Candidate]:
        if own := self.feet[stack]:
            return [_Candidate(stack, place, own)]
        in_zone = self._boxes_in_zone[place.zone]
        long = [feet for feet in sorted(in_zone) if feet > SHORT] or [LONG]
        if place.feet_by_bay:
            lengths = long if place.feet_by_bay == LONG else [SHORT]
        else:
            sticks_out = place.covers(LONG)[-1][2] > self._last_bay[place.zone]
            lengths = [SHORT] if sticks_out else [SHORT, *long]
        return [_Candidate(stack, place, feet) for feet in lengths]

    def _open(self, candidates: Iterable[_Candidate]) -> None:
        """In each zone, the length with the fewest open stacks for its boxes chooses next."""
        queues: dict[str, dict[int, deque[_Candidate]]] = defaultdict(lambda: defaultdict(deque))
        for candidate in candidates:
            queues[candidate.spot.zone][candidate.feet].append(candidate)
        for zone, by_length in queues.items():
            boxes = self._boxes_in_zone[zone]
            while waiting := [feet for feet in by_length if by_length[feet]]:
                needs = [boxes[feet] / (1 + self._opened[zone, feet]) for feet in waiting]
                self._consider(by_length[waiting[needs.index(max(needs))]].popleft())

    def _consider(self, candidate: _Candidate) -> None:
        stack, place, feet = candidate
        ground = place.covers(feet)
        owners = [self._owners[part] for part in ground if part in self._owners]
        if stack in owners:
            return
        self.feet[stack] = feet
        if owners:
            self.closed[stack] = owners[0]
        else:
            self.closed.pop(stack, None)
            self._owners.update(dict.fromkeys(ground, stack))
            self._opened[place.zone, feet] += 1
