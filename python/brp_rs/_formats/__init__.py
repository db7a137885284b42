"""Reading and writing yards and plans.

The readers are imported on first use, which keeps their patterns out of `import brp_rs`.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from .. import _arguments, _spreadsheet_text
from .._errors import BrpError, InvalidInstance, InvalidPlan, UndecidedPlan, shown, warn
from .._files import Path, as_path, decode, files_under, name_of, read_bytes, write_atomically
from .._model.instance import Instance
from .._model.moves import Moves
from .._model.result import Result
from .._model.stacks import is_data_frame
from .inspection import Inspection
from .options import Options

FORMATS: tuple[str, ...] = (
    "whn",
    "caserta",
    "zhu",
    "lee",
    "firmino",
    "grid",
    "json",
    "csv",
    "tsv",
    "xlsx",
)
_ALIASES = {"tanaka": "zhu", "wn": "caserta", "lee_lee": "lee"}
_BY_EXTENSION = {".json": "json", ".csv": "csv", ".tsv": "tsv", ".xlsx": "xlsx"}


def read(
    path: Path, h: float | None = None, *, format: str | None = None, **options: Any
) -> Instance:
    """The one yard in a file, whose format is detected from its contents. "-" is standard input.

    Args:
        h: The height limit, for a file that has none, or to override the file's.
        format: One of `FORMATS`, to skip detection.
        **options: `profile`, a `Profile` or its file, with which nothing is guessed; and any
            field of `Profile`, such as `encoding`, `sheet` or those under `from_table`.
    """
    if is_data_frame(path):
        return from_table(path, h, **options)
    first, *others = islice(each_yard(path, h, format, Options.of(options, h)), 2)
    if isinstance(first, BrpError):
        raise first
    if others and isinstance(others[0], BrpError):
        raise others[0]
    if others:
        raise InvalidInstance(
            f"{path}: holds more than one yard; use read_all, or --index or batch"
        )
    return first


def read_all(
    path: Path,
    h: float | None = None,
    *,
    format: str | None = None,
    skip_bad: bool = False,
    **options: Any,
) -> list[Instance]:
    """Every yard in a file, or in a folder and those under it. The arguments are `read`'s.

    With `skip_bad`, a file or a yard that cannot be read gives a warning, not an error.
    """
    instances: list[Instance] = []
    for yard in (yards := each_yard(path, h, format, Options.of(options, h))):
        if isinstance(yard, Instance):
            instances.append(yard)
        elif skip_bad:
            warn(f"skipped: {yard}")
        elif instances or next(yards, None) is not None:
            raise type(yard)(f"{yard}; to read the others, set skip_bad (--skip-bad)")
        else:
            raise yard
    return instances


def from_table(frame: Any, h: float | None = None, **options: Any) -> Instance:
    """The yard in a data frame (pandas, polars, Arrow and others) with a row per container.

    Args:
        h: The height limit, which a table does not show.
        **options:
            `columns` maps a role (container, zone, bay, row, stack, tier, position, priority,
            departure, size, height) to a column whose name is not recognised. `position` is the
            pattern of a position code, such as "ZZBBRT". `empty_stacks` is a number of empty
            stacks, or their names. `within_bay` keeps relocations within their bay, and `within`
            among stacks that agree in any columns. `heights` is a limit per stack. `day_first`
            settles dates such as 01/02/2026, `date_format` any others, and `decimal` ("." or ",")
            numbers such as 1,234. `profile` and its other fields work here too.
    """
    if not is_data_frame(frame):
        raise InvalidInstance(f"from_table needs a data frame, not {shown(frame)}")
    from . import reading

    checked = Options.of(options, h)
    return reading.of_frame(frame, checked).build(None, h, checked)


def inspect(
    path: Path, h: float | None = None, *, format: str | None = None, **options: Any
) -> Inspection:
    """Describes a file or a data frame, lists every problem in it, and proposes a profile.

    It takes `read`'s arguments, and works on a table that `read` refuses.
    """
    from .inspecting import inspected

    source = path if is_data_frame(path) else as_path(path)
    return inspected(source, h, _format(format), Options.of(options, h))


def read_plan(path: Path) -> Result:
    """A result that `write` or `Result.to_json` saved. Its moves are replayed."""
    from . import own_json

    path = as_path(path)
    with _located(path, InvalidPlan):
        return own_json.load_plan(decode(read_bytes(path)))


def read_moves(path: Path, instance: Instance, restricted: bool) -> Moves:
    """The moves of a saved plan, replayed on `instance`; a bare JSON list of triples will do.

    A plan that says it is unrestricted is replayed as such.
    """
    from . import own_json

    path = as_path(path)
    with _located(path, InvalidPlan):
        return own_json.load_moves(decode(read_bytes(path)), instance, restricted)


def write(
    instance: Instance | Result | Iterable[Instance], path: Path, *, format: str | None = None
) -> None:
    """Writes a yard, several yards (as whn or json), or a `Result` (as json), atomically.

    The format follows the extension (.json, .csv, .tsv), and is otherwise whn.
    """
    from . import own_json
    from .research import academic_out
    from .tables import writer

    path = as_path(path)
    if format is None:
        default = "json" if isinstance(instance, Result) else "whn"
        format = _BY_EXTENSION.get(os.path.splitext(path)[1].lower(), default)
    format = _arguments.choice("format", format, FORMATS, _ALIASES)
    if isinstance(instance, Result):
        if format != "json":
            raise BrpError(
                "a Result is written as json; for a work list, use its to_csv or to_xlsx"
            )
        return write_atomically(path, own_json.dump_plan(instance))
    yards = list(instance) if isinstance(instance, Iterable) else [instance]
    if not yards or not all(isinstance(yard, Instance) for yard in yards):
        raise BrpError(
            f"write needs an Instance, a list of them or a Result, not {shown(instance)}"
        )
    if format == "xlsx":
        raise BrpError("a yard is not written as xlsx, only a work list; write csv")
    if len(yards) > 1 and format not in ("whn", "json"):
        raise BrpError(f"a {format} file holds one yard, not {len(yards)}; write whn or json")
    if format == "json":
        return write_atomically(path, map(own_json.dump_yard, yards))
    if format in ("csv", "tsv"):
        text = writer.dump(yards[0], "," if format == "csv" else "\t")
        return _spreadsheet_text.save(path, text)
    return write_atomically(path, (academic_out.dump(yard, format, path) for yard in yards))


def each_yard(
    path: Path, h: float | None, format: str | None, options: Options
) -> Iterator[Instance | BrpError]:
    """The yards under `path`, with an error in place of each bad one. Never empty."""
    from . import reading

    path, format, found = as_path(path), _format(format), False
    for file in files_under(path):
        found = True
        try:
            with _located(file, InvalidInstance):
                for draft in reading.of_file(file, format, options):
                    try:
                        yield draft.build(file, h, options)
                    except BrpError as error:
                        yield error
        except BrpError as error:
            yield error
        except OSError as error:
            if file == path:
                raise
            yield InvalidInstance(f"{file}: {error.strerror}")
    if not found:
        yield InvalidInstance(f"{path}: the folder holds no yard")


def _format(name: str | None) -> str | None:
    return None if name is None else _arguments.choice("format", name, FORMATS, _ALIASES)


@contextmanager
def _located(path: str, kind: type[BrpError]) -> Iterator[None]:
    """Puts the file's name before a message, which may start with a line or a row."""
    try:
        yield
    except BrpError as error:
        joint = ", " if str(error).startswith(("line ", "row ", "sheet '")) else ": "
        kind = UndecidedPlan if isinstance(error, UndecidedPlan) else kind
        located = kind(f"{name_of(path)}{joint}{error}")
        if isinstance(error, InvalidInstance) and isinstance(located, InvalidInstance):
            located.problems = error.problems
        raise located from None
