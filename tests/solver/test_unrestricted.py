import json
import math
import pickle
import random

import brp_rs
import pytest
import reference

# Moving the 2 early frees a stack for the three blocks over the 1.
BAY = brp_rs.Instance([[1, 4, 5, 6], [7, 2], [3]], 5)


def small_yards(count):
    rng = random.Random(1)
    for _ in range(count):
        limits = [rng.randint(2, 4) for _ in range(rng.randint(2, 4))]
        stacks, highest = [[] for _ in limits], rng.choice([3, 6, 99])
        for _ in range(min(8, sum(limits) - rng.randint(0, 3))):
            rng.choice([s for s, h in zip(stacks, limits, strict=True) if len(s) < h]).append(
                rng.randint(1, highest)
            )
        yield (
            stacks,
            limits,
            [0, 0, 1, 1] if len(limits) == 4 and rng.random() < 0.4 else [0] * len(limits),
        )


def test_claims_and_infeasibility_match_a_search_of_every_move():
    infeasible = 0
    for stacks, limits, groups in small_yards(300):
        best = reference.unrestricted_optimum(stacks, limits, groups)
        rules = {"heights": limits, "bays": list(map(str, groups)), "within": ["bay"]}
        if best == math.inf:
            infeasible += 1
            with pytest.raises(brp_rs.InfeasibleInstance):
                brp_rs.Instance(stacks, max(limits), **rules)
            continue
        yard = brp_rs.Instance(stacks, max(limits), **rules)
        assert (
            brp_rs.lower_bound(yard, bound="lb1")
            <= brp_rs.lower_bound(yard, restricted=False)
            <= best
        )
        for search in brp_rs.solve, brp_rs.exact:
            result = search(yard, restricted=False)
            assert result.optimal
            assert reference.follow(yard, result.steps(), restricted=False) == best
            assert brp_rs.check(yard, moves=list(result.moves), restricted=False) == best
    assert infeasible > 20


def test_the_default_stays_restricted():
    result = brp_rs.exact(BAY, restricted=False)
    assert (result.relocations, result.restricted) == (4, False)
    assert (brp_rs.exact(BAY).relocations, brp_rs.exact(BAY).restricted) == (6, True)
    with pytest.raises(brp_rs.InvalidPlan, match="move 0"):
        brp_rs.check(BAY, moves=result)
    with pytest.raises(brp_rs.InvalidPlan, match="move 0"):
        brp_rs.solve(BAY, initial=result)


def test_every_form_of_a_plan_knows_its_rules(tmp_path):
    result = brp_rs.exact(BAY, restricted=False)
    assert json.loads(result.to_json(tmp_path / "plan.json"))["version"] == 2
    for copy in brp_rs.read_plan(tmp_path / "plan.json"), pickle.loads(pickle.dumps(result)):
        assert (copy.restricted, copy.steps()) == (False, result.steps())
    assert list(result.to_dataframe()["early"]) == [True] + [False] * 10
    assert "4 unrestricted relocations" in result.to_html()


def test_what_does_not_apply_is_refused_by_name():
    with pytest.raises(brp_rs.BrpError, match="crane does not work with restricted=False"):
        brp_rs.solve(BAY, crane=brp_rs.Crane(), restricted=False)
    with pytest.raises(brp_rs.BrpError, match="'lb4' does not hold"):
        brp_rs.lower_bound(BAY, bound="lb4", restricted=False)
    with pytest.raises(brp_rs.BrpError, match="restricted must be True or False"):
        brp_rs.solve(BAY, restricted="no")


@pytest.mark.parametrize("threads", [1, 2])
def test_early_moves_pay_on_a_tall_bay_and_a_work_limit_repeats(threads):
    yard = brp_rs.generate(10, 12, 100, seed=1, arrangement="level")
    limits = {"time_limit": None, "work_limit": 200_000, "threads": threads}
    first, second = (brp_rs.solve(yard, restricted=False, **limits) for _ in range(2))
    assert first.moves == second.moves
    assert reference.follow(yard, first.steps(), False) < brp_rs.solve(yard, **limits).lower_bound
    again = brp_rs.solve(yard, restricted=False, initial=first, work_limit=0)
    assert again.relocations == first.relocations


def test_boxes_that_stay_are_left_in_the_yard():
    stacks = [[min(block, 30) for block in stack] for stack in brp_rs.generate(7, 7, seed=3).stacks]
    yard = brp_rs.Instance(stacks, 7, stay_from=30)
    limits = {"time_limit": None, "work_limit": 100_000}
    result = brp_rs.solve(yard, restricted=False, **limits)
    assert reference.follow(yard, result.steps(), False) <= brp_rs.solve(yard, **limits).relocations


def test_the_command_line(cli, tmp_path):
    brp_rs.write(BAY, tmp_path / "bay.txt")
    assert "4 unrestricted" in cli("solve", "bay.txt", "--unrestricted", "-o", "plan.json").stdout
    assert (
        cli("check", "plan.json").stdout
        == cli("bound", "bay.txt", "--unrestricted").stdout
        == "4\n"
    )
    moves = json.loads((tmp_path / "plan.json").read_text())["moves"]
    (tmp_path / "moves.json").write_text(json.dumps(moves))
    assert cli("check", "bay.txt", "moves.json", "--unrestricted").stdout == "4\n"
    assert "move 0" in cli("check", "bay.txt", "moves.json", code=1).stderr
    assert (
        "does not apply" in cli("solve", "bay.txt", "--unrestricted", "-m", "greedy", code=1).stderr
    )
    cli("batch", "bay.txt", "--unrestricted", "-o", "out.jsonl")
    record = json.loads((tmp_path / "out.jsonl").read_text())
    assert (record["version"], record["restricted"], record["relocations"]) == (2, False, 4)
    assert "other options" in cli("batch", "bay.txt", "-o", "out.jsonl", code=1).stderr


@pytest.mark.parametrize("search", [brp_rs.exact, brp_rs.solve])
def test_the_restricted_start_lends_no_bound(search):
    seen = []
    result = search(BAY, restricted=False, progress=seen.append, time_limit=None)
    assert max(entry.lower_bound for entry in (*seen, *result.history)) == result.relocations == 4


def test_solve_proves_a_narrow_bay_that_exact_finds_easy():
    yard, limits = brp_rs.generate(3, 12, 22, seed=11), {"time_limit": None, "threads": 1}
    result = brp_rs.solve(yard, restricted=False, work_limit=1_000_000, **limits)
    assert (result.relocations, result.optimal) == (26, True)
