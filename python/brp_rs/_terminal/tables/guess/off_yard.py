"""Guesses which locations are not in the yard, but on a truck, a ship or a train."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...options import Options
from ..cells import as_text, says_nothing
from ..columns import LOCATION
from ..locations import text_of
from ..records import Record
from ..values import positions, tiers

_OFF_YARD_WORD = re.compile(
    r"(?<![a-z])(gate|truck|trk|vessel|vsl|ship|barge|rail|train"
    r"|on ?board|transit|chassis)(?![a-z])",
    re.I,
)
# Some systems start each code with its kind: Y-XYZ-A0101.1 is in the yard, V-... on a vessel.
_IN_YARD, _ON_CARRIER = re.compile("Y-[A-Za-z]{2}"), re.compile("[TVR]-")
_FIRST_WORD = re.compile(r"^[^\W\d_]*[\W_]*")
_SAMPLE = 10_000


def on_carriers(texts: Sequence[str]) -> set[str]:
    return set(filter(_ON_CARRIER.match, texts)) if any(map(_IN_YARD.match, texts)) else set()


def with_off_yard(profile: Options, records: Sequence[Record]) -> Options:
    has_codes = bool(records) and "position" in records[0].cells
    if profile.off_yard is not None or (has_codes and not profile.position):
        return profile
    texts = list(map(text_of, records))
    elsewhere = on_carriers(texts)
    rest = {r: t for r, t in zip(records, texts, strict=True) if t and t not in elsewhere}
    pattern = positions.pattern(profile.position or "") if has_codes else None
    elsewhere |= _without_slot(rest, pattern)
    if not elsewhere:
        return profile
    return replace(profile, off_yard=_generalised(elsewhere, set(texts) - elsewhere))


def _without_slot(texts: Mapping[Record, str], pattern: positions.Pattern | None) -> set[str]:
    """The locations that name no slot, such as GATE-0-0-0 or TRUCK 12.

    A code that merely looks damaged is not among them: its box may well be in the yard.
    """
    misfits, slotless, counts_from_zero = set(), set(), False
    for record, text in texts.items():
        has_plain_tier = "tier" not in record.cells or record.cells["tier"] is not None
        if has_plain_tier and text[-1] in "123456789" and (not pattern or pattern.fits(text)):
            continue
        parts = pattern.split(record.cells["position"]) if pattern else {}
        if parts is None:
            misfits.add(text)
            continue
        cells = parts | {role: cell for role, cell in record.cells.items() if cell is not None}
        tier = "" if says_nothing(cells.get("tier")) else as_text(cells["tier"])
        if not record.is_box or (tier.strip("0") and tiers.could_be_tier(tier)):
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
    sample = sorted(others)[:: 1 + len(others) // _SAMPLE] if misfits else []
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
