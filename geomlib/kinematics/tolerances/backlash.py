"""A quick estimate of the backlash that 99 % of units keep within, for sizing and for the data sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from geomlib.arrays import Array
from geomlib.kinematics.contact.arrangement import ARCMIN
from geomlib.kinematics.loading.model import ElasticStage
from geomlib.kinematics.loading.power import reference_torque
from geomlib.kinematics.loading.sharing import Running, load_stage
from geomlib.kinematics.tolerances.sampling import Batches, limits_of, normal_scores
from geomlib.kinematics.tolerances.screening import estimate_ends
from geomlib.kinematics.train import scattered_angles

_LIGHT = 0.02  # of the reference torque
_SAMPLES = 300
_ANGLES = 200
_SIGMAS = 2.326  # to the 99th percentile
_FITTED = 0.25  # of the samples: the tail through which a normal distribution is laid


@dataclass(frozen=True)
class BacklashEstimate:
    """At the last output."""

    greatest_arcmin: float
    """99 % of units keep within this at every angle, with their bearings' play."""
    bearings_arcmin: float
    """The part of it that the bearings' play gives."""
    jam_chance: float
    """That a unit jams somewhere, with rigid parts and no play in its bearings."""
    spare_clearance_mm: tuple[float, ...]
    """For each stage: about how much of its `clearance` can go, with 99 % still free. Negative where it lacks some."""


def backlash_of(train: Sequence[ElasticStage]) -> BacklashEstimate:
    """From a few hundred seeded units within the design's [tolerances], to second order in their errors."""
    greatest, spares, free = np.zeros(1), [], 1.0
    for number, stage in enumerate(train, start=1):
        widest, room = _sampled(stage, number)
        greatest = greatest / abs(float(stage.mesh.arrangement.ratio)) + widest
        edge, spread = _tail(-room)
        spares.append(-edge)
        free *= NormalDist().cdf(_SIGMAS + (stage.mesh.least_interference - edge) / max(spread, 1e-12))
    bearings = bearing_backlash(train)
    rigid = round(max(_tail(greatest)[0], 0.0) / ARCMIN, 6)  # an exact drive has none, not a rounding error
    return BacklashEstimate(rigid + bearings, bearings, 1 - free, tuple(spares))


def bearing_backlash(train: Sequence[ElasticStage]) -> float:
    """What the bearings' play adds, in arc minutes: how much farther a light torque turns the output with it."""
    total = 0.0
    for stage in train:
        total /= abs(float(stage.mesh.arrangement.ratio))
        if (tight := stage.mounting.without_play()) != stage.mounting:
            total += max(_light_swing(stage) - _light_swing(replace(stage, mounting=tight)), 0.0)
    return total


def _light_swing(stage: ElasticStage) -> float:
    """The mean angle in arc minutes between a light torque each way, with no friction."""
    states = [Running(_LIGHT * reference_torque(stage.mesh), way) for way in (1, -1)]
    forward, reverse = load_stage(replace(stage, friction=0.0), states, scattered_angles([stage.mesh], 7))
    return abs(float((forward.error_arcmin - reverse.error_arcmin).mean()))


def _sampled(stage: ElasticStage, number: int) -> tuple[Array, Array]:
    """For each unit: its greatest backlash in radians, and the clearance in mm that it could lose and still run."""
    mesh, limits = stage.mesh, limits_of(stage.mesh, number)
    units = Batches(mesh, limits, number, 0).draw(_SAMPLES) if limits else mesh
    lower, upper = estimate_ends(units, scattered_angles([mesh], _ANGLES))
    width = upper - lower
    on_flanks = width.min(axis=1) * mesh.steepest_slope / 2 * np.cos(mesh.drive.path.greatest_lift_angle)
    return width.max(axis=1), np.minimum(on_flanks, units.dead_points()[0].min(axis=(1, 2)))


def _tail(values: Array) -> tuple[float, float]:
    """The 99th percentile and the standard deviation of the normal distribution that fits the highest values."""
    if len(values) == 1:
        return float(values[0]), 0.0
    count = int(_FITTED * len(values))
    scores = normal_scores((np.arange(len(values)) + 0.5) / len(values))[-count:]
    spread, middle = np.polyfit(scores, np.sort(values)[-count:], 1)
    return float(middle + _SIGMAS * spread), float(spread)
