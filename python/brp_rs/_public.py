"""Marks the classes and functions that users import from `brp_rs`.

Pickles and tracebacks name a class by its `__module__`. That must read "brp_rs", since a pickle
has to outlive any move of a private module. But `inspect.getsource` and `typing.get_type_hints`
look `__module__` up in `sys.modules`, and must find the module that defines the class.
The errors and the warning need none of this, since `__init__.py` defines them.

The price is that such a `__module__` equals "brp_rs", but is not found in a set of plain strings.
`str(cls.__module__)` is the plain one.
"""

from typing import Any

_PACKAGE = "brp_rs"


class _ModuleName(str):
    """Reads "brp_rs", but as a key of `sys.modules` it finds the defining module."""

    defining_module: str

    def __hash__(self) -> int:
        return hash(self.defining_module)

    def __eq__(self, other: object) -> bool:
        return other in (_PACKAGE, self.defining_module)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (_PACKAGE,)


def public[Definition: Any](definition: Definition) -> Definition:
    if not isinstance(definition, type):
        # A function knows its own source and globals.
        definition.__module__ = _PACKAGE
        return definition
    name = _ModuleName(_PACKAGE)
    name.defining_module = definition.__module__
    # From Python 3.13, `getsource` needs this, and setting `__module__` deletes it.
    first_line = vars(definition).get("__firstlineno__")
    definition.__module__ = name
    if first_line is not None:
        definition.__firstlineno__ = first_line  # type: ignore[attr-defined]
    return definition
