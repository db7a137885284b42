"""Keeps a live yard on disk, so that a run that is killed loses nothing that it has answered.

Each event is appended to the file before it is answered. Now and then the file is replaced by the
yard as it stands, which keeps it short.
"""

from __future__ import annotations

import os
from contextlib import ExitStack
from typing import Any

from ..._errors import InvalidInstance
from ..._files import read_bytes, write_atomically
from ..._live import saved
from ..._live.saved import Document
from ..._live.yard import LiveYard, document_of, restored
from .. import locking

_FEWEST_BYTES_TO_REWRITE = 2**20


class StateFile:
    """`progress` is saved with each event. It tells a later run where this one stopped."""

    def __init__(self, path: str, stack: ExitStack) -> None:
        locking.check_resumable(path, "live yard")
        locking.lock(path, "live yard", stack)
        self._path, self._room = path, 0
        self.progress: Document = {}
        self.was_cut_short = False

    def load(self, threads: int | None, **settings: Any) -> LiveYard | None:
        if not os.path.exists(self._path) or not os.path.getsize(self._path):
            return None
        try:
            documents = saved.documents_in(read_bytes(self._path))
            yard = restored(documents, threads, **settings)
            self.progress, self.was_cut_short = (
                documents[-1].get("progress", {}),
                len(documents) > 1,
            )
            if not isinstance(self.progress, dict):
                raise InvalidInstance('"progress" must be an object')
        except InvalidInstance as error:
            raise InvalidInstance(f"{self._path}: {error}") from None
        return yard

    def rewrite(self, yard: LiveYard) -> None:
        line = saved.line_of(document_of(yard) | {"progress": self.progress})
        write_atomically(self._path, line)
        self._room = max(len(line), _FEWEST_BYTES_TO_REWRITE)

    def rewrite_if_long(self, yard: LiveYard) -> None:
        if self._room < 0:
            self.rewrite(yard)

    def append(self, call: Document, progress: Document) -> None:
        self.progress |= progress
        line = saved.line_of(call | {"progress": self.progress})
        with open(self._path, "ab") as file:
            file.write(line)
            file.flush()
            os.fsync(file.fileno())
        self._room -= len(line)
