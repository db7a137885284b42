"""`LiveYard`: the names, dates and files around the core's choices."""

import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from typing import Any, Literal, NamedTuple

from .. import _arguments, _core
from .._errors import BrpError, InvalidInstance, NoRoom, shown, warn
from .._files import Path, as_path, name_of, read_bytes, write_atomically
from .._model import facts
from .._model.crane import Crane, Timing
from .._model.instance import Instance
from .._model.moves import Step
from .._public import public
from . import lessons, saved, snapshot
from .arguments import container_name, container_names
from .calendar import Calendar, departures_of
from .ground import Ground, by_stack, places
from .labels import Labels, label_names
from .lessons import Forecast, Lessons
from .saved import Document, Entry, Settings, State


class _Arrival(NamedTuple):
    entry: Entry
    window: int | None
    traits: dict[str, object]
    """What its stack must have."""
    time: float | None
    calendar: Calendar
    """As it will be once the box is stored."""


@public
class LiveYard:
    """Says where an arriving box goes, and where the blockers of a wanted one go.

    It learns when boxes leave from their age, their labels and how well announcements were kept.
    Each call takes its time as `at`, in the departures' unit. Without that, events are the clock.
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
        learn_from: Labels of a box that may tell when it leaves, such as ["line", "status"].
        chosen_order: True says that the terminal chooses among boxes that are due together, as in
            loading a ship. They then do not block each other; see `fetch_due`.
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
        learn_from: Iterable[str] = (),
        chosen_order: bool = False,
    ) -> None:
        if not isinstance(instance, Instance):
            raise BrpError(
                "LiveYard starts from an Instance, such as Instance([[]] * 6, h=4),"
                f" not {shown(instance)}"
            )
        iso_sizes = "iso" in instance.columns and "size" not in instance.columns
        settings = Settings(
            arrivals=arrivals,
            time_limit=time_limit,
            seed=seed,
            policy=policy,
            crane=crane,
            learn_from=label_names(learn_from),
            chosen_order=chosen_order,
            iso_sizes=iso_sizes,
        )
        departures, calendar = departures_of(instance, window)
        boxes = zip(container_names(instance), departures, strict=True)
        entries: list[Entry] = [(name, *departure, []) for name, departure in boxes]
        self._start(State(instance, by_stack(instance, entries), calendar, settings), threads)

    def _start(self, state: State, threads: int | None) -> None:
        ground, stacks, calendar, settings, experience = state
        crane = settings.crane
        self._calendar = calendar
        self._settings = settings
        self._seconds = settings.seconds
        self._ground = Ground(ground, settings.iso_sizes)
        self._labels = Labels(settings.learn_from, self._ground)
        self._threads = threads
        self._lock = threading.RLock()
        for_core = {"labels": len(settings.learn_from), "threads": _arguments.threads(threads)}
        with self._refusals():
            self._core = _core.LiveYard(
                places(ground, has_cranes=crane is not None),
                stacks,
                Timing(ground, crane).cranes() if crane else None,
                vars(settings) | for_core,
                experience,
            )

    def store(
        self,
        container: str | int,
        departure: object = None,
        *,
        at: object = None,
        stack: int | str | None = None,
        force: bool = False,
        **traits: object,
    ) -> Step:
        """Places an arriving box. The step's `target` is its stack.

        Args:
            container: Its name.
            departure: A priority or a date, as the yard's others are; or None if it is not known.
            at: The time now. It must not be before that of an earlier event.
            stack: Records that it was put there, and asks for no advice.
            force: May take a slot that is needed to dig out another box.
            traits: What its stack must have, such as size=40 or zone="A"; and its own labels, as
                `learn_from` names them.
        """
        name = container_name(container)
        force = _arguments.flag("force", force)
        with self._refusals():
            entry, window, traits, time, calendar = self._arrival(name, departure, at, traits)
            allowed = self._ground.allowed(traits, needs_all=stack is None)
            if stack is None:
                ranked = self._core.stacks_for_arrival(entry, allowed, force, time, self._seconds)
                target = ranked[0]
            else:
                target = self._ground.index(stack)
                if allowed is not None and target not in allowed:
                    label = facts.stack_label(self._ground.empty, target)
                    raise BrpError(f"{label} does not take a box with {shown(traits)}")
            self._warn_of_new_clock(time)
            self._core.store(entry, target, force, time)
            self._calendar = calendar
        return self._step("store", name, window, None, target)

    def fetch(
        self, container: str | int, *, at: object = None, stacks: Iterable[int | str] | None = None
    ) -> list[Step]:
        """Digs out a box, due or not. Returns its blockers' relocations and then its retrieval.

        `stacks` records where the blockers were put, top first, and asks for no advice.
        """
        return self._fetch(container, at, stacks)

    def _fetch(
        self,
        container: str | int,
        at: object,
        stacks: Iterable[int | str] | None,
        chosen_by: list[str | None] | None = None,
    ) -> list[Step]:
        """`chosen_by` are the labels that `fetch_due` asked for, if that picked the box."""
        name = container_name(container)
        if isinstance(stacks, str) or not isinstance(stacks, Iterable | None):
            raise BrpError(f"stacks must list a stack for each blocker, not {shown(stacks)}")
        with self._refusals():
            source, _ = self._core.find(name)
            time, calendar = self._calendar.read_time(at, self._core.time())
            if stacks is None:
                targets = self._core.plan_dig(name, time, self._seconds)
            else:
                targets = list(map(self._ground.index, stacks))
            self._warn_of_new_clock(time)
            *blockers, (_, window) = self._core.fetch(name, targets, chosen_by, time)
            self._calendar = calendar
        moves = zip(blockers, targets, strict=True)
        steps = [self._step("relocate", *box, source, target) for box, target in moves]
        return [*steps, self._step("retrieve", name, window, source, None)]

    def fetch_due(
        self, departure: object = None, *, at: object = None, **traits: object
    ) -> list[Step]:
        """Fetches whichever due box is cheapest to reach. The last step names it.

        The boxes of the earliest window are due, or those of the window of `departure` if that is
        given. `traits` and labels, as for `store`, count only the boxes that have them.
        """
        if not self._settings.chosen_order:
            raise BrpError("fetch_due needs a yard that was made with chosen_order=True")
        with self._refusals():
            announced, _ = self._calendar.read(departure)
            window = announced.window
            if departure is not None and window is None:
                raise BrpError(f"the departure {shown(departure)} names no window; leave it out")
            labels, stack_traits = self._labels.wanted(traits)
            stacks = self._ground.allowed(stack_traits, needs_all=False)
            name = self._core.cheapest_due(window, stacks, labels)
            if name is None:
                wanted = traits if departure is None else {"departure": departure} | traits
                raise BrpError(
                    f"the yard has no box with {shown(wanted)}" if wanted else "the yard is empty"
                )
            return self._fetch(name, at, None, labels)

    def advise(
        self,
        container: str | int,
        departure: object = None,
        *,
        at: object = None,
        count: int = 3,
        **traits: object,
    ) -> list[Step]:
        """The few best steps for a box, best first. Nothing moves, and the clock stays.

        For a box that is about to arrive, the arguments are those of `store`. For one on top of a
        stack, give only its name.
        """
        name = container_name(container)
        count = _arguments.integer("count", count, 1, 2**31)
        with self._refusals():
            if self._core.holds(name) and departure is None and not traits:
                source, _ = self._core.find(name)
                window = self._core.window_of(name)
                time, _ = self._calendar.read_time(at, self._core.time())
                targets = self._core.stacks_for_relocation(name, time, self._seconds)[:count]
                return [self._step("relocate", name, window, source, target) for target in targets]
            entry, window, traits, time, _ = self._arrival(name, departure, at, traits)
            allowed = self._ground.allowed(traits)
            targets = self._core.stacks_for_arrival(entry, allowed, False, time, self._seconds)
        return [self._step("store", name, window, None, target) for target in targets[:count]]

    def move(
        self, container: str | int, stack: int | str, *, at: object = None, correction: bool = False
    ) -> Step:
        """Records that the crane took a box from the top of its stack to `stack`.

        A `correction` says that the box never was where we had it, as when the crane did not follow
        a step. It then counts as no relocation, and may be taken from any tier.
        """
        name = container_name(container)
        correction = _arguments.flag("correction", correction)
        with self._refusals():
            source, _ = self._core.find(name)
            window = self._core.window_of(name)
            target = self._ground.index(stack)
            time, calendar = self._calendar.read_time(at, self._core.time())
            self._warn_of_new_clock(time)
            self._core.relocate(name, target, correction, time)
            self._calendar = calendar
        return self._step("relocate", name, window, source, target)

    def reschedule(self, container: str | int, departure: object, *, at: object = None) -> None:
        """Changes a box's departure. None says that it is no longer known."""
        name = container_name(container)
        with self._refusals():
            self._core.find(name)  # An unknown box is refused ahead of a bad date.
            announced, calendar = self._calendar.read(departure)
            time, calendar = calendar.read_time(at, self._core.time())
            self._warn_of_new_clock(time)
            self._core.announce(name, announced, time)
            self._calendar = calendar

    def forecast(self, container: str | int, *, at: object = None) -> Forecast | None:
        """When a box in the yard is likely to leave. None until the yard has seen 20 pickups.

        It holds for a box that is still there at `at`, or else at the last event.
        """
        with self._refusals():
            last = self._core.time()
            if at is not None and last is None:
                raise BrpError("no event has given its time as at, so a forecast counts events")
            time, _ = self._calendar.read_time(at, last)
            waits = self._core.waits(container_name(container), time, lessons.CHANCES)
            now = last if time is None else time
            return None if waits is None else lessons.forecast(waits, now, self._calendar)

    def lessons(self) -> Lessons:
        """What it has learned: dwell times by label, and how far departures can be trusted."""
        with self._lock:
            calendar = None if self._core.time() is None else self._calendar
            return lessons.of(self._core.lessons(), self._settings.learn_from, calendar)

    def locate(self, container: str | int) -> tuple[int, int]:
        """A box's stack, counted from 0, and its tier, counted from 1."""
        with self._refusals():
            stack, index = self._core.find(container_name(container))
        return stack, index + 1

    @property
    def relocations(self) -> int:
        """All that were advised or recorded, since the yard was made."""
        with self._lock:
            return self._core.relocations()

    @property
    def pickups(self) -> int:
        """The boxes that have been fetched."""
        with self._lock:
            return self._core.pickups()

    @property
    def instance(self) -> Instance:
        """The yard now. The boxes of a window share a priority, and unannounced ones stay."""
        return snapshot.instance_of(self._state())

    def copy(self, *, policy: str | None = None) -> LiveYard:
        """A yard that goes on by itself from here. Under one of the usual rules it has no crane."""
        state = self._state()
        if policy is not None:
            settings = replace(state.settings, policy=policy, crane=None)
            if settings.policy == "learned":
                settings = replace(settings, crane=state.settings.crane)
            state = state._replace(settings=settings)
        return from_state(state, self._threads)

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
            return self._core.holds(container_name(container))

    def __repr__(self) -> str:
        ground = self._ground.empty
        counts = f"pickups={self.pickups}, relocations={self.relocations}"
        return f"LiveYard(w={ground.w}, h={shown(ground.h)}, n={len(self)}, {counts})"

    def __getstate__(self) -> tuple[bytes, int | None]:
        return saved.line_of(document_of(self)), self._threads

    def __setstate__(self, state: tuple[bytes, int | None]) -> None:
        line, threads = state
        self._start(saved.state_of(*saved.documents_in(line)), threads)

    def _state(self) -> State:
        with self._lock:
            return State(
                ground=self._ground.empty,
                stacks=self._core.stacks(),
                calendar=self._calendar,
                settings=self._settings,
                experience=self._core.experience(),
            )

    def _arrival(
        self, name: str, departure: object, at: object, given: Mapping[str, object]
    ) -> _Arrival:
        announced, calendar = self._calendar.read(departure)
        time, calendar = calendar.read_time(at, self._core.time())
        labels, traits = self._labels.split(given)
        entry = (name, *announced, [value or "" for value in labels])
        return _Arrival(entry, announced.window, traits, time, calendar)

    def _warn_of_new_clock(self, time: float | None) -> None:
        if time is not None and self._core.time() is None and self._core.lessons()["pickups"]:
            warn("this yard has counted events so far; from the first at, it learns afresh by time")

    @contextmanager
    def _refusals(self) -> Iterator[None]:
        """Turns the core's refusals into our errors, and lets in one thread at a time."""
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
        source_name = None if source is None else self._ground.names[source]
        target_name = None if target is None else self._ground.names[target]
        return Step(action, window, source, target, name, source_name, target_name)


# The command and `_history` need these too, but they are no part of the public class.


def state_of(yard: LiveYard) -> State:
    return yard._state()  # noqa: SLF001


def labels_of(yard: LiveYard) -> Labels:
    return yard._labels  # noqa: SLF001


def ground_of(yard: LiveYard) -> Ground:
    return yard._ground  # noqa: SLF001


def clock_of(yard: LiveYard) -> tuple[float | None, Calendar]:
    """The time of its last event, if any had one; and how it tells time."""
    return yard._core.time(), yard._calendar  # noqa: SLF001


def settings_of(yard: LiveYard) -> Settings:
    return yard._settings  # noqa: SLF001


def threads_of(yard: LiveYard) -> int | None:
    return yard._threads  # noqa: SLF001


def restart(yard: LiveYard, state: State) -> None:
    yard._start(state, threads_of(yard))  # noqa: SLF001


def document_of(yard: LiveYard) -> Document:
    return saved.document_of(state_of(yard))


def from_state(state: State, threads: int | None) -> LiveYard:
    yard = LiveYard.__new__(LiveYard)
    yard._start(state, threads)  # noqa: SLF001
    return yard


def _repeat_fetch_due(
    yard: LiveYard,
    container: str | int,
    at: object,
    stacks: Iterable[int | str] | None,
    chosen_by: Mapping[str, object] | None = None,
) -> None:
    """The file has the box that `fetch_due` picked, and the traits that it chose by."""
    labels = None
    if chosen_by is not None:
        labels, _ = labels_of(yard).wanted(chosen_by)
    yard._fetch(container, at, stacks, labels)  # noqa: SLF001


def restored(documents: list[Document], threads: int | None, **settings: Any) -> LiveYard:
    """From the lines of a file, with these `settings` changed."""
    _arguments.threads(threads)
    line = 1
    try:
        state = saved.state_of(documents[0])
        yard = from_state(state._replace(settings=replace(state.settings, **settings)), threads)
        for record in documents[1:]:
            line += 1
            if record["call"] is None:
                continue  # The command notes a refused event of a log in this way.
            call = _arguments.choice("call", record["call"], saved.RECORDED_CALLS)
            if call == "fetch_due":
                _repeat_fetch_due(yard, **record["arguments"])
            else:
                getattr(yard, call)(**record["arguments"])
    except BrpError as error:
        raise InvalidInstance(f"line {line}: {error}") from None
    except KeyError as error:
        raise InvalidInstance(f'line {line}: "{error.args[0]}" is missing') from None
    except (TypeError, ValueError, OverflowError, AttributeError) as error:
        raise InvalidInstance(f"line {line}: the saved yard is damaged: {error}") from None
    return yard
