"""Departures: each spelling is read in the right order, or refused with the option that helps."""

import random
import warnings
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import brp_rs
import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("error")


def order(cells, **options):
    columns = {"stack": range(len(cells)), "tier": 1, "departure": pd.Series(cells, dtype=object)}
    return [block for (block,) in brp_rs.from_table(pd.DataFrame(columns), 1, **options).stacks]


@pytest.mark.parametrize(
    "cells",
    [
        ("30-01-27", "01-02-27"),
        ("30092026", "01102026", "02102026"),
        (30092026, 1102026),
        ("12312026", "01012027"),
        ("300926", "011026"),
        ("261231", "270101"),
        ("300920262300", "011020260100"),
        ("20260930T2300Z", "20261001T0100Z"),
        ("03-Mar-27 0800", "03-Mar-27 0930", "04-Mar-27 0700"),
        ("03 Mar 0930", "04 Mar 0700"),
        ("30SEP26", "01OCT26"),
        ("30/09", "01/10"),
        ("30.09.", "01.10."),
        ("Sep 30 23:00", "Oct 1 1:00"),
        ("2026年9月30日", "2026年10月1日"),
        ("9月30日(水) 午前9時", "9月30日(水) 午後1時30分"),
        ("2026년 9월 30일", "2026년 10월 1일"),
        ("30 März 2027", "1. Mai 2027", "2 de junio de 2027"),
        ("2026-10-25 02:30 CEST", "2026-10-25 02:10 CET"),
        ("2026-10-25T02:30+0200", "2026-10-25T02:10+01", "2026-10-25 01:20 UTC"),
        ("2026-10-25 08:00 GMT+8", "2026-10-25 06:00 +05:30"),
        ("Wed Sep 30 23:00:00 2026", "Thu Oct  1 01:00:00 2026"),
        ("23:00 30/09/2026", "30/09/2026 24:00", "01/10/2026 00:01"),
        ("2026-W53-7", "2027-W01-1"),
        ("9:00", "23:00", "25:30", "100:00"),
        ("90 min", "2h", "1d 4h", "2 days 00:00:00", "P2DT1H", "1 week"),
        (timedelta(hours=9), timedelta(days=1), pd.Timedelta(days=10)),
        (time(9), time(10)),
        ("0800", "0930", "1400"),
        (2, 10, 46000.5, 1801011200),
        ("01/02/2027", "01/03/2027"),
        tuple(
            datetime(2026, 10, 25, 2, m, fold=f, tzinfo=ZoneInfo("Europe/Berlin"))
            for m, f in ((10, 0), (30, 0), (10, 1))
        ),
        (datetime(2027, 1, 1, 9, tzinfo=UTC), "2027-01-01T09:30:00Z"),
    ],
    ids=lambda cells: ascii(cells[0])[:30],
)
def test_rising_departures_are_read_as_rising(cells):
    assert order(cells[::-1]) == list(range(len(cells), 0, -1))


@pytest.mark.parametrize(
    ("cells", "note"),
    [(("26-09-30", "26-10-01"), "year first"), (("30 Dec", "2 Jan"), "across New Year")],
)
def test_a_choice_by_span_is_announced(cells, note):
    with pytest.warns(brp_rs.BrpWarning, match=note):
        assert order(cells) == [1, 2]


@pytest.mark.parametrize(
    ("cells", "rising", "falling"),
    [
        (("01022027", "02012027"), "%m%d%Y", "DDMMYYYY"),
        (("26-09-27", "27-09-26"), "yy-mm-dd", "%d-%m-%y"),
        (("3009", "0110"), "DDMM", "number"),
        ((30.09, 1.1), None, "number"),
        (("01/02 08:00", "02/01 08:00"), "MM/DD HH:MM", "DD/MM HH:MM"),
    ],
)
def test_date_format_settles_what_is_ambiguous(cells, rising, falling):
    with pytest.raises(brp_rs.InvalidInstance, match=r"row 0: .* is ambiguous: .*date_format"):
        order(cells)
    assert order(cells, date_format=falling) == [2, 1]
    assert rising is None or order(cells, date_format=rising) == [1, 2]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (("5 Mar", "6 Mar 2027"), "only one of .* has a year"),
        (("1 Jan", "1 May", "1 Sep"), "have no year, and are too spread out"),
        (("2027-01-01", "soon"), "row 1: 'soon' is not a date or a time; date_format"),
    ],
)
def test_bad_departures(cells, message):
    with pytest.raises(brp_rs.InvalidInstance, match=message):
        order(cells)


@pytest.mark.slow
def test_no_spelling_of_a_few_weeks_is_misread():
    rng, read = random.Random(1), 0
    days = ["%y-%m-%d", "%d/%m/%y", "%m/%d/%y", "%d%m%Y", "%m%d%Y", "%y%m%d", "%d%m%y", "%m%d%y"]
    days += [
        "%d/%m",
        "%m/%d",
        "%d%m",
        "%d.%m",
        "%d %b",
        "%y-%b-%d",
        "%d-%b-%y",
        "%Y%m%d",
        "%d.%m.%Y",
    ]
    for _ in range(1500):
        start = datetime(2024, 1, 1) + timedelta(rng.randrange(2500))
        clock = rng.choice(["", "", " %H:%M", " %H%M"])
        steps = rng.sample(range(rng.choice([7, 30, 60])), rng.randint(2, 7))
        spelling = rng.choice(days) + clock
        cells = [
            f"{start + timedelta(step, 60 * rng.randrange(1440)):{spelling}}" for step in steps
        ]
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            try:
                found = order(cells)
            except brp_rs.InvalidInstance:
                found, read = order(cells, date_format=spelling), read - 1
        assert found == [1 + sorted(steps).index(step) for step in steps], (cells, notes)
        read += 1
    assert read > 1300
