"""`inspect` proposes a profile, and `read` follows it without guessing."""

import dataclasses
import json
import pickle
import warnings

import brp_rs
import pandas as pd
import pytest
from brp_rs import InvalidInstance, Profile, Zone
from helpers import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::brp_rs.BrpWarning")
EXPORT, PROFILE = ROOT / "examples" / "inventory.csv", ROOT / "examples" / "inventory.toml"
TODAY = (
    "Box,Position,Size,Status,Owner,Out\n"
    "p,K-01-1-1,20,Yard,X,13/07/2028\nq,K-01-1-2,20,Yard,X,01/07/2028\n"
    "r,K-01-1-3,20,Departed,X,02/06/2028\n"
)


@pytest.fixture
def profile(file, tmp_path):
    brp_rs.inspect(file(TODAY), 4).save_profile(tmp_path / "site.toml")
    return tmp_path / "site.toml"


def test_an_export_that_is_refused_is_inspected_whole():
    with pytest.raises(InvalidInstance) as refusal:
        brp_rs.read(EXPORT, 4)
    found = brp_rs.inspect(EXPORT, 4)
    assert found.problems == refusal.value.problems
    assert {problem.kind for problem in found.problems} == {"double slot", "gap", "repeat"}
    assert (found.columns["time"], found.columns["iso"]) == ("Pickup Time", "Type ISO")
    assert found.unused == ("T-State", "Line Op", "Weight (kg)", "In Time")
    assert found.zones["Y-DEM-B"] == Zone("01-15", "01-06", 4)
    assert (list(found.lengths), sum(found.lengths.values())) == ([20, 40], found.containers)
    assert found.departures == ("01-Mar-2027 06:00", "06-Mar-2027 18:00")
    assert pickle.loads(pickle.dumps(found)) == found


def test_the_examples_profile_is_the_proposal_as_a_planner_completed_it():
    found = brp_rs.inspect(EXPORT)
    choices = {"within": ["zone", "size"], "skip_bad_stacks": True, "time_zone": "Europe/Berlin"}
    assert Profile.load(PROFILE) == dataclasses.replace(found.profile, zones=found.zones, **choices)


def test_uncommenting_the_zones_of_a_saved_profile_makes_them_count(tmp_path):
    found = brp_rs.inspect(EXPORT)
    found.save_profile(path := tmp_path / "site.toml")
    head, mark, zones = path.read_text().partition("remove each #.\n")
    path.write_text(head + mark + zones.replace("# ", ""))
    assert Profile.load(path).zones == found.zones


@pytest.mark.parametrize(
    "table",
    [
        "K-01-2-1,4,p / K-01-2-2,3,q",
        "Box,Loc,Seq / p,Y-AB-K0102.1,4 / q,T-TRK5,3",
        "Loc,Out / K01-7-A,26-09-30 / M01-7-A,26-10-01",
        "Stack,Tier,Seq / 1,02,4 / ,04,3 / 2,02,",
        "Box,Bay,Row,Tier,Size,Due,Time / c1,1,1,0,20,1.7.28,8:00 / c1,2,2,0,40,13.7.28,9:00",
        "Box;Stack;Tier;Seq;; / Süd;a;1;1 / x;A;1;2",
    ],
)
def test_a_proposed_profile_reads_the_same_yard_without_a_guess(file, tmp_path, table):
    path = file(table.replace(" / ", "\n").encode("cp1252"))
    brp_rs.inspect(path, 3).save_profile(tmp_path / "site.toml")
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        followed = brp_rs.read(path, profile=tmp_path / "site.toml")
    guessed = brp_rs.read(path, 3)
    for field in "zones", "positions", "labels", "closed", "departures", "columns":
        assert getattr(followed, field) == getattr(guessed, field)
    assert followed == guessed
    assert [note for note in notes if " taken " in str(note.message)] == []


def test_tomorrows_export_is_read_as_todays_was(read, profile):
    yard, _ = read(TODAY.replace("13/07", "03/08"), profile=profile, h=None)
    assert (yard.stacks, yard.h) == (((2, 1),), 4)
    assert (
        read(
            TODAY,
            profile=Profile.load(profile),
            drop={"Status": []},
            keep={"status": ["Departed", "Yard"]},
        )[0].n
        == 3
    )


def test_an_export_without_rows_is_an_empty_yard(read):
    yard, notes = read(EXPORT.read_text().splitlines()[3], profile=PROFILE)
    assert (yard.n, "no rows" in notes) == (0, True)


def test_a_new_column_says_so_and_is_not_used(read, profile):
    table = TODAY.replace("\n", ",7\n").replace("Out,7", "Out,Priority")
    yard, notes = read(table, profile=profile)
    assert (yard.stacks, "does not know the column 'Priority'" in notes) == (((2, 1),), True)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Yard,X,01", "On Hold,X,01", "line 3: 'On Hold' is new in column 'Status'"),
        ("Out", "Pickup", "line 1: no one column is named 'Out'"),
        ("K-01-1-2", "BARGE 4", "line 3: 'BARGE 4' does not fit the pattern"),
        ("K-01-1-1", "K-01-2-0", "'0' is no tier where they count 1,2,3"),
        ("13/07/2028", "07/13/2028", "line 2: '07/13/2028' is not"),
        ("K-01-1-2,20", "K-02-2-1,40", "holds boxes of over 20 ft; set bay_numbering"),
        ("p,", "\udcfc,", "not valid utf-8 text"),
    ],
)
def test_with_a_profile_nothing_is_guessed(read, profile, old, new, message):
    with pytest.raises(InvalidInstance, match=message):
        read(TODAY.replace(old, new).encode(errors="surrogateescape"), profile=profile)


def test_zones_give_limits_and_empty_stacks_and_bound_the_positions(read, profile):
    zones = {"K": Zone("1", "1-2", 2), "M": Zone(["01"], "A", 5)}
    yard, notes = read(
        TODAY, profile=dataclasses.replace(Profile.load(profile), h=None, zones=zones), h=None
    )
    assert (yard.stack_names, yard.heights) == (("K-01-1", "K-01-2", "M-01-A"), (2, 2, 5))
    assert "nothing in zone 'M'" in notes
    with pytest.raises(InvalidInstance, match="line 2: stack 'K-01-1' is outside"):
        read(TODAY, profile=profile, zones={"K": Zone("2-3", 2)})
    assert "h=3 also limits zone 'M'" in read(TODAY, profile=profile, zones=zones)[1]
    assert "no shape for zone 'K'" in read(TODAY, profile=profile, zones={"M": Zone(1, 1)})[1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 3", "version 3 is not known"),
        ('format = "brp-rs-profile"', "", "a profile starts with"),
        ("h = 4", "h = ", "not valid TOML: .* line 5"),
        ("h = 4", "timezone = 4", "did you mean time_zone"),
        ("h = 4", 'time_zone = "Mars/Base"', "time_zone must be such as"),
        ("h = 4", 'skip_bad_stacks = "no"', "must be True or False"),
        ("[columns]", "[columns]\nwithin_bay = true", "belongs above"),
        ("# [zones.K]", '[zones.K]\nbays = "9-1"', "zone 'K': bays has the range '9-1'"),
    ],
)
def test_a_bad_profile_names_itself_and_the_cause(profile, old, new, message):
    profile.write_text(profile.read_text().replace(old, new))
    with pytest.raises(brp_rs.BrpError, match=f"site.toml: .*{message}"):
        brp_rs.read(EXPORT, profile=profile)


def test_a_table_without_the_needed_columns_still_shows_what_was_found(file):
    found = brp_rs.inspect(file("Box,Bay,Level,Tier,Abgang\np,1,1,1,1\n"))
    assert (found.columns, found.unused) == (
        {"container": "Box", "bay": "Bay"},
        ("Level", "Tier", "Abgang"),
    )
    assert "both 'Level' and 'Tier'" in str(found)
    assert "XML" in brp_rs.inspect(file("<units/>")).problems[0].message
    assert brp_rs.inspect(ROOT / "examples" / "bay.txt").problems == ()


def test_a_data_frame_takes_a_profile_too():
    frame = pd.read_csv(EXPORT, skiprows=3)
    assert brp_rs.inspect(frame).profile == brp_rs.inspect(EXPORT).profile
    assert (
        brp_rs.from_table(frame, profile=PROFILE).stacks
        == brp_rs.read(EXPORT, profile=PROFILE).stacks
    )


def test_thousands_of_problems_fit_a_screen_and_can_all_be_listed(cli, file):
    rows = (f"b{at},Z{at % 50}-{at // 50}-1-3,{at},2028-01-01" for at in range(3000))
    path = file("\n".join(["Box,Position,Seq,Created", *rows]))
    lines = cli("inspect", path, "-H", 4).stdout.splitlines()
    assert (len(lines) <= 50, max(map(len, lines[1:])) <= 100) == (True, True)
    assert "3000 × gap" in "".join(lines)
    assert cli("inspect", path, "--all").stdout.count("is floating") == 3000
    assert (
        json.loads(cli("inspect", path, "--json", "-H", 4).stdout)["problems"][0]["place"]
        == "line 2"
    )


def test_the_command_goes_from_an_export_to_a_work_list(cli, tmp_path):
    cli("inspect", EXPORT, "--save-profile", "site.toml")
    flags = ["--profile", "site.toml", "--skip-bad-stacks", "--crane", "-t", 0]
    assert "without 4 bad stacks" in cli("solve", EXPORT, *flags, "-o", "plan.json").stdout
    assert cli("check", EXPORT, "plan.json", *flags[:3]).stdout.strip().isdigit()
    kept = cli(
        "convert", EXPORT, "-H", 4, "--keep", "T-State=Yard,x", "--skip-bad-stacks", "--to", "json"
    )
    assert (
        json.loads(kept.stdout)["stacks"]
        == json.loads((tmp_path / "plan.json").read_text())["instance"]["stacks"]
    )
    assert "must end in .toml" in cli("inspect", EXPORT, "-o", EXPORT, code=1).stderr
