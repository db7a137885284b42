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
