"""`prime`: teaches a new live yard from the terminal's past."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

from .._errors import BrpError, counted, shown, warn
from .._live.saved import Entry, Experience, State
from .._live.yard import LiveYard, from_state, restart, state_of
from .._model.instance import Instance
from .._public import public
from .._terminal.logs import reading
from .._terminal.logs.log import Log
from . import opening
from .feed import Feed


@public
def prime(live: LiveYard, log: Any, **options: Any) -> None:
    """Lets a new yard learn when boxes leave from a log, as if it had seen it all.

    Its boxes stay where they are. One that the log leaves in the yard gets its age and its labels.
    If the log has times, the yard's clock then stands at the last, and its calls should give `at`.

    Args:
        live: A yard that has had no event yet. The log needs a column for each of its labels.
        log: A file or a data frame, with a row for each event or for each visit.
        **options: `profile`, and any field of `Profile`, as for `compare`.
    """
    if not isinstance(live, LiveYard):
        raise BrpError(f"prime needs a LiveYard, not {shown(live)}")
    for name in "learn_from", "within", "h":
        if options.get(name) is not None:
            raise BrpError(f"{name} cannot take effect in prime, since the yard has its own")
    prime_from(live, reading.Source.of(log), options)


def prime_from(live: LiveYard, source: reading.Source, options: Mapping[str, Any]) -> None:
    state = state_of(live)
    own = _experience(state)
    if any(own["counts"]) or own["time"] is not None or live.lessons().pickups:
        raise BrpError("only a new yard can be primed; this one has had events, or a history")
    history = opening.read_for(live, source, options).without_hindsight()
    for caveat in reading.caveats(history):
        warn(caveat)
    restart(live, _taught(state, _studied(history, state)))


def _experience(state: State) -> Experience:
    return state.experience or {}


def _studied(log: Log, state: State) -> State:
    """Plays the log on flat ground. When boxes leave does not depend on where they stand."""
    width = 1 + log.census().peak
    settings = replace(state.settings, policy="levelling", crane=None, arrivals=True)
    flat = State(Instance([[]] * width, 1), [[]] * width, state.calendar, settings)
    yard, free, left_out = from_state(flat, 1), list(range(width)), Counter[str]()
    feed = Feed(log, yard)
    for logged in log:
        if logged.call is None:
            left_out[log.flaw(logged.row).kind] += 1
        elif logged.call not in ("move", "advise"):
            try:
                event = feed.event(logged)
                if logged.call == "store" and free:
                    event.arguments["stack"] = free[-1]
                steps = event.apply(yard)
            except BrpError:
                is_misfit = logged.call != "store" or _holds(yard, logged.container)
                left_out[log.misfit(logged).kind if is_misfit else "refused"] += 1
                continue
            if logged.call == "store":
                free.pop()
            elif steps and steps[-1].source is not None:
                free.append(steps[-1].source)
    tally = ", ".join(f"{count} × {kind}" for kind, count in left_out.most_common())
    if not yard.pickups:
        raise BrpError(f"{log.source}: no box both comes and goes, so there is nothing to learn")
    left = f"; left out, which inspect lists: {tally}" if tally else ""
    warn(f"learned from {counted(yard.pickups, 'pickup')} in {log.source}{left}")
    return state_of(yard)


def _holds(yard: LiveYard, container: Any) -> bool:
    try:
        return container in yard
    except BrpError:
        return False


def _taught(state: State, studied: State) -> State:
    """The yard of `state`, with the forecast and the habits of traffic of `studied`."""
    own, learned = _experience(state), _experience(studied)
    forecast, now = dict(learned["forecast"]), learned["time"]
    stacks = state.stacks
    if now is None:
        # Events are the clock, and this yard's starts at 0. So all that has a time is dropped.
        forecast |= {"boxes": own["forecast"]["boxes"], "cohorts": [], "spells": []}
        forecast["last_refit"] = 0.0
    else:
        boxes = zip(chain.from_iterable(studied.stacks), forecast["boxes"], strict=True)
        known = {name: (arrived, labels) for (name, *_, labels), (arrived, *_) in boxes}

        def with_labels(box: Entry) -> Entry:
            return (*box[:4], known[box[0]][1]) if box[0] in known else box

        def facts(box: Entry) -> tuple[object, ...]:
            name, _, _, due, _ = box
            arrived, was_found = (known[name][0], False) if name in known else (now, True)
            bet, turn = None, 0
            return arrived, was_found, due, arrived, bet, turn

        stacks = [list(map(with_labels, stack)) for stack in stacks]
        forecast["boxes"] = list(map(facts, chain.from_iterable(stacks)))
    experience = own | {"traffic": learned["traffic"], "time": now, "forecast": forecast}
    experience["guard"] = None
    return state._replace(stacks=stacks, calendar=studied.calendar, experience=experience)
