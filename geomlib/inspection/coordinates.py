"""Where on the surface each point of a scan lies, and the passes that the points fall into."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geomlib.arrays import Array
from geomlib.inspection.alignment.pose import Fitting, Pose
from geomlib.inspection.scan import chunks

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

_APART = 0.2  # mm across the track between two passes
_NEIGHBOURS = 3  # to either side; passes that share their angles then weigh about the same
_WIDEST_STEP = 12.0  # mean steps; a wider one is a gap
_STRIP = 0.5  # mm; a cloud is cut into strips this wide


class SurfaceCoordinates(NamedTuple):
    """Where n points lie on the unrolled surface: the angle about the axis, and the rest as in `SurfacePoints`."""

    angle: Array
    length: Array
    across: Array
    wall: NDArray[np.int8]


def surface_coordinates(fitting: Fitting, pose: Pose, points: Array) -> SurfaceCoordinates:
    """Where each of (n, 3) measured points lies on the surface, with the part at `pose`."""
    places = SurfaceCoordinates(
        np.empty(len(points)), np.empty(len(points)), np.empty(len(points)), np.empty(len(points), np.int8)
    )
    for part in chunks(len(points)):
        closest = fitting.surface.closest_points(fitting.in_part(pose, points[part]), fitting.standoff)
        places.angle[part], places.length[part] = fitting.surface.angles(closest), closest.length
        places.across[part], places.wall[part] = closest.across, closest.wall
    return places


def levels(places: SurfaceCoordinates, members: Indices) -> list[Indices]:
    """Points of one wall, split wherever a band across the track is empty. Each group rises across it."""
    members = members[np.argsort(places.across[members], kind="stable")]
    groups = np.split(members, 1 + np.flatnonzero(np.diff(places.across[members]) > _APART))
    return [group for group in groups if len(group)]


def passes(places: SurfaceCoordinates, among: Mask) -> list[Indices]:
    """The points `among` on each wall and at each height, in order along the track."""
    found = []
    for wall in (0, 1):
        for group in levels(places, np.flatnonzero(among & (places.wall == wall))):
            across = places.across[group]
            count = round((across[-1] - across[0]) / _STRIP) if is_cloud(places, group) else 1
            edges = np.linspace(across[0], across[-1], max(count, 1) + 1)[1:-1]
            found += [strip for strip in np.split(group, across.searchsorted(edges)) if len(strip)]
    return [each[np.argsort(places.length[each], kind="stable")] for each in found]


def is_cloud(places: SurfaceCoordinates, group: Indices) -> bool:
    """Whether neighbours along the track lie at quite different heights, as they do not in a wandering pass."""
    across = places.across[group]
    if len(group) < 3 or across[-1] - across[0] < 2 * _STRIP:
        return False
    return bool(np.abs(np.diff(across[np.argsort(places.length[group])])).mean() > _APART)


def gaps_round(positions: Array, turn: float) -> Array:
    """From each of rising `positions` to the next, on a closed line `turn` long."""
    return np.diff(positions, append=positions[0] + turn)


def lengths_stood_for(positions: Array, turn: float) -> Array:
    """How much of a closed line, `turn` long, each of `positions` stands for. A gap in the scan is left to none.

    As weights they make a fit that of the surface, however unevenly it was scanned.
    """
    order = np.argsort(positions, kind="stable")
    steps = np.minimum(gaps_round(positions[order], turn), _WIDEST_STEP * turn / len(order))
    nearby = [np.roll(steps, shift) for shift in range(1 - _NEIGHBOURS, 1 + _NEIGHBOURS)]
    lengths = np.empty(len(order))
    lengths[order] = np.mean(nearby, axis=0) + 1e-3 * steps.mean()
    return lengths


def goes_round(lengths: Array, turn: float, periods: int) -> bool:
    """Whether points at `lengths` make a whole turn of a closed line, well enough to work out a spectrum.

    They do unless a gap is over 2 % of the turn, and far above the usual step or longer than half a period.
    """
    gaps = gaps_round(np.sort(lengths), turn)
    usual = np.sort(gaps)[len(gaps) * 9 // 10 - 1]
    return bool(gaps.max() <= max(min(4 * usual, 0.4 * turn, 0.5 * turn / periods), turn / 50))
