"""Counts the relocations that the terminal itself made, by its log.

They are the moves that it lists, and those that its positions imply: a box that lay over a fetched
one must have been moved. Where that box went is not known, so the count is the least it can be.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

from .._formats.names import name_key
from .._live.yard import LiveYard, state_of
from .._terminal.logs.log import Log, LogEvent
from .._terminal.tables.values import tiers
from .feed import Feed

# Positions are taken to name something larger than a stack, such as a bay, if more boxes than this
# lie in one, or if more than this share of boxes land in a slot that is taken.
_TALLEST_STACK, _MOST_CLASHES = 12, 0.1


class Ledger:
    """Follows the boxes through the stacks that the log names.

    Attributes:
        tallest, widest: The most boxes in one stack, and the most stacks in use at once.
    """

    def __init__(self, log: Log, feed: Feed, yard: LiveYard) -> None:
        self._log, self._feed = log, feed
        self._stacks: dict[Hashable, list[tuple[float, Any]]] = defaultdict(list)
        self._stack_of: dict[Any, Hashable] = {}
        # The boxes that must have been moved, though the log has not said so yet; and when.
        self._presumed: dict[Any, float] = {}
        self.listed = self._implied = self._placed = self._clashes = 0
        self.tallest = self.widest = 0
        state = state_of(yard)
        self._tallest_allowed = max(_TALLEST_STACK, min(state.ground.h, 100))
        for index, stack in enumerate(state.stacks):
            for name, *_ in stack:
                self._put(name, index, None)
        self._placed = 0

    @property
    def has_stacks(self) -> bool:
        """Whether the log's positions can be believed."""
        is_sound = self._clashes <= _MOST_CLASHES * self._placed
        return self._placed > 0 and is_sound and self.tallest <= self._tallest_allowed

    @property
    def implied(self) -> int:
        return self._implied if self.has_stacks else 0

    def follow(self, event: LogEvent) -> None:
        box, row = str(event.container), event.row
        if event.call == "move":
            corrections = self._log.extras.get("correction")
            if not (corrections and corrections[row] == "True"):
                self.listed += 1
                self._implied -= self._presumed.pop(box, None) is not None
            self._take(box)
        elif event.call == "fetch":
            # Two boxes that leave at one time may be listed in either order.
            self._implied -= self._presumed.pop(box, None) == event.time
            self._dig(box, event)
        if event.call in ("store", "move") and (stack := self._feed.stack(row)) is not None:
            slot = self._log.slots[row]
            self._put(box, stack, slot.tier if slot else None)

    def _dig(self, box: str, event: LogEvent) -> None:
        stack = self._stacks[self._stack_of[box]] if box in self._stack_of else []
        names = [name for _, name in stack]
        blockers = names[names.index(box) + 1 :] if names else []
        given = self._feed.stacks_of_dig(event.row)
        targets: Sequence[Any] = given if isinstance(given, tuple) else ()
        self.listed += len(targets)
        for turn, blocker in enumerate(reversed(blockers)):
            self._take(blocker)
            if turn < len(targets):
                self._put(blocker, self._feed.known_stack(targets[turn]), None)
            else:
                self._presumed[blocker] = event.time
                self._implied += 1
        self._take(box)

    def _take(self, box: str) -> None:
        if (key := self._stack_of.pop(box, None)) is None:
            return
        self._stacks[key] = [entry for entry in self._stacks[key] if entry[1] != box]
        if not self._stacks[key]:
            del self._stacks[key]

    def _put(self, box: str, stack: int | str, tier: str | None) -> None:
        if self.tallest > self._tallest_allowed:
            return
        key = name_key(stack) if isinstance(stack, str) else stack
        level = _level(tier)
        for other in [name for own, name in self._stacks[key] if own == level]:
            self._clashes += 1
            self._take(other)
        boxes = self._stacks[key]
        if level is None:
            level = boxes[-1][0] + 0.01 if boxes else -1
        boxes.append((level, box))
        boxes.sort(key=lambda entry: entry[0])
        self._stack_of[box] = key
        self._placed += 1
        self.tallest = max(self.tallest, len(boxes))
        self.widest = max(self.widest, len(self._stacks))


def _level(tier: str | None) -> float | None:
    """Only the order of the tiers matters here."""
    if tier is None:
        return None
    return tiers.level(tier, "A,B,C") if tiers.is_letter(tier) else tiers.number(tier)
