"""From a file's bytes to its yards, through drafts."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from .._errors import BrpError, collected_notes, warn
from .._files import decode, name_of
from .._model.instance import Instance
from .draft import Draft
from .research import academic


class Reader(Protocol):
    def drafts(self, path: str, data: bytes, format: str | None) -> Iterator[Draft]: ...
    def build(self, draft: Draft, path: str) -> Instance: ...


@dataclass
class PlainReader:
    """Reads a research format, for a call without options."""

    h: float | None

    def drafts(self, path: str, data: bytes, format: str | None) -> Iterator[Draft]:
        yield from academic.read(decode(data), format, path, empty=None)

    def build(self, draft: Draft, path: str) -> Instance:
        return draft.build(path, self.h)


def holds_only_numbers(data: bytes, format: str | None) -> bool:
    """Such a file is surely in a research format, since a table has words or delimiters."""
    if format not in (None, "grid", *academic.READERS):
        return False
    return bool(data.strip()) and not data.translate(None, delete=b"0123456789 \r\n")


def yards_in(
    reader: Reader, path: str, data: bytes, format: str | None
) -> Iterator[Instance | BrpError]:
    """Each yard, or its error. A fault in the file itself is raised."""
    drafts = reader.drafts(path, data, format)
    while (draft := _next_draft(drafts, path)) is not None:
        try:
            yield reader.build(draft, path)
        except BrpError as error:
            yield error


def _next_draft(drafts: Iterator[Draft], path: str) -> Draft | None:
    try:
        with collected_notes() as notes:
            return next(drafts, None)
    finally:
        # Python shows equal warnings only once, which would hide those of a second file.
        for note in notes:
            warn(f"{name_of(path)}: {note}")
