import contextlib
import json
import os
import random
import warnings

import brp_rs
import pytest
from helpers import ROOT, SAMPLES

STACKS = ((3, 1, 5), (2, 4), (), (6,))
NAMED = brp_rs.Instance(
    [[30, -1, 30], [10**30], []],
    4,
    "Kai Süd",
    container_names=[["=A1", "<b>", "x,y"], ["'+1"], []],
    stack_names=["1-A", "1-B", "1-C"],
    bays=["1", "1", "1"],
    within_bay=True,
)


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", " \n\n"])
def test_formats_are_detected_however_they_were_saved(file, format, encoding, newline):
    path = file(SAMPLES[format].replace("\n", newline).encode(encoding))
    for yard in brp_rs.read(path), brp_rs.read(path, format=format):
        assert (yard.stacks, yard.h) == (STACKS, 3)


@pytest.mark.parametrize(
    ("text", "stacks"),
    [
        ("3 3 6\n2 1 2\n2 3 4\n2 5 6\n", ((1, 2), (3, 4), (5, 6))),
        ("0 0 0\n2 0 4\n1 3 5\n", ((1, 2), (3,), (5, 4))),
        (SAMPLES["json"].replace("[6]", f"[{10**30}.0]"), (*STACKS[:3], (10**30,))),
        ("My yard\n# a comment\n2;3;2\n1;2,0;\n1;1,0;\n", ((2,), (1,))),
        ("-1 -1 -1\n0 -1 -1\n1 2 3\n", ((1, 0), (2,), (3,))),
        ("0 0 0 0\n-1 0 2 0\n1 2 3 4\n", ((1, -1), (2,), (3, 2), (4,))),
        ("S1 S2 S3 S4\n0 0 0 2\n1 1 2 3\n", ((1,), (1,), (2,), (3, 2))),
        ("Yard of last Monday\n0 0 0 2\n1 1 2 3\n", ((1,), (1,), (2,), (3, 2))),
        ("Tiers: 3\nStacks: 2\nContainers: 3\nStack 1: 4 5\nStack 2: 6\n", ((4, 5), (6,))),
        ('{"Stacks": [[4, 5], [6]], "max_height": 3}', ((4, 5), (6,))),
        ("0,0,0\n2,0,4\n", ((2,), (), (4,))),
    ],
)
def test_look_alike_texts(file, text, stacks):
    assert brp_rs.read(file(text)).stacks == stacks


def test_weak_guesses_are_announced_and_can_be_confirmed(file):
    with pytest.warns(brp_rs.BrpWarning, match="read as a grid"):
        assert brp_rs.read(file("1 2\n3 4\n")).stacks == ((3, 1), (4, 2))
    with pytest.warns(brp_rs.BrpWarning, match="2 yard.* of 2 stacks, h=5 and 4 blocks"):
        yards = brp_rs.read_all(file("2 2 5 4\n3 7 2 1\n1 9\n2 1 2\n2 3 4\n"))
    assert [(y.stacks, y.h) for y in yards] == [(((7, 2, 1), (9,)), 5), (((1, 2), (3, 4)), 5)]
    path = file("-1 0\n1 2\n")
    with pytest.warns(brp_rs.BrpWarning, match="-1 was taken for an empty slot"):
        assert brp_rs.read(path, 3, format="grid").stacks == ((1,), (2, 0))
    assert brp_rs.read(path, 3, format="grid", empty=0).stacks == ((1, -1), (2,))


def test_a_height_comes_from_a_name_only_if_it_agrees_and_is_announced(file):
    text = "# from Tanaka\n3 6\n2 1 2\n2 3 4\n2 5 6\n"
    for name, h in ("data2-3-7.dat", 4), ("5-3-6/00001.txt", 5):
        with pytest.warns(brp_rs.BrpWarning, match=f"h={h} was taken from"):
            assert brp_rs.read(file(text, name)).h == h
        assert brp_rs.read(file(text, name), 9).h == 9
    for name in "data3-3-7.dat", "5-3-7/00001.txt", "yard.txt":
        with pytest.raises(brp_rs.InvalidInstance, match="give h"):
            brp_rs.read(file(text, name))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", ": the file is empty"),
        ("2 3 4\n2 1 2\n3 3 4\n", ", line 3: the stack's count is 3, but 2 blocks follow"),
        ("3 3 6\n2 1 2\n2 3 4\n", ", line 1: the header says 3 stacks, but the file ends after 2"),
        ("2 9 10\n5 1 2 3 4 5\n5 6 7 8 9 1", ", line 3: the file seems cut short"),
        ("2 3 5\n2 1 2\n2 3 4\n", ", line 1: the header says 5 blocks, but the stacks hold 4"),
        ("2 2 4\n1 1\n3 2 3 4\n", ", line 3: stack 1 has 3 blocks, over h=2"),
        ("2 3 3\n1 1\n2 x 4\n", ", line 3: 'x' is not a whole number"),
        ("2 3 3\n1 1\n2 1_0 4\n", ", line 3: '1_0' is not a whole number"),
        ("1 2 2\n2 1 2\n", ", line 2: block 1 cannot be dug out"),
        ("1 2 1\n1 1\n1 2\n", ", line 3: expected the header 'w h n'"),
        (f"2 3 {10**12}\n1 1\n", ", line 1: 1000000000000 blocks is over the limit"),
        (f"a {10**9} 9 3 1 1\n1 1 1 1 1\n", ", line 1: 9000000000 stacks is over the limit"),
        ("1 0 0 0\n0 2 3 4\n", ", line 2: block 1 floats"),
        ("0 0 0 0\n1 2 3\n", ", line 2: 3 slots"),
        (SAMPLES["firmino"][:-11], ", line 2: the header says 4 stacks, but the file has 3"),
        (SAMPLES["lee"] + "2 2 0\n", ", line 6: bay 2, stack 2 is listed twice"),
        (SAMPLES["json"][:-1], ", line 1: not valid JSON"),
        (SAMPLES["json"].replace(": 1", ": 9"), ": brp-rs-yard version 9 is not known"),
        ("7 1 1 5\n8 1 2 6\n9 2 1 4\n", ", line 1: this looks like a table without a header"),
        ("9 9 9 9\n3 4 2 1\n3 6 5 3\n", ", line 1: the lines below look like counted stacks"),
        ("1 1 3 1\n1 4\n1 5\n", ", line 3: the header's 1 yard(s) have ended"),
        ('{"stacks": [[1]], "top_first": true}', ": unknown key 'top_first'"),
        ('{"stacks": [[1]], "stacks": []}', ": the key 'stacks' is given twice"),
        ('{"stacks": [[1, 0], [3, 2]], "h": 3}', ": the stacks are equally long and some end in 0"),
        (SAMPLES["whn"] * 2, ": holds more than one yard"),
        pytest.param("[" * 10**5, ": the JSON is nested past the limit", id="nested"),
        (b"\x89PNG\r\n\0\0\0\rIHDR" + bytes(range(1, 99)), ": the file is not text"),
        (b"PK\x03\x04 broken", ": the workbook cannot be read"),
    ],
)
@pytest.mark.filterwarnings("ignore:the header was read")
def test_bad_files_name_the_cause_and_the_place(file, text, message):
    path = file(text)
    with pytest.raises(brp_rs.InvalidInstance) as caught:
        brp_rs.read(path)
    assert str(caught.value).startswith(f"{path}{message}")


def test_a_huge_file_is_refused_unread(file):
    os.truncate(path := file(""), 2**30)
    with pytest.raises(brp_rs.InvalidInstance, match="over the size limit"):
        brp_rs.read(path)


@pytest.mark.parametrize("format", sorted(set(brp_rs.FORMATS) - {"xlsx"}))
@pytest.mark.filterwarnings("ignore:numbers with no empty slot")
def test_what_is_written_reads_back(tmp_path, format):
    shift = format == "firmino"
    for w, h, n in [(1, 1, 1), (2, 3, 4), (3, 3, 6), (3, 4, 2), (6, 5, 26), (12, 4, 20), (2, 2, 0)]:
        for seed in range(10):
            yard = brp_rs.generate(w, h, n, seed=seed)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                brp_rs.write(yard, tmp_path / "out", format=format)
            expected = tuple(tuple(block - shift for block in stack) for stack in yard.stacks)
            assert brp_rs.read(tmp_path / "out", h).stacks == expected


def test_json_and_csv_keep_everything_and_other_formats_say_what_they_drop(tmp_path):
    brp_rs.write(NAMED, tmp_path / "yard.json")
    assert brp_rs.read(tmp_path / "yard.json") == NAMED
    brp_rs.write(NAMED, tmp_path / "Kai Süd.csv")
    assert brp_rs.read(tmp_path / "Kai Süd.csv", 4, within_bay=True) == NAMED
    with pytest.warns(brp_rs.BrpWarning, match="priorities or names or within_bay"):
        brp_rs.write(NAMED, tmp_path / "yard.txt")
    assert (tmp_path / "yard.txt").read_text() == "3 4 4\n3 2 1 2\n1 3\n0\n"


def test_plans_round_trip_and_are_replayed_on_reading(tmp_path):
    result, path = brp_rs.solve(NAMED), tmp_path / "plan.json"
    brp_rs.write(result, path)
    assert brp_rs.read_plan(path) == result
    path.write_text(json.dumps(json.loads(path.read_text()) | {"moves": []}))
    with pytest.raises(brp_rs.InvalidPlan, match="the plan ends"):
        brp_rs.read_plan(path)


def test_files_of_version_1_still_open():
    folder = ROOT / "tests" / "released"
    assert brp_rs.read(folder / "yard-v1.json") == NAMED
    result = brp_rs.read_plan(folder / "plan-v1.json")
    assert (result.instance, result.moves, result.optimal) == (NAMED, [(30, 0, 1)], True)


def test_folders_and_files_of_many_yards(tmp_path, file):
    file(SAMPLES["whn"] * 2, "a.txt")
    file(SAMPLES["grid"], "inner/b.txt")
    file("Notes", "README")
    assert [yard.name for yard in brp_rs.read_all(tmp_path)] == ["a[0]", "a[1]", "b"]


def test_bad_files_in_a_folder_can_be_skipped(tmp_path, file):
    file("Results of our runs", "a.txt")
    file("1 2 2\n2 1 2\n" + SAMPLES["whn"], "b.txt")
    with pytest.raises(brp_rs.InvalidInstance, match=r"a\.txt.*skip_bad"):
        brp_rs.read_all(tmp_path)
    with pytest.warns(brp_rs.BrpWarning, match="skipped") as notes:
        assert [yard.stacks for yard in brp_rs.read_all(tmp_path, skip_bad=True)] == [STACKS]
    assert len(notes) == 2


def test_a_failed_write_leaves_the_old_file(tmp_path, file, monkeypatch):
    path = file("old")
    monkeypatch.setattr(os, "fsync", lambda _: 1 / 0)
    with contextlib.suppress(ZeroDivisionError):
        brp_rs.write(brp_rs.generate(3, 3), path)
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [(path.name, "old")]


def test_bare_numbers_are_read_as_the_reader_of_exports_would(file):
    """Any option, even one that is not set, sends a file to that reader."""

    def outcome(path, **options):
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            try:
                found = brp_rs.read_all(path, **options)
            except brp_rs.BrpError as error:
                found = str(error)
        return found, [str(note.message) for note in notes]

    rng, read = random.Random(1), 0
    for _ in range(400):
        text = rng.choice([SAMPLES["whn"], SAMPLES["grid"], "2 3\n2 1 3\n1 2\n", "1 1 1\n1 2 2\n"])
        for _ in range(rng.randrange(3)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice([*"0123 \n\r", "", "20270301"]) + text[at + 1 :]
        given = {"h": rng.choice([None, 3]), "format": rng.choice([None, None, "grid", "whn"])}
        found, notes = outcome(file(text), **given)
        assert (found, notes) == outcome(file(text), **given, encoding=None), text
        read += isinstance(found, list)
    assert 100 < read < 350
