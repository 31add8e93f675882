"""A part as outlines that are swept round its axis, and change with the angle where they meet a track."""

import cmath
import math
from collections.abc import Callable, Iterator

import numpy as np

from geomlib.arrays import Array
from geomlib.drives.surfaces import Material
from geomlib.parts.features import Rim
from geomlib.parts.part import Part
from geomlib.parts.tracks import GrooveTrack, SphereGrooveTrack, SphericalCamTrack, WallTrack, WaveTrack

Size = float | Callable[[Array], Array]
"""A length, or a function that gives it at each angle in the part's own frame."""
Outline = list[tuple[Size, Size]]
"""Corners as (radius, z)."""

_STEP = math.radians(5)  # along a sphere
_ACROSS = 6  # facets across a spherical track


def surface_points(outline: Outline, pose: Array, angles: Array) -> Array:
    """(corners, angles, 3) points of an outline that is swept round Z. The `angles` are in the assembly's frame."""
    rays = np.column_stack([np.cos(angles), np.sin(angles)])
    own = rays @ pose[:2, :2]
    own_angles = np.arctan2(own[:, 1], own[:, 0])
    points = np.empty((len(outline), len(angles), 3))
    for row, (radius, z) in zip(points, outline, strict=True):
        row[:, :2] = rays * (radius(own_angles)[:, None] if callable(radius) else radius)
        row[:, 2] = pose[2, 2] * (z(own_angles) if callable(z) else z)
    return points + pose[:3, 3]


def outlines(part: Part) -> Iterator[Outline]:
    """The turned body, with any track that is cut into it; and each cam on a shaft, as a body of its own."""
    polygon = part.body.polygon(_STEP)
    for wave in part.all(WaveTrack):
        yield _with_wave(polygon, wave)
    for groove in part.all(SphereGrooveTrack):
        yield _with_groove(polygon, groove)
    if not part.all(SphericalCamTrack):
        yield from _with_cams(polygon, part)


def _with_cams(polygon: list[tuple[float, float]], part: Part) -> Iterator[Outline]:
    body: Outline = [*polygon]
    cams: list[Rim | WallTrack | GrooveTrack] = [
        *(rim for rim in part.all(Rim) if rim.throw),
        *part.all(WallTrack),
        *part.all(GrooveTrack),
    ]
    for cam in cams:
        radius = _radius_of(cam)
        if not isinstance(cam, Rim) and cam.wall.material is Material.OUTSIDE:
            body = [(r or radius, z) for r, z in body]
            continue
        least = float(radius(np.linspace(-math.pi, math.pi, 90)).min())
        reach = cam.radius + cam.throw if isinstance(cam, Rim) else cam.wall.profile.radius_range[1]
        for number, (r, z) in enumerate(polygon):
            if math.isclose(r, reach) and cam.bottom - 1e-9 <= z <= cam.top + 1e-9:
                body[number] = least, z
        yield [(least, cam.top), (radius, cam.top), (radius, cam.bottom), (least, cam.bottom)]
    yield body


def _radius_of(cam: Rim | WallTrack | GrooveTrack) -> Callable[[Array], Array]:
    if isinstance(cam, Rim):
        turn = np.exp(1j * np.linspace(0, math.tau, 120, endpoint=False))
        points = complex(*cam.centre) + cam.radius * turn
    else:
        wall = cam.lip if isinstance(cam, GrooveTrack) else cam.wall
        points = wall.profile.points(0.01)[:, :2] @ np.array([1, 1j])
    return lambda angles: np.interp(angles, np.angle(points), np.abs(points), period=math.tau)


class _Edge:
    """The line of a spherical track that lies at the angle ψ round its section."""

    def __init__(self, track: SphericalCamTrack, psi: float) -> None:
        points = track.groove.points(np.linspace(0, len(track.path.pieces), 24 * track.periods + 49), psi)
        x, y, z = points[track.groove.gap(points) < 1e-6].T
        self._sphere_radius = float(np.linalg.norm(points[0]))
        self._angles, self._latitudes = np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))

    def corner(self, lowest: float = -math.inf, highest: float = math.inf) -> tuple[Size, Size]:
        """One that follows the line, as far as it may between two latitudes."""

        def place(angles: Array) -> Array:
            latitude = np.interp(angles, self._angles, self._latitudes, period=math.tau)
            return np.asarray(self._sphere_radius * np.exp(1j * latitude.clip(lowest, highest)))

        return lambda angles: place(angles).real, lambda angles: place(angles).imag


def _with_wave(polygon: list[tuple[float, float]], wave: WaveTrack) -> Outline:
    """The corners on the shell's two spheres stop at the track, which joins the highest two."""
    psis = {sphere: wave.groove.psi_at_sphere(sphere) for sphere in (wave.inner_radius, wave.outer_radius)}
    edges = {sphere: _Edge(wave, psi) for sphere, psi in psis.items()}
    places = [complex(*corner) for corner in polygon]
    spheres = [next((each for each in edges if math.isclose(abs(place), each)), None) for place in places]
    body: Outline = []
    for number, (place, sphere) in enumerate(zip(places, spheres, strict=True)):
        before = spheres[number - 1]
        if sphere and before and sphere != before and place.imag > 0:
            between = np.linspace(psis[before], psis[sphere], _ACROSS + 1)[1:-1]
            body += [_Edge(wave, psi).corner() for psi in between]
        body.append(edges[sphere].corner(highest=cmath.phase(place)) if sphere else polygon[number])
    return body


def _with_groove(polygon: list[tuple[float, float]], groove: SphereGrooveTrack) -> Outline:
    """The corners on the sphere give way to the groove and its two lands."""
    on_sphere = [
        k for k, corner in enumerate(polygon) if math.isclose(math.hypot(*corner), groove.sphere_radius)
    ]
    latitudes = sorted((math.atan2(*polygon[k][::-1]) for k in on_sphere), reverse=True)
    lip = groove.groove.psi_at_sphere(groove.sphere_radius)
    upper, *between, lower = (_Edge(groove, psi) for psi in np.linspace(math.tau - lip, lip, _ACROSS + 1))
    surface = [upper.corner(lowest=latitude) for latitude in latitudes]
    surface += [edge.corner() for edge in between]
    surface += [lower.corner(highest=latitude) for latitude in latitudes]
    # The outline is closed, so it is begun anew where it reaches the sphere.
    first = next(k for k in on_sphere if (k - 1) % len(polygon) not in on_sphere)
    rest = (polygon[first:] + polygon[:first])[len(on_sphere) :]
    return [*(surface if polygon[first][1] > 0 else surface[::-1]), *rest]
