"""How far a log has been answered, so that a later run can go on from there."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from typing import Any

from ..._errors import BrpError, counted, warn


class LogPosition:
    """A log is known by its contents. One that has grown since is the same log."""

    def __init__(self, lines: Sequence[tuple[int, str]]) -> None:
        self._lines, self._count, self._digest = lines, 0, hashlib.sha256()
        first = lines[0][1] if lines else ""
        self._start = hashlib.sha256(first.encode(errors="replace")).hexdigest()[:16]

    def mark(self) -> dict[str, Any]:
        return {
            "start": self._start,
            "events": self._count,
            "digest": self._digest.hexdigest()[:16],
        }

    def resume(self, mark: object) -> bool:
        """Skips what an earlier run has answered, if that was of this log."""
        if not isinstance(mark, dict) or mark.get("start") != self._start:
            return False
        if not any(self.mark() == mark for _ in self):
            raise BrpError(
                f"the state has answered {mark.get('events')} events of this log, but those lines"
                " have changed since; put them back, or give the new events in a log of their own"
            )
        warn(f"{counted(self._count, 'event')} of this log had been answered already")
        return True

    def __iter__(self) -> Iterator[tuple[int, str]]:
        while self._count < len(self._lines):
            number, line = self._lines[self._count]
            self._digest.update(line.encode(errors="replace") + b"\n")
            self._count += 1
            yield number, line
