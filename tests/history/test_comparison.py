"""The comparison, held against yards that are played by hand."""

import csv
import json
import pickle
import random
from datetime import datetime, timedelta

import brp_rs
import pytest
from brp_rs import BrpError, Instance, LiveYard
from helpers import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::brp_rs.BrpWarning")
VISITS = ROOT / "examples/visits.csv"
START = datetime(2028, 5, 1)


def depot(count, seed=0, start=START):
    """A box an hour, which stays a few hours by rail and a day by road."""
    rng = random.Random(seed)
    for number in range(count):
        mode, came = rng.choice(["rail", "road"]), start + timedelta(hours=number)
        hours = rng.uniform(2, 6) if mode == "rail" else rng.uniform(15, 30)
        yield f"s{seed}b{number}", mode, came, came + timedelta(2), came + timedelta(hours=hours)


@pytest.fixture
def table(file):
    def make(visits, name="visits.csv"):
        rows = "".join(",".join(map(str, visit)) + "\n" for visit in visits)
        return file("box,mode,in,free until,out\n" + rows, name)

    return make


@pytest.fixture
def compare(file):
    def run(content, *arguments, **options):
        return brp_rs.compare(file(content.replace(" / ", "\n"), "log.csv"), *arguments, **options)

    return run


def play(yard, visits):
    events = [(came, box, due, mode) for box, mode, came, due, _ in visits]
    events += [(left, box) for box, *_, left in visits]
    for at, box, *arrival in sorted(events):
        if arrival:
            yard.store(box, arrival[0], at=at, mode=arrival[1])
        else:
            yard.fetch(box, at=at)
    return yard


def test_each_rule_is_played_with_the_times_and_labels(table):
    visits = list(depot(300))
    found = brp_rs.compare(table(visits), stacks=7, h=4)
    for policy in "learned", "levelling", "eri", "em":
        yard = LiveYard(Instance([[]] * 7, 4), time_limit=0, policy=policy, learn_from=["mode"])
        assert found.outcomes[policy] == (300, play(yard, visits).relocations, 0)
        assert found.curves[policy][-1] == yard.relocations
    relocations = {rule: outcome.relocations for rule, outcome in found.outcomes.items()}
    best = min(relocations[rule] for rule in ("levelling", "eri", "em"))
    assert found.saving == pytest.approx(1 - relocations["learned"] / best)
    assert relocations["exact"] < relocations["learned"] < best
    assert (found.coverage, found.hindsight, found.left_out) == (1, False, {})
    assert str(pickle.loads(pickle.dumps(found))) == str(found)


def test_the_future_does_not_change_the_past(table):
    """Boxes leave at other times after some hour. Until then, no rule may play differently."""
    visits, hour = list(depot(90)), START + timedelta(hours=60)
    later = [
        (*rest, left if left < hour else left + timedelta(hours=number % 7))
        for number, (*rest, left) in enumerate(visits)
    ]
    known = sum(came < hour for _, _, came, *_ in visits) + sum(v[-1] < hour for v in visits)
    one, other = (brp_rs.compare(table(rows), stacks=7, h=4).curves for rows in (visits, later))
    for rule in "learned", "levelling", "eri", "em":
        assert one[rule][:known] == other[rule][:known]
    assert one != other


def test_the_proposed_yard_is_the_smallest_that_fits(table):
    path = table(depot(120))
    stacks = int(dict(brp_rs.compare(path, h=3).remarks)["Yard"].split()[0])
    assert brp_rs.compare(path, stacks=stacks, h=3).coverage == 1
    tight = brp_rs.compare(path, stacks=stacks - 1, h=3)
    assert tight.coverage == 1 - tight.left_out["no room"] / 120 < 1
    assert f"the log needs {stacks} stacks of 3" in str(tight)
    assert "force" not in str(tight)


def test_lengths_are_kept_apart(compare, cli, file):
    log = "event,box,size / in,a,20 / in,b,40HC / in,c,20' / out,a, / out,b, / out,c,"
    assert "3 stacks of 3: 2 for size 20, 1 for size 40" in str(compare(log, h=3))
    assert "--within size keeps them apart" in str(compare(log, stacks=3, h=3))
    flags = "live", "--stacks", 3, "-H", 3, "--log", file(log.replace(" / ", "\n")), "--within"
    answers = [json.loads(line) for line in cli(*flags, "size").stdout.splitlines()]
    targets = [
        step["target"] for one in answers for step in one["steps"] if step["container"] != "b"
    ]
    assert (answers[1]["steps"][0]["target"], 2 in targets) == (2, False)
    assert "no column 'colour'" in cli(*flags, "colour", code=1).stderr


def test_what_is_left_out_is_grouped_beside_the_table(cli, file):
    rows = [f"out,old{number}" for number in range(200)] + ["in,a", "out,a"]
    done = cli("live", "--compare", "--log", file("\n".join(["event,box", *rows])))
    assert "1 of its 201 pickups" in done.stdout
    assert "200 × no arrival, as in line 2" in done.stdout
    assert len((done.stdout + done.stderr).splitlines()) < 25


def test_a_yard_brings_the_boxes_that_came_before_the_log(compare):
    yard = Instance([[2, 1], [], []], 3, container_names=[["low", "high"], [], []])
    found = compare("event,box / out,low / out,high", yard)
    assert (found.coverage, found.outcomes["exact"], found.outcomes["em"]) == (
        1,
        (2, 1, 0),
        (2, 1, 0),
    )
    live = LiveYard(yard)
    assert compare("event,box / out,low / out,high", live).outcomes == found.outcomes
    assert len(live) == 2
    with pytest.raises(BrpError, match="stacks cannot take effect"):
        compare("event,box / out,low", live, stacks=3)


MOVES = (
    "Time Completed,Move Kind,Unit Nbr,From Position,To Position"
    " / 2028-05-01 07:00,Discharge,a,V-ORCA-060284,Y-NQ-K0302.1"
    " / 2028-05-01 07:10,Receival,b,T-88,Y-NQ-K0302.2"
    " / 2028-05-02 07:00,Yard Shift,b,Y-NQ-K0302.2,Y-NQ-K0303.1"
    " / 2028-05-02 07:04,Delivery,a,Y-NQ-K0302.1,T-91"
    " / 2028-05-03 07:00,Load,b,Y-NQ-K0303.1,V-SEAL-020182"
)


@pytest.mark.parametrize("columns", [{}, {"stack": "To Position"}, {"position": None}])
def test_a_move_history_gives_the_terminals_own_count(compare, columns):
    assert compare(MOVES, stacks=2, h=3, columns=columns).outcomes["as logged"] == (2, 1, 0)


def test_positions_imply_the_moves_that_are_not_listed(compare):
    rows = MOVES.split(" / ")
    found = compare(" / ".join(rows[:3] + rows[4:]))
    assert found.outcomes["as logged"] == (2, 1, 0)
    assert "the terminal made at least 1 relocation;" in str(found)
    assert "imply at least 1 more" in dict(found.remarks)["As logged"]


def test_the_own_count_is_that_of_the_yard_that_wrote_the_log(file):
    yard, rows = LiveYard(Instance([[]] * 7, 4), time_limit=0, policy="eri"), []
    events = [(came, box, True) for box, _, came, *_ in depot(150)]
    for at, box, comes in sorted(events + [(left, box, False) for box, *_, left in depot(150)]):
        for step in [yard.store(box)] if comes else yard.fetch(box):
            place = "" if step.target is None else "K-{}-1-{}".format(*yard.locate(step.container))
            rows.append(f"{at},{step.action},{step.container},{place}\n")
    for ordered in rows, rows[::-1]:
        found = brp_rs.compare(file("time,event,box,position\n" + "".join(ordered)))
        assert found.outcomes["as logged"] == (150, yard.relocations, 0)
        assert "imply" not in str(found)


def test_a_bay_is_not_taken_for_a_stack(compare):
    rows = [f"in,b{n},Bay 1" for n in range(30)] + [f"out,b{n}," for n in range(30)]
    found = compare(" / ".join(["event,box,stack", *rows]))
    assert "as logged" not in found.outcomes
    assert "do not fit together as stacks" in str(found)


def test_the_command_saves_the_page_and_shows_a_bar(cli, table, tmp_path):
    done = cli(
        "live", "--compare", "--log", table(depot(30)), "-o", "a.html", "--progress", "--json"
    )
    report = json.loads(done.stdout)
    assert (report["exact"]["pickups"], report["coverage"], "100%|" in done.stderr) == (30, 1, True)
    assert (tmp_path / "a.html").read_text().count("<svg") == 3


def test_a_primed_yard_knows_what_one_that_saw_it_all_does(table):
    visits, empty = list(depot(200)), Instance([[]] * 8, 4)
    primed, seasoned = (LiveYard(empty, time_limit=0, learn_from=["mode"]) for _ in range(2))
    brp_rs.prime(primed, table(visits))
    play(seasoned, visits)
    assert (len(primed), primed.pickups, primed.relocations) == (0, 0, 0)
    assert primed.lessons().dwell_by_label == seasoned.lessons().dwell_by_label
    now = START + timedelta(12)
    primed.store("new", now + timedelta(2), at=now, mode="rail")
    assert 2 < (primed.forecast("new").median - now) / timedelta(hours=1) < 7
    with pytest.raises(BrpError, match="only a new yard"):
        brp_rs.prime(primed, table(visits))


def test_priming_gives_the_boxes_in_the_yard_their_age_and_labels(table, tmp_path):
    visits = list(depot(200))
    end = max(left for *_, left in visits)
    waiting = [(mode, mode, end - timedelta(hours=1), "", "") for mode in ("rail", "road")]
    yard = Instance([[9], [9], [9]], 3, container_names=[["rail"], ["road"], ["x"]], stay_from=9)
    live = LiveYard(yard, learn_from=["mode"])
    brp_rs.prime(live, table(visits + waiting))
    live.save(tmp_path / "yard.json")
    live = LiveYard.load(tmp_path / "yard.json")
    assert live.instance.container_names == yard.container_names
    assert live.forecast("rail").median + timedelta(hours=5) < live.forecast("road").median


def test_a_history_without_times_primes_too(file):
    rows = list(csv.reader((ROOT / "examples/gate.csv").read_text().splitlines()))
    live = LiveYard(Instance([[]] * 12, 5), window="day")
    brp_rs.prime(live, file("".join(",".join(row[1:]) + "\n" for row in rows)))
    live.store("new", "2027-04-20")
    assert (live.lessons().clock, live.lessons().order_kept > 0.8) == ("events", True)
    assert live.forecast("new").median > 0


def test_a_history_must_end_before_the_log_begins(cli, table):
    past = table(depot(60), "past.csv")
    future = table(depot(20, seed=1, start=START + timedelta(5)), "future.csv")
    flags = "live", "--stacks", 8, "-H", 4, "-t", 0, "--learn-from", "mode", "--history", past
    assert "would be hindsight" in cli(*flags, "--log", past, "--compare", code=1).stderr
    assert "learned from 60 pickups" in cli(*flags, "--log", future, "--state", "s.json").stderr
    assert cli(*flags, "--log", future, "--state", "s.json").stdout == ""


@pytest.fixture
def export(file):
    """A yard as it stands after 100 hours, and the visits that had not ended by then."""
    now = START + timedelta(hours=100)
    visits = [visit for visit in depot(300) if visit[4] > now]

    def make(departure, **options):
        here = [visit for visit in visits if visit[2] <= now]
        rows = [f"{v[0]},{n % 9},{n // 9 + 1},{departure(v)}\n" for n, v in enumerate(here)]
        path = file("box,stack,tier,etd\n" + "".join(rows), "yard.csv")
        return brp_rs.read(path, 4, **options), visits

    return make


def test_true_times_out_in_the_yards_file_are_not_used(export, table):
    stock_list, visits = export(lambda visit: visit[3], columns={"departure": ""})
    found = {
        name: brp_rs.compare(table(visits), yard)
        for name, yard in [
            ("none", stock_list),
            ("deadline", export(lambda visit: visit[3])[0]),
            ("true", export(lambda visit: visit[4])[0]),
        ]
    }
    assert found["true"].outcomes == found["none"].outcomes
    assert [name for name in found if "too well" in " ".join(found[name].notes)] == ["true"]
    assert [name for name in found if "They also knew" in str(found[name].remarks)] == ["deadline"]


def test_visits_may_have_the_arrivals_of_the_yards_own_boxes(export, table):
    yard, visits = export(lambda visit: visit[3])
    found = brp_rs.compare(table(visits), yard)
    assert (found.left_out, found.coverage, "begins before" in str(found.remarks)) == ({}, 1, False)
    assert "begins before" in str(brp_rs.compare(table(depot(300)), yard).remarks)


def test_rows_that_are_sorted_by_box_and_have_no_time_are_doubted(compare):
    found = compare("event,box" + "".join(f" / in,b{n} / out,b{n}" for n in range(30)))
    assert "sorted by box" in str(found.remarks)


def test_a_primed_comparison_finds_the_labels_that_the_history_has_too(cli, table, file):
    past = table(depot(100, 1, START - timedelta(30)), "past.csv")
    bare = file(past.read_text().replace("mode", "remark"), "bare.csv")
    flags = "live", "--compare", "--json", "--log", table(depot(100)), "--history"
    assert ["labels 'mode'" in cli(*flags, one).stdout for one in (past, bare)] == [True, False]
