"""Solvers for the Block Relocation Problem. Start with `solve`.

The public API is the names in `__all__`. Modules that start with an underscore are not part of it.
"""
# ruff: noqa: E402

import importlib as _importlib
import typing as _typing


# Test runners and task queues send an exception's `__module__` to other processes, and need a plain
# string there. So these classes really live here, ahead of the modules that raise them.
class BrpError(ValueError):
    """Bad input. The message is one line that names the cause and the place."""


class InvalidInstance(BrpError):
    """The yard, or the file that should hold one, is malformed."""

    problems: tuple[_typing.Any, ...] = ()
    """For a table that was refused for its rows, every `TableProblem`."""


class InfeasibleInstance(InvalidInstance):
    """The yard is well formed, but too full to be emptied in order."""


class InvalidPlan(BrpError):
    """The moves break a rule or do not empty the yard."""


class NoRoom(BrpError):
    """A live yard has no slot for a box, or none for its blockers."""


class BrpWarning(UserWarning):
    """Something was assumed while reading a file, or left out while writing one."""


from ._arguments import BOUNDS, HEURISTICS
from ._core import VERSION as __version__
from ._generate import FAMILIES, generate, generate_family
from ._model.crane import Crane
from ._model.instance import Instance
from ._model.moves import Move, Moves, Step
from ._model.result import Interrupted, Progress, Result
from ._schedules import default_beta, default_heuristic
from ._solvers import beam_search, check, exact, greedy, lower_bound, solve, working_time

__all__ = [
    "BOUNDS",
    "FAMILIES",
    "FORMATS",
    "HEURISTICS",
    "BrpError",
    "BrpWarning",
    "Comparison",
    "Crane",
    "Dwell",
    "Expectation",
    "Failure",
    "Forecast",
    "InfeasibleInstance",
    "Inspection",
    "Instance",
    "Interrupted",
    "InvalidInstance",
    "InvalidPlan",
    "Lessons",
    "LiveYard",
    "Move",
    "Moves",
    "NoRoom",
    "Outcome",
    "Profile",
    "Progress",
    "Result",
    "Step",
    "TableProblem",
    "Zone",
    "__version__",
    "beam_search",
    "check",
    "compare",
    "default_beta",
    "default_heuristic",
    "exact",
    "expected_relocations",
    "from_table",
    "generate",
    "generate_family",
    "greedy",
    "inspect",
    "lower_bound",
    "plot",
    "prime",
    "read",
    "read_all",
    "read_plan",
    "solve",
    "solve_many",
    "working_time",
    "write",
]

# A search needs none of the other names, so each one's module is loaded at its first use. Type
# checkers and editors cannot follow that, and read the imports instead. The `__init__.py` of these
# subpackages must import nothing, or two threads that load them at once can deadlock.
if _typing.TYPE_CHECKING:
    from . import plot
    from ._formats.calls import FORMATS, read, read_all, read_plan, write
    from ._history.comparing import compare
    from ._history.comparison import Comparison, Outcome
    from ._history.priming import prime
    from ._live.expected import Expectation, expected_relocations
    from ._live.lessons import Dwell, Forecast, Lessons
    from ._live.yard import LiveYard
    from ._many import Failure, solve_many
    from ._terminal.inspecting import inspect
    from ._terminal.inspection import Inspection
    from ._terminal.profile import Profile, Zone
    from ._terminal.reading import from_table
    from ._terminal.tables.problems import TableProblem
else:
    _LOADED_AT_FIRST_USE = {
        "._formats.calls": ("FORMATS", "read", "read_all", "read_plan", "write"),
        "._history.comparing": ("compare",),
        "._history.comparison": ("Comparison", "Outcome"),
        "._history.priming": ("prime",),
        "._live.expected": ("Expectation", "expected_relocations"),
        "._live.lessons": ("Dwell", "Forecast", "Lessons"),
        "._live.yard": ("LiveYard",),
        "._many": ("Failure", "solve_many"),
        "._terminal.inspecting": ("inspect",),
        "._terminal.inspection": ("Inspection",),
        "._terminal.profile": ("Profile", "Zone"),
        "._terminal.reading": ("from_table",),
        "._terminal.tables.problems": ("TableProblem",),
    }

    def __getattr__(name: str) -> object:
        if name == "plot":
            return _importlib.import_module(".plot", __name__)
        for module, names in _LOADED_AT_FIRST_USE.items():
            if name in names:
                globals()[name] = getattr(_importlib.import_module(module, __name__), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
