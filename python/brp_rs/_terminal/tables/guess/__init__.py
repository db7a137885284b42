"""Guesses that fill in a profile. Each one that could be wrong is announced in a note.

A guess takes the profile so far and what has been read with it, and returns a fuller profile. It
leaves alone any field that the user has set.
"""
