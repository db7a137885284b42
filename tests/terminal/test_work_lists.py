"""The work list in a spreadsheet, and stacks that receive nothing."""

import csv
import io
import json
import pickle

import brp_rs
import openpyxl
import pytest
from brp_rs import Crane, Instance

pytestmark = pytest.mark.filterwarnings("ignore::brp_rs.BrpWarning")
YARD = Instance(
    [[1, 4], [], [2, 10**20], [], []],
    2,
    container_names=[["007", "Süd"], [], ["=1+1", "x;=1+1"], [], []],
    stack_names=["1-2", "1-3", "MAR-1", "12", "B-9"],
    zones=["A", "A", "b/[2]", "b/[2]", "A"],
    positions=[(1, 2), (1, 3), (1, 1), (1, 2), (1, 1)],
    skipped={4: "tier 2 is empty"},
)


def test_a_workbook_has_text_cells_a_frozen_header_and_a_sheet_per_crane(tmp_path):
    result = brp_rs.solve(YARD, crane=Crane())
    result.to_xlsx(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Crane A", "Crane b__2_", "Skipped stacks"]
    assert {sheet.freeze_panes for sheet in book} == {"A2"}
    first, second, skipped = (list(sheet.values) for sheet in book)
    assert first[0] == second[0] == tuple(result.to_dataframe().columns)
    assert [row[2:5] for row in first[1:3]] == [("Süd", 4, "1-2"), ("007", 1, "1-2")]
    assert [row[2:4] for row in second[1:3]] == [("x;=1+1", str(10**20)), ("=1+1", 2)]
    assert skipped == [("stack", "reason"), ("B-9", "tier 2 is empty")]
    texts = [c for sheet in book for row in sheet.rows for c in row if isinstance(c.value, str)]
    assert {(cell.data_type, cell.number_format) for cell in texts} == {("s", "@")}


def test_a_plan_that_crosses_zones_stays_on_one_sheet(tmp_path):
    result = brp_rs.solve(Instance([[1, 2], []], 2, zones=["A", "B"]))
    for until, rows in (None, 4), (0, 1):
        result.to_xlsx(tmp_path / "plan.xlsx", until=until)
        (sheet,) = openpyxl.load_workbook(tmp_path / "plan.xlsx")
        assert (sheet.title, sheet.max_row) == ("Work list", rows)


def test_names_in_a_csv_survive_a_spreadsheet(tmp_path):
    result = brp_rs.solve(YARD, crane=Crane())
    text = result.to_csv(path := tmp_path / "plan.csv")
    assert path.read_bytes() == text.encode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert {row["container"] for row in rows} == {"'007", "Süd", "'=1+1", "x;'=1+1"}
    assert {row["source"] for row in rows} == {"'1-2", "'1-3", "'MAR-1", "12"}
    plain = result.to_csv(path, plain=True)
    assert path.read_bytes() == plain.encode()
    assert ",007,1,1-2," in plain


def test_a_yard_gets_its_names_back_from_a_csv(tmp_path):
    names = ["x;=1", "x;'=1", "a;b", "'-", "Süd"]
    yard = Instance([range(5)], 5, container_names=[names[::-1]], stay_from=0)
    brp_rs.write(yard, tmp_path / "yard.csv")
    assert brp_rs.read(tmp_path / "yard.csv", 5).container_names == yard.container_names


@pytest.mark.parametrize("kind", ["closed", "skipped"])
def test_a_closed_stack_receives_nothing_and_is_saved(tmp_path, kind):
    yard = Instance([[1, 3], [], [2]], 2, **{kind: {1: "it is under repair"}})
    assert yard != Instance(yard.stacks, 2)
    for search in brp_rs.greedy, brp_rs.beam_search, brp_rs.exact, brp_rs.solve:
        result = search(yard)
        assert result.moves == [(3, 0, 2), (3, 2, 0)]
    assert brp_rs.solve(yard, restricted=False).relocations == 2
    with pytest.raises(brp_rs.InvalidPlan, match="lands in stack 1, but it is under repair"):
        brp_rs.check(yard, moves=[(3, 0, 1)])
    assert json.loads(result.to_json(tmp_path / "plan.json"))["version"] == 3
    for copy in brp_rs.read_plan(tmp_path / "plan.json"), pickle.loads(pickle.dumps(result)):
        assert getattr(copy.yard_after(2), kind) == ((1, "it is under repair"),)
        assert copy.skipped == ({"1": "it is under repair"} if kind == "skipped" else {})
    brp_rs.write(yard, tmp_path / "yard.csv")
    assert brp_rs.read(tmp_path / "yard.csv", 2).w == 2


@pytest.mark.parametrize("closed", [[0], [2], "1", [(1, "a", "b")]])
def test_only_an_empty_stack_can_be_closed(closed):
    with pytest.raises(brp_rs.InvalidInstance, match="closed must list"):
        Instance([[1], []], 2, closed=closed)


def test_the_command_saves_a_workbook_and_names_the_skipped_stacks(cli, tmp_path):
    brp_rs.write(YARD, tmp_path / "yard.json")
    printed = cli("solve", "yard.json", "--crane", "--until", 1, "-o", "shift.xlsx").stdout
    assert "skipped stack B-9: tier 2 is empty" in printed
    assert "without 1 bad stack" in printed
    assert openpyxl.load_workbook(tmp_path / "shift.xlsx")["Crane A"].max_row == 3
