"""What a table says about each stack: what it may hold, and how high."""

from ..._errors import shown
from ..._formats.names import name_key
from ..footprints import SHORT
from ..profile import Zone
from .cells import as_text, says_nothing
from .ground import feet_of
from .problems import TableProblem
from .records import Record
from .stacks import Stack
from .values.numerals import whole_number


def label(stack: Stack, name: str, problems: list[TableProblem] | None) -> str | None:
    """Its boxes' value, or what its other rows say. With `problems`, the boxes must agree."""
    given = stack.upward() or [row for row in stack.rows if row.cells.get(name) is not None]
    texts = ["" if row.cells.get(name) is None else as_text(row.cells[name]) for row in given]
    return _agreed(stack, name, list(zip(given, texts, strict=True)), problems)


def length(stack: Stack, name: str, problems: list[TableProblem] | None) -> str | None:
    """The same for a size, which is in feet. A box of unknown length goes with the others."""
    known = [(stack.boxes[level], stack.feet[level]) for level in sorted(stack.feet)]
    if not stack.boxes:
        known = [(row, feet) for row in stack.rows if (feet := feet_of(row))]
    if not known:
        text = label(stack, name, problems)
        return None if not stack.boxes and says_nothing(text) else text
    first = _agreed(stack, name, [(row, str(feet)) for row, feet in known], problems)
    # A 45 ft box may stand on a 40 ft one, and then needs the room of the longer.
    return first if known[0][1] <= SHORT else str(max(feet for _, feet in known))


def _agreed(
    stack: Stack, name: str, values: list[tuple[Record, str]], problems: list[TableProblem] | None
) -> str | None:
    if not values:
        return None
    first_row, first = values[0]
    if problems is None:
        return first
    for row, text in values:
        if name_key(text) != name_key(first):
            message = (
                f"the {name} is {shown(text)}, but {shown(first)} on {first_row.place}, in the"
                " same stack; within needs one value for each stack"
            )
            problems.append(row.problem("mixed stack", message, stack.name))
            break
    return first


def height(stack: Stack, zone: Zone, problems: list[TableProblem]) -> int | None:
    """Its limit, if its rows or its zone give one. 0 closes an empty stack."""
    found = None
    for row in stack.rows:
        if says_nothing(cell := row.cells.get("height")):
            continue
        if (value := whole_number(cell)) is None or value < 0:
            message = f"the height limit {shown(cell)} is not a whole number"
        elif found not in (None, value):
            message = f"the stack's height limit is {value} here, but {found} above"
        else:
            found = value
            continue
        problems.append(row.problem("bad height limit", message, stack.name))
        break
    return min((limit for limit in (found, zone.tiers) if limit is not None), default=None)
