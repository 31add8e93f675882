"""Rounding a size toward its safe side, so that the figure which is printed keeps the limit."""

import math

MICROMETRE = 0.001

_SLACK = 1e-6  # of a step: a length that is a whole number of steps, but for rounding errors, stays


def round_up(length: float, step: float = 0.1) -> float:
    """To a whole number of steps."""
    return round(math.ceil(length / step - _SLACK) * step, 6)


def round_down(length: float, step: float = 0.1) -> float:
    """To a whole number of steps."""
    return round(math.floor(length / step + _SLACK) * step, 6)
