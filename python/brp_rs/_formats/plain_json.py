"""JSON that people write by hand or dump from a program, with stacks as lists."""

from typing import Any

from .._errors import InvalidInstance, shown
from .draft import Draft
from .names import plain

_KEYS = {
    "stacks": ("stacks", "yard", "bay"),
    "h": ("h", "height", "maxheight", "heightlimit", "tiers", "maxtiers"),
    "name": ("name",),
    "w": ("w",),
    "n": ("n",),
}
_MEANING = {spelling: key for key, spellings in _KEYS.items() for spelling in spellings}


def draft(document: Any, empty: int | None) -> Draft:
    given = document if isinstance(document, dict) else {"stacks": document}
    fields: dict[str, Any] = {}
    for spelling, value in given.items():
        if (key := _MEANING.get(plain(spelling))) is None or key in fields:
            raise InvalidInstance(
                f'unknown key {shown(spelling)}; a plain yard has "stacks", "h" and "name"'
            )
        fields[key] = value
    stacks = fields.get("stacks")
    if not isinstance(stacks, list) or not all(isinstance(stack, list) for stack in stacks):
        raise InvalidInstance('"stacks" must be a list of stacks, each a list from bottom to top')
    for key, count in ("w", len(stacks)), ("n", sum(map(len, stacks))):
        if fields.get(key, count) != count:
            raise InvalidInstance(
                f'"{key}" is {shown(fields[key])}, but the stacks make it {count}'
            )
    if len(set(map(len, stacks))) == 1 and empty is None:
        for marker in (0, -1):
            if any(stack[-1:] == [marker] for stack in stacks):
                raise InvalidInstance(
                    f"the stacks are equally long and some end in {marker}, which may be a block or"
                    " an empty slot; give the number that marks those with empty (--empty)"
                )
    return Draft(stacks, fields.get("h"), fields.get("name"), empty=empty)
