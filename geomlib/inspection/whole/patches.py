"""A feature's surfaces, and the volumes that features cut from a blank or add to it.

Each *member* of a pattern is described as if it lay on +X. Its own frame is the part's, turned about Z.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from geomlib.arrays import Array
from geomlib.inspection.coordinates import Indices
from geomlib.inspection.whole.elements import Element
from geomlib.parts.features import Feature

Motion = Literal["x", "y", "z", "rx", "ry", "rz", "turn", "size"]
"""How a member may differ from its nominal: by a shift, a rotation about its centre, a turn about the part's
axis, or an even excess of material."""

_SECTORS = 8192


@dataclass(frozen=True, eq=False)
class Pattern:
    """The angles about Z at which the members of a feature lie."""

    angles: tuple[float, ...] = (0.0,)

    def members(self, points: Array) -> Indices:
        """The member nearest to each of (3, n) points."""
        if len(self.angles) == 1:
            return np.zeros(points.shape[1], np.intp)
        sector = (np.arctan2(points[1], points[0]) + math.pi) * (_SECTORS / math.tau)
        return self._by_sector.take(sector.astype(np.intp))

    def turned(self, vectors: Array, members: Indices, way: int) -> Array:
        """(3, n) vectors from their members' frames to the part's; or with a `way` of −1, back."""
        if self.angles == (0.0,):
            return vectors
        cos, sin = np.cos(self.angles).take(members), (way * np.sin(self.angles)).take(members)
        x, y, z = vectors
        return np.array([cos * x - sin * y, sin * x + cos * y, z])

    @cached_property
    def _by_sector(self) -> Indices:
        middles = (np.arange(_SECTORS + 1) + 0.5) * (math.tau / _SECTORS) - math.pi
        return np.cos(middles[:, None] - np.array(self.angles)).argmax(axis=1)


SINGLE = Pattern()


@dataclass(frozen=True, eq=False)
class Patch:
    """One surface of each member of a feature. With no feature, it belongs to the part but is not judged."""

    element: Element
    feature: Feature | None = None
    pattern: Pattern = SINGLE
    is_floor: bool = False
    """Whether it is a keyway's floor, a window's ends or a groove's walls, beside the feature's main surface."""
    centre: tuple[float, float, float] = (0.0, 0.0, 0.0)
    lever: float = 1.0
    """How far the surface reaches from `centre` in the direction that a tilt shows in, in mm."""
    narrowest: float = math.inf
    """Its least width, in mm."""
    motions: tuple[Motion, ...] = ()
    """What a scan must fix for the member to count as measured."""
    further: tuple[tuple[Motion, ...], ...] = ()
    """Groups of motions that are fitted too, where the scan fixes them."""

    def gaps(self, points: Array) -> tuple[Array, Array]:
        """Of (3, n) points from the nearest member, with the normals, in the part's frame."""
        members = self.pattern.members(points)
        gap, normal = self.element.gaps(self.pattern.turned(points, members, -1))
        return gap, self.pattern.turned(normal, members, 1)


class Box(NamedTuple):
    """The least and the greatest X, Y and Z, in a member's frame."""

    x: tuple[float, float]
    y: tuple[float, float]
    z: tuple[float, float]

    @property
    def radii(self) -> tuple[float, float]:
        """The least and the greatest distance from the axis."""
        nearest = (max(low, -high, 0.0) for low, high in self[:2])
        farthest = (max(-low, high) for low, high in self[:2])
        return math.hypot(*nearest), math.hypot(*farthest)


@dataclass(frozen=True, eq=False)
class Volume:
    """The air that lies on the air side of all its `patches`; or if it `adds`, the metal behind them all."""

    patches: tuple[Patch, ...]
    box: Box
    """It holds all that the volume changes."""
    pattern: Pattern = SINGLE
    adds: bool = False
