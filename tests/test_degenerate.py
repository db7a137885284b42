"""Every public call, with every method and bound, on yards that have next to nothing in them."""

import contextlib
import io
import pickle
import random

import brp_rs
import matplotlib.pyplot as plt
import pytest
import reference
from brp_rs import BOUNDS, HEURISTICS, Crane, Instance

pytestmark = pytest.mark.filterwarnings("ignore::brp_rs.BrpWarning")


def yard(stacks, h, **options):
    positions = [(stack // 2, stack % 2 + 1) for stack in range(len(stacks))]
    return Instance(stacks, h, positions=positions, **options)


NAMED = {
    "no stacks": yard([], 1),
    "one empty stack": yard([[]], 1),
    "empty stacks": yard([[], [], []], 3),
    "one block": yard([[1]], 1),
    "one stack": yard([[3, 2, 1]], 3),
    "one stack of equals": yard([[1, 1, 1]], 5),
    "one tier": yard([[2], [1], [3]], 1),
    "all stay": yard([[1, 2], []], 2, stay_from=0),
    "all closed": yard([[], []], 2, closed=[0, 1]),
    "one closed": yard([[1, 3], [2], []], 3, closed=[2]),
    "closed and skipped": yard([[], [1, 1, 2], [], []], 3, closed=[0], skipped=[3]),
    "an empty group": yard([[1, 3], [2], [], []], 3, within_bay=True),
    "an empty zone": yard([[], [1, 3], [2]], 3, zones=["A", "B", "B"], within=["zone"]),
    "a group for each stack": yard([[2, 1], [], [3]], 2, labels={"k": [1, 2, 3]}, within=["k"]),
}


def random_yard(seed):
    rng = random.Random(seed)
    while True:
        w = rng.randint(1, 6)
        stacks = [[rng.randint(1, 9) for _ in range(rng.choice([0, 0, 1, 2, 3]))] for _ in range(w)]
        zones = sorted(rng.choice("AB") for _ in stacks)
        with contextlib.suppress(brp_rs.InfeasibleInstance):
            return yard(
                stacks,
                [max(1, len(stack) + rng.randrange(3)) for stack in stacks],
                closed=[at for at, stack in enumerate(stacks) if not stack and rng.random() < 0.4],
                zones=zones,
                labels={"size": [rng.choice([20, 20, 40]) for _ in stacks]},
                within=["zone", *rng.choice([[], ["size"]])],
                stay_from=rng.choice([None, None, 5]),
            )


YARDS = NAMED | {f"seed {seed}": random_yard(seed) for seed in range(40)}
for_each_yard = pytest.mark.parametrize("yard", YARDS.values(), ids=YARDS)
for_each_named_yard = pytest.mark.parametrize("yard", NAMED.values(), ids=NAMED)


@for_each_yard
def test_every_search_gives_a_legal_plan_and_every_bound_holds(yard):
    best = brp_rs.exact(yard, time_limit=None)
    assert best.optimal
    results = [best, brp_rs.solve(yard, time_limit=0), brp_rs.solve(yard, initial=best, threads=2)]
    results += [brp_rs.solve(yard, work_limit=limit, crane=Crane()) for limit in (0, 2000)]
    for heuristic in HEURISTICS:
        results += [brp_rs.greedy(yard, heuristic=heuristic)]
        results += [brp_rs.beam_search(yard, beta=2, heuristic=heuristic)]
    for bound in BOUNDS:
        results += [brp_rs.beam_search(yard, bound=bound, time_limit=limit) for limit in (0, None)]
        for limit in 0, 5, None:
            assert 0 <= brp_rs.lower_bound(yard, bound=bound, time_limit=limit) <= best.relocations
    for result in results:
        reference.follow(yard, result.steps())
        assert result.lower_bound <= best.relocations <= brp_rs.check(yard, moves=result)


@for_each_yard
def test_so_do_the_unrestricted_ones(yard):
    best = brp_rs.exact(yard, time_limit=None, restricted=False)
    assert best.optimal
    for result in best, *(brp_rs.solve(yard, work_limit=n, restricted=False) for n in (0, 2000)):
        reference.follow(yard, result.steps(), restricted=False)
        relocations = brp_rs.check(yard, moves=result, restricted=False)
        assert result.lower_bound <= best.relocations <= relocations
    for bound in "lb1", "peeling":
        assert brp_rs.lower_bound(yard, bound=bound, restricted=False) <= best.relocations


@for_each_yard
def test_a_plan_is_saved_and_shown(yard, tmp_path):
    result = brp_rs.solve(yard, crane=Crane(), work_limit=100)
    steps = result.steps()
    assert brp_rs.working_time(yard, moves=result) == result.crane_seconds
    assert result.yard_after(len(steps)).n == yard.n - len(steps) + result.relocations
    assert result.steps(until=99) == steps
    assert result.to_csv().count("\n") - 1 == len(result.to_dataframe()) == len(steps)
    assert result.to_html().startswith("<!doctype")
    assert "<svg" in result._repr_html_()
    result.to_json(tmp_path / "plan.json")
    assert brp_rs.read_plan(tmp_path / "plan.json") == pickle.loads(pickle.dumps(result)) == result
    brp_rs.write(yard, tmp_path / "yard.json")
    assert brp_rs.read(tmp_path / "yard.json") == yard
    assert brp_rs.inspect(tmp_path / "yard.json").containers == yard.n
    (again,) = brp_rs.solve_many([yard], method="greedy")
    assert again.instance == yard


@for_each_named_yard
def test_each_format_is_written_or_refused(yard, tmp_path):
    brp_rs.greedy(yard).to_xlsx(tmp_path / "plan.xlsx")
    assert (tmp_path / "plan.xlsx").read_bytes().startswith(b"PK")
    for format in set(brp_rs.FORMATS) - {"xlsx"}:
        if format == "grid" and not yard.w:
            with pytest.raises(brp_rs.BrpError, match="a grid shows every slot"):
                brp_rs.write(yard, tmp_path / "yard", format=format)
            continue
        brp_rs.write(yard, tmp_path / "yard", format=format)
        assert brp_rs.read(tmp_path / "yard", yard.h, format=format).n == yard.n, format


@pytest.mark.filterwarnings("error", "ignore:.*deprecated")
@pytest.mark.parametrize("name", ["no stacks", "one closed"])
def test_it_is_plotted(name):
    result = brp_rs.solve(NAMED[name])
    for figure in brp_rs.plot.plan(result), brp_rs.plot.history(result).figure:
        figure.savefig(image := io.BytesIO(), format="svg")
        assert b"<svg" in image.getvalue()
    plt.close("all")


@for_each_yard
@pytest.mark.parametrize("crane", [None, Crane()], ids=["moves", "crane"])
def test_a_live_yard_empties_it_or_says_why_not(yard, crane):
    for policy in ["learned"] if crane else ["learned", "levelling", "eri", "em"]:
        live = brp_rs.LiveYard(yard, policy=policy, crane=crane, time_limit=0.001)
        live = pickle.loads(pickle.dumps(live))
        assert (len(live), live.instance.n, live.lessons().pickups) == (yard.n, yard.n, 0)
        for bottom, *_ in filter(None, live.instance.container_names or ()):
            assert live.forecast(bottom) is None
            with contextlib.suppress(brp_rs.NoRoom):
                assert live.fetch(bottom)[-1].container == bottom
        # A box on top can always be fetched.
        while len(live):
            top = next(stack[-1] for stack in live.instance.container_names if stack)
            assert [step.container for step in live.fetch(top)] == [top]
        for stack in set(range(yard.w)) - dict(yard.closed + yard.skipped).keys():
            labels = {name: values[stack] for name, values in yard.labels}
            assert live.store(f"new {stack}", 1, stack=stack, force=True, **labels).target == stack


@for_each_yard
def test_expected_relocations_are_at_least_those_of_the_best_order(yard):
    try:
        expectation = brp_rs.expected_relocations(yard)
    except brp_rs.BrpError as error:
        assert "first of its window" in str(error)  # noqa: PT017
    else:
        assert expectation.mean >= brp_rs.exact(yard).relocations - 1e-9
