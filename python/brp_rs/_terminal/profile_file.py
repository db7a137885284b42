"""A profile's TOML file, whose comments let a planner edit it without the manual."""

from collections.abc import Iterator, Mapping
from typing import Any

from .._errors import BrpError, shown

FORMAT, VERSIONS = "brp-rs-profile", (1, 2)
# A file gets version 2 only if it has one of these settings or roles. Older releases open the rest.
_SINCE_VERSION_2 = {"no_departure", "learn_from", "events", "event", "at", "in", "out"}

_CURLY_QUOTES = set("\u2018\u2019\u201c\u201d\u201e")
_MEANINGS = {
    "h": "The most boxes that a stack may hold.",
    "within": "A box is relocated only among stacks that agree in these.",
    "within_bay": "A box is relocated only within its bay.",
    "skip_bad_stacks": "Plan without the stacks that have problems, rather than refuse the file.",
    "bay_numbering": 'Where a 40 ft box is recorded: "even", "first", "consecutive" or "separate".',
    "tier_numbering": "The names of the three lowest tiers.",
    "position": "The parts of a position code.",
    "off_yard": "Positions that are not in the yard. A last * stands for any ending.",
    "zone_in_bay": "A bay such as A01 is zone A, bay 01.",
    "time_zone": "The site's, for the end of a shift and for times that name no zone.",
    "date_format": '"day first", "month first", "year first", "number", or such as "DD/MM/YY".',
    "no_departure": "Words that stand where a box has no departure.",
    "encoding": "The code page of a text file.",
    "header": "Names for the columns of a table that has no header.",
    "fill_down": "A blank here repeats the cell above it, as merged cells do.",
    "exact_names": "Stacks such as a-1 and A-01 are different ones.",
    "local_names": "A container's name need only be unique within its bay.",
    "ignore": "Columns that are known, and not used. Any other new column gets a note.",
    "learn_from": "Columns of a log that are known as a box arrives, and may tell when it leaves.",
    "events": "The log's words for a store, a fetch and a move, and those to ignore.",
    "columns": "The column for each role.",
    "keep": "Only rows with these values are read.",
    "drop": "Rows with these are left out. A value in neither list is then a problem.",
    "zones": "Each zone's shape, which tells of the empty stacks that the export does not list.",
}
# Settings that most sites want, though no export can tell them.
_EXAMPLES = {"within": ["zone", "size"], "skip_bad_stacks": True, "time_zone": "Europe/Berlin"}


def parse(text: str) -> dict[str, Any]:
    import tomlkit  # Slow to import, and most calls have no profile.

    try:
        settings = tomlkit.parse(text).unwrap()
    except (tomlkit.exceptions.TOMLKitError, RecursionError, ValueError) as error:
        raise BrpError(f"not valid TOML: {_cause(error, text)}") from None
    if settings.pop("format", None) != FORMAT:
        raise BrpError(f'a profile starts with format = "{FORMAT}"; inspect can save one')
    version = settings.pop("version", None)
    if not isinstance(version, int | float):
        found = "none" if version is None else shown(version)
        raise BrpError(f"a profile needs version = 1, a number without quotes; this has {found}")
    if version not in VERSIONS:
        raise BrpError(
            f"profile version {shown(version)} is not known to this release, which reads up to"
            f" {VERSIONS[-1]}; upgrade brp-rs"
        )
    return settings


def _cause(error: Exception, text: str) -> str:
    number = getattr(error, "line", 0)
    line = "".join(text.split("\n")[number - 1 : number])
    if not _CURLY_QUOTES.isdisjoint(line):
        return f'line {number} has a curly quote; use a straight one (")'
    return " ".join(str(error).split())[:200]


def dump(settings: Mapping[str, Any], zones_found: Mapping[str, Any] | None = None) -> str:
    """`zones_found` are shapes to offer in comments, since an export cannot vouch for them."""
    import tomlkit

    def paragraph(name: str, value: object, prefix: str = "") -> Iterator[str]:
        yield ""
        if name in _MEANINGS:
            yield f"# {_MEANINGS[name]}"
        yield from (prefix + line for line in tomlkit.dumps({name: value}).split("\n") if line)

    is_log = not {"event", "in"}.isdisjoint(settings.get("columns", ()))
    tables = {name: value for name, value in settings.items() if isinstance(value, Mapping)}
    version = 1 if _SINCE_VERSION_2.isdisjoint([*settings, *settings.get("columns", ())]) else 2
    lines = [f'format = "{FORMAT}"', f"version = {version}"]
    # In TOML, plain settings must come before the tables.
    for name, value in settings.items():
        if name not in tables:
            lines += paragraph(name, value)
    for name, example in _EXAMPLES.items():
        if name not in settings and not (is_log and name != "time_zone"):
            lines += paragraph(name, example, "# ")
    for name, table in tables.items():
        lines += paragraph(name, table)
    if zones_found:
        heading, *shapes = list(paragraph("zones", zones_found, "# "))[1:]
        lines += ["", heading, "# These were found. Correct them, and remove each #.", *shapes]
    return "\n".join(lines) + "\n"
