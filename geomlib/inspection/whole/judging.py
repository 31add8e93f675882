"""The value of each characteristic of the drawing, and the verdict on it."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from geomlib.arrays import ARCMIN_PER_RADIAN
from geomlib.inspection.alignment.pose import rotation_about_z
from geomlib.inspection.decision import decide
from geomlib.inspection.record import CharacteristicResult
from geomlib.inspection.whole.datums import turn_of
from geomlib.inspection.whole.features import MeasuredFeatures
from geomlib.inspection.whole.members import MemberFit, flatness
from geomlib.parts.characteristics import Characteristic, datum_face
from geomlib.parts.features import Cylinder, Face, Flat, Holes, Keyway, MeridianGrooves, Rim, Slots

NO_AXIS = "the datums that fix the axis were not scanned"

_ZONES = ("flatness", "position", "run-out")
_SIZES = ("diameter", "width", "height", "length", "depth", "distance")
_NEED_AXIS = ("profile", "position", "run-out", "throw", "phase")
_SIZE_DIGITS = 3  # a size is rounded to the last digit of its limits before it is judged, as in ASTM E29


class Reading(NamedTuple):
    """How far a characteristic is from its nominal: a value for each member, or the two extremes of a surface."""

    errors: Sequence[float | None] = ()
    radius: float = 1.0
    """At which an angle was measured, in mm."""
    remark: str = ""


def judge(
    characteristic: Characteristic, found: MeasuredFeatures, uncertainty: float
) -> CharacteristicResult:
    """`uncertainty` is that of a length, in mm."""
    measure, limits, nominal = characteristic.measure, characteristic.limits, characteristic.nominal
    reading = _READERS.get(measure, lambda *_: Reading(remark="not judged"))(characteristic, found)
    known = [float(each) for each in reading.errors if each is not None]
    if known and measure in _NEED_AXIS and found.frame.fitted & {"x", "y"}:
        reading, known = Reading(remark=NO_AXIS), []
    guard = uncertainty * (ARCMIN_PER_RADIAN / reading.radius if characteristic.unit == "arcmin" else 1.0)
    lower, upper = -math.inf if measure in _ZONES else limits.lower, limits.upper
    value = verdict = None
    if known:
        value = nominal + min(known, key=lambda error: min(error - lower, upper - error))
        digits = _SIZE_DIGITS if measure in _SIZES else 9
        verdict = decide([round(error, digits) for error in known], (round(lower, 9), round(upper, 9)), guard)
    remark = reading.remark or ("" if known else _why_not(characteristic, found))
    if known and len(known) < len(reading.errors):
        remark = f"{len(known)} of {len(reading.errors)} measured" + f"; {remark}" * bool(remark)
    return CharacteristicResult(
        number=characteristic.number,
        feature=characteristic.feature.name,
        measure=measure,
        nominal=nominal,
        lower=limits.lower,
        upper=limits.upper,
        unit=characteristic.unit,
        datums=characteristic.datums,
        value=value,
        values=tuple(None if error is None else nominal + float(error) for error in reading.errors)
        if known
        else (),
        uncertainty=guard if known else 0.0,
        verdict=verdict,
        remark=remark,
    )


def _why_not(characteristic: Characteristic, found: MeasuredFeatures) -> str:
    name = characteristic.feature.name
    scanned = name in found.surfaces or name in found.floors or name in found.tracks
    return "too little was scanned" if scanned else "not scanned"


def _sized(
    characteristic: Characteristic,
    fits: Sequence[MemberFit | None],
    gain: float,
    error_of: Callable[[MemberFit], float],
    tilted: bool = False,
) -> Reading:
    """A size by least squares, unless a local size lies outside the limits. An excess of 1 mm adds `gain` to it."""
    limits, errors, remark = characteristic.limits, [], ""
    for fit in fits:
        error = None if fit is None else error_of(fit)
        if fit is not None and error is not None:
            marked = [
                gain * each
                for each in fit.local_extremes(tilted)
                if abs(gain * each) > (limits.upper - limits.lower) / 4
            ]
            worst = max(
                (error + each for each in marked),
                key=lambda each: max(limits.lower - each, each - limits.upper),
                default=error,
            )
            if (
                marked
                and limits.lower <= round(error, _SIZE_DIGITS) <= limits.upper
                and not limits.lower <= worst <= limits.upper
            ):
                error, remark = worst, "a local size: the mean is within the limits, but the form is not"
        errors.append(error)
    return Reading(errors, remark=remark)


def _diameter(characteristic: Characteristic, found: MeasuredFeatures) -> Reading:
    """Of a width, a height or a length too. Excess material makes a shaft larger, and a hole smaller."""
    feature = characteristic.feature
    if isinstance(feature, Flat):
        return _depth(characteristic, found)
    across_ends = characteristic.measure in ("height", "length")
    fits = found.floors.get(feature.name, ()) if across_ends else found.members(feature)
    sides = [getattr(fit.patch.element, "side", 1) for fit in fits if fit]
    gain = 2.0 * sides[0] if sides else 0.0
    return _sized(characteristic, fits, gain, lambda fit: gain * fit["size"])


def _depth(characteristic: Characteristic, found: MeasuredFeatures) -> Reading:
    """From a floor to the far side of the bore or the shaft that it is in."""
    feature = characteristic.feature
    floor = found.floors.get(feature.name, (None,))[0]
    if floor is None:
        return Reading()
    inside = isinstance(feature, Keyway | Flat)
    radius = getattr(feature, "bore_radius" if inside else "shaft_radius")
    far_side = next(
        (fit for fit, *_ in found.surfaces.values() if fit and _carries(fit, floor, radius)), None
    )
    if far_side is None:
        return Reading(remark="the far side was not scanned")
    shift = (rotation_about_z(-floor.patch.pattern.angles[0]) @ far_side.shift)[0]
    gain = -1.0 if inside else 1.0
    return _sized(characteristic, [floor], gain, lambda fit: fit["x"] - shift + gain * far_side["size"])


def _carries(cylinder: MemberFit, floor: MemberFit, radius: float) -> bool:
    """Whether a keyway with that floor lies in this cylinder."""
    patch = cylinder.patch
    level = abs(patch.centre[2] - floor.patch.centre[2]) <= patch.lever
    return level and isinstance(patch.feature, Cylinder) and abs(patch.feature.radius - radius) < 1e-6


def _distance(characteristic: Characteristic, found: MeasuredFeatures) -> Reading:
    """Of a face, of each slot's middle, or of a groove's loaded wall, from the datum face."""
    feature, datum = characteristic.feature, datum_face(found.model.part)
    if not isinstance(feature, Face | Slots | Rim) or datum is None:
        return Reading(remark="not judged")
    fits = [
        fit if fit and "z" in fit.amounts else None
        for fit in found.floors.get(feature.name, found.members(feature))
    ]
    origin = found.members(datum)[0]
    if origin is None and not found.absolute:
        return Reading(remark=f"the {datum.name} was not scanned" * any(fits))
    z, facing = _level(feature)
    way, start = math.copysign(1.0, z - datum.z), 0.0 if origin is None else origin["z"]
    # The two walls of a groove are fitted as one, so the excess that they share moves the loaded one too.
    shared = facing if isinstance(feature, Rim) else 0

    def error_of(fit: MemberFit) -> float:
        return way * (fit["z"] + shared * fit["size"] - start)

    return _sized(characteristic, fits, way * (facing - shared), error_of, tilted=True)


def _level(feature: Face | Slots | Rim) -> tuple[float, int]:
    """The Z that a distance is taken to, and that of the normal there. A slot's middle has none."""
    if isinstance(feature, Rim):
        z = feature.walls.loaded if feature.walls else feature.top
        return z, -1 if z == feature.top else 1
    return feature.z, 0 if isinstance(feature, Slots) else 1 if feature.up else -1


def _flatness(characteristic: Characteristic, found: MeasuredFeatures) -> Reading:
    fit = found.members(characteristic.feature)[0]
    if fit is None or "rx" not in fit.amounts or len(fit.standoff) < 4:
        return Reading()
    width, scatter = flatness(fit, found.cutoff), 6 * fit.noise
    noisy = (
        not found.cutoff
        and len(fit.standoff) > 100
        and width > characteristic.limits.upper
        and scatter > width / 2
    )
    return Reading([width], remark="much of it is noise or roughness, which --filter-mm averages out" * noisy)


def _position(characteristic: Characteristic, found: MeasuredFeatures) -> Reading:
    """The diameter of the zone about its true place that holds each axis, over its whole length."""
    feature, part = characteristic.feature, found.model.part
    fits = found.members(feature)
    # A pattern that is itself the datum for the turn about the axis may be turned to fit.
    turns = [turn_of(fit) for fit in fits if fit] if isinstance(feature, Holes) else []
    is_datum = any(datum.feature == feature.name for datum in part.datums)
    back = rotation_about_z(-float(np.mean(turns)) if turns and is_datum and not found.absolute else 0.0)

    def zone(fit: MemberFit) -> float:
        ends = (back @ (fit.centre + way * fit.patch.lever * fit.rotation[:, 2]) for way in (-1, 1))
        return 2 * max(math.dist(end[:2], fit.patch.centre[:2]) for end in ends)

    return Reading([None if fit is None else zone(fit) for fit in fits])


def _throw(characteristic: Characteristic, found: MeasuredFeatures) -> Reading:
    _, nominal, actual = found.throw(characteristic.feature)
    return Reading([None if actual is None else abs(actual) - abs(nominal)])


def _phase(characteristic: Characteristic, found: MeasuredFeatures) -> Reading:
    cams = (cam for cam in found.cams() if cam.feature == characteristic.feature.name)
    return Reading([cam.phase_arcmin for cam in cams], abs(found.throw(characteristic.feature)[1]))


def _pitch(characteristic: Characteristic, found: MeasuredFeatures) -> Reading:
    feature, part = characteristic.feature, found.model.part
    if track := found.tracks.get(feature.name):
        return Reading(track.lobe_pitch_arcmin, track.comparison.nominal.surface.shape.radius)
    if not isinstance(feature, Slots | MeridianGrooves):
        return Reading()
    row = 1 + [each.name for each in (*part.all(Slots), *part.all(MeridianGrooves))].index(feature.name)
    slots = found.slots()
    if sum(slot.pitch_arcmin is not None for slot in slots) < 2 and not found.absolute:
        return Reading()
    radius = feature.inner_radius if isinstance(feature, Slots) else feature.path_radius
    remark = "about an axis that was fitted to the slots themselves" * ("x" in found.frame.fitted)
    errors, limit = [], characteristic.limits.upper
    for slot, fit in zip((slot for slot in slots if slot.row == row), found.members(feature), strict=False):
        error = slot.pitch_arcmin
        if fit and error is not None:
            # A slot that points askew must be in its place at both ends.
            at_end = abs(error) + abs(slot.direction_arcmin or 0.0) * fit.patch.lever / fit.patch.centre[0]
            if abs(error) <= limit < at_end:
                error, remark = math.copysign(at_end, error), "at one end of a slot that points askew"
        errors.append(error)
    return Reading(errors, radius, remark)


def _of_track(characteristic: Characteristic, found: MeasuredFeatures) -> Reading:
    track = found.tracks.get(characteristic.feature.name)
    if track is None:
        return Reading()
    profile = track.comparison.deviation_mm
    errors: dict[str, Sequence[float | None]] = {
        "profile": (profile.min, profile.max),
        "form": track.form_mm or (),
        "size": [track.size_mm],
        "run-out": [track.runout_mm],
    }
    return Reading(errors[characteristic.measure])


_READERS: dict[str, Callable[[Characteristic, MeasuredFeatures], Reading]] = {
    "diameter": _diameter,
    "width": _diameter,
    "height": _diameter,
    "length": _diameter,
    "depth": _depth,
    "distance": _distance,
    "flatness": _flatness,
    "position": _position,
    "throw": _throw,
    "phase": _phase,
    "pitch": _pitch,
    **dict.fromkeys(("profile", "form", "size", "run-out"), _of_track),
}
