"""Fills in `replay.html`, the page that plays a plan."""

import json
from html import escape
from itertools import chain
from typing import Any

from .._model import facts
from .._model.crane import Timing
from .._model.instance import Instance
from .._model.result import Result, step_table, summary
from . import templates
from .drawing import LEGEND, STAYS, tiers_shown

_SCRIPTS = ("replay_state.js", "replay_pictures.js", "replay_controls.js")


def _panels(instance: Instance) -> list[dict[str, Any]]:
    """A plan view per zone: its bays in order, each with its stacks by row. Empty without bays."""
    if instance.positions is None and instance.bays is None:
        return []
    zones: dict[str, dict[Any, dict[str, Any]]] = {}
    for stack in range(instance.w):
        bays = zones.setdefault(instance.zones[stack] if instance.zones else "", {})
        name = instance.bays[stack] if instance.bays else None
        number, row = instance.positions[stack] if instance.positions else (name, None)
        bay = bays.setdefault(number, {"name": name or str(number), "stacks": []})
        bay["stacks"].append([stack, row or len(bay["stacks"]) + 1])
    return [
        {
            "name": zone,
            "bays": [bays[key] for key in (sorted(bays) if instance.positions else bays)],
        }
        for zone, bays in zones.items()
    ]


def render(result: Result) -> str:
    instance, steps = result.instance, step_table(result)
    ranks = facts.ranks(instance)
    labels = {rank: "stays" if facts.stays(instance, p) else str(p) for p, rank in ranks.items()}
    clock = Timing(instance, result.crane).running(steps)[0].tolist() if result.crane else None
    data = {
        "heights": list(map(len, instance.stacks)),
        "limits": instance.heights and [min(limit, instance.n) for limit in instance.heights],
        "tiers": tiers_shown(instance.stacks, instance.h),
        # JavaScript's numbers cannot hold every priority, so it compares ranks and shows text.
        "ranks": [ranks[block] for block in facts.priorities(instance)],
        "labels": list(labels.values()),
        "containers": list(chain.from_iterable(instance.container_names or ())),
        "departures": list(chain.from_iterable(instance.departures or ())),
        "stackNames": instance.stack_names,
        "stackLabels": instance.labels,
        "zones": _panels(instance),
        "laneIsLast": bool(result.crane and result.crane.lane == "last"),
        "steps": steps.ravel().tolist(),
        "clock": clock,
        "colours": LEGEND | ({"stays": STAYS} if "stays" in labels.values() else {}),
    }
    parts = {
        "title": escape(instance.name or "Relocation plan"),
        "summary": escape(summary(result)),
        # Without "<", no name can close the script element.
        "data": json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    }
    parts["script"] = "".join(map(templates.text_of, _SCRIPTS))
    return templates.filled("replay.html", parts)
