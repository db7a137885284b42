"""Random yards, and look-alikes of the test beds in section 5 of the paper.

A seed gives the same yard in every release.
"""

import hashlib
from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

from . import _arguments, _core
from ._errors import InvalidInstance
from ._limits import MAX_BLOCKS, check_size
from ._model.instance import Instance
from ._public import public


@public
def generate(
    w: int, h: int, n: int | None = None, *, seed: int = 0, arrangement: str = "random"
) -> Instance:
    """A feasible yard of blocks 1 to `n` on `w` stacks of at most `h`.

    Args:
        n: Defaults to `w*h - (h-1)`, the most at which every yard is feasible.
        arrangement: "random" puts each block on a random stack with room, as the paper does;
            "level" makes the stacks equally high; "upside_down" puts early blocks lowest.
    """
    w, h = _arguments.integer("w", w, 1), _arguments.integer("h", h, 1)
    n = w * h - (h - 1) if n is None else _arguments.integer("n", n, 0)
    check_size(stacks=w, blocks=n)
    if n > w * h:
        raise InvalidInstance(f"{n} blocks do not fit in {w} stacks of {h}")
    arrangement = _arguments.choice("arrangement", arrangement, _core.ARRANGEMENTS)
    stacks = _core.generate(w, min(h, 2 * MAX_BLOCKS), n, arrangement, _arguments.seed(seed))
    return Instance(stacks, h, f"w{w}-h{h}-n{n}-seed{seed}")


class _Class(NamedTuple):
    w: int
    h: int
    n: int
    yards: int
    arrangement: str = "random"


def _group1() -> Iterator[_Class]:
    for h, percent in product(range(2, 6), (20, 50, 80)):
        yield _Class(6, h, -(-percent * (5 * h + 1) // 100), 50)


def _group2() -> Iterator[_Class]:
    for w, h in product(range(3, 13), repeat=2):
        yield _Class(w, h, w * h - (h - 1), 40)


def _group3() -> Iterator[_Class]:
    blocks = {
        6: {1: 70, 2: 140, 4: 280, 6: 430, 8: 570, 10: 720},
        8: {1: 90, 2: 190, 4: 380, 6: 570},
    }
    for (arrangement, yards), h in product((("random", 5), ("upside_down", 2)), blocks):
        for bays, n in blocks[h].items():
            yield _Class(16 * bays, h, n, yards, arrangement)


def _group4() -> Iterator[_Class]:
    widths = {3: range(3, 9), 4: range(4, 8), 5: range(4, 11), 6: (6, 10), 10: (6, 10), 100: (100,)}
    for tiers in widths:
        for w in widths[tiers]:
            yield _Class(w, tiers + 2, w * tiers, 40, "level")


def _group5() -> Iterator[_Class]:
    shapes = product(("level", "random"), range(3, 8), range(4, 8), range(55, 80, 5))
    for arrangement, w, h, percent in shapes:
        yield _Class(w, h, w * h * percent // 100, 40, arrangement)


def _nearly_full(widths: tuple[int, ...], heights: tuple[int, ...]) -> Iterator[_Class]:
    for w, h in product(widths, heights):
        for n in range(w * h - h, w * h):
            yield _Class(w, h, n, 100)


_FAMILIES: dict[str, Callable[[], Iterator[_Class]]] = {
    "group1": _group1,
    "group2": _group2,
    "group3": _group3,
    "group4": _group4,
    "group5": _group5,
    "group6": lambda: _nearly_full((6, 7, 8, 9, 10), (3, 4, 5, 6, 7)),
    "lbri": lambda: _nearly_full((50, 100, 500, 1000), (4, 7, 10)),
}
_AUTHORS = {"wuting": "group2", "lee": "group3", "caserta": "group4", "zhu": "group6"}
FAMILIES: tuple[str, ...] = tuple(_FAMILIES)


@public
def generate_family(
    family: str, *, seed: int = 0, per_class: int | None = None
) -> Iterator[Instance]:
    """Yards with the sizes and recipe of one of `FAMILIES`. They are not the original files.

    `per_class` is the number of yards of each size; None is the paper's number.
    """
    family = _arguments.choice("family", family, FAMILIES, _AUTHORS)
    seed = _arguments.seed(seed)
    count = None if per_class is None else _arguments.integer("per_class", per_class, 1)
    return (
        _member(f"{family}-{position:03}", kind, number, seed)
        for position, kind in enumerate(_FAMILIES[family]())
        for number in range(count or kind.yards)
    )


def _member(label: str, kind: _Class, number: int, seed: int) -> Instance:
    name = f"{label}-w{kind.w}-h{kind.h}-n{kind.n}-{number:03}"
    own_seed = int.from_bytes(hashlib.sha256(f"{name}/{seed}".encode()).digest()[:8], "big")
    stacks = _core.generate(kind.w, kind.h, kind.n, kind.arrangement, own_seed)
    return Instance(stacks, kind.h, name)
