"""Working time, placement rules, boxes that stay, and shifts."""

import contextlib
import json
import pickle
import random
from dataclasses import astuple
from datetime import date

import brp_rs
import pytest
import reference
from brp_rs import Crane, Instance
from helpers import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::brp_rs.BrpWarning")
TABLE = """Box,Size,Block,Bay,Row,Tier,Max Tiers,ETD
a,40,A,02,1,1,,1 Mar 2027 08:00
b,40,A,02,1,2,,2 Mar 2027 08:00
s,40,A,02,1,3,,
,,A,02,2,,2,
c,20,A,05,1,1,,1 Mar 2027 20:00
d,40,Z,05,1,1,,3 Mar 2027 08:00
"""


def small_yards(count, seed):
    """With ties, boxes that stay, uneven limits, groups and zones, each some of the time."""
    rng = random.Random(seed)
    while count:
        w, top = rng.randint(2, 5), rng.choice([3, 5, 99])
        limits = [rng.choice([3, 3, 2, 4]) for _ in range(w)]
        stacks = [[rng.randint(1, top) for _ in range(rng.randint(0, min(3, h)))] for h in limits]
        positions = rng.sample([(bay, row) for bay in (1, 2, 4) for row in (1, 2, 9)], w)
        extras = {"stay_from": rng.choice([None, None, top * 2 // 3])}
        extras |= rng.choice([{}, {"labels": {"k": rng.choices("aab", k=w)}, "within": ["k"]}])
        with contextlib.suppress(brp_rs.InfeasibleInstance):
            yard = Instance(stacks, limits, positions=positions, **extras)
            if yard.n <= 7:
                count -= 1
                yield (
                    yard,
                    rng.choice(
                        [Crane(), Crane(lane="last"), Crane(0.5, 7, 0, 0), Crane(9, 0, 3, 1)]
                    ),
                )


def test_small_yards_get_the_least_time_that_any_plan_takes():
    for yard, crane in small_yards(400, 1):
        best, result = (
            reference.least_seconds(yard, crane),
            brp_rs.solve(yard, crane=crane, time_limit=None),
        )
        assert reference.follow(yard, result.steps()) == result.relocations >= result.lower_bound
        assert reference.seconds(yard, crane, result.steps()) == pytest.approx(best)
        assert result.crane_seconds == result.crane_bound == pytest.approx(best)
        assert brp_rs.solve(yard, crane=crane, time_limit=0).crane_bound <= best + 1e-6


def test_every_search_keeps_the_placement_rules_and_proofs_hold_under_them():
    for yard, _ in small_yards(300, 2):
        fewest = reference.least_seconds(yard, Crane(0, 0, 0, 1)) - len(reference.leavers(yard))
        for search in brp_rs.greedy, brp_rs.beam_search, brp_rs.solve, brp_rs.exact:
            result = search(yard)
            assert result.lower_bound <= fewest <= reference.follow(yard, result.steps())
            assert brp_rs.check(yard, moves=list(result.moves)) == result.relocations
        assert result.optimal


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("crane", [Crane(), Crane(lane="last", handling_seconds=0)])
def test_a_block_is_worked_in_less_time_than_by_the_fewest_moves(threads, crane):
    yard = brp_rs.read(ROOT / "examples" / "terminal.csv", within="zone,size,reefer")
    options = {"time_limit": None, "work_limit": 60_000, "threads": threads}
    result, again = (brp_rs.solve(yard, crane=crane, **options) for _ in range(2))
    assert (result.steps(), result.stopped) == (again.steps(), "work_limit")
    assert reference.follow(yard, result.steps()) == result.relocations
    assert reference.seconds(yard, crane, result.steps()) == pytest.approx(result.crane_seconds)
    fewest = brp_rs.solve(yard, **options)
    slow = brp_rs.working_time(yard, moves=fewest.steps(), crane=crane)
    assert result.crane_bound < result.crane_seconds < slow
    kept = brp_rs.solve(yard, crane=crane, initial=result, time_limit=0)
    assert kept.crane_seconds == result.crane_seconds


def test_a_move_toward_the_lane_pays_for_its_own_travel():
    yard = Instance([[], [1, 2]], 2, positions=[(1, 1), (1, 2)])
    assert brp_rs.working_time(yard, moves=[(2, 1, 0)]) == 97.2
    assert brp_rs.solve(yard, crane=Crane()).crane_seconds == 97.2


def test_a_table_gives_positions_zones_labels_limits_and_boxes_that_stay(file):
    with pytest.warns(brp_rs.BrpWarning, match="1 container.* stay in the yard; see line 4"):
        yard = brp_rs.read(file(TABLE), 3, within=["size"], empty_stacks=["A-5-C"])
    assert yard.positions == ((2, 1), (2, 2), (5, 1), (5, 1), (5, 3))
    assert (yard.zones, yard.heights) == (("A", "A", "A", "Z", "A"), (3, 2, 3, 3, 3))
    assert dict(yard.labels) == {"size": ("40", "40", "20", "40", "20")}
    result = brp_rs.solve(yard, crane=Crane())
    assert [step.container for step in result.steps() if step.target is None] == [*"acbd"]
    header, first, *_, last = (line.split(",") for line in result.to_csv().splitlines())
    assert (header[-2:], first[2:4], first[-2:]) == (
        ["departure", "seconds"],
        ["s", ""],
        ["", "31.2"],
    )
    assert last[-2:] == ["3 Mar 2027 08:00", "31.2"]


def test_a_crossing_is_noted_and_can_be_forbidden(file):
    path = file("Box,Size,Block,Bay,Row,Tier,Seq\nA,40,A,2,1,1,1\nB,40,A,2,1,2,2\nC,20,Z,5,1,1,3\n")
    with pytest.warns(brp_rs.BrpWarning, match="1 cross zones.*--within zone.*mix sizes.*--crane"):
        result = brp_rs.solve(brp_rs.read(path, 3))
    with pytest.raises(brp_rs.InfeasibleInstance, match=r"size lack room.*'B'\) has nowhere to go"):
        brp_rs.read(path, 3, within=["zone", "size"])
    with pytest.raises(brp_rs.InfeasibleInstance, match="of its zone"):
        brp_rs.solve(result.instance, crane=Crane())
    with pytest.raises(brp_rs.InvalidPlan, match="leaves its crane's zone"):
        brp_rs.working_time(result.instance, moves=result)


@pytest.mark.parametrize(
    ("extras", "moves", "message"),
    [
        ({"heights": [2, 1, 2]}, [(3, 0, 1)], "full stack"),
        ({"labels": {"size": [20, 40, 20]}, "within": ["size"]}, [(3, 0, 1)], "leaves its size"),
        ({"stay_from": 2}, [(3, 0, 2), (2, 1, 0)], "move 1"),
    ],
)
def test_check_enforces_the_rules(extras, moves, message):
    with pytest.raises(brp_rs.InvalidPlan, match=message):
        brp_rs.check(Instance([[1, 3], [2], []], 2, **extras), moves=moves)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: brp_rs.solve([[1]], 1, crane=Crane()), "give Instance positions="),
        (lambda: brp_rs.solve([[1]], 1, crane=True), "crane must be a Crane"),
        (lambda: Crane(row_seconds=-1), "row_seconds must be"),
        (lambda: Crane(lane="left"), "unknown lane"),
        (lambda: Instance([[1]], 1, positions=[(1, 0)]), r"positions\[0\] must be"),
        (lambda: Instance([[1]], 1, within=["size"]), "within needs to know the size"),
        (lambda: Instance([[1], []], [1, 0]), r"heights\[1\] must be"),
        (lambda: brp_rs.solve([[1]], 1).steps(until="1 May"), "until must be a number"),
        (lambda: brp_rs.solve([[1]], 1).yard_after(2), "steps must be"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(brp_rs.BrpError, match=message):
        call()


def test_a_stack_must_agree_with_itself_in_a_column_that_binds(file):
    with pytest.raises(
        brp_rs.InvalidInstance, match="line 3: the size is '20', but '40' on line 2"
    ):
        brp_rs.read(file(TABLE.replace("b,40", "b,20")), 3, within=["size"])
    with pytest.raises(brp_rs.InvalidInstance, match="no one column is named 'imdg'"):
        brp_rs.read(file(TABLE), 3, within=["imdg"])


@pytest.mark.parametrize(
    ("until", "gone"),
    [
        ("2027-02-28", ""),
        ("1 Mar 2027 12:00", "a"),
        (date(2027, 3, 1), "ac"),
        ("2027-03-02 00:00", "ac"),
        ("2 Mar", "acb"),
    ],
)
def test_until_cuts_a_shift_and_the_rest_can_be_planned_again(file, until, gone):
    result = brp_rs.solve(brp_rs.read(file(TABLE), 3), crane=Crane())
    shift = result.steps(until=until)
    assert "".join(step.container for step in shift if step.target is None) == gone
    rest = result.yard_after(len(shift))
    assert sorted(sum(rest.container_names, ())) == sorted(set("abcds") - set(gone))
    assert brp_rs.check(rest, moves=result.steps()[len(shift) :]) <= result.relocations
    assert (rest.positions, rest.heights) == (result.instance.positions, result.instance.heights)


def test_until_refuses_to_guess_between_readings_that_give_one_order(file):
    path = file("Stack,Tier,ETD\n1,1,01/02/2027\n2,1,01/03/2027\n")
    with pytest.raises(brp_rs.BrpError, match="day_first"):
        brp_rs.solve(brp_rs.read(path, 1)).steps(until="2027-02-01")
    assert len(brp_rs.solve(brp_rs.read(path, 1, day_first=True)).steps(until="01/02/2027")) == 1


def test_saved_files_keep_the_new_fields_under_version_2(file, tmp_path):
    yard = brp_rs.read(file(TABLE), 3, within=["size"], day_first=True)
    result = brp_rs.solve(yard, crane=Crane(lane="last"))
    brp_rs.write(yard, tmp_path / "yard.json")
    assert astuple(brp_rs.read(tmp_path / "yard.json")) == astuple(yard)
    assert json.loads(result.to_json(tmp_path / "plan.json"))["version"] == 2
    for copy in brp_rs.read_plan(tmp_path / "plan.json"), pickle.loads(pickle.dumps(result)):
        assert (copy, copy.to_csv()) == (result, result.to_csv())
    assert json.loads(brp_rs.solve([[1, 1]], 2).to_json())["version"] == 1
    brp_rs.write(yard, tmp_path / "yard.csv")
    assert brp_rs.read(tmp_path / "yard.csv", within=["size"]) == yard


def test_the_command_line(cli, file, tmp_path):
    flags = [file(TABLE, "t.csv"), "-H", 3, "--within", "zone,size", "--handling-seconds", 10]
    assert "of crane time (optimal)" in cli("solve", *flags, "-o", "plan.json").stdout
    seconds = brp_rs.read_plan(tmp_path / "plan.json").crane_seconds
    assert cli("check", flags[0], "plan.json", *flags[1:]).stdout == f"2 {seconds}\n"
    cli("solve", *flags, "--until", "2027-03-01", "-o", "shift.csv")
    assert (tmp_path / "shift.csv").read_text().count("retrieve") == 2
    assert "until must be a date" in cli("solve", *flags, "--until", "soon", code=1).stderr
    assert "--crane does not apply" in cli("solve", *flags, "-m", "exact", code=1).stderr
    summary = json.loads(cli("batch", *flags, "-o", "out.jsonl", "--json").stdout)
    assert summary["classes"][0]["crane_seconds"] == seconds
    assert "other options (crane=" in cli("batch", *flags[:-2], "-o", "out.jsonl", code=1).stderr


@pytest.mark.parametrize(("work_limit", "zones"), [(0, None), (1, "AABB")])
def test_a_work_limit_that_leaves_a_zone_nothing_returns_a_plan(work_limit, zones):
    positions = [(0, 3), (0, 4), (0, 2), (0, 1)]
    yard = Instance([[2, 5], [1], [4], [3, 6]], 2, positions=positions, zones=zones and list(zones))
    result = brp_rs.solve(yard, crane=Crane(), work_limit=work_limit, time_limit=None)
    assert brp_rs.check(yard, moves=result) == result.lower_bound


@pytest.mark.parametrize("blocks_per_priority", [1, 9])
def test_tall_stacks_get_a_short_plan_when_time_is_up(blocks_per_priority):
    halves = [brp_rs.generate(60, 40, 1900, seed=seed).stacks for seed in (1, 2)]
    yard = Instance(
        [[block // blocks_per_priority for block in stack] for half in halves for stack in half],
        40,
        positions=[(stack // 10, stack % 10 + 1) for stack in range(120)],
        labels={"size": [20] * 60 + [40] * 60},
        within=["size"],
    )
    result = brp_rs.solve(yard, crane=Crane(), time_limit=0)
    assert brp_rs.check(yard, moves=result) < 1.1 * brp_rs.greedy(yard, None, "min_max").relocations
