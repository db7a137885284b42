"""The forms that real exports take: each is read right, or its problem is named."""

import json
import warnings
from datetime import datetime, time

import brp_rs
import pytest
from brp_rs import Crane, InvalidInstance
from helpers import workbook

pytestmark = pytest.mark.filterwarnings("ignore::brp_rs.BrpWarning")
CODED, SPLIT = "Box,Position,Out", "Box,Block,Bay,Row,Tier,Out"


def relocations(yard, **options):
    steps = brp_rs.solve(yard, **options).steps()
    return [(step.container, step.target_name) for step in steps if step.target is not None]


def leaving(yard):
    return "".join(step.container for step in brp_rs.solve(yard).steps() if step.target is None)


@pytest.mark.parametrize("blank", ["n/a", "-", "#N/A", "unknown", ""])
def test_one_blank_height_limit_does_not_drop_the_others(read, blank):
    rows = f"p,K-1-1-1,1,3 / q,K-1-1-2,8,3 / r,K-1-2-1,9,1 / s,K-1-3-1,2,{blank}"
    yard, _ = read(f"{CODED},Max Tiers / {rows}")
    assert (yard.heights, relocations(yard)[0]) == ((3, 1, 3), ("q", "K-1-3"))


def test_a_height_limit_of_0_closes_a_stack_and_a_boxs_own_height_is_no_limit(read):
    yard, _ = read(f"{CODED},Max Tiers / p,K-1-1-1,1,2 / ,K-1-2-1,,0")
    assert yard.closed == ((1, "its height limit is 0"),)
    yard, notes = read(f"{CODED},Max Height / p,K-1-1-1,1,2.59 / q,K-1-1-2,0,2.9")
    assert (yard.heights, "'Max Height' (a height limit)" in notes) == (None, True)


@pytest.mark.parametrize("name", ["Terminal", "Facility ID", "Yard"])
def test_a_terminal_is_part_of_the_location(read, name):
    rows = "East,p,K,1,1,1,1 / East,q,K,1,1,2,5 / East,r,K,1,2,1,2 / West,s,K,1,1,1,9"
    yard, _ = read(f"{name},{SPLIT} / {rows}", within=["zone"])
    assert yard.zones == ("East-K", "East-K", "West-K")
    assert relocations(yard, crane=Crane()) == [("q", "East-K-1-2"), ("q", "East-K-1-1")]


def test_a_boxs_own_terminal_is_not_part_of_the_location(read):
    yard, notes = read(f"Terminal,{SPLIT} / East,p,K,1,1,1,2 / West,q,K,1,1,2,1")
    assert (yard.stacks, "'Terminal' (part of a location)" in notes) == (((2, 1),), True)


@pytest.mark.parametrize(
    ("header", "early", "late", "options"),
    [
        ("Due Date,Time", "2028-06-30,07:15", "2028-06-30,16:00", {}),
        ("Pickup Date,Pickup Time", "30.06.2028,715", "30.06.2028,1600", {}),
        ("Date,Pickup Time", "2028-06-30 00:00:00,9:00 AM", "2028-06-30 00:00:00,1:00 PM", {}),
        ("Appointment,Window", "20280630,07:00-09:00", "20280630,15:00-17:00", {}),
        ("ETD,Time", "28-06-30,07:15", "28-06-30,16:00", {"date_format": "YY-MM-DD"}),
    ],
)
def test_a_date_and_a_time_in_two_columns_are_joined(read, header, early, late, options):
    table = f"Box,Stack,Tier,{header} / p,1,1,{early} / q,1,2,{late} / ,2,,,"
    yard, _ = read(table, **options)
    assert yard.stacks == ((1, 2), ())
    assert len(brp_rs.solve(yard).steps(until=datetime(2028, 6, 30, 12))) == 2


def test_a_workbooks_own_dates_and_times_are_joined_but_not_a_time_of_arrival(read):
    day, header = datetime(2028, 6, 30), ["Box", "Stack", "Tier", "Due", "Time", "Gate In Time"]
    rows = [["p", 1, 1, day, time(16), time(1)], ["q", 2, 1, day, time(7), time(2)]]
    yard, notes = read(workbook([header, *rows]))
    assert (leaving(yard), "'Gate In Time' (a time)" in notes) == ("qp", True)


def test_times_outrank_a_number_that_starts_again_in_each_queue(read):
    table = "Box,Stack,Tier,Crane,Seq,Planned At / p,1,1,Q1,1,2028-06-30 09:00"
    table += " / q,2,1,Q1,2,2028-06-30 09:05 / r,3,1,Q2,1,2028-06-30 21:00"
    yard, notes = read(table)
    assert (yard.stacks, "starts again for each 'Crane'" in notes) == (((1,), (2,), (3,)), True)
    assert read(table, columns={"priority": "Seq"})[0].stacks == ((1,), (2,), (1,))


def test_a_slot_can_be_the_bay_or_the_row_and_within_bay_is_never_silent(read):
    rows = "p,K,3,1,1,1 / q,K,3,1,2,5 / r,K,3,2,1,2 / s,K,7,3,1,9"
    yard, _ = read(f"Box,Block,Slot,Row,Tier,Out / {rows}", within_bay=True)
    assert (yard.bays, len(relocations(yard))) == (("K-3", "K-3", "K-7"), 2)
    assert read(f"Box,Block,Bay,Slot,Tier,Out / {rows}", within_bay=True)[0] == yard
    assert "no column is the bay" in read(f"Box,Block,X,Row,Tier,Out / {rows}", within_bay=True)[1]


def test_a_status_is_named_and_can_filter_rows(read):
    table = (
        f"{CODED},Visit State / p,K-1-1-1,1,In Yard / q,K-1-1-2,2,Advised / r,K-1-2-1,0,Departed"
    )
    yard, notes = read(table)
    assert (yard.n, "'Visit State' looks like a status ('In Yard', " in notes) == (3, True)
    for rule in (
        {"keep": {"visit state": "in yard"}},
        {"drop": {"Visit State": ["Advised", "Departed"]}},
    ):
        yard, notes = read(table, **rule)
        assert yard.container_names == (("p",),)
        assert notes.endswith("2 rows left out by column 'Visit State': 1 'Advised', 1 'Departed'")


@pytest.mark.parametrize(
    ("name", "cell", "kind"),
    [
        ("Discharged", "2028-01-05", "a time"),
        ("Cut-off Date", "soon", "a time"),
        ("TEU", "2", "a length"),
        ("Kind", "40", "a length"),
        ("Stow", "B22-04-82", "part of a location"),
        ("Last Bay", "7", "part of a location"),
    ],
)
def test_no_column_that_could_matter_is_dropped_in_silence(read, name, cell, kind):
    table = f"{SPLIT},{name},Owner / p,K,1,1,1,1,{cell},ABC"
    assert f"were not used: '{name}' ({kind}); use" in read(table)[1]
    assert read(table, ignore=[name])[1] == ""


def test_hidden_rows_get_a_note(read):
    rows = [CODED.split(","), ["p", "K-1-1-1", 2], ["q", "K-1-1-2", 1]]
    yard, notes = read(workbook(rows, hidden=[3]))
    assert (yard.n, "1 hidden row" in notes) == (2, True)


@pytest.mark.parametrize(
    "fake",
    [
        "1900-01-01",
        "30.12.1899 00:00",
        "0001-01-01T00:00:00",
        "0000-00-00",
        "01/01/1970",
        "9999-12-31",
    ],
)
def test_a_date_that_means_none_leaves_its_box_in_the_yard(read, fake):
    yard, notes = read(f"{CODED} / p,K-1-1-1,{fake} / q,K-1-1-2,2028-06-30")
    assert (leaving(yard), f"such as '{fake}' taken to mean no departure" in notes) == ("q", True)


def test_a_date_far_from_the_rest_gets_a_note(read):
    assert "a mistake" in read(f"{CODED} / p,K-1-1-1,2002-06-30 / q,K-1-2-1,2028-06-30")[1]


@pytest.mark.parametrize(
    "table",
    [
        f"{CODED} / p,K03-1-1,1 / q,K03-1-2,5 / r,M03-1-1,9 / s,K11-1-1,2",
        "Box,Bay,Row,Tier,Out / p,K03,1,1,1 / q,K03,1,2,5 / r,M03,1,1,9 / s,K11,1,1,2",
    ],
)
def test_a_zone_joined_to_its_bay_is_a_zone(read, table):
    yard, _ = read(table)
    assert (yard.zones, yard.positions) == (("K", "K", "M"), ((3, 1), (11, 1), (3, 1)))
    assert relocations(yard, crane=Crane())[0] == ("q", "K11-1")


@pytest.mark.parametrize("other", ["ZZZU 765432-1", "zzzu7654321", "ZZZU765432"])
def test_one_container_in_two_spellings_is_a_repeat(read, other):
    with pytest.raises(InvalidInstance, match=r"line 3: .* is also on line 2, as 'ZZZU7654321'"):
        read(f"{CODED} / ZZZU7654321,K-1-1-1,1 / {other},K-1-2-1,1")


def test_a_row_given_twice_counts_once(read):
    yard, notes = read(f"{CODED} / p,K-1-1-1,1 / p,K-1-1-1,1")
    assert (yard.n, "1 row repeated a box" in notes) == (1, True)


def test_unlisted_stacks_get_a_note_and_a_shape_adds_them(read):
    table = f"{CODED} / p,K-07-1-1,1 / q,K-07-1-2,4 / r,K-07-4-1,2 / s,K-07-4-2,3"
    yard, notes = read(table)
    assert (len(relocations(yard)), "up to 2 stacks" in notes) == (3, True)
    yard, notes = read(table, zones={"k": {"bays": "7-8", "rows": 4}})
    assert (len(relocations(yard)), notes) == (2, "")
    assert yard.stack_names[1:6] == ("K-07-2", "K-07-3", "K-07-4", "K-08-1", "K-08-2")
    assert (yard.bays[4], yard.positions[4]) == ("K-08", (8, 1))


def test_the_time_zone_of_a_cut_is_stated_and_can_be_given(read):
    table = f"{CODED} / p,K-1-1-1,2028-06-30T22:45Z / q,K-1-2-1,2028-07-01T05:00+09:00"
    with pytest.warns(brp_rs.BrpWarning, match=r"until was taken in UTC\+09:00"):
        assert brp_rs.solve(read(table)[0]).steps(until="2028-06-30") == []
    for zone, due in ("UTC", 2), ("Europe/Berlin", 1), ("+09:00", 0):
        result = brp_rs.solve(read(table, time_zone=zone)[0])
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert len(result.steps(until="2028-06-30")) == due


def test_the_sites_time_zone_settles_times_with_none_or_with_an_ambiguous_one(read):
    for cell in "2028-06-30 09:00 CST", "2028-06-30 09:00":
        table = f"{CODED} / p,K-1-1-1,2028-06-30 10:00 HKT / q,K-1-2-1,{cell}"
        with pytest.raises(InvalidInstance, match=r"line 3: .*time_zone"):
            read(table)
        assert leaving(read(table, time_zone="Asia/Shanghai")[0]) == "qp"
        assert leaving(read(table, time_zone="America/Chicago")[0]) == "pq"


@pytest.mark.parametrize("error", ["#REF!", "#N/A", "#VALUE!", "#DIV/0!"])
def test_a_spreadsheets_error_is_no_name(read, error):
    rows = [["Box", "Stack", "Tier", "Out"], ["p", "A", 1, 1]]
    for row, role in (["q", error, 1, 2], "stack"), ([error, "B", 1, 2], "container"):
        with pytest.raises(InvalidInstance, match=f"row 3: the {role} is '{error}', a spreadsheet"):
            read(workbook([*rows, row]))


def test_spellings_of_a_stack_merge_only_with_a_note_and_only_if_they_are_one(read, tmp_path):
    table = "Stack,Tier,Seq / K-01,1,2 / k-1,2,1"
    yard, notes = read(table)
    assert (yard.stacks, "'k-1' taken for another spelling" in notes) == (((2, 1),), True)
    twins = brp_rs.Instance(
        [[1], [], [2, 3], [4]], 3, "twins", stack_names=["A", "a", "B-01", "b-1"]
    )
    brp_rs.write(twins, tmp_path / "twins.csv")
    assert brp_rs.read(tmp_path / "twins.csv", 3) == twins


@pytest.mark.parametrize(
    "table",
    [
        f"{CODED} / p,Y-PORT-K0101.1,1 / q,Y-PORT-K0102.1,2 / x,V-SHIP9-040282,3 / y,,4",
        f"{CODED} / x,TRUCK 12,3 / y,CFS,4 / p,K-1-1-1,1 / q,K-1-2-1,2",
        f"{CODED} / p,K-1-1-1,1 / q,K-1-2-1,2 / x,GATE-0-0-0,3 / y,n/a,4",
        f"{SPLIT} / x,GATE,0,0,0,3 / p,K,1,1,1,1 / q,K,1,2,1,2 / y,RAIL,,,,4",
    ],
)
def test_boxes_with_no_yard_position_are_left_out_and_counted(read, table):
    yard, notes = read(table)
    assert (leaving(yard), "2 containers with no yard position" in notes) == ("pq", True)


def test_a_yard_that_counts_from_0_keeps_its_first_stack_and_a_typo_is_no_truck(read):
    assert read(f"{SPLIT} / p,K,0,0,0,2 / q,K,0,0,1,1")[0].stacks == ((2, 1),)
    with pytest.raises(InvalidInstance, match=r"line 4: 'K-1-31' does not fit"):
        read(f"{CODED} / p,K-1-1-1,1 / q,K-1-2-1,2 / r,K-1-31,3")
    with pytest.raises(InvalidInstance, match=r"line 4: '0' is no tier"):
        read(f"{SPLIT} / p,K,1,1,1,1 / q,K,1,2,1,2 / r,K,1,3,0,3")


DIRTY = (
    f"{CODED} / a,K-1-1-2,2028-06-01 / b,K-1-2-1,2028-06-01 / c,K-1-2-1,2028-06-02"
    " / d,K-1-3-1,2028-06-03 / d,K-1-4-1,2028-06-03 / e,K-1-5-1,soon / f,K-1-6-3,2028-06-04"
    " / p,K-1-7-1,2028-06-05 / q,K-1-7-2,2028-06-07 / r,K-1-8-1,2028-06-06"
)


def test_all_problems_come_at_once_grouped_and_counted(read, cli, file):
    with pytest.raises(InvalidInstance, match=r"5 problems.* 2 × gap, as in line 2: ") as refusal:
        read(DIRTY)
    assert {(p.kind, p.place, p.stacks) for p in refusal.value.problems} == {
        ("gap", "line 2", ("K-1-1",)),
        ("gap", "line 8", ("K-1-6",)),
        ("double slot", "line 4", ("K-1-2",)),
        ("repeat", "line 6", ("K-1-4", "K-1-3")),
        ("bad departure", "line 7", ("K-1-5",)),
    }
    said = cli("solve", file(DIRTY.replace(" / ", "\n")), "-H", 3, code=1).stderr
    assert (said.count("error: "), "--skip-bad-stacks" in said) == (6, True)


def test_bad_stacks_can_be_skipped_and_then_receive_nothing(read):
    yard, notes = read(DIRTY, skip_bad_stacks=True)
    assert "6 bad stacks skipped" in notes
    assert relocations(yard) == [("q", "K-1-8"), ("q", "K-1-7")]
    skipped = brp_rs.solve(yard).skipped
    assert list(skipped) == [f"K-1-{row}" for row in range(1, 7)]
    assert skipped["K-1-2"].endswith("is also given on line 3; it holds b, c")


def test_prefixed_columns_and_names_that_start_afresh_in_each_bay(read):
    header = "unit_id,unit_place_bay,unit_place_pile,unit_place_level,vessel_bay,truckAppointment"
    table = f"{header} / u1,1,a,0,9,1 / u2,1,a,1,9,4 / u3,1,b,0,9,5 / u1,2,a,0,9,2"
    yard, _ = read(table)
    assert (yard.stacks, yard.bays) == (((1, 3), (4,), (2,)), ("1", "1", "2"))
    for off in {"ignore": "unit_id"}, {"columns": {"container": None}}:
        assert read(table, **off)[0].container_names is None
    with pytest.raises(InvalidInstance, match="'u2' is also on line 3"):
        read(table.replace("u1,2", "u2,2"))


@pytest.mark.parametrize("total", ["Total block K", "Total: 1 unit", "K subtotal", "Summe", "合计"])
def test_totals_in_words_are_skipped_but_not_a_firm_so_named(read, total):
    yard, notes = read(f"Owner,{SPLIT} / Total Lines,p,K,1,1,1, / {total},1,,,,,")
    assert (yard.n, "no yard position" in notes) == (1, False)


def test_the_one_list_of_objects_in_a_json_file_is_the_table(read):
    units = [{"id": "p", "at": {"bay": 1, "row": 2, "tier": 1}, "plan": {"etd": "2028-06-30"}}]
    document = {"version": "2.1", "links": [{"rel": "next"}], "data": {"count": 1, "units": units}}
    yard, _ = read(json.dumps(document))
    assert (yard.stack_names, yard.departures) == (("1-2",), (("2028-06-30",),))
    with pytest.raises(InvalidInstance, match="which of the lists 'today', 'before'"):
        read(json.dumps({"today": units, "before": units}))


def test_all_sheets_can_be_read_as_one_table(read):
    first, second = (
        [CODED.split(","), ["p", "K-1-1-1", 2]],
        [["Out", "Box", "Position"], [1, "q", "M-1-1-1"]],
    )
    with pytest.raises(InvalidInstance, match="all_sheets"):
        read(workbook(first, second))
    yard, notes = read(workbook(first, [["Legend"]], second), all_sheets=True)
    assert (yard.stack_names, leaving(yard), "sheet 'B'" in notes) == (
        ("K-1-1", "M-1-1"),
        "qp",
        True,
    )
    bare = [[["Box", "Bay", "Row", "Tier", "Out"], [name, 1, 1, 1, 1]] for name in "pq"]
    assert read(workbook(*bare), all_sheets=True)[0].zones == ("A", "B")
    bare[1][1][3] = 2
    with pytest.raises(InvalidInstance, match=r"sheet 'B', row 2: .* floating"):
        read(
            workbook(*bare[:1], [*bare[1], ["r", 1, 2, 1, 1]]),
            all_sheets=True,
            columns={"terminal": "(sheet)"},
        )


def test_empty_bays_without_a_size_get_one_note(read):
    empty = " / ".join(f",K-{bay}-1-1,," for bay in range(2, 40))
    _, notes = read(f"{CODED},Size / p,K-1-1-1,1,20 / {empty}", within=["size"])
    assert (notes.count("got no size"), "38 bays" in notes) == (1, True)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ('<?xml version="1.0"?><units><unit id="p"/></units>', "XML"),
        ("UNA:+.? 'UNB+UNOA:2+A+B'UNH+1+COEDOR:D:95B:UN'", "EDIFACT"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old xls"),
    ],
)
def test_a_format_that_is_not_read_says_so(read, content, name):
    with pytest.raises(InvalidInstance, match=f"{name} .*is not read"):
        read(content)


def test_each_file_gets_its_own_note(file):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("default")
        for name in "one.csv", "two.csv":
            brp_rs.read(file("Box,Stack,Tier,Seq\nSüd,A,1,1\n".encode("cp1252"), name), 2)
    assert ["Windows-1252" in str(note.message) for note in notes] == [True, True]
