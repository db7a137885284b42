"""Which moves are legal, and what is minimised.

A public call turns its arguments into one `Rules`, which the search and the replay both take.
"""

from dataclasses import dataclass

from .. import _arguments, _core
from .._errors import BrpError
from . import facts
from .crane import Crane, Timing, checked
from .instance import Instance


@dataclass(frozen=True)
class Rules:
    restricted: bool = True
    """Whether only the blocks over the next one to leave may move."""
    crane: Crane | None = None
    """Its working time is the goal, in place of the relocations. It never leaves its zone."""

    @classmethod
    def of(cls, *, restricted: object = True, crane: object = None) -> Rules:
        """From a caller's arguments. It refuses those that do not work together."""
        rules = cls(
            _arguments.flag("restricted", restricted), None if crane is None else checked(crane)
        )
        if rules.crane and not rules.restricted:
            raise BrpError("crane does not work with restricted=False; leave one of them out")
        return rules

    def for_core(self, instance: Instance) -> _core.Rules:
        if not self.restricted:
            # No search takes a crane with these. A `Result` that has both checks its zones itself.
            return _core.Rules.unrestricted()
        if self.crane:
            return _core.Rules.timed(*Timing(instance, self.crane).cranes())
        return _core.Rules.restricted()

    def problem_to_search(self, instance: Instance) -> _core.Problem:
        return facts.problem_for_cranes(instance) if self.crane else facts.problem(instance)


RESTRICTED = Rules()
UNRESTRICTED = Rules(restricted=False)
