"""`compare`: what each rule would have made of a terminal's own history."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import timedelta
from typing import Any, NamedTuple

from .. import _arguments
from .._errors import BrpError, collected_notes, counted, listed, shown, warn
from .._limits import MAX_STACKS, check_size
from .._live.yard import LiveYard, from_state, ground_of, labels_of, state_of, threads_of
from .._model.instance import Instance
from .._public import public
from .._terminal.logs import reading
from .._terminal.logs.log import Log
from .._terminal.logs.reading import Source
from .._views import progress as bars
from . import opening, sizing, starting_boxes
from .as_logged import Ledger
from .comparison import AS_LOGGED, NO_ROOM, Comparison
from .feed import Feed
from .playing import Contest

_FEW_PICKUPS = 20


@public
def compare(
    log: Any,
    yard: Instance | LiveYard | None = None,
    *,
    stacks: int | None = None,
    h: int | None = None,
    window: str | float | timedelta | None = None,
    time_limit: float | None = 0,
    progress: bool = False,
    **options: Any,
) -> Comparison:
    """Plays a log under our rule and the usual ones, and counts their relocations.

    Args:
        log: A file or a data frame, with a row for each event or for each visit.
        yard: The yard as the log begins. A `LiveYard` brings its own settings, and is not changed.
        stacks, h: In place of that, so many empty stacks, and their height limit. Without `stacks`,
            a yard is proposed that just fits the log's peak, with each length kept apart.
        window: As for `LiveYard`.
        time_limit: Seconds for each event. At 0 the comparison is quick and repeatable.
        progress: Shows a bar.
        **options: `profile`, and any field of `Profile`. Those for logs are `columns`, `events`,
            `learn_from`, and `within`, which keeps boxes apart among empty stacks.
    """
    progress = _arguments.flag("progress", progress)
    settings = {"window": window, "time_limit": time_limit}
    with repeated_notes() as notes:
        if isinstance(yard, LiveYard):
            unused = {"stacks": stacks, "h": h, "window": window}
            _refuse(unused | {name: options.get(name) for name in ("learn_from", "within")})
            played = opening.read_for(yard, Source.of(log), options)
            state = state_of(yard)
            state = state._replace(settings=replace(state.settings, time_limit=time_limit))
            stage = Stage(played, from_state(state, threads_of(yard)))
        else:
            stage = set_up(Source.of(log), options, Site(yard, stacks, h), settings)
    return compared(stage, notes, progress=progress)


def _refuse(given: Mapping[str, object]) -> None:
    if names := [name for name, value in given.items() if value is not None]:
        raise BrpError(f"{names[0]} cannot take effect, since the yard that was given has its own")


@contextmanager
def repeated_notes() -> Iterator[list[str]]:
    """Collects the notes for the page, and gives them as warnings too."""
    notes: list[str] = []
    try:
        with collected_notes() as notes:
            yield notes
    finally:
        for note in dict.fromkeys(notes):
            warn(note)


class Site(NamedTuple):
    """What the user says of the yard: all of it, or some of its shape."""

    instance: Instance | None
    stacks: int | None = None
    h: int | None = None
    heights: list[int] | None = None

    def yard(self, profiles_h: int | None) -> Instance:
        """Where the number of stacks is still open, it has one."""
        if isinstance(self.instance, Instance):
            return self.instance
        if self.instance is not None:
            raise BrpError(f"yard must be an Instance or a LiveYard, not {shown(self.instance)}")
        h = profiles_h if self.h is None else self.h
        if self.stacks is None:
            return Instance([[]], sizing.USUAL_HEIGHT if h is None else h)
        if h is None:
            raise BrpError("stacks (--stacks) needs the height limit h (--height)")
        width = _arguments.integer("stacks (--stacks)", self.stacks, 1, MAX_STACKS)
        return Instance([[]] * width, h, heights=self.heights)


class Stage(NamedTuple):
    """A log, and the yard in which it is to be played."""

    log: Log
    start: LiveYard
    proposal: str | None = None
    """Why the yard is as it is, if it was proposed."""


def set_up(
    source: Source,
    given: Mapping[str, Any],
    site: Site,
    settings: Mapping[str, Any],
    *,
    is_judged: bool = True,
    history: Source | None = None,
) -> Stage:
    """Reads a log, and makes the yard for it. `settings` are arguments of `LiveYard`.

    `is_judged` says that the yard is only for a comparison. Its labels are then guessed, among
    those that the `history` which will prime it has too.
    """
    options, _ = reading.options_of(given, site.h)
    if site.instance is not None:
        _refuse({"stacks": site.stacks, "h": site.h, "within": given.get("within")})
    instance = opening.with_dates_of(options, site.yard(options.h))
    model = LiveYard(instance, **settings, learn_from=options.learn_from or ())
    log = opening.read_for(model, source, given, guesses_labels=is_judged)
    proposal = None
    if site.instance is None:
        within = sizing.names_within(log, options.within or ())
        if site.stacks is None:
            if options.within is None and len(set(log.rows.labels.get("size", ())) - {None}) > 1:
                within = ["size"]
            instance, proposal = _proposed(
                log, model, within, is_height_given=options.h is not None
            )
        instance = sizing.kept_apart(instance, log, within)
    labels = list(log.profile.learn_from or ())
    if labels and history is not None and options.learn_from is None:
        labels = reading.labels_in(history, options, labels)
    start = LiveYard(instance, **settings, learn_from=labels)
    if is_judged:
        start = starting_boxes.without_hindsight(start, log)
    return Stage(log, start, proposal)


def _proposed(
    log: Log, model: LiveYard, within: list[str], *, is_height_given: bool
) -> tuple[Instance, str]:
    """If the log shows the terminal's own stacks, our rules get as many, and as high."""
    empty = ground_of(model).empty
    with collected_notes():
        ledger = Ledger(log, Feed(log, model), model)
    if log.slots:
        misfits = log.census().misfits
        for event in log:
            if event.turn not in misfits:
                ledger.follow(event)
    h = ledger.tallest if ledger.has_stacks and not is_height_given else empty.h
    width = max(1, sum(sizing.stacks_needed(log, h, within).values()))
    reason = "the fewest that fit the log's peak"
    if ledger.has_stacks and ledger.widest > width:
        width, reason = ledger.widest, "the most that the terminal had in use at once"
    check_size(stacks=width)
    return replace(empty, stacks=((),) * width, h=h), reason


def compared(stage: Stage, notes: list[str], *, progress: bool) -> Comparison:
    with repeated_notes() as earlier_notes:
        stage = stage._replace(log=stage.log.without_hindsight())
    log, start, _ = stage
    if len(log) and not any(event.call for event in log):
        first = log.flaw(int(log.events.rows[0]))
        raise BrpError(f"{log.source}: no row could be read, as in {first}")
    opening.check_is_later(log, start)
    with ExitStack() as stack:
        later_notes = stack.enter_context(repeated_notes())
        report = stack.enter_context(bars.bar()) if progress else lambda *_: None
        contest = Contest(log, start, report)
        report(1, "played")
    return Comparison(
        source=log.source,
        outcomes=contest.outcomes,
        logged_pickups=log.pickups,
        left_out=dict(contest.left_out),
        problems=tuple(contest.problems),
        hindsight=bool(log.hindsight),
        implied=contest.ledger.implied,
        remarks=tuple(_remarks(stage, contest)),
        notes=tuple(dict.fromkeys([*notes, *earlier_notes, *later_notes])),
        curves=contest.curves,
        boxes=contest.boxes,
    )


def _remarks(stage: Stage, contest: Contest) -> Iterator[tuple[str, str]]:
    log, start, proposal = stage
    ground = ground_of(start).empty
    if period := log.period():
        yield "Period", " to ".join(period)
    yard = sizing.shape_of(ground)
    if proposal:
        yard += f". They are {proposal}; --stacks and --height give your own"
    elif len(start):
        yard += f", with {len(start)} boxes at the start"
    yield "Yard", yard
    if NO_ROOM in contest.left_out:
        beside = ", beside the boxes at the start" if len(start) else ""
        yield "Yard", f"it is too small: {sizing.what_it_needs(log, ground)}{beside}"
    if mixed := opening.mixed_lengths(log, start):
        yield "Yard", mixed
    yield "Rules knew", _knowledge(log, start, has_times=contest.feed.has_times)
    yield from (("Beware", caveat) for caveat in reading.caveats(log))
    if earlier := starting_boxes.earlier_start(start, log, contest.starting_arrivals):
        yield "Beware", earlier
    if log.pickups > _FEW_PICKUPS and log.clock is None and max(contest.boxes) <= 1:
        yield (
            "Beware",
            "each box leaves before the next comes, so the rows may be sorted by box."
            " --log-column at=NAME names their time",
        )
    ledger = contest.ledger
    if AS_LOGGED in contest.outcomes:
        count = f"the log lists {counted(ledger.listed, 'move')} of the boxes that were played"
        if ledger.implied:
            count += f", and its positions imply at least {ledger.implied} more"
        yield (
            "As logged",
            f"{count}. The terminal may have had rules or boxes that ours were spared",
        )
    elif any(log.slots):
        yield "As logged", "not counted, since the log's positions do not fit together as stacks"


def _knowledge(log: Log, start: LiveYard, *, has_times: bool) -> str:
    column = log.columns.get("departure") or log.columns.get("priority")
    known = [f"the departure in {shown(column)}" if log.departures else "no departure"]
    if has_times:
        known.append("the time")
    if labels := labels_of(start).learn_from:
        known.append(f"the labels {listed(labels)}")
    text = f"as each box came: {'; '.join(known)}"
    if count := len(starting_boxes.departures(start)):
        text += f". They also knew the departures of {count} of the boxes at the start"
    return text
