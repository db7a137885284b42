"""Plays the same events under the usual rules, to show what the learned one saves."""

from __future__ import annotations

from collections import Counter
from typing import Any

from ..._errors import BrpError
from ..._live.saved import POLICIES
from ..._live.yard import LiveYard
from .events import Event

_LEARNED, _LOGGED = POLICIES[0], "as logged"


class Comparison:
    def __init__(self, yard: LiveYard) -> None:
        self._own, self._before = yard, (yard.pickups, yard.relocations)
        self._rivals = {policy: yard.copy(policy=policy) for policy in POLICIES[1:]}
        self._refused = Counter[str]()

    def prepare(self, event: Event) -> None:
        """Once events say where boxes went, the yard that follows them is the terminal's own."""
        if event.is_dictated and _LEARNED not in self._rivals:
            self._rivals = {_LEARNED: self._own.copy()} | self._rivals

    def follow(self, event: Event) -> None:
        if event.call in ("move", "advise"):
            return
        for policy, yard in self._rivals.items():
            try:
                event.undictated().apply(yard)
            except BrpError:
                self._refused[policy] += 1

    def rows(self) -> list[dict[str, Any]]:
        own = {_LOGGED if _LEARNED in self._rivals else _LEARNED: self._own}
        rows = []
        for policy, yard in (own | self._rivals).items():
            pickups = yard.pickups - self._before[0]
            relocations = yard.relocations - self._before[1]
            rows.append(
                {"policy": policy, "pickups": pickups, "relocations": relocations}
                | {"per_pickup": relocations / max(pickups, 1), "refused": self._refused[policy]}
            )
        return rows

    def as_table(self) -> str:
        lines = [f"{'policy':<10} {'pickups':>9} {'relocations':>12} {'per pickup':>11}"]
        for row in self.rows():
            line = "{policy:<10} {pickups:>9} {relocations:>12} {per_pickup:>11.3f}".format(**row)
            if row["refused"]:
                line += f"  (refused {row['refused']} events)"
            lines.append(line)
        return "\n".join(lines)
