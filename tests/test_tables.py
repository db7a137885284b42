import io
from datetime import datetime

import brp_rs
import openpyxl
import pandas as pd
import pytest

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
