"""The words by which logs name their events."""

from collections.abc import Mapping, Sequence

from ..._formats.names import plain
from ..tables.cells import as_text

_WORDS = {
    "store": "store in gatein ingate inbound arrive arrival receive receival dropoff discharge"
    " gatedin checkin yardin truckin railin arrived received receipt entry discharged unload"
    " raildischarge railunload vesseldischarge deramp gtin disc disch dsch recv",
    "fetch": "fetch out gateout outgate outbound pickup retrieve deliver delivery depart load"
    " gatedout checkout yardout truckout railout departed departure delivered retrieval exit loaded"
    " pickedup railload vesselload ramp gtot dlvr",
    "fetch_due": "fetchdue",
    "move": "move relocate rehandle reshuffle shift"
    " yardmove yardshift relocation restack shuffle shifting housekeeping remarshal shft",
    "reschedule": "reschedule update change",
    "advise": "advise advice",
}
WITH_A_DEPARTURE = ("store", "reschedule", "advise", "fetch_due")
CALLS = {word: call for call, words in _WORDS.items() for word in words.split()}


class Words:
    """The usual words, and a profile's own, which go first."""

    def __init__(self, events: Mapping[str, Sequence[str]] | None) -> None:
        events = events or {}
        self._own = {_key(word): meaning for meaning in events for word in events[meaning]}
        self._known: dict[object, str | None] = {}

    def meaning(self, cell: object) -> str | None:
        """One of a profile's `MEANINGS`, or None if the word is unknown."""
        if cell not in self._known:
            key = _key("" if cell is None else as_text(cell))
            # Navis N4 has UNIT_IN_GATE and the like.
            self._known[cell] = self._own.get(key) or CALLS.get(key.removeprefix("unit"))
        return self._known[cell]


def _key(word: str) -> str:
    """A word may be a bare sign, such as + or -."""
    return plain(word) or word.strip()
