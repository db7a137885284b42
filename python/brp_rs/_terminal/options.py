"""What one call tells the readers: a profile, if any, and the options that override it."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from .._arguments import whole
from .profile import Profile


@dataclass(frozen=True, kw_only=True)
class Options(Profile):
    may_guess: bool = True
    """False once a profile is given. Until then, a field that is None is still to be guessed."""
    is_log: bool = False
    """Whether the table is a log, whose header has other names than an export's."""

    @classmethod
    def of(cls, given: Mapping[str, Any], h: object = None) -> Options:
        names = ["profile", *(one.name for one in fields(Profile))]
        if unknown := given.keys() - names:
            raise TypeError(f"unknown option {unknown.pop()!r}; choose from {', '.join(names)}")
        values = {name: value for name, value in given.items() if value is not None}
        # Any other `h`, such as infinity or a list, is checked when the yard is built.
        if (whole(h) or 0) >= 1:
            values["h"] = h
        if (profile := values.pop("profile", None)) is None:
            return cls(**values)
        settings = (profile if isinstance(profile, Profile) else Profile.load(profile)).settings()
        overrides = Profile(**values).settings()
        for name in overrides.keys() & {"columns", "keep", "drop", "zones", "events"}:
            overrides[name] = settings.get(name, {}) | overrides[name]
        if "day_first" in overrides:
            settings.pop("date_format", None)
        if "ignore" in overrides:
            overrides["ignore"] += settings.get("ignore", ())
        return cls(**settings | overrides, may_guess=False)
