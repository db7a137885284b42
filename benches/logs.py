"""Times `inspect` on a generated table of visits: `python benches/logs.py ROWS [--compare]`.

Times are to the second, so that nearly all differ. About a thousand boxes are there at once.
"""

import random
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

import brp_rs

MEAN_DAYS = {"rail": 1, "truck": 2, "barge": 4}


def lines(count: int, rng: random.Random) -> Iterator[str]:
    yield "Container No,ISO,Mode,Gate In,Free Until,Gate Out\n"
    came = datetime(2027, 3, 1)
    for serial in range(count):
        came += timedelta(seconds=rng.expovariate(1 / 200))
        mode, iso = rng.choice(list(MEAN_DAYS)), rng.choice(["22G1", "45G1"])
        left = came + timedelta(rng.expovariate(1 / MEAN_DAYS[mode]))
        times = ",".join(f"{one:%d/%m/%Y %H:%M:%S}" for one in (came, came + timedelta(3), left))
        yield f"DEMU{serial:07},{iso},{mode},{times}\n"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "visits.csv")
        with path.open("w") as file:
            file.writelines(lines(int(sys.argv[1]), random.Random(1)))
        started = time.process_time()
        print(brp_rs.compare(path) if "--compare" in sys.argv else brp_rs.inspect(path))
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit // 10**6
    print(f"{time.process_time() - started:.0f} CPU seconds and {peak} MB")
