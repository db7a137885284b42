import json
import math
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import brp_rs
import pytest
from brp_rs import BrpError, Crane, Instance, InvalidInstance, LiveYard, NoRoom
from helpers import ROOT
from live_reference import RULES, Referee, expected, play, traffic

pytestmark = pytest.mark.filterwarnings("ignore::brp_rs.BrpWarning")


def empty(w, h, **options):
    return LiveYard(Instance([[]] * w, h), **{"time_limit": 0} | options)


def state(live):
    return pickle.dumps(live)


def inventory(**options):
    yard = brp_rs.read(ROOT / "examples/inventory.csv", profile=ROOT / "examples/inventory.toml")
    return yard, LiveYard(yard, **{"time_limit": 0} | options)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_random_calls_are_legal_or_change_nothing(seed):
    rng = random.Random(seed)
    w = rng.choice([2, 5, 9, 150])
    limits, groups = ([rng.randint(*span) for _ in range(w)] for span in ((1, 4), (0, w // 9)))
    groups = [group % 2 for group in groups]
    yard = Instance(
        [[]] * w,
        limits,
        labels={"kind": groups},
        within=["kind"],
        positions=[(at // 4, 1 + at % 4) for at in range(w)],
    )
    live = LiveYard(yard, time_limit=rng.choice([0, 0.0003]), crane=rng.choice([None, Crane()]))
    referee, refusals = Referee([[]] * w, limits, groups), []
    for count in range(400 + 4 * w):
        names = [name for stack in referee.stacks for name in stack]
        name, day = rng.choice([*names, "nobody"]), rng.choice([None, *range(count, count + 9)])
        before, kind = state(live) if count % 5 == 0 else None, rng.choice(groups)
        try:
            match rng.choice("sssssffmra"):
                case "s":
                    referee.follow(
                        [live.store(rng.choice([name, *[f"B{count}"] * 9]), day, kind=kind)]
                    )
                    assert referee.can_dig_any(kind)
                case "f":
                    referee.follow(live.fetch(name))
                case "m":
                    referee.follow([live.move(name, rng.randrange(w))])
                case "r":
                    live.reschedule(name, day)
                case "a":
                    live.advise(name, **{} if name in live else {"kind": kind})
                    assert before in (None, state(live))
        except BrpError as error:
            refusals.append(str(error))
            assert before in (None, state(live))
    assert [list(stack) for stack in live.instance.container_names] == referee.stacks
    assert len(refusals) > 0 < live.pickups
    assert "cannot be dug out" not in "".join(refusals)


@pytest.mark.parametrize("policy", RULES)
def test_the_usual_rules_choose_as_their_plain_versions_do(policy):
    events = list(traffic(22, 40, seed=1, strays=0.2))
    referee = Referee([[]] * 6, [5] * 6)
    days = {name: day for name, day in events if day is not None}
    for step in play(empty(6, 5, policy=policy), events):
        if step.target is not None:
            room = [s for s in range(6) if len(referee.stacks[s]) < 5 and s != step.source]
            keys = [RULES[policy](step.block, [days[b] for b in referee.stacks[s]]) for s in room]
            assert step.target == room[keys.index(min(keys))]
        referee.follow([step])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("w", "h", "strays", "share"), [(9, 5, 0, 0.7), (9, 5, 0.4, 0.85), (120, 4, 0, 0.6)]
)
def test_the_learned_rule_beats_em(w, h, strays, share):
    counts = {"learned": 0, "em": 0}
    for seed in range(2, 7):
        for policy in counts:
            live = empty(w, h, policy=policy)
            play(live, traffic(w * h * 4 // 5, 6000 // (w * h), seed, strays))
            counts[policy] += live.relocations
    assert counts["learned"] < share * counts["em"]


def test_it_learns_that_departures_are_unreliable():
    reliances = []
    for strays in 0.0, 0.2, 1.0:
        play(live := empty(9, 5), traffic(34, 100, seed=3, strays=strays))
        reliances.append(live.lessons().reliance)
    assert 1 == reliances[0] >= reliances[1] > 0.5 > reliances[2]


def test_unannounced_boxes_are_last_until_they_prove_otherwise():
    def choice(live):
        live.store("late", 99, stack=0)
        live.store("unknown", stack=1)
        live.store("soon", 1, stack=2)
        return live.advise("new", 50)[0].target

    assert choice(empty(3, 3, policy="em")) == 0
    live = empty(3, 3)
    for _ in range(50):
        live.store("short stay")
        live.fetch("short stay")
    assert choice(live) == 0
    live = empty(3, 3)
    choice(live)
    assert live.advise("new", 100)[0].target == 1


@pytest.mark.parametrize("seed", range(10))
def test_a_yard_that_is_only_emptied_is_played_optimally(seed):
    stacks = [[1 + b // 3 for b in stack] for stack in brp_rs.generate(3, 5, 9, seed=seed).stacks]
    live = LiveYard(Instance(stacks, 5), arrivals=False, time_limit=None)
    due = min(map(min, filter(None, stacks)))
    names = [
        f"{s}:{t + 1}" for s, stack in enumerate(stacks) for t, d in enumerate(stack) if d == due
    ]
    costs = []
    for name in names:
        other = live.copy()
        other.fetch(name)
        costs.append(other.relocations + expected(other.instance.stacks, 5))
    assert sum(costs) / len(costs) == pytest.approx(expected(stacks, 5))


def test_rollouts_improve_on_the_rule():
    counts = []
    for limit in 0, None:
        counts.append(0)
        for seed in range(2):
            yard = brp_rs.generate(5, 8, 32, seed=seed)
            places = [(1, row) for row in range(1, 6)]
            # A crane that has no trips rules out the exact search, and leaves the rollouts.
            options = {"crane": Crane(row_seconds=0), "arrivals": False, "threads": 1}
            live = LiveYard(Instance(yard.stacks, 8, positions=places), time_limit=limit, **options)
            play(live, [(block, None) for block in range(1, 33)])
            counts[-1] += live.relocations
    assert counts[1] < counts[0]


def test_a_store_leaves_room_to_dig_unless_forced():
    live = empty(2, 3)
    for name in "abcd":
        live.store(name, 1)
    with pytest.raises(NoRoom, match="'e': the slots that are left are needed to dig"):
        live.store("e", 1)
    live.store("e", 1, force=True)
    live.store("f", 1, force=True)
    with pytest.raises(NoRoom, match="every stack that it may go to is full"):
        live.store("g", 1, force=True)
    before = state(live)
    with pytest.raises(
        NoRoom, match=r"cannot be dug out of stack \d: it has 2 over it.*room for 0"
    ):
        live.fetch(live.instance.container_names[0][0])
    assert state(live) == before


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda live: live.store("a", 1), "'a' is already in the yard, in stack 'X'"),
        (lambda live: live.fetch("z"), "'z' is not in the yard"),
        (lambda live: live.reschedule("z", 1), "'z' is not in the yard"),
        (lambda live: live.store(None, 1), "needs a printable name"),
        (lambda live: live.store("z", "2027-03-01"), "departures are numbers"),
        (lambda live: live.store("z", 1.5), "not whole"),
        (lambda live: live.store("z", 2**70), "within"),
        (lambda live: live.store("z", math.inf), "departures are numbers"),
        (lambda live: live.store("z", 1, size=40), "have no 'size'"),
        (lambda live: live.store("z", 1, stack="W"), "no stack named 'W'"),
        (lambda live: live.store("z", 1, stack=-1), "no stack -1"),
        (lambda live: live.store("z", 1, stack="Z"), "stack 'Z' is closed"),
        (lambda live: live.move("a", "Y"), "'a' is not on top"),
        (lambda live: live.advise("a"), "'a' is not on top"),
        (lambda live: live.move("c", "X"), "already in stack 'X'"),
        (lambda live: live.fetch("a", stacks=["Y"]), "2 over it, but 1"),
        (lambda live: live.fetch("a", stacks=["Y", "Z"]), "stack 'Z' is closed"),
        (lambda live: live.fetch("a", stacks="YY"), "must list a stack"),
    ],
)
def test_a_refusal_names_the_cause_and_changes_nothing(call, complaint):
    names = {"container_names": [list("abc"), [], []], "stack_names": list("XYZ"), "closed": [2]}
    live = LiveYard(Instance([[1, 2, 3], [], []], 4, **names))
    before = state(live)
    with pytest.raises(BrpError, match=complaint):
        call(live)
    assert state(live) == before


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"crane": Crane()}, "needs each stack's position"),
        ({"crane": Crane(), "policy": "em"}, "crane does not work with policy='em'"),
        ({"policy": "best"}, "unknown policy"),
        ({"window": "soon"}, "window must be"),
        ({"window": 0}, "window must be"),
        ({"window": "day"}, "needs departures that are dates"),
        ({"time_limit": -1}, "time_limit"),
    ],
)
def test_bad_settings_are_refused_by_name(options, complaint):
    with pytest.raises(BrpError, match=complaint):
        LiveYard(Instance([[1], []], 2), **options)


def test_nothing_is_stored_without_arrivals():
    with pytest.raises(BrpError, match="arrivals=False"):
        empty(2, 2, arrivals=False).store("a", 1)


def test_boxes_without_names_get_some():
    assert LiveYard(Instance([[7, 9], [8]], 3)).locate(9) == (0, 2)
    assert LiveYard(Instance([[7, 7], [8]], 3)).locate("1:1") == (1, 1)
    with pytest.raises(InvalidInstance, match="2 containers are named 'a'"):
        LiveYard(Instance([[1], [2]], 3, container_names=[["a"], ["a"]]))


def test_advice_is_what_a_store_does_and_moves_are_recorded():
    live = empty(5, 3)
    play(live, traffic(9, 12, seed=4))
    advice = live.advise("new", 14, count=2)
    assert len({step.target for step in advice}) == 2
    assert live.store("new", 14) == advice[0]
    relocations = live.relocations
    assert live.move("new", advice[1].target, correction=True).target == live.locate("new")[0]
    assert live.relocations == relocations
    live.move("new", live.advise("new")[0].target)
    assert live.relocations == relocations + 1


def test_a_correction_takes_a_box_from_any_tier():
    live = LiveYard(Instance([[1, 2, 3], []], 3))
    live.move(2, 1, correction=True)
    assert live.instance.stacks == ((1, 3), (2,))


def test_an_export_keeps_its_rules_and_dates():
    yard, live = inventory(window="day")
    sizes = dict(yard.labels)["size"]
    with pytest.raises(BrpError, match="keeps boxes apart by size, so give size as one of"):
        live.store("new", "2027-03-02")
    with pytest.raises(BrpError, match="no open stack has size=45"):
        live.store("new", "2027-03-02", size=45)
    stored = 0
    with pytest.raises(NoRoom):  # noqa: PT012
        for stored in range(1000):
            step = live.store(
                f"N{stored}", date(2027, 3, 1 + stored % 9), size="40HC", zone="y-dem-a"
            )
            assert (sizes[step.target], yard.zones[step.target]) == ("40", "Y-DEM-A")
            assert step.target not in dict(yard.closed + yard.skipped)
            assert step.target_name == yard.stack_names[step.target]
    now = live.instance
    assert now.n == len(live) == yard.n + stored > yard.n
    assert (now.closed, now.within, now.positions) == (yard.closed, yard.within, yard.positions)
    assert brp_rs.check(now, moves=brp_rs.solve(now, time_limit=0)) > 0
    assert LiveYard(now, window="day").instance == now


def test_a_size_is_read_as_the_yards_own_were(read, tmp_path):
    codes = "42G1", "L5G1", "22G1"
    rows = "".join(f" / {at},1,box{at},{codes[at // 2]},{at}" for at in range(6))
    by_code = read("stack,tier,container,Type ISO,priority" + rows, within=["size"])[0]
    LiveYard(by_code).save(tmp_path / "yard.json")
    live = LiveYard.load(tmp_path / "yard.json")
    sizes = "45RT", "4510", 4510, "40HC", "45", "L5R1", "2210"
    assert [live.advise("x", size=size)[0].target // 2 for size in sizes] == [0, 0, 0, 0, 1, 1, 2]
    table = (
        "stack,tier,container,size,priority / A,1,a,40,1 / B,1,b,40,2 / C,1,c,45RT,3 / D,1,d,45,4"
    )
    live = LiveYard(read(table, within=["size"])[0])
    assert live.advise("x", size="45RT")[0].target // 2 == 1
    with pytest.raises(BrpError, match="no open stack has size='4800'"):
        live.advise("x", size="4800")


def test_without_a_window_the_instance_comes_back_as_it_was():
    yard, live = inventory()
    now = live.instance
    assert now.container_names == yard.container_names
    pairs = sorted(set(zip(sum(yard.stacks, ()), sum(now.stacks, ()), strict=True)))
    assert [new for _, new in pairs] == list(range(1, now.stay_from + 1))
    assert LiveYard(plain := Instance([[5, 9], [-3]], 3)).instance.stacks == plain.stacks


def test_a_crane_keeps_blockers_in_their_bay():
    block = Instance(
        [[]] * 72, 4, positions=[(bay, row) for bay in range(12) for row in range(1, 7)]
    )
    shares = []
    for crane in None, Crane():
        steps = play(LiveYard(block, crane=crane, time_limit=0), traffic(200, 25, seed=5))
        moves = [step for step in steps if step.action == "relocate"]
        shares.append(sum(step.source // 6 != step.target // 6 for step in moves) / len(moves))
    assert shares[1] < 0.05 < 0.7 < shares[0]


def test_advice_for_a_top_box_weighs_the_trip_from_its_stack():
    places = [(1, 1), (1, 2), (9, 1)]
    live = LiveYard(Instance([[1, 3], [2], []], 3, positions=places), crane=Crane())
    assert [step.target for step in live.advise(3)] == [1, 2]
    assert [step.source for step in live.advise(2)] == [1, 1]


def test_a_crane_does_not_leave_its_zone():
    yard = Instance([[1, 3], [2], []], 2, zones=["A", "A", "B"], positions=[(1, 1), (1, 2), (1, 1)])
    assert LiveYard(yard).fetch(1)[0].target == 2
    assert LiveYard(yard, crane=Crane()).fetch(1)[0].target == 1


def test_a_saved_yard_goes_on_as_the_first_would(tmp_path):
    block = Instance(
        [[]] * 12, 4, positions=[(bay, row) for bay in range(3) for row in range(1, 5)]
    )
    live, events = LiveYard(block, crane=Crane(), time_limit=0), list(traffic(30, 60, 6, 0.3))
    play(live, events[:600])
    live.save(tmp_path / "yard.json")
    others = LiveYard.load(tmp_path / "yard.json"), pickle.loads(state(live)), live.copy()
    steps = play(live, events[600:])
    assert len(steps) > 100
    for other in others:
        assert play(other, events[600:]) == steps
        assert state(other) == state(live)


def test_what_a_yard_remembers_does_not_grow():
    live, events = empty(6, 4), list(traffic(18, 600, seed=7))
    play(live, events[:1000])
    early = len(state(live))
    play(live, events[1000:])
    assert len(events) > 4000
    assert len(state(live)) < 1.1 * early


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        ({"version": 4}, "version 4 is not known to this release"),
        ({"format": "brp-rs-yard"}, '"format": "brp-rs-live"'),
        ({"stacks": [[["a", 1, "", 1, []]] * 2, []]}, "'a' is already in the yard"),
        ({"stacks": [[[name, 1, "", 1, []] for name in "abc"], []]}, "is full"),
        ({"stacks": [[["a", 2**63 - 1, "", 1, []]], []]}, "out of range"),
        ({"stacks": [[]]}, "1 entries where 2 are needed"),
        ({"traffic": [[9, 0, 0]]}, "out of range"),
        ({"counts": [-1, 0, 0]}, "damaged"),
        ({"counts": [2**64 - 9, 0, 0]}, "out of range"),
        ({"time": math.nan, "forecast": None}, "out of range"),
        ({"calendar": {}}, '"kind" is missing'),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, damage, complaint):
    empty(2, 2).save(path := tmp_path / "yard.json")
    with pytest.raises(InvalidInstance, match="this is a live yard"):
        brp_rs.read(path)
    path.write_text(json.dumps(json.loads(path.read_text()) | damage))
    with pytest.raises(InvalidInstance, match=rf"yard\.json: line 1: .*{complaint}"):
        LiveYard.load(path)


def test_threads_may_share_a_yard():
    live = empty(20, 5, time_limit=0.0002)

    def work(thread):
        play(live, ((f"{thread}{name}", day) for name, day in traffic(16, 30, seed=thread)))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert live.pickups == sum(day is None for t in range(4) for _, day in traffic(16, 30, seed=t))
