"""Where a whole part lies in its scan, and which of its equal lobes, holes and slots is the first."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geomlib.arrays import Array
from geomlib.errors import InputError
from geomlib.inspection.alignment.planes import TURNED_OVER
from geomlib.inspection.alignment.pose import Pose, rotation_about_z, rotation_by
from geomlib.inspection.alignment.whole_search import SurfaceGrid, likely_poses, thinned, turned_again
from geomlib.inspection.coordinates import Indices, Mask
from geomlib.inspection.scan import spread_indices
from geomlib.inspection.settings import AXES
from geomlib.inspection.whole.model import EDGE, FARTHEST, PartModel, Status
from geomlib.parts.features import Slots

_SEARCHED = 20_000
_GRID_SAMPLES = 120_000
_ASTRAY = 0.4  # mm; a point that is farther from the nominal tells against a pose
_MOST_NUMBERINGS = 64
_LEAST_SHARE = 0.55  # of the points, that must lie on the part

AT_ORIGIN = Pose(np.eye(3), np.zeros(3), np.zeros(()))


class Points(NamedTuple):
    """(n, 3) points as measured, and the stylus radius of each."""

    measured: Array
    standoff: Array

    def pick(self, chosen: Indices | Mask) -> "Points":
        rows = np.flatnonzero(chosen) if chosen.dtype == bool else chosen.astype(np.intp, copy=False)
        return Points(self.measured.take(rows, axis=0), self.standoff[rows])

    def spread(self, most: int) -> "Points":
        """An even sample."""
        return self if len(self.standoff) <= most else self.pick(spread_indices(len(self.standoff), most))

    def in_part(self, pose: Pose) -> Array:
        """(3, n), in the frame of a part that lies at `pose`."""
        local = pose.rotation.T @ self.measured.T
        local -= (pose.origin @ pose.rotation)[:, None]
        return local


def joined(scans: Sequence[Points]) -> Points:
    """Several scans in one frame, as one."""
    if len(scans) == 1:
        return scans[0]
    return Points(*(np.concatenate(column) for column in zip(*scans, strict=True)))


def moved(pose: Pose, rotation: Array, shift: Array) -> Pose:
    """The pose of a frame that is turned and shifted so, in the part's own."""
    return Pose(pose.rotation @ rotation, pose.origin + pose.rotation @ shift, pose.size)


def locate(model: PartModel, points: Points) -> Pose:
    """The pose that fits all the features best. Raises `InputError` if the scan is not of this part."""
    some = points.spread(_SEARCHED)
    _require_size(model, some)
    grid = _grid(model, round(float(np.median(some.standoff)), 2))
    even = some.pick(thinned(some.measured, grid.size / 40, 1200))
    pose, least = AT_ORIGIN, math.inf
    for guess in _guesses(grid, some.measured):
        fitted = best_fit(model, guess, even, rounds=3 if least == math.inf else 5)
        cost = float(np.minimum(_misses(model, fitted, even), EDGE).mean())
        if cost < 0.8 * least:
            pose, least = fitted, cost
        if least < 0.03:
            break
    misses = _misses(model, pose, some)
    if np.mean(misses > _ASTRAY) > 0.002:
        telling = _telling(model, pose, some)
        other = best_fit(model, turned_again(grid, pose, telling.spread(300).measured), even, rounds=4)
        if np.mean(_misses(model, other, some) > _ASTRAY) < 0.9 * np.mean(misses > _ASTRAY):
            pose = other
    pose = best_fit(model, _numbered(model, pose, some, even), some.spread(4000))
    require_match(model, pose, even)
    return pose


def _guesses(grid: SurfaceGrid, points: Array) -> Iterator[Pose]:
    """The thorough search is made only if the caller is content with none from the quick one."""
    for thorough in (False, True):
        poses = likely_poses(grid, points, 4 + 4 * thorough, thorough=thorough)
        yield from (poses.pick(number) for number in range(len(poses.size)))


@lru_cache(maxsize=4)
def _grid(model: PartModel, standoff: float) -> SurfaceGrid:
    surface, patches = model.sample(_GRID_SAMPLES / model.area, np.random.default_rng(0))
    normals = model.gaps(surface, patches)[1]
    return SurfaceGrid((surface + standoff * normals).T, normals.T, _levels(model))


def _levels(model: PartModel) -> list[float]:
    """The heights of the rows of slots, and the middle of them all."""
    rows = [slots.z for slots in model.part.all(Slots)]
    return [*rows, sum(rows) / len(rows)] if rows else []


def _misses(model: PartModel, pose: Pose, points: Points) -> Array:
    return np.abs(model.assign(points.in_part(pose), points.standoff).deviation).astype(np.float64)


def _least_astray(model: PartModel, poses: Sequence[Pose], points: Points) -> Pose:
    """The first of `poses` that leaves about as few points astray as any. A sample can miss a small notch."""
    counts = []
    for pose in poses[:_MOST_NUMBERINGS]:
        counts.append(int(np.sum(_misses(model, pose, points) > _ASTRAY)))
        if not counts[-1]:
            break
    return next(pose for pose, count in zip(poses, counts, strict=False) if count <= 1.1 * min(counts))


def best_fit(
    model: PartModel, pose: Pose, points: Points, free: Sequence[str] = AXES, rounds: int = 2
) -> Pose:
    """From a pose that is nearly right, the one that fits every surface at once. Stray points have no say."""
    radius, rows = model.part.body.radius, [AXES.index(axis) for axis in free]
    for _ in range(rounds if free else 0):
        found = model.assign(points.in_part(pose), points.standoff)
        on_part = found.status <= Status.UNJUDGED
        if not on_part.any():
            break
        own, patches = points.pick(on_part), found.patch[on_part]
        for _ in range(2):
            local = own.in_part(pose)
            gap, normal = model.gaps(local, patches)
            miss = gap - own.standoff
            slopes = np.vstack([normal, np.cross(local, normal, axis=0) / radius])[rows]
            usual = 5 * float(np.quantile(np.abs(miss), 0.8)) + 0.05
            weighted = slopes / (1 + (miss / usual) ** 2)
            step = np.zeros(6)
            step[rows] = np.linalg.solve(weighted @ slopes.T + 1e-4 * np.eye(len(rows)), weighted @ miss)
            pose = moved(pose, rotation_by(step[3:] / radius), step[:3])
    return pose


def _numbered(model: PartModel, pose: Pose, points: Points, even: Points) -> Pose:
    """Of the poses that differ by a lobe, a hole or a slot, or by turning the part over, the one to go on with.

    That is the one that fits; then the one that puts points on most datums; then the one that is turned least.
    """
    for _ in range(3):
        telling = _telling(model, pose, points)
        poses = [moved(pose, *move) for move in _symmetries(model)]
        local = np.hstack([telling.in_part(each) for each in poses])
        found = model.assign(local, np.tile(telling.standoff, len(poses)))
        misfits = (np.abs(found.deviation) > _ASTRAY).reshape(len(poses), -1).sum(axis=1)
        covered = _datums_covered(model, local, found.patch, found.status).reshape(
            -1, len(poses), len(telling.standoff)
        )
        datums = 2.0 ** -np.arange(len(covered)) @ covered.any(axis=2)
        fitting = np.flatnonzero(misfits <= 1.1 * misfits.min()).tolist()
        fitting.sort(key=lambda number: (datums[number], np.trace(poses[number].rotation)), reverse=True)
        best = _least_astray(model, [poses[number] for number in fitting], points)
        if 0 in fitting:
            return best
        pose = best_fit(model, best, even)
    return pose


def _telling(model: PartModel, pose: Pose, points: Points) -> Points:
    """Some points of every surface, however small, and some of those that fit none."""
    found = model.assign(points.in_part(pose), points.standoff)
    astray = np.abs(found.deviation) > _ASTRAY
    groups = [(np.flatnonzero(astray), 100)]
    for number, patch in enumerate(model.patches):
        own = (found.patch == number) & (found.status == Status.COUNTED) & ~astray
        groups.append((np.flatnonzero(own), max(30, 8 * len(patch.pattern.angles))))
    return points.pick(np.concatenate([group[spread_indices(len(group), most)] for group, most in groups]))


def _datums_covered(
    model: PartModel, local: Array, patches: NDArray[np.int16], status: NDArray[np.int8]
) -> Array:
    """(datums, n): whether each point lies on each datum."""
    covered = np.zeros((len(model.part.datums), len(patches)), bool)
    for row, datum in zip(covered, model.part.datums, strict=True):
        if (number := model.number_of(datum.feature)) is not None:
            own = np.flatnonzero((patches == number) & (status == Status.COUNTED))
            row[own] = model.patches[number].pattern.members(local[:, own]) == 0
    return covered


def _symmetries(model: PartModel) -> Iterator[tuple[Array, Array]]:
    """The turns and shifts that may leave most of the part as it was. The first is none at all."""
    part = model.part
    patterns = {(0.0, track.periods) for track in part.tracks} | {(0.0, 2)}
    patterns |= {(patch.pattern.angles[0], len(patch.pattern.angles)) for patch in model.patches}
    turns = {round(math.tau * k / count, 9) for _, count in patterns for k in range(count)}
    # Turned over about X, a member that was at the angle a lies at −a.
    over = {
        round((2 * first + math.tau * k / count) % math.tau, 9)
        for first, count in patterns
        for k in range(count)
    }
    for angle in sorted(turns):
        yield rotation_about_z(angle), np.zeros(3)
    middles = {(part.body.top + part.body.bottom) / 2, *_levels(model)[-1:]}
    for angle in sorted(over):
        for middle in middles:
            yield rotation_about_z(angle) @ TURNED_OVER, np.array([0.0, 0.0, 2 * middle])


def _require_size(model: PartModel, points: Points) -> None:
    """A scan in too large a unit is a speck, which fits anywhere."""
    reach = float(np.quantile(np.linalg.norm(points.measured - points.measured.mean(axis=0), axis=1), 0.9))
    body = model.part.body
    size = reach / math.hypot(body.radius, (body.top - body.bottom) / 2)
    if not 0.07 < size < 8:
        raise InputError(
            f"The scan spans {size:.3g} times the size of the {model.part.name}. Check --unit and --part."
        )


def require_match(model: PartModel, pose: Pose, points: Points) -> None:
    """Refuse a scan that mostly lies off the part, and name the likely cause."""
    deviation = model.assign(points.in_part(pose), points.standoff).deviation
    share = float(np.mean(np.abs(deviation) < _ASTRAY))
    if share >= _LEAST_SHARE:
        return
    if (
        not points.standoff.any()
        and np.mean(deviation > _ASTRAY) > 0.5
        and np.median(deviation) < 2 * FARTHEST
    ):
        cure = "Most stand clear of it: if they are stylus centres, give --probe-radius."
    else:
        cure = "Check the design, --part, --stage, --probe-radius and --unit, and crop the fixture away."
    raise InputError(
        f"The scan does not match the {model.part.name}: only {share:.0%} of it lies within {_ASTRAY:g} mm. {cure}"
    )
