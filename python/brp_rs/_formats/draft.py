"""What every reader is given, and what it hands back."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from .. import _arguments
from .._errors import BrpError, InvalidInstance, shown, warn
from .._instance import Instance
from .._limits import MAX_STACKS, check_size
from .columns import ROLES


@dataclass(frozen=True)
class Options:
    columns: Mapping[str, str] = field(default_factory=dict)
    empty_stacks: int | tuple[str, ...] = 0
    within_bay: bool | None = None
    day_first: bool | None = None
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
        if values.get("decimal", ".") not in (".", ","):
            raise BrpError(f"decimal must be '.' or ',', not {shown(values['decimal'])}")
        return cls(**values)


@dataclass
class Draft:
    """A yard as read, before it is checked."""

    stacks: list[Any]
    h: Any = None
    name: str | None = None
    container_names: list[Any] | None = None
    stack_names: list[str] | None = None
    bays: list[str] | None = None
    within_bay: bool = False
    places: Sequence[str] = ()
    """Where each stack was read, such as "line 3"."""
    h_source: str | None = None
    """How `h` was inferred, if the file does not state it."""
    named_by_file: bool = True
    number: int | None = None
    """Its position in a file of several yards."""

    def build(self, path: str | None, h: float | None, options: Options) -> Instance:
        try:
            return self._instance(path, h, options)
        except InvalidInstance as error:
            known = error._stack is not None and error._stack < len(self.places)
            place = self.places[error._stack or 0] if known else None
            where = ", ".join(filter(None, ("standard input" if path == "-" else path, place)))
            raise type(error)(f"{where}: {error}" if where else str(error)) from None

    def _instance(self, path: str | None, h: float | None, options: Options) -> Instance:
        if h is None and self.h is None:
            raise InvalidInstance("the height limit is not stated; give h (--height)")
        if h is None and self.h_source:
            warn(f"h={self.h} was taken from {self.h_source}; give h to override it")
        if self.name is None and self.named_by_file and path not in (None, "-"):
            suffix = "" if self.number is None else f"[{self.number}]"
            self.name = os.path.splitext(os.path.basename(path or ""))[0] + suffix
        within_bay = self.within_bay if options.within_bay is None else options.within_bay
        self._add_empty_stacks(options.empty_stacks, within_bay)
        return Instance(
            self.stacks,
            self.h if h is None else h,
            self.name,
            container_names=self.container_names,
            stack_names=self.stack_names,
            bays=self.bays,
            within_bay=within_bay,
        )

    def _add_empty_stacks(self, empty: int | tuple[str, ...], within_bay: bool) -> None:
        names = [f"empty {k + 1}" for k in range(empty)] if isinstance(empty, int) else empty
        if not names:
            return
        check_size(stacks=len(self.stacks) + len(names))
        if self.stack_names is None and not isinstance(empty, int):
            self.stack_names = list(map(str, range(len(self.stacks))))
        taken = set(map(name_key, self.stack_names or ()))
        bays = {name_key(bay): bay for bay in self.bays or ()}
        only_bay = next(iter(bays.values())) if len(bays) == 1 else ""
        for name in names:
            if name_key(name) in taken:
                raise InvalidInstance(f"empty_stacks names {shown(name)}, which is already there")
            taken.add(name_key(name))
            bay = name.rpartition("-")[0] or only_bay
            if within_bay and bays and not bay:
                raise InvalidInstance("with within_bay, name each empty stack as BAY-ROW")
            bay = bays.get(name_key(bay), bay)
            extras = (self.stack_names, name), (self.bays, bay), (self.container_names, ())
            for values, value in ((self.stacks, ()), *extras):
                if values is not None:
                    values.append(value)  # type: ignore[arg-type]


def name_key(name: str) -> tuple[tuple[int, int, str], ...]:
    """Orders 2 before 10, and equates the spellings that spreadsheets make: 01 and 1, a and A."""
    parts = re.findall(r"[0-9]+|[^0-9]+", name.strip().casefold())
    return tuple(
        (0, len(part.lstrip("0")), part.lstrip("0")) if part[0] in "0123456789" else (1, 0, part)
        for part in parts
    )
