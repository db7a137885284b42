"""Times a live yard, and sets its relocations beside the usual rules' on generated traffic."""

import argparse
import random
import resource
import time
from collections.abc import Iterator
from itertools import islice, product
from typing import Any

import brp_rs
import numpy as np
from live_kinds import by_mode, guessed, kept, make, visits

LEARNING: dict[str, Any] = {"time_limit": 0, "window": 1, "learn_from": ["mode", "booking"]}

Event = tuple[int, int | None]
"""A box with its announced day when it arrives, and with None when it is fetched."""


def traffic(boxes: int, strays: float = 0.0, seed: int = 0) -> Iterator[Event]:
    """Keeps about so many boxes for five days each. `strays` of them miss their day."""
    rng, leaving, count, held = random.Random(seed), dict[int, list[int]](), 0, 0
    for today in range(1, 10**9):
        events: list[int | None] = [*leaving.pop(today, [])]
        events += [None] * min(boxes - held + len(events), boxes // 3)
        rng.shuffle(events)
        for box in events:
            if box is not None:
                held -= 1
                yield box, None
            elif held < boxes * 1.04:
                day = today + max(1, round(rng.gammavariate(2, 2.5)))
                error = rng.choice((-2, -1, 1, 2)) if rng.random() < strays else 0
                leaving.setdefault(max(today + 1, day + error), []).append(count)
                yield count, day
                count, held = count + 1, held + 1


def play(live: brp_rs.LiveYard, events: Iterator[Event], count: int) -> Iterator[list[brp_rs.Step]]:
    for box, day in islice(events, count):
        yield live.fetch(box) if day is None else [live.store(box, day)]


def block(bays: int, rows: int, h: int) -> brp_rs.Instance:
    positions = [(bay, row) for bay in range(bays) for row in range(1, rows + 1)]
    return brp_rs.Instance([[]] * len(positions), h, positions=positions)


def booked(rng: random.Random, now: float) -> tuple[float, dict[str, Any]]:
    """Loose traffic that gives the forecast the most to do: nearly every booking is new."""
    dwell, arrival = rng.choice([by_mode, guessed])(rng, now)
    return dwell, arrival | {"booking": rng.getrandbits(20)}


def latency() -> None:
    for kind, crane in product([kept, booked], [None, brp_rs.Crane()]):
        live = brp_rs.LiveYard(block(750, 10, 5), crane=crane, **LEARNING)
        events, seconds = visits(kind, 42_000, 36_000), []
        for event in islice(events, 100_000):
            started = time.perf_counter()
            make(live, event)
            seconds.append(time.perf_counter() - started)
        print(
            f"{kind.__name__}, crane={bool(crane)}, {len(live)} boxes at the end:"
            f" {1000 * np.mean(seconds[-20_000:]):.2f} ms a call then,"
            f" and {1000 * max(seconds):.1f} ms at most"
        )


def memory() -> None:
    live, events = brp_rs.LiveYard(block(1, 10, 6), **LEARNING), visits(booked, 45, 55)
    for done in range(200_000, 1_000_001, 200_000):
        for event in islice(events, 200_000):
            make(live, event)
        print(f"{done} events: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss} KiB at most")


def time_limits() -> None:
    for policy, limit in ("em", 0), ("learned", 0), ("learned", 0.001), ("learned", 0.01):
        live = brp_rs.LiveYard(block(1, 6, 5), policy=policy, time_limit=limit, threads=1)
        sum(1 for _ in play(live, traffic(24), 20_000))
        print(f"{policy}, {limit} s: {live.relocations / live.pickups:.3f} relocations a pickup")


def cranes() -> None:
    crane, yard = brp_rs.Crane(), block(20, 6, 5)
    for own in None, crane:
        live, seconds, at = brp_rs.LiveYard(yard, time_limit=0, crane=own), 0.0, (0, 0)
        for step in (step for steps in play(live, traffic(450), 20_000) for step in steps):
            ends = [None if s is None else divmod(s, 6) for s in (step.source, step.target)]
            lane = next(filter(None, ends))[0], -1
            for bay, row in (end or lane for end in ends):
                seconds += crane.bay_seconds * abs(bay - at[0]) + crane.start_seconds * (
                    bay != at[0]
                )
                seconds, at = seconds + crane.row_seconds * abs(row - at[1]), (bay, row)
            seconds += crane.handling_seconds
        moves, seconds = live.relocations / live.pickups, seconds / live.pickups
        print(f"crane={bool(own)}: {moves:.3f} relocations and {seconds:.1f} s of crane a pickup")


if __name__ == "__main__":
    tables = {table.__name__: table for table in (memory, latency, time_limits, cranes)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    tables[parser.parse_args().table]()
