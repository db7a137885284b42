"""Writes gate.csv: an invented gate log for 12 stacks of 5. No container in it is real."""

import csv
import random
import sys
from collections.abc import Iterator
from datetime import date, timedelta

FIRST_DAY, DAYS, USUAL_BOXES, MOST_BOXES = date(2027, 3, 1), 45, 47, 54
HEADER = ["Date", "Event", "Unit Nbr", "Planned Pickup"]


def events(rng: random.Random) -> Iterator[list[object]]:
    serials, pickups = iter(rng.sample(range(10**6, 10**7), 1000)), dict[str, date]()
    for today in (FIRST_DAY + timedelta(day) for day in range(DAYS)):
        trucks = [box for box in pickups if pickups[box] <= today]
        trucks += [""] * min(USUAL_BOXES - len(pickups) + len(trucks), 18)
        rng.shuffle(trucks)
        for box in trucks:
            if box:
                del pickups[box]
                yield [today, "Gate Out", box, ""]
            elif len(pickups) < MOST_BOXES:
                box, stay = f"DEMU{next(serials)}", max(1, round(rng.gammavariate(2, 2.5)))
                # One truck in ten comes a day or two off.
                error = rng.choice([-2, -1, 1, 2]) if rng.random() < 0.1 else 0
                pickups[box] = today + timedelta(stay + error)
                yield [today, "Gate In", box, today + timedelta(stay)]


if __name__ == "__main__":
    csv.writer(sys.stdout, lineterminator="\n").writerows([HEADER, *events(random.Random(1))])
