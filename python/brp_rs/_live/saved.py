"""The file of a live yard: a line of JSON with all its state, then a line for each call since."""

import json
from bisect import bisect_left
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from fractions import Fraction
from typing import Any, NamedTuple, get_args

from .. import _arguments, _core
from .._errors import BrpError, InvalidInstance, shown
from .._formats import own_json
from .._model.crane import Crane, checked
from .._model.instance import Instance
from .._terminal.time_zones import zone
from .calendar import Calendar, Kind
from .labels import label_names

POLICIES = tuple(_core.LiveYard.POLICIES)
RECORDED_CALLS = ("store", "fetch", "fetch_due", "move", "reschedule")
_EXPERIENCE = ("counts", "traffic", "crane_bays", "time", "forecast", "guard")

Entry = tuple[str, int | None, str, float | None, list[str]]
"""A box's name; its departure's window, text and time; and its labels."""
Experience = dict[str, Any]
"""The counts, the recent traffic, each crane's bay, the time, the forecast and the guard."""
Document = dict[str, Any]


@dataclass(frozen=True)
class Settings:
    arrivals: bool
    time_limit: float | None
    seed: int
    policy: str
    crane: Crane | None
    learn_from: tuple[str, ...] = ()
    chosen_order: bool = False
    iso_sizes: bool = False
    """Whether the yard's sizes were read from ISO codes."""

    def __post_init__(self) -> None:
        seconds = self.seconds
        vars(self).update(
            arrivals=_arguments.flag("arrivals", self.arrivals),
            time_limit=None if seconds == float("inf") else seconds,
            seed=_arguments.seed(self.seed),
            policy=_arguments.choice("policy", self.policy, POLICIES, {"leveling": "levelling"}),
            learn_from=label_names(self.learn_from),
            chosen_order=_arguments.flag("chosen_order", self.chosen_order),
            iso_sizes=_arguments.flag("iso_sizes", self.iso_sizes),
        )
        if self.crane is None:
            return
        checked(self.crane)
        if self.policy != "learned":
            raise BrpError(f"crane does not work with policy={self.policy!r}, which ignores trips")

    @property
    def seconds(self) -> float:
        return _arguments.seconds(self.time_limit)


class State(NamedTuple):
    ground: Instance
    stacks: list[list[Entry]]
    calendar: Calendar
    settings: Settings
    experience: Experience | None = None


def document_of(state: State) -> Document:
    return {
        "format": own_json.LIVE,
        "version": 3,
        "settings": asdict(state.settings),
        "calendar": asdict(state.calendar),
        "ground": own_json.yard_object(state.ground),
        "stacks": state.stacks,
        **(state.experience or {}),
    }


def state_of(document: Document) -> State:
    """Types are not checked here. The caller must expect `TypeError` and the like from a damaged
    file, both here and when the core is given the state."""
    own_json.check_version(document, own_json.LIVE)
    if document["version"] == 1:
        document = _from_version_1(document)
    if document["version"] == 2:
        document = _from_version_2(document)
    calendar = _calendar(document["calendar"])
    ground = own_json.draft(document["ground"]).build(None, None)
    stacks = [[tuple(box) for box in stack] for stack in document["stacks"]]
    if len(stacks) != ground.w:
        raise InvalidInstance(f'"stacks" has {len(stacks)} entries where {ground.w} are needed')
    crane = document["settings"]["crane"]
    settings = Settings(**document["settings"] | {"crane": crane and Crane(**crane)})
    experience = {key: _as_tuples(document[key]) for key in _EXPERIENCE}
    return State(ground, stacks, calendar, settings, experience)


def _from_version_1(document: Document) -> Document:
    """Version 1 has no forecast, labels or times. It numbers dates' windows by the wall clock."""
    calendar = _calendar(document["calendar"] | {"has_zoned_times": False})

    def entry(name: str, window: int | None, text: str) -> Entry:
        if window is None or calendar.kind == "ranks":
            return name, window, text, None, []
        if calendar.kind == "dates":
            departure, _ = calendar.of_moment(datetime.fromisoformat(text))
            return name, *departure, []
        return name, window, text, float(Fraction(text)), []

    stacks = [[entry(*box) for box in stack] for stack in document["stacks"]]
    return document | {
        "version": 2,
        "calendar": asdict(calendar),
        "stacks": stacks,
        "time": None,
        "forecast": None,
    }


def _from_version_2(document: Document) -> Document:
    """Version 2 has no guard, order of arrival or means of company, and may have no cohorts."""
    forecast = document["forecast"]
    if forecast is None:
        return document | {"guard": None}
    all_facts = [*forecast["boxes"], *(facts for facts, *_ in forecast["spells"])]
    arrivals = sorted(arrived for arrived, was_found, *_ in all_facts if not was_found)

    def with_turn(facts: list[Any]) -> list[Any]:
        """Boxes that came at one time share a turn, since their order is lost."""
        arrived, *rest = facts
        return [arrived, *rest, bisect_left(arrivals, arrived)]

    neutral: list[list[float]] = [[]] * (len(forecast["labels"]) + 1)
    forecast = {"cohorts": [], "untried": neutral} | forecast
    forecast["boxes"] = list(map(with_turn, forecast["boxes"]))
    forecast["spells"] = [[with_turn(facts), *rest] for facts, *rest in forecast["spells"]]
    forecast["means"] = [*forecast["means"], [0, 0], [0, 0]]
    return document | {"forecast": forecast, "guard": None}


def _as_tuples(value: Any) -> Any:
    """JSON has only lists. The core needs tuples in some places, and takes them in all."""
    if isinstance(value, dict):
        return {key: _as_tuples(inner) for key, inner in value.items()}
    return tuple(map(_as_tuples, value)) if isinstance(value, list) else value


def _calendar(saved: Document) -> Calendar:
    calendar = Calendar(**{one.name: saved[one.name] for one in fields(Calendar)})
    least = 1 if calendar.kind == "dates" else 1e-300
    is_length = calendar.length is None or least <= calendar.length < float("inf")
    is_format = isinstance(calendar.date_format, str | None)
    if calendar.kind not in get_args(Kind) or not is_length or not is_format:
        raise InvalidInstance(f'"calendar" cannot be {shown(saved)}')
    for name in filter(None, (calendar.time_zone, calendar.first_offset)):
        zone(name)  # It refuses a name that it does not know.
    return calendar


def line_of(document: Document) -> bytes:
    return json.dumps(document).encode() + b"\n"


def documents_in(content: bytes) -> list[Document]:
    """The state, and the calls since. A last call that was cut short was never answered."""
    lines = content.split(b"\n")
    documents = []
    for number, line in enumerate(lines[:-1] or lines, 1):
        try:
            documents.append(json.loads(line))
        except ValueError, RecursionError:
            raise InvalidInstance(f"line {number}: not a saved live yard's JSON") from None
    return documents
