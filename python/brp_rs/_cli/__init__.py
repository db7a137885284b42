"""The `brp-rs` command: runs a subcommand and turns its errors into one line and an exit code."""

import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Sequence

from .._errors import BrpError, BrpWarning, MissingExtra, printable
from .._terminal.tables.problems import SEPARATOR
from .exit_codes import BAD_INPUT, BROKEN_PIPE
from .parser import build_parser


def main(arguments: Sequence[str] | None = None) -> int:
    options = build_parser().parse_args(arguments)
    received = [signal.SIGINT]

    def terminate(*_: object) -> None:
        received.append(signal.SIGTERM)
        raise KeyboardInterrupt

    is_main = threading.current_thread() is threading.main_thread()
    previous = signal.signal(signal.SIGTERM, terminate) if is_main else None
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", BrpWarning)
            # They are about styles and extensions, which do not matter here.
            warnings.filterwarnings("ignore", module="openpyxl")
            warnings.showwarning = lambda message, *_, **__: _say(f"note: {message}")
            code: int = options.run(options)
        sys.stdout.flush()
        return code
    except KeyboardInterrupt:
        _say("interrupted")
        return 128 + received[-1]
    except BrokenPipeError:
        # The reader has gone. This keeps the flush at exit from failing too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except (BrpError, MissingExtra) as error:
        # A table's problems come as one line for each kind.
        parts = str(error).split(SEPARATOR) if getattr(error, "problems", ()) else [str(error)]
        for part in parts:
            _say(f"error: {part}")
    except OSError as error:
        _say(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
    except MemoryError:
        _say("error: out of memory")
    finally:
        if previous is not None:
            signal.signal(signal.SIGTERM, previous)
    return BAD_INPUT


def _say(message: str) -> None:
    print("brp-rs:", printable(" ".join(message.splitlines())), file=sys.stderr)
