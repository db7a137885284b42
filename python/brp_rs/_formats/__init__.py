"""The research formats and our own JSON. `calls` has `read` and `write`."""
