"""Keeps a live yard on disk, so that a run that is killed loses nothing that it has answered.

Each event is appended to the file before it is answered. Now and then the file is replaced by the
yard as it stands, which keeps it short.
"""

import json
import math
import os
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

import numpy as np

from ..._errors import InvalidInstance
from ..._files import read_bytes, write_atomically
from ..._live import saved
from ..._live.saved import Document
from ..._live.yard import LiveYard, document_of, restored
from .. import locking
from . import answered

_FEWEST_BYTES_TO_REWRITE = 2**20
# Many more would take the file past the size limit of one that is read.
_MOST_RECORDS = 2_000_000


class StateFile:
    """A live yard's file, with what the command needs to go on from it.

    Attributes:
        progress: The last answer, the history that primed the yard, how the logs spell dates, and
            a line that waits for its end.
        answered: A record of each event that came from a log.
    """

    def __init__(self, path: str, stack: ExitStack) -> None:
        locking.check_resumable(path, "live yard")
        locking.lock(path, "live yard", stack)
        self._path, self._room = path, 0
        self.progress: Document = {}
        self.answered = bytearray()
        self.was_cut_short = False

    def load(self, threads: int | None, **settings: Any) -> LiveYard | None:
        if not os.path.exists(self._path) or not os.path.getsize(self._path):
            return None
        try:
            documents = saved.documents_in(read_bytes(self._path))
            yard = restored(documents, threads, **settings)
            self.progress = documents[-1].get("progress", {})
            if not isinstance(self.progress, dict):
                raise InvalidInstance('"progress" must be an object')
            for document in documents:
                self.answered += answered.from_text(document.get("answered", ""))
        except InvalidInstance as error:
            raise InvalidInstance(f"{self._path}: {error}") from None
        self.was_cut_short = len(documents) > 1 and documents[-1]["call"] is not None
        return yard

    def rewrite(self, yard: LiveYard) -> None:
        self._forget_the_oldest()
        write_atomically(self._path, self._line(document_of(yard), self.answered))
        self._room = max(os.path.getsize(self._path), _FEWEST_BYTES_TO_REWRITE)

    def rewrite_if_long(self, yard: LiveYard) -> None:
        if self._room < 0:
            self.rewrite(yard)

    def append(self, call: Document, record: bytes) -> None:
        line = "".join(self._line(call, record)).encode()
        with open(self._path, "ab") as file:
            file.write(line)
            file.flush()
            os.fsync(file.fileno())
        self.answered += record
        self._room -= len(line)

    def _forget_the_oldest(self) -> None:
        """Any event up to the time of the latest that is forgotten then counts as answered."""
        excess = len(self.answered) - _MOST_RECORDS * answered.RECORD.itemsize
        if excess > 0:
            times = np.frombuffer(bytes(self.answered[:excess]), answered.RECORD)["time"]
            del self.answered[:excess]
            if (latest := times[~np.isnan(times)].max(initial=self.horizon)) > self.horizon:
                self.progress["horizon"] = float(latest)

    @property
    def horizon(self) -> float:
        horizon = self.progress.get("horizon")
        return horizon if isinstance(horizon, float) else -math.inf

    def _line(self, document: Document, records: bytes | bytearray) -> Iterator[str]:
        """In pieces, since each whole copy of the records may take a tenth of a gigabyte."""
        yield json.dumps(document | {"progress": self.progress}).removesuffix("}")
        yield ', "answered": "'
        yield from answered.as_text(records)
        yield '"}\n'
