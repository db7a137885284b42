"""The parameter schedules of Bacci, Mattia and Ventura (2019), section 7."""

from ._public import public

_BETA_BELOW = {40: 800, 60: 500, 80: 300, 100: 200, 120: 100}


@public
def default_beta(n: int) -> int:
    """The paper's beam width for a yard of `n` blocks."""
    return next((beta for blocks, beta in _BETA_BELOW.items() if n < blocks), 50)


@public
def default_heuristic(n: int) -> str:
    """The paper's rollout heuristic for a yard of `n` blocks."""
    if n < 1_000:
        return "chainf"
    return "difference1" if n < 10_000 else "gah"
