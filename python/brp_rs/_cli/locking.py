"""Keeps two commands from writing to one file."""

import os
from contextlib import ExitStack
from typing import Any

from .._errors import BrpError
from .._files import descriptor_named


def check_resumable(path: str, command: str) -> None:
    is_stream = path == "-" or descriptor_named(path) is not None
    if is_stream or (os.path.exists(path) and not os.path.isfile(path)):
        raise BrpError(f"{path}: a {command} needs a regular file, to resume from")


def lock(path: str, command: str, stack: ExitStack) -> None:
    """The lock is held until `stack` is closed."""
    import filelock  # Slow to import, and few commands need it.

    folder, name = os.path.split(os.path.realpath(path))
    # A soft lock is a mere file, which a killed run would leave in the way of the next.
    settings: dict[str, Any] = {"timeout": 0}
    if hasattr(filelock.FileLock, "fallback_to_soft"):
        settings["fallback_to_soft"] = False
    try:
        stack.enter_context(filelock.FileLock(os.path.join(folder, f".{name}.lock"), **settings))
    except filelock.Timeout:
        raise BrpError(f"{path}: another {command} is writing to it") from None
    except OSError, NotImplementedError:
        pass  # Some network file systems have no locks.
