"""Habits of particular sites, in their exports and in the profiles that people type."""

import csv
import io
import json
import os
import subprocess
import sys
import tracemalloc
import zoneinfo
from datetime import datetime

import brp_rs
import pytest
from brp_rs import BrpError, InvalidInstance, Profile, Zone
from brp_rs._terminal import time_zones
from brp_rs._terminal.tables.values import lengths

pytestmark = pytest.mark.filterwarnings("ignore::brp_rs.BrpWarning")


def names(yard):
    return sorted(name for stack in yard.container_names for name in stack)


@pytest.mark.parametrize(
    ("column", "here", "gone"),
    [("In Yard", "True", "False"), ("on_site", "Y", "N"), ("Departed", "0", "1")],
)
def test_the_proposal_drops_a_box_that_a_flag_says_has_gone(file, column, here, gone):
    path = file(f"box,stack,tier,priority,{column}\np,A,1,1,{here}\nq,A,2,2,{gone}\nr,B,1,3,{here}")
    found = brp_rs.inspect(path, 3)
    assert f"drops the rows with '{gone}'" in " ".join(found.notes)
    assert names(brp_rs.read(path, profile=found.profile)) == ["p", "r"]


def test_a_table_in_which_no_row_fits_is_no_empty_yard(read):
    table = "box,position,priority / p,#4Q011,1 / q,#4Q012,2"
    with pytest.raises(InvalidInstance, match=r"no row fits.*line 2"):
        read(table, position="ZZBBRT", skip_bad_stacks=True)


def test_dates_in_an_unknown_column_are_offered_as_the_departure(read):
    table = "box,stack,tier,opens / p,A,1,2028-02-03 06:00 / q,A,2,{} / r,B,1,2028-02-01 07:00"
    with pytest.raises(InvalidInstance, match="--column departure=NAME"):
        read(table.format("not booked"))
    chosen = {"columns": {"departure": "opens"}}
    yard, notes = read(table.format("Not booked"), **chosen)
    assert (yard.stacks, yard.stay_from) == (((2, 3), (1,)), 3)
    assert "'Not booked' was taken to mean no departure" in notes
    with pytest.raises(InvalidInstance, match=r"line 3.*--no-departure"):
        read(table.format("customs"), **chosen)
    assert read(table.format("customs"), **chosen, no_departure=["Customs"])[0] == yard


@pytest.mark.parametrize(("low", "high"), [("0", "1"), ("2", "4"), ("A", "B")])
def test_a_work_list_gives_the_sites_names_for_its_tiers(read, tmp_path, low, high):
    yard, _ = read(f"box,stack,tier,priority / p,S,{low},1 / q,S,{high},3 / r,T,{low},4")
    brp_rs.solve(yard).to_json(path := tmp_path / "plan.json")
    assert json.loads(path.read_text())["version"] == 4
    first, second, *_ = csv.DictReader(io.StringIO(brp_rs.read_plan(path).to_csv()))
    assert (first["source_tier"], first["source_tier_name"]) == ("2", high)
    assert (first["target_tier"], first["target_tier_name"]) == ("2", high)
    assert (second["source_tier_name"], second["target_tier_name"]) == (low, "")


@pytest.mark.parametrize(
    ("bays", "last", "expected"),
    [("04-12", 8, (4, 12)), ("03-12", 12, (3, 12)), ("03-12", 8, (3, 11))],
)
def test_an_even_bay_at_the_end_of_a_range_is_inside_it(read, bays, last, expected):
    table = f"box,bay,row,tier,size,priority / p,4,1,1,40,1 / q,{last},1,1,40,2"
    yard, _ = read(table, bay_numbering="even", zones={"K": Zone(bays=bays, rows=2)})
    numbers = [bay for bay, _ in yard.positions]
    assert (min(numbers), max(numbers)) == expected


def test_each_length_of_the_size_table_is_known():
    feet = {"5": 45, "A": 23, "C": 24, "D": 24, "E": 26, "F": 27, "K": 45}
    assert {code: lengths.feet(f"{code}5G1") for code in feet} == feet
    assert lengths.feet("53GP", is_iso=True) == 53


def test_boxes_that_are_nested_in_their_blocks_are_read(read):
    def block(name, *boxes):
        slots = [{"box": box, "stack": 1, "tier": 1, "priority": ord(box)} for box in boxes]
        return {"block": name, "slots": slots}

    site = {"site": "East", "blocks": [block("K", "p"), block("L"), block("M", "q")]}
    yard, _ = read(json.dumps([site]))
    assert (yard.stack_names, names(yard)) == (("K-1", "M-1"), ["p", "q"])
    with pytest.raises(InvalidInstance, match="inner lists 'blocks', 'cranes'"):
        read(json.dumps([site | {"cranes": [{"id": 1}]}]))


def test_quoted_commas_do_not_hide_a_table(file):
    path = file('Lager,Sorte,Masse\n12,K,"2,310.50"\n12,L,870\n12,K,"1,005.00"\n')
    assert "unknown columns: 'Lager', 'Sorte', 'Masse'" in str(brp_rs.inspect(path).problems[0])


@pytest.mark.parametrize("name", ["ABCU\xa0123", "ABCU\u202f123", "ABCU\xad123"])
def test_a_name_with_an_unusual_space_survives(read, tmp_path, name):
    import openpyxl

    yard, _ = read(f"box,stack,tier,priority / {name},A,1,1 / q,B,1,2")
    brp_rs.solve(yard).to_xlsx(path := tmp_path / "work.xlsx")
    assert openpyxl.load_workbook(path).active["C2"].value == name
    assert brp_rs.LiveYard(yard).fetch(name)[0].container == name


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="needs a limit on open files")
def test_a_workbook_may_have_more_sheets_than_a_process_has_files(tmp_path):
    code = """
import resource, brp_rs
resource.setrlimit(resource.RLIMIT_NOFILE, (40, 40))
yard = brp_rs.Instance([[n] for n in range(60)], 2, zones=range(60), within=["zone"])
brp_rs.greedy(yard).to_xlsx("work.xlsx")
"""
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path).returncode == 0


def test_a_profile_that_repeats_a_range_stays_small():
    tracemalloc.start()
    try:
        assert len(Zone(bays=", ".join(["1-9999"] * 4000)).bays) == 9999
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()
    with pytest.raises(BrpError, match="bays lists over"):
        Zone(bays=", ".join(f"{first}-9999" for first in range(4000)))
    with pytest.raises(BrpError, match="the zones list over"):
        Profile(zones=dict.fromkeys(map(str, range(1400)), Zone(bays="1-9999")))


@pytest.mark.parametrize(
    ("lines", "complaint"),
    [
        ('version = 1\nposition = "ZZBBRT\u201d\n', "line 3 has a curly quote"),
        ("version = 1\nposition = \u201cZZBBRT\u201d\n", "line 3 has a curly quote"),
        ('version = "1"\n', "a number without quotes"),
    ],
)
def test_a_typing_mistake_in_a_profile_is_named(file, lines, complaint):
    with pytest.raises(BrpError, match=complaint):
        Profile.load(file(f'format = "brp-rs-profile"\n{lines}', "site.toml"))


def test_time_zones_are_right_without_the_systems_database():
    zoneinfo.reset_tzpath([])
    zoneinfo.ZoneInfo.clear_cache()
    try:
        zone = time_zones.zone.__wrapped__("America/Sao_Paulo")
    finally:
        zoneinfo.reset_tzpath()
    # Brazil gave up summer time in 2019.
    assert datetime(2028, 1, 15, tzinfo=zone).strftime("%z") == "-0300"
    with pytest.raises(BrpError, match="such as Europe/Berlin"):
        Profile(time_zone="America/Indiana")


def test_a_stock_list_is_read_once_the_user_says_that_it_has_no_departures(read, file, tmp_path):
    table = "container,stack,tier / a,1,1 / b,1,2 / ,2,"
    with pytest.raises(brp_rs.InvalidInstance, match="says that there is none"):
        read(table)
    yard, notes = read(table, columns={"departure": ""})
    assert (len(brp_rs.LiveYard(yard)), yard.w, "no departure" in notes) == (2, 2, True)
    found = brp_rs.inspect(file(table.replace(" / ", "\n")), 3, columns={"departure": ""})
    found.save_profile(tmp_path / "site.toml")
    assert read(table, profile=tmp_path / "site.toml")[0].stacks == yard.stacks
