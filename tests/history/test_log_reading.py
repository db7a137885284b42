"""The forms that logs take: each gives the right events, or its problem is named."""

import csv
import io
import json
import os
import random
from contextlib import suppress
from datetime import datetime, timedelta

import brp_rs
import pytest
from brp_rs import BrpError
from brp_rs._errors import collected_notes
from brp_rs._terminal.logs import reading
from brp_rs._terminal.logs.roles import Needs
from helpers import ROOT, workbook

pytestmark = pytest.mark.filterwarnings("ignore::brp_rs.BrpWarning")
START = datetime(2028, 2, 10)


@pytest.fixture
def log(file):
    """Reads a log whose lines are parted by " / ". Gives it, and what was said about it."""

    def run(content, **options):
        if isinstance(content, str):
            content = content.replace(" / ", "\n") + "\n"
        source = file(content, "log.csv") if isinstance(content, str | bytes) else content
        with collected_notes() as notes:
            checked, _ = reading.options_of(options)
            found = reading.read(reading.Source.of(source), checked, Needs(guesses_labels=True))
            found = found.without_hindsight()
        return found, " ".join(notes)

    return run


def story(found):
    """Such as "+a +b -a", with ! for a flawed row."""
    signs = {"store": "+", "fetch": "-", "move": "~", None: "!"}
    return " ".join(f"{signs[event.call]}{event.container or ''}" for event in found)


def flaws(found):
    return [(found.flaw(row).place, found.flaw(row).kind) for row in sorted(found.rows.flaws)]


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def visits(count, seed):
    """A name, a time in and one out. Boxes come back, and many events share a time."""
    rng, free_from, found = random.Random(seed), {}, []
    for _ in range(count):
        box = f"b{rng.randrange(count // 3)}"
        came = free_from.get(box, START) + timedelta(hours=rng.randrange(30))
        free_from[box] = came + timedelta(hours=rng.randrange(1, 30))
        found.append((box, came, free_from[box]))
    return found


def test_visits_become_events_in_order_of_time(log):
    found, _ = log(
        "unit,Gate Out,Gate In / c,,2028-02-13 09:00 / a,2028-02-14 07:00,2028-02-13 07:00"
        " / x,2028-02-13 05:00,2028-02-13 06:00 / old,2028-02-13 08:30, / y,,"
        " / a,2028-02-15 07:00,2028-02-14 07:00 / z,2028-02-13 10:00,2028-02-13 10:00"
    )
    assert story(found) == "!x !y +a -old +c +z -z -a +a -a"
    assert flaws(found) == [("line 4", "ends before it begins"), ("line 6", "no time")]
    assert found.pickups == 5


def test_a_box_cannot_come_while_it_is_there(log):
    found, _ = log(
        "box,in,out / a,2028-02-13,2028-02-16 / a,2028-02-13,2028-02-16 / a,2028-02-15,2028-02-17"
        " / b,2028-02-13, / b,2028-02-18,2028-02-19"
    )
    assert flaws(found) == [("line 3", "repeat"), ("line 4", "overlap"), ("line 5", "no time out")]
    assert not found.census().misfits


@pytest.mark.parametrize("seed", range(5))
def test_the_order_of_the_rows_does_not_matter(log, seed):
    table = visits(90, seed)
    events = [("in", box, came) for box, came, _ in table] + [("out", b, t) for b, _, t in table]
    stories = set()
    for turn in range(3):
        for header, rows in (("box", "in", "out"), table), (("event", "box", "time"), events):
            random.Random(turn).shuffle(rows)
            found, _ = log(as_csv([header, *rows]))
            assert (found.census().misfits, len(found)) == ({}, 180)
            stories.add(story(found))
    assert len(stories) == 1


def test_a_log_with_its_newest_row_first_is_played_forward(log):
    rows = ["in,a,2028-02-13", "in,b,2028-02-13", "out,b,2028-02-13", "out,a,2028-02-14"]
    rows += ["in,a,2028-02-14", "in,c,2028-02-15"]
    for ordered in rows, rows[::-1]:
        assert story(log(" / ".join(["event,box,date", *ordered]))[0]) == "+a +b -b -a +a +c"
    # Sorting by the day alone leaves each day's rows as they were.
    by_day = sorted(rows, key=lambda row: row[-2:], reverse=True)
    assert not log(" / ".join(["event,box,date", *by_day]))[0].census().misfits


def test_the_hour_that_comes_twice_keeps_its_order(log):
    hours = ["00:10", "00:20", "00:30", "00:40", "00:50", "01:10", "01:20", "01:30", "01:40"]
    rows = [f"in,p{n},2028-10-29 {hour}" for n, hour in enumerate([*hours, "01:50"])]
    table = " / ".join(["event,box,time", *rows, "in,a,2028-10-29 02:50", "out,a,2028-10-29 02:10"])
    assert story(log(table, time_zone="Europe/Oslo")[0]).endswith("+a -a")
    found, notes = log(table)
    assert (story(found).endswith("+a -a"), "line 13 kept in turn" in notes) == (True, True)


@pytest.mark.parametrize(
    "table",
    [
        "Box,Date In,Time In,Date Out,Time Out / a,13.02.2028,07:00,13.02.2028,09:30"
        " / b,13.02.2028,08:00,14.02.2028,06:00",
        "Box;Discharged;Gate In;Loaded;Gate Out / a;2028-02-13 07:00;;;2028-02-13 09:30"
        " / b;;2028-02-13 08:00;2028-02-14 06:00;",
        "Box,Vessel Arrival,Arrival,Departure,Status / a,2028-02-01,2028-02-13 07:00,"
        "2028-02-13 09:30,OUT / b,2028-02-01,2028-02-13 08:00,2028-02-14 06:00,OUT",
        "Box,in_time,out_time / a,46796.29166667,46796.39583333 / b,46796.33333333,46797.25",
        "Report of 14 Feb /  / Time Completed,Move Kind,Unit Nbr / 13-Feb-28 0700,Discharge,a"
        " / 13-Feb-28 0800,Receival,b / 13-Feb-28 0930,Delivery,a / 14-Feb-28 0600,Load,b",
        "Date,Time,Activity,Cntr No / 02/13/2028,7:00 AM,GATE-IN,a / 02/13/2028,8:00 AM,GATE-IN,b"
        " / 02/13/2028,9:30 AM,GATE-OUT,a / 02/14/2028,6:00 AM,GATE-OUT,b",
    ],
)
def test_one_history_in_many_spellings(log, table):
    found, _ = log(table, **({"date_format": "day first"} if "Kind" in table else {}))
    assert story(found) == "+a +b -a -b"
    assert found.period() == ("2028-02-13 07:00", "2028-02-14 06:00")


def test_a_bare_day_out_is_not_before_that_days_arrival(log):
    found, _ = log("box,in,out / a,2028-02-13 07:00,2028-02-13 / b,2028-02-13 09:00,2028-02-14")
    assert story(found) == "+a +b -a -b"


def test_one_column_settles_the_dates_of_another(log):
    found, _ = log("box,in,out / a,01/03/2028,13/03/2028 / b,02/03/2028,04/03/2028")
    assert (found.period()[0], found.profile.date_format) == ("2028-03-01", "day first")
    with pytest.raises(BrpError, match="line 2: the date '01/03/2028' is ambiguous"):
        log("box,in,out / a,01/03/2028,05/03/2028")


@pytest.mark.parametrize(
    "spelled", ["{:%d%m%Y}".format, lambda day: (day - datetime(1899, 12, 30)).days]
)
def test_dates_that_look_like_numbers_are_dates(file, spelled):
    header, *rows = csv.reader((ROOT / "examples/gate.csv").read_text().splitlines()[:330])
    respelled = [
        [spelled(datetime.fromisoformat(cell)) if cell[:1] == "2" else cell for cell in row]
        for row in rows
    ]
    plain, other = (
        brp_rs.compare(file(as_csv([header, *one])), window="day", day_first=True)
        for one in (rows, respelled)
    )
    assert plain.outcomes == other.outcomes
    assert plain.outcomes["learned"].pickups > 100


def test_every_source_of_an_export_serves(log):
    import pandas

    header, rows = ["box", "Gate In", "Gate Out"], [list(visit) for visit in visits(12, 0)]
    objects = [dict(zip(header, map(str, row), strict=True)) for row in rows]
    sources = [
        as_csv([header, *rows]).decode().encode("utf-16"),
        workbook([["Depot"], header, *rows]),
        json.dumps({"visits": objects}).encode(),
        json.dumps(objects, indent=1).encode(),
        "\n".join(map(json.dumps, objects)).encode(),
        pandas.DataFrame(rows, columns=header),
    ]
    assert {story(log(source)[0]) for source in sources} == {story(log(as_csv([header, *rows]))[0])}


def test_json_lines_may_have_keys_of_their_own(log):
    lines = '{"what": "discharge", "no": "a", "etd": "2028-02-13"} / {"what":'
    lines += ' / {"what": "load", "no": "a"}'
    found, _ = log(lines, columns={"event": "what", "container": "no"})
    assert (story(found), found.departures[0]) == ("+a ! -a", datetime(2028, 2, 13))


def test_a_quoted_line_break_is_a_cell_and_an_open_quote_costs_one_row(log):
    found, _ = log('event,box,note / in,a,"dent / left door" / in,"b, / in,c, / out,a,')
    assert (story(found), flaws(found)) == ("+a ! +c -a", [("line 4", "damaged row")])


def test_event_words_can_be_mapped(log, tmp_path):
    table = "Vorgang,Box / Zugang,a / Wiegen,a / Zugang,b / Umstapeln,b / Abgang,a / Out,b"
    found, _ = log(table, columns={"event": "Vorgang"})
    assert "'Zugang' is unknown" in found.flaw(0).message
    words = {"store": ["zugang"], "fetch": ["Abgang"], "move": ["Umstapeln"], "ignore": ["Wiegen"]}
    brp_rs.Profile(events=words).save(path := tmp_path / "log.toml")
    assert "version = 2" in path.read_text()
    found, notes = log(table, profile=path)
    assert (story(found), "1 event ignored" in notes) == ("+a +b ~b -a -b", True)


def test_spellings_of_a_number_or_a_label_are_one(log):
    found, _ = log(
        "event,box,Line / in,abcu 123456-7,Red / in,x,Red / in,X,RED. / in,y,Blue"
        " / out,ABCU1234567,"
    )
    assert story(found) == "+abcu 123456-7 +x +X +y -abcu 123456-7"
    assert found.rows.labels["Line"] == ["Red", "Red", "Red", "Blue", None]


def test_lengths_come_from_iso_codes(log):
    found, _ = log("event,box,Type ISO / in,a,22G1 / in,b,45RT / in,c,4510 / in,d,L5G1")
    assert found.rows.labels["size"] == ["20", "40", "40", "45"]


def test_a_count_of_the_rows_is_no_priority(log):
    assert not log("seq,event,box / 1,in,a / 2,in,b / 3,out,a")[0].departures
    assert log("seq,event,box / 2,in,a / 1,in,b / 1,out,b")[0].departures == [2, 1, 1]


TRUE_TIMES = [(f"b{n}", came + timedelta(minutes=n), left + timedelta(minutes=n + 1))
              for n, (_, came, left) in enumerate(visits(45, 3))]  # fmt: skip


def events_with(name, *, has_times=True):
    """A log whose arrivals have the true time out in a column of this name."""
    rows = [(came, "in", box, left) for box, came, left in TRUE_TIMES]
    rows = sorted(rows + [(left, "out", box, "") for box, _, left in TRUE_TIMES])
    return as_csv([row[not has_times :] for row in [("time", "event", "box", name), *rows]])


@pytest.mark.parametrize("has_times", [True, False])
@pytest.mark.parametrize("name", ["out_time", "Gate Out", "Actual Pickup", "departure", "ETD"])
def test_a_true_time_out_is_a_departure_only_on_request(log, file, name, has_times):
    found, _ = log(events_with(name, has_times=has_times))
    assert (found.departures, found.hindsight) == ([], [])
    asked = brp_rs.compare(
        file(events_with(name, has_times=has_times)), columns={"departure": name}
    )
    assert asked.hindsight
    assert "with hindsight, learned" in str(asked)


def test_the_deadline_is_the_departure_and_not_the_time_out(log):
    for header, event in ("", ""), ("event,", "in,"):
        found, _ = log(
            f"{header}box,in_time,out_time,Free Until"
            f" / {event}a,2028-02-13 07:00,2028-02-19 11:00,2028-02-16"
        )
        assert (found.columns["departure"], found.hindsight) == ("Free Until", [])


@pytest.mark.parametrize("day", ["46799", "20280216", "16.02.2028"])
def test_a_deadline_is_found_however_it_is_spelled(log, day):
    found, _ = log(f"box,in,out,Free Days,Last Free Day / a,2028-02-13,2028-02-19,3,{day}")
    assert found.departures == [datetime(2028, 2, 16)]


def test_a_plan_that_was_never_missed_is_used_with_a_warning(log):
    rows = [(box, came, left, left.date()) for box, came, left in TRUE_TIMES]
    header = "box", "in", "out", "planned"
    found, _ = log(as_csv([header, *rows]))
    assert (bool(found.departures), len(found.suspicions)) == (True, 1)
    still_there = [(f"s{n}", START, "", "") for n in range(5)]
    assert not log(as_csv([header, *rows, *still_there]))[0].departures


def test_only_what_is_known_on_arrival_is_a_label(log):
    table = (
        "box,in,out,Line,Status,F/E,Dwell Days,Mode Out"
        " / a,2028-02-13,2028-02-14,K,Departed,F,1,rail / b,2028-02-13,,L,In yard,E,5,road"
    )
    assert log(table)[0].profile.learn_from == ("Line", "F/E")
    assert log(table, learn_from=["Dwell Days"])[0].hindsight == ["the label 'Dwell Days'"]


def test_inspect_describes_a_log_and_proposes_its_profile(tmp_path):
    path = ROOT / "examples/visits.csv"
    found = brp_rs.inspect(path)
    assert (found.kind, found.events, found.peak) == ("visits", {"store": 1232, "fetch": 1106}, 155)
    assert len(str(found).splitlines()) < 20
    found.save_profile(saved := tmp_path / "log.toml")
    again = brp_rs.inspect(path, profile=saved)
    assert (again.columns, again.events, again.notes) == (found.columns, found.events, ())
    with pytest.raises(BrpError, match="are a log's"):
        brp_rs.read(ROOT / "examples/export.csv", 4, profile=saved)


def test_an_export_with_times_in_and_out_stays_an_export(file):
    table = "box,stack,tier,Last Move,Gate In,Gate Out\na,A,1,Discharge,2028-02-13,2028-02-15\n"
    assert brp_rs.inspect(file(table), 3).kind == "yard"


def test_no_damage_to_a_log_is_a_crash(file):
    tables = [
        as_csv([("box", "in", "out", "size"), *[(*visit, 20) for visit in visits(6, 1)]]),
        b"time,event,box,etd,to position\n2028-02-13 07:00,in,a,2028-02-14,K-1-1-1\n"
        b"2028-02-13 08:00,move,a,,K-1-2-1\n2028-02-13 09:00,out,a,,T-1\n",
        b'{"event": "in", "container": "a", "departure": 3, "stack": 0, "at": 1}\n'
        b'{"event": "out", "container": "a", "stacks": [], "at": 2, "id": 7}\n',
    ]
    pieces = [
        b'"',
        b",",
        b"\n",
        b"-",
        b"9",
        b"Z",
        b"+01",
        b"[1]",
        b"{",
        b"",
        b"1e99",
        b"\xff",
        b" ",
    ]
    rng, played = random.Random(0), 0
    for _ in range(int(os.environ.get("HUNT_SCALE", 1)) * 200):
        data = bytearray(rng.choice(tables))
        for _ in range(rng.randint(1, 4)):
            start = rng.randrange(len(data))
            data[start : start + rng.choice([0, 1, 1, 5, 17])] = rng.choice(pieces)
        path = file(bytes(data))
        str(brp_rs.inspect(path))
        with suppress(BrpError):
            played += bool(brp_rs.compare(path).to_html())
    assert played > 50


@pytest.mark.parametrize(
    "table",
    [
        "Box,Fecha Ingreso,Hora Ingreso,Fecha Salida,Hora Salida"
        " / a,13/02/2028,00:20,14/02/2028,09:30",
        "Box,Date In,Time,Date Out,Time / a,2028-02-13,00:20,2028-02-14,09:30",
        "Box,IN_DT,IN_TM,OUT_DT,OUT_TM / a,20280213,20,20280214,930 / b,20280213,815,20280213,1400"
        " / c,20280213,1215,20280213,1400",
        "Box,Est Arrival,Act Arrival,On Board"
        " / a,2028-02-11 07:00,2028-02-13 00:20,2028-02-14 09:30",
        "Box,in,out / a,1834014000000,1834133400000",
        "Date,Executed,Event,Box"
        " / 2028-03-01,2028-02-14 09:30,out,a / 2028-03-01,2028-02-13 00:20,in,a",
    ],
)
def test_the_time_of_day_is_not_lost(log, table):
    found, _ = log(table)
    assert (found.period(), flaws(found)) == (("2028-02-13 00:20", "2028-02-14 09:30"), [])


def test_a_date_that_is_not_the_events_does_not_reorder_them(log):
    days = [15, 13, 19, 14, 17, 13]
    rows = ["in,a", "in,b", "in,c", "out,b", "out,d", "in,e"]
    table = " / ".join(f"{row},2028-02-{day}" for row, day in zip(rows, days, strict=True))
    assert story(log("event,box,Booking Date / " + table)[0]) == "+a +b +c -b -d +e"


def test_one_late_row_leaves_the_others_of_its_day_in_order(log):
    rows = [f"in,{box},2028-02-{13 + (box > 'c')}" for box in "abcdef"] + ["in,g,2028-02-13"]
    assert story(log(" / ".join(["event,box,date", *rows]))[0]) == "+a +b +c +g +d +e +f"


def test_only_sentences_at_the_end_are_footnotes(log):
    found, notes = log(
        "event,box / in,a / out a at noon / Gate Out;a;by truck / Printed on a Monday"
    )
    assert (story(found), "from line 5 on" in notes) == ("+a ! !", True)


def test_a_misspelt_key_of_a_program_is_refused(log):
    lines = (
        '{"event": "store", "container": "a", "depature": 3} / {"event": "in", "container": "b"}'
    )
    assert story(log(lines)[0]) == "!a +b"


def test_visits_without_names_do_not_depend_on_their_rows(log):
    rows = [visit[1:] for visit in visits(60, 2)]
    one, other = (log(as_csv([("in", "out"), *table]))[0] for table in (rows, rows[::-1]))
    assert [rows[event.row] for event in one] == [rows[::-1][event.row] for event in other]


def test_what_fits_the_pickups_nearly_always_is_suspect(log):
    days = [(box, came, left, left.date()) for box, came, left in TRUE_TIMES]
    days[0] = (*days[0][:3], "2028-06-01")
    classes = [
        (b, came, left, "AB"[left - came > timedelta(hours=15)]) for b, came, left in TRUE_TIMES
    ]
    ranks = [("in", n, -n) for n in range(25)] + [("out", n, "") for n in range(24, -1, -1)]
    for header, rows in [
        (("box", "in", "out", "ETD"), days),
        (("box", "in", "out", "Category"), classes),
        (("event", "box", "priority"), ranks),
    ]:
        (suspicion,) = log(as_csv([header, *rows]))[0].suspicions
        assert header[-1] in suspicion


def test_a_log_that_is_sorted_by_box_is_played_by_its_times(log):
    rows = [row for b, came, left in TRUE_TIMES for row in (("in", b, came), ("out", b, left))]
    assert log(as_csv([("event", "box", "Executed"), *rows]))[0].census().peak > 5


def test_the_events_time_of_day_is_not_the_departures(log):
    assert log("event,box,ETD,Time / in,a,2028-02-13,11:00")[0].departures == [START + timedelta(3)]


@pytest.mark.parametrize("blank", ["NaN", "nan", "<NA>", r"\N", "NULL", "NA", "N.A."])
def test_a_programs_word_for_a_blank_is_a_box_that_is_still_there(log, blank):
    found, _ = log(
        "box,in,etd,out / a,2028-02-13 07:00,2028-02-19,2028-02-14 07:00"
        f" / b,2028-02-13 08:00,{blank},{blank}"
    )
    assert (story(found), found.departures[1]) == ("+a +b -a", None)


def test_sizes_as_a_program_writes_them(log):
    found, _ = log('event,box,size / in,a,4.0E+01 / in,b,"2,00E+01" / in,c,NaN / in,d,40')
    assert found.rows.labels["size"] == ["40", "20", None, "40"]


@pytest.mark.parametrize("name", ["direction", "move", "transaction", "type"])
@pytest.mark.parametrize(("more", "told"), [("", "+a +b"), (" / out,a,2028-02-15,", "+a +b -a")])
def test_beside_an_event_a_plain_departure_is_no_fetch(log, name, more, told):
    found, _ = log(
        f"{name},box,arrival,departure / in,a,2028-02-13,2028-02-17 / in,b,2028-02-13,2028-02-18"
        + more
    )
    assert (story(found), found.columns["departure"]) == (told, "departure")


def test_a_direction_does_not_make_events_of_visits(log):
    found, notes = log(
        "direction,box,arrival,departure / inbound,a,2028-02-13,2028-02-17"
        " / outbound,b,2028-02-14,2028-02-18"
    )
    assert (story(found), "whole visit" in notes) == ("+a +b -a -b", True)


def test_the_times_of_trucks_are_not_taken_for_those_of_boxes(log):
    def report(words):
        rows = [("Container", "Transaction Type", "Time In", "Time Out")]
        for turn in range(30):
            came = START + timedelta(hours=5 * turn)
            rows.append((f"b{turn % 15}", words[turn // 15], came, came + timedelta(minutes=25)))
        return log(as_csv(rows))[0]

    found = report(["Receive", "Deliver"])
    assert (found.pickups, found.census().peak) == (15, 15)
    assert "times of trucks" in " ".join(reading.caveats(report(["RE", "DI"])))


@pytest.mark.parametrize(
    "header",
    [
        "Eingangsdatum,Eingangszeit,Ausgangsdatum,Ausgangszeit",
        "进场日期,进场时间,出场日期,出场时间",
    ],
)
def test_names_that_are_written_as_one_word(log, header):
    found, _ = log(f"{header} / 2028-02-13,07:00,2028-02-14,09:30")
    assert found.period() == ("2028-02-13 07:00", "2028-02-14 09:30")


def test_the_events_of_navis_n4(log):
    found, _ = log("Event,Unit / UNIT_IN_GATE,a / UNIT_DISCH,b / UNIT_YARD_MOVE,a / UNIT_LOAD,a")
    assert story(found) == "+a +b ~a -a"


def test_bare_days_are_said_to_leave_the_order_open(log):
    found, _ = log("in,out" + " / 2028-02-13,2028-02-15" * 20)
    assert "by lot" in " ".join(reading.caveats(found))


@pytest.mark.parametrize("seed", range(3))
def test_files_that_overlap_and_were_joined_have_each_event_once(log, seed):
    ends = [(("in", box, came), ("out", box, left)) for box, came, left in visits(90, seed)]
    events = sorted((e for pair in ends for e in pair), key=lambda e: (e[2], e[0] == "in"))
    header = [("event", "box", "time")]
    whole, _ = log(as_csv(header + events))
    for rows in events[:120] + events[70:], [e for e in events for _ in range(2)]:
        joined, _ = log(as_csv(header + rows))
        assert [told for told in story(joined).split() if told[0] != "!"] == story(whole).split()
        assert ({kind for _, kind in flaws(joined)}, joined.pickups) == ({"repeat"}, 90)


def test_a_box_may_come_twice_on_one_day(log):
    rows = [(word, "a", "2028-02-13") for word in ["in", "move", "move", "out"] * 2]
    found, _ = log(as_csv([("event", "box", "day"), *rows]))
    assert story(found) == "+a ~a ~a -a +a ~a ~a -a"


@pytest.mark.parametrize("time", ["n.n.", "2082-02-13 08:00", "2027-02-13 08:00"])
def test_a_row_whose_time_is_of_no_use_keeps_its_place(log, time):
    found, notes = log(
        f"event,box,time / in,a,2028-02-13 07:00 / in,b,{time} / in,c,2028-02-13 09:00"
        " / out,b,2028-02-13 10:00"
    )
    assert (story(found), "line 3" in notes) == ("+a +b +c -b", True)
    assert found.period() == ("2028-02-13 07:00", "2028-02-13 10:00")


@pytest.mark.parametrize(
    "content",
    [
        "event,box,booking date / in,a,2028-02-20 / in,b,2028-02-21 / out,a,2028-02-20",
        "event,box,hour / in,a,23 / in,b,24 / out,a,1",
    ],
)
def test_a_short_log_is_not_reordered_by_what_is_no_time_of_events(log, content):
    found, _ = log(content)
    assert (story(found), found.clock) == ("+a +b -a", None)


def with_a_column(name, value):
    """Sixty visits, of which every sixth has not ended. `value` gives the column's cell."""
    rng, rows = random.Random(1), [("box", "in", "out", name)]
    for number in range(60):
        came = START + timedelta(minutes=97 * number)
        left = came + timedelta(minutes=rng.randrange(300, 9000))
        has_left = number % 6 > 0
        rows.append((f"b{number}", came, left if has_left else "", value(rng, left, has_left)))
    return as_csv(rows)


@pytest.mark.parametrize(
    "value",
    [
        lambda rng, left, _: left - timedelta(minutes=rng.randint(15, 34)),
        lambda rng, left, _: left - timedelta(hours=8),
        lambda rng, left, has_left: "" if has_left else left.date(),
        lambda rng, left, has_left: left.date() + timedelta(rng.randint(-2, 2)) if has_left else "",
    ],
)
def test_a_departure_that_was_written_as_the_box_left_is_not_used(log, value):
    found, notes = log(with_a_column("Planned Pickup", value))
    assert (found.departures, "too well" in notes) == ([], True)


@pytest.mark.parametrize(
    ("value", "is_suspect"),
    [
        (lambda rng, left, _: left.replace(minute=left.minute // 30 * 30), True),
        (lambda rng, left, _: left.replace(minute=left.minute // 15 * 15), True),
        (lambda rng, left, _: left if rng.random() < 0.4 else left.date() + timedelta(2), True),
        (lambda rng, left, _: left + timedelta(minutes=rng.randint(-2000, 2000)), False),
    ],
)
def test_appointments_are_used_and_perfect_ones_are_suspect(log, value, is_suspect):
    found, _ = log(with_a_column("Planned Pickup", value))
    assert (len(found.departures), bool(reading.caveats(found))) == (60, is_suspect)


@pytest.mark.parametrize("waiting", ["", "yard"])
def test_a_label_that_was_written_as_the_box_left_is_used_only_on_request(log, waiting):
    table = with_a_column("Mode", lambda rng, _, left: rng.choice("ab") if left else waiting)
    found, notes = log(table)
    assert (found.rows.labels, found.unused, "have left" in notes) == ({}, ["Mode"], True)
    assert log(table, learn_from=["Mode"])[0].hindsight == ["the label 'Mode'"]
    honest, _ = log(with_a_column("Mode", lambda rng, *_: rng.choice("ab")))
    assert honest.profile.learn_from == ("Mode",)


def test_a_reschedule_may_have_a_null_departure_but_not_none_at_all(log):
    events = [
        {"event": "reschedule", "container": "a"} | more for more in ({"departure": None}, {})
    ]
    found, _ = log(" / ".join(map(json.dumps, events)))
    assert flaws(found) == [("line 2", "damaged row")]


def test_a_reschedule_is_a_repeat_only_with_the_same_departure(log):
    rows = [("update", "a", f"2028-02-{day}", "2028-02-13") for day in (20, 21, 21)]
    found, _ = log(as_csv([("event", "box", "etd", "day"), *rows]))
    assert flaws(found) == [("line 4", "repeat")]


def test_a_column_for_how_each_box_came_leaves_visits_whole(log):
    found, _ = log(
        "box,Move Type,Arrival,Departure / a,Discharge,2028-02-13,2028-02-17"
        " / b,Gate In,2028-02-14,2028-02-18"
    )
    assert story(found) == "+a +b -a -b"


def test_the_newest_boxes_may_lack_their_deadline(log):
    rows = [(box, came, left, came + timedelta(3)) for box, came, left in visits(60, 1)]
    rows += [(f"new{n}", START + timedelta(99), "", "") for n in range(5)]
    assert log(as_csv([("box", "in", "out", "free until"), *rows]))[0].departures


@pytest.mark.parametrize(("name", "dwell"), [("dwell_hours", 36), ("Stay (days)", 1.5)])
def test_a_dwell_stands_for_the_time_out_on_request(log, name, dwell):
    table = f"box,arrival,{name} / a,2028-02-13 07:00,{dwell} / b,2028-02-13 08:00,"
    with pytest.raises(BrpError, match="how long each box stayed"):
        log(table)
    found, _ = log(table, columns={"out": name})
    assert (story(found), found.period()[1]) == ("+a +b -a", "2028-02-14 19:00")


def test_a_dwell_beside_dates_needs_its_unit(log):
    assert story(log("box,in,dwell / a,1,5 / b,2,1", columns={"out": "dwell"})[0]) == "+a +b -b -a"
    with pytest.raises(BrpError, match="unit"):
        log("box,in,dwell / a,2028-02-13,5", columns={"out": "dwell"})


@pytest.mark.parametrize("name", ["sim_time", "time_min", "SimTime (h)"])
def test_a_simulators_clock(log, name):
    found, _ = log(f"box,event,{name} / a,in,0.5 / a,out,9.5 / b,in,2.5 / b,out,4.5")
    assert story(found) == "+a +b -b -a"


def test_digits_with_the_year_first_are_dates_over_many_years(log):
    found, _ = log("box,in,out / a,20190105,20200203 / b,20221111,20281201")
    assert found.period() == ("2019-01-05", "2028-12-01")


def test_a_cancelled_pickup_is_noted_and_a_second_fetch_is_no_ordinary_problem(log):
    found, notes = log("event,box,Status / in,a,Done / out,a,Cancelled / out,a,Done / out,b,Done")
    assert [one.kind for one in found.census().misfits.values()] == ["second fetch", "no arrival"]
    assert "'Cancelled'" in notes


def test_the_slot_of_the_drop_off_is_suspect(log):
    rows = [(box, came, left, came - timedelta(minutes=5)) for box, came, left in visits(60, 1)]
    found, _ = log(as_csv([("box", "in", "out", "Appointment"), *rows]))
    assert "drop-off" in " ".join(found.suspicions)


def test_a_status_of_laden_or_empty_is_a_label(log):
    found, _ = log("event,box,Status / in,a,Laden / in,b,Reefer / in,c,Empty")
    assert found.profile.learn_from == ("Status",)
