"""The command's exit codes. A bad flag gives 2, and a signal 128 plus its number."""

BAD_INPUT = 1
SOME_FAILED = 3
BROKEN_PIPE = 141
