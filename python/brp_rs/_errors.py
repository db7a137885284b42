"""The errors and the warning that the package raises."""

from __future__ import annotations

import importlib
import reprlib
import warnings
from types import ModuleType


class BrpError(ValueError):
    """Bad input. The message is one line that names the cause and the place."""


class InvalidInstance(BrpError):
    """The yard, or the file that should hold one, is malformed."""

    _stack: int | None = None
    """The stack at fault, which lets a reader add the line that it came from."""


class InfeasibleInstance(InvalidInstance):
    """The yard is well formed, but too full to be emptied in order."""


class InvalidPlan(BrpError):
    """The moves break a rule or do not empty the yard."""


class UndecidedPlan(BrpError):
    """The moves could be neither confirmed nor refuted."""


class BrpWarning(UserWarning):
    """Something was assumed while reading a file, or left out while writing one."""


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


def warn(message: str) -> None:
    warnings.warn(printable(message), BrpWarning, stacklevel=2)


def shown(value: object) -> str:
    """A user's value, short and on one line."""
    if isinstance(value, int) and value.bit_length() > 256:
        return "a huge number"
    return " ".join(reprlib.repr(value).split())


def printable(text: str) -> str:
    """The text with its control characters spelled out, so that a terminal does not obey them."""
    return text if text.isprintable() else "".join(map(_spelled_out, text))


def _spelled_out(character: str) -> str:
    return character if character.isprintable() else ascii(character)[1:-1]
