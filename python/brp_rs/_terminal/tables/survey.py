"""Follows a profile through a table, to its stacks and a list of all its problems."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from ..._errors import InvalidInstance, counted, listed, shown, warn
from ..._model.traits import TIER_NUMBERINGS
from ..options import Options
from ..profile import zone_of
from . import columns, departures, ground, locations, problems, records, shapes, stacks, traits
from .guess import bays, column_roles, layout, off_yard, position_codes, unused
from .header import Table
from .problems import WHOLE_TABLE, TableProblem
from .repeats import repeats
from .stacks import Stack
from .values import order


class Survey:
    """All that is known of a table. A problem with the whole of it leaves the later parts empty.

    Attributes:
        profile: The user's, or the one that was guessed.
        columns: The name of each role's column.
        stacks: Bad ones too.
        limits, labels: Each stack's own height limit, and its value of each name in `within`.
    """

    def __init__(self, table: Table, options: Options) -> None:
        self.table, self.profile = table, options
        self.columns: dict[str, str] = {}
        self.stacks: list[Stack] = []
        self.departures = departures.Departures({})
        self.problems: list[TableProblem] = []
        self.limits: list[int | None] = []
        self.labels: dict[str, list[str | None]] = {}
        try:
            roles = self._read_columns()
            self._read_stacks(roles)
            self._read_contents(roles)
        except InvalidInstance as error:
            self.columns = self.columns or {r: c for r, c in self.profile.columns.items() if c}
            self.problems.append(problems.of_table(error))

    def _guess[T](self, guess: Callable[[Options, T], Options], evidence: T) -> None:
        if self.profile.may_guess:
            self.profile = guess(self.profile, evidence)

    def _read_columns(self) -> dict[str, int]:
        if self.profile.may_guess:
            self.profile, dispute = column_roles.with_columns(self.profile, self.table)
            if dispute:
                raise dispute
        roles = records.roles_of(self.table, self.profile)
        self.columns = {role: self.table.header[at] for role, at in roles.items()}
        if self.profile.may_guess:
            unused.note(self.table, self.profile, roles)
        elif new := self._new_columns():
            warn(f"the profile does not know the column {listed(new, 24)}; use it, or ignore it")
        if not self.table.body:
            warn("the table has no rows under its header, so the yard is empty")
        return roles

    def _read_stacks(self, roles: dict[str, int]) -> None:
        rows = records.read(self.table, roles, self.problems)
        self._guess(layout.with_fill_down, rows)
        records.fill_down(rows, self.profile.fill_down or ())
        rows = records.filtered(rows, self.table, self.profile)
        self._guess(position_codes.with_pattern, rows)
        self._guess(off_yard.with_off_yard, rows)
        rows = locations.located(locations.in_yard(rows, self.profile), self.profile, self.problems)
        if self.problems and not rows:
            raise InvalidInstance(f"no row fits, so there is no yard; see {self.problems[0]}")
        self._guess(layout.with_zone_in_bay, rows)
        self._guess(layout.with_exact_names, rows)
        self.stacks = stacks.gathered(rows, self.profile)
        self._guess(layout.with_tier_numbering, self.stacks)
        stacks.pile_up(self.stacks, self._tier_numbering, self.problems)
        ground.measure(self.stacks)
        for guess in layout.with_height, layout.with_local_names, bays.with_numbering:
            self._guess(guess, self.stacks)

    def _read_contents(self, roles: dict[str, int]) -> None:
        profile = self.profile
        ground.check_numbering(self.stacks, profile)
        self.problems += ground.problems(self.stacks, profile)
        # A bad tier, or a box across two stacks, already explains a gap.
        explained = {name for p in self.problems if p.kind != "double slot" for name in p.stacks}
        unexplained = [stack for stack in self.stacks if stack.name not in explained]
        self.problems += stacks.gaps(unexplained, self._tier_numbering)
        self.problems += repeats(self.stacks, per_bay=bool(profile.local_names))
        shapes.note_unlisted(self.stacks, profile)
        self.stacks = shapes.completed(self.stacks, profile, self.problems)
        self._read_limits()
        self._read_labels(roles, explained)
        self.departures = departures.read(self.stacks, self.order_role, profile, self.problems)

    @property
    def _tier_numbering(self) -> str:
        return self.profile.tier_numbering or TIER_NUMBERINGS[0]

    @property
    def order_role(self) -> str:
        return records.order_role(self.columns)

    @property
    def within(self) -> tuple[str, ...]:
        return tuple(n if n in self.columns else n.lower() for n in self.profile.within or ())

    @property
    def has_all_limits(self) -> bool:
        """Whether each stack has a height limit of its own."""
        return bool(self.limits) and None not in self.limits

    def unused_columns(self) -> list[str]:
        used = [*self.columns.values(), *self.profile.keep, *self.profile.drop]
        header = self.table.header
        return [name for name in header if not any(columns.is_named(name, one) for one in used)]

    def _new_columns(self) -> list[str]:
        """Those with content that the profile neither uses nor ignores."""
        unknown = [n for n in self.unused_columns() if not columns.is_ignored(n, self.profile)]
        return [
            name
            for name, at in zip(unknown, map(self.table.header.index, unknown), strict=True)
            if not name.startswith("column ")
            or any(any(r.cells[at : at + 1]) for r in self.table.body)
        ]

    def _read_limits(self) -> None:
        zone, h = cache(partial(zone_of, self.profile)), self.profile.h
        if taller := [name for name, z in self.profile.zones.items() if h and (z.tiers or 0) > h]:
            warn(f"h={h} also limits zone {listed(taller)}; raise h to use all of its tiers")
        for stack in self.stacks:
            own = traits.height(stack, zone(stack.zone), self.problems)
            self.limits.append(own)
            limit = min((one for one in (own, h) if one is not None), default=None)
            if limit is not None and len(stack.boxes) > limit:
                message = f"stack {shown(stack.name)} has {len(stack.boxes)} blocks, over h={limit}"
                self.problems.append(stack.upward()[-1].problem("too high", message, stack.name))

    def _read_labels(self, roles: dict[str, int], known: set[str]) -> None:
        """The stacks in `known` have a problem already, and get no second one here."""
        size_columns = {roles[role] for role in ("size", "iso") if role in roles}
        cells = next((stack.rows[0].cells for stack in self.stacks if stack.rows), None)
        names = (*self.within, "size") if size_columns else self.within
        for name in dict.fromkeys(names):
            is_size = name == "size" or (name != "iso" and roles.get(name) in size_columns)
            if name not in ("zone", "bay") and (is_size or cells is None or name in cells):
                read = traits.length if is_size else traits.label
                binds = name in self.within
                self.labels[name] = [
                    read(stack, name, self.problems if binds and stack.name not in known else None)
                    for stack in self.stacks
                ]

    def check(self) -> None:
        """Raises all problems as one error, unless they can be and are to be skipped."""
        is_fatal = any(problem.kind == WHOLE_TABLE for problem in self.problems)
        if is_fatal or (self.problems and not self.profile.skip_bad_stacks):
            raise problems.refusal(self.problems)
        if skipped := {name for problem in self.problems for name in problem.stacks}:
            found = problems.tally(problem for problem in self.problems if problem.stacks)
            warn(f"{counted(len(skipped), 'bad stack')} skipped, for {found}; inspect lists them")
        if lost := [problem for problem in self.problems if not problem.stacks]:
            warn(
                f"{counted(len(lost), 'row')} with no readable location skipped, so a box may stand"
                f" where the plan sees none; see {lost[0]}"
            )

    def settled_profile(self) -> Options:
        """The profile, with the spelling that the dates turned out to have."""
        found = order.date_format_of(self.profile) or self.departures.date_format
        return replace(self.profile, date_format=found, day_first=None)
