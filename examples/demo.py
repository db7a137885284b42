"""The paper's search beside `solve`, on a few generated bays. `make demo` runs it.

An argument gives the seconds for each search.
"""

import sys
from collections.abc import Callable
from functools import partial
from statistics import fmean

import brp_rs

SECONDS = float(sys.argv[1]) if len(sys.argv) > 1 else 1.0
YARDS = [brp_rs.generate(10, 12, 100, seed=seed, arrangement="level") for seed in range(6)]
SEARCHES: dict[str, Callable[[brp_rs.Instance], brp_rs.Result]] = {
    "greedy (one pass of a rule)": brp_rs.greedy,
    "beam_search (the paper)": partial(brp_rs.beam_search, time_limit=SECONDS),
    "solve": partial(brp_rs.solve, time_limit=SECONDS),
    "solve, if any top block may move": partial(brp_rs.solve, time_limit=SECONDS, restricted=False),
}

print(f"Means over {len(YARDS)} generated bays, each of 100 blocks on 10 stacks of up to 12.")
print(f"A search has up to {SECONDS:g} s a bay. No plan can beat its lower bound.\n")
print(f"{'':32}  relocations  lower bound  proven best  seconds")
for name, search in SEARCHES.items():
    results = [search(yard) for yard in YARDS]
    relocations = fmean(result.relocations for result in results)
    bound = fmean(result.lower_bound for result in results)
    proven = f"{sum(result.optimal for result in results)} of {len(results)}"
    seconds = fmean(result.seconds for result in results)
    print(f"{name:32}  {relocations:11.1f}  {bound:11.1f}  {proven:>11}  {seconds:7.2f}")
