"""Tells a table in text from the numeric formats, and gets its rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import dropwhile, islice, pairwise

from ...._errors import InvalidInstance
from ...._formats.research.lines import each_line
from ...options import Options
from .. import columns
from ..cells import HEADER_SEARCH_ROWS, Damage, Row
from ..values import positions

DELIMITERS = ",;\t|"
_NUMBER = re.compile(r"[-+−]?[0-9]+([.,][0-9]*)?")
# Decoding removes every one of these, so none is in the text.
_END = "\ufeff"
_EMPTY = ("0", "-1")


def _start(text: str) -> list[str]:
    return text[:100_000].split("\n")[:HEADER_SEARCH_ROWS]


def _split(line: str, delimiter: str) -> list[str]:
    cells = line.split() if delimiter == " " else line.split(delimiter)
    if '"' in line and delimiter != " ":
        # A quoted cell may hold the delimiter, as "1,810.00" does.
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip(' "') for cell in cells[:500]]


def _by_names(text: str, options: Options) -> tuple[int, str]:
    """The delimiter under which a line has the most known column names, and how many."""
    lines = _start(text)
    scores = {
        delimiter: max(columns.score(_split(line, delimiter), options) for line in lines)
        for delimiter in DELIMITERS
    }
    delimiter = max(scores, key=scores.__getitem__)
    return scores[delimiter], delimiter


def _by_shape(text: str) -> tuple[str, list[list[str]]]:
    """The first delimiter that cuts most lines into equally many cells, and those lines."""
    lines = [line for line in _start(text) if line.strip() and not line.lstrip().startswith("#")]
    for delimiter in "\t;|, ":
        rows = [_split(line, delimiter) for line in lines]
        for width, count in Counter(map(len, reversed(rows))).most_common(1):
            if width > 1 and 2 * count >= len(rows):
                return delimiter, [row for row in rows if len(row) == width]
    return ",", []


def is_table(text: str, options: Options) -> bool:
    if any(options.columns.values()) or options.position or _by_names(text, options)[0] >= 2:
        return True
    if not (rows := _by_shape(text)[1]) or any(":" in "".join(row[:2])[:12] for row in rows[:3]):
        return False
    header, *body = rows
    if all(any(map(positions.is_delimited, row)) for row in body or rows):
        return True
    if not body or any(map(_NUMBER.fullmatch, header)) or _are_stack_labels(header):
        return False
    numbers = [[cell for cell in row if _NUMBER.fullmatch(cell)] for row in body]
    if all(len(found) < len(header) for found in numbers):
        return True
    lines = list(islice(dropwhile(lambda line: not line.count_numbers(), each_line(text)), 50))
    is_counted = all(line.words[0] == str(len(line.words) - 1) for line in lines[1:])
    if len({len(line.words) for line in lines}) > 1 or (is_counted and len(lines) > 1):
        return False
    # Under a line of words, a rectangle of numbers is a grid only if it looks like one.
    blocks = [cell for row in numbers for cell in row if cell not in _EMPTY]
    is_padded = any(cell in _EMPTY for cell in body[0]) and not any(
        over not in _EMPTY and under in _EMPTY
        for rows in pairwise(body)
        for over, under in zip(*rows, strict=True)
    )
    return len(set(blocks)) < len(blocks) and not is_padded


def _are_stack_labels(header: Sequence[str]) -> bool:
    stems = {re.sub(r"([0-9]+|(?<![^\W\d])[A-Za-z])$", "", cell) for cell in header}
    return len(stems) == 1


def rows(text: str, options: Options) -> Iterator[Row]:
    known, delimiter = _by_names(text, options)
    if known < 2:
        delimiter = _by_shape(text)[0]
    lines = _Lines(text, is_stripped=delimiter == " ")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    while True:
        start, first = lines.offset, lines.number + 1
        try:
            cells = next(reader, [_END])
            if cells == [_END]:
                return
            cause = _quote_left_open(cells, delimiter) if lines.number > first else None
        except csv.Error as error:
            cause = "a quote is not closed" if lines.number > first else str(error)
        if cause is None:
            yield Row(f"line {lines.number}", cells)
        elif options.is_log:
            # A log is written a line at a time, so one bad line says nothing of the next.
            yield Row(f"line {first}", [Damage(cause)])
            lines.go_on_after(start, first)
        else:
            raise InvalidInstance(f"line {first}: {cause}")


class _Lines:
    """A text's lines, and then `_END`, which a quote that is still open swallows."""

    def __init__(self, text: str, *, is_stripped: bool) -> None:
        self._text, self._is_stripped = text, is_stripped
        self.offset, self.number = 0, 0

    def __iter__(self) -> _Lines:
        return self

    def __next__(self) -> str:
        start, size = self.offset, len(self._text)
        if start > size:
            raise StopIteration
        self.number += 1
        if start == size:
            self.offset += 1
            return _END
        self.offset = self._text.find("\n", start) + 1 or size
        line = self._text[start : self.offset]
        return line.strip() if self._is_stripped else line

    def go_on_after(self, offset: int, number: int) -> None:
        """Goes back to the end of the line that has this number, and starts at this offset."""
        self.offset, self.number = offset, number - 1
        next(self)


def _quote_left_open(cells: list[str], delimiter: str) -> str | None:
    """A cell may hold several lines, but not lines that are rows themselves."""
    inner = (text for cell in cells for text in cell.split("\n")[1:])
    swallows_row = any(text.count(delimiter) >= max(2, len(cells) - 1) for text in inner)
    if swallows_row or cells[-1].endswith(_END):
        return "a quote is not closed, and would hide the rows below"
    return None
