"""The one place where the model reaches up, so that yards and results can show themselves."""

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
