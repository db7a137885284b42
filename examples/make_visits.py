"""Writes visits.csv: six weeks of an invented depot, a row for each visit. No box in it is real."""

import csv
import random
import sys
from collections.abc import Iterator
from datetime import datetime, timedelta

FIRST_DAY, LAST_DAY = datetime(2027, 3, 1), datetime(2027, 4, 12)
ARRIVALS_PER_DAY, FREE_DAYS = 30, 5
MEAN_DAYS = {"rail": 1.5, "road": 4, "barge": 8}
HEADER = ["Container No", "Size", "Mode", "Gate In", "Free Until", "Gate Out"]


def visits(rng: random.Random) -> Iterator[list[object]]:
    serials, now = iter(rng.sample(range(10**6, 10**7), 2000)), FIRST_DAY
    while (now := now + timedelta(rng.expovariate(ARRIVALS_PER_DAY))) < LAST_DAY:
        mode, size = rng.choice(list(MEAN_DAYS)), rng.choice([20, 40])
        out = now + timedelta(rng.gammavariate(3, MEAN_DAYS[mode] / 3))
        ends = (f"{time:%Y-%m-%d %H:%M}" if time < LAST_DAY else "" for time in (now, out))
        free_until = (now + timedelta(FREE_DAYS)).date()
        yield [f"DEMU{next(serials)}", size, mode, next(ends), free_until, next(ends)]


if __name__ == "__main__":
    csv.writer(sys.stdout, lineterminator="\n").writerows([HEADER, *visits(random.Random(1))])
