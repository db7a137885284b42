"""The labels of a box itself, from which a live yard learns when boxes leave."""

from collections.abc import Iterable, Mapping

from .. import _core
from .._errors import BrpError, listed, shown, without_controls
from .._formats.names import plain
from .._terminal.tables.cells import as_text, says_nothing
from .arguments import LONGEST_NAME, cell_of
from .ground import Ground

_MOST_LABELS = _core.LiveYard.MOST_LABELS
# The calls and the events that take labels have these keys already.
_TAKEN = (
    "self",
    "container",
    "departure",
    "at",
    "stack",
    "stacks",
    "force",
    "count",
    "event",
    "id",
)


def label_names(learn_from: object) -> tuple[str, ...]:
    """One name may be given by itself."""
    if isinstance(learn_from, str):
        learn_from = [learn_from]
    if learn_from is None:
        return ()
    if not isinstance(learn_from, Iterable):
        raise BrpError(f'learn_from must list names, as in ["line"], not {shown(learn_from)}')
    names: dict[str, str] = {}
    for name in learn_from:
        if not isinstance(name, str) or not plain(name) or not name.isprintable():
            raise BrpError(f"learn_from must list names, but has {shown(name)}")
        if plain(name) in _TAKEN:
            raise BrpError(f"{shown(name)} cannot be a label, since the calls use that name")
        if plain(name) in names:
            raise BrpError(f"learn_from has {shown(name)} twice")
        names[plain(name)] = name.strip()
        if len(names) > _MOST_LABELS:
            raise BrpError(f"learn_from may name at most {_MOST_LABELS} labels")
    return tuple(names.values())


class Labels:
    """Tells a box's own labels from the traits that its stack must have."""

    def __init__(self, learn_from: tuple[str, ...], ground: Ground) -> None:
        self.learn_from = learn_from
        self._ground = ground
        self._indices = {plain(name): index for index, name in enumerate(learn_from)}
        self._kept_apart = [ground.keeps_apart(name) for name in learn_from]

    def named(self, name: str) -> str | None:
        """The label or the trait that this is a spelling of."""
        index = self._indices.get(plain(name))
        return self._ground.trait_named(name) if index is None else self.learn_from[index]

    def split(self, given: Mapping[str, object]) -> tuple[list[str | None], dict[str, object]]:
        """Each label's value, or None if it is not given; and the traits.

        A label by which the yard keeps boxes apart is a trait as well.
        """
        values: list[str | None] = [None] * len(self.learn_from)
        traits = {}
        for name, value in given.items():
            index = self._indices.get(plain(name))
            if index is not None:
                values[index] = _text(name, value)
            elif self.learn_from and self._ground.trait_named(name) is None:
                raise BrpError(
                    f"the yard's stacks have no {shown(name)}, and it learns only from"
                    f" {listed(self.learn_from, _MOST_LABELS)}"
                )
            if index is None or self._kept_apart[index]:
                traits[name] = value
        return values, traits

    def wanted(self, given: Mapping[str, object]) -> tuple[list[str | None], dict[str, object]]:
        """The same, to pick boxes by. A value of None asks for nothing.

        A label by which boxes are kept apart is asked only of the stack. That also finds a box that
        was never given the label, or was given another spelling, such as 40HC for 40.
        """
        values, traits = self.split({name: one for name, one in given.items() if one is not None})
        pairs = zip(values, self._kept_apart, strict=True)
        return [None if is_kept_apart else value for value, is_kept_apart in pairs], traits


def _text(name: str, value: object) -> str:
    """Empty if the value is not known."""
    is_several = isinstance(value, Iterable) and not isinstance(value, str)
    cell = None if is_several else cell_of(value)
    text = "" if says_nothing(cell) else " ".join(as_text(cell).split())
    if is_several or len(text) > LONGEST_NAME or without_controls(text) != text:
        raise BrpError(
            f"the label {shown(name)} needs one printable value of up to {LONGEST_NAME} characters,"
            f" not {shown(value)}"
        )
    return text
