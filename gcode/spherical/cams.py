"""A spherical drive's cams as solids: the finished part, and the turned blank that it is cut from.

Every plane normal to the centre path passes through the origin and cuts the cam in the same figure. So the
distance from a point to the cam is a plane problem, in the *section* through the closest point on the path.
There a point is a complex number: its real part runs from the origin through the path, and its imaginary
part along the path's normal, toward −Z. The wall is R + w·exp(iψ).

A displaced wall has its own w at each curve parameter and ψ. Where crests are sharp such a wall crosses itself, so
there the track is taken to be all that the sections cover, each spun about the line from the origin through the
path. A point is then at least as far from the metal as it is from the wall in its own section.
"""

import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gcode.spherical.closest_points import least_distance, to_polyline
from gcode.stock import Stock
from gcode.target import Displacement
from geomlib.arrays import Array, as_array, turned
from geomlib.checks.tracks import turn_radius
from geomlib.curves.curve import Frames
from geomlib.curves.distance import nearest
from geomlib.drives.spherical_ridge import Ridge
from geomlib.errors import InputError
from geomlib.parts.part import Part
from geomlib.parts.tracks import SphereGrooveTrack, SphericalCamTrack, WaveTrack

Section = NDArray[np.complex128]

GREATEST_DISPLACEMENT = 0.3
"""As a share of the groove's radius."""
NEARLY_SHARP = 0.9
"""The groove's radius, as a share of the path's at a crest."""
FACING = 0.3
"""The least that the outer cam's blank stands above its crests, in mm."""


class Cam(ABC):
    """A wall sunk into a blank between two spheres and two planes. Lengths are in mm."""

    middle: float
    """The ψ about which the wall lies."""
    inner_radius: float
    outer_radius: float
    bottom: float
    top: float

    def __init__(self, part: Part, track: SphericalCamTrack, displacement: Displacement | None) -> None:
        self.name = part.name.replace("-", " ")
        self.groove, self.path, self.mean_radius = track.groove, track.path, track.curve.radius
        self.displacement = displacement

    @abstractmethod
    def edges(self, parameters: Array) -> tuple[Array, Array]:
        """The least and the greatest ψ of the wall at each curve parameter."""

    @abstractmethod
    def _beside_wall(self, section: Section, rims: Array) -> tuple[Array, NDArray[np.bool_]]:
        """The distance to the turned faces, where nearer than the wall's edges; and which points are metal.

        `rims` holds the angles at the origin of the wall's two edges in each section.
        """

    @property
    @abstractmethod
    def stock(self) -> Stock:
        """The disc that bounds the blank."""

    @property
    def extent(self) -> float:
        """The radius of a sphere about the origin that holds the blank."""
        return self.outer_radius

    def wall_radius(self, parameters: ArrayLike, psi: ArrayLike) -> Array:
        """From the centre path to the wall, displacement included. The two arguments broadcast."""
        parameters, psi = np.broadcast_arrays(parameters, psi)
        if self.displacement is None:
            return np.full(psi.shape, self.groove.radius)
        moved = self.displacement(parameters.ravel() % len(self.path.pieces), psi.ravel())
        return self.groove.radius - np.broadcast_to(moved, psi.size).reshape(psi.shape)

    def psi(self, parameters: Array, shares: ArrayLike) -> Array:
        """(n, m) values of ψ at n curve parameters, for m shares of the way across the wall, from 0 to 1."""
        low, high = self.edges(parameters)
        return low[:, None] + (high - low)[:, None] * as_array(shares)

    def wall(self, parameters: Array, psi: Array) -> Section:
        """(n, m) points of the wall in the sections at n curve parameters."""
        return self.mean_radius + self.wall_radius(parameters[:, None], psi) * np.exp(1j * psi)

    def in_space(self, frames: Frames, section: Section) -> Array:
        """(n, …, 3) points or vectors of the part's frame, from (n, …) of the sections at n frames."""
        outward = np.einsum("n...,nk->n...k", section.real, frames.point / self.mean_radius)
        return outward + np.einsum("n...,nk->n...k", section.imag, frames.normal)

    @cached_property
    def greatest_displacement(self) -> float:
        """In either direction, with a margin for what lies between the samples."""
        if self.displacement is None:
            return 0.0
        parameters = np.linspace(0, len(self.path.pieces), 4096, endpoint=False)
        psi = self.psi(parameters, np.linspace(0, 1, 17))
        return 1.05 * float(np.abs(self.wall_radius(parameters[:, None], psi) - self.groove.radius).max())

    @cached_property
    def crest_radius(self) -> float:
        """The centre path's least radius of curvature, where it bends toward the wall."""
        return turn_radius(-self.path.curvature_range[0], self.mean_radius)

    @cached_property
    def by_sections(self) -> bool:
        """Whether the wall is displaced, and its crests are sharp or nearly so."""
        widest = self.groove.radius + self.greatest_displacement
        return self.displacement is not None and widest > NEARLY_SHARP * self.crest_radius

    def outside_blank(self, points: Array) -> Array:
        """A lower bound on the distance from (n, 3) points to the blank. Negative inside it."""
        return self._outside_shell(points)

    def _outside_shell(self, points: Array) -> Array:
        radius, z = np.linalg.norm(points, axis=1), points[:, 2]
        return np.max(
            [radius - self.outer_radius, self.inner_radius - radius, z - self.top, self.bottom - z], axis=0
        )

    def height(self, axes: Array) -> Array:
        """How far the blank reaches from the origin along each of (n, 3) unit vectors."""
        z = np.clip(self.outer_radius * axes[:, 2], self.bottom, self.top)
        return z * axes[:, 2] + np.sqrt(self.outer_radius**2 - z * z) * np.hypot(axes[:, 0], axes[:, 1])

    def clearance(self, points: Array, within: float = math.inf) -> Array:
        """The distance from (n, 3) points to the finished cam, negative in the metal.

        It is exact where it is less than `within`. Elsewhere it may be too small, but not less than that.
        """
        distance = self._outside_shell(points)
        near = np.flatnonzero(distance < 1.25 * within)
        if not len(near):
            return distance
        parameters = nearest(self.path, points[near]).parameter
        frames = self.path.at(parameters)
        section = np.einsum("nk,nk->n", points[near], frames.point / self.mean_radius + 1j * frames.normal)
        edges = np.column_stack(self.edges(parameters))
        middle = edges.mean(axis=1)
        psi = np.clip(middle + np.angle((section - self.mean_radius) * np.exp(-1j * middle)), *edges.T)
        in_section = np.abs(section - self.mean_radius - self.groove.radius * np.exp(1j * psi))
        to_wall = self._to_wall(points[near], parameters, psi, in_section, within)
        to_faces, metal = self._beside_wall(section, np.angle(self.wall(parameters, edges)))
        metal &= np.abs(section - self.mean_radius) > self.wall_radius(parameters, psi)
        signed = np.where(metal, -1, 1) * np.minimum(to_wall, to_faces)
        distance[near] = np.maximum(distance[near], signed)
        return distance

    def trimmed(self, parameters: Array, points: Array) -> NDArray[np.bool_]:
        """Which of n points of the wall, at these curve parameters, another stretch of the track cuts away."""
        return np.zeros(len(points), dtype=bool)

    def _to_wall(self, points: Array, closest: Array, psi: Array, in_section: Array, within: float) -> Array:
        """The distance to the wall, from the closest points on the path and their distances in those sections."""
        if self.displacement is None:
            return in_section
        distance = in_section - self.greatest_displacement
        close = distance < max(within, self.greatest_displacement)
        low, high = self.edges(closest[close])
        start = (psi[close] - low) / (high - low)
        stride = None if self.by_sections else self.groove.radius / self.path.at(closest[close]).speed
        distance[close] = least_distance(self._wall_points, points[close], closest[close], start, stride)
        return distance

    def _wall_points(self, parameters: Array, shares: Array) -> Array:
        return self.in_space(self.path.at(parameters), self.wall(parameters, self.psi(parameters, shares)))

    def _meeting(self, parameters: Array, sphere_radius: float, side: int) -> Array:
        """The ψ at which the wall meets a sphere: below π for `side` +1, above it for −1."""
        psi = np.full(len(parameters), math.pi - side * (math.pi - self.groove.psi_at_sphere(sphere_radius)))
        for _ in range(2 if self.displacement else 0):
            mean, radius = self.mean_radius, self.wall_radius(parameters, psi)
            cosine = (sphere_radius**2 - mean**2 - radius**2) / (2 * mean * radius)
            psi = math.pi - side * (math.pi - np.arccos(cosine.clip(-1, 1)))
        return psi


class OuterCam(Cam):
    """A shell on a cylindrical foot. Its blank is faced off flat at `top`, by default just above the crests."""

    middle = math.pi / 2

    def __init__(
        self, part: Part, track: WaveTrack, displacement: Displacement | None, top: float | None
    ) -> None:
        super().__init__(part, track, displacement)
        self.ridge = Ridge(track.curve, track.offset)
        self.inner_radius, self.outer_radius, self.bottom = track.inner_radius, track.outer_radius, track.base
        # A stepped foot counts as the cylinder that holds it.
        self.foot_radius = max(corner.radius for corner in part.body.outline if corner.z <= track.base)
        self.foot_bottom = part.body.bottom
        parameters = np.linspace(0, len(self.path.pieces), 256 * len(self.path.pieces), endpoint=False)
        wall = self.wall(parameters, self.psi(parameters, np.linspace(0, 1, 9)))
        self.crest = float(self.in_space(self.path.at(parameters), wall)[..., 2].max())
        faced = math.ceil(2 * (self.crest + FACING)) / 2 if top is None else max(top, self.crest)
        self.top = min(faced, self.outer_radius)

    def edges(self, parameters: Array) -> tuple[Array, Array]:
        return self._meeting(parameters, self.outer_radius, 1), self._meeting(
            parameters, self.inner_radius, 1
        )

    def trimmed(self, parameters: Array, points: Array) -> NDArray[np.bool_]:
        """At a sharp crest each flank ends in the crest's meridian plane. A displaced wall counts in full."""
        if self.displacement or not self.ridge.exists:
            return super().trimmed(parameters, points)
        crests = np.round(parameters / len(self.path.period))
        side = parameters - crests * len(self.path.period)
        return side * turned(points, -self.ridge.crest - crests * self.path.pitch)[:, 1] < 0

    def _to_wall(self, points: Array, closest: Array, psi: Array, in_section: Array, within: float) -> Array:
        """Where the nearest point of the section is cut away, the nearest metal is on a sharp crest or an edge."""
        distance = super()._to_wall(points, closest, psi, in_section, within)
        if self.ridge.exists and not self.displacement:
            over = self.trimmed(closest, self.groove.points(closest, psi))
            crests = np.round(closest[over] / len(self.path.period))
            to_ridge = to_polyline(self._ridge_line, turned(points[over], -crests * self.path.pitch))
            for edge in self.edges(closest[over]):
                rim = self.groove.points(closest[over], edge)
                to_rim = np.linalg.norm(points[over] - rim, axis=1)
                to_ridge = np.minimum(to_ridge, np.where(self.trimmed(closest[over], rim), np.inf, to_rim))
            distance[over] = np.maximum(distance[over], to_ridge)
        return distance

    @cached_property
    def _ridge_line(self) -> Array:
        """Close points of the wall in the first crest's meridian plane."""
        psi = self.psi(np.zeros(1), np.linspace(0, 1, 129))[0]
        frames = self.ridge.track.at(
            self.ridge.crest + np.array([self.ridge.past_at_psi(each) for each in psi])
        )
        return self.in_space(frames, self.mean_radius + self.groove.radius * np.exp(1j * psi))

    def _beside_wall(self, section: Section, rims: Array) -> tuple[Array, NDArray[np.bool_]]:
        radius, south = np.abs(section), np.angle(section)
        to_spheres = np.abs(radius[:, None] - [self.outer_radius, self.inner_radius])
        to_faces = np.where(south[:, None] >= rims, to_spheres, np.inf).min(axis=1)
        return to_faces, (south > 0) & (self.inner_radius < radius) & (radius < self.outer_radius)

    @property
    def stock(self) -> Stock:
        return Stock(round(2 * self.outer_radius, 4), round(self.foot_bottom, 4), round(self.top, 4))

    @property
    def extent(self) -> float:
        return math.hypot(self.foot_radius, self.foot_bottom)

    def outside_blank(self, points: Array) -> Array:
        return np.minimum(super().outside_blank(points), self._outside_foot(points))

    def height(self, axes: Array) -> Array:
        rim = self.foot_bottom * axes[:, 2] + self.foot_radius * np.hypot(axes[:, 0], axes[:, 1])
        return np.maximum(super().height(axes), rim)

    def clearance(self, points: Array, within: float = math.inf) -> Array:
        return np.minimum(super().clearance(points, within), self._outside_foot(points))

    def _outside_foot(self, points: Array) -> Array:
        beside = np.hypot(points[:, 0], points[:, 1]) - self.foot_radius
        beyond = np.maximum(points[:, 2] - self.bottom, self.foot_bottom - points[:, 2])
        return np.hypot(beside.clip(0), beyond.clip(0)) + np.maximum(beside, beyond).clip(max=0)


class InnerCam(Cam):
    """A sphere with two flat faces and a closed groove."""

    middle = math.pi

    def __init__(self, part: Part, track: SphereGrooveTrack, displacement: Displacement | None) -> None:
        super().__init__(part, track, displacement)
        self.inner_radius, self.outer_radius = -math.inf, track.sphere_radius
        self.top = min(track.half_height, track.sphere_radius)
        self.bottom = -self.top

    def edges(self, parameters: Array) -> tuple[Array, Array]:
        return self._meeting(parameters, self.outer_radius, 1), self._meeting(
            parameters, self.outer_radius, -1
        )

    def _beside_wall(self, section: Section, rims: Array) -> tuple[Array, NDArray[np.bool_]]:
        above, south = np.abs(section) - self.outer_radius, np.angle(section)
        return np.where((south >= rims[:, 0]) | (south <= rims[:, 1]), np.abs(above), np.inf), above < 0

    def _outside_shell(self, points: Array) -> Array:
        """Exact off the edges of the flat faces too."""
        across, z = np.hypot(points[:, 0], points[:, 1]), np.abs(points[:, 2])
        face = math.sqrt(self.outer_radius**2 - self.top**2)
        off_edge = (across > face) & (z * face > across * self.top)
        return np.where(off_edge, np.hypot(across - face, z - self.top), super()._outside_shell(points))

    @property
    def stock(self) -> Stock:
        return Stock(round(2 * self.outer_radius, 4), round(self.bottom, 4), round(self.top, 4))


def make_cam(part: Part, *, displacement: Displacement | None = None, top: float | None = None) -> Cam:
    """A part with a spherical track. `top` is the Z of an outer cam's blank, if not the usual one."""
    for track in part.tracks:
        checked = displacement and _limited(displacement, GREATEST_DISPLACEMENT * track.offset)
        if isinstance(track, WaveTrack):
            return OuterCam(part, track, checked, top)
        if isinstance(track, SphereGrooveTrack):
            return InnerCam(part, track, checked)
    raise InputError(f"The {part.name} has no spherical track.")


def _limited(displacement: Displacement, most: float) -> Displacement:
    def checked(parameters: Array, psi: Array) -> Array:
        moved = np.asarray(displacement(parameters, psi), dtype=np.float64)
        if moved.shape not in ((), psi.shape) or not (np.abs(moved) <= most).all():
            raise InputError(
                f"A displacement must give one number of at most {most:g} mm for each curve parameter. Cap it there."
            )
        return moved

    return checked
