"""Which of the live command's flags go where, and the refusal of any that could take no effect."""

from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from ..._errors import BrpError
from ..._formats.calls import format_name
from ..._live.calendar import departures_of
from ..._live.labels import label_names
from ..._live.yard import LiveYard, clock_of, ground_of, settings_of
from ..._model import facts
from ..._terminal import detect
from ..._terminal.logs import reading
from ..._terminal.logs.log import Log
from ..._terminal.options import Options
from ..._terminal.profile import Profile
from ..._terminal.tables.values import order
from .. import options

_ONLY_FOR_A_YARDS_FILE = (
    *("index", "skip_bad_stacks", "bay_numbering", "zone_in_bay", "exact_names", "empty"),
    *("empty_stacks", "within_bay"),
)
_ONLY_FOR_A_LOG = ("log_column", "log_profile", "events")
# These are for the yard's file if there is one, and else for the log.
_FOR_A_TABLE = (
    *("format", "sheet", "all_sheets", "column", "ignore", "keep", "drop"),
    *("encoding", "position", "off_yard", "decimal", "no_departure"),
)


def _refuse(flags: Namespace, names: Iterable[str], lack: str) -> None:
    for name in names:
        value = getattr(flags, name)
        if value is not None and value != []:
            raise BrpError(f"--{name.replace('_', '-')} can take no effect without {lack}")


def check(flags: Namespace) -> None:
    has_log = flags.log is not None or flags.history is not None
    if flags.file is not None and flags.stacks is not None:
        raise BrpError("give either a yard's file, or --stacks and --height for an empty one")
    if [flags.file, flags.history, "-" if flags.log is None else flags.log].count("-") > 1:
        raise BrpError("standard input cannot give both the yard and the events")
    if flags.file is None:
        _refuse(flags, _ONLY_FOR_A_YARDS_FILE, "a yard's file")
    if not has_log:
        _refuse(flags, _ONLY_FOR_A_LOG, "--log")
    if flags.file is None and not has_log:
        _refuse(flags, _FOR_A_TABLE, "a yard's file or --log")
    if not flags.compare:
        _refuse(flags, ("output", "progress"), "--compare")
    if flags.state is None or flags.log is None:
        _refuse(flags, ["new_log"], "--state and --log")


def load_profiles(flags: Namespace) -> None:
    """Puts each profile in place of its path, since the yard, the log and the state all ask it."""
    for name in "profile", "log_profile":
        if (path := getattr(flags, name)) is not None:
            setattr(flags, name, Profile.load(path))


def check_source(flags: Namespace, source: reading.Source) -> None:
    is_alone = flags.file is None and flags.history is None
    if is_alone and not detect.is_workbook(source.content, source.format):
        _refuse(flags, ("sheet", "all_sheets"), "a workbook")


def check_log(flags: Namespace, log: Log) -> None:
    """A flag may be meant for the yard's file or the history, if there is one."""
    if flags.file is not None or flags.history is not None or not len(log):
        return
    if log.has_visits:
        _refuse(flags, ["events"], "a column for the event")
    if not log.slots:
        _refuse(flags, ("position", "off_yard"), "a column of positions (--log-column position=)")


def learn_from(flags: Namespace) -> tuple[str, ...] | None:
    if flags.learn_from is None:
        return None
    return label_names(flags.learn_from.split(",") if flags.learn_from else ())


def log_options(flags: Namespace) -> dict[str, Any]:
    """The options of `compare`."""
    given = options.reading(flags)
    if flags.file is not None:
        site = flags.profile and reading.site_wide(flags.profile)
        given = {name: given.get(name) for name in reading.SITE_WIDE}
        given |= {"profile": site, "columns": {}}
    elif flags.profile and flags.log_profile:
        raise BrpError("without a yard's file, --profile is the log's; give one of the two")
    given["profile"] = flags.log_profile or given["profile"]
    given["columns"] |= dict(flags.log_column)
    return given | {"learn_from": learn_from(flags), "events": options.events(flags)}


def log_format(flags: Namespace) -> str | None:
    return None if flags.file is not None else format_name(flags.format)


def site_options(flags: Namespace) -> Options:
    """What the flags and a profile say together."""
    return reading.options_of(log_options(flags), flags.h)[0]


def check_same_yard(flags: Namespace, resumed: LiveYard) -> None:
    """A state goes on as it was made. A flag that says the same does no harm."""
    ground, settings = ground_of(resumed).empty, settings_of(resumed)
    _, calendar = clock_of(resumed)
    site = site_options(flags)
    h = site.h if flags.file is None else flags.h
    within = {name.lower() for name in Profile(within=flags.within).within or ()}
    date_format = order.date_format_of(site)
    has_own_dates = flags.log_profile is not None or calendar.date_format is None
    differs = {
        "--crane": options.crane(flags) not in (None, settings.crane),
        "--no-arrivals": flags.no_arrivals and settings.arrivals,
        "--chosen-order": flags.chosen_order and not settings.chosen_order,
        "--learn-from": flags.learn_from is not None
        and set(learn_from(flags) or ()) != set(settings.learn_from),
        "--window": flags.window is not None
        and departures_of(ground, flags.window)[1].length != calendar.length,
        "--stacks": flags.stacks not in (None, ground.w),
        "--height": h not in (None, ground.h),
        "--heights": flags.heights is not None
        and [min(one, ground.h) for one in flags.heights]
        != list(ground.heights or [ground.h] * ground.w),
        "--within": not within <= {name.lower() for name in facts.kept_traits(ground)},
        "--within-bay": bool(flags.within_bay) and "bay" not in facts.kept_traits(ground),
        "--time-zone": site.time_zone not in (None, calendar.time_zone),
        "--date-format, --day-first or --month-first": not has_own_dates
        and date_format not in (None, calendar.date_format),
    }
    for flag, is_different in differs.items():
        if is_different:
            setting = ", or the profile's setting," if flags.profile or flags.log_profile else ""
            raise BrpError(
                f"{flags.state} was made with another {flag}; leave that flag{setting} out, or"
                " begin a new state"
            )
