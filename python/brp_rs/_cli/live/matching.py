"""Pairs records by their time, box and call. There may be millions, so it works in arrays."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .answered import Records

_BATCH = 2**14
_MIXER, _OTHER_MIXER = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xC2B2AE3D27D4EB4F)

Indices = NDArray[np.intp]
Key = tuple[float, int, int]
"""An event's time, box and call."""


def matches(log: Records, done: Records) -> tuple[Indices, Indices]:
    """The turns of the events that were done, and the index of each among those."""
    _, turns, indices = np.intersect1d(
        _numbered(log), _numbered(done), assume_unique=True, return_indices=True
    )
    return turns, indices


def keys_of(records: Records) -> Iterator[Key]:
    return fields_of(records, ["time", "box", "call"])


def fields_of(records: Records, names: list[str]) -> Iterator[Any]:
    for start in range(0, len(records), _BATCH):
        yield from records[start : start + _BATCH][names].tolist()


def _numbered(records: Records) -> NDArray[np.uint64]:
    """A digest of each key, and of how often it has come before. A dict would take a gigabyte."""
    bits = (records["time"] + 0.0).view(np.uint64)  # The sum turns -0.0 into 0.0.
    digests: NDArray[np.uint64] = bits * _MIXER + records["box"] + records["call"]
    order = np.argsort(digests, kind="stable")
    repeats = np.arange(len(order)) - np.searchsorted(digests[order], digests[order])
    digests[order] += repeats.astype(np.uint64) * _OTHER_MIXER
    return digests
