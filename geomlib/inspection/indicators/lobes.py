"""Pitch errors and run-out. A lobe is one period, centred on a peak of the track; lobe 1 is on the first."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geomlib.arrays import ARCMIN_PER_RADIAN, Array
from geomlib.inspection.indicators.basis import Basis
from geomlib.inspection.nominals.surface import Shape

_FIFTHS = 5  # a lobe is measured if each fifth of it has a point


@dataclass(frozen=True)
class Lobe:
    """Pitch errors are positive counter-clockwise. They are None for a lobe that the scan covers in part."""

    number: int
    angle_deg: float
    points: int
    min_mm: float
    max_mm: float
    mean_mm: float
    single_pitch_mm: float | None
    """How much longer the pitch from the lobe before is than it should be, on the pitch circle."""
    accumulated_pitch_mm: float | None
    """How far the lobe is from its place, counted from the first that was measured."""
    depth_mm: float | None
    """How far it is moved away from the axis; on a sphere, toward +Z."""


@dataclass(frozen=True)
class Lobes:
    """The lobes that have points, and the worst of their errors."""

    pitch_radius_mm: float
    single_pitch_mm: float | None
    """The largest single pitch error, without its sign."""
    accumulated_pitch_mm: float | None
    """The range of the accumulated pitch errors."""
    single_pitch_arcmin: float | None
    accumulated_pitch_arcmin: float | None
    runout_mm: float | None
    """The range of the lobes' depths, about the axis that the fit found or was given."""
    each: tuple[Lobe, ...]


def lobes_of(basis: Basis, angle: Array, deviation: Array) -> Lobes:
    """`angle` and `deviation` are those of the whole scan."""
    shape, design = basis.fitting.surface.shape, basis.nominal.design
    count = shape.periods
    radius = design.geometry(basis.nominal.stage).track.radius if design else shape.radius - shape.relief
    turn, depth = _displacements(basis)
    measured = np.flatnonzero(np.isfinite(turn))
    accumulated = radius * (turn - turn[measured[0]]) if len(measured) > 1 else np.full(count, np.nan)
    single = accumulated - np.roll(accumulated, 1)

    lobe = _fifth(shape, angle) // _FIFTHS
    least, most = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(least, lobe, deviation)
    np.maximum.at(most, lobe, deviation)
    points, total = np.bincount(lobe, minlength=count), np.bincount(lobe, deviation, count)
    each = tuple(
        Lobe(
            k + 1,
            math.degrees(shape.peak + k * shape.pitch),
            int(points[k]),
            float(least[k]),
            float(most[k]),
            float(total[k] / points[k]),
            *(None if np.isnan(values[k]) else float(values[k]) for values in (single, accumulated, depth)),
        )
        for k in range(count)
        if points[k]
    )
    if len(measured) < 2:
        return Lobes(radius, None, None, None, None, None, each)
    worst = None if np.isnan(single).all() else float(np.nanmax(np.abs(single)))
    whole = float(np.ptp(accumulated[measured]))
    arcmin = ARCMIN_PER_RADIAN / radius
    return Lobes(
        radius, worst, whole, worst and worst * arcmin, whole * arcmin, float(np.ptp(depth[measured])), each
    )


def _fifth(shape: Shape, angle: Array) -> NDArray[np.intp]:
    return np.floor(((angle - shape.peak) / shape.pitch + 0.5) * _FIFTHS).astype(np.intp) % (
        _FIFTHS * shape.periods
    )


class _LobePoints(NamedTuple):
    """The n points of the lobes that were scanned whole."""

    lobe: NDArray[np.intp]
    periods: int
    lever: Array
    """The excess that a turn of one radian about the axis makes at each point."""
    outward: Array
    """The excess that 1 mm of depth makes."""

    def amounts(self, values: Array, effect: Array) -> Array:
        """For each lobe, how much of `effect` there is in `values`, by least squares. NaN where it has no points."""
        sums = np.bincount(self.lobe, values * effect, self.periods)
        squares = np.bincount(self.lobe, effect * effect, self.periods)
        return np.divide(sums, squares, out=np.full(self.periods, np.nan), where=squares > 0)

    def beyond_turns(self, values: Array) -> Array:
        """What is left of `values` once each lobe is turned to fit them."""
        return values - self.amounts(values, self.lever)[self.lobe] * self.lever


def _lobe_points(basis: Basis, chosen: NDArray[np.bool_], lobe: NDArray[np.intp]) -> _LobePoints:
    surface = basis.fitting.surface
    x, y = (basis.closest.point[chosen, :2] - surface.shape.centre).T
    i, j, k = basis.closest.normal[chosen].T
    middle = surface.shape.peak + lobe * surface.shape.pitch
    outward = k if surface.spherical else i * np.cos(middle) + j * np.sin(middle)
    return _LobePoints(lobe, surface.shape.periods, x * j - y * i, outward)


def _displacements(basis: Basis) -> tuple[Array, Array]:
    """The turn of each lobe in radians, and its depth in mm. NaN for a lobe not measured."""
    fitting, shape = basis.fitting, basis.fitting.surface.shape
    fifth = _fifth(shape, basis.angle)
    points_in_fifths = np.bincount(fifth, minlength=_FIFTHS * shape.periods)
    whole = points_in_fifths.reshape(-1, _FIFTHS).min(axis=1) > 0
    chosen = whole[fifth // _FIFTHS]
    if not chosen.any():
        return np.full(shape.periods, np.nan), np.full(shape.periods, np.nan)
    points = _lobe_points(basis, chosen, fifth[chosen] // _FIFTHS)
    deviation = basis.deviation[chosen]

    # A lobe out of place pulls the fitted axis after it. Fitting the axis and the lobes together undoes that.
    shared = np.ones((1, len(deviation)))
    if fitting.free and whole.sum() >= 3:
        slopes = fitting.linearised(basis.pose, basis.points[chosen])[1]
        shared = np.vstack([shared, slopes[[axis != "rz" for axis in fitting.free]]])
    unexplained = points.beyond_turns(deviation)
    effects = np.array([points.beyond_turns(row) for row in shared])
    moves = np.linalg.lstsq(effects.T, unexplained, rcond=1e-4)[0]
    turn = points.amounts(deviation - moves @ shared, points.lever)

    # The uniform part of the deviation is size, and is taken out so that uneven sampling cannot make it run-out.
    size = np.full(len(deviation), unexplained.mean())
    depth = points.amounts(unexplained - size, points.outward)
    return turn, depth + np.nanmean(points.amounts(size, points.outward))
