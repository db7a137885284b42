"""What `inspect` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from .._files import Path, write_atomically
from .._public import public
from . import profile_file, report
from .profile import Profile, Zone, zone_of
from .tables.problems import TableProblem


@public
@dataclass(frozen=True, kw_only=True, repr=False)
class Inspection:
    """What `inspect` found. It prints as a summary that fits a screen.

    Attributes:
        source: The file's name.
        kind: "yard"; or for a log, "events" or "visits", by what a row is.
        rows, containers, stacks: Counts. The last two are of what stands in the yard, or for a
            log its different containers, and 0.
        columns: The column that was taken for each role.
        unused: The other columns.
        zones: The smallest shape that holds each zone's boxes.
        lengths: The number of boxes of each length, in feet.
        departures: The first and the last, as they are written.
        staying: The number of boxes with no departure.
        events: How often a log has each event.
        period: The times of its first event and its last.
        peak: The most boxes that it has in the yard at once.
        notes: What `read` would warn of.
        problems: Every reason for which `read` would refuse the file, or a row of a log be
            left out.
        profile: The one that was given, or else a proposal.
    """

    source: str
    kind: str = "yard"
    rows: int = 0
    containers: int = 0
    stacks: int = 0
    columns: Mapping[str, str] = field(default_factory=dict)
    unused: tuple[str, ...] = ()
    zones: Mapping[str, Zone] = field(default_factory=dict)
    lengths: Mapping[int, int] = field(default_factory=dict)
    departures: tuple[str, str] | None = None
    staying: int = 0
    events: Mapping[str, int] | None = None
    period: tuple[str, str] | None = None
    peak: int = 0
    notes: tuple[str, ...] = ()
    problems: tuple[TableProblem, ...] = ()
    profile: Profile = field(default_factory=Profile)

    def save_profile(self, path: Path) -> None:
        """Writes `profile` as TOML, with the zones that were found in comments, to be checked."""
        given = {name: zone_of(self.profile, name) for name in self.zones}
        found = {
            name: zone.settings()
            for name, zone in self.zones.items()
            if zone.rows and given[name] == Zone()
        }
        write_atomically(path, profile_file.dump(self.profile.settings(), found))

    def text(self, *, everything: bool = False) -> str:
        """The summary; or with `everything`, all zones, notes and problems, however many."""
        return report.text(self.as_dict(), self.problems, everything=everything)

    def as_dict(self) -> dict[str, Any]:
        """The fields as plain values, ready for JSON."""
        return {one.name: getattr(self, one.name) for one in fields(self)} | {
            "zones": {name: zone.settings() for name, zone in self.zones.items()},
            "problems": [problem._asdict() for problem in self.problems],
            "profile": self.profile.settings(),
        }

    def __repr__(self) -> str:
        return self.text()
