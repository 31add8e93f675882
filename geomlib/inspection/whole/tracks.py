"""A track's errors, each apart: its profile to the datums, and the run-out, size, pitch and form that make it up."""

import math
from dataclasses import dataclass, replace

import numpy as np

from geomlib.arrays import ARCMIN_PER_RADIAN, Array
from geomlib.inspection.alignment.least_squares import least_squares
from geomlib.inspection.alignment.pose import Fitting, Pose
from geomlib.inspection.alignment.search import SAMPLE, Match
from geomlib.inspection.comparison import fitted_comparison
from geomlib.inspection.coordinates import (
    Indices,
    lengths_stood_for,
    surface_coordinates,
)
from geomlib.inspection.nominals.nominal import Nominal
from geomlib.inspection.nominals.surface import Shape
from geomlib.inspection.result import Comparison
from geomlib.inspection.scan import chunks, sample
from geomlib.inspection.settings import Settings
from geomlib.inspection.whole.locating import Points
from geomlib.inspection.whole.members import is_fixed
from geomlib.parts.tracks import Track

_FITTED = 20_000
_FIFTHS = 5  # a lobe is measured if each fifth of it has a point
_CONTRAST = 0.05  # the share of a tilt's effect that must show between neighbours
_DEEP = 2.0  # mm; a flat track that was scanned over this depth shows its tilt


@dataclass(frozen=True, eq=False)
class TrackResult:
    """One track, in the datum frame. What the scan is too short to tell is None."""

    feature: Track
    comparison: Comparison
    """With no fit: its deviations are the profile to the datums."""
    size_mm: float | None = None
    """The even excess of material."""
    offset_mm: tuple[float, float] | None = None
    """How far the track is shifted along X and Y."""
    tilt_arcmin: tuple[float, float] | None = None
    """Of the track's axis, about X and about Y."""
    runout_mm: float | None = None
    """Twice the farthest that the shift and the tilt move any point of the track's axis, or on a sphere its path."""
    lobe_pitch_arcmin: tuple[float | None, ...] = ()
    """How far each lobe lies counter-clockwise of its place, about the mean of all."""
    form_mm: tuple[float, float] | None = None
    """The least and the greatest deviation that all those leave."""


def measure_track(
    nominal: Nominal, track: Track, pose: Pose, points: Points, settings: Settings
) -> TrackResult:
    """`pose` is the datum frame, and `points` are those of this track."""
    measured, standoff = _with_one_stylus(nominal, pose, points)
    held = Fitting(nominal.surface, standoff, (), np.eye(3))
    match = Match(nominal, held, pose, held.deviations(pose, sample(measured, SAMPLE))[0])
    comparison = fitted_comparison(match, measured, np.zeros(len(measured), bool), settings)
    some = sample(comparison.fitted, _FITTED)
    heights = held.in_part(pose, some)[2]
    tilts = nominal.surface.spherical or (nominal.surface.extruded and float(np.ptp(heights)) > _DEEP)
    # The fit turns about the middle of the track, so that a tilt and a shift are told apart.
    height = 0.0 if nominal.surface.spherical else sum(nominal.heights) / 2
    for tilted in dict.fromkeys((tilts, False)):
        if found := _separated(nominal, standoff, pose, some, height, tilted):
            return _result(nominal, track, comparison, pose, height, *found)
    return TrackResult(track, comparison)


def _with_one_stylus(nominal: Nominal, pose: Pose, points: Points) -> tuple[Array, float]:
    """The points as the most used stylus would have given them, and its radius."""
    standoff = points.standoff
    if standoff.min() == standoff.max():
        return points.measured, float(standoff[0])
    usual = float(np.sort(standoff)[len(standoff) // 2])
    normal = nominal.surface.gaps(points.in_part(pose), usual)[1]
    return points.measured + (pose.rotation[:, : len(normal)] @ (normal * (usual - standoff))).T, usual


def _separated(
    nominal: Nominal, standoff: float, pose: Pose, points: Array, height: float, tilted: bool
) -> tuple[Fitting, Pose, Array] | None:
    """The track's own pose and size, and the turn of each lobe in radians: NaN for one that was scanned in part."""
    surface, shape = nominal.surface, nominal.surface.shape
    # A groove with two flanks tells a shift along the axis from its size. A wave, which has one, does not.
    lifts = surface.spherical and nominal.has_throw
    motions = ["x", "y", *["z"] * lifts, *["rx", "ry"] * tilted, *["rz"] * (shape.periods > 1), "size"]
    fitting = Fitting(surface, standoff, tuple(motions), pose.rotation)
    pose = pose._replace(origin=pose.origin + pose.rotation @ fitting.pivot)
    slopes = fitting.linearised(pose, sample(points, 2000))[1]
    if len(points) < 3 * len(motions) or not is_fixed(_comparable(fitting, slopes)):
        return None
    pose, _ = least_squares(fitting, pose, sample(points, 2000))
    deviation, slopes = fitting.linearised(pose, points)
    lobe, lever, whole = np.zeros(len(points), np.intp), np.zeros(len(points)), np.zeros(shape.periods, bool)
    if shape.periods > 1:
        fifth, lever = _lobe_places(shape, standoff, *fitting.deviations(pose, points)[1:])
        lobe = fifth // _FIFTHS
        whole = np.bincount(fifth, minlength=_FIFTHS * shape.periods).reshape(-1, _FIFTHS).min(axis=1) > 0
        whole &= whole.sum() >= 2
        lever = lever * whole[lobe]
    # Unweighted, an error of form would leak into the size and the pitch wherever the points lie closer.
    places = surface_coordinates(fitting, pose, points)
    walls = [np.flatnonzero(places.wall == wall) for wall in np.unique(places.wall)]
    weights = np.empty(len(points))
    for members in walls:
        turn = surface.wall_length(int(places.wall[members[0]]))
        weights[members] = lengths_stood_for(places.length[members], turn)
    squares = np.maximum(np.bincount(lobe, weights * lever * lever, shape.periods), 1e-200)

    def turns(values: Array) -> Array:
        """The turn of each lobe that best explains `values`."""
        return np.bincount(lobe, weights * values * lever, shape.periods) / squares

    # A lobe out of place pulls the fitted axis after it. Fitting the axis and the lobes together undoes that.
    beyond = np.array([row - turns(row)[lobe] * lever for row in slopes])
    weighted = beyond * weights
    if tilted and surface.extruded:
        for row in map(motions.index, ("rx", "ry")):
            # Taken from the differences between neighbours, a tilt is blind to a form that is the same at all depths.
            contrast = _less_neighbours(slopes[row], places.length, walls)
            if contrast.var() > _CONTRAST * slopes[row].var():
                weighted[row] = contrast
    step = np.linalg.lstsq(weighted @ beyond.T, weighted @ deviation, rcond=1e-9)[0]
    return fitting, fitting.stepped(pose, step), np.where(whole, turns(deviation - step @ slopes), np.nan)


def _less_neighbours(values: Array, lengths: Array, walls: list[Indices]) -> Array:
    """Each point's value, less the mean of those of the two points beside it along its wall."""
    rest = np.empty(len(values))
    for members in walls:
        order = members[np.argsort(lengths[members], kind="stable")]
        rest[order] = values[order] - (np.roll(values[order], 1) + np.roll(values[order], -1)) / 2
    return rest


def _comparable(fitting: Fitting, slopes: Array) -> Array:
    """The slopes of the shifts and the size, with those of the turns scaled to be as strong."""
    strength = np.sqrt((slopes * slopes).mean(axis=1, keepdims=True)) + 1e-12
    is_size = np.array([[motion == "size"] for motion in fitting.free])
    is_shift = np.array([[motion in "xy" and not fitting.surface.spherical] for motion in fitting.free])
    return np.where(is_size | is_shift, slopes, slopes / strength)


def _lobe_places(shape: Shape, standoff: float, local: Array, normal: Array) -> tuple[Indices, Array]:
    """The fifth of a lobe that each point touches, and the excess that a turn of one radian makes there."""
    x, y = local[:2] - standoff * normal[:2]
    fifth = np.floor(((np.arctan2(y, x) - shape.peak) / shape.pitch + 0.5) * _FIFTHS).astype(np.intp)
    return fifth % (_FIFTHS * shape.periods), x * normal[1] - y * normal[0]


def _result(
    nominal: Nominal,
    track: Track,
    comparison: Comparison,
    datums: Pose,
    height: float,
    fitting: Fitting,
    pose: Pose,
    turns: Array,
) -> TrackResult:
    shape, points = fitting.surface.shape, comparison.fitted
    least, most = math.inf, -math.inf
    for part in chunks(len(points)):
        form, local, normal = fitting.deviations(pose, points[part])
        if np.isfinite(turns).any():
            fifth, lever = _lobe_places(shape, fitting.standoff, local, normal)
            form -= np.nan_to_num(turns)[fifth // _FIFTHS] * lever
        least, most = min(least, float(form.min())), max(most, float(form.max()))

    axis = datums.rotation.T @ pose.rotation[:, 2]
    centre = (pose.origin - datums.origin) @ datums.rotation + height * axis - fitting.pivot
    if nominal.surface.spherical:
        runout = 2 * math.hypot(*centre[:2], shape.radius * math.hypot(*axis[:2]))
    else:
        runout = 2 * max(math.hypot(*(centre + (z - height) * axis)[:2]) for z in nominal.heights)
    result = TrackResult(
        track,
        comparison,
        size_mm=float(pose.size),
        offset_mm=(float(centre[0]), float(centre[1])),
        tilt_arcmin=(-float(axis[1]) * ARCMIN_PER_RADIAN, float(axis[0]) * ARCMIN_PER_RADIAN)
        if "rx" in fitting.free
        else None,
        runout_mm=runout,
        form_mm=(least, most),
    )
    if np.isnan(turns).all():
        return result
    pitch = ((turns - np.nanmean(turns)) * ARCMIN_PER_RADIAN).tolist()
    return replace(result, lobe_pitch_arcmin=tuple(None if math.isnan(each) else each for each in pitch))
