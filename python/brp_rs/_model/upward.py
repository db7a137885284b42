"""The one place where the model reaches up, so that yards and results can show themselves
and read a date."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any


def rendered(view: str, subject: object) -> str:
    from .._formats import own_json
    from .._views import notebook, replay_page

    views: dict[str, Callable[[Any], str]] = {
        "instance": notebook.instance_html,
        "result": notebook.result_html,
        "page": replay_page.render,
        "json": own_json.dump_plan,
    }
    return views[view](subject)


def steps_until(instance: Any, steps: Any, until: object) -> int:
    from .._formats.tables import shift

    return shift.length(instance, steps, until)
