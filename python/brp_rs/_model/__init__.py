"""Yards, moves and results."""
