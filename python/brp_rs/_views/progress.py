"""A one-line progress bar, for terminals, logs and notebooks."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .._result import Progress

_WIDTH = 20


class Bar:
    """Redraws itself in place where it can. In a log it adds a line every few seconds."""

    def __init__(self) -> None:
        self._text = self._drawn = ""
        self._due = 0.0
        self._display: Any = None
        ipython = sys.modules.get("IPython")
        self._in_notebook = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
        self._in_terminal = not self._in_notebook and sys.stderr is not None and sys.stderr.isatty()

    def show(self, fraction: float | None, text: str) -> None:
        if fraction is not None:
            filled = round(_WIDTH * min(fraction, 1))
            text = f"[{'#' * filled}{'-' * (_WIDTH - filled)}] {text}"
        self._text = text
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + (0.1 if self._in_terminal or self._in_notebook else 5)
            self._draw()

    def _draw(self) -> None:
        if self._in_notebook:
            from IPython.display import Pretty, display

            self._display = self._display or display(Pretty(""), display_id=True)
            self._display.update(Pretty(self._text))
        elif self._in_terminal:
            print(f"\r{self._text:{len(self._drawn) + 1}}", end="", file=sys.stderr, flush=True)
        else:
            print(self._text, file=sys.stderr, flush=True)
        self._drawn = self._text

    def close(self) -> None:
        if self._text != self._drawn:
            self._draw()
        if self._in_terminal and self._drawn:
            print(file=sys.stderr)


@contextmanager
def search_bar(time_limit: float) -> Iterator[Callable[[Progress], None]]:
    bar = Bar()

    def show(progress: Progress) -> None:
        seconds, best, bound = progress
        fraction = seconds / time_limit if 0 < time_limit < math.inf else None
        bar.show(1 if best == bound else fraction, f"{seconds:.1f} s, best {best}, bound {bound}")

    try:
        yield show
    finally:
        bar.close()
