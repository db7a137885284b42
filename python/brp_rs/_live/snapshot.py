"""Turns boxes that are known by their windows into an `Instance`, whose blocks have priorities."""

from collections.abc import Iterable
from dataclasses import replace

from .._model.instance import Instance
from .ground import by_stack
from .saved import State


def _priorities(windows: Iterable[int | None], *, as_ranks: bool) -> dict[int | None, int]:
    """Each window's priority: its rank from 1, or else the window itself.

    None is the window of the boxes that stay. It always has an entry, which is the last priority.
    """
    announced = sorted({window for window in windows if window is not None})
    priorities: dict[int | None, int] = {}
    for rank, window in enumerate(announced, 1):
        priorities[window] = rank if as_ranks else window
    priorities[None] = max(priorities.values(), default=0) + 1
    return priorities


def in_order_of(windows: list[int | None], instance: Instance) -> Instance:
    """The same yard, with the rank of each block's window as its priority."""
    priorities = _priorities(windows, as_ranks=True)
    stacks = by_stack(instance, (priorities[window] for window in windows))
    return replace(
        instance,
        stacks=tuple(map(tuple, stacks)),
        departures=None,
        stay_from=priorities[None] if None in windows else None,
    )


def instance_of(state: State) -> Instance:
    """The boxes of a window share a priority, and unannounced ones stay."""
    names, windows, texts = [], [], []
    for stack in state.stacks:
        names.append(tuple(name for name, _, _, _, _ in stack))
        windows.append([window for _, window, _, _, _ in stack])
        texts.append(tuple(text for _, _, text, _, _ in stack))
    departures = {(window, text) for stack in state.stacks for _, window, text, _, _ in stack}
    distinct_windows = {window for window, _ in departures}
    # The window of a date is a count of seconds, which would be no use to read as a priority.
    are_dates = state.calendar.kind == "dates"
    priorities = _priorities(distinct_windows, as_ranks=are_dates)
    do_texts_say_more = any(text not in ("", str(window)) for window, text in departures)
    return replace(
        state.ground,
        stacks=tuple(tuple(priorities[window] for window in stack) for stack in windows),
        container_names=tuple(names),
        departures=tuple(texts) if do_texts_say_more else None,
        date_format=None if are_dates else state.ground.date_format,
        stay_from=priorities[None] if None in distinct_windows else None,
    )
