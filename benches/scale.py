"""Time and peak memory from 1,000 to 1,000,000 blocks, and how late the searches stop.

Each size runs in a process of its own, on a generated yard with stacks of 10. Linux only.
"""

import multiprocessing
import resource
import tempfile
import time
from collections.abc import Callable
from functools import partial

import brp_rs
from paper import print_header, print_row


def seconds(call: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        call()
        times.append(time.perf_counter() - started)
    return min(times)


def measure_size(blocks: int) -> None:
    yard = brp_rs.generate(blocks // 10, 10)
    with tempfile.TemporaryDirectory() as folder:
        brp_rs.write(yard, path := f"{folder}/yard.txt")
        quick: list[Callable[[], object]] = [
            partial(brp_rs.read, path),
            partial(brp_rs.greedy, yard, heuristic="gah"),
            partial(brp_rs.lower_bound, yard),
        ]
        cells = [f"{1000 * seconds(call, 3):.2f}" for call in quick]
    # Lists, so that the conversion is timed too.
    stacks = list(map(list, yard.stacks))
    cells += [
        f"{seconds(partial(search, stacks, 10)):.3f}"
        for search in (brp_rs.beam_search, brp_rs.solve)
    ]
    print_row([f"{yard.n:,}", *cells, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024])


def lateness(w: int, h: int, group: int) -> list[str]:
    """The worst overrun, for blocks tied in groups of `group`."""
    stacks = [[block // group for block in stack] for stack in brp_rs.generate(w, h).stacks]
    beams = [partial(brp_rs.beam_search, heuristic=rule) for rule in brp_rs.HEURISTICS]
    beams += [partial(brp_rs.beam_search, bound=bound) for bound in brp_rs.BOUNDS]
    beams.append(partial(brp_rs.beam_search, beta=3000 if w * h > 200 else 500_000))
    worst = [
        max(
            seconds(partial(call, stacks, h, time_limit=limit)) - limit
            for call in calls
            for limit in (0.01, 0.3)
        )
        for calls in (beams, [partial(brp_rs.exact)], [partial(brp_rs.solve)])
    ]
    return [f"{1000 * late:.0f}" for late in worst]


def main() -> None:
    columns = [
        "blocks",
        "read, ms",
        "gah, ms",
        "ubalb, ms",
        "beam_search, s",
        "solve, s",
        "peak MB",
    ]
    print_header("growth (the searches have a limit of 1 s)", columns)
    for blocks in (10**3, 10**4, 10**5, 10**6):
        process = multiprocessing.get_context("spawn").Process(target=measure_size, args=(blocks,))
        process.start()
        process.join()
    print_header(
        "milliseconds past the time limit, at worst",
        ["w", "h", "ties", "beam_search", "exact", "solve"],
    )
    for w, h, group in (
        (10, 12, 1),
        (1000, 10, 1),
        (1000, 10, 20),
        (100, 100, 1),
        (100, 100, 20),
        (20, 500, 1),
        (3, 100, 1),
    ):
        print_row([w, h, "yes" if group > 1 else "no", *lateness(w, h, group)])


if __name__ == "__main__":
    main()
