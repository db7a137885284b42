"""The file of a live yard: a line of JSON with all its state, then a line for each call since."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, fields
from typing import Any, NamedTuple, get_args

from .. import _arguments
from .._errors import BrpError, InvalidInstance, shown
from .._formats import own_json
from .._formats.options import Options
from .._model.crane import Crane, checked
from .._model.instance import Instance
from .._time_zones import zone
from .calendar import LARGEST_WINDOW, Calendar, Kind

POLICIES = ("learned", "levelling", "eri", "em")
RECORDED_CALLS = ("store", "fetch", "move", "reschedule")

Entry = tuple[str, int | None, str]
"""A box's name, window and departure."""
Experience = tuple[tuple[int, int, int], list[tuple[int, int, int]], list[int | None]]
"""The arrivals, pickups and relocations; the recent traffic; and each crane's bay."""
Document = dict[str, Any]


@dataclass(frozen=True)
class Settings:
    arrivals: bool
    time_limit: float | None
    seed: int
    policy: str
    crane: Crane | None

    def __post_init__(self) -> None:
        seconds = self.seconds
        vars(self).update(
            arrivals=_arguments.flag("arrivals", self.arrivals),
            time_limit=None if seconds == float("inf") else seconds,
            seed=_arguments.seed(self.seed),
            policy=_arguments.choice("policy", self.policy, POLICIES, {"leveling": "levelling"}),
        )
        if self.crane is not None and checked(self.crane) and self.policy != "learned":
            raise BrpError(f"crane does not work with policy={self.policy!r}, which ignores trips")

    @property
    def seconds(self) -> float:
        return _arguments.seconds(self.time_limit)


class State(NamedTuple):
    ground: Instance
    stacks: list[list[Entry]]
    calendar: Calendar
    settings: Settings
    experience: Experience = ((0, 0, 0), [], [])


def document_of(state: State) -> Document:
    counts, traffic, crane_bays = state.experience
    return {
        "format": own_json.LIVE,
        "version": 1,
        "settings": asdict(state.settings),
        "calendar": asdict(state.calendar),
        "counts": counts,
        "crane_bays": crane_bays,
        "ground": own_json.yard_object(state.ground),
        "stacks": state.stacks,
        "traffic": traffic,
    }


def state_of(document: Document) -> State:
    """A value of the wrong type raises whatever Python does, and so may the core."""
    own_json.check_version(document, own_json.LIVE)
    ground = own_json.draft(document["ground"]).build(None, None, Options())
    stacks = [[_entry(*box) for box in stack] for stack in document["stacks"]]
    if len(stacks) != ground.w:
        raise InvalidInstance(f'"stacks" has {len(stacks)} entries where {ground.w} are needed')
    crane = document["settings"]["crane"]
    settings = Settings(**document["settings"] | {"crane": crane and Crane(**crane)})
    traffic = list(map(tuple, document["traffic"]))
    experience = (tuple(document["counts"]), traffic, document["crane_bays"])
    return State(ground, stacks, _calendar(document["calendar"]), settings, experience)


def _entry(name: str, window: int | None, departure: str) -> Entry:
    if window is not None and not abs(window) <= LARGEST_WINDOW:
        raise InvalidInstance(f"the window of container {shown(name)} is out of range")
    return name, window, departure


def _calendar(saved: Document) -> Calendar:
    calendar = Calendar(**{one.name: saved[one.name] for one in fields(Calendar)})
    least = 1 if calendar.kind == "dates" else 1e-300
    is_length = calendar.length is None or least <= calendar.length < float("inf")
    is_format = isinstance(calendar.date_format, str | None)
    if calendar.kind not in get_args(Kind) or not is_length or not is_format:
        raise InvalidInstance(f'"calendar" cannot be {shown(saved)}')
    for name in filter(None, (calendar.time_zone, calendar.first_offset)):
        zone(name)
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
        except (ValueError, RecursionError):
            raise InvalidInstance(f"line {number}: not a saved live yard's JSON") from None
    return documents
