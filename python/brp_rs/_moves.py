"""Pickled results name this module, so it stays wherever the class goes."""

from ._model.moves import Moves

__all__ = ["Moves"]

Moves.__module__ = __name__
