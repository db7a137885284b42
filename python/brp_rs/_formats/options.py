"""What every reader is told."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from .. import _arguments
from .._errors import BrpError, shown
from .._limits import MAX_STACKS
from .._model import traits
from .tables.columns import ROLES


@dataclass(frozen=True)
class Options:
    columns: Mapping[str, str] = field(default_factory=dict)
    position: str | None = None
    empty_stacks: int | tuple[str, ...] = 0
    empty: int | None = None
    within: tuple[str, ...] | None = None
    heights: tuple[float, ...] | None = None
    within_bay: bool | None = None
    day_first: bool | None = None
    date_format: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Options:
        names = [option.name for option in fields(cls)]
        if unknown := given.keys() - names:
            raise TypeError(f"unknown option {unknown.pop()!r}; choose from {', '.join(names)}")
        values = {name: value for name, value in given.items() if value is not None}
        if not isinstance(columns := values.get("columns", {}), Mapping):
            raise BrpError(f"columns must map roles to column names, not {shown(columns)}")
        values["columns"] = {
            _arguments.choice("column role", role, ROLES): str(name)
            for role, name in columns.items()
        }
        if isinstance(empty := values.get("empty_stacks", 0), Iterable):
            values["empty_stacks"] = (empty,) if isinstance(empty, str) else tuple(map(str, empty))
        else:
            values["empty_stacks"] = _arguments.integer("empty_stacks", empty, 0, MAX_STACKS)
        if "within" in values:
            values["within"] = traits.within(values["within"])
        if isinstance(values.get("heights"), Iterable):
            values["heights"] = tuple(values["heights"])
        if values.get("decimal", ".") not in (".", ","):
            raise BrpError(f"decimal must be '.' or ',', not {shown(values['decimal'])}")
        if _arguments.whole(values.get("empty", 0)) is None:
            raise BrpError(f"empty must be a whole number, not {shown(values['empty'])}")
        for name in ("position", "date_format"):
            if not isinstance(values.get(name, ""), str):
                raise BrpError(f"{name} must be text, not {shown(values[name])}")
        return cls(**values)
