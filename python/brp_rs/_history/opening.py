"""Reads a log in the way that the yard which will play it needs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .._errors import BrpError, listed, shown, warn
from .._live.yard import LiveYard, clock_of, ground_of, settings_of, state_of
from .._model.instance import Instance, changed
from .._terminal.logs import reading
from .._terminal.logs.log import Log
from .._terminal.logs.reading import Source
from .._terminal.logs.roles import Needs
from .._terminal.options import Options
from .._terminal.tables.values import order


def read_for(
    yard: LiveYard, source: Source, given: Mapping[str, Any], *, guesses_labels: bool = False
) -> Log:
    """The yard's labels, time zone and spelling of dates hold for the log, unless it has others.

    `guesses_labels` says that the yard is only a model, and that one will be made to fit the log.
    """
    options, label_columns = reading.options_of(given)
    _, calendar = clock_of(yard)
    settings = settings_of(yard)
    if options.time_zone not in (None, calendar.time_zone):
        own = shown(calendar.time_zone) if calendar.time_zone else "none"
        raise BrpError(f"the log's time_zone is {shown(options.time_zone)}, but the yard has {own}")
    options = replace(
        options,
        time_zone=calendar.time_zone,
        date_format=order.date_format_of(options) or calendar.date_format,
        learn_from=options.learn_from if guesses_labels else settings.learn_from,
    )
    needs = Needs(
        traits=ground_of(yard).traits,
        label_columns=label_columns,
        containers=dict.fromkeys(box[0] for stack in state_of(yard).stacks for box in stack),
        has_numbers=calendar.kind == "numbers",
        has_iso_sizes=settings.iso_sizes,
        guesses_labels=guesses_labels,
    )
    return read(source, options, needs)


def read(source: Source, options: Options, needs: Needs) -> Log:
    """Says what the columns were taken for."""
    log = reading.read(source, options, needs)
    warn(f"log columns: {', '.join(f'{role}={shown(name)}' for role, name in log.columns.items())}")
    if unused := [name for name in log.unused if name not in (options.ignore or ())]:
        warn(
            f"log columns that were not used: {listed(unused, 12)}; see --log-column, --learn-from"
        )
    if not log.departures and "departure" not in options.columns:
        warn("the log has no announced departures; if a column has them, --log-column names it")
    return log


def with_dates_of(options: Options, instance: Instance) -> Instance:
    """The yard, with the log's time zone and spelling of dates if it has none of its own."""
    time_zone = instance.time_zone or options.time_zone
    date_format = instance.date_format or order.date_format_of(options)
    if (time_zone, date_format) == (instance.time_zone, instance.date_format):
        return instance
    return changed(instance, time_zone=time_zone, date_format=date_format)


def check_is_later(log: Log, yard: LiveYard) -> None:
    """A yard that was primed with the log's own days has seen the future."""
    last, calendar = clock_of(yard)
    has_had_events = any((state_of(yard).experience or {})["counts"])
    if last is None or has_had_events or not len(log):
        return
    if log.clock is None:
        raise BrpError("the yard was primed with times, so the log needs its times too")
    if log.events.times[0] < last:
        raise BrpError(
            f"the log begins at {log.shown_time(log.events.times[0])}, but the history that primed"
            f" the yard runs to {calendar.time_at(last)}; that would be hindsight"
        )


def mixed_lengths(log: Log, yard: LiveYard) -> str | None:
    sizes = sorted(set(log.rows.labels.get("size", ())) - {None})
    if len(sizes) < 2 or ground_of(yard).keeps_apart("size"):
        return None
    return f"boxes of the sizes {listed(sizes)} share stacks; --within size keeps them apart"
