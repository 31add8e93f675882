"""Working surfaces: walls that are straight along Z, and grooves of a ball's section."""

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from geomlib.arrays import Array, as_array
from geomlib.curves.distance import nearest
from geomlib.curves.profile import Profile


class Material(IntEnum):
    """The side of a profile that the metal is on. The value is the sign of an offset into the metal."""

    OUTSIDE = 1
    INSIDE = -1


@dataclass(frozen=True)
class Wall:
    """A plane profile, extruded along Z."""

    profile: Profile
    material: Material

    def standoff(self, distance: float) -> Profile:
        """The path of the centre of a cutter or stylus of radius `distance` that touches the wall."""
        return self.profile.offset(-self.material * distance)

    def gap(self, points: ArrayLike) -> Array:
        """How far each of (n, 2) or (n, 3) points is clear of the wall, in mm. Negative inside the metal."""
        return -self.material * nearest(self.profile, np.asarray(points)[:, :2]).distance

    @cached_property
    def largest_cutter(self) -> float:
        """The diameter of the largest cylinder that touches every point. Infinite for a convex cam."""
        profile, side = self.profile, int(self.material)
        if any(side * corner > 0 for corner in profile.corner_angles):
            return 0.0
        bend = max(side * curvature for curvature in profile.curvature_range)
        if bend <= 0:
            return math.inf
        # A neck can be narrower than a trough: the circle tangent at p through q bends by 2(q − p)·n/|q − p|².
        frames = profile.at(np.linspace(0, len(profile.period), 256, endpoint=False))
        others = profile.at(np.arange(0, len(profile.pieces), 1 / 32)).point
        x, y = (others[:, axis] - frames.point[:, axis, None] for axis in (0, 1))
        squares = x * x + y * y
        across = x * frames.normal[:, :1] + y * frames.normal[:, 1:]
        bends = -2 * side * across / np.where(squares > 1e-4, squares, np.inf)
        return 2 / max(bend, float(bends.max()))


@dataclass(frozen=True)
class Groove:
    """The surface that a ball of `radius` sweeps as its centre follows `path`.

    A plane path lies at Z = `height`. The angle ψ goes round the section from *up* (+Z in the plane,
    away from the centre on a sphere) toward the path's normal (outward, or toward −Z).
    """

    path: Profile
    radius: float
    height: float = 0.0

    def points(self, station: ArrayLike, psi: ArrayLike) -> Array:
        """(n, 3) points of the surface at n stations of the path, for one ψ or one each. Not trimmed."""
        frames, psi = self.path.at(station), as_array(psi)[:, None]
        if self.path.sphere_radius is None:
            centre = np.column_stack([frames.point, np.full(len(frames.point), self.height)])
            up, across = np.array([0.0, 0.0, 1.0]), np.pad(frames.normal, ((0, 0), (0, 1)))
        else:
            centre, up, across = frames.point, frames.point / self.path.sphere_radius, frames.normal
        return centre + self.radius * (np.cos(psi) * up + np.sin(psi) * across)

    def psi_at_sphere(self, sphere_radius: float) -> float:
        """The ψ, 0 to π, at which a spherical groove meets a concentric sphere: S² = R² + r² + 2Rr·cos ψ."""
        mean = self.path.sphere_radius
        if mean is None or abs(sphere_radius - mean) > self.radius:
            raise ValueError(f"The groove does not meet a sphere of radius {sphere_radius}.")
        return math.acos((sphere_radius**2 - mean**2 - self.radius**2) / (2 * mean * self.radius))

    def gap(self, points: ArrayLike) -> Array:
        """How far each of (n, 3) points is inside the swept volume, in mm. Negative beyond its surface.

        The surface is the whole tube: the caller limits it to the part. Beside a trimmed crest the true
        gap is larger than this.
        """
        points = np.asarray(points, dtype=np.float64)
        if self.path.sphere_radius is not None:
            return self.radius - np.abs(nearest(self.path, points).distance)
        return self.radius - np.hypot(nearest(self.path, points[:, :2]).distance, points[:, 2] - self.height)
