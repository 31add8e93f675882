"""Every feature of a part as it was made, in the datum frame."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from geomlib.arrays import ARCMIN_PER_RADIAN, Array
from geomlib.inspection.coordinates import Indices
from geomlib.inspection.whole.datums import DatumFrame, turn_of
from geomlib.inspection.whole.members import MemberFit, fit_member
from geomlib.inspection.whole.model import PartModel
from geomlib.inspection.whole.patches import Patch
from geomlib.inspection.whole.tracks import TrackResult
from geomlib.parts.features import Feature, MeridianGrooves, Rim, Slots
from geomlib.parts.tracks import SphereGrooveTrack, Track, WallTrack

Members = tuple[MemberFit | None, ...]
"""One for each member of a feature. None for one that the scan does not fix."""


@dataclass(frozen=True)
class Slot:
    """A slot or a groove of a cage. What was not measured is None."""

    row: int
    number: int
    """In its row, from 1, counter-clockwise."""
    pitch_arcmin: float | None
    """How far it lies counter-clockwise of its place."""
    width_mm: float | None
    direction_arcmin: float | None
    """How far a slot points counter-clockwise of its own radius; or a groove leans, about that radius."""


@dataclass(frozen=True)
class Cam:
    """One row's cam, or its bearing's seat. What was not measured is None."""

    feature: str
    size_mm: float | None
    """The even excess of material: half the error of a diameter."""
    throw_mm: float | None
    """Of a spherical cam, how far its groove rises from the equator."""
    throw_error_mm: float | None
    phase_arcmin: float | None
    """How far it lies counter-clockwise of its place, if the first row's is taken to be right."""


def fit_members(patch: Patch, local: Array, standoff: Array) -> Iterator[tuple[Indices, MemberFit | None]]:
    """For each member: which of the (3, n) points are its own, and its fit."""
    members = patch.pattern.members(local)
    own = patch.pattern.turned(local, members, -1)
    if len(patch.pattern.angles) == 1:
        yield np.arange(len(members)), fit_member(patch, own, standoff)
        return
    order = np.argsort(members.astype(np.int16), kind="stable")
    for chosen in np.split(order, np.cumsum(np.bincount(members, minlength=len(patch.pattern.angles)))[:-1]):
        yield chosen, fit_member(patch, own[:, chosen], standoff[chosen])


@dataclass(eq=False)
class MeasuredFeatures:
    """By the name of the feature."""

    model: PartModel
    frame: DatumFrame
    absolute: bool
    """Whether the scan was in the part's frame already, so that no pattern may be turned to fit."""
    cutoff: float | None = None
    """Of the filter, in mm."""
    surfaces: dict[str, Members] = field(default_factory=dict)
    floors: dict[str, Members] = field(default_factory=dict)
    tracks: dict[str, TrackResult] = field(default_factory=dict)
    fits: list[tuple[MemberFit, Indices, Indices]] = field(default_factory=list)
    """Each fit, with the rows of the scan that its patch has, and which of those are its own."""

    def members(self, feature: Feature) -> Members:
        return self.surfaces.get(feature.name, (None,))

    def size(self, feature: Feature) -> float | None:
        """The even excess of material on a feature that is no pattern."""
        fit = self.members(feature)[0]
        return None if fit is None else fit["size"]

    def slots(self) -> tuple[Slot, ...]:
        """Row by row. All rows share one origin of pitch, so that an error of phase between them shows."""
        part = self.model.part
        rows: list[Slots | MeridianGrooves] = [*part.all(Slots), *part.all(MeridianGrooves)]
        turns = [turn_of(fit) for row in rows for fit in self.members(row) if fit]
        origin = 0.0 if self.absolute or not turns else sum(turns) / len(turns)
        slots = []
        for row_number, row in enumerate(rows, start=1):
            width, lean = (row.width, "rz") if isinstance(row, Slots) else (2 * row.ball_radius, "rx")
            for number, fit in enumerate(self.surfaces.get(row.name, [None] * len(row.angles)), start=1):
                if fit is None:
                    slots.append(Slot(row_number, number, None, None, None))
                    continue
                direction = next(
                    (ARCMIN_PER_RADIAN * amount for motion, amount in fit.amounts.items() if motion == lean),
                    None,
                )
                pitch = (turn_of(fit) - origin) * ARCMIN_PER_RADIAN
                slots.append(Slot(row_number, number, pitch, width - 2 * fit["size"], direction))
        return tuple(slots)

    def cams(self) -> tuple[Cam, ...]:
        """From the first row on."""
        part = self.model.part
        seats = [rim for rim in part.all(Rim) if rim.throw and rim.throw_tolerance is not None]
        features: list[Rim | Track] = [*seats, *(part.tracks if part.role == "input cam" else ())]
        cams, first = [], None
        for number, feature in enumerate(features):
            size, nominal, actual = self.throw(feature)
            if actual is None or self.frame.fitted & {"x", "y"}:
                cams.append(Cam(feature.name, size, None, None, None))
                continue
            turn = float(np.angle(actual / nominal)) * ARCMIN_PER_RADIAN
            first = first if number else turn
            phase = None if first is None else turn - first
            cams.append(Cam(feature.name, size, abs(actual), abs(actual) - abs(nominal), phase))
        return tuple(cams)

    def throw(self, cam: Feature) -> tuple[float | None, complex, complex | None]:
        """A cam's excess of material; and its throw as x + iy, as designed and as made."""
        if isinstance(cam, Rim):
            fit = self.members(cam)[0]
            return self.size(cam), complex(*cam.centre), None if fit is None else complex(*fit.centre[:2])
        found = self.tracks.get(cam.name)
        size = found.size_mm if found else None
        if isinstance(cam, SphereGrooveTrack):
            path = cam.path.at(cam.path.stations_at_length(np.arange(360) * (cam.path.length / 360))).point
            x, y, z = np.linalg.svd(path, full_matrices=False)[2][2] * cam.curve.radius
            nominal = complex(x, y) * math.copysign(1, z)
            if not found or found.tilt_arcmin is None:
                return size, nominal, None
            about_x, about_y = found.tilt_arcmin
            return size, nominal, nominal + abs(z) * complex(about_y, -about_x) / ARCMIN_PER_RADIAN
        if not isinstance(cam, WallTrack):
            raise TypeError(f"The {cam.name} has no throw.")
        least, greatest = cam.wall.profile.radius_range
        nominal = (greatest - least) / 2 * complex(math.cos(cam.phase), math.sin(cam.phase))
        return size, nominal, nominal + complex(*found.offset_mm) if found and found.offset_mm else None
