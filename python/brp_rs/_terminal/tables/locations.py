"""Gives each record the parts of its location, and leaves out those that are not in the yard."""

from collections.abc import Sequence

from ..._errors import InvalidInstance, counted, listed, shown, warn
from ..._formats.names import name_key
from ..profile import Profile
from .cells import as_text, says_nothing
from .columns import LOCATION
from .problems import TableProblem
from .records import Record, has_slot
from .values import positions

_GIVE_PATTERN = (
    "give their pattern with position, such as --position ZZBBRT for zone, bay, row, tier"
)


def text_of(record: Record) -> str:
    """The location as `off_yard` names it: the position code, or else the cells joined."""
    cells = record.cells
    if "position" in cells:
        return "" if cells["position"] is None else as_text(cells["position"])
    return "-".join([as_text(cells[r]) for r in (*LOCATION, "tier") if cells.get(r) is not None])


class OffYard:
    """The locations that a profile lists in `off_yard`. A last * stands for any ending."""

    def __init__(self, profile: Profile) -> None:
        self._names = {name.casefold() for name in profile.off_yard or ()}
        self._starts = tuple(name[:-1] for name in self._names if name.endswith("*"))

    def __contains__(self, location: str) -> bool:
        text = location.casefold()
        return text in self._names or text.startswith(self._starts)


def in_yard(records: Sequence[Record], profile: Profile) -> list[Record]:
    off_yard, kept, elsewhere = OffYard(profile), [], []
    for record in records:
        is_listed = bool(profile.off_yard) and text_of(record) in off_yard
        is_failed_formula = record.flaw is not None and record.flaw[0] == "formula"
        if not is_listed and (has_slot(record) or is_failed_formula):
            kept.append(record)
        elif record.is_box:
            elsewhere.append(record)
    if elsewhere:
        examples = listed(dict.fromkeys(map(text_of, elsewhere)), 4)
        warn(
            f"{counted(len(elsewhere), 'container')} with no yard position ({examples}) left out;"
            f" see {elsewhere[0].place}"
        )
    return kept


def located(
    records: Sequence[Record], profile: Profile, problems: list[TableProblem]
) -> list[Record]:
    """The records whose stack is known, each with its position code split into cells by role."""
    if not records:
        return []
    pattern = _pattern(records[0], profile.position)
    in_columns = [role for role in ("terminal", *LOCATION, "tier") if role in records[0].cells]
    needed = [role for role in in_columns if role != "tier"]
    kept = []
    for record in records:
        fault = _split(record, pattern, in_columns) if pattern else None
        if fault is None:
            for role in needed:
                if record.cells[role] is None:
                    fault = f"the {role} is missing"
        if fault is None:
            kept.append(record)
        else:
            kind, message = record.flaw or ("bad position", fault)
            problems.append(record.problem(kind, message))
    return kept


def _pattern(first: Record, text: str | None) -> positions.Pattern | None:
    if "position" not in first.cells:
        if text:
            raise InvalidInstance(
                f"no one column fits the pattern {text}; name it with columns"
                " (--column position=NAME)"
            )
        return None
    if not text:
        raise InvalidInstance(
            f"{first.place}: cannot tell the parts of the position"
            f" {shown(first.cells['position'])}; {_GIVE_PATTERN}"
        )
    if "tier" not in (*first.cells, *positions.pattern(text).roles):
        raise InvalidInstance(f"the pattern {shown(text)} has no T, and no column is the tier")
    return positions.pattern(text)


def _split(record: Record, pattern: positions.Pattern, in_columns: Sequence[str]) -> str | None:
    """Adds the code's parts to the record's cells, or says why it cannot."""
    cells = record.cells
    if says_nothing(cells["position"]):
        return "the position is missing"
    if (parts := pattern.split(cells["position"])) is None:
        return (
            f"{shown(cells['position'])} does not fit the pattern {pattern.text};"
            " if it is not in the yard, list it in off_yard (--off-yard)"
        )
    for role in in_columns:
        if role not in parts:
            # This column adds to the location, so the code alone no longer names the stack.
            if role in LOCATION:
                parts.pop("name", None)
        elif cells[role] is not None:
            part = parts.pop(role)
            # A column may have its own word for a zone or a bay, such as A for Y-XYZ-A.
            must_agree = role == "tier" or not pattern.has_names
            if must_agree and name_key(as_text(cells[role])) != name_key(part):
                return f"the {role} is {shown(cells[role])}, but the position says {shown(part)}"
    cells.update(parts)
    return None
