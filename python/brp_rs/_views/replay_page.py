"""Fills in `replay.html`, the page that plays a plan."""

from __future__ import annotations

import json
import re
from html import escape
from importlib.resources import files
from itertools import chain

from .._model.moves import replay
from .._model.result import Result
from .drawing import LEGEND, tiers_shown


def render(result: Result) -> str:
    instance = result.instance
    data = {
        "heights": list(map(len, instance.stacks)),
        "tiers": tiers_shown(instance.stacks, instance.h),
        # JavaScript's numbers cannot hold every priority, so it compares ranks and shows text.
        "ranks": [instance._ranks[block] for block in instance._priorities],
        "labels": list(map(str, instance._ranks)),
        "containers": list(chain.from_iterable(instance.container_names or ())),
        "stackNames": instance.stack_names,
        "steps": replay(instance, result.moves).ravel().tolist(),
        "colours": LEGEND,
    }
    parts = {
        "title": escape(instance.name or "Relocation plan"),
        "summary": escape(result._summary()),
        # Without "<", no name can close the script element.
        "data": json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    }
    template = files("brp_rs._views").joinpath("replay.html").read_text("utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], template)
