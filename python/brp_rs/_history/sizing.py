"""The empty yard in which a log is played, where the user has given none."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from .._errors import BrpError, counted, listed
from .._formats.names import plain
from .._model import facts
from .._model.instance import Instance
from .._terminal.logs.log import Group, Log

USUAL_HEIGHT = 5


def stacks_needed(log: Log, h: int, within: Sequence[str]) -> dict[Group, int]:
    """For each group, the fewest stacks that hold its peak and leave room for any dig."""
    peaks = log.census(within).peaks
    return {group: math.ceil((peaks[group] + h - 1) / h) for group in sorted(peaks)}


def shared_out(total: int, needed: Mapping[Group, int]) -> dict[Group, int]:
    """`total` stacks, in proportion to the needs. If they can all be met, they are."""
    if total < len(needed):
        raise BrpError(
            f"{counted(total, 'stack')} cannot keep {listed(map('/'.join, needed))} apart; the log"
            f" needs {sum(needed.values())}"
        )
    shares = dict(needed) if total >= sum(needed.values()) else dict.fromkeys(needed, 1)
    spare, weight = total - sum(shares.values()), sum(needed.values())
    for group in shares:
        shares[group] += spare * needed[group] // weight
    for _ in range(total - sum(shares.values()) if shares else 0):
        shares[min(shares, key=lambda group: shares[group] / needed[group])] += 1
    return shares


def kept_apart(empty: Instance, log: Log, within: Sequence[str]) -> Instance:
    """The same empty stacks, each given to one group of the log's boxes."""
    shares = shared_out(empty.w, stacks_needed(log, empty.h, within)) if within else {}
    groups = [group for group, count in shares.items() for _ in range(count)]
    if not groups:
        return empty
    labels = {name: [group[at] for group in groups] for at, name in enumerate(within)}
    return replace(empty, labels=labels, within=tuple(within))  # type: ignore[arg-type]


def names_within(log: Log, names: Sequence[str]) -> list[str]:
    """As the log's labels spell them."""
    if places := [name for name in names if name.lower() in ("zone", "bay")]:
        raise BrpError(f"empty stacks have no {places[0]} to stay within; give a yard's file")
    spelled = ("size" if plain(name) == "size" else name for name in names)
    return [name for name in spelled if name in log.rows.labels]


def shape_of(ground: Instance) -> str:
    labels = dict(ground.labels)
    within = [name for name in ground.within if name in labels]
    usable = (stack for stack in range(ground.w) if stack not in facts.unusable(ground))
    stacks = Counter(tuple(labels[name][stack] for name in within) for stack in usable)
    return described(stacks, within, ground.h)


def what_it_needs(log: Log, ground: Instance) -> str:
    within = [name for name in ground.within if name in log.rows.labels]
    needed = stacks_needed(log, ground.h, within)
    return f"the log needs {described(needed, within, ground.h)}"


def described(stacks: Mapping[Group, int], within: Sequence[str], h: int) -> str:
    """Such as "30 stacks of 5: 18 for size 20, 12 for size 40"."""
    whole = f"{counted(sum(stacks.values()), 'stack')} of {h}"
    if not within:
        return whole

    def name(group: Group) -> str:
        pairs = zip(within, group, strict=True)
        return " and ".join(
            f"{label} {value}" if value else f"no {label}" for label, value in pairs
        )

    largest = sorted(stacks, key=lambda group: -stacks[group])
    parts = [f"{stacks[group]} for {name(group)}" for group in largest[:6]]
    return f"{whole}: {', '.join(parts)}{', ...' if len(largest) > 6 else ''}"
