"""Any bytes give a yard or a one-line `BrpError`. `HUNT_SCALE` makes the run longer."""

import io
import os
import random
import re
import zipfile

import brp_rs
import openpyxl
import pytest
from helpers import ROOT, SAMPLES

pytestmark = pytest.mark.filterwarnings("ignore")
ROUNDS = int(os.environ.get("HUNT_SCALE", "1"))
TIMES = [
    *("14.3.26 8:00", "26-09-30", "30092026", "03-Mar-27 0800", "2027年3月5日 下午3时", "30.09"),
    *("2027-W05-3", "2027-01-02T08:00:00+01:00", "3 days 04:00:00", "P1DT2H", "5 Mar", "1,5"),
]
SEEDS = [
    *SAMPLES.values(),
    *(f"Box,Stack,Tier,ETD\na,A,1,{time}\nb,B,1,{time}\n" for time in TIMES),
    'Unit;Position;Seq;Note\nA;Y-X-A0101.1;1;"a\nb"\nB;Y-X-A0102.1;2;\n',
    "Bay\tRow\tTier\tOrder No\tOut\n1\t1\t02\t900\t1 May\n\t2\t02\t800\t2 May\n\t\t04\t\t\n",
    "Unit,Block,Bay,Row,Tier,ISO,State,Date,Out Time\na,A,1,1,1,22G1,Yard,1.5.27,8:00\n"
    "b,A,2,2,1,45G1,Yard,2.5.27,9:00\nc,GATE,0,0,0,L5G1,Gone,1.1.1900,\n,A,3,1,,,,,\n",
    "Site,Box,Loc,Size,Max Tiers,ETD\nN,a,A01-1-1,40HC,3,1 May 8:00 CST\nS,b,B03-1-1,20,n/a,\n",
    '{"units": [{"id": "a", "at": {"bay": 1, "row": 1, "tier": 1}, "etd": 1}]}',
    "B20311 10\nB20312 20\nB20321 30\n",
    "1 2 5 6\n3 4 2 1\n3 6 5 3\n",
    '{"stacks": [[1, 2], [3]], "h": 3}',
    '[{"stack": 1, "tier": 1, "etd": "1 May"}]',
]
PIECES = [*'0129-+.,;:|"[]{} \t\n#xeT/é²٣', "", "9" * 30, "9" * 5000, "1e99", "nan", "null", "true"]
OPTIONS = [{"position": "ZZBBRT"}, {"date_format": "%d.%m.%y"}, {"day_first": False}, {"empty": 9}]
OPTIONS += [{"skip_bad_stacks": True, "within": ["size"]}, {"bay_numbering": "even"}]
OPTIONS += [{"zones": {"A": {"bays": "1-5", "rows": 2}}}, {"time_zone": "Asia/Shanghai"}]


def damaged(rng, text):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(text) + 1)
        other = rng.choice(SEEDS)
        piece = rng.choice([rng.choice(PIECES)] * 3 + [other[rng.randrange(len(other)) :][:12]])
        text = text[:at] + piece + text[at + rng.choice([0, 0, 1, 1, 2, 9]) :]
    return text


def read(path, reader, **options):
    try:
        outcome = f"{path} {reader(path, **options)}"
    except brp_rs.BrpError as error:
        outcome = str(error)
    assert outcome.startswith(str(path))
    assert outcome.isprintable()


@pytest.mark.slow
def test_damaged_text(file):
    rng = random.Random(1)
    for _ in range(6000 * ROUNDS):
        data = damaged(rng, rng.choice(SEEDS)).encode(rng.choice(["utf-8"] * 9 + ["utf-16"]))
        if rng.random() < 0.05:
            data = data[: rng.randrange(len(data) + 1)] + rng.randbytes(rng.randrange(9))
        options = rng.choice([{}] * 8 + OPTIONS + [{"format": rng.choice(brp_rs.FORMATS)}])
        read(file(data), brp_rs.read, h=rng.choice([3, None]), **options)


@pytest.mark.slow
def test_any_text_can_be_inspected_and_its_profile_saved(file, tmp_path):
    rng = random.Random(4)
    for _ in range(400 * ROUNDS):
        found = brp_rs.inspect(file(damaged(rng, rng.choice(SEEDS))), **rng.choice([{}, *OPTIONS]))
        assert all(line.isprintable() for line in str(found).split("\n"))
        found.save_profile(tmp_path / "site.toml")
        assert brp_rs.Profile.load(tmp_path / "site.toml") == found.profile


def test_damaged_profiles(file):
    rng, text = random.Random(5), (ROOT / "examples" / "inventory.toml").read_text()
    for _ in range(150 * ROUNDS):
        read(file(damaged(rng, text)), brp_rs.Profile.load)


def test_damaged_plans(file):
    rng, plan = random.Random(2), brp_rs.solve([[1, 2], [1, 3], []], 3).to_json()
    values = list(re.finditer(r'(?<=: )(\d+|"\w+"|\w+)|(?<=\[)\d+', plan))
    for _ in range(1000 * ROUNDS):
        found, value = (
            rng.choice(values),
            rng.choice(["-1", "1e999", "[]", "{}", '""', "null", "2"]),
        )
        text = rng.choice([damaged(rng, plan), plan[: found.start()] + value + plan[found.end() :]])
        read(file(text), brp_rs.read_plan)


@pytest.mark.slow
def test_damaged_workbooks(file):
    rng, book, saved = random.Random(3), openpyxl.Workbook(), io.BytesIO()
    for row in ["Stack", "Tier", "Seq", "Sum"], ["A", 1, 2, "=1+1"], [None, 2, 1]:
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save(saved)
    parts = zipfile.ZipFile(saved)
    for _ in range(150 * ROUNDS):
        with zipfile.ZipFile(out := io.BytesIO(), "w") as copy:
            for name in parts.namelist():
                text = parts.read(name).decode()
                copy.writestr(name, damaged(rng, text) if "sheet1" in name else text)
        read(file(out.getvalue()), brp_rs.read, h=3)
