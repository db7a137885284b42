"""`brp-rs batch`: solves the yards that the journal lacks, then prints the means of each class."""

import glob
import inspect
import json
import logging
import os
import sys
from argparse import Namespace
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict
from itertools import chain
from typing import Any

from .. import _arguments
from .._errors import BrpError, InvalidInstance, import_extra, printable
from .._files import files_under
from .._many import METHODS, PENDING_PER_WORKER, Failure, check_options, solve_many
from .._model.instance import Instance
from .._views.progress import bar
from . import options
from .exit_codes import SOME_FAILED
from .journal import Entry, Journal, Summary


def run(flags: Namespace) -> int:
    method, given = options.searching(flags)
    check_options(method, given)
    files = _files(flags)
    summary = Summary()
    with ExitStack() as stack:
        journal = stack.enter_context(Journal(flags.output, _settings(flags, method, given), files))
        executor, max_pending = stack.enter_context(_cluster(flags.scheduler))
        show = stack.enter_context(bar())
        waiting: deque[tuple[Entry, float]] = deque()

        def count(record: dict[str, Any], fraction: float) -> None:
            summary.add(record)
            if flags.progress is not False:
                show(fraction, f"{summary.yards} yards, {summary.failures} failed")

        def unsolved() -> Iterator[Instance | BrpError]:
            for entry, yard, fraction in _entries(flags, files):
                if (record := journal.find(entry)) is not None:
                    count(record, fraction)
                else:
                    waiting.append((entry, fraction))
                    yield yard

        results = solve_many(
            unsolved(), method=method, executor=executor, max_pending=max_pending, **given
        )
        if isinstance(results, Generator):
            stack.callback(results.close)  # It cancels the yards that are waiting.
        for outcome in results:
            entry, fraction = waiting.popleft()
            if isinstance(outcome, Failure):
                print(f"\rbrp-rs: skipped: {printable(str(outcome.error))}", file=sys.stderr)
            count(journal.append(entry, outcome), fraction)
    print(json.dumps(summary.as_object()) if flags.json else summary.as_table())
    return SOME_FAILED if summary.failures else 0


def _files(flags: Namespace) -> list[str]:
    """Each file once, however often it is named."""
    files = {}
    for path in chain.from_iterable(map(_expanded, flags.paths)):
        if path != "-":
            os.stat(path)
        for file in files_under(path):
            files[os.path.realpath(file)] = file
    files.pop(os.path.realpath(flags.output), None)
    if not files:
        raise BrpError(f"no yard files in {', '.join(flags.paths)}")
    return list(files.values())


def _expanded(path: str) -> list[str]:
    """Windows leaves it to the program to expand a pattern such as *.txt."""
    return [path] if os.path.exists(path) else sorted(glob.glob(path)) or [path]


def _settings(flags: Namespace, method: str, given: dict[str, Any]) -> dict[str, Any]:
    """All that shapes a result, defaults spelled out. The rest shows in each yard's digest."""
    parameters = inspect.signature(METHODS[method]).parameters
    names = [name for name in parameters if name not in ("stacks", "h", "initial", "progress")]
    settings = {name: given.get(name, parameters[name].default) for name in names}
    if "threads" in settings:
        settings["threads"] = given.get("threads", 1)
    for name, canonical in (("heuristic", _arguments.heuristic), ("bound", _arguments.bound)):
        if settings.get(name) is not None:
            settings[name] = canonical(settings[name])
    reading = {"h": flags.h, "empty_stacks": flags.empty_stacks, "within_bay": flags.within_bay}
    # The lines of the first release lack this key, so restricted moves must give None here too.
    settings["unrestricted"] = None if settings.pop("restricted", True) else True
    if settings.get("crane"):
        settings["crane"] = asdict(settings["crane"])
    reading |= {"within": flags.within, "heights": flags.heights}
    return {"method": method} | settings | reading | {"plans": flags.plans}


def _entries(
    flags: Namespace, files: list[str]
) -> Iterator[tuple[Entry, Instance | BrpError, float]]:
    """Each yard, with a guess at the fraction of the batch that is done with it."""
    timed = options.crane(flags) is not None
    for position, file in enumerate(files):
        try:
            size, read = max(1, os.path.getsize(file) if file != "-" else 1), 0
            for index, yard in enumerate(options.yards(flags, file)):
                if isinstance(yard, Instance):
                    read += yard.n * (len(str(yard.n)) + 1) + 2 * yard.w
                fraction = (position + min(1, read / size)) / len(files)
                yield Entry.of(file, index, yard, timed=timed), yard, fraction
        except OSError as problem:
            error = InvalidInstance(f"{file}: {problem.strerror}")
            yield Entry.of(file, 0, error), error, (position + 1) / len(files)


@contextmanager
def _cluster(address: str | None) -> Iterator[tuple[Executor | None, int | None]]:
    """An executor on a Dask cluster, and how many yards keep it busy. Dask reruns lost tasks."""
    if address is None:
        yield None, None
        return
    distributed = import_extra("distributed", "dask")
    logging.disable()  # Dask logs every lost connection with a traceback, through many loggers.
    try:
        client = distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BrpError(f"cannot reach the scheduler at {address}: {error}") from None
    try:
        workers = max(16, sum(client.nthreads().values()))
        yield client.get_executor(pure=False), PENDING_PER_WORKER * workers
    except Exception as error:
        # A dead scheduler shows as any of several errors, by where the client happened to be.
        from_dask = type(error).__module__.startswith("distributed")
        if not (from_dask or isinstance(error, CancelledError) or client.status != "running"):
            raise
        reason = f"lost the scheduler at {address}"
        if isinstance(error, distributed.KilledWorker):
            reason = "a yard kept killing its worker"
        raise BrpError(f"the cluster failed: {reason}; run again to resume") from None
    finally:
        with suppress(Exception):
            client.close(timeout=5)
