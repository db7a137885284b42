"""Timings of a live yard, by its size. Run them with `make bench`."""

import random
from itertools import islice

import brp_rs
import pytest
from live import LEARNING, block, booked, play, traffic
from live_kinds import make, visits

# Bays, rows and the height limit.
SIZES = {"bay": (1, 6, 5), "block": (20, 6, 5), "terminal": (750, 10, 5)}
EVENTS_PER_ROUND = 1000


@pytest.fixture(params=SIZES)
def size(request, benchmark):
    benchmark.group = f"{request.node.originalname}: {request.param}"
    return SIZES[request.param]


def in_full_swing(size, **options):
    """A yard that traffic has filled to three quarters, and the events that are still to come."""
    ground = block(*size)
    boxes = ground.w * ground.h * 3 // 4
    live, events = brp_rs.LiveYard(ground, time_limit=0, **options), traffic(boxes)
    list(play(live, events, 2 * boxes))
    return live, events


@pytest.mark.parametrize(
    "options", [{}, {"crane": brp_rs.Crane()}, {"policy": "em"}], ids=["learned", "crane", "em"]
)
def test_a_thousand_events(benchmark, size, options):
    live, events = in_full_swing(size, **options)
    answers = benchmark.pedantic(lambda: list(play(live, events, EVENTS_PER_ROUND)), rounds=5)
    benchmark.extra_info["relocations_per_pickup"] = live.relocations / live.pickups
    assert len(answers) == EVENTS_PER_ROUND


def test_a_thousand_events_with_loose_departures(benchmark, size):
    ground = block(*size)
    slots, live = ground.w * ground.h, brp_rs.LiveYard(ground, **LEARNING)
    events = visits(booked, 0.75 * slots, slots - ground.h + 1)

    def run(count):
        for event in islice(events, count):
            make(live, event)

    run(3 * slots)
    benchmark.pedantic(run, [EVENTS_PER_ROUND], rounds=5)
    assert live.lessons().reliance < 1


def test_advice(benchmark, size):
    live, _ = in_full_swing(size)
    assert benchmark(live.advise, "arriving", 10)


def test_saving_and_loading(benchmark, size, tmp_path):
    live, _ = in_full_swing(size)

    def save_and_load():
        live.save(tmp_path / "yard.json")
        return brp_rs.LiveYard.load(tmp_path / "yard.json")

    assert len(benchmark.pedantic(save_and_load, rounds=3)) == len(live)


@pytest.mark.parametrize(("stacks", "boxes_each"), [(6, 3), (8, 3)])
def test_expected_relocations(benchmark, stacks, boxes_each):
    windows = random.Random(0)
    yard = [[windows.randint(1, 8) for _ in range(boxes_each)] for _ in range(stacks)]
    assert benchmark(brp_rs.expected_relocations, yard, 5, time_limit=None).optimal
