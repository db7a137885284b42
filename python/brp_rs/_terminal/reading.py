"""From a file or a data frame to drafts of yards, with notes that name the file."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._errors import collected_notes, warn
from .._files import name_of
from . import detect
from .draft import Draft
from .options import Options
from .tables import header
from .tables.drafting import draft_of
from .tables.sources import frames
from .tables.survey import Survey


@contextmanager
def collector_paused() -> Iterator[None]:
    """A large table makes millions of objects and no garbage, which Python would search in vain
    for a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def of_file(path: str, format: str | None, options: Options) -> Iterator[Draft]:
    contents = detect.contents(path, format, options)
    while True:
        try:
            with collected_notes() as notes, collector_paused():
                found = next(contents, None)
                draft = _of_table(found, options) if isinstance(found, header.Table) else found
        finally:
            # Python shows equal warnings only once, which would hide those of a second file.
            for note in notes:
                warn(f"{name_of(path)}: {note}")
        if draft is None:
            return
        yield draft


def of_frame(frame: Any, options: Options) -> Draft:
    with collector_paused():
        return _of_table(header.table(frames.rows(frame), options), options)


def _of_table(table: header.Table, options: Options) -> Draft:
    survey = Survey(table, options)
    survey.check()
    return draft_of(survey)
