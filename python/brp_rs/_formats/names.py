"""When two spellings are the same name."""

import re
from functools import lru_cache
from unicodedata import normalize

NameKey = tuple[tuple[int, int, str], ...]


@lru_cache(2**16)
def name_key(name: str) -> NameKey:
    """Orders 2 before 10, and equates the spellings that spreadsheets make: 01 and 1, a and A."""
    parts = re.findall(r"[0-9]+|[^0-9]+", normalize("NFKC", name).strip().casefold())
    return tuple(
        (0, len(part.lstrip("0")), part.lstrip("0")) if part[0] in "0123456789" else (1, 0, part)
        for part in parts
    )


def plain(name: object) -> str:
    """Only the letters and digits, in lower case."""
    return _plain(str(name))


@lru_cache(2**12)
def _plain(text: str) -> str:
    return "".join(filter(str.isalnum, normalize("NFKC", text).casefold()))


def number_in(name: str) -> int | None:
    """The number of a bay or a row whose name is just that."""
    return int(name) if name.isdecimal() and len(name) < 10 else None
