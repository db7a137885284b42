"""The events of all logs that a state has answered, so that none is done twice.

Each is kept as its time and a few digests, in 26 bytes.
"""

from __future__ import annotations

import base64
from hashlib import blake2b
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import InvalidInstance
from ..._terminal.logs.log import Log
from ..._terminal.profile import MEANINGS

Records = NDArray[np.void]

RECORD = np.dtype(
    [
        ("time", "<f8"),
        ("box", "<u8"),
        # Of all that the event says but its time and its labels.
        ("content", "<u8"),
        ("call", "u1"),
        ("marks", "u1"),
    ]
)
# The marks: the yard was changed by the event, and a log began with it.
DONE, STARTS_A_LOG = 1, 2


def _digest(*parts: object) -> int:
    text = "\n".join(map(str, parts)).encode(errors="replace")
    return int.from_bytes(blake2b(text, digest_size=8).digest(), "little")


def records_of(log: Log) -> Records:
    """One for each event, in turn."""
    records = np.zeros(len(log), RECORD)
    for turn, row, call, container, time in log:
        said: list[Any] = [call, container]
        if call is None:
            said.append(log.rows.flaws[row][0])
        elif log.departures and call not in ("fetch", "move"):
            said.append(log.departures[row])
        if "id" in log.extras and log.extras["id"][row] is not None:
            said.append(log.extras["id"][row])
        if call == "move" and log.slots and (slot := log.slots[row]):
            said.append(slot.stack)
        code = len(MEANINGS) if call is None else MEANINGS.index(call)
        records[turn] = time, _digest(container), _digest(*said), code, 0
    records["marks"][:1] = STARTS_A_LOG
    return records


def as_text(records: bytes) -> str:
    return base64.b64encode(records).decode()


def from_text(text: object) -> bytes:
    try:
        records = base64.b64decode(text, validate=True)  # type: ignore[arg-type]
    except (ValueError, TypeError):
        records = None
    if records is None or len(records) % RECORD.itemsize:
        raise InvalidInstance('"answered" is damaged')
    return records
