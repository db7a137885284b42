"""The command line's grammar and help."""

import math
from argparse import Action, ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Callable
from typing import Any, NoReturn

from .. import _core
from .._arguments import BOUNDS, HEURISTICS
from .._formats.calls import FORMATS
from .._generate import FAMILIES
from .._many import METHODS
from .._model.crane import TIMES, Crane
from .._terminal.footprints import BAY_NUMBERINGS
from .._terminal.profile import LOG_ROLES, ROLES
from . import batch, commands

_EXIT_CODES = (
    "exit codes: 0 done; 1 bad input or an illegal plan; 2 bad usage; 3 some yards of a batch,"
    " or some events, failed; 130 Ctrl-C; 143 SIGTERM"
)


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see --help)\n")


def _seconds(text: str) -> float:
    try:
        return math.inf if text.lower() == "none" else float(text)
    except ValueError:
        raise ArgumentTypeError(f"expected seconds or 'none', not {text!r}") from None


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    return name, value


def _stacks(text: str) -> int | list[str]:
    return int(text) if text.isdecimal() else [n.strip() for n in text.split(",") if n.strip()]


def _heights(text: str) -> list[int]:
    if not all(part.strip().isdecimal() for part in text.split(",")):
        raise ArgumentTypeError(f"expected whole numbers between commas, not {text!r}")
    return [int(part) for part in text.split(",")]


def _window(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _unrestricted(parser: ArgumentParser, scope: str = "") -> None:
    parser.add_argument(
        "--unrestricted", action="store_true", help=f"{scope}any top block may move"
    )


def _crane(parser: ArgumentParser, purpose: str) -> None:
    add = parser.add_argument_group("the crane").add_argument
    add("--crane", action="store_true", help=f"{purpose}; each flag below implies it")
    for name, meaning in zip(
        TIMES, ("per bay", "per row", "to change bay", "per lift"), strict=True
    ):
        default = f"{meaning} (default: {getattr(Crane(), name):g})"
        add(f"--{name.replace('_', '-')}", type=float, metavar="S", help=default)
    add("--lane", choices=["first", "last"], help="the row beside the trucks (default: first)")


def _reading(parser: ArgumentParser, *, one_yard: bool = True, nargs: str | None = None) -> None:
    add = parser.add_argument_group("reading yards").add_argument
    if one_yard:
        about = "a yard in any known format; - is standard input"
        parser.add_argument("file", nargs=nargs, help=about)
        add("--index", type=int, metavar="K", help="the yard to use, from 0, in a file of many")
    add("-H", "--height", "--h", dest="h", type=int, help="the height limit, if not the file's")
    add(
        "--profile",
        metavar="PATH",
        help="follow this profile, which inspect can save, and guess nothing",
    )
    add("--format", help=f"skip detection: {', '.join(FORMATS)}")
    add("--encoding", help="the code page of a text file that is not Unicode")
    add("--sheet", help="the worksheet of an xlsx file")
    add("--all-sheets", action="store_true", default=None, help="read its sheets as one table")
    roles = f"name a table's column, or none with ROLE=; ROLE is one of {', '.join(ROLES)}"
    add("--column", type=_pair, action="append", default=[], metavar="ROLE=NAME", help=roles)
    add("--ignore", action="append", metavar="COLUMN", help="use this column for nothing")
    for flag, effect in ("--keep", "read only"), ("--drop", "leave out"):
        rows = f"{effect} the rows with these values: Status=Yard,Hold"
        add(flag, type=_pair, action="append", default=[], metavar="COLUMN=VALUES", help=rows)
    add(
        "--skip-bad-stacks",
        action="store_true",
        default=None,
        help="plan without stacks that have problems",
    )
    add("--off-yard", action="append", metavar="POSITION", help="such as T-*: not in the yard")
    add("--bay-numbering", choices=BAY_NUMBERINGS, help="where a 40 ft box is recorded")
    add("--zone-in-bay", action=BooleanOptionalAction, help="bay A01 is zone A, bay 01")
    add("--exact-names", action="store_true", default=None, help="stacks a-1 and A-01 differ")
    add("--position", metavar="PATTERN", help="the parts of a position code, such as ZZBBRT")
    add("--empty", type=int, metavar="N", help="the number that marks an empty slot in a grid")
    add("--empty-stacks", type=_stacks, metavar="N|NAMES", help="add N stacks, or these: 01-E,01-F")
    add("--within-bay", action="store_true", default=None, help="relocate only within a bay")
    add("--within", metavar="COLUMNS", help="relocate only among stacks alike in these: zone,size")
    add("--heights", type=_heights, metavar="LIST", help="a height limit per stack: 4,4,5")
    add("--day-first", action="store_true", default=None, help="01/02 is 1 February")
    add(
        "--month-first",
        action="store_false",
        default=None,
        dest="day_first",
        help="01/02 is 2 January",
    )
    add("--date-format", metavar="FORMAT", help="such as %%y-%%m-%%d or YY-MM-DD; or number")
    add("--no-departure", action="append", metavar="WORD", help="such as held: none is known")
    add("--time-zone", metavar="ZONE", help="the site's, such as Europe/Berlin or +08:00")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")


def _searching(parser: ArgumentParser, threads: str) -> None:
    add: Callable[..., Action] = parser.add_argument_group("searching").add_argument
    add("-m", "--method", default="solve", help=f"{', '.join(METHODS)} (default: solve)")
    add(
        "-t",
        "--time-limit",
        type=_seconds,
        metavar="S",
        help="seconds, or none (default: 1; exact: 60)",
    )
    add("--threads", type=int, help=threads)
    add("--seed", type=int, help="for solve (default: 0)")
    add("--work-limit", type=int, metavar="W", help="for solve: about W microseconds, reproducibly")
    add("--beta", type=int, help="for beam_search: its width (default: the paper's)")
    add("--heuristic", metavar="NAME", help=f"for beam_search and greedy: {', '.join(HEURISTICS)}")
    add("--bound", metavar="NAME", help=f"for beam_search: {', '.join(BOUNDS)} (default: ubalb)")
    add("--progress", action=BooleanOptionalAction, help="show a bar on standard error")
    _unrestricted(parser, "for solve and exact: ")
    _crane(parser, "for solve: minimise working time")


def _reading_logs(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading logs").add_argument
    roles = f"name a log's column; ROLE is one of {', '.join(LOG_ROLES)}, or a label"
    add("--log-column", type=_pair, action="append", default=[], metavar="ROLE=NAME", help=roles)
    words = "the log's words for store, fetch, move or ignore: store=Zugang,Eingang"
    add("--events", type=_pair, action="append", default=[], metavar="MEANING=WORDS", help=words)
    add("--learn-from", metavar="LABELS", help="what may tell when a box leaves: line,status")


def _living(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--stacks", type=int, metavar="W", help="in place of a file: this many empty stacks")
    add("--log", metavar="PATH", help="a table of events or visits (default: JSON lines on input)")
    add("--log-profile", metavar="PATH", help="the log's profile, where --profile is the yard's")
    add("--history", metavar="PATH", help="an earlier log, from which a new yard learns first")
    add("--new-log", action="store_true", default=None, help="the state has seen none of this log")
    add(
        "--state", metavar="PATH", help="keep the yard in this file, and go on from it if it exists"
    )
    add("--window", type=_window, help="departures that come in any order: day, 8h, or a number")
    add("--chosen-order", action="store_true", help="any box of the due window will do")
    add("--no-arrivals", action="store_true", help="the yard is only being emptied")
    add(
        "-t",
        "--time-limit",
        type=_seconds,
        metavar="S",
        help="seconds an event (default: 0.01, or 0 to compare)",
    )
    add("--threads", type=int, help="default: all cores")
    add("--seed", type=int, help="default: 0")
    add(
        "--compare",
        action="store_true",
        help="print only the relocations, beside the usual rules'; with no yard, propose one",
    )
    add("--json", action="store_true", help="print that comparison as JSON")
    add("-o", "--output", metavar="PATH", help="save it as a page with plots: .html")
    add("--progress", action=BooleanOptionalAction, help="show its bar on standard error")
    _crane(parser, "weigh the crane's trips too")


def _live(flags: Namespace) -> int:
    from . import live  # Slow to import, and no other command needs it.

    return live.run(flags)


def build_parser() -> ArgumentParser:
    about = "Empty a container yard, in order, with the fewest relocations."
    parser = _Parser(prog="brp-rs", description=about, epilog=_EXIT_CODES, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"brp-rs {_core.VERSION}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Callable[[Namespace], int], summary: str) -> ArgumentParser:
        settings: dict[str, Any] = {"description": summary, "epilog": _EXIT_CODES}
        sub = subparsers.add_parser(name, help=summary, allow_abbrev=False, **settings)
        sub.set_defaults(run=run)
        return sub

    sub = command("solve", commands.solve, "find a plan for a yard")
    _reading(sub)
    _searching(sub, "default: all cores")
    sub.add_argument("--until", metavar="DATE", help="cut the work list to a shift")
    sub.add_argument("--initial", metavar="PLAN", help="for solve: a saved plan to improve")
    saving = "save: .json, .csv, .xlsx or .html; repeat it for several"
    sub.add_argument("-o", "--output", action="append", default=[], metavar="PATH", help=saving)
    sub.add_argument("--plain", action="store_true", help="CSV for a program, not a spreadsheet")
    sub.add_argument("--all", action="store_true", help="print every move, not just a screenful")
    sub.add_argument("--json", action="store_true", help="print the result as one JSON object")

    sub = command("inspect", commands.inspect, "describe an export or a log, and list its problems")
    sub.add_argument("file", help="a table in any known format; - is standard input")
    _reading(sub, one_yard=False)
    _reading_logs(sub)
    sub.add_argument(
        "-o", "--save-profile", metavar="PATH", help="save the proposed profile: .toml"
    )
    sub.add_argument("--all", action="store_true", help="list every problem, not just a screenful")
    sub.add_argument("--json", action="store_true", help="print everything as one JSON object")

    sub = command("bound", commands.bound, "print a lower bound on the relocations")
    _reading(sub)
    sub.add_argument(
        "-t", "--time-limit", type=_seconds, metavar="S", help="for prices and first_prices"
    )
    _unrestricted(sub)
    sub.add_argument(
        "--bound",
        help=f"{', '.join(BOUNDS)} or peeling (default: ubalb, or peeling if unrestricted)",
    )
    sub.add_argument("--json", action="store_true", help="print one JSON object")

    sub = command("check", commands.check, "replay a plan and print its relocations")
    _reading(sub)
    _unrestricted(sub)
    _crane(sub, "time the plan too")
    sub.add_argument("plan", nargs="?", help="a JSON plan; not needed if FILE is itself a plan")
    sub.add_argument("--json", action="store_true", help="print one JSON object")

    sub = command("generate", commands.generate, "make random yards")
    sub.add_argument("size", nargs="*", type=int, metavar="W H [N]", help="stacks, limit, blocks")
    sub.add_argument("--family", help=f"in place of a size: {', '.join(FAMILIES)}")
    sub.add_argument("--count", type=int, help="yards to make; for a family, of each size")
    sub.add_argument("--seed", type=int, default=0, help="default: 0")
    sub.add_argument("--arrangement", default="random", help=", ".join(_core.ARRANGEMENTS))
    sub.add_argument("-o", "--output", default="-", metavar="PATH", help="default: standard output")
    sub.add_argument("--to", metavar="FORMAT", help="default: by the extension, else whn")

    sub = command("convert", commands.convert, "write yards in another format")
    _reading(sub)
    sub.add_argument("--skip-bad", action="store_true", help="pass over yards that cannot be read")
    sub.add_argument("output", nargs="?", default="-", help="default: standard output")
    sub.add_argument("--to", metavar="FORMAT", help="default: by the extension, else whn")

    sub = command("plot", commands.plot, "draw a yard, a plan or a search")
    _reading(sub)
    sub.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="PATH",
        help=".png, .svg, .pdf, or .html for a replay",
    )
    kinds = "default: plan if FILE is a saved plan, else yard; a yard is solved first if need be"
    sub.add_argument("--kind", choices=["yard", "plan", "history"], help=kinds)

    sub = command("batch", batch.run, "solve many yards; run it again to resume")
    sub.add_argument("paths", nargs="+", metavar="PATH", help="files and folders of yards")
    _reading(sub, one_yard=False)
    _searching(sub, "per yard (default: 1)")
    sub.add_argument(
        "-o", "--output", required=True, metavar="PATH", help="gets a JSON line per yard"
    )
    sub.add_argument("--plans", action="store_true", help="record the moves too")
    sub.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    sub.add_argument("--json", action="store_true", help="print the class means as JSON")

    sub = command("live", _live, "say where each box goes, or compare rules on a log")
    _reading(sub, nargs="?")
    _reading_logs(sub)
    _living(sub)
    return parser
