"""A container's length in feet, from a size in any spelling or from an ISO 6346 code."""

import re
from functools import lru_cache
from typing import Any
from unicodedata import normalize

from ..cells import as_text

_FEET = (10, 20, 24, 30, 40, 41, 43, 45, 48, 49, 53)
# The first character of a size-type code, by the size table of the BIC. A, C to F and K are metric
# lengths, here to the nearest foot. A 9 was 45 ft in the codes used until 1995.
_ISO_FEET = {
    **{"1": 10, "2": 20, "3": 30, "4": 40, "5": 45, "9": 45},
    **{"A": 23, "B": 24, "C": 24, "D": 24, "E": 26, "F": 27},
    **{"G": 41, "H": 43, "K": 45, "L": 45, "M": 48, "N": 49, "P": 53},
}
# What starts with 53 is a box of 53 ft, in trade talk.
_ISO_CODE = re.compile(r"(?!53)[1-5A-HK-NP][0-9C-FL-NP][ABGHKNPRSTUV][0-9]")
# Codes of a whole group, such as 22GP, and the old ones of four digits.
_LOOSE_ISO_CODE = re.compile(r"(?!53)[1-59A-HK-NP][0-9C-FL-NP][A-Z0-9]{2}")
_GROUP_CODE = re.compile(r"(2[25]|42|[5L][25])[A-Z]{2}")
_IN_FEET = re.compile(
    r"(?:1 ?X ?|[^\W\d]{1,9}[ -]?)?(\d\d)(?:[.,]0+)?(?![\d.,])\D{0,20}(?:[89]['\u2019]? ?6\D?)?"
)
_METRIC = re.compile(r"(\d+(?:[.,]\d+)?) ?(MM|CM|M|METERS?|METRES?)?")
# A spreadsheet's 4.0E+01. The sign sets it apart from a code such as 22E1.
_SCIENTIFIC = re.compile(r"\d(?:[.,]\d+)?E\+\d\d?")
_METRES_PER_FOOT = 0.3048
_WORDS = {"TEU": 20, "1 TEU": 20, "FEU": 40, "2 TEU": 40}


def is_iso_code(cell: Any) -> bool:
    """Whether the cell can be nothing else. 45GP is a 40 ft box in ISO, and 45 ft in trade talk."""
    text = _tidied(cell)
    return bool(_ISO_CODE.fullmatch(text) or _GROUP_CODE.fullmatch(text))


@lru_cache(2**12)
def feet(cell: Any, *, is_iso: bool = False) -> int | None:
    """`is_iso` says that the column holds ISO codes."""
    text = _tidied(cell)
    is_loose_code = (
        is_iso and _LOOSE_ISO_CODE.fullmatch(text) and text[2:] not in ("HC", "HQ", "FT")
    )
    if is_loose_code or is_iso_code(text):
        return _ISO_FEET[text[0]]
    if metric := _METRIC.fullmatch(text):
        amount, unit = float(metric[1].replace(",", ".")), metric[2]
        # Without a unit, only 6.06 or 12.19 can be told from a number of feet or a plate's length.
        if unit or amount % 1 or amount in (6058, 12192, 13716):
            metres = amount
            if unit == "CM":
                metres /= 100
            elif amount > 1000:
                metres /= 1000
            return next((f for f in _FEET if abs(f - metres / _METRES_PER_FOOT) < 0.7), None)
    if (in_feet := _IN_FEET.fullmatch(text)) and int(in_feet[1]) in _FEET:
        return int(in_feet[1])
    return _WORDS.get(text)


def _tidied(cell: Any) -> str:
    text = normalize("NFKC", as_text(cell)[:40]).upper()
    return as_text(float(text.replace(",", "."))) if _SCIENTIFIC.fullmatch(text) else text
