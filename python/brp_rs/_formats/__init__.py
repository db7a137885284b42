"""The research formats and our own JSON. `calls` has `read` and `write`."""


def __getattr__(name: str) -> object:
    """Releases up to 0.2.0 pickled these functions under this module's name."""
    if name in ("from_table", "inspect", "read", "read_all", "read_plan", "write"):
        import brp_rs

        return getattr(brp_rs, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
