from collections.abc import Callable, Sequence
from typing import Literal

VERSION: str
HEURISTICS: list[str]
BOUNDS: list[str]
PRICE_BOUNDS: list[str]
ARRANGEMENTS: list[str]

class CoreError(ValueError): ...
class OverLimit(CoreError): ...
class Undecided(CoreError): ...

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

class Method:
    @staticmethod
    def greedy(heuristic: str) -> Method: ...
    @staticmethod
    def beam(beta: int, heuristic: str, bound: str) -> Method: ...
    @staticmethod
    def exact() -> Method: ...
    @staticmethod
    def solve(seed: int, work_limit: int | None) -> Method: ...
    def unrestricted(self) -> Method: ...
    def timed(
        self, times: Sequence[int], spots: Sequence[tuple[int, int]], zones: Sequence[int]
    ) -> Method: ...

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
    def unrestricted_bound(self) -> int: ...
    def price_bound(self, form: str, clock: tuple[float, float]) -> int: ...
    def replay(self, moves: Sequence[tuple[int, int, int]], restricted: bool) -> bytes: ...
    def follow(self, steps: bytes, restricted: bool) -> bytes: ...
    def search(
        self,
        method: Method,
        initial: bytes | None,
        threads: int,
        clock: tuple[float, float],
        listener: Callable[[float, int, int], object] | None,
        hear_signals: bool,
    ) -> Solution: ...

def generate(size: tuple[int, int, int], arrangement: str, seed: int) -> list[list[int]]: ...
def usable_cores() -> int: ...
