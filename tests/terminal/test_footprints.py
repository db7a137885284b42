"""Lengths, and the ground that long boxes cover."""

import itertools
import random

import brp_rs
import pytest
from brp_rs import Crane, InvalidInstance

pytestmark = pytest.mark.filterwarnings("ignore::brp_rs.BrpWarning")
HEADER = "Box,Bay,Row,Tier,Size,Seq"
FULL_WIDTH_40 = "\N{FULLWIDTH DIGIT FOUR}\N{FULLWIDTH DIGIT ZERO}"


@pytest.mark.parametrize(
    ("column", "cells", "feet"),
    [
        (
            "Size",
            ["40", "40HC", "40'", "40 ft", "40.0", FULL_WIDTH_40, "HC40", "NOM40", "FEU"],
            "40",
        ),
        ("Length", ["12.19", "12.2 m", "12192 mm", "40' 9'6\"", "1x40", "40尺"], "40"),
        ("Size", ["20", "20GP", "20' DV", "6.06", "22G1"], "20"),
        ("Size", ["45", "45HC", "45GP"], "45"),
        ("Size", ["42G1", "45G1", "45GP", "45R1"], "40"),
        ("ISO Code", ["4510", "4310", "45G1"], "40"),
        ("Equipment Type", ["22G1", "20G0", "25R1"], "20"),
        ("Kind", ["40HC", "40DV"], "40"),
    ],
)
def test_every_spelling_of_a_length_is_one_length(read, column, cells, feet):
    rows = " / ".join(f"{at},1,{cell},1" for at, cell in enumerate(cells))
    yard, _ = read(f"Stack,Tier,{column},Seq / {rows}", within=["size"])
    assert dict(yard.labels) == {"size": (feet,) * len(cells)}


def test_the_lengths_of_other_goods_stay_as_they_are(read):
    yard, notes = read(f"{HEADER} / p,1,1,1,6000,1 / q,2,1,1,2500,2 / r,3,1,1,40,3")
    assert (dict(yard.labels), notes) == ({"size": ("6000", "2500", "40")}, "")


def test_no_box_is_set_down_where_a_long_one_stands(read):
    table = f"{HEADER} / p,3,1,1,20,1 / q,3,1,2,20,4 / ,3,2,,20, / r,2,2,1,40,9 / s,7,1,1,20,6"
    yard, notes = read(table)
    assert 'bay numbering was taken to be "even"' in notes
    assert brp_rs.solve(yard, crane=Crane()).steps()[0].target_name == "7-1"
    with pytest.raises(brp_rs.InvalidPlan, match="'3-2', but its ground belongs to stack 2-2"):
        brp_rs.check(yard, moves=[(4, 1, 2)])
    with pytest.raises(brp_rs.InvalidPlan, match="leaves its size"):
        brp_rs.check(yard, moves=[(4, 1, 0)])
    assert read(table, bay_numbering="separate")[0].closed == ()


def test_an_iso_code_keeps_a_short_box_off_a_long_one(read):
    rows = "p,1,1,1,22G1,1 / q,1,1,2,22G1,4 / r,6,1,1,45G1,5 / s,9,1,1,22T6,2"
    for options in {}, {"within": ["size"]}:
        yard, _ = read(f"Box,Bay,Row,Tier,Type,Seq / {rows}", **options)
        assert brp_rs.solve(yard, crane=Crane()).steps()[0].target_name == "9-1"


@pytest.mark.parametrize(("bay", "other"), [(5, 7), (6, 7), (5, 6)])
def test_a_long_box_across_two_short_ones_is_reported_as_such(read, bay, other):
    table = f"{HEADER} / p,5,1,1,20,5 / q,{other},1,1,20,1 / r,{bay},1,2,40,3 / s,{bay},2,1,40,9"
    with pytest.raises(
        InvalidInstance, match=f"line 4: .* across the 20 ft stacks '5-1', '{other}-1'"
    ):
        read(table)
    result = brp_rs.solve(read(table, skip_bad_stacks=True)[0])
    assert [step.container for step in result.steps()] == ["s"]
    assert set(result.skipped) == {"5-1", f"{other}-1", f"{bay}-1"}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("p,1,1,1,20,1 / q,2,1,1,40,2", "line 3: .* covers the ground of '1-1'"),
        ("p,2,1,1,40,1 / q,4,1,1,40,2", "line 2: .* covers the ground of '4-1'"),
        ("p,3,1,1,40,1", "line 2: .* is in a bay for 20 ft boxes"),
        ("p,K,1,1,40,1", "needs rows and numbered bays"),
    ],
)
def test_boxes_that_cannot_stand_where_they_are_listed(read, rows, message):
    with pytest.raises(InvalidInstance, match=message):
        read(f"{HEADER} / {rows}", bay_numbering="even")


def test_a_skipped_stack_and_an_added_one_keep_to_their_ground(read):
    table = f"{HEADER} / p,2,1,2,40,1 / q,1,2,1,20,2 / ,1,1,,,"
    yard, _ = read(table, skip_bad_stacks=True, empty_stacks=["3-1", "2-2", "3-2"])
    assert [yard.stack_names[stack] for stack, _ in yard.closed] == ["1-1", "3-1", "2-2"]


def test_zones_may_number_their_bays_differently(read):
    rows = (
        "p,K,1,1,1,20,1 / q,K,2,2,1,40,2 / ,K,3,2,,, / r,M,1,1,1,40,3 / s,M,5,1,1,20,4 / ,M,3,1,,,"
    )
    yard, notes = read(f"Box,Block,Bay,Row,Tier,Size,Seq / {rows}")
    assert [yard.stack_names[stack] for stack, _ in yard.closed] == ["K-3-2", "M-3-1"]
    assert """in zone 'M' was taken to be "first\"""" in notes


# For a long box on the 20 ft places k and k + 1, counted from 0: its bay. And each place's bay.
NUMBERINGS = {
    "even": (lambda k: 2 * k + 2, lambda k: 2 * k + 1),
    "first": (lambda k: 2 * k + 1, lambda k: 2 * k + 1),
    "consecutive": (lambda k: k + 1, lambda k: k + 1),
    "separate": (lambda k: k // 2 + 1, lambda k: k - 1),
}
PLACES, ROWS, TIERS = 8, 3, 4


def random_block(rng, numbering):
    """The lines of an export, and each box's length."""
    long_bay, short_bay = NUMBERINGS[numbering]
    lines, feet = [HEADER], {}
    for row in range(1, ROWS + 1):
        place = 0
        while place < PLACES:
            is_long = place < 4 if numbering == "separate" else place < 7 and rng.random() < 0.4
            bay = long_bay(place) if is_long else short_bay(place)
            for tier in range(1, 1 + rng.choice([0, 0, 1, 2, 3])):
                feet[name := f"box{len(feet) + 2}"] = 40 if is_long else 20
                lines.append(f"{name},{bay},{row},{tier},{feet[name]},{rng.randint(1, 30)}")
            place += 1 + is_long
    return lines, feet


def replay_on_the_ground(lines, steps, feet, numbering):
    """Knows nothing of stacks: only of the boxes over each 20 ft place."""
    long_bay, short_bay = NUMBERINGS[numbering]
    ground = {(place, row): [] for place in range(PLACES) for row in range(1, ROWS + 1)}

    def piles(name, bay, row):
        starts = range(PLACES - (feet[name] == 40))
        if numbering == "separate":
            starts = [0, 2] if feet[name] == 40 else range(4, PLACES)
        (first,) = (
            k for k in starts if (long_bay if feet[name] == 40 else short_bay)(k) == int(bay)
        )
        return [ground[first + k, int(row)] for k in range(feet[name] // 20)]

    def put(name, bay, row):
        under = piles(name, bay, row)
        assert all(pile == under[0] and len(pile) < TIERS for pile in under)
        assert all(feet[other] == feet[name] for other in under[0])
        for pile in under:
            pile.append(name)

    for line in lines[1:]:
        put(*line.split(",")[:3])
    for step in steps:
        for pile in piles(step.container, *step.source_name.split("-")):
            assert pile.pop() == step.container
        if step.target is not None:
            put(step.container, *step.target_name.split("-"))
    assert not any(ground.values())


@pytest.mark.slow
@pytest.mark.parametrize("numbering", NUMBERINGS)
def test_plans_for_random_blocks_pass_a_replay_of_the_ground(read, numbering):
    rng, moves = random.Random(numbering), 0
    bays = {"even": 15, "first": 15, "consecutive": 8, "separate": 6}[numbering]
    searches = itertools.cycle([{}, {"crane": Crane()}, {"restricted": False}])
    for is_given in [True, False] * 30:
        lines, feet = random_block(rng, numbering)
        options = {"zones": {"": {"bays": bays, "rows": ROWS, "tiers": TIERS}}, "h": None}
        options |= {"bay_numbering": numbering} if is_given else {}
        options |= {"within": ["size"]} if numbering == "separate" else {}
        try:
            yard, notes = read(" / ".join(lines), **options)
        except brp_rs.InfeasibleInstance:
            continue
        except InvalidInstance:
            # By chance, nearly all boxes stand in odd bays. The wrong guess is then refused.
            assert (numbering, is_given) == ("consecutive", False)
            continue
        if is_given or f'"{numbering}"' in notes:
            result = brp_rs.solve(
                yard, time_limit=None, work_limit=2000, threads=1, **next(searches)
            )
            replay_on_the_ground(lines, result.steps(), feet, numbering)
            moves += result.relocations
        else:
            # Too few boxes can leave it unclear, but only between these two, and never silently.
            assert numbering in ("consecutive", "separate")
            assert "bay numbering was taken to be" in notes
    assert moves > 200
