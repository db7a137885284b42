"""Writes inventory.csv: an invented export, as untidy as real ones. No container in it is real."""

import csv
import random
import sys
from collections.abc import Iterator
from datetime import datetime, timedelta

LAST_BAY, ROWS, TIERS = {"A": 19, "B": 15}, 6, 4
HEADER = ["Unit Nbr", "Type ISO", "T-State", "Position", "Line Op", "Weight (kg)", "In Time"]
HEADER += ["Pickup Date", "Pickup Time"]
CODES = {20: ["22G1", "22G0", "22T6"], 40: ["45G1", "42G1", "45R1"]}
NOW = datetime(2027, 2, 28, 22)

Row = list[object]


def box(rng: random.Random, feet: int, position: str, state: str = "Yard") -> Row:
    arrival = NOW - timedelta(minutes=rng.randrange(12_000))
    pickup = NOW + timedelta(days=rng.randrange(6), hours=rng.randrange(8, 22, 2))
    booked = [f"{pickup:%d-%b-%Y}", f"{pickup:%H:%M}"]
    # Some boxes have no booking, which the system writes in two ways.
    when = rng.choices([booked, ["", ""], ["01-Jan-1900", "00:00"]], [94, 3, 3])[0]
    unit = [f"DEMU{rng.randrange(10**6, 10**7)}", rng.choice(CODES[feet]), state, position]
    line, weight = rng.choice(["ABC", "KLM", "XYZ"]), rng.randrange(2200, 30_000, 10)
    return [*unit, line, weight, f"{arrival:%d-%b-%Y %H:%M}", *when]


def stacked(rng: random.Random) -> Iterator[Row]:
    """A 40 ft box is recorded in the even bay between the two that it covers."""
    for zone, last in LAST_BAY.items():
        for even in range(2, last, 4):
            feet = 20 if even % 3 == 0 else 40
            for bay in [even - 1, even + 1] if feet == 20 else [even]:
                for row in range(1, ROWS + 1):
                    # An empty stack has no row in the export.
                    for tier in range(1, 1 + rng.choice([0, 1, 2, 3, 3, TIERS, TIERS])):
                        yield box(rng, feet, f"Y-DEM-{zone}{bay:02}{row:02}.{tier}")


def untidy(rng: random.Random) -> list[Row]:
    rows = list(stacked(rng))
    second_tiers = [row for row in rows if str(row[3]).endswith(".2")]
    lost, doubled, moved, misread = rng.sample(second_tiers, 4)
    rows.remove(next(row for row in rows if row[3] == f"{str(lost[3])[:-1]}1"))
    rows.append([f"DEMU{rng.randrange(10**6, 10**7)}", *doubled[1:]])
    misread[0] = f"{str(moved[0])[:4]} {str(moved[0])[4:10]}-{str(moved[0])[10:]}"
    rows += [box(rng, 40, f"T-TRK{rng.randrange(100, 999)}", "EC/Out") for _ in range(3)]
    rows += [box(rng, 20, f"V-DEMO7-02{tier}82", "Inbound") for tier in ("02", "04")]
    # A box that has left keeps its last position, where another now stands.
    for _, code, _, position, *_ in rng.sample(rows[:50], 4):
        rows.append(box(rng, 20 if code in CODES[20] else 40, str(position), "Departed"))
    rng.shuffle(rows)
    return rows


if __name__ == "__main__":
    units = untidy(random.Random(1))
    title: list[Row] = [["Yard inventory"], [f"Printed {NOW:%d-%b-%Y %H:%M}"], []]
    total: Row = [f"Total: {len(units)} units", *[""] * (len(HEADER) - 1)]
    csv.writer(sys.stdout, lineterminator="\n").writerows([*title, HEADER, *units, total])
