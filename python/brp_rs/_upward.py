"""The one place where the solver's layer calls the packages above it.

That lets a `Result` draw itself and save a work list, and lets `read` take a terminal's export.
Each import is made at the first call, so a plain search loads none of them.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._model.instance import Instance
    from ._model.moves import Table
    from ._model.result import Progress, Result
    from ._terminal.reading import ExportReader
    from ._terminal.work_list import WorkList


def instance_html(instance: Instance) -> str:
    from ._views import notebook

    return notebook.instance_html(instance)


def result_html(result: Result) -> str:
    from ._views import notebook

    return notebook.result_html(result)


def replay_page(result: Result) -> str:
    from ._views import replay_page

    return replay_page.render(result)


def search_bar(time_limit: float) -> AbstractContextManager[Callable[[Progress], None]]:
    from ._views import progress

    return progress.search_bar(time_limit)


def plan_json(result: Result) -> str:
    from ._formats import own_json

    return own_json.dump_plan(result)


def work_list(result: Result, steps: Table) -> WorkList:
    from ._terminal.work_list import WorkList

    return WorkList(result, steps)


def steps_until(instance: Instance, steps: Table, until: object) -> int:
    from ._terminal.tables import shift

    return shift.length(instance, steps, until)


def zone_name(time_zone: object) -> str:
    from ._terminal import time_zones

    return time_zones.zone_name(time_zone)


def from_table(frame: Any, h: float | None = None, **options: Any) -> Instance:
    from ._terminal import reading

    return reading.from_table(frame, h, **options)


def export_reader(options: Mapping[str, Any], h: float | None) -> ExportReader:
    from ._terminal.reading import ExportReader

    return ExportReader(options, h)


def write_table(instance: Instance, path: str, delimiter: str) -> None:
    from ._terminal.tables import writer

    writer.write(instance, path, delimiter)
