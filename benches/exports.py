"""Times `inspect` on a large, dirty export: 100,000 rows, of which 10,000 have a problem.

Departures are to the minute. With --seconds they are to the second, so that nearly all differ.
"""

import random
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count, islice, product
from pathlib import Path

import brp_rs

ROWS = 100_000
SECONDS = ":%S" if "--seconds" in sys.argv else ""
HEADER = "Unit Nbr,Type ISO,T-State,Position,Line Op,Weight,Vessel,In Time,Planned Departure"


def lines(rng: random.Random) -> Iterator[str]:
    """Two stacks in five have one problem each."""
    serials, start = count(10**6), datetime(2027, 3, 1)
    for block, bay, row in product(range(1000), range(2, 80, 4), range(1, 11)):
        fault = rng.randrange(10)
        for tier in range(1, 5):
            name, leaves = f"DEMU{next(serials)}", start + timedelta(seconds=rng.randrange(10**6))
            when = "soon" if (fault, tier) == (0, 1) else f"{leaves:%d-%b-%Y %H:%M{SECONDS}}"
            if tier == 4:
                name = f"DEMU{int(name[4:]) - 1}" if fault == 1 else name
                tier = {2: 5, 3: 3}.get(fault, tier)
            position = f"Y-DEM-B{block}X{bay:02}{row:02}.{tier}"
            yield f"{name},45G1,Yard,{position},ABC,{rng.randrange(30_000)},V1,{start},{when}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "export.csv")
        path.write_text("\n".join([HEADER, *islice(lines(random.Random(1)), ROWS)]))
        started = time.perf_counter()
        found = brp_rs.inspect(path, 5)
        print(found)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (
        20 if sys.platform == "darwin" else 10
    )
    print(f"{len(found.problems)} problems in {time.perf_counter() - started:.1f} s and {peak} MB")
