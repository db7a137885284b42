"""Writes terminal.csv: an invented export of two blocks. No container in it is real."""

import csv
import random
import sys
from collections.abc import Iterator
from datetime import datetime, timedelta

ROWS, TIERS = 6, 5
BAYS = {"A": 14, "B": 10}
HEADER = ["Unit Nbr", "Position", "Length", "Reefer", "Max Tiers", "Vessel", "Planned Departure"]
CALLS = [datetime(2027, 3, 1, 6) + timedelta(hours=14 * call) for call in range(12)]


def slots(rng: random.Random) -> Iterator[list[object]]:
    serials = iter(rng.sample(range(10**6, 10**7), 1000))
    for zone, bays in BAYS.items():
        for bay in range(1, bays + 1):
            length, reefer = (20, 40)[bay > bays // 3], "Y" if (zone, bay) > ("B", 8) else ""
            for row in range(1, ROWS + 1):
                # Reefer racks are lower, and so is the row beside the trucks.
                limit = TIERS - bool(reefer or row == 1)
                for tier in range(1, 1 + rng.choice([1, 2, 3, 3, 4, 4, limit])):
                    call = rng.randrange(len(CALLS) + 1)
                    box = [f"DEMU{next(serials)}", f"{zone}-{bay:02}-{row}-{tier}", length, reefer]
                    yield [*box, limit, *(["", ""] if call == len(CALLS) else booking(call))]


def booking(call: int) -> list[str]:
    return [f"V{101 + call}", f"{CALLS[call]:%d/%b/%Y %H:%M}"]


if __name__ == "__main__":
    csv.writer(sys.stdout, lineterminator="\n").writerows([HEADER, *slots(random.Random(1))])
