"""The array type of the library, and turning vectors about the drive's axis."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

ARCMIN_PER_RADIAN = 60 * 180 / np.pi


def as_array(values: ArrayLike) -> Array:
    """`values` as a float array of at least one dimension."""
    return np.atleast_1d(np.asarray(values, dtype=np.float64))


def turned(vectors: Array, angle: ArrayLike) -> Array:
    """(..., 2) or (..., 3) `vectors` turned counter-clockwise about Z by `angle` radians (one, or one each)."""
    cos, sin = np.cos(angle), np.sin(angle)
    result = np.array(vectors, dtype=np.float64)
    result[..., 0] = cos * vectors[..., 0] - sin * vectors[..., 1]
    result[..., 1] = sin * vectors[..., 0] + cos * vectors[..., 1]
    return result
