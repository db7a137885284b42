"""Reads and writes yards and plans: the research formats and our own JSON.

A file that may be a terminal's export, and a call with options, go on to `_terminal`.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import Any

from .. import _arguments, _upward
from .._errors import BrpError, InvalidInstance, InvalidPlan, UndecidedPlan, shown, warn
from .._files import Path, as_path, decode, files_under, name_of, read_bytes, write_atomically
from .._model.instance import Instance
from .._model.moves import Moves
from .._model.result import Result
from .._model.rules import Rules
from .._model.stacks import is_data_frame
from .._public import public
from . import own_json
from .reader import PlainReader, Reader, holds_only_numbers, yards_in
from .research import academic_out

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


@public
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
        return _upward.from_table(path, h, **options)
    first, *others = islice(each_yard(path, h, format, options), 2)
    if isinstance(first, BrpError):
        raise first
    if others and isinstance(others[0], BrpError):
        raise others[0]
    if others:
        raise InvalidInstance(
            f"{path}: holds more than one yard; use read_all, or --index or batch"
        )
    return first


@public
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
    yards = each_yard(path, h, format, options)
    for yard in yards:
        if isinstance(yard, Instance):
            instances.append(yard)
        elif skip_bad:
            warn(f"skipped: {yard}")
        elif instances or next(yards, None) is not None:
            raise type(yard)(f"{yard}; to read the others, set skip_bad (--skip-bad)")
        else:
            raise yard
    return instances


@public
def read_plan(path: Path) -> Result:
    """A result that `write` or `Result.to_json` saved. Its moves are replayed."""
    path = as_path(path)
    with _located(path, InvalidPlan):
        return own_json.load_plan(decode(read_bytes(path)))


def read_moves(path: Path, instance: Instance, rules: Rules) -> Moves:
    """The moves of a saved plan, replayed on `instance`; a bare JSON list of triples will do.

    A plan that says it is unrestricted is replayed as such.
    """
    path = as_path(path)
    with _located(path, InvalidPlan):
        return own_json.load_moves(decode(read_bytes(path)), instance, rules)


@public
def write(
    instance: Instance | Result | Iterable[Instance], path: Path, *, format: str | None = None
) -> None:
    """Writes a yard, several yards (as whn or json), or a `Result` (as json), atomically.

    The format follows the extension (.json, .csv, .tsv), and is otherwise whn.
    """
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
        return _upward.write_table(yards[0], path, "," if format == "csv" else "\t")
    return write_atomically(path, (academic_out.dump(yard, format, path) for yard in yards))


def each_yard(
    path: Path, h: float | None, format: str | None, options: Mapping[str, Any]
) -> Iterator[Instance | BrpError]:
    """The yards under `path`, with an error in place of each bad one. Never empty."""
    export_reader = _upward.export_reader(options, h) if options else None
    path, format = as_path(path), format_name(format)
    found = False
    for file in files_under(path):
        found = True
        try:
            with _located(file, InvalidInstance):
                data = read_bytes(file)
                if export_reader is None and holds_only_numbers(data, format):
                    reader: Reader = PlainReader(h)
                else:
                    reader = export_reader or _upward.export_reader({}, h)
                yield from yards_in(reader, file, data, format)
        except BrpError as error:
            yield error
        except OSError as error:
            if file == path:
                raise
            yield InvalidInstance(f"{file}: {error.strerror}")
    if not found:
        yield InvalidInstance(f"{path}: the folder holds no yard")


def format_name(name: str | None) -> str | None:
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
