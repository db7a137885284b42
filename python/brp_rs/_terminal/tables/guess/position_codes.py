"""Guesses the pattern of the position codes."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...._errors import shown, warn
from ...._formats.names import name_key
from ...options import Options
from ..cells import as_text, says_nothing
from ..records import Record
from ..values import tiers
from ..values.positions import SEPARATOR
from .off_yard import on_carriers

# A block's letters, then two digits of bay, then the row.
_PACKED = re.compile(r"(.*[^\W\d_].*?|)([0-9]{2})([0-9]{2}|[A-Za-z])")
_NEARLY_ALL = 0.9
_SAMPLE = 1000


def with_pattern(profile: Options, records: Sequence[Record]) -> Options:
    if profile.position or not records or "position" not in records[0].cells:
        return profile
    return replace(profile, position=pattern_of([record.cells for record in records]))


def pattern_of(rows: Sequence[Mapping[str, Any]]) -> str | None:
    """Each row has a "position", and a "tier" if the table has a column for that."""
    given = [cells for cells in rows if cells["position"] is not None]
    sample = [c for c in given[:: 1 + len(given) // _SAMPLE] if not says_nothing(c["position"])]
    elsewhere = on_carriers([as_text(cells["position"]) for cells in sample])
    in_yard = [cells for cells in sample if as_text(cells["position"]) not in elsewhere]
    return _pattern(in_yard)


def _pattern(sample: Sequence[Mapping[str, Any]]) -> str | None:
    """The commonest shape, read from the right: tier, row, bay and zone."""
    codes = [(SEPARATOR.split(as_text(cells["position"])[:200]), cells) for cells in sample]
    has_tier_column = bool(sample) and "tier" in sample[0]
    if has_tier_column:
        codes = [code for code in codes if not says_nothing(code[1]["tier"])] or codes
    else:
        codes = [code for code in codes if len(code[0]) > 1]
        codes = [code for code in codes if tiers.could_be_tier(code[0][-1])] or codes
    codes = [code for code in codes if all(code[0])]
    if not codes:
        return None
    ((size, _),) = Counter(len(parts) for parts, _ in codes).most_common(1)
    codes = [code for code in codes if len(code[0]) == size]
    has_tier = True
    if has_tier_column:
        # The code has the tier too if its last part nearly always repeats that column.
        repeats = (
            c["tier"] is None or name_key(p[-1]) == name_key(as_text(c["tier"])) for p, c in codes
        )
        has_tier = size > 1 and sum(repeats) >= _NEARLY_ALL * len(codes)
    example = as_text(codes[0][1]["position"])
    if has_tier:
        fields = [*_stack_fields([parts[:-1] for parts, _ in codes], example), "{tier}"]
    else:
        fields = _stack_fields([parts for parts, _ in codes], example)
    pieces = zip(fields, [*SEPARATOR.findall(example), ""], strict=False)
    return "".join(field + separator for field, separator in pieces)


def _stack_fields(codes: Sequence[Sequence[str]], example: str) -> list[str]:
    """A field of the pattern for each part of these codes, which have lost their tiers."""
    size = len(codes[0])
    packed = [
        match for code in codes if len(code[-1]) > 3 and (match := _PACKED.fullmatch(code[-1]))
    ]
    if len(packed) < _NEARLY_ALL * len(codes):
        return ["{stack}"] if size == 1 else [*["{zone}"] * (size - 2), "{bay}", "{row}"]
    ((has_zone, row_width), _), *_ = Counter((bool(m[1]), len(m[3])) for m in packed).most_common()
    warn(
        f"position {shown(example)} was read as bay {packed[0][2]}, row {packed[0][3]};"
        " if it is not, give its pattern with position (--position)"
    )
    last = f"{{bay:2}}{{row:{row_width}}}"
    return [*["{zone}"] * (size - 1), "{zone}" + last if has_zone else last]
