"""The guard, which has a live yard follow a usual rule while that clearly does better."""

import json
import math
import pickle
import random
import subprocess
from subprocess import PIPE

import pytest
from brp_rs import Crane, Instance, InvalidInstance, LiveYard
from helpers import COMMAND
from live_reference import play_visits, visits

POLICIES = ("learned", "levelling", "eri", "em")


def empty(w, h, **options):
    return LiveYard(Instance([[]] * w, h), **{"time_limit": 0, "window": 0.2} | options)


def saved(live):
    return json.loads(live.__getstate__()[0])


def names(live):
    return [list(stack) for stack in live.instance.container_names]


def guessed(rng, now):
    dwell = rng.uniform(0.1, 1.9)
    return dwell * rng.lognormvariate(0, 0.2), {"departure": now + dwell}


def empties(rounds, by_name, seed, boxes=26):
    """Events of the live command. A share of the boxes is asked for by name, and the rest chosen.

    `yard` is asked which boxes are there, since that depends on its choices.
    """

    def events(yard):
        rng, count = random.Random(seed), 0
        for _ in range(rounds):
            while len(yard) < boxes:
                count += 1
                departure = rng.randrange(4) + 2 * count // boxes
                yield "store", {"container": f"B{count}", "departure": departure}
            for _ in range(rng.randint(1, 6)):
                if rng.random() < by_name:
                    there = sorted(name for stack in names(yard) for name in stack)
                    yield "fetch", {"container": rng.choice(there)}
                else:
                    yield "fetch_due", {}

    return events


def run(live, events):
    for call, arguments in events(live):
        getattr(live, call)(**arguments)
    return live


def chosen(w=20, h=4, **options):
    return empty(w, h, window=None, chosen_order=True, **options)


@pytest.mark.parametrize("clock", [lambda time: time, lambda time: None])
def test_each_shadow_is_the_yard_that_its_policy_would_have_made(clock):
    ground = Instance([[]] * 9, [3, 4, 5] * 3, closed=[4])
    yards = [LiveYard(ground, time_limit=0, window=0.2, policy=policy) for policy in POLICIES]
    rng, faded = random.Random(0), [0.0] * 4
    for event in visits(guessed, 18, 500, seed=1, most=26):
        time, name, keywords = event
        is_put_off = keywords is not None and rng.random() < 0.1
        for index, live in enumerate(yards):
            (steps,) = play_visits(live, [event], clock)
            if keywords is None:
                faded[index] = faded[index] * (1 - 1 / 4000) + len(steps) - 1
            if is_put_off:
                live.reschedule(name, time + 1, at=clock(time))
        assert yards[0].lessons().policy == "learned"
    guard = saved(yards[0])["guard"]
    assert guard["shadows"] == [names(live) for live in yards]
    assert guard["relocations"] == pytest.approx(faded)


def test_it_follows_a_usual_rule_that_does_clearly_better_and_only_for_so_long():
    """In a chosen order our rule piles up each window, which is dear if boxes go by name."""
    named = empties(300, by_name=0.5, seed=2)
    ours, level = run(chosen(), named), run(chosen(policy="levelling"), named)
    assert ours.lessons().policy == "levelling"
    assert "follows the usual rule 'levelling'" in str(ours.lessons())
    assert ours.relocations <= 1.05 * level.relocations + ours.pickups / 100
    while len(ours):
        ours.fetch_due()
    run(ours, empties(600, by_name=0, seed=3, boxes=60))
    assert ours.lessons().policy == "learned"


def test_a_shadow_chooses_its_own_due_box():
    """Else a shadow would dig for a box that is only cheap in the real yard."""
    live, rng = chosen(5, 4), random.Random(4)
    for name in range(16):
        live.store(name, 1, stack=name % 5)
    while len(live):
        live.fetch_due()
    assert saved(live)["guard"]["relocations"] == [0] * 4
    for name in range(16):
        live.store(name, 1)
    for name in rng.sample(range(16), 16):
        live.fetch(name)
    assert min(saved(live)["guard"]["relocations"]) > 0


def test_boxes_that_were_put_against_the_advice_do_not_count_against_our_rule():
    advised, dictated = empty(8, 4), empty(8, 4)
    for event in visits(guessed, 18, 400, seed=5, most=28):
        time, name, keywords = event
        play_visits(advised, [event])
        if keywords is None:
            dictated.fetch(name, at=time)
        else:
            first = next(at for at, stack in enumerate(names(dictated)) if len(stack) < 4)
            dictated.store(name, at=time, stack=first, **keywords)
    assert dictated.relocations > 1.5 * advised.relocations
    counts = [saved(live)["guard"]["relocations"] for live in (dictated, advised)]
    assert counts[0] == pytest.approx(counts[1], rel=0.2)
    assert dictated.lessons().policy == "learned"


def test_the_shadows_of_a_wide_group_take_its_share_of_the_boxes():
    ground = Instance([[]] * 1034, 3, within=["size"], labels={"size": ["20"] * 1024 + ["40"] * 10})
    live = LiveYard(ground, time_limit=0)
    for name in range(600):
        live.store(name, name % 7, size="40" if name < 20 else "20")
    for shadow in saved(live)["guard"]["shadows"]:
        assert len(shadow) == 266
        assert sum(map(len, shadow[256:])) == 20
        assert sum(map(len, shadow[:256])) == pytest.approx(580 / 4, rel=0.2)


@pytest.mark.parametrize("limits", [[1, 5], [5, 1]])
def test_the_shadows_of_a_wide_group_have_its_mix_of_heights(limits):
    live = LiveYard(Instance([[]] * 800, limits * 400, closed=range(512, 800)), time_limit=0)
    for name in range(1520):
        live.store(name)
    heights = list(map(len, saved(live)["guard"]["shadows"][POLICIES.index("levelling")]))
    assert heights.count(1) == 128


def test_a_box_that_a_shadow_has_no_room_for_is_left_out():
    live = empty(2, 3, window=None)
    for name in range(6):
        live.store(name, name, force=True)
    assert [sum(map(len, shadow)) for shadow in saved(live)["guard"]["shadows"]] == [4] * 4
    full = LiveYard(Instance([[2, 1], [4, 3]], 2), time_limit=0)
    full.move(3, 1, correction=True)
    full.fetch(3)
    full.move(1, 1)
    assert [step.container for step in full.fetch(2)] == ["2"]
    assert saved(full)["guard"]["relocations"] == [1] * 4


def test_there_is_no_guard_where_the_usual_rules_are_no_yardstick():
    bay = Instance([[]] * 3, 3, positions=[(1, row) for row in (1, 2, 3)])
    for options in {"crane": Crane()}, {"arrivals": False}, {"policy": "em"}:
        live = LiveYard(bay, **options)
        assert saved(live)["guard"] is None
        assert live.lessons().policy == options.get("policy", "learned")
    assert saved(LiveYard(bay, policy="em").copy(policy="learned"))["guard"]["leader"] == 0


def test_the_guard_is_saved_and_goes_on_alike(tmp_path):
    live, lines = chosen(), []
    for call, arguments in empties(100, by_name=0.5, seed=6)(live):
        getattr(live, call)(**arguments)
        lines.append(json.dumps({"event": call} | arguments))
        if len(lines) == 400:
            assert live.lessons().policy == "levelling"
            copy = pickle.loads(pickle.dumps(live))
        elif len(lines) > 400:
            getattr(copy, call)(**arguments)
    assert saved(copy) == saved(live)

    # A run that is killed leaves its calls in the file, and loading repeats them.
    state = tmp_path / "state.json"
    flags = ["--stacks", "20", "--height", "4", "-t", "0", "--chosen-order", "--state", state]
    with subprocess.Popen([*COMMAND, "live", *flags], stdin=PIPE, stdout=PIPE, text=True) as child:
        for line in lines:
            print(line, file=child.stdin, flush=True)
            assert "steps" in json.loads(child.stdout.readline())
        child.kill()
    assert len(state.read_text().splitlines()) == 1 + len(lines)
    assert saved(LiveYard.load(state))["guard"] == saved(live)["guard"]


@pytest.mark.parametrize(
    "damage",
    [
        {"leader": 4},
        {"relocations": [0, 0, 0, math.nan]},
        {"relocations": [0, 0, -1, 0]},
        {"shadows": [[["a"], ["b"]]] * 3},
        {"shadows": [[["a"], ["b"], []]] * 4},
        {"shadows": [[["a"], ["c"]]] * 4},
        {"shadows": [[["a"], ["a"]]] * 4},
        {"shadows": [[["a"], []]] * 3 + [[["b"], []]]},
        {"shadows": [[["a"], []]] * 3 + [[["a"], ["b"]]]},
    ],
)
def test_a_damaged_guard_is_refused(tmp_path, damage):
    live = empty(2, 2)
    for name in "ab":
        live.store(name)
    document = saved(live)
    (path := tmp_path / "yard.json").write_text(
        json.dumps(document | {"guard": document["guard"] | damage})
    )
    with pytest.raises(InvalidInstance, match="guard is out of range"):
        LiveYard.load(path)
