"""A live yard refuses what it cannot use, says why, and stays as it was."""

import inspect
import json
import pickle
import random
import typing

import brp_rs
import pytest
from brp_rs import BrpError, Instance, InvalidInstance, LiveYard, NoRoom


def empty(**options):
    return LiveYard(Instance([[]] * 4, h=5), threads=1, **options)


@pytest.mark.parametrize("at", ["9999-12-31", "1900-01-01"])
def test_a_placeholder_is_no_time(at):
    with pytest.raises(BrpError, match=f"not '{at}', which is a placeholder"):
        empty(window="day").store("a", at=at)


@pytest.mark.parametrize("arguments", [{"departure": 5}, {"departure": "5"}, {"at": 5.5}])
def test_a_number_is_refused_where_the_window_asks_for_dates(arguments):
    live = empty(window="day")
    before = pickle.dumps(live)
    with pytest.raises(BrpError, match="not numbers, since its window is a length of time"):
        live.store("a", **arguments)
    assert pickle.dumps(live) == before


def test_a_number_is_refused_after_dates_unless_it_spells_one():
    live = empty()
    live.store("a", "2027-03-01")
    with pytest.raises(BrpError, match="not numbers, since its earlier ones were"):
        live.store("b", 5)
    live.store("b", 20270301)
    assert live.instance.departures is not None
    assert {text for stack in live.instance.departures for text in stack} == {"2027-03-01"}


def test_a_box_over_one_that_cannot_be_dug_out_still_gets_advice():
    live = empty(time_limit=0.05)
    for _ in range(100):  # Rollouts only begin once there is some traffic to replay.
        live.store("passing", 0)
        live.fetch("passing")
    for stack, boxes in enumerate(
        [[1, 9, 8, 7, 6], [2, 3, 4, 10], [15, 14, 13, 12], [5, 11, 16, 17]]
    ):
        for box in boxes:
            live.store(box, box, stack=stack, force=True)
    with pytest.raises(NoRoom, match="cannot be dug out"):
        live.fetch(1)
    rng = random.Random(0)
    for _ in range(50):
        assert {step.target for step in live.advise(6)} == {1, 2, 3}
        for box in range(2, 18):
            live.reschedule(box, rng.randint(2, 40))


@pytest.mark.parametrize(
    ("box", "complaint"),
    [
        (["a", 2**62 + 1, "", 1, []], "the departure of container 'a' is out of range"),
        (["a", 1, "", float("nan"), []], "the departure of container 'a' is out of range"),
        (["a", 1, "", 1, ["x", "y"]], "labels has 2 entries where 1 are needed"),
        (["a", 1, ""], "damaged"),
    ],
)
def test_a_damaged_box_is_refused(tmp_path, box, complaint):
    live = empty(learn_from=["line"])
    live.store("a", 1, stack=0, line="x")
    path = tmp_path / "yard.json"
    live.save(path)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"stacks": [[box], [], [], []]}))
    with pytest.raises(InvalidInstance, match=complaint):
        LiveYard.load(path)


@pytest.mark.parametrize("name", ["LiveYard", "Lessons", "Forecast", "Dwell", "Expectation"])
def test_annotations_can_be_read_at_run_time(name):
    public = getattr(brp_rs, name)
    typing.get_type_hints(public)
    for member_name, member in inspect.getmembers(public):
        function = member.fget if isinstance(member, property) else member
        if inspect.isfunction(function) and member_name != "__new__":
            typing.get_type_hints(function)
