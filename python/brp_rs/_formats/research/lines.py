"""A cursor over the lines of a text of numbers."""

import io
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..._errors import InvalidInstance, shown
from ..._limits import check_size

# Spreadsheets write whole numbers as 7.0 or 7,0.
_WHOLE = re.compile(r"([+-]?[0-9]{1,4000})(?:[.,]0{0,2})?")


class Line(NamedTuple):
    number: int
    words: list[str]

    def error(self, message: str) -> InvalidInstance:
        return InvalidInstance(f"line {self.number}: {message}")

    def integers(self, start: int = 0) -> list[int]:
        words = self.words[start:]
        digits = "".join(words)
        if (
            digits.isascii()
            and digits.isdigit()
            and (len(digits) < 4000 or max(map(len, words)) < 4000)
        ):
            return list(map(int, words))
        return [self._integer(word) for word in words]

    def _integer(self, word: str) -> int:
        if match := _WHOLE.fullmatch(word.replace("−", "-")):
            return int(match[1])
        raise self.error(f"{shown(word)} is not a whole number")

    def header(self, layout: str, start: int = 0) -> list[int]:
        """The counts that `layout` names, which must all be there."""
        if len(self.words) != len(layout.split()):
            raise self.error(f"expected the header '{layout}', found {shown(' '.join(self.words))}")
        if min(counts := self.integers(start)) < 0:
            raise self.error(f"the header '{layout}' has a negative number")
        return counts

    def check_claim(self, *, stacks: int = 0, blocks: int = 0) -> None:
        try:
            check_size(stacks=stacks, blocks=blocks)
        except InvalidInstance as error:
            raise self.error(str(error)) from None

    def check_total(self, claimed: int, stacks: Sequence[Sequence[int]]) -> None:
        if (found := sum(map(len, stacks))) != claimed:
            raise self.error(f"the header says {claimed} blocks, but the stacks hold {found}")

    def count_numbers(self) -> int:
        return sum(_WHOLE.fullmatch(word) is not None for word in self.words[:50])


def each_line(text: str) -> Iterator[Line]:
    """The lines with content. Comments start with #, and a spreadsheet's separators are spaces."""
    for number, line in enumerate(io.StringIO(text), 1):
        line = line.partition("#")[0].replace(";", " ").replace('"', " ")
        if "," in line and len(line.replace(", ", ",").split()) == 1:
            line = line.replace(",", " ")
        if words := line.split():
            yield Line(number, words)
