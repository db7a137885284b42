"""`--state` does each event once, whatever happens to the log."""

import io
import json
import os
import random
import sys
from datetime import datetime, timedelta

import brp_rs
import pytest
from brp_rs._cli import main
from brp_rs._cli.live import json_lines
from helpers import ROOT

EMPTY = ["--stacks", "9", "--height", "4", "-t", "0"]


def traffic(count, seed, *, has_times):
    """A header and rows, in which boxes come back."""
    rng, here, rows = random.Random(seed), [], []
    for minute in range(count):
        absent = [box for box in map("b{}".format, range(40)) if box not in here]
        if len(here) < rng.randint(2, 14):
            here.append(box := rng.choice(absent))
            row = f"in,{box},2028-07-{rng.randint(10, 28)}"
        else:
            row = f"out,{here.pop(rng.randrange(len(here)))},"
        rows.append(row + f",{datetime(2028, 7, 1) + timedelta(minutes=minute // 2)}" * has_times)
    return "event,box,etd" + ",time" * has_times, rows


@pytest.fixture
def run(cli, file):
    """Gives the rows that were carried out, without their departures; and the notes."""

    def run(header, rows, *flags, code=0, end="\n"):
        path = file("\n".join([header, *rows]) + end, "log.csv")
        done = cli("live", *EMPTY, "--state", "state.json", "--log", path, *flags, code=code)
        answers = [json.loads(line) for line in done.stdout.splitlines()]
        words = {"store": "in", "fetch": "out", "reschedule": "update"}
        made = [
            "!" if "error" in a else f"{words.get(a['event'], a['event'])},{a['container']}"
            for a in answers
        ]
        return made, done.stderr

    return run


def short(rows):
    return [",".join(row.split(",")[:2]) for row in rows]


@pytest.mark.parametrize("has_times", [False, True])
@pytest.mark.parametrize("seed", range(int(os.environ.get("HUNT_SCALE", 1)) * 2))
def test_any_series_of_grown_rotated_and_repeated_logs(run, seed, has_times):
    header, rows = traffic(120, seed, has_times=has_times)
    rng, made, given = random.Random(seed), [], [(0, 0)]
    while len(made) < len(rows):
        start = rng.choice([given[-1][0], len(made), rng.randint(0, len(made))])
        span = start, len(made) + rng.randint(4, 20)
        if rng.random() < 0.3:
            span = rng.choice(given)
        given.append(span)
        # A writer may be caught anywhere in the next line.
        torn = "".join(rows[span[1] : span[1] + 1])[: rng.randrange(12)]
        if made and span == (0, 0):
            torn = ""  # That would be the first line of a new log, and be missed later.
        made += run(header, rows[slice(*span)], end="\n" + torn)[0]
    assert made == short(rows)


def test_a_half_written_row_waits(run):
    made, notes = run("event,box", ["in,ABCU1", "in,ABCU2"], end="")
    assert (made, "it waits" in notes) == (["in,ABCU1"], True)
    assert run("event,box", ["in,ABCU1", "in,ABCU234"])[0] == ["in,ABCU234"]


def test_a_half_written_character_waits(cli, file):
    for encoding in "utf-8", "utf-16":
        data = "event,box\nin,a\nin,Ö\n".encode(encoding)
        flags = "live", *EMPTY, "--state", f"{encoding}.json", "--log"
        cut = len(data) - (2 if encoding == "utf-8" else 3)
        answers = [cli(*flags, file(part)).stdout for part in (data[:cut], data)]
        assert [json.loads(answer)["container"] for answer in answers] == ["a", "Ö"]


@pytest.mark.parametrize("has_times", [False, True])
@pytest.mark.parametrize("cell", [1, 2, 3])
@pytest.mark.parametrize("at", [0, 1, 17, 29])
def test_an_edited_row_does_not_happen_twice(run, has_times, cell, at):
    header, rows = traffic(40, 5, has_times=has_times)
    run(header, rows[:30])
    cells = rows[at].split(",")
    cells[cell : cell + 1] = [["", "other", "2028-08-01", "2028-06-30 23:00"][cell]]
    edited = [*rows[:at], ",".join(cells[: 3 + has_times]), *rows[at + 1 :]]
    has_effect = cell == 1 or (cell == 2 and cells[0] == "in")
    if has_times:
        made, _ = run(header, edited, code=0 if cell == 2 else 3)
        assert [row for row in made if row != "!"] == short(rows[30:])
    elif has_effect:
        assert "those lines have changed" in run(header, edited, code=1)[1]
    else:
        assert run(header, edited)[0] == short(rows[30:])


def test_a_row_that_is_reported_late_is_done(run):
    rows = ["in,a,2028-07-01 08:00", "in,b,2028-07-01 09:00", "in,late,2028-07-01 08:30"]
    run("event,box,time", rows[:2])
    assert run("event,box,time", rows)[0] == ["in,late"]


@pytest.mark.parametrize("time", ["", ",2028-07-01 08:00"])
def test_a_refused_row_is_tried_again_only_once_it_is_mended(run, time):
    header = "event,box,etd" + ",time" * bool(time)
    rows = [f"{row}{time}" for row in ("in,a,2028-07-03", "in,b,soon", "out,b,")]
    assert run(header, rows, code=3)[0] == ["in,a", "!", "!"]
    assert run(header, rows)[0] == []
    rows[1] = rows[1].replace("soon", "2028-07-04")
    assert run(header, rows)[0] == ["in,b", "out,b"]


def test_new_log_asks_for_the_same_events_again(run):
    rows = ["in,a", "out,a"]
    assert [run("event,box", rows, *flag)[0] for flag in ([], [], ["--new-log"])] == [
        rows,
        [],
        rows,
    ]


def test_a_table_of_visits_is_taken_up_as_its_times_out_are_filled_in(run):
    rows = ["a,2028-07-01 08:00,", "b,2028-07-01 09:00,"]
    assert run("box,in,out", rows)[0] == ["in,a", "in,b"]
    rows = ["c,2028-07-02 09:00,", rows[1], rows[0] + "2028-07-02 07:00"]
    assert run("box,in,out", rows)[0] == ["out,a", "in,c"]


def test_a_run_that_is_stopped_anywhere_goes_on(run, tmp_path, monkeypatch):
    header, rows = traffic(12, 2, has_times=False)
    rows.insert(5, "out,nobody,")
    for last in range(1, len(rows)):
        (tmp_path / "state.json").unlink(missing_ok=True)
        calls = iter(range(last))
        with monkeypatch.context() as patch:

            def sync(_, calls=calls):
                if next(calls, None) is None:
                    raise KeyboardInterrupt

            patch.setattr(
                "brp_rs._cli.live.state_file.os", type("os", (), {"fsync": sync, "path": os.path})
            )
            run(header, rows, code=130)
        run(header, rows, code=3 if last < 5 else 0)
        live = brp_rs.LiveYard.load(tmp_path / "state.json")
        assert live.pickups == sum(row.startswith("out,b") for row in rows)
        assert len(live) + 2 * live.pickups == len(rows) - 1


def test_a_state_of_release_0_2_0_goes_on_in_its_log(cli, file):
    log = (ROOT / "tests/released/live-v1-log.csv").read_text()
    state = (ROOT / "tests/released/live-v1-after-log.json").read_text()
    flags = "live", "--state", "state.json", "--log"
    file(state, "state.json")
    assert (
        "begins with another line"
        in cli(*flags, file(log.replace("07-04", "07-05")), code=1).stderr
    )
    assert "have changed" in cli(*flags, file(log.replace("07-06", "07-05")), code=1).stderr
    assert cli(*flags, file(log.splitlines(True)[0])).stdout == ""
    assert json.loads(cli(*flags, file(log + "out,b,\n")).stdout)["container"] == "b"
    assert cli(*flags, file(log)).stdout == ""


@pytest.mark.parametrize(
    "rows",
    [
        ["in,c,", "in,d,", "in,a,", "out,a,"],
        ["in,c,", "out,b,", "in,a,2028-07-04", "in,b,2028-07-06", "out,a,"],
    ],
)
def test_a_state_of_release_0_2_0_takes_a_new_log_with_the_same_boxes(cli, file, rows):
    file((ROOT / "tests/released/live-v1-after-log.json").read_text(), "state.json")
    log = file("\n".join(["event,container,departure", *rows, ""]))
    assert len(cli("live", "--state", "state.json", "--log", log).stdout.splitlines()) == len(rows)


@pytest.mark.parametrize(
    "flags",
    [["-H", "5"], ["--stacks", "8"], ["--time-zone", "Asia/Tokyo"], ["--month-first"],
     ["--within", "size"], ["--heights", "4,4,4,4,4,4,4,4,3"], ["--history", "log.csv"]],
)  # fmt: skip
def test_a_state_refuses_a_flag_that_it_cannot_follow(run, flags):
    run("event,box", ["in,a"], "--day-first")
    assert flags[0][-6:].replace("-H", "--height") in run("event,box", ["in,b"], *flags, code=1)[1]
    assert run("event,box", ["in,b"], "--day-first")[0] == ["in,b"]


def test_a_state_takes_up_a_spelling_of_dates(cli, tmp_path):
    cli("live", *EMPTY, "--state", "state.json")
    line = '{"event": "store", "container": "a", "departure": "03/04/2028"}\n'
    cli("live", "--state", "state.json", "--month-first", stdin=line)
    assert max(brp_rs.LiveYard.load(tmp_path / "state.json").instance.departures) == ("2028-03-04",)


@pytest.mark.parametrize(
    "flags",
    [["--within", "size"], ["--within-bay"], ["--sheet", "A"], ["--log-column", "at=time"],
     ["-o", "page.html"], ["--new-log"], ["--skip-bad-stacks"], ["--events", "store=rein"]],
)  # fmt: skip
def test_a_flag_that_can_take_no_effect_is_refused(cli, flags):
    assert "no effect" in cli("live", *EMPTY, *flags, code=1).stderr


@pytest.mark.parametrize("yard", [["--stacks", "3"], ["yard.csv"]])
def test_an_exports_profile_reaches_the_log(cli, file, tmp_path, yard):
    file("box,stack,tier,etd\np,A,1,01/03/2028\n,B,,\n,C,,\n", "yard.csv")
    roles = {"container": "box", "stack": "stack", "tier": "tier", "departure": "etd"}
    brp_rs.Profile(h=2, day_first=True, columns=roles).save(tmp_path / "site.toml")
    log = file("Move,Unit,Planned\nin,a,03/04/2028\n", "log.csv")
    cli("live", *yard, "--profile", "site.toml", "--log", log, "--state", "state.json")
    instance = brp_rs.LiveYard.load(tmp_path / "state.json").instance
    assert (instance.h, max(instance.departures)[-1]) == (2, "2028-04-03")


@pytest.mark.skipif(os.name == "nt", reason="cannot sync a folder")
def test_the_folder_is_synced_after_a_rename(tmp_path, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append(os.fstat(descriptor).st_ino))
    brp_rs.LiveYard(brp_rs.Instance([[]], 2)).save(tmp_path / "yard.json")
    assert synced[-1] == tmp_path.stat().st_ino


def test_an_endless_line_is_refused(monkeypatch, capsys):
    class Endless(io.RawIOBase):
        def readable(self):
            return True

        def readinto(self, buffer):
            buffer[:] = b"x" * len(buffer)
            return len(buffer)

    monkeypatch.setattr(json_lines, "MAX_FILE_BYTES", 2**20)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(Endless())))
    assert main(["live", *EMPTY]) == 1
    said = capsys.readouterr()
    assert ("over the limit" in said.out, "line 1 has no end" in said.err) == (True, True)


@pytest.mark.parametrize("time", ["", ",2028-07-01 08:00"])
def test_a_row_whose_stack_is_mended_is_done_once(run, time):
    header = "event,box,stack" + ",time" * bool(time)
    assert run(header, [f"in,a,1{time}", f"in,b,99{time}"], code=3)[0] == ["in,a", "!"]
    for expected in ["in,b"], []:
        assert run(header, [f"in,a,1{time}", f"in,b,2{time}"])[0] == expected


@pytest.mark.parametrize("days", [(1, 2, 3), (1, 20, 21), (30, 2, 13)])
def test_daily_logs_whose_dates_are_ambiguous(run, days):
    dates = [f"{day:02}/{4 + (day < days[0]):02}/2028" for day in days]
    logs = [[f"in,a,{date} 08:00", f"out,a,{date} 09:00"] for date in dates]
    for rows in logs:
        assert run("event,box,time", rows)[0] == ["in,a", "out,a"]
    for rows in logs:
        assert run("event,box,time", rows)[0] == []


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("09:00 10:00 11:00 15:00", "09:00 12:00 13:00 15:00"),
        ("09:00 10:00 11:00 11:00", "09:00 12:00 13:00 11:00"),
        ("09:00 - - 15:00", "09:00 10:00 11:00 15:00"),
        ("09:00 - - 15:00", "gone - - 15:00"),
    ],
)
def test_a_visit_whose_times_change_does_not_happen_twice(run, before, after):
    def rows(times):
        pairs = zip(["in,z", "in,a", "out,a", "in,b"], times.split(), strict=True)
        return [f"{row},{'' if t == '-' else f'2028-07-01 {t}'}" for row, t in pairs if t != "gone"]

    run("event,box,time", rows(before))
    assert run("event,box,time", rows(after), code=3)[0] == ["!", "!"]


def test_exact_departures_reach_the_yard_however_far_the_log_has_grown(run, tmp_path):
    def store(n):
        return f"in,b{n},{datetime(2028, 7, 1, 0, 1) + timedelta(minutes=n)}"

    rows = [row for n in range(30) for row in (store(n), f"out,b{n},")] + [store(30)]
    assert run("event,box,etd", rows[:10])[0] + run("event,box,etd", rows)[0] == short(rows)
    departures = brp_rs.LiveYard.load(tmp_path / "state.json").instance.departures
    assert max(departures) == ("2028-07-01 00:31:00",)


def test_a_log_that_has_just_been_rotated_waits(run):
    run("event,box", ["in,a"])
    assert run("", [], end="")[0] == run("event,b", [], end="")[0] == run("event,box", [])[0] == []


def test_events_that_are_too_old_to_be_remembered_are_not_done_again(run, monkeypatch):
    monkeypatch.setattr("brp_rs._cli.live.state_file._MOST_RECORDS", 11)
    header, rows = traffic(60, 1, has_times=True)
    made = [row for end in (30, 10, 45, 60, 60) for row in run(header, rows[:end])[0]]
    assert made == short(rows)


SPELLINGS = "%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M", "%d/%m/%Y %H:%M", "{0.day}.{0.month}.%Y %H:%M:%S"


@pytest.mark.parametrize("first_day", [1, 11, 20])
@pytest.mark.parametrize("seed", range(int(os.environ.get("HUNT_SCALE", 1)) * 2))
def test_a_log_that_is_saved_again_with_its_times_spelled_anew(run, seed, first_day):
    _, rows = traffic(80, seed, has_times=False)
    rng, made = random.Random(seed), []
    times = [datetime(2028, 7, first_day) + timedelta(seconds=3217 * n) for n in range(len(rows))]
    while len(made) < len(rows):
        span = slice(rng.choice([0, rng.randint(0, len(made))]), len(made) + rng.randint(4, 15))
        spelling, pairs = rng.choice(SPELLINGS), zip(rows[span], times[span], strict=True)
        spelled = [f"{row},{time.strftime(spelling.format(time))}" for row, time in pairs]
        made += run("event,box,etd,time", spelled)[0]
    assert made == short(rows)


def test_a_log_that_gains_its_times_is_not_done_again(run):
    header, rows = traffic(14, 1, has_times=True)
    run("event,box,etd", [row.rpartition(",")[0] for row in rows[:9]])
    assert run(header, rows)[0] == short(rows[9:])
    assert run(header, rows)[0] == []


@pytest.mark.parametrize("time", ["", ",2028-07-01 08:00"])
@pytest.mark.parametrize("is_rotated", [False, True])
def test_a_box_keeps_its_spelling_from_one_run_to_the_next(run, time, is_rotated):
    header = "event,box" + ",time" * bool(time)
    rows = [f"in,csqu 305438-3{time}", f"out,CSQU3054383{time}"]
    run(header, rows[:1])
    assert run(header, rows[is_rotated:])[0] == ["out,csqu 305438-3"]
    assert run(header, rows[1:] if is_rotated else rows)[0] == []


def july(*rows):
    """From rows such as "in,a,1 08:00"."""
    return ["{},{},2028-07-0{}".format(*row.split(",")) for row in rows]


def test_a_late_row_does_not_hold_up_a_box_that_is_back(run):
    run("event,box,time", july("in,a,1 08:00", "out,a,1 09:00"))
    rows = july("in,b,1 07:30", "in,a,8 09:00", "out,a,9 09:00")
    assert run("event,box,time", rows)[0] == short(rows)


def test_a_clock_that_goes_back_between_two_runs(run):
    rows = july("in,b,1 08:00", "in,a,1 08:05", "out,a,1 08:03", "out,b,1 08:10")
    assert run("event,box,time", rows[:2])[0] + run("event,box,time", rows)[0] == short(rows)


def test_a_mistyped_year_holds_up_nothing(run):
    run("event,box,time", [*july("in,a,1 08:00", "in,b,1 09:00"), "in,c,2082-07-01 10:00"])
    assert run("event,box,time", july("out,c,2 08:00"))[0] == ["out,c"]


def test_a_fetch_is_tried_again_once_the_missing_log_has_come(run):
    rows = july("in,a,1 08:00", "in,b,2 08:00", "out,b,3 08:00")
    run("event,box,time", rows[:1])
    assert run("event,box,time", rows[2:], code=3)[0] == ["!"]
    assert "had been refused" in run("event,box,time", rows[2:])[1]
    run("event,box,time", rows[1:2])
    assert [run("event,box,time", rows)[0] for _ in range(2)] == [["out,b"], []]


def test_a_log_that_has_its_rows_twice_does_them_once(run):
    rows = july("in,a,1 08:00", "out,a,1 09:00")
    assert run("event,box,time", rows)[0] == short(rows)
    assert run("event,box,time", rows * 2, code=3)[0] == ["!", "!"]
    assert run("event,box,time", rows * 2)[0] == []


@pytest.mark.parametrize("header", ["[Gate log]\nevent,box", "[Event],[Container No]"])
def test_a_bracket_does_not_let_a_half_written_row_through(run, header):
    assert run(header, ["in,a", "in,ABCU12"], end="")[0] == ["in,a"]


def test_a_line_that_never_got_its_end_is_reported_once(run):
    run("event,box", ["in,a", "in,b"], end="")
    made, notes = run("event,box", ["in,c"], code=3)
    assert (made, "'in,b' of an earlier log" in notes) == (["in,c"], True)
    assert run("event,box", ["in,b"])[0] == ["in,b"]


def test_stacks_are_not_shared_out_for_good_by_one_size(run):
    assert "longer log" in run("event,box,size", ["in,a,20"], "--within", "size", code=1)[1]
    made, notes = run("event,box,size", ["in,a,20", "in,b,40"], "--within", "size")
    assert (made, "will keep these stacks" in notes) == (["in,a", "in,b"], True)


def test_a_state_refuses_another_history(run, file):
    file("event,box\nin,p\nout,p\n", "past.csv")
    for rows in ["in,a"], ["in,b"]:
        assert run("event,box", rows, "--history", "past.csv")[0] == rows
    assert "only a new yard" in run("event,box", [], "--history", "other.csv", code=1)[1]


def test_a_comparison_says_that_it_has_moved_the_state_on(cli, run, file):
    flags = "live", *EMPTY, "--state", "state.json", "--compare", "--log"
    assert "count as answered" in cli(*flags, file("event,box\nin,a\n")).stderr
    assert run("event,box", ["in,a", "out,a"])[0] == ["out,a"]


@pytest.mark.parametrize("hours", [-2, 1, 8])
@pytest.mark.parametrize("start", [0, 25])
def test_a_log_that_comes_again_in_another_time_zone_is_not_done_twice(run, hours, start):
    def rows(shift):
        times = (datetime(2028, 7, 14) + timedelta(minutes=47 * n, hours=shift) for n in range(30))
        pairs = zip(traffic(30, 3, has_times=False)[1], times, strict=True)
        return [f"{row},{time}" for row, time in pairs]

    run("event,box,etd,time", rows(0))
    assert run("event,box,etd,time", rows(hours)[start:], code=3)[0] == ["!"] * (30 - start)


def test_a_first_row_that_is_edited_to_after_its_own_fetch(run):
    rows = july("in,a,1 08:00", "out,a,1 09:00", "in,b,1 10:00", "in,c,1 12:00")
    run("event,box,time", rows)
    assert run("event,box,time", july("in,a,1 11:00") + rows[1:], code=3)[0] == ["!"]


def test_a_deleted_fetch_does_not_hold_up_the_next_visit(run):
    rows = july("in,a,1 08:00", "out,a,1 09:00", "in,b,1 10:00", "in,a,2 08:00", "out,a,2 09:00")
    run("event,box,time", rows[:3])
    assert run("event,box,time", [rows[0], *rows[2:]])[0] == ["in,a", "out,a"]


def test_a_first_row_that_has_lost_its_time_is_not_done_again(run):
    rows = july("in,a,1 08:00", "out,a,1 09:00", "in,b,1 10:00")
    run("event,box,time", rows)
    assert run("event,box,time", ["in,a,", *rows[1:]], code=3)[0] == ["!"]


def test_boxes_that_shuttle_are_new_in_a_log_that_has_grown(run):
    turns = zip(["in", "out"] * 2, ["08", "09", "14", "15"], strict=True)
    rows = july(*(f"{word},{box},1 {hour}:00" for word, hour in turns for box in "abc"))
    assert run("event,box,time", rows[:6])[0] + run("event,box,time", rows)[0] == short(rows)


def test_a_ship_that_is_rescheduled_twice_in_a_day(run):
    def rows(word, day, hour):
        return [f"{word},{box},2028-07-{day},2028-07-01 {hour}:00" for box in "abc"]

    header = "event,box,etd,time"
    run(header, rows("in", 20, "08"))
    for day, hour in (21, "09"), (22, "15"):
        assert run(header, rows("update", day, hour))[0] == short(rows("update", day, hour))


def test_two_moves_in_one_minute_are_two(run):
    header, day = "event,box,stack,time", "2028-07-01"
    run(header, [f"in,a,1,{day} 07:00:10", f"move,a,2,{day} 08:00:00"])
    assert run(header, [f"move,a,3,{day} 08:00:45"])[0] == ["move,a"]


def test_an_overlap_that_begins_with_an_unreadable_time(run):
    rows = july("in,a,1 08:00", "in,b,1 09:00", "update,a,1 1O:00", "in,c,1 11:00", "in,d,1 12:00")
    run("event,box,time", rows[:3])
    assert run("event,box,time", rows[2:], code=3)[0] == ["!", "in,c", "in,d"]


@pytest.mark.parametrize(
    ("header", "rows", "later"),
    [
        (
            "event,box,Scan Time",
            july("in,a,1 08:00", "in,b,1 09:00", "out,a,1 10:00"),
            july("in,d,1 08:30"),
        ),
        ("event,box,hour", ["in,a,1", "in,b,5", "out,a,20"], ["in,d,26", "out,b,30"]),
        (
            "event,box,time",
            ["in,old,2027-01-10 08:00", *july("in,a,1 08:00")],
            july("in,b,1 09:00", "out,old,1 10:00"),
        ),
        (
            "move,box,Time In,Time Out",
            ["in,a,2028-07-01 08:00,2028-07-01 08:20"],
            ["out,a,2028-07-03 08:00,2028-07-03 08:20"],
        ),
    ],
)
def test_a_log_is_not_read_otherwise_for_having_grown(run, header, rows, later):
    assert run(header, rows)[0] + run(header, rows + later)[0] == short(rows + later)


def test_the_only_line_of_a_log_is_missed_and_an_ignored_one_is_not(run):
    flags = "--events", "ignore=weigh"
    run("event,box", ["in,a", "weigh,a"], *flags, end="")
    run("event,box", ["in,a", "weigh,a"], *flags)
    run("event,box", ["in,b"], *flags)
    run("event,box", ["in,c"], *flags, end="")
    assert "'in,c' of an earlier log" in run("event,box", ["in,d"], *flags, code=3)[1]
