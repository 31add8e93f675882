"""The surfaces of a turned blank, and the distance of a point from it in the plane of radius and height."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from geomlib.arrays import Array
from geomlib.inspection.whole.elements import HOLLOW, SOLID, Ball, Cone, Flanks, Tube, Z
from geomlib.inspection.whole.patches import Patch
from geomlib.inspection.whole.volumes import SAME, cylinder_patch, face_patch, tube_patch
from geomlib.parts.features import Cylinder, Face, FaceGroove, Rim, Sphere
from geomlib.parts.part import Part
from geomlib.parts.tracks import WallTrack, WaveTrack

_SPARE = 1.5  # mm


class Side(NamedTuple):
    """One side of the blank's outline, between two points given as radius + i·z. The metal lies on its left."""

    start: complex
    end: complex
    spherical: bool
    patch: Patch
    spare: float = 0.0
    """Of a side that a track or a cam removes whole: how far it is moved into the air, to be out of the way."""

    @property
    def sweep(self) -> float:
        """The change of latitude along it, in radians."""
        return float(np.angle(self.end / self.start))

    @property
    def length(self) -> float:
        return abs(self.start * self.sweep) if self.spherical else abs(self.end - self.start)

    def at(self, share: Array) -> Array:
        """Its points at these shares of its length, as radius + i·z."""
        if self.spherical:
            return self.start * np.exp(1j * self.sweep * share)
        return self.start + (self.end - self.start) * share

    def offsets(self, radius: Array, z: Array) -> tuple[Array, Array]:
        """Each point's gap from the side extended, and how far within its ends it lies: negative beyond them."""
        if self.spherical:
            size, way = abs(self.start), math.copysign(1.0, self.sweep)
            gap = way * (np.sqrt(radius * radius + z * z) - size)
            along = (np.arctan2(z, radius) - float(np.angle(self.start))) * (way * size)
        else:
            heading, outward, upward = (
                (self.end - self.start) / self.length,
                radius - self.start.real,
                z - self.start.imag,
            )
            gap = outward * heading.imag - upward * heading.real
            along = outward * heading.real + upward * heading.imag
        # A side has no edge where it meets the axis.
        from_start = along if self.start.real > SAME else math.inf
        from_end = self.length - along if self.end.real > SAME else math.inf
        return gap, np.minimum(from_start, from_end)


def sides_of(part: Part) -> Iterator[Side]:
    """Counter-clockwise round the blank's outline, less any side that lies on the axis."""
    corners = part.body.outline
    points = [complex(corner.radius, corner.z) for corner in corners]
    sides = [(points[k - 1], points[k], corners[k].spherical) for k in range(len(corners))]
    polygon = np.array([complex(*each) for each in part.body.polygon()])
    if (polygon.conj() * np.roll(polygon, -1)).imag.sum() < 0:
        sides = [(end, start, spherical) for start, end, spherical in sides]
    for start, end, spherical in (piece for side in sides for piece in _split(part, *side)):
        if max(start.real, end.real) > SAME and abs(end - start) > SAME:
            patch = _sphere(part, start, end) if spherical else _straight(part, start, end)
            removed = patch.feature is None and not spherical and _is_removed(part, start, end)
            narrowest = min(patch.narrowest, abs(end - start))
            yield Side(start, end, spherical, replace(patch, narrowest=narrowest), _SPARE * removed)


def _split(part: Part, start: complex, end: complex, spherical: bool) -> list[tuple[complex, complex, bool]]:
    """A side in as many pieces as it has cylinders: two seats of one diameter make one side of the outline."""
    if spherical or abs(start.real - end.real) > SAME:
        return [(start, end, spherical)]
    low, high = sorted([start.imag, end.imag])
    tops = {each.top for each in part.all(Cylinder) if abs(each.radius + each.throw - start.real) < SAME}
    steps = sorted((z for z in tops if low + SAME < z < high - SAME), reverse=start.imag > end.imag)
    return [(*ends, False) for ends in pairwise([start, *(complex(start.real, z) for z in steps), end])]


def _overlap(first: tuple[float, float], second: tuple[float, float]) -> bool:
    return min(max(first), max(second)) - max(min(first), min(second)) > SAME


def _sphere(part: Part, start: complex, end: complex) -> Patch:
    ball = Ball(abs(start), SOLID if end.imag > start.imag else HOLLOW)
    for sphere in part.all(Sphere):
        if abs(sphere.radius - ball.radius) < SAME and sphere.hollow == (ball.side == HOLLOW):
            return Patch(ball, sphere, motions=("size",), further=(("x", "y"), ("z",)))
    return Patch(ball)


def _straight(part: Part, start: complex, end: complex) -> Patch:
    normal = -1j * (end - start) / abs(end - start)
    radii, heights = (start.real, end.real), (start.imag, end.imag)
    if abs(normal.real) < SAME:
        for face in part.all(Face):
            level = abs(face.z - start.imag) < SAME and face.up == (normal.imag > 0)
            if level and _overlap(radii, (face.inner_radius, face.outer_radius)):
                return face_patch(face)
        for rim in part.all(Rim):
            level = abs((rim.bottom if normal.imag > 0 else rim.top) - start.imag) < SAME
            if rim.walls and level and abs(min(radii) - rim.radius) < SAME:
                return _groove_walls(rim)
    if abs(normal.imag) < SAME:
        for cylinder in part.all(Cylinder):
            same = abs(cylinder.radius - start.real) < SAME and isinstance(cylinder, Rim) == (normal.real > 0)
            if same and not cylinder.throw and _overlap(heights, (cylinder.top, cylinder.bottom)):
                return cylinder_patch(cylinder)
        for groove in part.all(FaceGroove):
            if abs(groove.inner_radius - start.real) < SAME and _overlap(
                heights, (groove.top, groove.bottom)
            ):
                return tube_patch(groove, Tube(groove.inner_radius, SOLID), groove.top, groove.bottom)
    return Patch(Cone(start.real, start.imag, (normal.real, normal.imag)))


def _groove_walls(groove: Rim) -> Patch:
    middle = (groove.top + groove.bottom) / 2
    walls = Flanks(Z, groove.top - middle, middle=middle)
    return Patch(walls, groove, is_floor=True, centre=(0.0, 0.0, middle), motions=("z", "size"))


def _is_removed(part: Part, start: complex, end: complex) -> bool:
    """Whether a side is only the stock round a cam, or over the crests of a wave."""
    for wave in part.all(WaveTrack):
        if math.dist(sorted([abs(start), abs(end)]), (wave.inner_radius, wave.outer_radius)) < SAME:
            return True
    cams: list[Rim | WallTrack] = [*(rim for rim in part.all(Rim) if rim.throw), *part.all(WallTrack)]
    outside = abs(start.real - end.real) < SAME and end.imag > start.imag
    return outside and any(_overlap((start.imag, end.imag), (cam.top, cam.bottom)) for cam in cams)
