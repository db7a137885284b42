import io
import warnings
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import brp_rs
import openpyxl
import pandas as pd
import polars as pl
import pytest
from helpers import workbook

# The small yards here leave gaps between their stacks. The note on that has tests of its own.
pytestmark = pytest.mark.filterwarnings("ignore:.*between those listed may be empty")

HEADER = ["Container No.", "Bay", "Row", "Tier", "Departure Time"]
ROWS = [
    ["Café 2", "01", "A", 2, datetime(2027, 2, 1, 13, 5)],
    ["C1", "01", "A", 1, datetime(2027, 1, 2, 8, 0)],
    ["C3", "01", "B", 1, datetime(2027, 1, 25, 0, 30)],
    ["C4", "02", "A", 1, datetime(2027, 1, 25, 0, 30)],
]


def text(delimiter=",", dates="%Y-%m-%d %H:%M"):
    rows = [HEADER, *([*row[:4], f'"{row[4]:{dates}}"'] for row in ROWS)]
    return "".join(delimiter.join(map(str, row)) + "\r\n" for row in rows)


def is_the_yard(yard):
    return (yard.stacks, yard.container_names, yard.stack_names, yard.bays) == (
        ((1, 3), (2,), (2,)),
        (("C1", "Café 2"), ("C3",), ("C4",)),
        ("01-A", "01-B", "02-A"),
        ("01", "01", "02"),
    )


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize(
    "dates",
    [
        "%Y-%m-%dT%H:%M:%S+01:00",
        "%Y/%m/%d %H:%M:%S.000Z",
        "%d.%m.%Y %H.%M",
        "%d.%m.%y",
        "%m/%d/%y %I:%M %p",
        "%d-%b-%Y %H:%M",
        "%A, %B %d, %Y",
        "%Y%m%d",
    ],
)
def test_delimiters_and_date_spellings(file, delimiter, dates):
    assert is_the_yard(brp_rs.read(file(text(delimiter, dates)), 3))


@pytest.mark.parametrize(
    "content",
    [
        text().encode("utf-16"),
        text() + "Total,,,5,\n",
        text().replace("A,2", "A,\N{FULLWIDTH DIGIT TWO}"),
        "Yard report,,,,\nBay 1 and 2\n\n" + text().replace("\r\n", "\n,,,,\n"),
        "sep=;\n" + text(";").replace(";1;", ";1,0;").replace(";2;", "; 2,00 ;"),
        text().replace("Tier", " TIER ").replace("C1,01,A", "C1,1,a"),
        text().replace("A,1", "A,0").replace("B,1", "B,0").replace("A,2", "A,1"),
        text().replace("C3", ",".join(HEADER) + "\nC3"),
    ],
)
def test_as_spreadsheets_save_it(file, content):
    assert is_the_yard(brp_rs.read(file(content), 3))


def test_a_table_without_rows_is_announced(file):
    with pytest.warns(brp_rs.BrpWarning, match="no rows"):
        assert brp_rs.read(file(",".join(HEADER)), 3).n == 0


def test_a_legacy_code_page_is_announced_and_can_be_named(file):
    with pytest.warns(brp_rs.BrpWarning, match="Windows-1252"):
        assert is_the_yard(brp_rs.read(file(text().encode("cp1252")), 3))
    assert is_the_yard(brp_rs.read(file(text().encode("cp850")), 3, encoding="cp850"))


def test_workbooks_and_data_frames(file):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Cover page"])
    sheet = book.create_sheet("Yard")
    for row in [["Report"], [], HEADER, *ROWS]:
        sheet.append(row)
    book.save(saved)
    assert is_the_yard(brp_rs.read(file(saved.getvalue()), 3))
    frame = pd.DataFrame(ROWS, columns=HEADER)
    assert is_the_yard(brp_rs.from_table(frame.set_index(HEADER[0]), 3))
    assert is_the_yard(brp_rs.solve(frame, 3).instance)


@pytest.mark.parametrize(
    ("values", "option", "one", "other"),
    [
        (("01/02/2027", "02/01/2027"), "day_first", False, True),
        (("1,500", "2"), "decimal", ",", "."),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(file, values, option, one, other):
    path = file("Stack;Tier;Priority\nA;1;{}\nB;1;{}\n".format(*values))
    with pytest.raises(brp_rs.InvalidInstance, match=f"line 2: .* is ambiguous: .* {option}"):
        brp_rs.read(path, 2)
    for setting, first in (one, 0), (other, 1):
        assert brp_rs.solve(brp_rs.read(path, 2, **{option: setting})).steps()[0].source == first


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("A,2", "A,3", "line 2: .* floating: tier 2 is empty"),
        ("A,2", "A,1", "line 3: two containers are in one slot: .* line 2"),
        ("B,1", "B,one", "line 4: 'one' is not a number"),
        ("B,1", "B,", "line 4: the tier is missing"),
        ("C3", "C1", "line 4: container 'C1' is also on line 3"),
        ("2027-01-02", "2027-02-30", "line 3: .* is not a date"),
        ("08:00", "08:00Z", "line 3: .* time zone"),
        (
            "Tier",
            "Lage",
            "line 1: no column for the tier .*--column",
        ),
        ("Bay", "Level", "both 'Level' and 'Tier' could be the tier"),
        ("C3,", '"C3,', "line 4: a quote is not closed|line 4: the row ends"),
        ('00:30"\r\nC4', "00:30\r\nC4", "line 4: a quote is not closed"),
        ("C3,", "C,3,", "line 4: 6 cells, but 5 columns"),
        (',A,1,"2027-01-25 00:30"', "", "line 5: the row ends"),
    ],
)
def test_bad_tables(file, old, new, message):
    with pytest.raises(brp_rs.InvalidInstance, match=message):
        brp_rs.read(file(text().replace(old, new)), 3)


def test_mapped_columns_empty_stacks_and_names_in_the_plan(file):
    path = file(text().replace("Tier", "Lage"))
    options = {"columns": {"tier": "lage"}, "within_bay": True}
    with pytest.raises(brp_rs.InvalidInstance, match="give h"):
        brp_rs.read(path, **options)
    yard = brp_rs.read(path, 3, empty_stacks=["2-B", "1-C"], **options)
    assert yard.bays[3:] == ("02", "01")
    assert brp_rs.solve(yard).steps()[0] == ("relocate", 3, 0, 4, "Café 2", "01-A", "1-C")
    assert brp_rs.read(path, 3, columns={"tier": "Lage"}, empty_stacks=2).w == 5
    with pytest.raises(brp_rs.InvalidInstance, match="already there"):
        brp_rs.read(path, 3, empty_stacks=["1-a"], **options)


@pytest.mark.parametrize(
    ("content", "options", "names", "note"),
    [
        ("Slot,Seq / B-07-2-1,4 / B-07-2-2,5 / B-07-3-1,6", {}, ("B-07-2", "B-07-3"), ""),
        (
            "Where,Seq / 7.2.A,4 / 7.2.B,5 / 7.3.A,6",
            {"columns": {"position": "where"}},
            ("7.2", "7.3"),
            "",
        ),
        ("Ort,Seq / B-7-2-1,4 / B-7-2-2,5 / B-7-3-1,6", {}, ("B-7-2", "B-7-3"), "'Ort' was taken"),
        (
            "Pos,Seq / Y-A0102.1,4 / Y-A0102.2,5 / Y-A0103.1,6",
            {},
            ("Y-A0102", "Y-A0103"),
            "bay 01, row 02",
        ),
        ("Loc,Tier,Seq / 7-2,1,4 / 7-2,2,5 / 7-3,1,6", {}, ("7-2", "7-3"), ""),
        ("Loc,Tier,Seq / 7-2-1,1,4 / 7-2-2,2,5 / 7-3-1,1,6", {}, ("7-2", "7-3"), ""),
        ("Block,Pos,Seq / A,7-2-1,4 / A,7-2-2,5 / B,7-2-1,6", {}, ("A-7-2", "B-7-2"), ""),
        (
            "Code,Seq / K70102,4 / K70104,5 / K70202,6",
            {"position": "?BRRTT"},
            ("7-01", "7-02"),
            "all even",
        ),
        ("Pos,Seq / 1:2-7,4 / 2:2-7,5 / 1:10-7,6", {"position": "T:R-B"}, ("7-2", "7-10"), ""),
        (
            "C10511 4 / C10512 5 / C10521 6",
            {"position": "ZZBBRT"},
            ("C1-05-1", "C1-05-2"),
            "no header",
        ),
        ("B-7-2-1,4 / B-7-2-2,5 / B-7-3-1,6", {}, ("B-7-2", "B-7-3"), "no header"),
        ("Stack,Tier,Seq / 1,a,4 / 1,B,5 / 2,A,6", {}, ("1", "2"), ""),
        ("Stack,Tier,Seq / 1,T1,4 / 1,T2,5 / 2,T1,6", {}, ("1", "2"), ""),
        ("Stack,Tier,Seq / 1,1,4 / ,2,5 / 2,1,6", {}, ("1", "2"), "as for merged cells"),
        ("Stack,Tier,Seq / 1,1,4 / 1,2,5 / 2,1,6 / 2,2,", {}, ("1", "2"), "empty slot"),
        (
            "Box,Stack,Tier,Seq / a,1,1,4 / b,1,2,5 / c,2,1,6 / EMPTY,2,2,",
            {"h": None},
            ("1", "2"),
            "h=2",
        ),
        ("Stack,Tier,Order No,Prio / 1,1,9002,4 / 1,2,9001,5 / 2,1,9003,6", {}, ("1", "2"), ""),
        ('Stack,Tier,Seq,Note / 1,1,4,"two / lines" / 1,2,5, / 2,1,6,', {}, ("1", "2"), ""),
        (
            "S L F / 1 1 4 / 1 2 5 / 2 1 6",
            {"columns": {"stack": "S", "tier": "L", "priority": "F"}},
            ("1", "2"),
            "",
        ),
        (
            '[{"row":1,"tier":1,"seq":4},{"row":1,"tier":2,"seq":5},{"row":2,"tier":1,"seq":6}]',
            {},
            ("1", "2"),
            "",
        ),
    ],
)
def test_positions_tiers_and_slots(read, content, options, names, note):
    yard, notes = read(content, **options)
    assert (yard.stacks, yard.stack_names) == (((4, 5), (6,)), names)
    assert note in notes if note else not notes


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (
            "Nr\tPila\tAltura\tTurno / 7\t1\t1\t1 / 8\t1\t2\t2",
            {},
            "unknown columns: 'Nr', 'Pila', 'Altura', 'Turno'.*--column",
        ),
        ("Pila Altura Turno / 0 0 5 / 0 1 4 / 1 0 5", {}, "unknown columns: 'Pila', 'Altura'"),
        ("Kiste;Reihe;Lage;Abgang / X;1;1;1 / Y;1;2;2", {}, "line 1: .*unknown columns: 'Kiste'"),
        (
            "Stack,Tier,Order,Abholung / 1,1,880021,2027-05-01",
            {},
            "both 'Order' and 'Abholung' could give the order",
        ),
        ("Position,Seq / C10511,4", {}, "line 2: cannot tell the parts .*--position"),
        (
            "Position,Seq / C10511,4 / C1051,5",
            {"position": "ZZBBRT"},
            "line 3: 'C1051' does not fit",
        ),
        (
            "Position,Tier,Seq / 121,2,4",
            {"position": "BRT"},
            "the tier is '2', but the position says '1'",
        ),
        ("Position,Seq / 121,4", {"position": "BXT"}, "position must be a pattern"),
        ("Stack,Tier,Seq / 1,1,4 / 1,2,5 / ,3,6", {}, "line 4: the stack is missing"),
        ("Stack,Tier,Seq / 1,A,4 / 1,C,5", {}, "line 3: .* tier C is floating: tier B is empty"),
        ("Box,Stack,Tier,Seq / ,1,1, / b,1,2,5", {}, "line 3: .* floating"),
        (
            'Stack,Tier,Seq,Note / 1,1,4,"6 in / 1,2,5, / 2,1,6,2 in" / 3,1,7,',
            {},
            "line 2: a quote is not closed",
        ),
    ],
)
def test_refusals_name_the_cause(read, content, options, message):
    with pytest.raises(brp_rs.BrpError, match=message):
        read(content, **options)


def test_weak_names_yield_and_the_choice_can_be_seen(read):
    rows = " / X1,1,1,4500900,2027-01-01 / X2,1,2,4500100,2027-01-02 / X3,2,1,4500500,2027-01-03"
    yard, notes = read("bundle_id,Stack,Tier,Order No,Gate Out" + rows)
    assert (yard.stacks, yard.container_names) == (((1, 2), (3,)), (("X1", "X2"), ("X3",)))
    assert "'Gate Out' was taken" in notes
    assert "'bundle_id' was taken" in notes
    roles = {"container": "bundle_id", "stack": "Stack", "tier": "Tier", "departure": "Gate Out"}
    assert brp_rs.solve(yard, 4).instance.columns == roles
    assert read("bundle_id,Stack,Tier,Order No,Gate Out" + rows, columns=roles) == (yard, "")


def test_any_data_frame_is_a_table():
    frame = pl.DataFrame(ROWS, schema=HEADER, orient="row")
    indexed = pd.DataFrame(ROWS, columns=HEADER).set_index(["Bay", "Row"], drop=False)
    for table in frame, frame.lazy(), indexed:
        assert is_the_yard(brp_rs.solve(table, 3).instance)
        with pytest.raises(brp_rs.InvalidInstance, match="from_table"):
            brp_rs.Instance(table, 3)


def test_arrow_tables_and_batches():
    arrow = pytest.importorskip("pyarrow")
    table = arrow.table(dict(zip(HEADER, map(list, zip(*ROWS, strict=True)), strict=True)))
    assert is_the_yard(brp_rs.solve(table, 3).instance)
    assert is_the_yard(brp_rs.solve(table.to_batches()[0], 3).instance)


def test_a_frame_of_an_unknown_kind_is_not_taken_for_stacks():
    class Frame(list):
        columns = ("stack", "tier", "priority")

    with pytest.raises(brp_rs.InvalidInstance, match="this Frame cannot be read"):
        brp_rs.solve(Frame([[1, 1], [1, 2], [1, 2]]), 4)


def test_formulas_without_values_and_merged_cells(file):
    rows = [
        ["Stack", "Tier", "Seq", "Note"],
        ["A", 1, 4, "=1"],
        ["A", 2, 5],
        ["A", 3, 3],
        ["B", 1, 6],
    ]
    assert brp_rs.read(file(workbook(rows, merged=["A2:A3"])), 3).stacks == ((4, 5, 3), (6,))
    with pytest.raises(
        brp_rs.InvalidInstance, match=r"row 6: the tier is a formula .* recalculate"
    ):
        brp_rs.read(file(workbook([*rows, ["B", "=B5+1", "=C5+1"]])), 3)


def test_reading_workbooks_on_threads_leaves_the_warning_filters_alone(file):
    path, before = file(workbook([HEADER, *ROWS])), list(warnings.filters)
    with ThreadPoolExecutor(8) as pool:
        results = brp_rs.solve_many([path] * 60, h=3, executor=pool)
        assert all(warnings.filters == before and result.optimal for result in results)
    assert warnings.filters == before
