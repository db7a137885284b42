"""A live yard in plain lists, the usual rules, and expected relocations by trying everything."""

import heapq
import math
import random
from functools import cache

RULES = {
    "levelling": lambda day, days: len(days),
    "eri": lambda day, days: (sum(1 if d < day else 0.5 for d in days if d <= day), -len(days)),
    "em": lambda day, days: (
        (0, least, 0, -len(days))
        if (least := min(days, default=math.inf)) > day
        else (1, -least, days.count(least), -len(days))
    ),
}


def traffic(boxes, days, seed, strays=0.0):
    """(name, day) for an arrival and (name, None) for a pickup, with `boxes` held at most."""
    rng, leaving, count = random.Random(seed), {}, 0
    for today in range(days):
        due = [name for name in leaving if leaving[name] <= today]
        events = due + [None] * (boxes // 4)
        rng.shuffle(events)
        for name in events:
            if name:
                del leaving[name]
                yield name, None
            elif len(leaving) < boxes:
                name, day, count = f"B{count}", today + rng.randint(1, 8), count + 1
                leaving[name] = today + rng.randint(1, 8) if rng.random() < strays else day
                yield name, day


def play(live, events):
    """The steps of all events."""
    steps = []
    for name, day in events:
        steps += live.fetch(name) if day is None else [live.store(name, day)]
    return steps


class Referee:
    """Follows steps, and fails on an illegal one."""

    def __init__(self, names, limits, groups=None):
        self.stacks, self.limits = [list(stack) for stack in names], limits
        self.groups = groups or [0] * len(limits)

    def follow(self, steps):
        for step in steps:
            assert (step.source is None) == (step.action == "store")
            if step.source is not None:
                assert self.stacks[step.source].pop() == step.container
            if step.action == "relocate":
                assert step.source != step.target
                assert self.groups[step.source] == self.groups[step.target]
            if step.action != "retrieve":
                self.stacks[step.target].append(step.container)
                assert len(self.stacks[step.target]) <= self.limits[step.target]

    def can_dig_any(self, group):
        members = [s for s, own in enumerate(self.groups) if own == group]
        free = {s: self.limits[s] - len(self.stacks[s]) for s in members}
        return all(len(self.stacks[s]) - 1 <= sum(free.values()) - free[s] for s in members)


def expected(stacks, h):
    @cache
    def between_digs(stacks):
        due = min((day for stack in stacks for day in stack), default=None)
        slots = [(s, t) for s, stack in enumerate(stacks) for t, d in enumerate(stack) if d == due]
        return sum(dig(stacks, *slot) for slot in slots) / max(len(slots), 1)

    def dig(stacks, source, tier):
        rest = [stack[:-1] if at == source else stack for at, stack in enumerate(stacks)]
        if len(rest[source]) == tier:
            return between_digs(tuple(sorted(rest)))
        return 1 + min(
            dig(
                [(*s, stacks[source][-1]) if at == to else s for at, s in enumerate(rest)],
                source,
                tier,
            )
            for to in range(len(stacks))
            if to != source and len(stacks[to]) < h
        )

    return between_digs(tuple(map(tuple, stacks)))


def visits(draw, boxes, pickups, seed, most=math.inf):
    """Timed events: (time, name, keywords of `store`), with None for a pickup.

    `draw(rng, now)` gives a box's dwell, whose mean should be 1, and those keywords.
    """
    rng, leaving, now, count = random.Random(seed), [], 0.0, 0
    while pickups > 0:
        now += rng.expovariate(boxes)
        while leaving and leaving[0][0] <= now:
            pickups -= 1
            yield *heapq.heappop(leaving), None
        if len(leaving) < most:
            dwell, keywords = draw(rng, now)
            heapq.heappush(leaving, (now + dwell, name := f"B{(count := count + 1)}"))
            yield now, name, keywords


def play_visits(live, events, clock=lambda time: time):
    """The steps of each event. `clock` turns a time into `at`."""
    return [
        live.fetch(name, at=clock(time))
        if keywords is None
        else [live.store(name, at=clock(time), **keywords)]
        for time, name, keywords in events
    ]
