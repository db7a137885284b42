"""The package's own versioned JSON, for yards and plans."""

import json
import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any, get_args

import numpy as np

from .. import _upward
from .._errors import BrpError, InvalidInstance, InvalidPlan, shown
from .._limits import MAX_JSON_DEPTH
from .._model import facts
from .._model.crane import Crane
from .._model.instance import Instance
from .._model.moves import Moves, Table, moves_of_steps
from .._model.replay import replay, replay_in_order, retrievals_of
from .._model.result import Progress, Result, Stopped, step_table
from .._model.rules import Rules
from .draft import Draft

YARD, PLAN, BATCH, LIVE = "brp-rs-yard", "brp-rs-plan", "brp-rs-batch", "brp-rs-live"
# A file gets the lowest version whose readers would miss nothing in it. A live yard always
# gets the latest.
VERSIONS = {YARD: (1, 2, 3, 4), PLAN: (1, 2, 3, 4), BATCH: (1, 2), LIVE: (1, 2, 3)}

_OPTIONAL = {
    "name": str,
    "container_names": list,
    "stack_names": list,
    "bays": list,
    "within_bay": bool,
}
_SINCE_VERSION_2 = {"stay_from": int, "date_format": str, "labels": dict} | dict.fromkeys(
    ("heights", "within", "zones", "positions", "departures"), list
)
_SINCE_VERSION_3 = {"time_zone": str, "closed": list, "skipped": list}
_SINCE_VERSION_4 = {"tier_numbering": str}
_LATER = _SINCE_VERSION_2 | _SINCE_VERSION_3 | _SINCE_VERSION_4
_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?', re.S)
_NOT_SPACE = re.compile(r"\S")
_FIGURES = ("relocations", "lower_bound", "optimal", "gap", "seconds", "nodes", "stopped", "method")


def _yard_version(instance: Instance) -> int:
    later = facts.later_fields(instance)
    if later.keys() & _SINCE_VERSION_4:
        return 4
    if later.keys() & _SINCE_VERSION_3:
        return 3
    return 2 if later else 1


def yard_object(instance: Instance) -> dict[str, Any]:
    document: dict[str, Any] = {"format": YARD, "version": _yard_version(instance)}
    document |= {"h": instance.h, "stacks": instance.stacks}
    for key in _OPTIONAL:
        value = getattr(instance, key)
        if value is not None and value is not False:
            document[key] = value
    document |= facts.later_fields(instance)
    if instance.labels:
        document["labels"] = dict(instance.labels)
    return document


def figures(result: Result) -> dict[str, Any]:
    keys = (*_FIGURES, "restricted", "crane_seconds", "crane_bound")
    found = {key: getattr(result, key) for key in keys}
    found["crane"] = None if result.crane is None else asdict(result.crane)
    return found


def _plan_version(result: Result) -> int:
    has_later_rules = result.crane is not None or not result.restricted
    return max(_yard_version(result.instance), 2 if has_later_rules else 1)


def plan_fields(result: Result, steps: Table | None = None) -> dict[str, Any]:
    """The moves, and with ties the order of the retrievals. `steps` saves replaying the plan."""
    fields: dict[str, Any] = {"moves": list(result.moves)}
    if len(facts.ranks(result.instance)) < result.instance.n:
        fields["retrievals"] = retrievals_of(step_table(result) if steps is None else steps)
    return fields


def dump_yard(instance: Instance) -> str:
    return json.dumps(yard_object(instance)) + "\n"


def dump_plan(result: Result, *, work_list: bool = True) -> str:
    steps = step_table(result) if work_list else None
    document = {"format": PLAN, "version": _plan_version(result)} | figures(result)
    document |= plan_fields(result, steps) | {"history": result.history}
    document["instance"] = yard_object(result.instance)
    if steps is not None:
        lifts = _upward.work_list(result, steps)
        document["steps"] = [dict(zip(lifts.columns, row, strict=True)) for row in lifts.rows()]
    return json.dumps(document) + "\n"


def _exact(number: str) -> float:
    """A float would round a large whole number that was saved with a point."""
    digits, _, fraction = number.partition(".")
    return int(digits) if set(fraction) == {"0"} else float(number)


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InvalidInstance(f"the key {shown(key)} is given twice")
    return found


def _depth(text: str) -> int:
    """How deep its brackets nest. It is found first, since the parser would recurse that far."""
    codes = np.frombuffer(_STRING.sub("", text).encode(errors="replace"), np.uint8)
    opens = (codes == ord("{")) | (codes == ord("["))
    closes = (codes == ord("}")) | (codes == ord("]"))
    return int(np.cumsum(np.where(opens[opens | closes], 1, -1)).max(initial=0))


def documents(text: str) -> Iterator[Any]:
    """The JSON values in a text, one after another."""
    if _depth(text) > MAX_JSON_DEPTH:
        raise InvalidInstance(f"the JSON is nested past the limit of {MAX_JSON_DEPTH} levels")
    position, decoder = 0, json.JSONDecoder(parse_float=_exact, object_pairs_hook=without_repeats)
    while start := _NOT_SPACE.search(text, position):
        try:
            document, position = decoder.raw_decode(text, start.start())
        except BrpError:
            raise
        except json.JSONDecodeError as error:
            raise InvalidInstance(f"line {error.lineno}: not valid JSON: {error.msg}") from None
        except ValueError:
            raise InvalidInstance("the JSON holds a number with too many digits") from None
        yield document


def check_version(document: Any, kind: str) -> None:
    if not isinstance(document, dict) or document.get("format") != kind:
        raise InvalidInstance(f'expected a JSON object with "format": "{kind}"')
    if document.get("version") not in VERSIONS[kind]:
        raise InvalidInstance(
            f"{kind} version {shown(document.get('version'))} is not known to this release,"
            f" which reads up to {VERSIONS[kind][-1]}; upgrade brp-rs"
        )


def _field(document: dict[str, Any], key: str, kind: Any) -> Any:
    if not isinstance(document.get(key), kind):
        found = f"is {shown(document[key])}, of the wrong type" if key in document else "is missing"
        raise InvalidInstance(f'"{key}" {found}')
    return document[key]


def draft(document: Any) -> Draft:
    if isinstance(document, dict) and document.get("format") == LIVE:
        raise InvalidInstance("this is a live yard; LiveYard.load(path).instance gives its boxes")
    if isinstance(document, dict) and document.get("format") == PLAN:
        check_version(document, PLAN)
        document = document.get("instance")
    check_version(document, YARD)
    if unknown := document.keys() - {"format", "version", "h", "stacks", *_OPTIONAL, *_LATER}:
        raise InvalidInstance(f"unknown key {shown(min(unknown))}")
    kinds = _OPTIONAL | _LATER
    extras = {
        key: _field(document, key, kinds[key]) for key in kinds if document.get(key) is not None
    }
    for name in extras.get("labels", ()):
        _field(extras["labels"], name, list)
    return Draft(_field(document, "stacks", list), document.get("h"), named_by_file=False, **extras)


def is_ours(document: Any) -> bool:
    """Other programs' files have a version too, but neither our format's name nor stacks."""
    keys = document.keys() if isinstance(document, dict) else set()
    is_named_so = "format" in keys and str(document["format"]).startswith("brp-rs")
    return is_named_so or ("stacks" in keys and not keys.isdisjoint(("format", "version")))


def _only_document(text: str) -> Any:
    found = list(documents(text))
    if len(found) != 1:
        raise InvalidPlan(f"expected one plan, found {len(found)}")
    return found[0]


def _is_restricted(document: dict[str, Any]) -> bool:
    return "restricted" not in document or bool(_field(document, "restricted", bool))


def _moves(document: dict[str, Any], instance: Instance, rules: Rules) -> Moves:
    moves, retrievals = _field(document, "moves", list), document.get("retrievals")
    if retrievals is None:
        return moves_of_steps(instance, replay(instance, moves, rules))
    return moves_of_steps(instance, replay_in_order(instance, moves, retrievals, rules))


def load_moves(text: str, instance: Instance, rules: Rules) -> Moves:
    document = _only_document(text)
    if isinstance(document, list):
        return _moves({"moves": document}, instance, rules)
    check_version(document, PLAN)
    if not _is_restricted(document):
        rules = replace(rules, restricted=False)
    return _moves(document, instance, rules)


def _crane(fields: dict[str, Any]) -> Crane:
    if unknown := fields.keys() - asdict(Crane()).keys():
        raise InvalidPlan(f'"crane" has the unknown key {shown(min(unknown))}')
    return Crane(**fields)


def load_plan(text: str) -> Result:
    document = _only_document(text)
    check_version(document, PLAN)
    instance = draft(document).build(None, None)
    restricted = _is_restricted(document)
    moves = _moves(document, instance, Rules(restricted))
    try:
        history = tuple(Progress(float(s), int(r), int(b)) for s, r, b in document["history"])
    except KeyError, TypeError, ValueError, OverflowError:
        raise InvalidPlan('"history" must list [seconds, relocations, lower_bound]') from None
    crane = None if document.get("crane") is None else _crane(_field(document, "crane", dict))
    result = Result(
        restricted=restricted,
        crane=crane,
        crane_bound=_field(document, "crane_bound", (int, float)) if crane else None,
        moves=moves,
        lower_bound=_field(document, "lower_bound", int),
        seconds=_field(document, "seconds", (int, float)),
        nodes=_field(document, "nodes", int),
        stopped=_field(document, "stopped", str),
        method=_field(document, "method", str),
        instance=instance,
        history=history,
    )
    if result.stopped not in get_args(Stopped):
        raise BrpError(f'"stopped" cannot be {shown(result.stopped)}')
    stated = document.get("relocations"), document.get("optimal")
    if stated != (result.relocations, result.optimal) or not 0 <= result.gap <= 1:
        raise BrpError(f"its figures do not agree with its {result.relocations} moves")
    return result


def is_plan_file(path: str) -> bool:
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return f'"{PLAN}"'.encode() in file.read(200).replace(b"\0", b"")
