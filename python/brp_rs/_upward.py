"""The one place where the model reaches up, so that yards and results can show and save themselves.

Each import is made on the first call, when the layers above have been loaded.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .instance import Instance
    from .moves import Table
    from .result import Result


def instance_html(instance: Instance) -> str:
    from .._views import notebook

    return notebook.instance_html(instance)


def result_html(result: Result) -> str:
    from .._views import notebook

    return notebook.result_html(result)


def replay_page(result: Result) -> str:
    from .._views import replay_page

    return replay_page.render(result)


def plan_json(result: Result) -> str:
    from .._formats import own_json

    return own_json.dump_plan(result)


def steps_until(instance: Instance, steps: Table, until: object) -> int:
    from .._formats.tables import shift

    return shift.length(instance, steps, until)
