"""The rows and cells of a table, wherever they came from."""

import re
from collections.abc import Hashable, Sequence
from datetime import datetime, timezone
from typing import Any, NamedTuple

from ..._arguments import whole
from ..spreadsheet_text import unescaped

# Titles and notes may stand above the header.
HEADER_SEARCH_ROWS = 50
# The column that is added when all sheets of a workbook are read as one table.
SHEET_COLUMN = "(sheet)"

_BLANKS = {"-", "--", "n/a", "none", "null", "nat", "tbd", "tba", "unknown", "#n/a"}
# What programs write for a blank. The case matters, since NAN may be the code of a port.
_PROGRAMS_BLANKS = {"NaN", "nan", "<NA>", r"\N"}
_NO_DEPARTURE = re.compile(
    r"(not?|un)[ -]?(yet )?(booked|booking|appointment|slot|planned|scheduled|set|known|date)"
    r"|pending|open|tbc|n\.?a\.?|(still )?(in|on)[ -](yard|site|stock)|still (in|here|there)",
    re.I,
)
_ERROR = re.compile(r"#(N/A|NV|[A-ZÀ-Ý/_0]{3,12}[!?]|#{2,})")

Cells = Sequence[tuple[str, Any]]
"""Each cell of a column with its place, such as "line 3"."""


class Uncalculated:
    """Stands for a formula whose value was not saved."""


class Damage(NamedTuple):
    """The only cell of a log's line that could not be split into cells."""

    cause: str


class Row(NamedTuple):
    place: str
    cells: Sequence[Any]


def cleaned(value: object) -> Any:
    """Hashable, and None if blank."""
    if isinstance(value, str):
        return (unescaped(value.strip()) if "'" in value else value.strip()) or None
    if value is None:
        return None
    if isinstance(value, datetime) and (offset := value.utcoffset()) is not None:
        # Two times in one named zone compare by the wall clock, even as it is put back.
        naive = value.replace(tzinfo=None, fold=0)
        return naive.replace(tzinfo=timezone(offset))
    if isinstance(value, float) and value != value:
        return None
    return value if isinstance(value, Hashable) and not isinstance(value, bool) else str(value)


def cleaned_row(cells: Sequence[Any]) -> list[Any]:
    # Most rows are plain text, and a large table is read much sooner for knowing it.
    if set(map(type, cells)) == {str} and "'" not in "".join(cells):
        return [cell.strip() or None for cell in cells]
    return list(map(cleaned, cells))


def as_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    number = whole(cell)
    return str(cell if number is None else number)


def says_nothing(cell: object) -> bool:
    """Whether a cell is blank, or is a word for blank such as n/a."""
    if isinstance(cell, str):
        return cell.casefold() in _BLANKS or cell in _PROGRAMS_BLANKS
    return cell is None


def means_no_departure(cell: object, words: Sequence[str] | None) -> bool:
    """Whether a cell is a word such as "not booked", or one of the site's own `words`."""
    if not isinstance(cell, str):
        return False
    is_listed = any(cell.casefold() == word.strip().casefold() for word in words or ())
    return is_listed or _NO_DEPARTURE.fullmatch(cell) is not None


def is_error(cell: object) -> bool:
    """Whether a cell is what is left of a formula that failed, or was never calculated."""
    if isinstance(cell, str):
        return cell[0] == "#" and _ERROR.fullmatch(cell) is not None
    return cell is Uncalculated
