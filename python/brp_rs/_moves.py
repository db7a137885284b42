"""Results that were pickled by releases up to 0.2.0 name this module, so it must stay."""

from ._model.moves import Moves

__all__ = ["Moves"]
