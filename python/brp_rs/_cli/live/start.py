"""The yard that the live command starts with, and its log: a saved yard, or a new one."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace
from typing import Any

from ... import _arguments
from ..._errors import BrpError, warn
from ..._history import comparing, opening
from ..._history.comparing import Site
from ..._history.priming import prime_from
from ..._live.yard import LiveYard, restart, state_of
from ..._terminal.logs.log import Log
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
    if flags.history is not None and not state_file.progress.get("primed"):
        raise BrpError(f"--history primes only a new yard, and {flags.state} has one already")
    if flags.file or flags.stacks or flags.history:
        warn(f"going on from the yard in {flags.state}; delete that to start afresh")
    state = state_of(yard)
    date_format = order.date_format_of(live_flags.site_options(flags))
    if date_format and not state.calendar.date_format:
        restart(yard, state._replace(calendar=replace(state.calendar, date_format=date_format)))
    return yard


def new(flags: Namespace, source: Source | None) -> tuple[LiveYard, Log | None, str | None]:
    """The yard, the log, and why the yard is as it is if it was proposed."""
    is_only_compared = flags.compare and flags.state is None
    if flags.file is None and flags.stacks is None and not is_only_compared:
        raise BrpError("give either a yard's file, or --stacks and --height for an empty one")
    if flags.heights is not None and flags.file is None and flags.stacks is None:
        raise BrpError("--heights can take no effect without --stacks")
    settings = {
        "arrivals": not flags.no_arrivals,
        "threads": flags.threads,
        "window": flags.window,
        "crane": options.crane(flags),
        "chosen_order": flags.chosen_order,
        **({"time_limit": 0} if is_only_compared else {}),
        **given_settings(flags),
    }
    given = live_flags.log_options(flags)
    site = Site(None, flags.stacks, flags.h, flags.heights)
    if flags.file is not None:
        site = Site(options.one_yard(flags))
    log, proposal = None, None
    if source is None:
        yard = _without_a_log(flags, site, settings)
    else:
        guesses = is_only_compared and flags.history is None
        log, yard, proposal = comparing.set_up(
            source, given, site, settings, guesses_labels=guesses
        )
    if flags.history is not None:
        history = Source.of(flags.history, live_flags.log_format(flags))
        prime_from(yard, history, given)
    return yard, log, proposal


def _without_a_log(flags: Namespace, site: Site, settings: dict[str, Any]) -> LiveYard:
    given = live_flags.site_options(flags)
    if site.instance is None and given.within:
        raise BrpError(
            "empty stacks are shared out by what a log needs, so within (--within) can take no"
            " effect without --log; give a yard's file"
        )
    instance = opening.with_dates_of(given, site.yard(given.h))
    return LiveYard(instance, **settings, learn_from=given.learn_from or ())
