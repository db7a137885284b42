"""A record of each event that a state has answered from a log, so that none is done twice."""

import base64
import re
from collections.abc import Iterator
from hashlib import blake2b
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import InvalidInstance
from ..._terminal.logs.log import Log
from ..._terminal.logs.names import box_key
from ..._terminal.profile import MEANINGS

# A multiple of 3, so that a piece of base 64 needs no padding.
_PIECE = 3 * 2**18
_DATE_IN_DIGITS = re.compile(r"(\d{1,4})\D(\d\d?)\D(\d{1,4})(?:[ T](\d\d?):(\d\d)(?::\d\d)?)?")

Records = NDArray[np.void]

RECORD = np.dtype(
    [
        ("time", "<f8"),  # As written; NaN if the log has no times.
        ("box", "<u8"),  # This and the next two are digests.
        ("content", "<u8"),  # Of the call, the box, the departure, the id and the time's digits.
        ("details", "<u4"),  # Of the stack and the labels, which may be why it was refused.
        ("call", "u1"),
        ("is_done", "?"),  # Whether it changed the yard.
        ("starts_a_log", "?"),
        ("lacks_time", "?"),  # In a log that has times. It then has its neighbour's.
        ("lacks_seconds", "?"),  # Whether all the times of its log do.
        ("lacks_stamp", "?"),  # Whether its log had no column of times, not even an unreadable one.
    ]
)


def _digest(*parts: object, size: int = 8) -> int:
    text = "\n".join(map(str, parts)).encode(errors="replace")
    return int.from_bytes(blake2b(text, digest_size=size).digest(), "little")


def _digits(stamp: object) -> object:
    """What a spreadsheet keeps of a time: "2027-03-01 08:00:15" and "1/3/2027 8:00" are equal."""
    if (found := _DATE_IN_DIGITS.fullmatch(str(stamp))) is None:
        return stamp
    *date, hour, minute = (int(part or 0) for part in found.groups())
    return sorted(date), hour, minute


def records_of(log: Log, *, with_times: bool = True) -> Records:
    """One for each event, in turn."""
    records = np.zeros(len(log), RECORD)
    # Even a time that cannot be read tells a box that comes back from a row that is given again.
    stamps, ids = log.rows.cells.get("at") if with_times else None, log.extras.get("id")
    details = [*log.rows.labels.values(), *log.extras.values(), *filter(None, [log.slots])]
    filled = records[["box", "content", "details", "call"]]
    for turn, row, call, container, _ in log:
        name = str(box_key(container))
        box = name.lstrip("0") if name.isdecimal() else name  # A spreadsheet drops the zeros.
        said: list[Any] = [call, box]
        if stamps and stamps[row]:
            said.append(_digits(stamps[row]))
        if ids and ids[row]:
            said.append(ids[row])
        if call is None:
            said.append(log.rows.flaws[row][0])
        elif call == "move" and log.slots:
            said.append(log.slots[row])
        elif call != "fetch" and log.departures and log.departures[row] is not None:
            said.append(log.departures[row])
        detail = _digest(*(cells[row] for cells in details if cells[row] is not None), size=4)
        code = len(MEANINGS) if call is None else MEANINGS.index(call)
        filled[turn] = _digest(box), _digest(*said), detail, code
    records["starts_a_log"][:1] = True
    if log.clock is None or not with_times:
        records["time"], records["lacks_stamp"] = np.nan, not stamps
    else:
        records["lacks_time"] = np.isnan(log.events.written)
        records["time"] = np.where(records["lacks_time"], log.events.times, log.events.written)
        records["lacks_seconds"] = not (records["time"] % 60).any()
    return records


def as_text(records: bytes | bytearray) -> Iterator[str]:
    """The pieces of its base 64."""
    for start in range(0, len(records), _PIECE):
        yield base64.b64encode(records[start : start + _PIECE]).decode()


def from_text(text: object) -> bytes:
    try:
        records = base64.b64decode(text, validate=True)  # type: ignore[arg-type]
    except ValueError, TypeError:
        records = None
    if records is None or len(records) % RECORD.itemsize:
        raise InvalidInstance('"answered" is damaged')
    return records
