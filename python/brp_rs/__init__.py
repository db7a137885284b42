"""Solvers for the Block Relocation Problem. Start with `solve`.

The public API is the names below and the `plot` module. Modules that start with an underscore
are not part of it.
"""

from . import _moves, plot  # noqa: F401
from ._arguments import BOUNDS, HEURISTICS
from ._core import VERSION as __version__
from ._errors import (
    BrpError,
    BrpWarning,
    InfeasibleInstance,
    InvalidInstance,
    InvalidPlan,
    NoRoom,
)
from ._formats import FORMATS, from_table, inspect, read, read_all, read_plan, write
from ._formats.inspection import Inspection
from ._formats.profile import Profile, Zone
from ._formats.tables.problems import TableProblem
from ._generate import FAMILIES, generate, generate_family
from ._live.expected import Expectation, expected_relocations
from ._live.lessons import Dwell, Forecast, Lessons
from ._live.yard import LiveYard
from ._many import Failure, solve_many
from ._model.crane import Crane
from ._model.instance import Instance
from ._model.moves import Move, Step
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
    "NoRoom",
    "Profile",
    "Progress",
    "Result",
    "Step",
    "TableProblem",
    "Zone",
    "__version__",
    "beam_search",
    "check",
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
    "read",
    "read_all",
    "read_plan",
    "solve",
    "solve_many",
    "working_time",
    "write",
]

# Tracebacks and pickles then name the public path, which stays put when a private module moves.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
