"""Guesses each column's role: from its name, and where that leaves doubt, from its cells."""

import re
from dataclasses import replace

from ...._errors import InvalidInstance
from ...._formats.names import plain
from ...options import Options
from ...profile import ROLES
from .. import columns
from ..cells import as_text
from ..columns import Matches
from ..header import Table
from ..repeats import is_container_number
from ..values import lengths
from ..values.numerals import whole_number
from . import location_columns, order_columns
from .samples import MOST, Samples

_IDENTIFIER = re.compile(r".(id|no|nr|nbr|number|name)$")
_SIZE_WORDS = {"size", "length", "len", "sz", "sztp", "szty", "feet", "ft", "iso", "type"}


def with_columns(profile: Options, table: Table) -> tuple[Options, InvalidInstance | None]:
    """Fills in each role that has just one column. For a role that has two, there is an error."""
    samples, found, dispute = Samples(table, profile), columns.matches(table.header, profile), None
    try:
        location_columns.refine(samples, found)
        order_columns.refine(samples, found)
        _tell_zone_from_container(samples, found)
        _doubt_height(samples, found)
        find_lengths(samples, found)
        _find_container(samples, found)
        for role, positions in found.items():
            if len(positions) > 1:
                one, other, *_ = (table.header[at] for at in positions)
                raise columns.rivals(one, other, f"be the {role}", role)
    except InvalidInstance as error:
        dispute = InvalidInstance(f"{table.place}: {error}")
    named = {role: table.header[found[role][0]] for role in ROLES if len(found.get(role, ())) == 1}
    given = {role: name for role, name in profile.columns.items() if name}
    if profile.columns.get("departure") == "" and "priority" not in given | named:
        given["departure"] = ""  # That marks a stock list.
    header = None if table.is_headed else table.header
    return replace(profile, columns=given | named, header=header), dispute


def _tell_zone_from_container(samples: Samples, found: Matches) -> None:
    """ "Block" can name a part of the yard, or the container itself."""
    zones = [] if "zone" in samples.profile.columns else found.get("zone", [])
    if len(zones) == 1 and samples.is_open("container", found) and samples.are_distinct(zones[0]):
        found["container"] = found.pop("zone")
        if columns.stem(samples.names[zones[0]]) != "block":
            samples.announce(zones[0], "container", "zone")


def _doubt_height(samples: Samples, found: Matches) -> None:
    """A height in metres or feet is the box's own."""
    if "height" in found and "height" not in samples.profile.columns:
        column = found["height"][0]
        is_count = samples.share(column, lambda cell: whole_number(cell) is not None) > 0.5
        is_measure = samples.share(
            column, lambda cell: re.search(r"\d[.,']\d*[1-9]", as_text(cell))
        )
        if samples.cells(column) and (is_measure or not is_count):
            del found["height"]


def find_lengths(samples: Samples, found: Matches) -> None:
    def is_iso(column: int) -> bool:
        is_named_so = "iso" in plain(samples.names[column])
        fits = samples.share(column, lambda cell: lengths.feet(cell, is_iso=True)) >= MOST
        return fits and (is_named_so or samples.share(column, lengths.is_iso_code) > 0)

    def is_size(column: int) -> bool:
        # Bare numbers could be anything, so they need a name that speaks of size.
        is_named_so = _SIZE_WORDS.intersection(columns.words(samples.names[column]))
        is_spelled_so = samples.share(column, lambda c: re.match(r"\d\d ?['A-Z]{1,2}$", as_text(c)))
        return (
            bool(is_named_so or is_spelled_so >= MOST)
            and samples.share(column, lengths.feet) >= MOST
        )

    if {"size", "iso"} & samples.profile.columns.keys():
        return
    if "size" in found and is_iso(found["size"][0]):
        found["iso"] = found.pop("size")
    for role, test in ("iso", is_iso), ("size", is_size):
        if role not in found and (fitting := list(filter(test, samples.unclaimed(found)))):
            found[role] = fitting[:1]
            if role not in columns.words(samples.names[fitting[0]]):
                samples.announce(fitting[0], "length", role)


def _find_container(samples: Samples, found: Matches) -> None:
    rivals = found.get("container", [])
    if len(rivals) > 1:
        specific = [at for at in rivals if plain(samples.names[at]) not in ("id", "name")]
        found["container"] = specific or rivals
    if not samples.is_open("container", found) or columns.missing(found):
        return
    for column in samples.unclaimed(found):
        is_named_so = column == 0 and _IDENTIFIER.search(plain(samples.names[column]))
        holds_numbers = (
            samples.share(column, lambda cell: is_container_number(as_text(cell))) >= MOST
        )
        if holds_numbers or (is_named_so and samples.are_distinct(column)):
            found["container"] = [column]
            samples.announce(column, "container")
            return
