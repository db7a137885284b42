"""The yard that the live command starts with, and its log: a saved yard, or a new one."""

from argparse import Namespace
from dataclasses import replace
from os.path import basename
from typing import Any

from ... import _arguments
from ..._errors import BrpError, warn
from ..._history import comparing, opening, sizing
from ..._history.comparing import Site, Stage
from ..._history.priming import prime_from
from ..._live.yard import LiveYard, clock_of, ground_of, restart, state_of
from ..._terminal.logs.reading import Source
from ..._terminal.tables.values import order
from .. import options
from . import flags as live_flags
from .state_file import StateFile


def given_settings(flags: Namespace) -> dict[str, Any]:
    """Those that a state may change."""
    _arguments.seconds(flags.time_limit)
    given = {name: getattr(flags, name) for name in ("time_limit", "seed")}
    return {name: value for name, value in given.items() if value is not None}


def resumed(flags: Namespace, state_file: StateFile) -> LiveYard | None:
    yard = state_file.load(flags.threads, **given_settings(flags))
    if yard is None:
        return None
    live_flags.check_same_yard(flags, yard)
    # The same command line may be given each time.
    if flags.history is not None and state_file.progress.get("primed") != basename(flags.history):
        raise BrpError(f"--history primes only a new yard, and {flags.state} has one already")
    if flags.file or flags.stacks or flags.history:
        warn(f"going on from the yard in {flags.state}; delete that to start afresh")
    _, calendar = clock_of(yard)
    date_format = order.date_format_of(live_flags.site_options(flags))
    if date_format and not calendar.date_format:
        calendar = replace(calendar, date_format=date_format)
        restart(yard, state_of(yard)._replace(calendar=calendar))
    return yard


def for_input(flags: Namespace, state_file: StateFile | None) -> LiveYard:
    """A new yard for the events of another program."""
    site, given = _site(flags, may_propose=False), live_flags.site_options(flags)
    if site.instance is None and flags.within:
        raise BrpError(
            "empty stacks are shared out by what a log needs, so --within can take no effect"
            " without --log; give a yard's file"
        )
    if site.instance is None and given.within:
        warn("the profile's within does not hold for empty stacks; give a yard's file")
    instance = opening.with_dates_of(given, site.yard(given.h))
    yard = LiveYard(instance, **_settings(flags), learn_from=given.learn_from or ())
    _prime(flags, _history(flags), yard, state_file)
    return yard


def for_log(
    flags: Namespace, source: Source, resumed: LiveYard | None, state_file: StateFile | None
) -> Stage:
    given = live_flags.log_options(flags)
    if resumed is None:
        is_only_compared = flags.compare and state_file is None
        site = _site(flags, may_propose=is_only_compared)
        settings = ({"time_limit": 0} if is_only_compared else {}) | _settings(flags)
        history = _history(flags)
        stage = comparing.set_up(
            source, given, site, settings, is_judged=is_only_compared, history=history
        )
        if state_file and site.instance is None:
            _check_sharing_will_last(flags, stage)
        _prime(flags, history, stage.start, state_file)
    else:
        is_spelled = order.date_format_of(live_flags.site_options(flags)) is not None
        if state_file and not is_spelled:
            given["date_format"] = state_file.progress.get("date_format")
        stage = Stage(opening.read_for(resumed, source, given), resumed)
    # A log of 13 April settles the dates of one that has only 2 May.
    if state_file and stage.log.profile.date_format in ("day first", "month first"):
        state_file.progress["date_format"] = stage.log.profile.date_format
    return stage


def _check_sharing_will_last(flags: Namespace, stage: Stage) -> None:
    """Empty stacks are shared out once, by the first log, and the state keeps them so."""
    ground = ground_of(stage.start).empty
    if flags.within and len(stage.log.census(ground.within).peaks) < 2:
        raise BrpError(
            "--within shares the stacks out for good by this log's boxes, which so far are not of"
            " several kinds; begin with a longer log, or give a yard's file"
        )
    if ground.within:
        warn(f"{flags.state} will keep these stacks for later logs: {sizing.shape_of(ground)}")


def _site(flags: Namespace, *, may_propose: bool) -> Site:
    if flags.file is not None:
        return Site(options.one_yard(flags))
    if flags.stacks is None and not may_propose:
        raise BrpError("give either a yard's file, or --stacks and --height for an empty one")
    if flags.stacks is None and flags.heights is not None:
        raise BrpError("--heights can take no effect without --stacks")
    return Site(None, flags.stacks, flags.h, flags.heights)


def _settings(flags: Namespace) -> dict[str, Any]:
    return {
        "arrivals": not flags.no_arrivals,
        "threads": flags.threads,
        "window": flags.window,
        "crane": options.crane(flags),
        "chosen_order": flags.chosen_order,
        **given_settings(flags),
    }


def _history(flags: Namespace) -> Source | None:
    return None if flags.history is None else Source.of(flags.history, live_flags.log_format(flags))


def _prime(
    flags: Namespace, history: Source | None, yard: LiveYard, state_file: StateFile | None
) -> None:
    if history is None:
        return
    prime_from(yard, history, live_flags.log_options(flags))
    if state_file:
        state_file.progress["primed"] = basename(flags.history)
