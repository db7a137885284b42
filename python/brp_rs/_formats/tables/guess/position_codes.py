"""Guesses the pattern of the position codes, and which locations are not in the yard."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...._errors import shown, warn
from ...names import name_key
from ...options import Options
from ..cells import as_text, says_nothing
from ..columns import LOCATION
from ..locations import text_of
from ..records import Record
from ..values import positions, tiers
from ..values.positions import SEPARATOR

# A block's letters, then two digits of bay, then the row.
_PACKED = re.compile(r"(.*[^\W\d_].*?|)([0-9]{2})([0-9]{2}|[A-Za-z])")
_OFF_YARD_WORD = re.compile(
    r"(?<![a-z])(gate|truck|trk|vessel|vsl|ship|barge|rail|train"
    r"|on ?board|transit|chassis)(?![a-z])",
    re.I,
)
# Some systems start each code with its kind: Y-XYZ-A0101.1 is in the yard, V-... on a vessel.
_KIND_OF_PLACE = re.compile(r"([TVRY])-(?=[A-Za-z])")
_FIRST_WORD = re.compile(r"^[^\W\d_]*[\W_]*")
_NEARLY_ALL = 0.9
_SAMPLE = 1000


def with_pattern_and_off_yard(profile: Options, records: Sequence[Record]) -> Options:
    texts = list(map(text_of, records))
    kinds = {text: kind[1] for text in texts if (kind := _KIND_OF_PLACE.match(text))}
    elsewhere = {t for t in kinds if kinds[t] != "Y"} if "Y" in kinds.values() else set()
    rest = {
        r: text for r, text in zip(records, texts, strict=True) if text and text not in elsewhere
    }
    has_codes = bool(records) and "position" in records[0].cells
    if has_codes and not profile.position:
        profile = replace(profile, position=_pattern(list(rest)))
    if profile.off_yard is not None or (has_codes and not profile.position):
        return profile
    elsewhere |= _without_slot(
        rest, positions.pattern(profile.position or "") if has_codes else None
    )
    if not elsewhere:
        return profile
    return replace(profile, off_yard=_generalised(elsewhere, set(texts) - elsewhere))


def _pattern(records: Sequence[Record]) -> str | None:
    """Codes are read from the right: tier, row, bay, and the rest as the zone."""
    sample = [r.cells for r in records[:: 1 + len(records) // _SAMPLE]]
    sample = [cells for cells in sample if not says_nothing(cells["position"])]
    codes = [(SEPARATOR.split(as_text(cells["position"])[:200]), cells) for cells in sample]
    if has_tier_column := bool(sample) and "tier" in sample[0]:
        codes = [code for code in codes if not says_nothing(code[1]["tier"])] or codes
    else:
        codes = [code for code in codes if len(code[0]) > 1]
        codes = [code for code in codes if _is_tier(code[0][-1])] or codes
    if not (codes := [code for code in codes if all(code[0])]):
        return None
    ((size, _),) = Counter(len(parts) for parts, _ in codes).most_common(1)
    codes = [code for code in codes if len(code[0]) == size]
    has_tier = not has_tier_column or (
        size > 1
        and _NEARLY_ALL * len(codes)
        <= sum(
            cells["tier"] is None or name_key(parts[-1]) == name_key(as_text(cells["tier"]))
            for parts, cells in codes
        )
    )
    example = as_text(codes[0][1]["position"])
    fields = _stack_fields([parts[: size - has_tier] for parts, _ in codes], example)
    pieces = zip([*fields, *["{tier}"] * has_tier], [*SEPARATOR.findall(example), ""], strict=False)
    return "".join(field + separator for field, separator in pieces)


def _is_tier(text: str) -> bool:
    return tiers.is_letter(text) or (len(text) <= 3 and tiers.number(text) is not None)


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
    return [*["{zone}"] * (size - 1), "{zone}" * has_zone + f"{{bay:2}}{{row:{row_width}}}"]


def _without_slot(texts: Mapping[Record, str], pattern: positions.Pattern | None) -> set[str]:
    """The locations that name no slot, such as GATE-0-0-0 or TRUCK 12.

    A code that merely looks damaged is not among them: its box may well be in the yard.
    """
    misfits, slotless, counts_from_zero = set(), set(), False
    for record, text in texts.items():
        has_plain_tier = "tier" not in record.cells or record.cells["tier"] is not None
        if has_plain_tier and text[-1] in "123456789" and (not pattern or pattern.fits(text)):
            continue
        if (parts := pattern.split(record.cells["position"]) if pattern else {}) is None:
            misfits.add(text)
            continue
        cells = parts | {role: cell for role, cell in record.cells.items() if cell is not None}
        tier = "" if says_nothing(cells.get("tier")) else as_text(cells["tier"])
        if not record.is_box or (tier.strip("0") and _is_tier(tier)):
            continue
        numbers = "".join(as_text(cells.get(role, "")) for role in LOCATION[1:])
        if _OFF_YARD_WORD.search(text) or not numbers.strip("0"):
            slotless.add(text)
        elif tier and not tier.strip("0"):
            counts_from_zero = True
    if not slotless and not misfits:
        return set()
    # Where bays, rows and tiers all count from 0, the first slot is all zeros too.
    others = set(texts.values()) - slotless - misfits
    if counts_from_zero or not others or any(f"{text[:-1]}1" in others for text in slotless):
        slotless = {text for text in slotless if _OFF_YARD_WORD.search(text)}
    sample = sorted(others)[:: 1 + len(others) // (10 * _SAMPLE)] if misfits else []
    zones = {parts.get("zone", "") for text in sample if pattern and (parts := pattern.split(text))}
    return slotless | {text for text in misfits if not _looks_damaged(text, zones - {""})}


def _looks_damaged(code: str, zones: set[str]) -> bool:
    if (
        _OFF_YARD_WORD.search(code)
        or says_nothing(code)
        or not code.strip("0" + positions.SEPARATORS)
    ):
        return False
    # Such a code starts with a known zone, and a digit follows.
    starts = (
        code[: digit.start()].rstrip(positions.SEPARATORS)
        for digit in re.finditer(r"\d", code[:200])
    )
    in_zone = not zones.isdisjoint(starts)
    return in_zone or code[0].isdigit() or len(re.findall(r"\d+", code)) > 1


def _generalised(texts: set[str], in_yard: set[str]) -> list[str]:
    """T-TRK123 becomes T-*, to cover tomorrow's trucks too, unless a yard position starts so."""
    by_start: dict[str, list[str]] = {}
    for text in texts:
        by_start.setdefault(_FIRST_WORD.findall(text)[0], []).append(text)
    good = "\n" + "\n".join(in_yard).casefold()
    names = []
    for start, members in sorted(by_start.items()):
        is_safe = start and f"\n{start.casefold()}" not in good
        names += [f"{start}*"] if is_safe else sorted(members)
    return names
