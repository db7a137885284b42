"""Input limits. Each is checked before anything of that size is allocated."""

from ._errors import InvalidInstance, shown

MAX_BLOCKS = 5_000_000
MAX_STACKS = 1_000_000
MAX_FILE_BYTES = 256 * 2**20
MAX_JSON_DEPTH = 16
MAX_THREADS = 1024


def check_size(*, stacks: int = 0, blocks: int = 0) -> None:
    for count, limit, what in ((stacks, MAX_STACKS, "stacks"), (blocks, MAX_BLOCKS, "blocks")):
        if count > limit:
            raise InvalidInstance(f"{shown(count)} {what} is over the limit of {limit:,}")
