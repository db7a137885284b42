"""A live yard in which any box of the due window will do."""

import math
import random

import pytest
from brp_rs import BrpError, Crane, Instance, LiveYard
from live_reference import Referee


def chosen(stacks, h, **options):
    return LiveYard(Instance(stacks, h), chosen_order=True, **{"time_limit": 0} | options)


def load_a_ship(live, classes):
    """Stores a box of each class and then loads them all. Gives the steps."""
    steps = [live.store(number, own) for number, own in enumerate(classes)]
    while len(live):
        steps += live.fetch_due()
    return steps


@pytest.mark.parametrize("time_limit", [0, 0.0005])
@pytest.mark.parametrize("seed", range(4))
def test_the_due_box_with_the_fewest_blockers_is_fetched(seed, time_limit):
    rng, live = random.Random(seed), chosen([[]] * 6, 5, time_limit=time_limit, learn_from="line")
    referee, boxes = Referee([[]] * 6, [5] * 6), {}
    for count in range(500):
        if len(live) < 12 or (len(live) < 26 and rng.random() < 0.6):
            day, line = boxes[str(count)] = count // 30 + rng.randrange(4), rng.choice("AB")
            referee.follow([live.store(count, day, line=line)])
            continue
        day, line = boxes[rng.choice(max(referee.stacks, key=len))]
        day, line = rng.choice([None, None, day]), rng.choice([None, line])
        options = [
            (boxes[name][0], blockers)
            for stack in referee.stacks
            for blockers, name in enumerate(reversed(stack))
            if day in (None, boxes[name][0]) and line in (None, boxes[name][1])
        ]
        referee.follow(steps := live.fetch_due(day, line=line))
        assert (steps[-1].block, len(steps) - 1) == min(options)
        assert line in (None, boxes[steps[-1].container][1])
    assert live.relocations > 0


def test_boxes_that_are_due_together_share_stacks_and_do_not_block():
    live = chosen([[]] * 4, 4)
    load_a_ship(live, [2, 0, 1, 2, 1, 0, 0, 2, 1, 1, 2, 0])
    assert live.relocations == 0


def test_em_is_best_fit():
    rng, stacks = random.Random(1), [[] for _ in range(7)]
    live = chosen(stacks, 5, policy="em")
    for count in range(30):
        own = rng.randrange(6)
        sigmas = {at: min(s, default=math.inf) for at, s in enumerate(stacks) if len(s) < 5}
        good = [at for at in sigmas if sigmas[at] >= own]
        best = min(good, key=lambda at: (sigmas[at], -len(stacks[at])), default=None)
        target = live.store(count, own).target
        assert target == best if good else sigmas[target] == max(sigmas.values())
        stacks[target].append(own)


@pytest.mark.slow
@pytest.mark.parametrize(("w", "h", "boxes", "classes"), [(6, 6, 30, 40), (12, 6, 62, 25)])
def test_it_beats_best_fit(w, h, boxes, classes):
    rng, counts = random.Random(2), {"learned": 0, "em": 0}
    for _ in range(150):
        voyage = [rng.randrange(classes) for _ in range(boxes)]
        for policy in counts:
            load_a_ship(live := chosen([[]] * w, h, policy=policy), voyage)
            counts[policy] += live.relocations
    assert counts["learned"] < 0.95 * counts["em"]


def test_it_beats_best_fit_when_any_class_may_be_asked_for():
    counts = []
    for policy in "learned", "em":
        rng, live, classes = random.Random(3), chosen([[]] * 10, 5, policy=policy), {}
        for count in range(800):
            classes[str(count)] = rng.randrange(7)
            live.store(count, classes[str(count)])
            if len(live) > 37:
                del classes[live.fetch_due(rng.choice(list(classes.values())))[-1].container]
        counts.append(live.relocations)
    assert counts[0] < 0.8 * counts[1]


def test_a_label_that_is_kept_apart_is_told_by_the_stack():
    yard = Instance([[1], [], [2], []], 3, labels={"size": [40, 40, 20, 20]}, within=["size"])
    live = LiveYard(yard, chosen_order=True, learn_from=["size"])
    live.store("late", 9, size="40HC")
    assert [live.fetch_due(size=40)[-1].container for _ in range(2)] == ["1", "late"]


def test_traits_and_the_crane_narrow_the_choice():
    ground = {"positions": [(1, 1), (9, 1), (8, 1)], "labels": {"size": [20, 20, 40]}}
    live = LiveYard(Instance([[1], [1], [2]], 2, **ground), chosen_order=True, crane=Crane())
    assert [live.fetch_due(size="40HC")[0].source, live.fetch_due()[0].source] == [2, 1]


def test_unannounced_boxes_are_due_last_and_nothing_is_due_in_an_empty_yard():
    live = chosen([[]] * 2, 3)
    live.store("whenever")
    live.store("soon", 5)
    with pytest.raises(BrpError, match=r"no box with \{'departure': 4\}"):
        live.fetch_due(4)
    with pytest.raises(BrpError, match="'TBD' names no window"):
        live.fetch_due("TBD")
    assert [live.fetch_due()[-1].container for _ in range(2)] == ["soon", "whenever"]
    with pytest.raises(BrpError, match="the yard is empty"):
        live.fetch_due()


def test_with_stacks_to_spare_a_box_can_be_fetched_by_name_for_nothing():
    rng, live, boxes = random.Random(4), chosen([[]] * 20, 4), []
    for count in range(900):
        live.store(count, count // 10 + rng.randrange(3))
        boxes.append(str(count))
        if len(live) > 10:
            steps = live.fetch(rng.choice(boxes)) if rng.random() < 0.3 else live.fetch_due()
            boxes.remove(steps[-1].container)
        if count == 200:
            while_new = live.relocations
    assert live.relocations == while_new
