"""The pages' files, and the filling in of their {{names}}."""

import re
from collections.abc import Mapping
from importlib.resources import files


def text_of(name: str) -> str:
    return files("brp_rs._views").joinpath(name).read_text("utf-8")


def filled(name: str, parts: Mapping[str, str]) -> str:
    """In one pass, so that braces in a part stay as they are."""
    return re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], text_of(name))
