"""What every reader hands back."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .._errors import InvalidInstance, shown, warn
from .._limits import check_size
from .._model.instance import Instance
from .cells import name_key
from .options import Options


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
    empty: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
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
        instance = Instance(
            self.stacks,
            self.h if h is None else h,
            self.name,
            container_names=self.container_names,
            stack_names=self.stack_names,
            bays=self.bays,
            within_bay=within_bay,
            empty=self.empty,
        )
        vars(instance)["_columns"] = self.columns
        return instance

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
