"""One event for a live yard, as a program or a log gives it: what it may say, and its answer."""

from datetime import datetime
from typing import Any, NamedTuple

from .._errors import BrpError, listed, shown
from .._formats.names import plain
from .._model.moves import Step
from .._terminal.logs.words import CALLS
from .yard import LiveYard

# For each call, the keys that it must have and those that it may have besides "at".
_KEYS = {
    "store": (("container",), ("departure", "stack", "force")),
    "fetch": (("container",), ("stacks",)),
    "fetch_due": ((), ("departure",)),
    "move": (("container", "stack"), ("correction",)),
    "reschedule": (("container", "departure"), ()),
    "advise": (("container",), ("departure", "count")),
}
TAKES_TRAITS = ("store", "advise", "fetch_due")


class Event(NamedTuple):
    call: str
    """A method of `LiveYard`."""
    arguments: dict[str, Any]
    id: Any = None

    @classmethod
    def of(cls, fields: dict[str, Any]) -> Event:
        arguments = {key: fields[key] for key in fields if key not in ("event", "id")}
        call = call_named(fields.get("event"))
        needed, optional = _KEYS[call]
        for key in needed:
            if key not in arguments:
                raise BrpError(f'a {call} needs "{key}"')
        others = arguments.keys() - {"at", *needed, *optional}
        # Any other key of an arrival is a trait, which the yard checks.
        if unknown := others & {"self"} if call in TAKES_TRAITS else others:
            raise BrpError(f"a {call} takes no {listed(sorted(unknown))}")
        return cls(call, arguments, fields.get("id"))

    def apply(self, yard: LiveYard) -> list[Step]:
        outcome = getattr(yard, self.call)(**self.arguments)
        return [outcome] if isinstance(outcome, Step) else outcome or []

    def as_made(self, steps: list[Step]) -> dict[str, Any]:
        """The call that would repeat these very steps."""
        call = self.call
        arguments = {
            key: value.isoformat(" ") if isinstance(value, datetime) else value
            for key, value in self.arguments.items()
        }
        if call == "fetch_due":
            traits = {key: arguments[key] for key in arguments if key not in ("at", "departure")}
            container = steps[-1].container
            arguments = {"container": container, "at": arguments.get("at"), "chosen_by": traits}
        if call == "store":
            arguments["stack"] = steps[0].target
        elif call in ("fetch", "fetch_due"):
            arguments["stacks"] = [step.target for step in steps[:-1]]
        return {"call": call, "arguments": arguments}

    def answer(self, steps: list[Step]) -> dict[str, Any]:
        """Stacks go by name if they have one."""
        lifts = [
            {
                "action": step.action,
                "container": step.container,
                "source": step.source_name or step.source,
                "target": step.target_name or step.target,
            }
            for step in steps
        ]
        container = steps[-1].container if self.call == "fetch_due" else self.arguments["container"]
        return {"event": self.call, "container": container, "steps": lifts}


def call_named(word: object) -> str:
    if not isinstance(word, str) or plain(word) not in CALLS:
        found = "is missing" if word is None else f"{shown(word)} is unknown"
        raise BrpError(f"the event {found}; choose from {', '.join(_KEYS)}")
    return CALLS[plain(word)]
