"""A live yard's stacks without their boxes: their names, limits and groups, and what they take."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace

from .._arguments import whole
from .._errors import BrpError, listed, printable, shown
from .._formats.names import name_key, number_in, plain
from .._model import facts
from .._model.instance import Instance
from .._terminal.tables.cells import as_text, cleaned
from .._terminal.tables.values import lengths

# No yard can hold this many boxes, so it is as good as no limit.
_HIGHEST_LIMIT = 2**30
_LOCATION = ("zone", "bay")


def places(instance: Instance, *, has_cranes: bool = False) -> list[tuple[str, int, int]]:
    """For the core: each stack's label, height limit and group."""
    kept = facts.kept_traits_for_cranes(instance) if has_cranes else facts.kept_traits(instance)
    unusable = facts.unusable(instance)
    groups = facts.groups_keeping(instance, kept)
    limits = instance.heights or [instance.h] * instance.w
    return [
        (
            printable(facts.stack_label(instance, stack)),
            0 if stack in unusable else min(limit, _HIGHEST_LIMIT),
            groups[stack] if groups else 0,
        )
        for stack, limit in enumerate(limits)
    ]


def by_stack[Item](instance: Instance, values: Iterable[Item]) -> list[list[Item]]:
    """A value per block, by index, in the shape of the yard."""
    each = iter(values)
    return [[next(each) for _ in stack] for stack in instance.stacks]


def _trait_key(name: str, value: object, has_iso_sizes: bool) -> Hashable:
    """Equal for two spellings of one value, such as 40 and 40HC. A blank is a value too."""
    cell = cleaned(value)
    text = "" if cell is None else as_text(cell)
    # 45RT is 40 ft as an ISO code and 45 ft in trade talk, so it is read as the yard's sizes were.
    feet = lengths.feet(text, is_iso=has_iso_sizes) if name == "size" and text else None
    return feet or name_key(text)


class Ground:
    """Finds stacks by their names, and by their *traits*: their zone, bay and labels."""

    def __init__(self, instance: Instance, has_iso_sizes: bool) -> None:
        self._has_iso_sizes = has_iso_sizes
        self.empty = replace(
            instance,
            stacks=((),) * instance.w,
            container_names=None,
            departures=None,
            stay_from=None,
        )
        self.names: Sequence[str | None] = instance.stack_names or [None] * instance.w
        self._by_name = {name: at for at, name in enumerate(instance.stack_names or ())}
        self._values: dict[str, Sequence[object]] = dict(instance.labels)
        if instance.zones:
            self._values["zone"] = instance.zones
        bays = instance.bays or [bay for bay, _ in instance.positions or ()]
        if bays:
            self._values["bay"] = bays
        self._stacks_with: dict[str, dict[Hashable, set[int]]] = {}
        for name, values in self._values.items():
            keys = {value: _trait_key(name, value, False) for value in set(values)}
            found = self._stacks_with[name] = {}
            for stack, value in enumerate(values):
                if stack not in facts.unusable(instance):
                    found.setdefault(keys[value], set()).add(stack)
        # A caller must give each trait that keeps boxes apart, such as the size. Zones and bays are
        # the exception: they only limit relocations, and an arriving box may go to any.
        binding = (name for name in facts.kept_traits(instance) if name not in _LOCATION)
        self._needed = [name for name in binding if len(self._stacks_with[name]) > 1]
        self._allowed: dict[tuple[tuple[str, Hashable], ...], list[int]] = {}

    def trait_named(self, name: str) -> str | None:
        return next((own for own in self._values if plain(own) == plain(name)), None)

    @property
    def traits(self) -> tuple[str, ...]:
        return tuple(self._values)

    def keeps_apart(self, name: str) -> bool:
        return self.trait_named(name) in facts.kept_traits(self.empty)

    def index(self, stack: object) -> int:
        """A text is a stack's name, and a number its index."""
        if isinstance(stack, str) and self._by_name:
            if stack in self._by_name:
                return self._by_name[stack]
            alike = [at for name, at in self._by_name.items() if name_key(name) == name_key(stack)]
            if len(alike) != 1:
                raise BrpError(f"there is no stack named {shown(stack)}")
            return alike[0]
        index = number_in(stack) if isinstance(stack, str) else whole(stack)
        if index is None or not 0 <= index < self.empty.w:
            raise BrpError(f"there is no stack {shown(stack)}; the {self.empty.w} count from 0")
        return index

    def allowed(self, given: Mapping[str, object], *, needs_all: bool = True) -> list[int] | None:
        """The stacks that take a box with these traits, or None if all do.

        With `needs_all`, each trait by which the yard keeps boxes apart must be given.
        """
        wanted = tuple(sorted(map(self._wanted, given.items()), key=lambda pair: pair[0]))
        for name in self._needed:
            if needs_all and name not in dict(wanted):
                raise BrpError(
                    f"this yard keeps boxes apart by {name}, so give {self._offer(name)}"
                )
        if not wanted:
            return None
        if wanted not in self._allowed:
            stacks = set.intersection(*(self._stacks_with[name][key] for name, key in wanted))
            if not stacks:
                together = " and ".join(f"{name}={shown(given[name])}" for name in given)
                raise BrpError(f"no stack has {together}")
            self._allowed[wanted] = sorted(stacks)
        return self._allowed[wanted]

    def _wanted(self, given: tuple[str, object]) -> tuple[str, Hashable]:
        spelling, value = given
        name = self.trait_named(spelling)
        if name is None:
            known = f"they have {listed(self._values)}" if self._values else "they have no labels"
            raise BrpError(
                f"the yard's stacks have no {shown(spelling)}; {known}."
                " A label of the box itself must be named in learn_from (--learn-from)"
            )
        key = _trait_key(name, value, self._has_iso_sizes)
        if not self._stacks_with[name]:
            raise BrpError(f"no open stack has {name}={shown(value)}, since all stacks are closed")
        if key not in self._stacks_with[name]:
            raise BrpError(f"no open stack has {name}={shown(value)}; give {self._offer(name)}")
        return name, key

    def _offer(self, name: str) -> str:
        values = (self._values[name][min(stacks)] for stacks in self._stacks_with[name].values())
        return f"{name} as one of {listed(values)}"
