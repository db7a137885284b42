"""Tells a table of events from one of visits, where it has both event words and two times."""

from ..._formats.names import plain
from ..tables.guess.samples import Samples
from .time_columns import Parts, are_brief, is_true_time_out
from .words import Words

# The first names that a header has win, since a log may have both a "Move" and a "Type".
EVENT_NAMES = (
    ("event", "eventtype", "action", "direction", "inout"),
    ("move", "movetype", "movekind", "transaction", "transactiontype", "operation"),
    ("type", "kind"),
)


class EventColumn:
    """A column of words such as "in" and "out". A visit may have one too, for how its box came."""

    def __init__(self, samples: Samples, column: int, words: Words) -> None:
        self._samples, self._name = samples, plain(samples.names[column])
        self._column = column
        self.meanings = list(map(words.meaning, samples.by_row(column)))

    def makes_events(self, container: Parts, time_in: Parts, time_out: Parts) -> bool:
        """Whether the rows are events, though they have a time in and a time out."""
        if self._name in ("event", "eventtype", "action"):
            return True
        if self.pairs_up((*container, *time_in)) or self._fetches_lack(time_in):
            return True
        if not container:
            return False
        # A gate's report has the times of the truck that brought or fetched the box.
        if are_brief(self._samples, time_in, time_out):
            return True
        # Beside an event, a plain "Departure" is the announced one.
        is_named_so = any(self._name in names for names in EVENT_NAMES)
        if not is_named_so or is_true_time_out(self._samples.names[time_out[0]]):
            return False
        if "fetch" in self.meanings:
            return self._stores_most_fetched(container)
        # A log that has just begun has one word so far. Several say how each box came.
        return len(set(self._samples.cells(self._column))) == 1

    def pairs_up(self, key: Parts) -> bool:
        """Whether a store and a fetch agree in the columns of `key`."""
        return not set(self._cells_of("store", key)).isdisjoint(self._cells_of("fetch", key))

    def _fetches_lack(self, time_in: Parts) -> bool:
        """Whether there are fetches, and they have no time in, as a visit would."""
        return set(self._cells_of("fetch", time_in[:1])) == {(None,)}

    def _stores_most_fetched(self, container: Parts) -> bool:
        stored = set(self._cells_of("store", container))
        fetched = self._cells_of("fetch", container)
        return 2 * sum(box in stored for box in fetched) >= len(fetched)

    def _cells_of(self, meaning: str, columns: Parts) -> list[tuple[object, ...]]:
        """For each row that has this meaning."""
        rows = zip(*map(self._samples.by_row, columns), strict=True)
        return [cells for cells, own in zip(rows, self.meanings, strict=True) if own == meaning]
