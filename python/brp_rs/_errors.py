"""Raises errors and warnings, and words them. The public classes are in `__init__.py`."""

import importlib
import inspect
import re
import reprlib
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from types import ModuleType

from . import BrpError as BrpError
from . import BrpWarning as BrpWarning
from . import InfeasibleInstance as InfeasibleInstance
from . import InvalidInstance as InvalidInstance
from . import InvalidPlan as InvalidPlan
from . import NoRoom as NoRoom

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_COLLECTED_NOTES: ContextVar[list[str] | None] = ContextVar("notes", default=None)


class UndecidedPlan(BrpError):
    """The moves could be neither confirmed nor refuted."""


class MissingExtra(ImportError):
    """An optional dependency is not installed."""


def import_extra(module: str, extra: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingExtra(
            f"this needs {package}: install brp-rs with its '{extra}' extra"
        ) from error


def warn(note: str) -> None:
    """Warns at the caller's own line, since Python shows a text only once for each line."""
    if (notes := _COLLECTED_NOTES.get()) is not None:
        notes.append(printable(note))
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in ("brp_rs", "contextlib"):
        frame, level = frame.f_back, level + 1
    warnings.warn(printable(note), BrpWarning, stacklevel=level)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """Within the block, what `warn` is given goes to this list, and no warning is raised."""
    notes: list[str] = []
    token = _COLLECTED_NOTES.set(notes)
    try:
        yield notes
    finally:
        _COLLECTED_NOTES.reset(token)


def shown(value: object) -> str:
    """A user's value, short and on one line."""
    if isinstance(value, int) and value.bit_length() > 256:
        return "a huge number"
    return " ".join(reprlib.repr(value).split())


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(values: Iterable[object], most: int = 6) -> str:
    """The first few of a user's values."""
    first = list(islice(values, most + 1))
    text = ", ".join(map(shown, first[:most]))
    return f"{text}, ..." if len(first) > most else text


def printable(text: str) -> str:
    """The text with its control characters spelled out, so that a terminal does not obey them."""
    return text if text.isprintable() else "".join(map(_spelled_out, text))


def _spelled_out(character: str) -> str:
    is_harmless = character.isprintable() or unicodedata.category(character) == "Zs"
    return character if is_harmless else ascii(character)[1:-1]


def without_controls(text: str) -> str:
    """As `printable`, for a file. Marks that cannot be seen, such as a soft hyphen, are kept."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def at_stack(error: InvalidInstance, stack: int) -> InvalidInstance:
    """Notes the stack at fault, which lets a reader add the line that it came from."""
    vars(error)["_stack"] = stack
    return error


def stack_at_fault(error: InvalidInstance) -> int | None:
    return vars(error).get("_stack")
