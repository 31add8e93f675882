"""What the verdict on a whole part leaves open."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from geomlib.arrays import Array
from geomlib.inspection.caveats import Caveat
from geomlib.inspection.coordinates import gaps_round
from geomlib.inspection.record import CharacteristicResult
from geomlib.inspection.scan import spread_indices
from geomlib.inspection.whole.datums import DatumFrame
from geomlib.inspection.whole.features import Slot
from geomlib.inspection.whole.members import MemberFit
from geomlib.inspection.whole.model import EDGE, PartModel
from geomlib.inspection.whole.patches import Patch
from geomlib.inspection.whole.tracks import TrackResult
from geomlib.parts.features import Cylinder, Face, Holes, Sphere

_LISTED = 6
_NOMINAL_POINTS = 50_000
_WIDEST_GAP = math.radians(150)  # three points round a circle, taken by hand, keep within it


def unmeasured(characteristics: Sequence[CharacteristicResult]) -> Iterator[Caveat]:
    """The characteristics that have no value, or none for some members of their pattern."""
    lacking = [each for each in characteristics if each.value is None or None in each.values]
    if lacking:
        names = [each.name + f" ({each.remark.split(';')[0]})" * (each.value is not None) for each in lacking]
        rest = f" and {len(names) - _LISTED} more" * (len(names) > _LISTED)
        reasons = "; ".join(f"{each.name} ({each.remark})" for each in lacking)
        yield Caveat("characteristics", ", ".join(names[:_LISTED]) + rest, f"Not measured: {reasons}.")


def partly_scanned(model: PartModel, fits: Iterable[MemberFit]) -> Iterator[Caveat]:
    """The faces and round surfaces that have no point over much of their turn."""
    spans: dict[str, float] = {}
    for fit in fits:
        feature = fit.patch.feature
        if not isinstance(feature, Face | Cylinder | Sphere | Holes) or fit.patch.is_floor:
            continue
        angles = np.sort(_angles(fit.patch, fit.points))
        gaps = gaps_round(angles, math.tau)
        start, gap = angles[gaps.argmax()], float(gaps.max())
        if gap <= _WIDEST_GAP:
            continue
        if isinstance(feature, Face):
            # The shoulder beside a cam is a crescent, which has little or no area on one side.
            points, patches = _nominal_points(model)
            own = _angles(fit.patch, points[:, patches == model.number_of(feature.name)])
            if np.sum((own - start) % math.tau < gap) <= len(own) / 3:
                continue
        spans[feature.name] = min(spans.get(feature.name, math.inf), math.degrees(math.tau - gap))
    if spans:
        yield Caveat(
            "patch",
            f"part of the turn of the {', '.join(spans)}",
            "Scanned only part of the way round: "
            + ", ".join(f"{name} ({span:.0f}°)" for name, span in spans.items())
            + ". A fault in the rest would not show, and a size from an arc is less sure. Scan all round.",
        )


def _angles(patch: Patch, points: Array) -> Array:
    """Of a sample of (3, n) points, about the patch's centre."""
    x, y, _ = points[:, spread_indices(points.shape[1], 2000)] - np.array(patch.centre)[:, None]
    return np.arctan2(y, x)


@lru_cache(maxsize=4)
def _nominal_points(model: PartModel) -> tuple[Array, NDArray[np.int16]]:
    """Of all that can be measured, away from the edges; and the patch of each."""
    return model.sample(_NOMINAL_POINTS / model.area, np.random.default_rng(0), EDGE)


def slot_directions(slots: Sequence[Slot]) -> Iterator[Caveat]:
    """The slots whose place was measured, but not which way they point."""
    if count := sum(slot.pitch_arcmin is not None and slot.direction_arcmin is None for slot in slots):
        what = f"the direction of {count} slot{'s' * (count > 1)}"
        yield Caveat(
            "characteristics",
            what,
            f"Not measured: {what}. One that points askew would not show. Scan each near both of its ends.",
        )


def missing_datums(frame: DatumFrame) -> Iterator[Caveat]:
    """The datums that the scan does not fix, and what was used instead."""
    for letter, feature, substitute, clocking in frame.missing:
        if substitute:
            instead = f"The {substitute} stands in for it, so an error between the two would not show."
        elif clocking:
            instead = "The turn about the axis was best-fitted instead."
        else:
            instead = "A best fit stands in for it, and could hide an error of position."
        yield Caveat(
            "datum",
            f"datum {letter} ({feature})",
            f"Datum {letter}, the {feature}, was not scanned, or too little of it. {instead} Scan it too.",
        )


def of_tracks(tracks: Sequence[TrackResult]) -> Iterator[Caveat]:
    """What the scan of each track leaves out, and what cleaning took from it."""
    for track in tracks:
        name = f"{track.feature.name}: " * (len(tracks) > 1)
        own_cam = len(track.comparison.nominal.rows) == 1
        for caveat in track.comparison.unchecked:
            if not (caveat.kind == "row" and own_cam):
                yield Caveat(caveat.kind, name + caveat.what, name + caveat.message)


def strays(local: Array) -> Iterator[Caveat]:
    """For (3, n) points that lie on no surface of the part."""
    if count := local.shape[1]:
        x, y, z = local[:, np.abs(local - np.median(local, axis=1)[:, None]).sum(axis=0).argmin()]
        where = f"radius {math.hypot(x, y):.1f} mm, {math.degrees(math.atan2(y, x)) % 360:.0f}°, Z {z:.1f} mm"
        points = f"{count:,} point{'s' * (count > 1)} on no surface of the part"
        yield Caveat(
            "strays",
            points,
            f"The scan has {points}, as at {where}. That may be the fixture, or a lump or a burr: look at them in "
            "the report, and crop a fixture away.",
        )


def outliers(worst: dict[str, float]) -> Iterator[Caveat]:
    """`worst` has, by feature, the farthest excluded point that would have changed a verdict, in mm."""
    if worst:
        listed = ", ".join(f"{name} (up to {deviation:+.4f} mm)" for name, deviation in worst.items())
        yield Caveat(
            "outliers",
            f"outliers on the {listed} (leave out --outliers to judge them)",
            f"Outliers were excluded from the {listed}. That may be dirt, or a small defect. Clean the part and "
            "measure there again, or leave out --outliers.",
        )
