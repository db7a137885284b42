"""Readers for the formats of the published test beds."""

import os
import re
from collections.abc import Callable, Iterator
from itertools import chain, dropwhile, islice

from ..._errors import InvalidInstance, shown, warn
from ..draft import Draft
from . import grid
from .lines import Line, each_line

Lines = Iterator[Line]


def read(text: str, format: str | None, path: str, empty: int | None) -> Iterator[Draft]:
    lines: Lines = dropwhile(_is_title, each_line(text))
    start = list(islice(lines, 200))
    if not start:
        raise InvalidInstance(
            "no yard found; a table needs columns for stack (or bay and row), tier, and priority or"
            " departure, and columns (--column) can name them"
        )
    if format is None:
        format = _detect(start)
        if format == "grid":
            grid.check_guess(start)
    lines = chain(start, lines)
    drafts = [grid.read(lines, empty)] if format == "grid" else READERS[format](lines, path)
    for draft in drafts:
        if text[-1].isdigit():
            _check_not_cut_short(draft, text)
        yield draft


def _check_not_cut_short(draft: Draft, text: str) -> None:
    """A file that lost the 2 of its last number, 12, has every count right, and block 1 twice."""
    blocks, last = list(chain.from_iterable(draft.stacks)), text[-40:].split()[-1]
    first = 0 if 0 in blocks else 1
    missing = set(range(first, first + len(blocks))).difference(blocks)
    if len(missing) == 1 and last.isdecimal() and len(last) < 10 and blocks.count(int(last)) == 2:
        (lost,) = missing
        if str(lost).startswith(last):
            raise Line(text.count("\n") + 1, []).error(
                f"the file seems cut short: it ends in {last}, which is there twice, and {lost} is"
                " missing; if that is meant, end the file with a line break"
            )


def _is_firmino(line: Line) -> bool:
    return re.match(r"(tiers|stacks|containers)\s*:", " ".join(line.words[:2]), re.I) is not None


def _is_title(line: Line) -> bool:
    return 2 * line.count_numbers() < min(len(line.words), 50) and not _is_firmino(line)


def _detect(lines: list[Line]) -> str:
    first, *rest = lines
    width = len(first.words)
    if _is_firmino(first):
        return "firmino"
    rectangular = all(len(line.words) == width for line in rest)
    if width == 6 and not re.fullmatch(r"[-+0-9.,]+", first.words[0]) and not rectangular:
        return "lee"
    if width == 6 and not rectangular and all(len(line.words) % 2 for line in rest):
        return "lee"
    if width == 4 and _counts_yards(first, rest):
        return "whn"
    if width not in (2, 3) or (rectangular and "-1" in first.words):
        return "lee" if width == 6 and not rest and first.count_numbers() == 5 else "grid"
    # Two or three columns could be a grid, or a header over stacks that each start with a count.
    # It is a grid if those counts are wrong and it has an empty slot or no number twice. A number
    # that repeats points to a count in a damaged file, which should get that format's error.
    no_height = width == 3 and first.words[1] == "0"
    if rectangular and (no_height or any(line.words[0] != str(width - 1) for line in rest)):
        cells = [word for line in lines for word in line.words]
        if "0" in first.words or (rest and len(set(cells)) == len(cells)):
            return "grid"
    return "whn" if width == 3 else "caserta"


def _counts_yards(header: Line, lines: list[Line]) -> bool:
    """Whether `header` is "yards w h n", going by the first yard under it."""
    if not all(word.isdecimal() and len(word) < 10 for word in header.words):
        return False
    yards, w, _, n = map(int, header.words)
    counts = [len(line.words) - 1 for line in lines[:w]]
    is_counted = all(line.words[0] == str(len(line.words) - 1) for line in lines[:w])
    return yards * n > 0 and is_counted and len(counts) == w and sum(counts) == n


def _under_one_header(header: Line, lines: Lines) -> Iterator[Draft]:
    yards, w, h, n = header.header("yards w h n")
    if not w:
        raise header.error("the header says that the yards have no stacks")
    warn(f"the header was read as {yards} yard(s) of {w} stacks, h={h} and {n} blocks")
    for number in range(yards):
        draft = _counted_stacks(header, lines, w, n)
        draft.h = h
        if yards > 1:
            draft.number = number
        yield draft
    if line := next(lines, None):
        raise line.error(f"the header's {yards} yard(s) have ended, but the file goes on")


def _counted_stacks(header: Line, lines: Lines, w: int, n: int) -> Draft:
    header.check_claim(stacks=w, blocks=n)
    stacks, places = [], []
    for line in islice(lines, w):
        count, *blocks = line.integers()
        if count != len(blocks):
            raise line.error(
                f"the stack's count is {shown(count)}, but {len(blocks)} blocks follow"
            )
        stacks.append(blocks)
        places.append(f"line {line.number}")
    if len(stacks) < w:
        raise header.error(f"the header says {w} stacks, but the file ends after {len(stacks)}")
    header.check_total(n, stacks)
    return Draft(stacks, places=places)


def _whn(lines: Lines, path: str) -> Iterator[Draft]:
    header, number = next(lines, None), 0
    if header and len(header.words) == 4:
        yield from _under_one_header(header, lines)
        return
    while header:
        w, h, n = header.header("w h n")
        draft = _counted_stacks(header, lines, w, n)
        header = next(lines, None)
        draft.h = h
        if header or number > 0:
            draft.number = number
        yield draft
        number += 1


def _wn(lines: Lines, path: str) -> Iterator[Draft]:
    for header in lines:
        draft = _counted_stacks(header, lines, *header.header("w n"))
        draft.h, draft.h_source = height_from_name(path, draft.stacks)
        yield draft


def height_from_name(path: str, stacks: list[list[int]]) -> tuple[int | None, str | None]:
    """The limit that a `w n` file's name implies, if the name agrees with the contents."""
    folder, file = os.path.split(os.path.abspath(path))
    heights = list(map(len, stacks))
    if match := re.fullmatch(r"data([0-9]+)-([0-9]+)-[0-9]+(\..*)?", file, re.I):
        tiers, w = int(match[1]), int(match[2])
        if w == len(heights) and set(heights) == {tiers}:
            return tiers + 2, "the file's name (Caserta's convention: the initial height plus 2)"
    match = re.fullmatch(r"([0-9]+)-([0-9]+)-([0-9]+)", os.path.basename(folder))
    if match and path != "-":
        h, w, n = map(int, match.groups())
        if (w, n) == (len(heights), sum(heights)) and max(heights, default=0) <= h:
            return h, "the folder's name (Zhu's convention: h-w-n)"
    return None, None


def _lee(lines: Lines, path: str) -> Iterator[Draft]:
    header = next(lines)
    bays, per_bay, h, n, _ = header.header("name bays stacks h n groups", 1)
    header.check_claim(stacks=bays * per_bay, blocks=n)
    rows: dict[int, tuple[Line, list[int]]] = {}
    for line in lines:
        numbers = line.integers()
        if len(numbers) < 3 or len(numbers) != 3 + 2 * numbers[2]:
            raise line.error("expected 'bay stack count', then that many (id, priority) pairs")
        bay, stack, _, *pairs = numbers
        if not (1 <= bay <= bays and 1 <= stack <= per_bay):
            raise line.error(f"the header has no bay {shown(bay)} with a stack {shown(stack)}")
        index = (bay - 1) * per_bay + stack - 1
        if index in rows:
            raise line.error(f"bay {bay}, stack {stack} is listed twice")
        rows[index] = line, pairs
    ordered = [rows.get(stack, (header, [])) for stack in range(bays * per_bay)]
    stacks = [pairs[1::2] for _, pairs in ordered]
    header.check_total(n, stacks)
    ids = [pairs[::2] for _, pairs in ordered]
    slots = [(str(stack // per_bay + 1), stack % per_bay + 1) for stack in range(len(stacks))]
    yield Draft(
        stacks,
        h,
        header.words[0],
        container_names=ids if len(set(chain.from_iterable(ids))) == n else None,
        stack_names=[f"{bay}-{stack}" for bay, stack in slots],
        bays=[bay for bay, _ in slots],
        places=[f"line {line.number}" for line, _ in ordered],
        coordinates=[(bay, str(stack)) for bay, stack in slots],
    )


def _firmino(lines: Lines, path: str) -> Iterator[Draft]:
    counts: dict[str, tuple[Line, int]] = {}
    stacks: list[list[int]] = []
    places, first = [], 0
    for line in lines:
        label, colon, rest = " ".join(line.words).lower().partition(":")
        label, numbers = label.strip(), Line(line.number, rest.split()).integers()
        if not stacks and label == "stack 1":
            first = 1
        if label in {"tiers", "stacks", "containers"} - counts.keys() and len(numbers) == 1:
            counts[label] = line, numbers[0]
            line.check_claim(stacks=numbers[0] if label == "stacks" else 0)
            line.check_claim(blocks=numbers[0] if label == "containers" else 0)
        elif colon and label == f"stack {first + len(stacks)}":
            stacks.append(numbers)
            places.append(f"line {line.number}")
        else:
            raise line.error(
                f"expected 'Stack {first + len(stacks)}: ...', found {shown(' '.join(line.words))}"
            )
    for label in ("tiers", "stacks", "containers"):
        if label not in counts:
            raise InvalidInstance(f"the line '{label.title()}: ...' is missing")
    line, w = counts["stacks"]
    if w != len(stacks):
        raise line.error(f"the header says {w} stacks, but the file has {len(stacks)}")
    line, n = counts["containers"]
    line.check_total(n, stacks)
    yield Draft(stacks, counts["tiers"][1], places=places)


READERS: dict[str, Callable[[Lines, str], Iterator[Draft]]] = {
    "whn": _whn,
    "caserta": _wn,
    "zhu": _wn,
    "lee": _lee,
    "firmino": _firmino,
}
