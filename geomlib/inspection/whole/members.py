"""Fitting one member of a feature by least squares: where it lies, and how large it is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geomlib.arrays import Array
from geomlib.inspection.alignment.minimum_zone import best_step
from geomlib.inspection.alignment.pose import rotation_about_z, rotation_by
from geomlib.inspection.coordinates import Indices, lengths_stood_for
from geomlib.inspection.scan import chunks, spread_indices
from geomlib.inspection.whole.patches import Motion, Patch
from geomlib.parts.features import Cylinder, Face

MOST_DILUTION = 8.0
"""A motion counts as fixed unless the spread of the points makes it this many times less sure than it could be.
A third of a circle is just enough for its diameter."""

_FITTED = 20_000
_NEIGHBOURS = 9
_MOSTLY_NOISE = 0.6
_CLOUD = 500  # points on one feature
_USUAL_NOISE = 1e-3  # mm; assumed where there are too few points to tell noise from form
_SHIFTS: tuple[Motion, ...] = ("x", "y", "z")
_ROTATIONS: tuple[Motion, ...] = ("rx", "ry", "rz")


@dataclass(frozen=True, eq=False)
class MemberFit:
    """A member as it was made, in its own frame. `amounts` are in mm and radians; "size" is excess material."""

    patch: Patch
    amounts: dict[Motion, float]
    points: Array
    """(3, n)."""
    standoff: Array

    def __getitem__(self, motion: Motion) -> float:
        return self.amounts.get(motion, 0.0)

    @property
    def shift(self) -> Array:
        return np.array([self[motion] for motion in _SHIFTS])

    @property
    def rotation(self) -> Array:
        return rotation_by(np.array([self[motion] for motion in _ROTATIONS]))

    @property
    def centre(self) -> Array:
        """Where the patch's centre has gone."""
        return rotation_about_z(self["turn"]) @ (self.patch.centre + self.shift)

    def moved_back(self, points: Array) -> Array:
        """(3, n) points, moved as far as would bring the member to its nominal place."""
        back = (rotation_about_z(self["turn"]) @ self.rotation).T
        return back @ points + (self.patch.centre - back @ self.centre)[:, None]

    @cached_property
    def residuals(self) -> Array:
        """Each point's excess material over the fitted surface."""
        residuals = np.empty(len(self.standoff))
        for part in chunks(len(residuals)):
            residuals[part] = self.patch.element.rough_gaps(self.moved_back(self.points[:, part]))
        return residuals - self.standoff - self["size"]

    @cached_property
    def noise(self) -> float:
        """The standard deviation about the smooth form, in mm. Stray points have no say."""
        return self._form[1]

    @property
    def form(self) -> float:
        """The farthest that the smooth error of form lies from the fitted surface, in mm."""
        return float(np.abs(self._form[0]).max())

    def local_extremes(self, tilted: bool = False) -> tuple[float, float]:
        """The least and the greatest excess over the fitted surface that noise does not explain, or else 0.

        That is a smooth error such as ovality or taper, or else a spot. If `tilted`, the fitted tilt counts too.
        """
        smooth, noise, doubt = self._form
        if tilted:
            x, y, _ = self.points[:, spread_indices(len(self.standoff), _FITTED)]
            smooth = smooth + self.patch.element.gaps(self.points[:, :1])[1][2] * (
                self["rx"] * y - self["ry"] * x
            )
        found = []
        for way in (-1, 1):
            wide, spot = float((way * smooth).max()), float((way * self.residuals).max())
            found.append(way * max(wide * (wide > 4 * doubt), spot * (spot > wide + 6 * noise), 0.0))
        return found[0], found[1]

    @cached_property
    def _form(self) -> tuple[Array, float, float]:
        """The smooth error at a sample of the points, the noise about it, and how unsure that error is."""
        chosen = spread_indices(len(self.standoff), _FITTED)
        residuals = self.residuals[chosen]
        terms = np.array([np.ones(len(chosen)), *self.patch.element.form_terms(self.points[:, chosen])])
        if len(chosen) <= 3 * (len(terms) + len(self.amounts)):
            return residuals, _USUAL_NOISE, _USUAL_NOISE
        terms /= np.maximum(np.abs(terms).max(axis=1, keepdims=True), 1e-3)
        smooth = np.linalg.lstsq(terms @ terms.T, terms @ residuals, rcond=1e-8)[0] @ terms
        noise = 1.4826 * float(np.median(np.abs(residuals - smooth)))
        if shared := _shared_by_neighbours(self.points[:, chosen], residuals - smooth, noise):
            waves, noise = shared
            return smooth + waves, noise, 1.25 * noise / _NEIGHBOURS**0.5
        return smooth, noise, 2 * noise * (len(terms) / len(chosen)) ** 0.5


def _shared_by_neighbours(points: Array, rest: Array, scatter: float) -> tuple[Array, float] | None:
    """The form that is still in `rest` at (3, n) points, and the noise about it. None if `scatter` is mostly noise.

    Neighbours share an error of form, however many lobes it has, and share none of their noise.
    """
    if len(rest) < 10 * _NEIGHBOURS:
        return None
    from scipy.spatial import KDTree

    tree, some = KDTree(points.T, balanced_tree=False, compact_nodes=False), spread_indices(len(rest), 500)
    nearest = tree.query(points[:, some].T, k=2)[1][:, 1]
    noise = 1.4826 * float(np.median(np.abs(rest[some] - rest[nearest]))) / math.sqrt(2)
    if noise >= _MOSTLY_NOISE * scatter:
        return None
    return rest[tree.query(points.T, k=_NEIGHBOURS)[1]].mean(axis=1), noise


def fit_member(patch: Patch, points: Array, standoff: Array, *, further: bool = True) -> MemberFit | None:
    """To (3, n) points in the member's frame. None if they are too few, or too close together, to fix it."""
    chosen = spread_indices(len(standoff), _FITTED)
    some, clear = points[:, chosen], standoff[chosen]
    normal, motions = patch.element.gaps(some)[1], list(patch.motions)
    if not motions or not is_fixed(_slopes(patch, motions, some, normal)):
        return None
    for group in patch.further if further else ():
        if is_fixed(_slopes(patch, [*motions, *group], some, normal)):
            motions += group
    units = np.array([_unit(patch, motion) for motion in motions])
    amounts, weights = np.zeros(len(motions)), _weights(patch, some)
    for _ in range(20):
        fit = MemberFit(patch, dict(zip(motions, amounts.tolist(), strict=True)), points, standoff)
        back = fit.moved_back(some)
        gap, normal = patch.element.gaps(back)
        slopes = _slopes(patch, motions, back, normal)
        weighted = slopes * weights
        step = np.linalg.solve(weighted @ slopes.T, weighted @ (gap - clear - fit["size"]))
        amounts += step * units
        if np.abs(step).max() < 1e-5:
            break
    return MemberFit(patch, dict(zip(motions, amounts.tolist(), strict=True)), points, standoff)


def _weights(patch: Patch, points: Array) -> Array | float:
    """Round a face or a cylinder, each stretch of a cloud has the same say, however closely it was scanned.

    Probed points count alike, as they do on a measuring machine.
    """
    if points.shape[1] < _CLOUD or patch.is_floor or not isinstance(patch.feature, Face | Cylinder):
        return 1.0
    angles = np.arctan2(points[1] - patch.centre[1], points[0] - patch.centre[0])
    return lengths_stood_for(angles, math.tau)


def is_fixed(slopes: Array) -> bool:
    """Whether n points fix every unknown, given the (unknowns, n) effect of 1 mm of each on their deviations."""
    unknowns, count = slopes.shape
    if count < unknowns:
        return False
    spread = np.linalg.inv(slopes @ slopes.T / count + 1e-9 * np.eye(unknowns))
    return bool(np.diag(spread).max() < MOST_DILUTION**2)


def _unit(patch: Patch, motion: Motion) -> float:
    """The amount of a motion that moves the surface by about 1 mm."""
    if motion == "turn":
        return 1 / float(np.hypot(*patch.centre[:2]))
    return 1 / patch.lever if motion in _ROTATIONS else 1.0


def _slopes(patch: Patch, motions: Sequence[Motion], points: Array, normal: Array) -> Array:
    """(motions, n): the excess material that a unit of each motion makes at each point."""

    def effect(motion: Motion) -> Array:
        if motion == "size":
            return np.ones(points.shape[1])
        if motion in _SHIFTS:
            return normal[_SHIFTS.index(motion)]
        axis, about = (2, (0.0, 0.0, 0.0)) if motion == "turn" else (_ROTATIONS.index(motion), patch.centre)
        u, v = (axis + 1) % 3, (axis + 2) % 3
        return (points[u] - about[u]) * normal[v] - (points[v] - about[v]) * normal[u]

    return np.array([effect(motion) * _unit(patch, motion) for motion in motions])


def flatness(fit: MemberFit, cutoff: float | None = None) -> float:
    """The width of the minimum zone of a face, in mm. With a `cutoff`, of its means over squares of that side."""
    (x, y, _), heights = fit.points, fit.residuals
    if cutoff:
        squares = np.unique(np.floor(x / cutoff) + 1e6 * np.floor(y / cutoff), return_inverse=True)[1]
        x, y, heights = (np.bincount(squares, each) / np.bincount(squares) for each in (x, y, heights))
    scale = float(np.ptp(heights))
    if scale < 1e-9:
        return 0.0
    active, tilted = np.zeros(0, np.intp), heights
    for _ in range(30):
        starts = np.linspace(0, len(heights), min(len(heights), 40) + 1).astype(np.intp)
        blocks = np.split(tilted, starts[1:-1])
        extremes = starts[:-1, None] + [(block.argmin(), block.argmax()) for block in blocks]
        active = np.union1d(active, extremes)
        slopes = np.array([np.ones(len(active)), x[active] / fit.patch.lever, y[active] / fit.patch.lever])
        _, along_x, along_y = scale * best_step(heights[active] / scale, slopes, 10.0) / fit.patch.lever
        tilted = heights - along_x * x - along_y * y
        if np.ptp(tilted) <= np.ptp(tilted[active]) + 1e-8:
            break
    return float(np.ptp(tilted))


def lone_outliers(fit: MemberFit, sigmas: float) -> Indices:
    """Indices of the points that stand `sigmas` standard deviations out, unless their neighbours do too."""
    from scipy.spatial import KDTree

    limit = sigmas * max(fit.noise, 1e-4) + fit.form
    side = np.sign(fit.residuals) * (np.abs(fit.residuals) > limit)
    apart = np.flatnonzero(side)
    if not len(apart) or len(side) < 15:
        return apart[:0]
    tree = KDTree(fit.points.T, balanced_tree=False, compact_nodes=False)
    neighbours = tree.query(fit.points[:, apart].T, k=7)[1][:, 1:]
    return apart[(side[neighbours] == side[apart, None]).sum(axis=1) < 2]
