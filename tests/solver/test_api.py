"""What the public calls take, return and refuse."""

import dataclasses
import itertools
import math
import pickle

import brp_rs
import numpy as np
import pytest
import reference
from hypothesis import given, settings
from hypothesis import strategies as st

STACKS = [[3, 1, 5], [2, 4], [6]]
SEARCHES = [brp_rs.greedy, brp_rs.beam_search, brp_rs.exact, brp_rs.solve]


@pytest.mark.parametrize(
    "stacks",
    [
        np.array([[3, 1, 5], [2, 4, 0], [6, 0, 0]]),
        np.array([[3, 1, 5], [2, 4, -1], [6, -1, -1]]),
        np.array([[3, 1, 5], [2, 4, np.nan], [6, -1, np.nan]]),
        np.array([[3, 1, 5], [2, 4, None], [6, None, None]]),
        np.ma.masked_equal([[3, 1, 5], [2, 4, 9], [6, 9, 9]], 9),
        [np.array(stack, np.uint8) for stack in STACKS],
        [[3.0, np.int64(1), 5], (2, 4), range(6, 7)],
    ],
)
def test_forms_of_a_yard(stacks):
    assert brp_rs.Instance(stacks, np.int32(3)) == brp_rs.Instance(STACKS, 3.0)


@pytest.mark.parametrize("pad", [-1, np.nan, None])
def test_zero_is_a_block_where_something_else_pads(pad):
    assert brp_rs.Instance(np.array([[1, 0, pad], [3, 4, 2]]), 4).stacks == ((1, 0), (3, 4, 2))


def test_empty_settles_the_padding_and_a_doubt_is_announced():
    array = np.array([[1, 2, 0], [3, 0, 0], [4, -1, -1]])
    with pytest.warns(brp_rs.BrpWarning, match="0 was taken for a block.*empty"):
        assert brp_rs.Instance(array, 4).n == 7
    assert brp_rs.Instance(array, 4, empty=0).stacks == ((1, 2), (3,), (4, -1, -1))
    assert brp_rs.Instance(array, 4, empty=np.nan).n == 9
    assert brp_rs.Instance([[1, 99], [2]], 4, empty=99).stacks == ((1,), (2,))
    with pytest.warns(brp_rs.BrpWarning, match="a last 0 was taken for an empty slot"):
        assert brp_rs.Instance(np.array([[0, 1], [2, 0]]), 4).n == 3


@pytest.mark.parametrize(
    "label", [lambda b: 7 * b - 21, lambda b: b * 10**30, lambda b: -(2**63) + b]
)
def test_plans_come_back_in_the_users_priorities(label):
    stacks = [list(map(label, stack)) for stack in STACKS]
    result = brp_rs.exact(stacks, 3)
    assert result.moves == [(label(b), s, t) for b, s, t in brp_rs.exact(STACKS, 3).moves]
    assert brp_rs.check(stacks, 3, moves=result.moves) == 2


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize(
    ("stacks", "h", "count"),
    [([], 1, 0), ([[], []], 3, 0), ([[3, 2, 1]], 3, 0), (STACKS, 10**30, 2), (STACKS, math.inf, 2)],
)
def test_edge_cases(search, stacks, h, count):
    result = search(stacks, h)
    assert (result.relocations, result.optimal, result.stopped) == (count, True, "finished")
    assert len(result.steps()) == count + result.instance.n


def test_a_huge_height_limit_costs_nothing():
    yard = brp_rs.generate(12, 12, seed=1)
    for rule in brp_rs.HEURISTICS:
        loose = brp_rs.greedy(yard, 10**12, rule)
        assert loose.moves == brp_rs.greedy(yard, 500, rule).moves


@pytest.mark.parametrize(
    ("stacks", "h", "message"),
    [
        ([[1], [2, 3, 4]], 2, "stack 1 has 3 blocks, over h=2"),
        ([[1, 2]], 2, "block 1 cannot be dug out"),
        ([[1, "2"]], 2, "stack 0, tier 2: '2' is not a whole number"),
        ([[1.5]], 2, "1.5 is not a whole number"),
        ([[True]], 2, "True is not a whole number"),
        (np.array([[1, np.nan, 2]]), 3, "stack 0, tier 2: nan"),
        (np.zeros(3), 3, "2 dimensions"),
        ([1, 2], 2, "stack 0 must be a sequence"),
        ("yard.txt", 2, "must be a sequence of stacks"),
        ([{1, 2}], 2, "stack 0 must be a sequence"),
        ([range(10**12)], 2, "blocks is over the limit"),
        (itertools.repeat([]), 2, "stacks is over the limit"),
        (STACKS, None, "h, the height limit, is needed"),
        (STACKS, 0, "h must be a whole number"),
    ],
)
def test_bad_yards(stacks, h, message):
    with pytest.raises(brp_rs.InvalidInstance, match=message):
        brp_rs.solve(stacks, h)


@pytest.mark.parametrize(
    ("search", "option", "value"),
    [
        *((brp_rs.beam_search, "beta", value) for value in (0, -1, 2.5, "9", True, 10**12)),
        *((brp_rs.exact, "time_limit", value) for value in (-1, math.nan, "1")),
        *((brp_rs.solve, "threads", value) for value in (0, 10**6)),
        (brp_rs.solve, "seed", -1),
        (brp_rs.solve, "work_limit", -1),
        (brp_rs.solve, "progress", "yes"),
        (brp_rs.greedy, "heuristic", "best"),
        (brp_rs.lower_bound, "bound", None),
    ],
)
def test_bad_options(search, option, value):
    with pytest.raises(brp_rs.BrpError, match=option):
        search(brp_rs.generate(10, 10), **{option: value})


@pytest.mark.parametrize(
    ("moves", "message"),
    [
        ([], "ends after 0 moves, with a block in stack 0, tier 2"),
        ([(4, 0, 1)], "move 0 .* not on top"),
        ([(4, 1, 2)], "not above the next one to leave"),
        ([(5, 0, 0)], "its own stack"),
        ([(5, 0, -1)], "does not exist"),
        ([(5, 0, 10**30)], "does not exist"),
        ([(5, 0, 2), (4, 1, 2), (4, 2, 0)], "move 2"),
        ([(5, 0)], "three whole numbers"),
        (7, "must be a sequence"),
    ],
)
def test_bad_plans(moves, message):
    with pytest.raises(brp_rs.InvalidPlan, match=message):
        brp_rs.check(STACKS, 3, moves=moves)
    with pytest.raises(brp_rs.InvalidPlan, match=message):
        brp_rs.solve(STACKS, 3, initial=moves)


def test_a_plan_may_not_overfill_a_stack():
    with pytest.raises(brp_rs.InvalidPlan, match="full stack"):
        brp_rs.check([[1, 2], [4, 3], []], 2, moves=[(2, 0, 1)])


@pytest.mark.slow
def test_a_plan_of_billions_of_moves_is_refused():
    with pytest.raises(brp_rs.BrpError, match="limit of 50000000 relocations"):
        brp_rs.greedy(brp_rs.generate(2, 10**6, 60_000), heuristic="min_max")


JUNK = st.one_of(st.integers(-2, 6), st.integers(), st.floats(), st.none(), st.text(max_size=1))


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(
    st.lists(st.lists(st.integers(-2, 6), max_size=4) | st.lists(JUNK, max_size=2), max_size=5),
    st.integers(1, 5) | JUNK,
    st.lists(st.tuples(JUNK, JUNK, JUNK), max_size=2),
    st.sampled_from(SEARCHES),
)
def test_any_call_gives_a_legal_plan_or_a_one_line_error(stacks, h, moves, search):
    message = ""
    try:
        result = search(stacks, h)
        assert reference.replay(result.instance, result.moves) == result.relocations
        assert brp_rs.check(stacks, h, moves=moves) == len(moves)
    except brp_rs.BrpError as error:
        message = str(error)
    assert "\n" not in message


def test_results_are_frozen_picklable_values():
    result = brp_rs.solve(STACKS, 3)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy, hash(copy), copy.steps()) == (result, hash(result), result.steps())
    assert result.moves[0] == brp_rs.Move(block=5, source=0, target=2)
    assert result.moves[-1:] == (result.moves[1],)
    assert repr(result.instance) == "Instance(w=3, h=3, n=6)"
    assert repr(result).startswith("Result(relocations=2, lower_bound=2, optimal=True")
    for value, field in (result, "relocations"), (result.instance, "h"):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(value, field, 0)
