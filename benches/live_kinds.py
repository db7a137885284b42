"""Sets a live yard beside the usual rules, on kinds of traffic whose departures are loose.

With the path of a depot's visits, it plays those. See docs/benchmarks.md for that file.
"""

import argparse
import csv
import heapq
import math
import random
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from itertools import islice
from typing import Any, NamedTuple

import brp_rs

DAYS = 6
"""The mean dwell of every kind, roughly."""
YARDS = {"Bay, 6 × 5": (6, 5, 0.7), "Block, 48 × 5": (48, 5, 0.7), "Roomy block": (48, 5, 0.3)}


class Event(NamedTuple):
    at: float | datetime
    container: int
    arrival: dict[str, Any] | None
    """The keywords of `store`, or None for a pickup."""


Kind = Callable[[random.Random, float], tuple[float, dict[str, Any]]]
"""Draws the dwell of a box that arrives now, and the keywords of its `store`."""


def _days(rng: random.Random, shape: float, mean: float = DAYS) -> float:
    return rng.gammavariate(shape, mean / shape)


def kept(rng: random.Random, now: float) -> tuple[float, dict[str, Any]]:
    dwell = _days(rng, 2)
    return dwell, {"departure": math.floor(now + dwell)}


def guessed(rng: random.Random, now: float) -> tuple[float, dict[str, Any]]:
    guess = _days(rng, 2)
    return guess * _days(rng, 5, 1), {"departure": now + guess}


def by_mode(rng: random.Random, now: float) -> tuple[float, dict[str, Any]]:
    mode, mean = rng.choice([("barge", 2), ("truck", 4), ("empty", 12)])
    return _days(rng, 2, mean), {"mode": mode}


def by_day_of_arrival(rng: random.Random, now: float) -> tuple[float, dict[str, Any]]:
    """The boxes of each day are fetched at a pace of their own, which the yard is not told."""
    return _days(rng, 3, _days(random.Random(math.floor(now)), 2)), {}


def by_booking(rng: random.Random, now: float) -> tuple[float, dict[str, Any]]:
    """The boxes of each half day leave within an hour, on a day that the yard is not told."""
    booking = math.floor(2 * now)
    leaves = (booking + 1) / 2 + _days(random.Random(booking), 2) + rng.uniform(0, 1 / 24)
    return leaves - now, {}


KINDS: dict[str, Kind] = {
    "The day is announced and kept": kept,
    "Half are announced and kept": lambda rng, now: (
        kept(rng, now) if rng.random() < 0.5 else (_days(rng, 2), {})
    ),
    "Announcements are guesses": guessed,
    "None; a label tells much": by_mode,
    "None; dwell times are alike": lambda rng, now: (_days(rng, 4), {}),
    "None; each day's arrivals have their own pace": by_day_of_arrival,
    "None; boxes that come together leave together": by_booking,
    "Only a deadline": lambda rng, now: (_days(rng, 1.3), {"departure": now + 4}),
    "None; all leave with a weekly ship": lambda rng, now: (
        7 * math.ceil((now + 2) / 7) - now + rng.uniform(0, 0.5),
        {},
    ),
    "Nothing tells when a box leaves": lambda rng, now: (_days(rng, 1), {}),
}


def visits(kind: Kind, boxes: float, most: int, seed: int = 0) -> Iterator[Event]:
    """Holds about so many boxes, and turns away any beyond `most`."""
    rng, now = random.Random(seed), 0.0
    leaving: list[tuple[float, int]] = []
    for container in range(10**12):
        now += rng.expovariate(boxes / DAYS)
        while leaving and leaving[0][0] <= now:
            yield Event(*heapq.heappop(leaving), None)
        if len(leaving) < most:
            dwell, arrival = kind(rng, now)
            heapq.heappush(leaving, (now + dwell, container))
            yield Event(now, container, arrival)


def make(live: brp_rs.LiveYard, event: Event) -> None:
    if event.arrival is None:
        live.fetch(event.container, at=event.at)
    else:
        live.store(event.container, at=event.at, **event.arrival)


def per_pickup(w: int, h: int, events: Iterable[Event], **options: Any) -> dict[str, float]:
    ground, policies = brp_rs.Instance([[]] * w, h), ("learned", "levelling", "eri", "em")
    yards = {one: brp_rs.LiveYard(ground, policy=one, time_limit=0, **options) for one in policies}
    for event in events:
        for live in yards.values():
            make(live, event)
    return {policy: live.relocations / live.pickups for policy, live in yards.items()}


def share(costs: dict[str, float]) -> str:
    ours, *usual = costs.values()
    if min(usual) < 0.005:
        return f"{ours:.3f} for {min(usual):.3f}"
    return f"{ours / min(usual):.0%} of {min(usual):.2f}"


def generated() -> None:
    print("| Departures |", " | ".join(YARDS), "|")
    for name, kind in KINDS.items():
        cells = []
        for w, h, fill in YARDS.values():
            events = islice(visits(kind, fill * w * h, w * h - h + 1), 40_000)
            cells.append(share(per_pickup(w, h, events, window=1, learn_from=["mode"])))
        print("|", name, "|", " | ".join(cells), "|", flush=True)


def depot(path: str) -> None:
    def moment(text: str) -> datetime:
        return datetime.strptime(text, "%d-%m-%Y %H:%M")

    with open(path, encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["OUT_TIME"].strip()]
    for feet, w in ("20", 214), ("40", 106):
        events = []
        for number, row in enumerate(row for row in rows if row["CON_SIZE"] == feet):
            came, left = moment(row["IN_TIME"]), moment(row["OUT_TIME"])
            if datetime(2023, 2, 1) <= came < left:
                labels = {"status": row["STATUS"], "prefix": row["REF_ID"][:3]}
                arrival = {"departure": moment(row["VALIDITY"]), **labels}
                events += [Event(came, number, arrival), Event(left, number, None)]
        events.sort(key=lambda event: (event.at, event.arrival is not None))
        costs = per_pickup(w, 5, events, window="day", learn_from=["status", "prefix"])
        figures = ", ".join(f"{policy} {cost:.3f}" for policy, cost in costs.items())
        print(f"{feet} ft, {len(events) // 2} visits, {w} × 5: {figures}; {share(costs)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("depot", nargs="?", help="a CSV file")
    if (path := parser.parse_args().depot) is None:
        generated()
    else:
        depot(path)
