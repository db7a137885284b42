"""Prints the comparisons of Bacci, Mattia and Ventura (2019) as Markdown tables.

Give it files or folders of yards; docs/benchmarks.md says where the public sets come from.
With none, it generates look-alikes of the paper's test beds.
"""

import argparse
import importlib
import time
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from statistics import fmean
from typing import Any

import brp_rs
from brp_rs import Instance

Sets = dict[str, list[Instance]]
Solver = Callable[[Instance], Any]

# The greedy rules that the paper reimplemented; the best of them is its column BL.
PAPER_RULES = ("min_max", "eri", "difference1", "pr4", "chain", "gah", "chainf")
BETAS = (50, 100, 200, 300, 400, 500, 600, 700, 800)
SIZE_EDGES = (
    0,
    40,
    60,
    80,
    100,
    120,
    140,
    200,
    400,
    500,
    600,
    700,
    1000,
    2000,
    4000,
    5000,
    7000,
    10000,
)


def print_row(cells: Iterable[object]) -> None:
    print(
        "| " + " | ".join(f"{c:.3f}" if isinstance(c, float) else str(c) for c in cells) + " |",
        flush=True,
    )


def print_header(title: str, columns: Sequence[object]) -> None:
    print(f"\n## {title}\n")
    print_row(columns)
    print_row(["---"] * len(columns))


def bounds(sets: Sets) -> None:
    print_header("bounds: mean value (mean microseconds)", ["set", "yards", *brp_rs.BOUNDS])
    for name, yards in sets.items():
        cells = []
        for bound in brp_rs.BOUNDS:
            started = time.perf_counter()
            mean = fmean(brp_rs.lower_bound(yard, bound=bound) for yard in yards)
            cells.append(f"{mean:.2f} ({1e6 * (time.perf_counter() - started) / len(yards):.0f})")
        print_row([name, len(yards), *cells])


def wins(title: str, sets: Sets, option: str, values: Sequence[object], limit: float) -> None:
    by_size = defaultdict(list)
    for yards in sets.values():
        for yard in yards:
            by_size[SIZE_EDGES[bisect_right(SIZE_EDGES, yard.n) - 1]].append(yard)
    print_header(f"{title}: yards on which each gives the best plan", ["n from", "yards", *values])
    search: Callable[..., brp_rs.Result] = partial(brp_rs.beam_search, time_limit=limit, threads=1)
    for size, yards in sorted(by_size.items()):
        counts = [
            [search(yard, **{option: value}).relocations for value in values] for yard in yards
        ]
        print_row(
            [
                size,
                len(yards),
                *(sum(row[k] == min(row) for row in counts) for k in range(len(values))),
            ]
        )


def best_greedy(yard: Instance) -> brp_rs.Result:
    results = (brp_rs.greedy(yard, heuristic=rule) for rule in PAPER_RULES)
    return min(results, key=lambda result: result.relocations)


def measure(solver: Solver, yards: list[Instance]) -> str:
    """Every plan is replayed, so a method of your own is held to the same rules."""
    started = time.perf_counter()
    plans = list(map(solver, yards))
    seconds = (time.perf_counter() - started) / len(yards)
    mean = fmean(brp_rs.check(yard, moves=plan) for yard, plan in zip(yards, plans, strict=True))
    proven = sum(getattr(plan, "optimal", False) for plan in plans)
    return f"{mean:.3f} ({seconds:.3f}, {proven})"


def classes(sets: Sets, limit: float, own: dict[str, Solver]) -> None:
    solvers: dict[str, Solver] = {"best greedy": best_greedy}
    for search in (brp_rs.exact, brp_rs.beam_search, brp_rs.solve):
        solvers[search.__name__] = partial(search, time_limit=limit, threads=1)
    solvers |= own
    title = "classes: mean relocations (mean seconds, yards proven optimal)"
    print_header(title, ["set", "w", "h", "yards", *solvers])
    for name, yards in sets.items():
        for w, h in sorted({(yard.w, yard.h) for yard in yards}):
            members = [yard for yard in yards if (yard.w, yard.h) == (w, h)]
            print_row([name, w, h, len(members), *(measure(s, members) for s in solvers.values())])


def load(paths: list[str], families: list[str], per_class: int | None) -> Sets:
    if not paths:
        made = {f: brp_rs.generate_family(f, per_class=per_class or 1) for f in families}
        return {f"{family} (look-alike)": list(yards) for family, yards in made.items()}
    sets: Sets = {}
    for path in paths:
        by_class = defaultdict(list)
        for yard in brp_rs.read_all(path):
            by_class[yard.w, yard.h, yard.n].append(yard)
        sets[path] = [yard for yards in by_class.values() for yard in yards[:per_class]]
    return sets


def main() -> None:
    tables = ["bounds", "beta", "rollouts", "classes"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", help="files or folders, each a set of yards")
    parser.add_argument("--family", nargs="+", choices=brp_rs.FAMILIES, default=brp_rs.FAMILIES)
    parser.add_argument("--per-class", type=int, help="default: all that are read, or 1 generated")
    parser.add_argument("--tables", nargs="+", choices=tables, default=tables)
    parser.add_argument("--time-limit", type=float, default=1.0)
    parser.add_argument(
        "--own",
        action="append",
        default=[],
        metavar="MODULE:FUNCTION",
        help="adds a column for a function from an Instance to (block, source, target) moves",
    )
    flags = parser.parse_args()
    own = {}
    for name in flags.own:
        module, _, function = name.partition(":")
        own[name] = getattr(importlib.import_module(module), function)
    try:
        sets = load(flags.paths, flags.family, flags.per_class)
    except (brp_rs.BrpError, OSError) as error:
        raise SystemExit(str(error)) from None
    if "bounds" in flags.tables:
        bounds(sets)
    if "beta" in flags.tables:
        wins("beta", sets, "beta", BETAS, flags.time_limit)
    if "rollouts" in flags.tables:
        wins("rollouts", sets, "heuristic", PAPER_RULES, flags.time_limit)
    if "classes" in flags.tables:
        classes(sets, flags.time_limit, own)


if __name__ == "__main__":
    main()
