"""`LiveYard`: the names, dates and files around the core's choices."""

from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from itertools import chain
from typing import Any, Literal

from .. import _arguments, _core
from .._errors import BrpError, InvalidInstance, NoRoom, shown
from .._files import Path, as_path, name_of, read_bytes, write_atomically
from .._formats.tables.cells import as_text
from .._model import facts
from .._model.crane import Crane, Timing
from .._model.instance import Instance
from .._model.moves import Step
from . import saved
from .calendar import departures_of
from .ground import Ground, by_stack, places
from .saved import Document, Settings, State

_LONGEST_NAME = 200


class LiveYard:
    """Says where an arriving box goes, and where the blockers of a wanted one go.

    Boxes leave in the order of their windows, mostly; within a window, trucks come in any order.
    A call that is refused raises `BrpError`, or `NoRoom`, and changes nothing.

    Args:
        instance: The yard now, which may be empty. Boxes that stay count as unannounced.
        arrivals: False says that the yard is only being emptied.
        time_limit: Seconds for each call. At 0 the learned rule decides at once, and repeatably.
        threads: None uses every core that this process may use.
        seed: Seeds the sampled futures.
        window: Departures in one window come in any order. It is a length of time for dates, such
            as "day" or "8h", and a number for priorities. With None, only equal ones share one.
        crane: Weighs this crane's trips too. The yard needs positions.
        policy: "learned", or one of the usual rules to compare with: "levelling", "eri", "em".
    """

    def __init__(
        self,
        instance: Instance,
        *,
        arrivals: bool = True,
        time_limit: float | None = 0.01,
        threads: int | None = None,
        seed: int = 0,
        window: str | float | timedelta | None = None,
        crane: Crane | None = None,
        policy: str = "learned",
    ) -> None:
        if not isinstance(instance, Instance):
            raise BrpError(
                "LiveYard starts from an Instance, such as Instance([[]] * 6, h=4),"
                f" not {shown(instance)}"
            )
        settings = Settings(arrivals, time_limit, seed, policy, crane)
        departures, calendar = departures_of(instance, window)
        names = _container_names(instance)
        entries = ((name, *departure) for name, departure in zip(names, departures, strict=True))
        self._start(State(instance, by_stack(instance, entries), calendar, settings), threads)

    def _start(self, state: State, threads: int | None) -> None:
        ground, stacks, self._calendar, self._settings, experience = state
        self._ground, self._threads, self._lock = Ground(ground), threads, threading.RLock()
        self._seconds, crane = self._settings.seconds, self._settings.crane
        choices = self._settings.arrivals, self._settings.policy
        with self._refusals():
            self._core = _core.LiveYard(
                places(ground, has_cranes=crane is not None),
                stacks,
                Timing(ground, crane).cranes() if crane else None,
                (*choices, _arguments.threads(threads), self._settings.seed),
            )
        self._core.restore(experience)

    def store(
        self,
        container: str | int,
        departure: object = None,
        *,
        stack: int | str | None = None,
        force: bool = False,
        **traits: object,
    ) -> Step:
        """Places an arriving box. The step's `target` is its stack.

        Args:
            container: Its name.
            departure: A priority or a date, as the yard's others are; or None if it is not known.
            stack: Records that it was put there, and asks for no advice.
            force: May take a slot that is needed to dig out another box.
            traits: What its stack must have, such as size=40 or zone="A".
        """
        name, force = _name(container), _arguments.flag("force", force)
        with self._refusals():
            (window, text), calendar = self._calendar.read(departure)
            allowed = self._ground.allowed(traits, needs_all=stack is None)
            if stack is None:
                arrival = name, window
                (target,) = self._core.stacks_for_arrival(arrival, allowed, force, 1, self._seconds)
            elif (target := self._ground.index(stack)) not in (allowed or [target]):
                label = facts.stack_label(self._ground.empty, target)
                raise BrpError(f"{label} does not take a box with {shown(traits)}")
            self._core.store((name, window, text), target, force)
            self._calendar = calendar
        return self._step("store", name, window, None, target)

    def fetch(
        self, container: str | int, *, stacks: Iterable[int | str] | None = None
    ) -> list[Step]:
        """Digs out a box, due or not. Returns its blockers' relocations and then its retrieval.

        `stacks` records where the blockers were put, top first, and asks for no advice.
        """
        name = _name(container)
        if isinstance(stacks, str) or not isinstance(stacks, Iterable | None):
            raise BrpError(f"stacks must list a stack for each blocker, not {shown(stacks)}")
        with self._refusals():
            source = self._core.find(name)[0]
            if stacks is None:
                targets = self._core.plan_dig(name, self._seconds)
            else:
                targets = list(map(self._ground.index, stacks))
            *blockers, (_, window, _) = self._core.fetch(name, targets)
        moves = zip(blockers, targets, strict=True)
        steps = [self._step("relocate", *box[:2], source, target) for box, target in moves]
        return [*steps, self._step("retrieve", name, window, source, None)]

    def advise(
        self, container: str | int, departure: object = None, *, count: int = 3, **traits: object
    ) -> list[Step]:
        """The few best steps for a box, best first. Nothing moves.

        For a box that is about to arrive, the arguments are those of `store`. For one on top of a
        stack, give only its name.
        """
        name, count = _name(container), _arguments.integer("count", count, 1, 2**31)
        with self._refusals():
            if self._core.holds(name) and departure is None and not traits:
                source, _, window = self._core.find(name)
                targets = self._core.stacks_for_relocation(name, count, self._seconds)
                return [self._step("relocate", name, window, source, target) for target in targets]
            window, allowed = self._calendar.read(departure)[0].window, self._ground.allowed(traits)
            targets = self._core.stacks_for_arrival(
                (name, window), allowed, False, count, self._seconds
            )
        return [self._step("store", name, window, None, target) for target in targets]

    def move(self, container: str | int, stack: int | str, *, correction: bool = False) -> Step:
        """Records that the crane took a box from the top of its stack to `stack`.

        A `correction` says that the box never was where we had it, as when the crane did not follow
        a step. It then counts as no relocation, and may be taken from any tier.
        """
        name, correction = _name(container), _arguments.flag("correction", correction)
        with self._refusals():
            (source, _, window), target = self._core.find(name), self._ground.index(stack)
            self._core.relocate(name, target, correction)
        return self._step("relocate", name, window, source, target)

    def reschedule(self, container: str | int, departure: object) -> None:
        """Changes a box's departure. None says that it is no longer known."""
        with self._refusals():
            announced, calendar = self._calendar.read(departure)
            self._core.announce(_name(container), *announced)
            self._calendar = calendar

    def locate(self, container: str | int) -> tuple[int, int]:
        """A box's stack, counted from 0, and its tier, counted from 1."""
        with self._refusals():
            stack, index, _ = self._core.find(_name(container))
        return stack, index + 1

    @property
    def relocations(self) -> int:
        """All that were advised or recorded, since the yard was made."""
        with self._lock:
            return self._core.counts()[2]

    @property
    def pickups(self) -> int:
        """The boxes that have been fetched."""
        with self._lock:
            return self._core.counts()[1]

    @property
    def instance(self) -> Instance:
        """The yard now. The boxes of a window share a priority, and unannounced ones stay."""
        ground, stacks, calendar, *_ = self._state()
        windows = sorted({box[1] for box in chain(*stacks) if box[1] is not None})
        priorities: dict[int | None, int] = {
            window: rank if calendar.kind == "dates" else window
            for rank, window in enumerate(windows, 1)
        }
        stay_from = priorities[None] = max(priorities.values(), default=0) + 1
        says_more = any(box[2] not in ("", str(box[1])) for box in chain(*stacks))
        return replace(
            ground,
            stacks=tuple(tuple(priorities[box[1]] for box in stack) for stack in stacks),
            container_names=tuple(tuple(box[0] for box in stack) for stack in stacks),
            departures=tuple(tuple(box[2] for box in s) for s in stacks) if says_more else None,
            date_format=None if calendar.kind == "dates" else ground.date_format,
            stay_from=stay_from if any(box[1] is None for box in chain(*stacks)) else None,
        )

    def copy(self, *, policy: str | None = None) -> LiveYard:
        """A yard that goes on by itself from here. Under one of the usual rules it has no crane."""
        state = self._state()
        if policy is not None:
            settings = replace(state.settings, policy=policy, crane=None)
            if settings.policy == "learned":
                settings = replace(settings, crane=state.settings.crane)
            state = state._replace(settings=settings)
        return _from_state(state, self._threads)

    def save(self, path: Path) -> None:
        """Writes the boxes, the settings and what the yard has learned, atomically."""
        write_atomically(path, saved.line_of(document_of(self)))

    @staticmethod
    def load(path: Path, *, threads: int | None = None) -> LiveYard:
        """Opens what `save` wrote, or the state file of `brp-rs live`."""
        path = as_path(path)
        try:
            return restored(saved.documents_in(read_bytes(path)), threads)
        except InvalidInstance as error:
            raise InvalidInstance(f"{name_of(path)}: {error}") from None

    def __len__(self) -> int:
        with self._lock:
            return self._core.boxes()

    def __contains__(self, container: str | int) -> bool:
        with self._lock:
            return self._core.holds(_name(container))

    def __repr__(self) -> str:
        ground = self._ground.empty
        counts = f"pickups={self.pickups}, relocations={self.relocations}"
        return f"LiveYard(w={ground.w}, h={shown(ground.h)}, n={len(self)}, {counts})"

    def __getstate__(self) -> tuple[bytes, int | None]:
        return saved.line_of(document_of(self)), self._threads

    def __setstate__(self, state: tuple[bytes, int | None]) -> None:
        self._start(saved.state_of(*saved.documents_in(state[0])), state[1])

    def _state(self) -> State:
        with self._lock:
            stacks, experience = self._core.stacks(), self._core.experience()
            return State(self._ground.empty, stacks, self._calendar, self._settings, experience)

    @contextmanager
    def _refusals(self) -> Iterator[None]:
        """Also lets in one thread at a time."""
        try:
            with self._lock:
                yield
        except _core.NoRoom as error:
            raise NoRoom(str(error)) from None
        except _core.Refused as error:
            raise BrpError(str(error)) from None

    def _step(
        self,
        action: Literal["store", "relocate", "retrieve"],
        name: str,
        window: int | None,
        source: int | None,
        target: int | None,
    ) -> Step:
        names = (None if stack is None else self._ground.names[stack] for stack in (source, target))
        # A plan's steps always have a block and a source, and their type says so.
        step: Callable[..., Step] = Step
        return step(action, window, source, target, name, *names)


def _name(container: object) -> str:
    is_name = isinstance(container, str) or _arguments.whole(container) is not None
    name = as_text(container).strip() if is_name else ""
    if not name or len(name) > _LONGEST_NAME or not name.isprintable():
        raise BrpError(
            f"a container needs a printable name of up to {_LONGEST_NAME} characters,"
            f" not {shown(container)}"
        )
    return name


def _container_names(instance: Instance) -> list[str]:
    """A box without a name goes by its priority if that is its own, and else by STACK:TIER."""
    priorities = facts.priorities(instance)
    given = list(chain.from_iterable(instance.container_names or [[""] * instance.n]))
    if not any(given) and len(set(priorities)) == instance.n:
        return list(map(_name, priorities))
    slots = (f"{at}:{tier + 1}" for at, s in enumerate(instance.stacks) for tier in range(len(s)))
    names = [_name(name.strip() or slot) for name, slot in zip(given, slots, strict=True)]
    for name, count in Counter(names).most_common(1):
        if count > 1:
            raise InvalidInstance(f"{count} containers are named {shown(name)}")
    return names


# The command needs these too, but they are no part of the public class.


def state_of(yard: LiveYard) -> State:
    return yard._state()  # noqa: SLF001


def ground_of(yard: LiveYard) -> Ground:
    return yard._ground  # noqa: SLF001


def document_of(yard: LiveYard) -> Document:
    return saved.document_of(state_of(yard))


def _from_state(state: State, threads: int | None) -> LiveYard:
    yard = LiveYard.__new__(LiveYard)
    yard._start(state, threads)  # noqa: SLF001
    return yard


def restored(documents: list[Document], threads: int | None, **settings: Any) -> LiveYard:
    """From the lines of a file, with these `settings` changed."""
    _arguments.threads(threads)
    line = 1
    try:
        state = saved.state_of(documents[0])
        yard = _from_state(state._replace(settings=replace(state.settings, **settings)), threads)
        for record in documents[1:]:
            line += 1
            call = _arguments.choice("call", record["call"], saved.RECORDED_CALLS)
            getattr(yard, call)(**record["arguments"])
    except BrpError as error:
        raise InvalidInstance(f"line {line}: {error}") from None
    except KeyError as error:
        raise InvalidInstance(f'line {line}: "{error.args[0]}" is missing') from None
    except (TypeError, ValueError, OverflowError, AttributeError) as error:
        raise InvalidInstance(f"line {line}: the saved yard is damaged: {error}") from None
    return yard
