"""A terminal's export: a row per container."""
