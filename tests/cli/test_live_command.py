import json
import subprocess

import brp_rs
import pytest
from brp_rs._cli import main
from helpers import COMMAND, ROOT
from live_reference import play, traffic

EMPTY = ["--stacks", "6", "--height", "4", "-t", "0"]
EVENTS = list(traffic(18, 12, seed=1))


def as_line(name, day):
    event = {"event": "fetch"} if day is None else {"event": "store", "departure": day}
    return json.dumps(event | {"container": name, "id": f"{name}/{day}"}) + "\n"


def as_csv(events):
    rows = (f"{'out' if day is None else 'in'},{name},{day or ''}\n" for name, day in events)
    return "event,container,departure\n" + "".join(rows)


def played(events, policy="learned"):
    live = brp_rs.LiveYard(brp_rs.Instance([[]] * 6, 4), time_limit=0, policy=policy)
    return live, play(live, events)


@pytest.fixture
def live(capsys, file):
    """Runs the command on a log, in this process. Gives its answers and its notes."""

    def run(log, *flags, code=0, name="log.csv"):
        assert main(["live", "--log", str(file(log, name)), *map(str, flags)]) == code
        output = capsys.readouterr()
        return list(map(json.loads, output.out.splitlines())), output.err

    return run


def test_a_log_gets_the_answers_of_the_library(live):
    expected = [[s.action, s.container, s.source, s.target] for s in played(EVENTS)[1]]
    for log in as_csv(EVENTS), "".join(as_line(*event) for event in EVENTS):
        answers, _ = live(log, *EMPTY)
        assert [list(step.values()) for answer in answers for step in answer["steps"]] == expected


def test_a_bad_line_gets_an_error_and_the_run_goes_on(cli):
    lines = {
        "not JSON": "not valid JSON",
        "[1]": "expected a JSON object",
        "[" * 9000: "not valid JSON",
        "x" * 200_000: "over the limit",
        '{"container": "a"}': "the event is missing",
        '{"event": "fly", "container": "a"}': "'fly' is unknown",
        '{"event": "store"}': 'needs "container"',
        '{"event": "store", "container": "a", "container": "b"}': "given twice",
        '{"event": "store", "container": "a", "departur": 4}': "have no 'departur'",
        '{"event": "store", "container": "a", "self": 4}': "takes no 'self'",
        '{"event": "store", "container": "a", "departure": NaN}': "not valid JSON",
        '{"event": "store", "container": "a", "departure": [1]}': "cannot be [1]",
        '{"event": "store", "container": "\\ud800"}': "printable name",
        '{"event": "fetch", "container": "a"}': "not in the yard",
    }
    text = "".join(line + "\n\n" for line in lines) + as_line("a", 1)
    *errors, last = map(json.loads, cli("live", *EMPTY, stdin=text, code=3).stdout.splitlines())
    for number, (answer, complaint) in enumerate(zip(errors, lines.values(), strict=True)):
        assert answer["line"] == 1 + 2 * number
        assert complaint in answer["error"]
    assert (last["id"], last["steps"][0]["action"]) == ("a/1", "store")


def test_a_killed_run_loses_nothing_that_it_answered(tmp_path, cli):
    command, path = [*COMMAND, "live", *EMPTY, "--state", "state.json"], tmp_path / "state.json"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": tmp_path}
    with subprocess.Popen(command, **pipes) as process:
        for event in EVENTS[:40]:
            print(as_line(*event), end="", file=process.stdin, flush=True)
            last = json.loads(process.stdout.readline())
        assert "another live yard is writing" in cli(*command[3:], code=1).stderr
        process.kill()
    with path.open("a") as file:
        file.write('{"call": "fetch", "argu')
    assert brp_rs.LiveYard.load(path).instance == played(EVENTS[:40])[0].instance
    rest = "".join(as_line(*event) for event in EVENTS[39:])
    first = json.loads(cli("live", "--state", path, stdin=rest).stdout.splitlines()[0])
    assert first == last | {"line": 1, "repeated": True}
    resumed, whole = brp_rs.LiveYard.load(path), played(EVENTS)[0]
    assert (resumed.instance, resumed.relocations) == (whole.instance, whole.relocations)


def test_a_log_that_has_grown_is_taken_up_where_it_was_left(live, tmp_path):
    flags = *EMPTY, "--state", tmp_path / "state.json"
    first, _ = live(as_csv(EVENTS[:30]), *flags)
    second, notes = live(as_csv(EVENTS[:50]), *flags)
    assert "30 events of this log had been answered" in notes
    assert first + second == live(as_csv(EVENTS[:50]), *EMPTY)[0]
    assert "those lines have changed" in live(as_csv(EVENTS[:9] + EVENTS[10:]), *flags, code=1)[1]
    assert "another --window" in live(as_csv(EVENTS), *flags, "--window", "day", code=1)[1]
    assert len(live(as_csv(EVENTS[50:]), *flags)[0]) == len(EVENTS) - 50
    assert brp_rs.LiveYard.load(flags[-1]).instance == played(EVENTS)[0].instance


def test_another_file_is_not_taken_for_a_state(live, file):
    path = file("my notes\n", "notes.txt")
    assert "not a saved live yard" in live(as_csv(EVENTS), *EMPTY, "--state", path, code=1)[1]
    assert path.read_text() == "my notes\n"


def test_the_comparison_plays_each_rule(live):
    (report,), _ = live(as_csv(EVENTS), *EMPTY, "--compare", "--json")
    assert [row["policy"] for row in report["comparison"]] == ["learned", "levelling", "eri", "em"]
    for row in report["comparison"]:
        yard = played(EVENTS, row["policy"])[0]
        assert row["per_pickup"] == yard.relocations / yard.pickups


def test_a_log_that_says_where_boxes_went_is_compared_too(live):
    log = "event,container,departure,stack\nin,a,1,0\nin,b,2,0\nout,a,1,0\n"
    rows = live(log, *EMPTY, "--compare", "--json")[0][0]["comparison"]
    assert [(row["policy"], row["relocations"]) for row in rows[:2]] == [
        ("as logged", 1),
        ("learned", 0),
    ]


def test_a_terminals_log_is_read_with_its_yard(live):
    log = (
        "Gate report\n\nID;Type;Move Type;Unit Nbr;Length;ETD\n"
        "1;dry;Gate In;NEW1;40HC;03/04/2027\n"
        '2;dry;Gate In;"NEW2;20;03/04/2027\n'
        ";;;;;\n"
        "3;dry;Gate-In;NEW3;20';13/04/2027 08:00\n"
        "4;dry;Gate In;NEW4;20;someday\n"
        "5;dry;GATE OUT;NEW1;40HC;someday\n"
    )
    yard = ROOT / "examples/inventory.csv", "--profile", ROOT / "examples/inventory.toml"
    answers, notes = live(log.encode("utf-16"), *yard, "--window", "day", "--crane", code=3)
    assert "event='Move Type', container='Unit Nbr', departure='ETD', size='Length'" in notes
    assert [(one["line"], "error" in one) for one in answers] == [
        (4, False),
        (5, True),
        (7, False),
        (8, True),
        (9, False),
    ]
    assert answers[0]["steps"][0]["target"] == answers[-1]["steps"][-1]["source"]
    assert isinstance(answers[0]["steps"][0]["target"], str)


def test_times_labels_and_a_chosen_order_reach_the_yard_and_its_state(live, tmp_path):
    log = (
        "time,event,container,departure,Line\n"
        "01/03/2027 08:00,in,a,13/03/2027,A\n"
        "01/03/2027 09:00,in,b,13/03/2027,B\n"
        "01/03/2027 08:30,in,c,13/03/2027,B\n"
        "02/03/2027 09:00,fetch due,,,B\n"
    )
    state = "--state", tmp_path / "state.json"
    flags = *EMPTY, "--learn-from", "line", "--chosen-order", "--log-column", "at=time"
    answers, _ = live(log, *flags, *state)
    assert [answer["line"] for answer in answers] == [2, 4, 3, 5]
    assert (answers[3]["event"], answers[3]["container"]) == ("fetch_due", "b")
    line = '{"event": "fetch_due", "at": "2027-03-03 08:00"}'
    assert live(line, *state, name="log.jsonl")[0][0]["container"] == "c"
    dwells = brp_rs.LiveYard.load(state[1]).lessons().dwell_by_label["line"]
    assert {value: dwell.mean.days for value, dwell in dwells.items()} == {"B": 1}
    assert "another --learn-from" in live(log, *state, "--learn-from", "mode", code=1)[1]
    assert "no column 'mode'" in live(log, *EMPTY, "--learn-from", "mode", code=1)[1]


def test_ambiguous_dates_in_a_log_need_a_flag(live, tmp_path):
    log, state = "event,container,departure\nin,a,03/04/2027\n", tmp_path / "state.json"
    assert "is ambiguous" in live(log, *EMPTY, code=1)[1]
    live(log, *EMPTY, "--day-first", "--state", state)
    assert max(brp_rs.LiveYard.load(state).instance.departures) == ("2027-04-03",)


@pytest.mark.parametrize(
    ("log", "flags", "complaint"),
    [
        ("what,container\nrein,a\n", EMPTY, "no header names both the event and the container"),
        ("event,container,etd,due\n", EMPTY, "the departure could be any of the columns"),
        ("event,container\n", [*EMPTY, "--log-column", "departure=ETD"], "no column 'ETD'"),
        ("event,container\n", [], "give either a yard's file, or --stacks"),
    ],
)
def test_a_log_that_cannot_be_read_is_refused(live, log, flags, complaint):
    assert complaint in live(log, *flags, code=1)[1]
