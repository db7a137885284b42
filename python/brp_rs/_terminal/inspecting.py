"""Describes a file without refusing it, and proposes a profile for it."""

from collections import Counter
from dataclasses import replace
from itertools import islice
from typing import Any

from .._errors import InvalidInstance, collected_notes, listed, warn
from .._files import Path, as_path, name_of
from .._formats.calls import format_name
from .._formats.draft import Draft
from .._model.stacks import is_data_frame
from .._public import public
from . import amending, detect
from .inspection import Inspection
from .logs import describing
from .logs import reading as logs
from .logs.roles import Needs
from .options import Options
from .profile import Profile, bay_numbering_of
from .reading import collector_paused
from .tables import header, problems, records, shapes, stacks
from .tables.cells import as_text
from .tables.drafting import draft_of
from .tables.guess import unused
from .tables.problems import WHOLE_TABLE, TableProblem
from .tables.sources import frames
from .tables.survey import Survey


@public
def inspect(
    path: Path, h: float | None = None, *, format: str | None = None, **options: Any
) -> Inspection:
    """Describes a file or a data frame, lists every problem in it, and proposes a profile.

    It takes `read`'s arguments, and works on a table that `read` refuses. It describes a log too.
    """
    checked, format = Options.of(options, h), format_name(format)
    name = "data frame" if is_data_frame(path) else name_of(as_path(path))
    with collected_notes() as notes, collector_paused():
        try:
            found = _of_source(path, h, format, checked)
        except InvalidInstance as error:
            message = str(error).removeprefix(f"{name}: ")
            given, problem = Profile(**checked.settings()), TableProblem(WHOLE_TABLE, "", message)
            found = Inspection(source=name, problems=(problem,), profile=given)
    return replace(found, notes=tuple(dict.fromkeys(notes)))


def _of_source(given: Any, h: float | None, format: str | None, options: Options) -> Inspection:
    """`given` is a path or a data frame."""
    source = logs.Source.of(given, format)
    if logs.is_log(source, options):
        log = logs.read(
            source, logs.for_log(options), Needs(guesses_labels=True)
        ).without_hindsight()
        for note in logs.caveats(log):
            warn(note)
        return describing.inspection_of(log)
    if is_data_frame(given):
        survey = Survey(header.table(frames.rows(given), options), options)
        return _of_survey(source.name, survey, h, options)
    return _of_file(as_path(given), source, h, options)


def _of_file(path: str, source: logs.Source, h: float | None, options: Options) -> Inspection:
    encodings: list[str] = []
    contents = detect.contents(path, source.content, source.format, options, encodings)
    first, *others = islice(contents, 2)
    if others:
        warn("the file holds several yards, and only the first is described")
    if encodings:
        options = replace(options, encoding=encodings[0])
    if isinstance(first, Draft):
        yard = amending.build(first, path, h, options)
        given = Profile(**options.settings())
        return Inspection(source=name_of(path), containers=yard.n, stacks=yard.w, profile=given)
    return _of_survey(name_of(path), Survey(first, options), h, options)


def _of_survey(source: str, survey: Survey, h: float | None, options: Options) -> Inspection:
    found = list(survey.problems)
    if not any(problem.kind == WHOLE_TABLE for problem in found):
        try:
            amending.build(draft_of(survey), None, h, options)
        except InvalidInstance as error:
            found.append(problems.of_table(error))
    listed_stacks = [stack for stack in survey.stacks if stack.rows]
    boxes = sum(len(stack.boxes) for stack in listed_stacks)
    priorities, _, first, last, staying = survey.departures
    lengths = Counter(feet for stack in listed_stacks for feet in stack.feet.values())
    profile = _proposal(survey) if options.may_guess else options
    return Inspection(
        source=source,
        rows=len(survey.table.body),
        containers=boxes,
        stacks=len(listed_stacks),
        columns=survey.columns,
        unused=tuple(survey.unused_columns()),
        zones={
            name: shapes.found(members, bay_numbering_of(survey.profile, name))
            for name, members in stacks.by_zone(listed_stacks).items()
        },
        lengths=dict(sorted(lengths.items())),
        departures=(as_text(first), as_text(last)) if priorities else None,
        staying=staying,
        problems=tuple(found),
        profile=Profile(**profile.settings()),
    )


def _proposal(survey: Survey) -> Profile:
    """The guessed profile, with what it needs to read this export and to notice changes."""
    profile = survey.settled_profile()
    try:
        with collected_notes():
            watched = unused.filters(survey.table, profile, records.roles_of(survey.table, profile))
    except InvalidInstance:
        return profile
    keep, drop = dict(profile.keep), dict(profile.drop)
    for column, values in watched.items():
        gone = [value for value in values if unused.says_gone(column, value)]
        if len(gone) == len(values):
            gone = []
        keep[column], drop[column] = [value for value in values if value not in gone], gone
        if gone:
            warn(f"the proposed profile drops the rows with {listed(gone)} in {listed([column])}")
    h = profile.h
    if h is None and not survey.has_all_limits:
        h = max((len(stack.boxes) for stack in survey.stacks), default=0) or 1
        warn(f"the proposed profile has h={h}, as the tallest stack has; raise it if there is room")
    ignore = [name for name in survey.unused_columns() if name not in watched]
    return replace(profile, h=h, keep=keep, drop=drop, ignore=ignore or None)
