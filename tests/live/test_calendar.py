"""How a live yard reads departures and times."""

import math
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from brp_rs import BrpError, Instance, LiveYard


def empty(w, h, time_zone=None, **options):
    return LiveYard(Instance([[]] * w, h, time_zone=time_zone), time_limit=0, **options)


def window_of(live, departure):
    return live.advise("new", departure)[0].block


def test_departures_of_one_window_are_equal():
    live = LiveYard(Instance([[]] * 12, 2, time_zone="Asia/Singapore"), window=timedelta(days=1))
    first = "2027-03-01", "1 Mar 2027 23:59", datetime(2027, 2, 28, 16, tzinfo=UTC)
    later = pd.Timestamp("2027-03-02"), "2027-03-01T17:00Z", 20270302
    unknown = None, pd.NaT, pd.NA, math.nan, "TBD", "9999-12-31"
    windows = [live.store(f"B{at}", one).block for at, one in enumerate(first + later + unknown)]
    midnight = datetime(2027, 2, 28, 16, tzinfo=UTC).timestamp()
    assert windows == [midnight] * 3 + [midnight + 86400] * 3 + [None] * 6
    assert [empty(1, 1, window=0.1).store("a", one).block for one in (0.3, "0.39", -0.1)] == [
        3,
        3,
        -1,
    ]


def test_a_date_is_never_guessed():
    with pytest.raises(BrpError, match="'03/04/2027' is ambiguous"):
        empty(2, 2).store("a", "03/04/2027")
    with pytest.raises(BrpError, match="not a date with a year"):
        empty(2, 2).store("a", "3 March")
    live = LiveYard(Instance([[]] * 3, 2, date_format="month first"))
    live.store("a", "03/04/2027", stack=0)
    assert live.instance.departures[0] == ("2027-03-04",)
    with pytest.raises(BrpError, match="some times name a time zone and some do not"):
        live.store("b", "2027-03-05T10:00+01:00")
    with pytest.raises(BrpError, match="not a date with a year"):
        live.store("b", 5)


def test_numbers_in_a_table_are_compared_as_numbers_and_not_as_ranks(read):
    live = LiveYard(read("stack,tier,id,departure / 1,1,a,10 / 2,1,b,30")[0])
    live.store("c", 20, stack=0)
    assert live.instance.stacks == ((10, 20), (30,))


def test_a_yard_of_unclear_dates_can_be_emptied_but_takes_no_others(read):
    live = LiveYard(read("stack,tier,id,departure / 1,1,a,01/03/2027 / 2,1,b,02/03/2027")[0])
    with pytest.raises(BrpError, match="only the order of this yard's departures is known"):
        live.store("c", "2027-03-01")
    assert live.fetch("a")[0].action == "retrieve"


def test_a_data_frames_dates_are_read_as_plain_ones():
    live, plain = empty(9, 2, window="1h"), datetime(2027, 3, 1, 8, 30)
    nanoseconds = np.datetime64("2027-03-01T08:30:00.000000001", "ns")
    for count, value in enumerate([plain, nanoseconds, pd.Timestamp(nanoseconds)]):
        step = live.store(count, value, at=value)
        assert datetime.fromtimestamp(step.block, UTC).isoformat()[:16] == "2027-03-01T08:00"
    assert set(sum(live.instance.departures, ())) == {"2027-03-01 08:30:00"}


@pytest.mark.slow
@pytest.mark.parametrize("window", [None, "15min", "1h", "90min", "2h", "8h", "day", "week"])
@pytest.mark.parametrize(
    ("site", "day"),
    [
        ("Europe/Berlin", "2027-10-30"),
        ("Europe/Berlin", "2027-03-27"),
        ("America/Havana", "2027-11-06"),
        ("America/Santiago", "2027-09-04"),
        ("Australia/Lord_Howe", "2027-04-02"),
    ],
)
def test_windows_stay_in_order_when_the_clocks_change(site, day, window):
    live, start = empty(1, 1, site, window=window), datetime.fromisoformat(f"{day}T06:00+00:00")
    moments = [start + timedelta(minutes=10 * count) for count in range(250)]
    windows = [window_of(live, moment) for moment in moments]
    assert windows == sorted(windows)
    assert all(own <= moment.timestamp() for own, moment in zip(windows, moments, strict=True))
    if window == "day" and site == "Europe/Berlin":
        days = [moment.astimezone(ZoneInfo(site)).date() for moment in moments]
        assert [a == b for a, b in pairwise(windows)] == [a == b for a, b in pairwise(days)]
    by_wall_clock = [window_of(live, moment.replace(tzinfo=None)) for moment in moments]
    assert by_wall_clock == sorted(by_wall_clock)


def test_the_hour_that_comes_twice_is_in_the_order_that_read_gives(read):
    first, second = "2027-10-31T02:30+02:00", "2027-10-31T02:10+01:00"
    table = f"stack,tier,id,departure / 1,1,a,{first} / 2,1,b,{second}"
    yard = read(table, time_zone="Europe/Berlin")[0]
    assert LiveYard(yard).instance.stacks == yard.stacks == ((1,), (2,))


def test_a_wall_clock_may_be_put_back_but_time_may_not():
    live = empty(5, 2, "Europe/Berlin")
    for count, time in enumerate(["02:50", "02:05", "02:40"]):
        live.store(count, at=f"2027-10-31 {time}")
    with pytest.raises(BrpError, match=r"backward: at=2027-10-31 02:20:00\+01:00 is before"):
        live.store("late", at="2027-10-31 02:20")
    assert live.store("late").action == "store"


def test_an_event_that_is_a_second_late_does_not_put_the_clocks_back():
    live = empty(5, 2, "Europe/Berlin")
    live.store("a", at="2027-10-31 02:10:05")
    with pytest.raises(BrpError, match="time runs backward"):
        live.store("b", at="2027-10-31 02:10:04")


def test_the_zone_of_a_time_does_not_move_the_days_of_departures():
    live = empty(5, 2, window="day")
    live.store("a", at="2027-02-28T00:00Z")
    with pytest.raises(BrpError, match="some times name a time zone and some do not"):
        live.store("b", "2027-03-01")
    first = live.store("b", "2027-03-01T07:00+08:00", at="2027-02-28T01:00Z").block
    assert window_of(live, "2027-03-01T09:00+08:00") == first


def test_a_time_is_read_as_a_departure_is(read):
    with pytest.raises(BrpError, match="'03/04/2027' is ambiguous"):
        empty(2, 2).store("a", at="03/04/2027")
    with pytest.raises(BrpError, match="the time 5 is not a date"):
        empty(2, 2).store("a", "2027-03-01", at=5)
    unclear = read("stack,tier,id,departure / 1,1,a,01/03/2027 / 2,1,b,02/03/2027")[0]
    with pytest.raises(BrpError, match="cannot be compared with a time"):
        LiveYard(unclear).fetch("a", at="2027-03-01")
