"""A batch's results file, with a versioned JSON line per yard, and the means drawn from it."""

import hashlib
import json
import os
from collections import Counter, defaultdict, deque
from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any, BinaryIO, NamedTuple

from .. import _core
from .._errors import BrpError
from .._formats import own_json
from .._many import Failure
from .._model import facts
from .._model.instance import Instance
from .._model.result import Result
from . import locking

FORMAT = own_json.BATCH
_LINE_START = f'{{"format": "{FORMAT}"'.encode()
_MEANS = ("relocations", "lower_bound", "seconds")

Record = dict[str, Any]


class Entry(NamedTuple):
    """Identifies a yard. The digest is of its contents, so an edited yard is solved again."""

    file: str
    position: int
    digest: str

    @classmethod
    def of(
        cls, file: str, position: int, yard: Instance | BrpError, *, timed: bool = False
    ) -> Entry:
        digest = ""
        if isinstance(yard, Instance):
            rules: list[object] = [
                yard.heights,
                yard.stay_from,
                facts.groups(yard) if yard.within or facts.unusable(yard) else None,
            ]
            if timed:
                rules += [yard.positions, yard.zones]
            # A yard without any of these keeps the digest that the first release gave it.
            later = rules if any(rule is not None for rule in rules) else []
            content = json.dumps(
                [yard.h, yard.stacks, yard.bays if yard.within_bay else None, *later]
            )
            digest = hashlib.sha256(content.encode()).hexdigest()[:16]
        return cls(file if file == "-" else os.path.realpath(file), position, digest)

    @property
    def content(self) -> object:
        """What a move leaves unchanged. A file that could not be read has no digest."""
        return self.digest or (os.path.basename(self.file), self.position)


class Journal:
    def __init__(self, path: str, settings: Record, files: Iterable[str]) -> None:
        self._path, self._settings = path, settings
        self._files = set(map(os.path.realpath, files))
        self._offsets: dict[Entry, int] = {}
        # The lines whose file is not among `files`, since it may have moved, by content.
        self._strays: dict[object, deque[int]] = defaultdict(deque)

    def __enter__(self) -> Journal:
        locking.check_resumable(self._path, "batch")
        with ExitStack() as stack:
            self._file: BinaryIO = stack.enter_context(open(self._path, "a+b"))
            locking.lock(self._path, "batch", stack)
            self._load()
            self._resources = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._resources.close()

    def _load(self) -> None:
        self._file.seek(0)
        offset = 0
        for number, line in enumerate(self._file, 1):
            if not line.endswith(b"\n") and _LINE_START.startswith(line[: len(_LINE_START)]):
                # The run was killed in the middle of this line.
                self._file.truncate(offset)
                return
            try:
                if line.strip() or not line.endswith(b"\n"):
                    entry = self._entry_of(line)
                    self._offsets[entry] = offset
                    if entry.file not in self._files:
                        self._strays[entry.content].append(offset)
            except BrpError as error:
                raise BrpError(f"{self._path}, line {number}: {error}") from None
            offset += len(line)

    def _entry_of(self, line: bytes) -> Entry:
        try:
            record = json.loads(line)
            own_json.check_version(record, FORMAT)
            theirs = dict(record["options"])
            Summary().add(record)
            entry = Entry(str(record["file"]), int(record["index"]), str(record["digest"]))
        except BrpError:
            raise
        except ValueError, KeyError, TypeError, RecursionError:
            raise BrpError("this is not a batch result; choose another output file") from None
        for name, value in self._settings.items():
            if theirs.get(name) != value:
                raise BrpError(
                    f"made with other options ({name}={theirs.get(name)}, not {value});"
                    " use the same ones, or another output file"
                )
        return entry

    def find(self, entry: Entry) -> Record | None:
        if entry in self._offsets:
            self._file.seek(self._offsets[entry])
        elif strays := self._strays.get(entry.content):
            self._file.seek(strays.popleft())
        else:
            return None
        record: Record = json.loads(self._file.readline())
        return record

    def append(self, entry: Entry, outcome: Result | Failure) -> Record:
        # A reader of version 1 would resume such a batch under other rules.
        is_new = any(map(self._settings.get, ("crane", "within", "heights", "unrestricted")))
        record: Record = {"format": FORMAT, "version": 2 if is_new else 1}
        record |= {"file": entry.file, "index": entry.position, "digest": entry.digest}
        if isinstance(outcome, Failure):
            record["error"] = str(outcome.error)
        else:
            record |= {key: getattr(outcome.instance, key) for key in ("name", "w", "h", "n")}
            record |= own_json.figures(outcome)
            if self._settings["plans"]:
                record |= own_json.plan_fields(outcome)
        record |= {"options": self._settings, "release": _core.VERSION}
        self._file.write(json.dumps(record).encode() + b"\n")
        self._file.flush()
        return record


class Summary:
    """Totals by class: the yards of one width and height limit."""

    def __init__(self) -> None:
        self.yards = self.failures = 0
        self._means: tuple[str, ...] = _MEANS
        self._totals: dict[tuple[int, int], Counter[str]] = defaultdict(Counter)

    def add(self, record: Record) -> None:
        self.yards += 1
        if "error" in record:
            self.failures += 1
            return
        totals = self._totals[record["w"], record["h"]]
        totals["yards"] += 1
        for key in ("optimal", *_MEANS):
            totals[key] += record[key]
        if record.get("crane_seconds") is not None:
            totals["crane_seconds"] += record["crane_seconds"]
            self._means = (*_MEANS, "crane_seconds")

    def as_object(self) -> Record:
        classes = [
            {"w": w, "h": h, "yards": totals["yards"], "optimal": totals["optimal"]}
            | {key: totals[key] / totals["yards"] for key in self._means}
            for (w, h), totals in sorted(self._totals.items())
        ]
        return {"yards": self.yards, "failed": self.failures, "classes": classes}

    def as_table(self) -> str:
        counts = ("w", "h", "yards", "optimal")
        widths = dict.fromkeys(counts, 7) | {key: max(12, len(key)) for key in self._means}
        lines = [" ".join(f"{key:>{width}}" for key, width in widths.items())]
        for row in self.as_object()["classes"]:
            cells = [f"{row[key]:{widths[key]}}" for key in counts]
            cells += [f"{row[key]:{widths[key]}.3f}" for key in self._means]
            lines.append(" ".join(cells))
        return "\n".join([*lines, f"{self.yards} yards, {self.failures} failed"])
