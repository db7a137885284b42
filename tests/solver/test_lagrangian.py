"""The Lagrangian bound through the public calls. Its truth is hunted in the core's tests."""

import os
import signal

import brp_rs
import pytest

BAY = brp_rs.generate(10, 12, 100, seed=1, arrangement="level")


def bounds(yard):
    return [brp_rs.lower_bound(yard, bound=name) for name in ("combined", "first_prices", "prices")]


def test_each_form_is_stronger_than_the_last_and_repeats_itself():
    combined, first, every = bounds(BAY)
    plan = brp_rs.solve(BAY, time_limit=None, work_limit=500_000, threads=1)
    assert combined + 2 < first < every <= plan.relocations <= every + 6
    assert plan.lower_bound >= first
    assert bounds(BAY) == [combined, first, every]


@pytest.mark.slow
@pytest.mark.parametrize(("w", "h", "size"), [(50, 10, 15), (600, 10, 1), (6, 40, 1)])
def test_tied_wide_and_tall_yards_gain_too(w, h, size):
    stacks = [[block // size for block in stack] for stack in brp_rs.generate(w, h).stacks]
    combined, priced = (brp_rs.lower_bound(stacks, h, name) for name in ("combined", "prices"))
    assert (
        combined < priced <= brp_rs.solve(stacks, h, time_limit=None, work_limit=50_000).relocations
    )


@pytest.mark.parametrize("threads", [1, 3])
def test_branching_proves_a_tall_bay_and_reports_each_bound(threads):
    yard = brp_rs.generate(6, 12, 60, seed=6, arrangement="level")
    result = brp_rs.exact(yard, time_limit=None, threads=threads)
    root = brp_rs.lower_bound(yard, bound="prices")
    assert root < result.lower_bound == result.relocations == 73
    reported = [entry.lower_bound for entry in result.history]
    assert reported == sorted(reported)
    assert {72, 73} <= set(reported)


@pytest.mark.parametrize("seed", range(3))
def test_a_lower_limit_is_proven_as_a_stack_on_filler_is(seed):
    stacks = brp_rs.generate(6, 9, 42, seed=seed, arrangement="level").stacks
    limits = [9, 8, 10, 9, 8, 10]
    filled = [
        [99 + 2 * at, 98 + 2 * at][: 10 - limits[at]] + list(s) for at, s in enumerate(stacks)
    ]
    own, plain = brp_rs.exact(stacks, limits), brp_rs.exact(filled, 10)
    assert own.optimal
    assert plain.optimal
    assert own.relocations == plain.relocations


def test_a_closed_stack_is_a_part_with_no_blocks():
    yard = brp_rs.Instance([[1, 3], [2], []], 3, closed=[2])
    assert bounds(yard) == [2, 2, 2]


@pytest.mark.parametrize("time_limit", [None, 600])
def test_the_beam_hears_of_the_bound_and_stops_at_it(time_limit):
    yard, heard = brp_rs.generate(6, 6, seed=2), []
    result, unaware = (
        brp_rs.beam_search(yard, beta=20, bound=name, time_limit=time_limit, progress=listener)
        for name, listener in [("prices", heard.append), ("combined", None)]
    )
    assert result.history[-1][1:] == heard[-1][1:] == (result.relocations, 29) == (29, 29)
    assert {entry.lower_bound for entry in result.history} == {29}
    assert result.nodes < unaware.nodes


def test_out_of_time_or_room_it_is_the_combined_bound(cli, tmp_path):
    huge = brp_rs.generate(30_000, 8)
    assert brp_rs.lower_bound(huge, bound="prices") == brp_rs.lower_bound(huge, bound="combined")
    brp_rs.write(BAY, tmp_path / "bay.json")
    assert int(cli("bound", "bay.json", "--bound", "prices", "-t", 0).stdout) == bounds(BAY)[0]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_ctrl_c_stops_it():
    yard, previous = (
        brp_rs.generate(50, 10),
        signal.signal(signal.SIGALRM, signal.default_int_handler),
    )
    # The whole bound takes ten times as long.
    signal.setitimer(signal.ITIMER_REAL, 0.02)
    try:
        with pytest.raises(KeyboardInterrupt):
            brp_rs.lower_bound(yard, bound="prices")
    finally:
        # An alarm that rang under the usual handler would kill the process.
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
