"""Guesses which columns of a log describe a box, and so may tell the forecast when it leaves.

A label that was filled in later, such as a dwell or a status of "Departed", would give away the
future. So only columns of a few known kinds are taken unasked.
"""

from ..._formats.names import plain
from ..tables import columns
from ..tables.cells import as_text
from ..tables.guess import unused
from ..tables.guess.samples import Samples

_KNOWN_ON_ARRIVAL = columns.word_set(
    "line operator owner carrier customer client shipper consignee forwarder category mode"
    " freight cargo commodity reefer hazardous imdg service pod destination kind type"
)
_KNOWN_LATER = columns.word_set(
    "storage billing tariff"
    " out outbound outgoing exit departed left last final actual dwell stay duration days hours"
    " delay late demurrage detention rehandles moves charge fee pickup delivery departure"
)
_FULLNESS = columns.word_set("e f l m mt mty empty full laden fcl lcl")
_MOST_VALUES, _MOST_LABELS = 256, 6


def is_known_later(name: str) -> bool:
    return not _KNOWN_LATER.isdisjoint(columns.words(name))


def guessed(samples: Samples, free: list[int]) -> list[str]:
    found = [samples.names[column] for column in free if _is_label(samples, column)]
    return found[:_MOST_LABELS]


def _is_label(samples: Samples, column: int) -> bool:
    name = samples.names[column]
    values = {as_text(cell) for cell in set(samples.by_row(column)) - {None}}
    if not 2 <= len(values) <= _MOST_VALUES or is_known_later(name) or not name.isprintable():
        return False
    plain_values = set(map(plain, values))
    if plain_values <= _FULLNESS:
        return True
    if any(map(unused.GONE.search, values)) or samples.holds_times(column):
        return False
    if "empty" in plain_values and not plain_values.isdisjoint(("full", "laden")):
        return True
    return not _KNOWN_ON_ARRIVAL.isdisjoint(columns.words(name))
