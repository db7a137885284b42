"""Holds the boxes of a yard's file against the log that is played on it."""

from .._errors import counted, warn
from .._live.saved import Entry
from .._live.yard import LiveYard, from_state, state_of, threads_of
from .._terminal.logs import hindsight
from .._terminal.logs.log import Log


def arrivals(yard: LiveYard, log: Log) -> set[int]:
    """The turns at which the log stores one of the yard's boxes, without having fetched it."""
    unseen = {box[0] for stack in state_of(yard).stacks for box in stack}
    turns = set()
    for event in log:
        if not unseen:
            break
        if event.call in ("store", "fetch") and str(event.container) in unseen:
            unseen.remove(str(event.container))
            if event.call == "store":
                turns.add(event.turn)
    return turns


def departures(yard: LiveYard) -> dict[str, float | None]:
    """Of the boxes that have one; as a time, if it is one."""
    boxes = (box for stack in state_of(yard).stacks for box in stack)
    return {name: due for name, window, _, due, _ in boxes if window is not None}


def without_hindsight(yard: LiveYard, log: Log) -> LiveYard:
    """An export that is made afterwards may have the true times out of a new yard's boxes."""
    state, dues = state_of(yard), departures(yard)
    has_dates = state.calendar.kind == "dates" and log.clock not in (None, "numbers")
    if not dues or not has_dates or log.hindsight:
        return yard
    pairs = {}
    for event in log:
        name = str(event.container)
        if event.call == "fetch" and name not in pairs and (due := dues.get(name)) is not None:
            pairs[name] = due, event.time
    if not hindsight.are_the_pickups(pairs.values()):
        return yard
    warn(
        "the departures in the yard's file match the pickups too well to have been announced, and"
        " were not used"
    )
    stacks = [list(map(_without_departure, stack)) for stack in state.stacks]
    return from_state(state._replace(stacks=stacks, experience=None), threads_of(yard))


def _without_departure(box: Entry) -> Entry:
    name, *_, labels = box
    return name, None, "", None, labels


def earlier_start(yard: LiveYard, log: Log, arrivals: set[int]) -> str | None:
    """What to say if boxes came and went in the log before the yard's own had all come."""
    if 2 * len(arrivals) <= len(yard):
        return None
    last = max(arrivals)
    if not (early := log.events.calls[:last].count("fetch")):
        return None
    return (
        f"the log begins before the yard's file, whose boxes arrive in it. So"
        f" {counted(early, 'pickup')} from that time were played on top of them; leave out the"
        " visits that had ended by then"
    )
