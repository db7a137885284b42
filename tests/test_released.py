"""What a release offered or wrote still works."""

import dataclasses
import json
import os
import pickle
import shutil
import subprocess
from datetime import datetime, timedelta

import brp_rs
import pytest
from helpers import ROOT
from surface import surface

FOLDER = ROOT / "tests" / "released"


@pytest.mark.parametrize("listing", sorted(FOLDER.glob("surface-*.jsonl")), ids=lambda p: p.stem)
def test_every_released_name_argument_and_flag_is_still_there(listing):
    now = surface()
    for part, name, then in map(json.loads, listing.read_text().splitlines()):
        found = now[part][name]
        assert [entry for entry in then if entry not in found] == [], name
        if part == "calls":
            in_order = [entry for entry in then if entry[1] == "POSITIONAL_OR_KEYWORD"]
            assert found[: len(in_order)] == in_order, name
            assert all(entry in then or entry[2] is not None for entry in found), name


def test_pickles_of_the_first_release_load_whole():
    yard, result = (
        pickle.loads((FOLDER / f"{kind}-0.1.0.pickle").read_bytes())
        for kind in ("instance", "result")
    )
    saved = brp_rs.read_plan(FOLDER / "plan-v1.json")
    assert yard == result.instance == saved.instance
    assert (hash(yard), yard.columns) == (hash(saved.instance), {})
    assert (result.moves, result.optimal, result.steps()) == (saved.moves, True, saved.steps())
    assert result.to_csv() == saved.to_csv()
    assert pickle.loads(pickle.dumps(result)) == result
    assert brp_rs.solve(yard, initial=result).relocations == 1


def test_files_and_pickles_of_the_second_release_load_whole():
    yard, result = (
        pickle.loads((FOLDER / f"{kind}-72b086b.pickle").read_bytes())
        for kind in ("instance", "result")
    )
    saved = brp_rs.read_plan(FOLDER / "plan-v2.json")
    for copy in brp_rs.read(FOLDER / "yard-v2.json"), result.instance, saved.instance:
        assert dataclasses.asdict(copy) == dataclasses.asdict(yard)
    assert (yard.heights, yard.stay_from, yard.within) == ((3, 2, 3, 3), 4, ("size",))
    assert (yard.columns["departure"], yard.date_format) == ("ETD", "day first")
    assert (result, result.crane) == (saved, brp_rs.Crane(lane="last"))
    assert len(result.steps(until="01/03/2027")) == 4
    assert brp_rs.solve(yard, crane=result.crane).crane_seconds == result.crane_seconds
    free = brp_rs.read_plan(FOLDER / "plan-v2-unrestricted.json")
    assert (free.restricted, free.relocations, free.optimal) == (False, 4, True)


@pytest.mark.filterwarnings("ignore::brp_rs.BrpWarning")
def test_a_table_that_the_second_release_wrote_gives_the_same_yard():
    table = brp_rs.read(FOLDER / "yard-72b086b.csv", 3, within=["size"])
    yard = brp_rs.read(FOLDER / "yard-v2.json")
    assert table == dataclasses.replace(yard, name=table.name)


def test_a_batch_of_the_second_release_resumes(cli, tmp_path):
    for name in "yard-v2.json", "batch-v2.jsonl":
        shutil.copy(FOLDER / name, tmp_path)
    done = cli("batch", "yard-v2.json", "--crane", "--plans", "-o", "batch-v2.jsonl")
    assert "1 yards, 0 failed" in done.stdout
    assert (tmp_path / "batch-v2.jsonl").read_bytes() == (FOLDER / "batch-v2.jsonl").read_bytes()


def test_a_function_that_a_release_pickled_is_found():
    modules = {
        "_formats": "from_table inspect read read_all read_plan write",
        "_generate": "generate generate_family",
        "_live.expected": "expected_relocations",
        "_many": "solve_many",
        "_schedules": "default_beta default_heuristic",
        "_solvers": "beam_search check exact greedy lower_bound solve working_time",
    }
    for module, names in modules.items():
        for name in names.split():
            assert pickle.loads(f"cbrp_rs.{module}\n{name}\n.".encode()) is getattr(brp_rs, name)


def unpickled(kind):
    return pickle.loads((FOLDER / f"{kind}-0.2.0.pickle").read_bytes())


def test_yards_plans_and_profiles_of_the_third_release_load_whole():
    yard, result = unpickled("instance"), unpickled("result")
    saved = brp_rs.read_plan(FOLDER / "plan-v3.json")
    for copy in brp_rs.read(FOLDER / "yard-v3.json"), result.instance, saved.instance:
        assert dataclasses.asdict(copy) == dataclasses.asdict(yard)
    assert (yard.time_zone, len(yard.closed)) == ("Europe/Berlin", 8)
    assert (result, list(result.skipped), result.crane_seconds) == (saved, ["A-06-2"], 280.6)
    profile = brp_rs.Profile.load(FOLDER / "profile-v1.toml")
    assert profile == unpickled("profile")
    assert (profile.h, profile.bay_numbering, profile.columns["size"]) == (3, "even", "Size")
    assert profile.zones == {"A": brp_rs.Zone(bays="01-07", rows=2, tiers=3)}


def test_live_yards_of_the_third_release_go_on():
    files = FOLDER / "live-v1.json", FOLDER / "live-v1-with-calls.json"
    for live in unpickled("live"), *map(brp_rs.LiveYard.load, files):
        assert (len(live), live.relocations, live.pickups) == (4, 1, 1)
        assert (live.locate("BOX2"), live.locate("BOX6")) == ((1, 2), (4, 1))
        assert live.store("BOX7", "2027-03-01", size=40, force=True).target_name == "A-06-1"
        assert [step.container for step in live.fetch("BOX3")] == ["BOX2", "BOX3"]


def test_a_live_yard_of_the_third_release_keeps_its_windows_and_starts_to_learn():
    live = brp_rs.LiveYard.load(FOLDER / "live-v1.json")
    old = json.loads((FOLDER / "live-v1.json").read_text())["stacks"]
    windows = {name: window for stack in old for name, window, _ in stack}
    names, priorities = (
        sum(rows, ()) for rows in (live.instance.container_names, live.instance.stacks)
    )
    order = [*sorted(set(windows.values()) - {None}), None]
    assert priorities == tuple(1 + order.index(windows[name]) for name in names)
    for hour in range(0, 120, 3):
        now = datetime(2027, 2, 20) + timedelta(hours=hour)
        live.store("BOX7", at=now, size=40, force=True)
        live.fetch("BOX7", at=now + timedelta(hours=2))
    assert live.lessons().dwell.mean == timedelta(hours=2)
    assert live.forecast("BOX2").median.tzinfo is not None


def test_a_live_yard_of_version_2_keeps_what_it_has_learned():
    live = brp_rs.LiveYard.load(FOLDER / "live-v2.json")
    lessons = live.lessons()
    dwells = {mode: one.mean for mode, one in lessons.dwell_by_label["mode"].items()}
    assert dwells == {"rail": timedelta(hours=2), "road": timedelta(hours=10)}
    assert (lessons.pickups, lessons.miss) == (83, timedelta(hours=4))
    assert live.forecast("road88").median.isoformat(" ")[:13] == "2027-03-05 01"


def test_a_live_yard_of_version_2_gets_its_order_of_arrival_from_the_times(tmp_path):
    brp_rs.LiveYard.load(FOLDER / "live-v2.json").save(path := tmp_path / "yard.json")
    boxes = json.loads(path.read_text())["forecast"]["boxes"]
    turns = [turn for *_, turn in sorted(boxes)]
    assert turns == sorted(set(turns))
    assert len(turns) > 3


def test_a_live_yard_of_version_3_keeps_its_guard(tmp_path):
    live = brp_rs.LiveYard.load(FOLDER / "live-v3.json")
    assert live.lessons().policy == "levelling"
    live.save(path := tmp_path / "yard.json")
    first = json.loads((FOLDER / "live-v3.json").read_text())
    assert json.loads(path.read_text())["guard"]["shadows"] == first["guard"]["shadows"]


@pytest.mark.skipif(os.name == "nt", reason="needs bash")
def test_a_release_needs_the_tag_of_its_version():
    script = ["bash", ROOT / ".ci" / "tag"]
    tags = f"v{brp_rs.__version__}", "v0.0.0"
    assert [subprocess.run([*script, tag]).returncode for tag in tags] == [0, 1]
