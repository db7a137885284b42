"""The yard that the live command starts with: a saved one, one from a file, or an empty one."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace

from ... import _arguments
from ..._errors import BrpError, warn
from ..._limits import MAX_STACKS
from ..._live.calendar import departures_of
from ..._live.labels import label_names
from ..._live.yard import LiveYard, state_of
from ..._model.instance import Instance
from ..._terminal.profile import Profile
from ..._terminal.tables.values import order
from .. import options
from .state_file import StateFile


def date_format(flags: Namespace) -> str | None:
    return order.date_format_of(Profile(date_format=flags.date_format, day_first=flags.day_first))


def yard(flags: Namespace, state_file: StateFile | None) -> LiveYard:
    given = {name: getattr(flags, name) for name in ("time_limit", "seed")}
    given = {name: value for name, value in given.items() if value is not None}
    _arguments.seconds(flags.time_limit)
    if state_file and (resumed := state_file.load(flags.threads, **given)) is not None:
        _check_same_rules(flags, resumed)
        if flags.file or flags.stacks:
            warn(f"going on from the yard in {flags.state}; delete that to start afresh")
        return resumed
    return LiveYard(
        _instance(flags),
        arrivals=not flags.no_arrivals,
        threads=flags.threads,
        window=flags.window,
        crane=options.crane(flags),
        learn_from=_learn_from(flags),
        chosen_order=flags.chosen_order,
        **given,
    )


def _learn_from(flags: Namespace) -> tuple[str, ...]:
    return label_names(flags.learn_from.split(",") if flags.learn_from is not None else ())


def _instance(flags: Namespace) -> Instance:
    if (flags.file is None) == (flags.stacks is None):
        raise BrpError("give either a yard's file, or --stacks and --height for an empty one")
    if flags.file == "-" and flags.log in (None, "-"):
        raise BrpError("standard input cannot give both the yard and the events")
    if flags.file:
        instance = options.one_yard(flags)
    elif flags.h is None:
        raise BrpError("--stacks needs --height")
    else:
        width = _arguments.integer("--stacks", flags.stacks, 1, MAX_STACKS)
        instance = Instance([[]] * width, flags.h, heights=flags.heights, time_zone=flags.time_zone)
    spelling = instance.date_format or date_format(flags)
    return instance if spelling == instance.date_format else replace(instance, date_format=spelling)


def _check_same_rules(flags: Namespace, resumed: LiveYard) -> None:
    ground, _, calendar, settings, _ = state_of(resumed)
    differs = {
        "--crane": options.crane(flags) not in (None, settings.crane),
        "--no-arrivals": flags.no_arrivals and settings.arrivals,
        "--chosen-order": flags.chosen_order and not settings.chosen_order,
        "--learn-from": set(_learn_from(flags)) not in (set(), set(settings.learn_from)),
        "--window": flags.window is not None
        and departures_of(ground, flags.window)[1].length != calendar.length,
    }
    for flag, is_different in differs.items():
        if is_different:
            raise BrpError(f"{flags.state} was made with another {flag}; leave that flag out")
