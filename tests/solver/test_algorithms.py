"""Every fast path against its slow, obvious version."""

import brp_rs
import pytest
import reference
from reference import random_yards

RULES = "min_max pr2 pr4 chain chainf difference1 gah lowest_position reshuffle_index eri ril"


def targets(result):
    return [move.target for move in result.moves]


@pytest.mark.slow
@pytest.mark.parametrize("rule", RULES.split())
def test_heuristics_make_the_reference_moves(rule):
    large = [*random_yards(6, 2, (20, 45), (4, 9), 999), *random_yards(4, 3, (4, 8), (25, 35), 999)]
    for yard in [*random_yards(120, 1), *large]:
        expected = reference.rollout(yard.stacks, yard.h, yard.n, rule)
        assert targets(brp_rs.greedy(yard, heuristic=rule)) == expected


@pytest.mark.parametrize("rule", ["extended_lowest_position", "extended_reshuffle_index"])
def test_extended_heuristics_make_the_reference_moves(rule):
    for yard in random_yards(40, 4):
        expected = reference.rollout(yard.stacks, yard.h, yard.n, rule)
        assert targets(brp_rs.greedy(yard, heuristic=rule)) == expected


def test_greedy1_saves_the_only_good_stack_for_two_blocks():
    stacks = [[1, 7, 8, 4], [9], [2, 3, 5, 6]]
    assert targets(brp_rs.greedy(stacks, 6, "min_max"))[0] == 1
    assert targets(brp_rs.greedy(stacks, 6, "greedy1"))[:3] == [2, 1, 1]


def test_enar_takes_a_good_stack_and_its_extension_is_no_worse():
    assert targets(brp_rs.greedy([[1, 4], [2, 3], [6, 5]], 4, "enar"))[0] == 2
    for yard in random_yards(40, 5):
        plain, extended = (brp_rs.greedy(yard, heuristic=r) for r in ("enar", "extended_enar"))
        assert extended.relocations <= plain.relocations


@pytest.mark.parametrize("bound", reference.BOUNDS)
def test_bounds_equal_a_brute_force_assignment(bound):
    for yard in [*random_yards(150, 6), *random_yards(3, 7, (33, 36), (4, 4), 999)]:
        assert brp_rs.lower_bound(yard, bound=bound) == reference.bound(yard.stacks, yard.h, bound)


def test_lb4_lets_a_block_land_blocking_only_where_it_can():
    # Block 2 must go on 9, the only stack with room, and so shuts out 7 and 6.
    assert brp_rs.lower_bound([[1, 6, 7, 2], [9], [8, 5, 4, 3]], 4, "lb4") == 3 + 2


@pytest.mark.slow
def test_the_optimum_lies_between_bounds_and_heuristics_and_the_searches_find_it():
    for yard in random_yards(200, 8, (2, 5), (2, 5), most=13):
        best = reference.optimum(yard.stacks, yard.h)
        assert max(brp_rs.lower_bound(yard, bound=bound) for bound in brp_rs.BOUNDS) <= best
        for rule in brp_rs.HEURISTICS:
            assert reference.replay(yard, brp_rs.greedy(yard, heuristic=rule).moves) >= best
        unbounded = brp_rs.beam_search(yard, beta=10**6, time_limit=None)
        for result in unbounded, brp_rs.exact(yard), brp_rs.solve(yard, time_limit=None):
            assert reference.replay(yard, result.moves) == result.lower_bound == best
            assert (result.optimal, result.gap, result.stopped) == (True, 0, "finished")


@pytest.mark.slow
@pytest.mark.parametrize("rule", ["chainf", "difference1", "gah", "lowest_position"])
@pytest.mark.parametrize("beta", [1, 3, 12])
def test_the_beam_returns_the_plan_of_plain_algorithm_2(rule, beta):
    for yard in random_yards(12, beta, (4, 5), (5, 6)):
        result = brp_rs.beam_search(yard, beta=beta, heuristic=rule, time_limit=None)
        assert targets(result) == reference.beam(yard, beta, rule)


@pytest.mark.parametrize("rule", ["chainf", "gah", "tuned"])
def test_the_beam_is_the_same_on_any_number_of_threads(rule):
    for yard in brp_rs.generate(8, 8, seed=1), brp_rs.generate(20, 7, seed=2):
        one, *others = (
            brp_rs.beam_search(yard, beta=30, heuristic=rule, time_limit=None, threads=threads)
            for threads in (1, 2, 5)
        )
        assert [(r.moves, r.nodes) for r in others] == [(one.moves, one.nodes)] * 2


def test_any_heuristic_and_bound_drive_the_beam():
    yard = brp_rs.generate(5, 6, seed=3)
    for rule in brp_rs.HEURISTICS:
        for bound in brp_rs.BOUNDS:
            result = brp_rs.beam_search(yard, beta=3, heuristic=rule, bound=bound, time_limit=None)
            start = brp_rs.greedy(yard, heuristic=rule)
            assert reference.replay(yard, result.moves) <= start.relocations


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(9, 10), (40, 7), (300, 9), (4, 40), (30, 30)])
@pytest.mark.parametrize("threads", [1, 3])
def test_solve_under_a_work_limit_repeats_itself_and_beats_its_start(shape, threads):
    yard = brp_rs.generate(*shape, seed=4)
    options = {"time_limit": None, "work_limit": 40_000, "seed": 5, "threads": threads}
    first, second = brp_rs.solve(yard, **options), brp_rs.solve(yard, **options)
    assert first.moves == second.moves
    assert first.stopped == "work_limit"
    assert reference.replay(yard, first.moves) < brp_rs.greedy(yard, heuristic="chainf").relocations
    seconds, counts, bounds = map(list, zip(*first.history, strict=True))
    assert (seconds, counts, bounds) == (sorted(seconds), sorted(counts)[::-1], sorted(bounds))
    assert (counts[-1], bounds[-1]) == (first.relocations, first.lower_bound)
    assert brp_rs.solve(yard, time_limit=0, initial=first).relocations <= first.relocations


@pytest.mark.parametrize("size", [(15, 20, 280), (200, 9, 1790), (1500, 8, 11990), (60, 30, 900)])
def test_the_tuned_rule_beats_the_papers_between_its_trained_shapes(size):
    yards = [brp_rs.generate(*size, seed=seed) for seed in range(4)]
    tuned, *papers = (
        sum(brp_rs.greedy(yard, heuristic=rule).relocations for yard in yards)
        for rule in ("tuned", "chainf", "difference1", "gah")
    )
    assert tuned < min(papers)


def test_schedules_and_aliases():
    betas = [brp_rs.default_beta(n) for n in (39, 40, 60, 80, 100, 119, 120)]
    assert betas == [800, 500, 300, 200, 100, 100, 50]
    rules = [brp_rs.default_heuristic(n) for n in (999, 1000, 9999, 10000)]
    assert rules == ["chainf", "difference1", "difference1", "gah"]
    yard = brp_rs.generate(8, 8)
    for alias, name in {"PR1": "lowest_position", "PR3": "min_max", "Min-Max": "min_max"}.items():
        assert brp_rs.greedy(yard, None, alias).moves == brp_rs.greedy(yard, None, name).moves
