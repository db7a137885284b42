"""Decides which columns give the order of leaving."""

from collections import defaultdict
from functools import partial

from ...._errors import shown, warn
from .. import columns
from ..cells import as_text
from ..columns import Matches
from ..values import numerals, times
from .samples import MOST, Samples

# A purchase order has a number too, and a group need not be a rank.
_DOUBTFUL_PRIORITIES = ("order", "group")
_SEQUENCES = ("sequence", "seq", "order")
_CLOCK_WORDS = {"time", "hour", "window", "slot"}
_DAY_WORDS = {"date", "day"}


def refine(samples: Samples, found: Matches) -> None:
    if not any(map(samples.profile.columns.get, ("priority", "departure"))):
        for role, (column, *_) in found.items():
            is_order = role in ("priority", "departure")
            if is_order and columns.is_known_by_last_word(samples.names[column]):
                samples.announce(column, role)
        _doubt_priority(samples, found)
        _doubt_sequence(samples, found)
    if "departure" in found and samples.is_open("time", found):
        _find_time_of_day(samples, found)
    if "priority" in found and "departure" in found:
        warn("the order is the priority column's; map departure in columns to use that instead")


def _departure_columns(samples: Samples, found: Matches) -> list[int]:
    return [
        c for c in samples.unclaimed(found) if samples.holds_times(c) and not samples.is_arrival(c)
    ]


def _doubt_priority(samples: Samples, found: Matches) -> None:
    candidates = found.get("priority", [])
    doubtful = [c for c in candidates if columns.stem(samples.names[c]) in _DOUBTFUL_PRIORITIES]
    labels = [column for column in doubtful if holds_labels(samples, column)]
    if rest := [column for column in candidates if column not in labels]:
        found["priority"] = rest
    elif labels and "departure" in found:
        del found["priority"]
        samples.announce(found["departure"][0], "departure, and gives the order", "priority")
    if len(found.get("priority", ())) != 1 or "departure" in found:
        return
    (column,), dates = found["priority"], _departure_columns(samples, found)
    if dates and column in labels:
        names = samples.names[column], samples.names[dates[0]]
        raise columns.rivals(*names, "give the order", "priority", "departure")
    if column in labels or (dates and column in doubtful):
        samples.announce(column, "priority")


def holds_labels(samples: Samples, column: int) -> bool:
    """Ranks start low. Reference numbers do not, or are no numbers at all."""
    values = [numerals.number(cell, ".") for cell in set(samples.by_row(column)) - {None}]
    least = min((value for value in values if value is not None), default=None)
    if least is None:
        return bool(values) and not samples.holds_times(column)
    return least > max(100, len(samples.table.body))


def _doubt_sequence(samples: Samples, found: Matches) -> None:
    """A number that starts again in each work queue says nothing of the order between queues."""
    if len(found.get("priority", ())) != 1:
        return
    (column,) = found["priority"]
    if columns.stem(samples.names[column]) not in _SEQUENCES or samples.are_distinct(column):
        return
    dates = found.get("departure") or _departure_columns(samples, found)
    queues = (
        c for c in samples.unclaimed(found) if c not in dates and _restarts(samples, column, c)
    )
    if (queue := next(queues, None)) is None:
        return
    restart = (
        f"column {shown(samples.names[column])} starts again for each {shown(samples.names[queue])}"
    )
    if not dates:
        warn(f"{restart}, but was taken for the order of the whole yard")
        return
    del found["priority"]
    found["departure"] = dates
    warn(
        f"{restart}, so {shown(samples.names[dates[0]])} gives the order; to use the numbers, set"
        " columns (--column priority=NAME)"
    )


def _restarts(samples: Samples, column: int, queue: int) -> bool:
    """Whether the numbers are distinct within each queue, and start low in most."""
    runs = defaultdict(list)
    for name, cell in zip(samples.by_row(queue), samples.by_row(column), strict=True):
        if cell is not None:
            runs[name].append(cell)
    if not 1 < len(runs) < sum(map(len, runs.values())):
        return False
    if any(len(set(run)) < len(run) for run in runs.values()):
        return False
    starts = [min(numerals.whole_number(cell) or 0 for cell in run) for run in runs.values()]
    return starts.count(min(starts)) > len(runs) / 2


def _holds_clock_times(samples: Samples, column: int) -> bool:
    is_named_so = _CLOCK_WORDS.intersection(columns.words(samples.names[column]))
    has_colons = samples.share(column, lambda cell: ":" in as_text(cell)) >= MOST
    is_hhmm = samples.share(column, lambda cell: len(as_text(cell)) in (3, 4)) >= MOST
    is_time = samples.share(column, times.clock_text) >= MOST
    return is_time and (has_colons or (bool(is_named_so) and is_hhmm))


def holds_days(samples: Samples, column: int) -> bool:
    return samples.share(column, times.is_bare_date) >= MOST


def _find_time_of_day(samples: Samples, found: Matches) -> None:
    """A date in one column and its time in another make one departure."""

    is_clock, is_day = partial(_holds_clock_times, samples), partial(holds_days, samples)
    named = found["departure"]
    others = [column for column in samples.unclaimed(found) if not samples.is_arrival(column)]
    days, clocks = list(filter(is_day, named)), list(filter(is_clock, named))
    if len(named) == len(days) == 1:
        clocks = [
            c for c in filter(is_clock, others) if _belongs_to(samples, c, days[0], _CLOCK_WORDS)
        ]
    elif len(named) == len(clocks) == 1 and "departure" not in samples.profile.columns:
        days = [c for c in filter(is_day, others) if _belongs_to(samples, c, clocks[0], _DAY_WORDS)]
    if len(days) == len(clocks) == 1 and set(named) <= {*days, *clocks}:
        found["departure"], found["time"] = days, clocks
        if len(named) == 1:
            day, clock = (shown(samples.names[column]) for column in (*days, *clocks))
            warn(
                f"columns {day} and {clock} were joined as the departure; if they do not"
                " belong together, set ignore (--ignore)"
            )


def _belongs_to(samples: Samples, column: int, partner: int, own_words: set[str]) -> bool:
    """ "Time" may be the time of "Pickup Date", and so may "Pickup Hour", but not "Print Time"."""
    rest = set(columns.words(samples.names[column])) - own_words - {"of", "day"}
    return rest <= set(columns.words(samples.names[partner]))
