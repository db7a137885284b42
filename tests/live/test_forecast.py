"""A live yard that learns when boxes leave."""

import json
import math
import pickle
import random
import statistics
from datetime import datetime, timedelta

import pytest
from brp_rs import BrpError, BrpWarning, Instance, InvalidInstance, LiveYard
from live_reference import play_visits, visits

START = datetime(2027, 3, 1)


def empty(w, h, **options):
    defaults = {"time_limit": 0, "window": 0.2, "learn_from": ["mode"]}
    return LiveYard(Instance([[]] * w, h), **defaults | options)


def by_mode(rng, now):
    mode, mean = rng.choice([("barge", 0.3), ("truck", 0.7), ("empty", 2.0)])
    return rng.gammavariate(3, mean / 3), {"mode": mode}


def kept(rng, now):
    return (dwell := rng.uniform(0.1, 1.9)), {"departure": now + dwell}


def deadline(rng, now):
    return rng.weibullvariate(0.9, 0.8), {"departure": now + 0.6}


def mixed(rng, now):
    return rng.choice([by_mode, kept, deadline])(rng, now)


def weekly_ship(rng, now):
    return math.ceil(now / 1.5 + 0.2) * 1.5 - now + rng.uniform(0, 0.1), {}


def is_on_a_slow_train(arrived):
    return random.Random(math.floor(arrived / 0.2)).choice([False, True])


def by_train(rng, now):
    """The boxes of one train are fetched at a pace of their own."""
    return rng.expovariate(1 / (1.7 if is_on_a_slow_train(now) else 0.3)), {}


def by_booking(order):
    """Each tenth of a dwell has its booking, which leaves all at once, in that order."""

    def draw(rng, now):
        booking = math.floor(now / 0.1)
        leaves = 0.1 * (booking + 1) + random.Random(booking).expovariate(1)
        return leaves - now + 1e-3 * (1 + order(now % 0.1, rng)), {"departure": now + 1.4}

    return draw


KINDS = {
    "bookings, in order": (by_booking(lambda late, rng: late), 1.0),
    "bookings, in reverse": (by_booking(lambda late, rng: -late), 0.9),
    "bookings, in any order": (by_booking(lambda late, rng: rng.random()), 1.0),
    "by mode": (by_mode, 0.85),
    "kept": (kept, 0.85),
    "mixed": (mixed, 0.95),
    "deadline": (deadline, 1.03),
    "memoryless": (lambda rng, now: (rng.expovariate(1), {}), 1.03),
    "queue": (lambda rng, now: (1, {}), 0.95),
    "soon or late": (lambda rng, now: (rng.choice([0.1, 0.1, 2.8]) + rng.random() / 9, {}), 1.0),
    "weekly ship": (weekly_ship, 1.05),
    "kept, then reversed": (
        lambda rng, now: (
            (dwell := rng.uniform(0, 2)),
            {"departure": now + (dwell if now < 25 else 2 - dwell)},
        ),
        0.9,
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize(("w", "h", "boxes"), [(9, 4, 25), (12, 6, 16), (90, 3, 160)])
@pytest.mark.parametrize("kind", KINDS)
def test_it_does_not_lose_to_a_usual_rule(kind, w, h, boxes):
    draw, share = KINDS[kind]
    events, counts = list(visits(draw, boxes, 1500, seed=1, most=w * h - h + 1)), []
    for policy in "learned", "levelling", "eri", "em":
        play_visits(live := empty(w, h, policy=policy), events)
        counts.append(live.relocations)
    assert counts[0] <= share * min(counts[1:]) + 15


def test_it_stacks_a_booking_together_if_that_leaves_in_reverse():
    """No usual rule can, so this is not the guard's doing."""
    draw, counts = by_booking(lambda late, rng: -late), []
    events = [(*event[:2], event[2] and {}) for event in visits(draw, 40, 1500, seed=2, most=56)]
    for policy in "learned", "levelling":
        play_visits(live := empty(12, 5, policy=policy), events)
        counts.append(live.relocations)
    assert counts[0] < 0.7 * counts[1]


@pytest.mark.slow
def test_boxes_that_came_together_tell_of_each_other():
    """No label, age or announcement tells a slow train from a fast one."""
    live = empty(60, 5)
    events = list(visits(by_train, 180, 4000, seed=13, most=296))
    arrived = {name: time for time, name, keywords in events if keywords is not None}
    waits = {True: [], False: []}
    for count, event in enumerate(events):
        play_visits(live, [event])
        if count > 3000 and count % 20 == 0:
            for name, time in arrived.items():
                if 0.25 < event[0] - time < 0.3 and name in live:
                    waits[is_on_a_slow_train(time)].append(live.forecast(name).median - event[0])
    assert statistics.median(waits[True]) > 1.5 * statistics.median(waits[False])


@pytest.mark.slow
@pytest.mark.parametrize("w", [20, 40])
def test_a_roomy_yard_takes_no_needless_risk_if_the_last_box_in_is_the_first_out(w):
    def passing_through(rng, now):
        return rng.expovariate(0.1) if rng.random() < 0.1 else rng.uniform(0, 0.02), {}

    events, counts = list(visits(passing_through, 0.9 * w, 3000, seed=14, most=4 * w)), []
    for policy in "learned", "levelling":
        play_visits(live := empty(w, 5, policy=policy), events)
        counts.append(live.relocations)
    assert counts[0] <= counts[1] + 15


def test_a_label_whose_values_leave_all_at_once_does_not_mislead():
    def vessel(rng, now):
        number = math.floor(now / 0.4) + rng.randint(1, 4)
        return 0.4 * number - now + rng.uniform(0, 0.03), {"mode": number}

    events, counts = list(visits(vessel, 60, 2000, seed=11, most=96)), []
    for policy in "learned", "levelling":
        play_visits(live := empty(20, 5, policy=policy), events)
        counts.append(live.relocations)
    assert counts[0] < 0.97 * counts[1]


def test_a_box_with_a_new_label_or_none_is_forecast_as_the_others_are_on_average():
    def regular(rng, now):
        mode, dwell = rng.choice([("rail", 0.5), ("road", 1.5)])
        return dwell * rng.uniform(0.9, 1.1), {"mode": mode}

    play_visits(live := empty(12, 5), events := list(visits(regular, 30, 1000, seed=12, most=50)))
    for name, mode in ("new", "barge"), ("none", None):
        live.store(name, mode=mode)
        early, median, _ = (time - events[-1][0] for time in live.forecast(name))
        assert 0.3 < early < median < 1.6


def test_labels_help_even_if_events_are_the_clock():
    events, counts = list(visits(by_mode, 30, 1500, seed=2, most=36)), []
    for policy in "learned", "levelling":
        play_visits(live := empty(8, 5, policy=policy), events, clock=lambda time: None)
        counts.append(live.relocations)
    assert counts[0] < 0.85 * counts[1]


@pytest.mark.parametrize("has_times", [False, True])
@pytest.mark.parametrize("most", [3, 7, 10])
def test_a_queue_with_a_stack_for_each_box_needs_no_relocation(most, has_times):
    live = empty(10, 5)
    for count in range(600):
        if count >= most:
            live.fetch(count - most, at=count if has_times else None)
        live.store(count, at=count + 0.5 if has_times else None)
    assert live.relocations == 0


@pytest.mark.slow
@pytest.mark.parametrize("w", [6, 80])
def test_no_decision_depends_on_anything_later_than_its_event(w):
    """A yard that has only lived through the past decides as one that goes on to any future."""
    events = list(visits(mixed, 3 * w, 900, seed=3, most=5 * w - 4))
    whole = play_visits(empty(w, 5), events)
    for cut in 7, 150, 1100:
        past, (now, *_) = events[:cut], events[cut]
        fetched = {name for _, name, keywords in past if keywords is None}
        waiting = [name for _, name, _ in past if name not in fetched]
        future = [(now + 9 + count, name, None) for count, name in enumerate(reversed(waiting))]
        assert play_visits(empty(w, 5), past + future)[:cut] == whole[:cut]

    # Nor does a look ahead leave a trace, and the saved state is all that a decision reads.
    live = empty(w, 5)
    for count, (event, steps) in enumerate(zip(events, whole, strict=True)):
        if count % 97 == 0:
            live = pickle.loads(pickle.dumps(live))
        if event[2] is not None:
            live.advise("later", event[0] + 5, at=event[0] + 3, mode="unheard of")
        elif count > 100:
            live.forecast(event[1], at=event[0] + 3)
        assert play_visits(live, [event]) == [steps]


@pytest.mark.slow
def test_forecasts_come_true_as_often_as_they_say():
    live, forecasts, waits = empty(12, 5), {}, []
    for count, (time, name, keywords) in enumerate(visits(mixed, 35, 6000, seed=4, most=56)):
        play_visits(live, [(time, name, keywords)])
        if keywords is not None and count > 3000:
            forecasts[name] = live.forecast(name)
        elif name in forecasts:
            waits.append([time - one for one in forecasts[name]])
    # A third of the boxes leave at the very time announced, which a forecast only comes close to.
    for chance, column in zip((0.1, 0.5, 0.9), zip(*waits, strict=True), strict=True):
        assert sum(wait < -0.03 for wait in column) / len(waits) < chance + 0.05
        assert sum(wait < 0.03 for wait in column) / len(waits) > chance - 0.05


def test_a_forecast_and_the_lessons_are_in_the_callers_units():
    live = empty(12, 5, window="day")
    live.store("first", at=START)
    assert (live.forecast("first"), live.lessons().dwell) == (None, None)
    events = list(visits(by_mode, 35, 3000, seed=5, most=55))
    play_visits(live, events, clock=lambda time: START + timedelta(10 * time))
    now = START + timedelta(10 * events[-1][0])
    live.store("new", at=now, mode="barge", force=True)
    early, median, late = live.forecast("new")
    assert now < early < median < late
    assert (median - now) / timedelta(1) == pytest.approx(2.67, rel=0.15)
    assert live.forecast("new", at=now + timedelta(4)).early > now + timedelta(4)

    lessons = live.lessons()
    assert (lessons.clock, lessons.lateness, lessons.order_kept) == ("dates", None, None)
    days = {mode: one.mean / timedelta(1) for mode, one in lessons.dwell_by_label["mode"].items()}
    assert days == pytest.approx({"barge": 3, "truck": 7, "empty": 20}, rel=0.1)
    assert lessons.reliance == 0
    assert "mode barge: 3.0 days" in str(lessons)


def test_the_lessons_say_how_far_departures_can_be_trusted():
    def lessons(draw, **clock):
        play_visits(live := empty(12, 5), visits(draw, 35, 1500, seed=6, most=56), **clock)
        return live.lessons()

    late = lessons(lambda rng, now: ((d := rng.uniform(0.5, 1.5)), {"departure": now + d - 0.4}))
    assert (late.clock, late.order_kept) == ("numbers", 1)
    assert (late.lateness, late.miss) == pytest.approx((0.4, 0.4))
    idle = lessons(lambda rng, now: (rng.expovariate(1), {"departure": now + 1}))
    assert idle.order_kept == pytest.approx(0.5, abs=0.06)
    assert idle.reliance < 0.3
    untimed = lessons(kept, clock=lambda time: None)
    assert (untimed.clock, untimed.lateness, untimed.reliance) == ("events", None, 1)
    assert untimed.dwell.mean == pytest.approx(70, rel=0.1)


def test_an_appointment_that_is_made_later_counts_from_then():
    live = empty(12, 5)
    for time, name, keywords in visits(by_mode, 30, 600, seed=7, most=50):
        if keywords is None:
            live.reschedule(name, time)
        play_visits(live, [(time, name, keywords)])
    live.store("new", mode="empty")
    unannounced = live.forecast("new").median
    live.reschedule("new", time + 0.02)
    assert live.forecast("new").median < time + 0.2 < unannounced


@pytest.mark.slow
def test_a_label_with_thousands_of_values_takes_bounded_memory():
    def booking(rng, now):
        return rng.expovariate(1), {"mode": rng.getrandbits(60)}

    live, sizes = empty(6, 4), []
    for event in visits(booking, 15, 6000, seed=8, most=21):
        play_visits(live, [event])
        if event[1].endswith("00"):
            sizes.append(len(pickle.dumps(live)))
    assert max(sizes[-40:]) < 1.3 * max(sizes[:40])
    assert len(live.lessons().dwell_by_label["mode"]) <= 256


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda live: live.store("z", at=4), r"time runs backward: at=4\.0 is before .* at 5\.0"),
        (lambda live: live.fetch("a", at=4), "time runs backward"),
        (lambda live: live.move("a", 1, at=4), "time runs backward"),
        (lambda live: live.reschedule("a", 7, at=4), "time runs backward"),
        (lambda live: live.advise("a", at=4), "time runs backward"),
        (lambda live: live.forecast("a", at=4), "time runs backward"),
        (lambda live: live.store("a", at=9, mode="new"), "already in the yard"),
        (lambda live: live.fetch("a", at=9, stacks=[1]), "0 over it"),
        (lambda live: live.forecast("z"), "'z' is not in the yard"),
        (lambda live: live.store("z", at=START), "are numbers, but the time datetime"),
        (lambda live: live.store("z", at=math.nan), "at must be a time or None"),
        (lambda live: live.store("z", at=10**30), "within"),
        (lambda live: live.store("z", line="A"), "have no 'line', and it learns only from 'mode'"),
        (lambda live: live.store("z", mode=["a"]), "'mode' needs one printable value"),
        (lambda live: live.store("z", mode="\ud800"), "'mode' needs one printable value"),
        (lambda live: live.fetch_due(), "chosen_order=True"),
    ],
)
def test_a_refusal_names_the_cause_and_teaches_nothing(call, complaint):
    live = empty(3, 3)
    live.store("a", 6, at=5, stack=0)
    before = pickle.dumps(live)
    with pytest.raises(BrpError, match=complaint):
        call(live)
    assert pickle.dumps(live) == before


@pytest.mark.parametrize(
    ("names", "complaint"),
    [(3, "must list names"), ([3], "has 3"), (["a", "A"], "twice"), (["at"], "cannot be a label")],
)
def test_bad_label_names_are_refused(names, complaint):
    with pytest.raises(BrpError, match=complaint):
        empty(2, 2, learn_from=names)


def test_a_label_binds_the_stack_only_if_the_yard_keeps_boxes_apart_by_it():
    def advised(within):
        yard = Instance([[]] * 3, 2, labels={"line": list("AAB")}, within=within)
        return {step.target for step in LiveYard(yard, learn_from="Line").advise("x", line="B")}

    assert (advised([]), advised(["line"])) == ({0, 1, 2}, {2})


def test_the_first_time_restarts_what_was_learned_by_events():
    live, events = empty(8, 5), list(visits(by_mode, 25, 300, seed=9, most=36))
    play_visits(live, events[:200], clock=lambda time: None)
    with pytest.raises(BrpError, match="a forecast counts events"):
        live.forecast(max(live.instance.container_names)[0], at=3)
    with pytest.warns(BrpWarning, match="learns afresh by time"):
        play_visits(live, events[200:201])
    assert (live.lessons().clock, live.lessons().pickups) == ("numbers", 0)
    play_visits(live, events[201:])
    assert live.lessons().dwell.mean == pytest.approx(1, rel=0.3)


@pytest.mark.slow
def test_no_damage_to_a_saved_forecast_gets_past_loading(tmp_path):
    live, events = empty(6, 4), list(visits(mixed, 15, 120, seed=10, most=21))
    play_visits(live, events[:201])
    live.save(path := tmp_path / "yard.json")
    text, rng, refused = path.read_text(), random.Random(0), 0
    for _ in range(300):
        document = json.loads(text)
        holder, key = document, "forecast"
        while isinstance(holder[key], dict | list) and holder[key] and rng.random() < 0.9:
            holder = holder[key]
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        holder[key] = rng.choice(
            [-1, 0, 1e-300, 1e20, -1e20, 1e300, math.nan, [], None, "x", 2**64 - 1]
        )
        path.unlink()
        path.write_text(json.dumps(document))
        try:
            damaged = LiveYard.load(path)
        except InvalidInstance:
            refused += 1
        else:
            play_visits(damaged, events[201:])
            assert str(damaged.lessons())
    assert 150 < refused < 300
