"""Progress bars, drawn by tqdm: a widget or text in a notebook, a line in a terminal or a log."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from .._model.result import Progress

_SECONDS_BETWEEN_DRAWS, _SECONDS_BETWEEN_LOG_LINES = 0.1, 5


@contextmanager
def bar(*, has_end: bool = True) -> Iterator[Callable[[float, str], None]]:
    """Yields a function that shows the fraction that is done, and a text."""
    ipython = sys.modules.get("IPython")
    in_notebook = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    is_live = in_notebook or (sys.stderr is not None and sys.stderr.isatty())
    # Slow to import, and most calls show no bar.
    if in_notebook and find_spec("ipywidgets"):
        from tqdm.notebook import tqdm
    else:
        from tqdm import tqdm  # type: ignore[assignment]

    drawn = None

    def show(fraction: float, text: str) -> None:
        nonlocal drawn
        if sys.stderr is None:
            return  # A program without a console has nowhere to draw.
        if drawn is None:
            drawn = tqdm(
                desc=text,
                total=1 if has_end else None,
                bar_format="{percentage:3.0f}%|{bar:20}| {desc}" if has_end else "{desc}",
                mininterval=_SECONDS_BETWEEN_DRAWS if is_live else _SECONDS_BETWEEN_LOG_LINES,
                miniters=0,
            )
            if not is_live:
                print(file=sys.stderr)  # A log is read by whole lines.
        drawn.set_description_str(text, refresh=False)
        drawn.n = min(fraction, 1)
        if drawn.update(0) and not is_live:
            print(file=sys.stderr)

    try:
        yield show
    finally:
        if drawn is not None:
            drawn.close()


@contextmanager
def search_bar(time_limit: float) -> Iterator[Callable[[Progress], None]]:
    has_end = 0 < time_limit < math.inf
    with bar(has_end=has_end) as show:

        def listen(progress: Progress) -> None:
            seconds, best, bound = progress
            fraction = seconds / time_limit if has_end and best > bound else 1
            show(fraction, f"{seconds:.1f} s, best {best}, bound {bound}")

        yield listen
