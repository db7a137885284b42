"""Reads any file or data frame, with the options and the profile of a terminal."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from .._errors import InvalidInstance, shown
from .._formats.draft import Draft
from .._model.instance import Instance
from .._model.stacks import is_data_frame
from .._public import public
from . import amending, detect
from .options import Options
from .tables import header
from .tables.drafting import draft_of
from .tables.sources import frames
from .tables.survey import Survey


@public
def from_table(frame: Any, h: float | None = None, **options: Any) -> Instance:
    """The yard in a data frame (pandas, polars, Arrow and others) with a row per container.

    Args:
        h: The height limit, which a table does not show.
        **options:
            `columns` maps a role (container, zone, bay, row, stack, tier, position, priority,
            departure, size, height) to a column whose name is not recognised. `position` is the
            pattern of a position code, such as "ZZBBRT". `empty_stacks` is a number of empty
            stacks, or their names. `within_bay` keeps relocations within their bay, and `within`
            among stacks that agree in any columns. `heights` is a limit per stack. `day_first`
            settles dates such as 01/02/2026, `date_format` any others, and `decimal` ("." or ",")
            numbers such as 1,234. `profile` and its other fields work here too.
    """
    if not is_data_frame(frame):
        raise InvalidInstance(f"from_table needs a data frame, not {shown(frame)}")
    checked = Options.of(options, h)
    with collector_paused():
        draft = _draft_of_table(header.table(frames.rows(frame), checked), checked)
    return amending.build(draft, None, h, checked)


class ExportReader:
    """The `Reader` for a file that may be a table, or for a call with options."""

    def __init__(self, options: Mapping[str, Any], h: float | None) -> None:
        self._options = Options.of(options, h)
        self._h = h

    def drafts(self, path: str, data: bytes, format: str | None) -> Iterator[Draft]:
        contents = detect.contents(path, data, format, self._options)
        while True:
            with collector_paused():
                found = next(contents, None)
                if isinstance(found, header.Table):
                    found = _draft_of_table(found, self._options)
            if found is None:
                return
            yield found

    def build(self, draft: Draft, path: str) -> Instance:
        return amending.build(draft, path, self._h, self._options)


@contextmanager
def collector_paused() -> Iterator[None]:
    """A large table makes millions of objects and no garbage. Python's collector would spend a
    third of the time searching them in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _draft_of_table(table: header.Table, options: Options) -> Draft:
    survey = Survey(table, options)
    survey.check()
    return draft_of(survey)
