"""Names each unused column that could matter, so that none is dropped in silence."""

import re
from collections import Counter
from collections.abc import Mapping

from ...._errors import shown, warn
from ...._formats.names import plain
from ...profile import Profile
from .. import columns
from ..cells import SHEET_COLUMN, as_text
from ..filters import column_of
from ..header import Table
from ..values import lengths, positions
from .samples import MOST, Samples

STATUS = "a status"
_WORDS = {
    "a height limit": "maxtier maxtiers maxheight",
    STATUS: "status state tstate inyard onyard onsite",
    "a time": "time date datetime timestamp day hour etd eta departure pickup due appointment",
    "a length": "size length len feet ft teu iso sztp",
    "part of a location": "terminal facility site yard depot zone area block bay row lane stack"
    " slot section tier level position pos location loc cell",
}
# Statuses of a box that has left, or has not yet come.
GONE = re.compile(
    r"depart|deliver|gated?.?out|out.?gate|inbound|advised|expected|not.?arrived|retired|\bleft\b",
    re.I,
)
_MOST_STATUSES = 12
# Names of a column that says yes or no: to a box's being there, and to its having gone.
_IS_THERE = re.compile(r"(is|still)?((in|on)(the)?(yard|site|stock|terminal|depot)|present|stored)")
_HAS_GONE = re.compile(r"(is|has)?(departed|delivered|left(yard)?|gone|gatedout|pickedup|shipped)")
_YES, _NO = {"true", "t", "yes", "y", "1"}, {"false", "f", "no", "n", "0"}


def says_gone(column: str, value: str) -> bool:
    """Whether this status is that of a box that is not in the yard."""
    if value.casefold() in _NO:
        return _IS_THERE.fullmatch(plain(column)) is not None
    if value.casefold() in _YES:
        return _HAS_GONE.fullmatch(plain(column)) is not None
    return GONE.search(value) is not None


def resemblance(samples: Samples, column: int) -> str | None:
    """What the column looks like, by its name or else by its cells."""
    name = samples.names[column]
    if not samples.cells(column) or (name == SHEET_COLUMN and samples.profile.all_sheets):
        return None
    is_flag = samples.share(column, lambda cell: as_text(cell).casefold() in _YES | _NO) >= MOST
    if is_flag and (_IS_THERE.fullmatch(plain(name)) or _HAS_GONE.fullmatch(plain(name))):
        return STATUS
    words = {*columns.words(name), columns.stem(name)}
    for kind, known in _WORDS.items():
        if words.intersection(known.split()):
            return kind
    if samples.holds_times(column):
        return "a time"
    if samples.share(column, positions.is_delimited) >= MOST:
        return "part of a location"
    if samples.share(column, lengths.feet) >= MOST:
        return "a length"
    is_status = samples.share(column, lambda cell: GONE.search(as_text(cell))) > 0
    return STATUS if is_status and len(set(samples.cells(column))) <= _MOST_STATUSES else None


def _unused(samples: Samples, roles: Mapping[str, int]) -> dict[int, str]:
    table, profile = samples.table, samples.profile
    filters = [column_of(table, profile, name) for name in (*profile.keep, *profile.drop)]
    spare = samples.unclaimed({"any": [*roles.values(), *filters]})
    return {column: kind for column in spare if (kind := resemblance(samples, column))}


def _values(samples: Samples, column: int) -> list[str]:
    """The commonest first."""
    cells = Counter(samples.by_row(column)).most_common()
    return list(dict.fromkeys("" if cell is None else as_text(cell) for cell, _ in cells))


def note(table: Table, profile: Profile, roles: Mapping[str, int]) -> None:
    samples, others = Samples(table, profile), []
    for column, kind in _unused(samples, roles).items():
        name = shown(table.header[column])
        if kind == STATUS:
            values = ", ".join(map(shown, _values(samples, column)[:6]))
            warn(
                f"column {name} looks like a status ({values}), but rows of every status were read;"
                " keep or drop (--keep COLUMN=VALUES) filters them"
            )
        else:
            others.append(f"{name} ({kind})")
    if others:
        warn(
            f"these columns could matter, but were not used: {', '.join(others)}; use them with"
            " columns (--column), or confirm it with ignore (--ignore)"
        )


def filters(table: Table, profile: Profile, roles: Mapping[str, int]) -> dict[str, list[str]]:
    """The columns in which a new value should be noticed, each with its values so far.

    These are statuses, and parts of a location that have had only one value.
    """
    samples, found = Samples(table, profile), {}
    for column, kind in _unused(samples, roles).items():
        most = {STATUS: _MOST_STATUSES, "part of a location": 1}.get(kind, 0)
        if most and len(values := _values(samples, column)) <= most:
            found[table.header[column]] = values
    return found
