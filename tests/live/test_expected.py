import math

import brp_rs
import pytest
from brp_rs import InfeasibleInstance, Instance, expected_relocations
from live_reference import expected


def tied(w, h, n, per_window, seed):
    yard = brp_rs.generate(w, h, n, seed=seed)
    return [[1 + (block - 1) // per_window for block in stack] for stack in yard.stacks]


def test_a_value_worked_by_hand():
    # The lower box is asked for first half of the time, and then the upper one moves once.
    found = expected_relocations([[1, 1], []], 2)
    assert (found.mean, found.standard_error, found.lower_bound, found.optimal) == (
        0.5,
        0,
        0.5,
        True,
    )


@pytest.mark.parametrize("seed", range(20))
def test_it_equals_trying_every_move_in_every_order(seed):
    stacks = tied(3, 5, 10, 1 + seed % 5, seed)
    found = expected_relocations(stacks, 5, time_limit=None)
    assert found.optimal
    assert found.mean == found.lower_bound == pytest.approx(expected(stacks, 5))


def test_groups_add_up_and_boxes_that_stay_are_never_fetched():
    one, other = tied(3, 4, 8, 2, 1), tied(3, 4, 8, 3, 2)
    both = Instance(one + other, 4, bays=list("aaabbb"), within_bay=True)
    assert expected_relocations(both).mean == pytest.approx(expected(one, 4) + expected(other, 4))
    assert expected_relocations(Instance([[9, 9, 1, 1], [9]], 5, stay_from=9)).mean == 0.5


@pytest.mark.parametrize("threads", [1, 3])
def test_without_a_proof_it_gives_an_estimate_beside_a_bound(threads):
    stacks = tied(12, 8, 80, 8, 3)
    found = expected_relocations(stacks, 8, time_limit=0, threads=threads)
    assert not found.optimal
    assert 0 < found.standard_error < 20
    assert brp_rs.lower_bound(stacks, 8, "lb1") < found.lower_bound < found.mean < math.inf


def test_an_early_stop_leaves_a_true_bound():
    for seed in range(8):
        stacks = tied(6, 5, 20, 3, seed)
        hasty, full = (expected_relocations(stacks, 5, time_limit=limit) for limit in (0, None))
        assert full.optimal
        assert hasty.lower_bound <= full.mean + 1e-9


def test_a_wide_yard_gets_an_estimate_too():
    found = expected_relocations(tied(200, 4, 600, 60, 4), 4, time_limit=0)
    assert found.lower_bound <= found.mean < 1.3 * found.lower_bound


def test_a_window_joins_departures():
    days = [["2027-03-01 08:00", "2027-03-01 17:00"], []]
    yard = Instance([[1, 2], []], 2, departures=days)
    assert [expected_relocations(yard, window=one).mean for one in (None, "day")] == [1, 0.5]


def test_a_yard_that_some_order_cannot_empty_is_refused():
    with pytest.raises(InfeasibleInstance, match="stack 0, tier 1, cannot be dug out if it is the"):
        expected_relocations([[1, 1], [1, 1]], 2)


def test_windows_tell_apart_boxes_of_equal_priority():
    departures = [["2027-03-01 08:00", "2027-03-01 12:00"], []]
    yard = brp_rs.Instance([[1, 1], []], 2, departures=departures)
    found = [brp_rs.expected_relocations(yard, window=window) for window in ("1h", "day")]
    assert [(one.mean, one.optimal) for one in found] == [(1.0, True), (0.5, True)]
