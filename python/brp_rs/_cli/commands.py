"""The subcommands that work on one yard or one file."""

import io
import json
import os
import sys
from argparse import Namespace
from contextlib import ExitStack
from typing import TextIO

from .. import _arguments, _generate, _solvers
from .. import plot as pictures
from .._errors import BrpError, import_extra
from .._files import write_atomically
from .._formats import own_json
from .._formats.calls import read_all, read_moves, read_plan, write
from .._many import METHODS
from .._model.result import Interrupted, Result
from .._terminal.tables import shift
from . import options
from .plan_text import MOVES_ON_A_SCREEN, print_plan, print_summary

_WORK_LISTS = (".csv", ".xlsx")
_PLANS = (".json", *_WORK_LISTS, ".html")
_IMAGES = (".png", ".svg", ".pdf")


def checked_extension(path: str, known: tuple[str, ...]) -> str:
    """Checked before a search, so that its plan is not lost to a typing mistake."""
    extension = os.path.splitext(path)[1].lower()
    if extension not in known:
        raise BrpError(f"{path}: the name must end in {', '.join(known)}")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise BrpError(f"{path}: no such folder")
    return extension


def is_screen(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def solve(flags: Namespace) -> int:
    method, given = options.searching(flags)
    if "-" in flags.output:
        flags.json = True
    files = {
        path: checked_extension(path, _PLANS) for path in flags.output if path not in ("-", "")
    }
    if ".xlsx" in files.values():
        import_extra("openpyxl", "xlsx")
    instance = options.one_yard(flags)
    if flags.until is not None:
        saves_work_list = any(extension in _WORK_LISTS for extension in files.values())
        if flags.json or (files and not saves_work_list):
            raise BrpError("--until cuts a work list, so print it or save it as .csv or .xlsx")
        # Checked before the search, as the files' names are.
        shift.check(instance, flags.until)
    if "initial" in given:
        given["initial"] = read_moves(given["initial"], instance, options.legal_moves(flags))
    if method != "greedy":
        given["progress"] = is_screen(sys.stderr) if flags.progress is None else flags.progress

    def report(result: Result) -> None:
        # Callbacks run last first, and each runs even if another fails. So a work list that is
        # open in a spreadsheet, and cannot be replaced, does not cost the other files.
        with ExitStack() as outputs:
            outputs.callback(_print, result, flags, is_saved=bool(files))
            for path, extension in files.items():
                outputs.callback(_save, result, path, extension, flags)

    try:
        result = METHODS[method](instance, **given)
    except Interrupted as interrupted:
        report(interrupted.result)
        raise
    report(result)
    return 0


def _save(result: Result, path: str, extension: str, flags: Namespace) -> None:
    if extension == ".csv":
        result.to_csv(path, until=flags.until, plain=flags.plain)
    elif extension == ".xlsx":
        result.to_xlsx(path, until=flags.until)
    elif extension == ".json":
        result.to_json(path)
    else:
        result.to_html(path)


def _print(result: Result, flags: Namespace, *, is_saved: bool) -> None:
    if flags.json:
        print(own_json.dump_plan(result, work_list=False), end="")
    elif is_saved:
        print_summary(result)
    else:
        is_shortened = is_screen(sys.stdout) and not flags.all
        print_plan(result, flags.until, MOVES_ON_A_SCREEN if is_shortened else None)


def inspect(flags: Namespace) -> int:
    from .._terminal import inspecting  # Slow to import, since it brings the reader of logs.

    if flags.save_profile:
        checked_extension(flags.save_profile, (".toml",))
    given = options.reading(flags)
    given["events"] = options.events(flags)
    given["columns"] |= dict(flags.log_column)
    if flags.learn_from is not None:
        given["learn_from"] = [name for name in flags.learn_from.split(",") if name]
    found = inspecting.inspect(flags.file, flags.h, format=flags.format, **given)
    print(json.dumps(found.as_dict()) if flags.json else found.text(everything=flags.all))
    if flags.save_profile:
        found.save_profile(flags.save_profile)
    return 0


def bound(flags: Namespace) -> int:
    rules = options.legal_moves(flags)
    given = _solvers.DEFAULT_BOUND if flags.bound is None else flags.bound
    name = _solvers.bound_name(given, rules)
    value = _solvers.lower_bound(
        options.one_yard(flags),
        None,
        name,
        time_limit=flags.time_limit,
        restricted=rules.restricted,
    )
    print(json.dumps({"bound": name, "lower_bound": value}) if flags.json else value)
    return 0


def check(flags: Namespace) -> int:
    if flags.plan is None and flags.file == "-":
        saved = read_plan(flags.file)
        instance, moves = saved.instance, saved.moves
    else:
        instance = options.one_yard(flags)
        moves = read_moves(flags.plan or flags.file, instance, options.legal_moves(flags))
    figures: dict[str, float] = {"relocations": len(moves)}
    if crane := options.crane(flags):
        figures["crane_seconds"] = _solvers.working_time(instance, moves=moves, crane=crane)
    if flags.json:
        print(json.dumps({"valid": True} | figures))
    else:
        print(*figures.values())
    return 0


def generate(flags: Namespace) -> int:
    if flags.family and not flags.size:
        yards = _generate.generate_family(flags.family, seed=flags.seed, per_class=flags.count)
    elif len(flags.size) in (2, 3) and not flags.family:
        count = 1 if flags.count is None else _arguments.integer("--count", flags.count, 1)
        yards = (
            _generate.generate(*flags.size, seed=flags.seed + k, arrangement=flags.arrangement)
            for k in range(count)
        )
    else:
        raise BrpError("give either a size, W H [N], or --family")
    write(yards, flags.output, format=flags.to)
    return 0


def convert(flags: Namespace) -> int:
    if flags.index is None:
        settings = options.reading(flags) | {"format": flags.format, "skip_bad": flags.skip_bad}
        yards = list(map(options.announced, read_all(flags.file, flags.h, **settings)))
    else:
        yards = [options.one_yard(flags)]
    write(yards, flags.output, format=flags.to)
    return 0


def plot(flags: Namespace) -> int:
    extension = checked_extension(flags.output, (*_IMAGES, ".html"))
    saved = read_plan(flags.file) if own_json.is_plan_file(flags.file) else None
    instance = saved.instance if saved else options.one_yard(flags)
    if extension == ".html":
        result = saved or _solvers.solve(instance)
        result.to_html(flags.output)
        return 0
    import_extra("matplotlib", "plot").use("agg")
    kind = flags.kind or ("plan" if saved else "yard")
    if kind == "yard":
        pictures.yard(instance)
    elif kind == "plan":
        pictures.plan(saved or _solvers.solve(instance))
    else:
        pictures.history(saved or _solvers.solve(instance))
    pyplot, image = import_extra("matplotlib.pyplot", "plot"), io.BytesIO()
    pyplot.savefig(image, format=extension[1:], dpi=120)
    pyplot.close()
    write_atomically(flags.output, image.getvalue())
    return 0
