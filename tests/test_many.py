"""`solve_many`."""

import itertools
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import brp_rs
import pytest

YARDS = [brp_rs.generate(4, 4, seed=seed) for seed in range(6)]


def test_results_come_in_order_and_a_bad_yard_stops_nothing():
    items = [*YARDS, ([[1, 2]], 2), "missing.txt", ([[1, 2], []], 2)]
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for executor in None, pool:
            *good, infeasible, missing, last = brp_rs.solve_many(items, executor=executor)
            assert [result.instance for result in good] == YARDS
            assert (infeasible.index, type(infeasible.error)) == (6, brp_rs.InfeasibleInstance)
            assert (missing.name, last.relocations) == ("missing.txt", 1)


def test_input_is_read_only_as_needed():
    taken = itertools.count()
    results = brp_rs.solve_many((YARDS[0] for _ in taken), method="greedy", max_pending=5)
    assert len(list(itertools.islice(results, 50))) == 50
    assert next(taken) <= 55


@pytest.mark.slow
@pytest.mark.parametrize("executor", ["None", "ThreadPoolExecutor(1)"])
def test_leaving_the_loop_does_not_hold_up_the_exit(executor):
    # The queue is an hour of work. Only the pool that we make can stop a yard that has begun.
    code = f"""
import brp_rs
from concurrent.futures import ThreadPoolExecutor
yards = [([[1]], 1), *[brp_rs.generate(30, 20)] * 2000]
limit = 3600 if {executor} is None else 2
results = brp_rs.solve_many(yards, executor={executor}, time_limit=limit, max_pending=2000)
for result in results:
    break
"""
    assert subprocess.run([sys.executable, "-c", code], timeout=120).returncode == 0


@pytest.mark.parametrize("options", [{"method": "magic"}, {"beta": 3}, {"time_limit": -1}])
def test_a_bad_option_is_raised_at_once(options):
    with pytest.raises(brp_rs.BrpError, match=next(iter(options))):
        brp_rs.solve_many(YARDS, **options)
