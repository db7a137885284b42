"""Turns a surveyed table into the draft of a yard."""

from collections import defaultdict
from functools import cache, partial

from ..._errors import warn
from ..._formats.draft import Draft
from ..profile import bay_numbering_of
from .cells import as_text
from .records import Record
from .stacks import Stack
from .survey import Survey
from .values import order


def draft_of(survey: Survey) -> Draft:
    """The yard, in which each stack with a problem is empty and marked as skipped."""
    reasons = defaultdict(list)
    for problem in survey.problems:
        for name in problem.stacks:
            reasons[name].append(str(problem))
    piles = [[] if stack.name in reasons else stack.upward() for stack in survey.stacks]
    draft = Draft([], columns=survey.columns, h=survey.profile.h, within=survey.within)
    _describe_boxes(survey, draft, piles)
    _describe_stacks(survey, draft)
    for at, stack in enumerate(survey.stacks):
        if stack.name in reasons:
            draft.skipped.append((at, reasons[stack.name][0] + _contents(stack)))
            if stack.feet:
                draft.labels["size"][at] = str(max(stack.feet.values()))
        elif survey.limits[at] == 0:
            draft.closed.append((at, "its height limit is 0"))
    if highest := max(filter(None, survey.limits), default=0):
        unusable = {at for at, _ in (*draft.skipped, *draft.closed)}
        draft.heights = [highest if at in unusable else h for at, h in enumerate(survey.limits)]
    return draft


def _describe_boxes(survey: Survey, draft: Draft, piles: list[list[Record]]) -> None:
    priorities = survey.departures.priorities
    if staying := [box for pile in piles for box in pile if box not in priorities]:
        draft.stay_from = max(priorities.values(), default=0) + 1
        warn(
            f"{len(staying)} container(s) have no {survey.order_role}, and so stay in the yard;"
            f" see {staying[0].place}"
        )
    draft.stacks = [[priorities.get(box, draft.stay_from) for box in pile] for pile in piles]
    if "container" in survey.columns:
        draft.container_names = [[box.name for box in pile] for pile in piles]
    if "departure" in survey.columns:
        given = [[box.cells["departure"] for box in pile] for pile in piles]
        draft.departures = [["" if c is None else as_text(c) for c in cells] for cells in given]
        draft.date_format = order.date_format_of(survey.profile)


def _describe_stacks(survey: Survey, draft: Draft) -> None:
    parts = survey.stacks[0].parts if survey.stacks else {}
    draft.tier_numbering = survey.profile.tier_numbering
    draft.stack_names = [stack.name for stack in survey.stacks]
    draft.places = [stack.rows[0].place if stack.rows else "" for stack in survey.stacks]
    draft.labels = {name: list(values) for name, values in survey.labels.items()}
    if "zone" in parts or (not parts and "zone" in survey.within):
        draft.zones = [stack.zone for stack in survey.stacks]
    if "bay" in parts or (not parts and ("bay" in survey.within or survey.profile.within_bay)):
        draft.bays = [stack.bay_name or "" for stack in survey.stacks]
        draft.bay_numbering = cache(partial(bay_numbering_of, survey.profile))
    if survey.stacks and survey.stacks[0].coordinates:
        draft.coordinates = [stack.coordinates for stack in survey.stacks]


def _contents(stack: Stack) -> str:
    names = dict.fromkeys(row.name for row in stack.rows if row.is_box and row.name)
    return f"; it holds {', '.join(names)}" if names else ""
