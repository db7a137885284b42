"""Solves a stream of yards, in order, in bounded memory."""

import atexit
import inspect
import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

from . import _arguments
from ._errors import BrpError, InvalidInstance, shown
from ._formats.calls import read
from ._model.instance import Instance, as_instance
from ._model.result import Result
from ._public import public
from ._solvers import beam_search, exact, greedy, solve

METHODS: dict[str, Callable[..., Result]] = {
    "solve": solve,
    "beam_search": beam_search,
    "exact": exact,
    "greedy": greedy,
}
# Enough that one slow yard at the head of the queue does not idle the other workers.
PENDING_PER_WORKER = 16
_AT_EXIT: set[Callable[[], None]] = set()


@public
@dataclass(frozen=True)
class Failure:
    """Stands in for the result of a bad yard: the one at `index` of the input."""

    index: int
    name: str | None
    error: BrpError


@public
def solve_many(
    instances: Iterable[Any],
    *,
    method: str = "solve",
    executor: Executor | None = None,
    max_pending: int | None = None,
    **options: Any,
) -> Iterator[Result | Failure]:
    """Yields a `Result` per yard, in order, or a `Failure` for a bad one.

    Args:
        instances: Each an `Instance`, a `(stacks, h)` pair, a path, or stacks if `h` is among
            the options. They are read as they are needed.
        method: "solve", "beam_search", "exact" or "greedy".
        executor: Where to run. By default, threads on this process's cores.
        max_pending: The most yards in hand at once. Raise it for an executor with many workers.
        options: For the method. `threads` is per yard, and defaults to 1.
    """
    method = method_name(method)
    check_options(method, options)
    if isinstance(instances, (str, os.PathLike)) or not isinstance(instances, Iterable):
        raise BrpError(f"instances must be an iterable of yards, not {shown(instances)}")
    if method != "greedy" and options.get("threads") is None:
        options["threads"] = 1
    workers = max(1, _arguments.usable_cores() // int(options.get("threads", 1)))
    if max_pending is None:
        max_pending = PENDING_PER_WORKER * workers
    window = _arguments.integer("max_pending", max_pending, 1)
    if executor is None:
        return _on_threads(workers, instances, method, options, window)
    return _in_order(executor, instances, method, options, window)


def method_name(method: object) -> str:
    return _arguments.choice("method", method, tuple(METHODS), {"beam": "beam_search"})


def options_of(method: str) -> list[str]:
    return list(inspect.signature(METHODS[method]).parameters)[1:]


def check_options(method: str, options: dict[str, Any]) -> None:
    """A bad option is raised here, once, and not as a failure of every yard."""
    for name in options:
        if name not in options_of(method):
            raise BrpError(f"{method} has no option {name!r}")
    tried = {name: value for name, value in options.items() if name not in ("initial", "progress")}
    METHODS[method](Instance([], 1), **tried)


def _on_threads(
    workers: int, instances: Iterable[Any], method: str, options: dict[str, Any], window: int
) -> Generator[Result | Failure]:
    abandoned, listener = threading.Event(), options.get("progress")

    def listen(progress: object) -> None:
        if abandoned.is_set():
            raise CancelledError
        if callable(listener):
            listener(progress)

    if method != "greedy":
        options = options | {"progress": listen}
    # The searches release the GIL, so threads use every core, and nothing is pickled.
    with ThreadPoolExecutor(workers) as executor, _finally(abandoned.set, executor):
        yield from _in_order(executor, instances, method, options, window)


def _in_order(
    executor: Executor, instances: Iterable[Any], method: str, options: dict[str, Any], window: int
) -> Generator[Result | Failure]:
    pending: deque[Future[Result | Failure]] = deque()

    def cancel() -> None:
        for future in pending:
            future.cancel()

    with _finally(cancel, executor):
        for index, item in enumerate(instances):
            pending.append(executor.submit(_solve_one, index, item, method, options))
            while pending and (len(pending) >= window or pending[0].done()):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


@contextmanager
def _finally(clean_up: Callable[[], None], executor: Executor) -> Iterator[None]:
    """Cleans up on leaving the block, or when the main thread ends with it still open."""
    if threading.current_thread() is threading.main_thread():
        _hook_before(type(executor))  # type: ignore[arg-type]
        _AT_EXIT.add(clean_up)
    try:
        yield
    finally:
        _AT_EXIT.discard(clean_up)
        clean_up()


@cache
def _hook_before(_pool: type) -> None:
    """A pool finishes its whole queue at exit, before `atexit` runs or a generator is closed.

    Only the hook that the pools themselves use is early enough. The last to register runs first.
    """
    register = getattr(threading, "_register_atexit", atexit.register)
    register(_clean_up_all)


def _clean_up_all() -> None:
    for clean_up in list(_AT_EXIT):
        clean_up()


def _solve_one(index: int, item: Any, method: str, options: dict[str, Any]) -> Result | Failure:
    options = dict(options)
    try:
        return METHODS[method](_as_yard(item, options.pop("h", None)), **options)
    except BrpError as error:
        # Dask would pickle the error behind this one too, which may be the core's own.
        error.__context__ = None
        name = os.fspath(item) if isinstance(item, (str, os.PathLike)) else None
        return Failure(index, item.name if isinstance(item, Instance) else name, error)


def _as_yard(item: Any, h: float | None) -> Instance:
    if isinstance(item, BrpError):
        raise item
    if isinstance(item, (str, os.PathLike)):
        try:
            return read(item, h)
        except OSError as error:
            raise InvalidInstance(f"{item}: {error.strerror}") from None
    if isinstance(item, (tuple, list)) and len(item) == 2 and not isinstance(item[1], Iterable):
        return as_instance(*item)
    return as_instance(item, h)
