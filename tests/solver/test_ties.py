import contextlib
import json
import math
import pickle
import random

import brp_rs
import pytest
import reference


def tied_yards(count, seed):
    rng = random.Random(seed)
    for _ in range(count):
        w, h = rng.randint(2, 4), rng.randint(2, 4)
        stacks = [[] for _ in range(w)]
        for _ in range(min(9, rng.randint(w * h - h, w * h))):
            rng.choice([stack for stack in stacks if len(stack) < h]).append(rng.randint(1, 5))
        yield stacks, h


@pytest.mark.slow
def test_claims_are_true_of_the_best_order():
    infeasible = 0
    for stacks, h in tied_yards(250, 1):
        best = min(reference.optimum(ranked, h) for ranked in reference.every_order(stacks))
        if best == math.inf:
            infeasible += 1
            with pytest.raises(brp_rs.InfeasibleInstance):
                brp_rs.Instance(stacks, h)
            continue
        yard = brp_rs.Instance(stacks, h)
        assert max(brp_rs.lower_bound(yard, bound=bound) for bound in brp_rs.BOUNDS) <= best
        for search in brp_rs.greedy, brp_rs.beam_search, brp_rs.solve, brp_rs.exact:
            result = search(yard)
            assert result.lower_bound <= best <= reference.follow(yard, result.steps())
        assert result.optimal
    assert infeasible > 10


def test_a_block_may_wait_on_a_due_one_between_two_digs():
    yard = brp_rs.Instance([[1, 11, 12, 1, 6, 7, 3], [1, 2], [9]], 7)
    assert max(brp_rs.lower_bound(yard, bound=bound) for bound in brp_rs.BOUNDS) <= 7
    result = brp_rs.exact(yard)
    assert (reference.replay(yard, result.moves), result.optimal) == (7, True)


def test_a_due_block_may_be_relocated_to_park_another_on():
    yard = brp_rs.Instance([[10, 16, 16], [2, 6, 14, 6], [14, 2, 18]], 4)
    result = brp_rs.exact(yard)
    assert (reference.follow(yard, result.steps()), result.optimal) == (10, True)


def test_check_says_when_it_gives_up():
    stacks, moves = [[1] * 3000, [], [2, 3]], [(1, 0, 1)] * 2900 + [(3, 2, 0), (7, 0, 1)]
    with pytest.raises(brp_rs.BrpError, match=r"gave up.*may or may not be legal") as caught:
        brp_rs.check(stacks, 9000, moves=moves)
    assert not isinstance(caught.value, brp_rs.InvalidPlan)


@pytest.mark.parametrize(("w", "h", "group"), [(3, 5, 3), (4, 4, 6), (6, 6, 4), (12, 6, 15)])
def test_check_accepts_a_plan_made_for_any_order(w, h, group):
    for seed in range(150):
        ranked = brp_rs.generate(w, h, seed=seed)
        stacks = [[block // group for block in stack] for stack in ranked.stacks]
        plan = brp_rs.greedy(ranked, heuristic=["min_max", "lowest_position"][seed % 2])
        moves = [(block // group, source, target) for block, source, target in plan.moves]
        assert brp_rs.check(stacks, h, moves=moves) == plan.relocations
        improved = brp_rs.solve(stacks, h, initial=moves, time_limit=0)
        assert reference.follow(improved.instance, improved.steps()) <= plan.relocations


@pytest.mark.slow
def test_check_rejects_the_plans_that_no_order_allows():
    rng, verdicts = random.Random(2), set()
    for stacks, h in tied_yards(250, 2):
        orders = [o for o in reference.every_order(stacks) if reference.can_be_emptied(o, h)]
        if not orders:
            continue
        priority = sorted(block for stack in stacks for block in stack)
        plan = brp_rs.greedy(rng.choice(orders), h, "lowest_position").moves
        moves = [[priority[block - 1], source, target] for block, source, target in plan]
        if moves:
            rng.choice(moves)[rng.randrange(3)] = rng.randrange(len(stacks))
        legal = reference.is_legal_in_some_order(stacks, h, moves)
        verdicts.add(legal)
        with contextlib.nullcontext() if legal else pytest.raises(brp_rs.InvalidPlan):
            brp_rs.check(stacks, h, moves=moves)
    assert verdicts == {True, False}


@pytest.mark.parametrize("rule", brp_rs.HEURISTICS)
def test_no_block_is_relocated_when_it_could_leave(rule):
    ranked = brp_rs.generate(9, 6, seed=2)
    yard = brp_rs.Instance([[block // 7 for block in stack] for stack in ranked.stacks], 6)
    result = brp_rs.greedy(yard, heuristic=rule)
    assert reference.replay(yard, result.moves) == result.relocations


def test_a_large_tied_yard_is_improved():
    ranked = brp_rs.generate(40, 8, seed=3)
    yard = brp_rs.Instance([[block // 10 for block in stack] for stack in ranked.stacks], 8)
    result = brp_rs.solve(yard, time_limit=None, work_limit=100_000)
    assert reference.replay(yard, result.moves) < brp_rs.greedy(yard).relocations


def test_check_still_rejects_what_no_order_allows():
    stacks = [[1, 3, 4], [1, 5], [2, 6], []]
    for moves in [(6, 2, 3)], [(4, 0, 3), (5, 1, 3), (3, 0, 3)]:
        with pytest.raises(brp_rs.InvalidPlan, match="not above the next one to leave"):
            brp_rs.check(stacks, 4, moves=moves)


def test_bays_are_solved_apart():
    for seed in range(30):
        parts = [brp_rs.generate(3, 4, 8, seed=2 * seed + k).stacks for k in (0, 1)]
        stacks = [stack for pair in zip(*parts, strict=True) for stack in pair]
        yard = brp_rs.Instance(stacks, 4, bays=["A", "B", "A", "B", "A", "B"], within_bay=True)
        result = brp_rs.solve(yard, time_limit=None, initial=brp_rs.greedy(yard))
        assert reference.replay(yard, result.moves) == sum(reference.optimum(p, 4) for p in parts)
        assert result.optimal
    with pytest.raises(brp_rs.InfeasibleInstance, match="of its bay"):
        brp_rs.Instance([[1, 2], []], 2, bays=["A", "B"], within_bay=True)
    yard = brp_rs.Instance([[1, 2], [], []], 2, bays=["A", "A", "B"], within_bay=True)
    with pytest.raises(brp_rs.InvalidPlan, match="leaves its bay"):
        brp_rs.check(yard, moves=[(2, 0, 2)])


def levelled(w, h, size, seed):
    ranked = brp_rs.generate(w, h, seed=seed)
    return brp_rs.Instance([[block // size for block in stack] for stack in ranked.stacks], h)


@pytest.mark.slow
@pytest.mark.parametrize("bound", reference.BOUNDS)
def test_bounds_equal_a_brute_force_assignment(bound):
    for seed, shape in enumerate([(3, 7, 3), (5, 5, 4), (4, 6, 2)] * 40 + [(34, 4, 20)] * 2):
        yard = levelled(*shape, seed)
        assert brp_rs.lower_bound(yard, bound=bound) == reference.tied_bound(
            yard.stacks, yard.h, bound
        )


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(12, 9, 9), (40, 9, 20), (200, 6, 90), (4, 30, 6)])
@pytest.mark.parametrize("threads", [1, 3])
def test_solve_repeats_itself_lets_no_block_wait_and_beats_one_order(shape, threads):
    yard = levelled(*shape, seed=1)
    options = {"time_limit": None, "work_limit": 40_000, "threads": threads}
    first, second = brp_rs.solve(yard, **options), brp_rs.solve(yard, **options)
    assert first.steps() == second.steps()
    assert reference.replay(yard, first.moves) == reference.follow(yard, first.steps())
    assert first.relocations < brp_rs.greedy(yard, heuristic="tuned").relocations
    assert first.stopped == ("finished" if first.optimal else "work_limit")


def test_exact_proves_over_100_blocks_alike_on_any_threads():
    yard = levelled(32, 5, 16, seed=3)
    one, many = (brp_rs.exact(yard, threads=threads) for threads in (1, 3))
    assert (one.optimal, many.optimal, one.relocations) == (True, True, many.relocations)


def test_a_block_waits_where_that_saves_a_move_and_the_plan_keeps_its_order(tmp_path):
    yard = brp_rs.Instance([[5, 1, 4], [5, 3, 1], [1, 6, 7]], 9)
    result = brp_rs.exact(yard)
    assert (reference.follow(yard, result.steps()), result.optimal) == (result.lower_bound, True)
    with pytest.raises(AssertionError):
        reference.replay(yard, result.moves)
    path = tmp_path / "plan.json"
    saved = json.loads(result.to_json(path))
    for copy in brp_rs.read_plan(path), pickle.loads(pickle.dumps(result)):
        assert copy.steps() == result.steps()
    assert brp_rs.check(yard, moves=list(result.moves)) == result.relocations
    assert brp_rs.solve(yard, initial=result, time_limit=0).steps() == result.steps()
    for wrong in saved["retrievals"][::-1], saved["retrievals"][1:], [[0, 7]], [[99, 0]], "x":
        path.write_text(json.dumps(saved | {"retrievals": wrong}))
        with pytest.raises(brp_rs.InvalidPlan):
            brp_rs.read_plan(path)


def test_a_saved_order_is_followed_and_not_searched_for(tmp_path):
    result, path = brp_rs.solve([[1], [1], [1]], 2), tmp_path / "plan.json"
    order = [[0, 2], [0, 0], [0, 1]]
    path.write_text(json.dumps(json.loads(result.to_json()) | {"retrievals": order}))
    assert [step.source for step in brp_rs.read_plan(path).steps()] == [2, 0, 1]
