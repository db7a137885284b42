"""Timings through the Python call, by yard size. Run them with `make bench`."""

import brp_rs
import pytest

SIZES = {
    "bay": (10, 7),
    "tall-bay": (10, 12),
    "50": (50, 10),
    "1000": (1000, 10),
    "100x100": (100, 100),
}


@pytest.fixture(params=SIZES)
def yard(request, benchmark):
    benchmark.group = f"{request.node.originalname}: {request.param}"
    return brp_rs.generate(*SIZES[request.param])


@pytest.mark.parametrize("bound", brp_rs.BOUNDS)
def test_bound(benchmark, yard, bound):
    assert benchmark(brp_rs.lower_bound, yard, bound=bound) > 0


@pytest.mark.parametrize("rule", ["min_max", "chainf", "difference1", "gah", "tuned"])
def test_rollout(benchmark, yard, rule):
    assert benchmark(brp_rs.greedy, yard, heuristic=rule).relocations > 0


@pytest.mark.parametrize("threads", [1, 2])
def test_beam(benchmark, yard, threads):
    result = benchmark.pedantic(brp_rs.beam_search, (yard,), {"threads": threads}, rounds=3)
    benchmark.extra_info["children_per_second"] = result.nodes / result.seconds
    assert result.nodes > 0


def tied(yard):
    stacks = [[1 + 14 * (block - 1) // yard.n for block in stack] for stack in yard.stacks]
    return brp_rs.Instance(stacks, yard.h), {}


def timed(yard):
    positions = [(1 + stack // 10, 1 + stack % 10) for stack in range(yard.w)]
    return brp_rs.Instance(yard.stacks, yard.h, positions=positions), {"crane": brp_rs.Crane()}


VARIANTS = {
    "restricted": lambda yard: (yard, {}),
    "ties": tied,
    "crane": timed,
    "unrestricted": lambda yard: (yard, {"restricted": False}),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_solve_for_fixed_work(benchmark, yard, variant):
    instance, options = VARIANTS[variant](yard)
    options |= {"time_limit": None, "work_limit": 100_000, "threads": 1}
    result = benchmark.pedantic(brp_rs.solve, (instance,), options, rounds=3)
    benchmark.extra_info["relocations"] = result.relocations
    assert result.relocations > 0


def test_unrestricted_bound(benchmark, yard):
    assert benchmark(brp_rs.lower_bound, yard, restricted=False) > 0
