from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal

from ._search import Run

VERSION: str
HEURISTICS: list[str]
BOUNDS: list[str]
LAGRANGIAN_BOUNDS: list[str]
ARRANGEMENTS: list[str]

class CoreError(ValueError): ...
class OverLimit(CoreError): ...
class Undecided(CoreError): ...
class Refused(CoreError): ...
class NoRoom(CoreError): ...

class Overfull(CoreError):
    stack: int

class Infeasible(CoreError):
    stack: int
    tier: int

class Unfinished(CoreError):
    stack: int
    tier: int

class IllegalMove(CoreError):
    index: int

class OtherGroup(CoreError):
    index: int

class OtherZone(CoreError):
    index: int

class Method:
    @staticmethod
    def greedy(heuristic: str) -> Method: ...
    @staticmethod
    def beam(beta: int, heuristic: str, bound: str) -> Method: ...
    @staticmethod
    def exact() -> Method: ...
    @staticmethod
    def solve(seed: int, work_limit: int | None) -> Method: ...

class Rules:
    @staticmethod
    def restricted() -> Rules: ...
    @staticmethod
    def unrestricted() -> Rules: ...
    @staticmethod
    def timed(
        times: Sequence[int], spots: Sequence[tuple[int, int]], zones: Sequence[int]
    ) -> Rules: ...

class Solution:
    moves: bytes
    steps: bytes
    lower_bound: int
    cost: int
    cost_bound: int
    nodes: int
    stopped: Literal["finished", "time_limit", "work_limit", "interrupted"]
    history: list[tuple[float, int, int]]
    raised: BaseException | None

class Problem:
    def __new__(
        cls,
        stacks: Sequence[Sequence[int]],
        limits: Sequence[int],
        groups: Sequence[int] | None,
        staying: int | None,
    ) -> Problem: ...
    def lower_bound(self, bound: str) -> int: ...
    def peeling_bound(self) -> int: ...
    def lagrangian_bound(self, form: str, time_limit: float, elapsed: float) -> int: ...
    def replay(self, moves: Sequence[tuple[int, int, int]], rules: Rules) -> bytes: ...
    def follow(self, steps: bytes, rules: Rules) -> bytes: ...
    def search(self, method: Method, rules: Rules, initial: bytes | None, run: Run) -> Solution: ...

_Entry = tuple[str, int | None, str, float | None, list[str]]
_Place = tuple[str, int, int]

class LiveYard:
    LARGEST_TIME: ClassVar[int]
    MOST_LABELS: ClassVar[int]
    POLICIES: ClassVar[list[str]]
    def __new__(
        cls,
        stack_places: Sequence[_Place],
        stacks: Sequence[Sequence[_Entry]],
        crane: tuple[Sequence[int], Sequence[tuple[int, int]], Sequence[int]] | None,
        settings: Mapping[str, Any],
        experience: Mapping[str, Any] | None,
    ) -> LiveYard: ...
    def stacks(self) -> list[list[_Entry]]: ...
    def boxes(self) -> int: ...
    def holds(self, name: str) -> bool: ...
    def find(self, name: str) -> tuple[int, int]: ...
    def window_of(self, name: str) -> int | None: ...
    def pickups(self) -> int: ...
    def relocations(self) -> int: ...
    def time(self) -> float | None: ...
    def experience(self) -> dict[str, Any]: ...
    def lessons(self) -> dict[str, Any]: ...
    def waits(
        self, name: str, at: float | None, chances: Sequence[float]
    ) -> list[float] | None: ...
    def cheapest_due(
        self, window: int | None, stacks: Sequence[int] | None, labels: Sequence[str | None]
    ) -> str | None: ...
    def stacks_for_arrival(
        self,
        arrival: _Entry,
        allowed: Sequence[int] | None,
        force: bool,
        at: float | None,
        seconds: float,
    ) -> list[int]: ...
    def stacks_for_relocation(self, name: str, at: float | None, seconds: float) -> list[int]: ...
    def plan_dig(self, name: str, at: float | None, seconds: float) -> list[int]: ...
    def store(self, arrival: _Entry, stack: int, force: bool, at: float | None) -> None: ...
    def fetch(
        self,
        name: str,
        destinations: Sequence[int],
        chosen_by: Sequence[str | None] | None,
        at: float | None,
    ) -> list[tuple[str, int | None]]: ...
    def relocate(
        self, name: str, destination: int, is_correction: bool, at: float | None
    ) -> None: ...
    def announce(
        self, name: str, announced: tuple[int | None, str, float | None], at: float | None
    ) -> None: ...

def expected_relocations(
    windows: Sequence[Sequence[int | None]],
    stack_places: Sequence[_Place],
    threads: int,
    seconds: float,
) -> dict[str, Any]: ...
def generate(
    width: int, height: int, blocks: int, arrangement: str, seed: int
) -> list[list[int]]: ...
def usable_cores() -> int: ...
