"""Prints our side of a table in docs/benchmarks.md: a row of means for each file or folder.

Every search has one thread. Files that hold no positions get bays of `--rows` stacks.
"""

import argparse
from dataclasses import replace
from statistics import fmean

import brp_rs
from paper import print_header, print_row


def run(yard: brp_rs.Instance, flags: argparse.Namespace) -> brp_rs.Result:
    limits = {"time_limit": flags.time_limit, "threads": 1}
    if not flags.crane:
        search = brp_rs.exact if flags.exact else brp_rs.solve
        return search(yard, restricted=not flags.unrestricted, **limits)
    if yard.positions is None:
        places = (divmod(stack, flags.rows) for stack in range(yard.w))
        yard = replace(yard, positions=tuple((bay + 1, row + 1) for bay, row in places))
    return brp_rs.solve(yard, crane=brp_rs.Crane(), **limits)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+")
    parser.add_argument("--time-limit", type=float, default=1.0)
    parser.add_argument("--rows", type=int, default=16)
    for flag in "--exact", "--unrestricted", "--crane":
        parser.add_argument(flag, action="store_true")
    flags = parser.parse_args()
    if flags.crane and (flags.exact or flags.unrestricted):
        parser.error("--crane goes with neither --exact nor --unrestricted")
    means = ["relocations", "lower_bound", *["crane_seconds", "crane_bound"] * flags.crane]
    print_header("means", ["set", "yards", "proven", *means])
    for path in flags.paths:
        results = [run(yard, flags) for yard in brp_rs.read_all(path)]
        proven = sum(result.optimal for result in results)
        figures = (fmean(getattr(result, name) for result in results) for name in means)
        print_row([path, len(results), proven, *figures])


if __name__ == "__main__":
    main()
