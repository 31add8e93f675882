"""The numbered characteristics of a part: what its drawing states, and what inspection judges."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, singledispatch
from typing import Literal

from geomlib.arrays import ARCMIN_PER_RADIAN
from geomlib.catalogue.fits import Limits, general_tolerance
from geomlib.parts.features import (
    Cylinder,
    Face,
    FaceGroove,
    Feather,
    Feature,
    Flat,
    Holes,
    Keyseat,
    Keyway,
    MeridianGrooves,
    Plunger,
    Rib,
    Rim,
    Slit,
    Slots,
    Sphere,
)
from geomlib.parts.part import Part
from geomlib.parts.tracks import Track, WallTrack

Measure = Literal[
    "distance", "length", "height", "flatness", "diameter", "position", "width", "depth", "throw", "phase",
    "profile", "form", "size", "pitch", "run-out",
]  # fmt: skip

_KEY_DEPTH = 0.2  # mm by which a keyway or a keyseat may be too deep
_HOLE_POSITION = 0.2  # mm; the zone for a screw's hole, half the least play of a medium clearance hole


@dataclass(frozen=True)
class Characteristic:
    """One requirement on one feature. On a pattern it holds for each member.

    The value must lie from `nominal + limits.lower` to `nominal + limits.upper`. A position, a flatness and a
    run-out are the width of a zone, from 0 up. A track's profile, form and size are deviations, plus for excess
    material. A face's distance is from the datum face, and never negative. The depth of a keyway or a keyseat, and
    the width at a flat, are taken as a gauge takes them: from the far side of the bore or the shaft.
    """

    feature: Feature
    measure: Measure
    nominal: float
    limits: Limits
    unit: Literal["mm", "arcmin"] = "mm"
    datums: str = ""
    """The letters of the datums that it refers to."""
    general: bool = False
    """Whether the limits are the general tolerance, which a drawing states once."""
    number: int = 0

    @property
    def name(self) -> str:
        """Such as "bolt holes position"."""
        return f"{self.feature.name} {self.measure}"


@lru_cache(maxsize=64)
def characteristics(part: Part) -> tuple[Characteristic, ...]:
    """Numbered from 1: the tracks' first, and then those of the other features in their order."""
    features = sorted(part.features, key=lambda feature: not isinstance(feature, Track))
    found = (each for feature in features for each in _of(feature, part))
    return tuple(replace(each, number=number) for number, each in enumerate(found, start=1))


def datum_face(part: Part) -> Face | None:
    """The face that heights are measured from: the first that is a datum."""
    faces = (part.feature(datum.feature) for datum in part.datums)
    return next((face for face in faces if isinstance(face, Face)), None)


def _size(
    feature: Feature, measure: Measure, nominal: float, limits: Limits | None, part: Part
) -> Characteristic:
    if limits is not None:
        return Characteristic(feature, measure, nominal, limits)
    general = max(general_tolerance(nominal).upper, 0.0 if part.process.machined else 2 * part.process.length)
    return Characteristic(feature, measure, nominal, Limits.either_way(general), general=True)


def _zone(feature: Feature, measure: Measure, width: float, datums: str) -> Characteristic:
    return Characteristic(feature, measure, 0.0, Limits(0.0, width), datums=datums)


def _pitch(feature: Feature, tolerance: float) -> Characteristic:
    return Characteristic(feature, "pitch", 0.0, Limits.either_way(tolerance * ARCMIN_PER_RADIAN), "arcmin")


def _datums_for(feature: Feature, part: Part, most: int = 3) -> str:
    """The first `most` datums, stopping short of the feature itself where it is one."""
    letters = ""
    for datum in part.datums[:most]:
        if datum.feature == feature.name:
            break
        letters += datum.letter
    return letters


@singledispatch
def _of(feature: Feature, part: Part) -> Iterator[Characteristic]:
    """A relief, a saw cut, a cross hole and a joint are drawn, and not judged."""
    yield from ()


@_of.register
def _face(face: Face, part: Part) -> Iterator[Characteristic]:
    if datum_face(part) is face:
        yield _zone(face, "flatness", part.process.length, "")
    else:
        yield from _distance(face, face.z, face.limits, part)


def _distance(feature: Feature, z: float, limits: Limits | None, part: Part) -> Iterator[Characteristic]:
    reference = datum_face(part)
    if reference is not None and abs(z - reference.z) > 1e-9:
        letter = next(datum.letter for datum in part.datums if datum.feature == reference.name)
        yield replace(_size(feature, "distance", abs(z - reference.z), limits, part), datums=letter)


@_of.register
def _cylinder(cylinder: Cylinder, part: Part) -> Iterator[Characteristic]:
    yield _size(cylinder, "diameter", 2 * cylinder.radius, cylinder.limits, part)
    if isinstance(cylinder, Rim) and (walls := cylinder.walls):
        yield Characteristic(cylinder, "length", cylinder.top - cylinder.bottom, walls.width_limits)
        yield from _distance(cylinder, walls.loaded, walls.limits, part)
    datums = _datums_for(cylinder, part, 2)
    if isinstance(cylinder, Rim) and cylinder.throw:
        tolerance = cylinder.throw_tolerance
        limits = None if tolerance is None else Limits.either_way(tolerance)
        yield replace(_size(cylinder, "throw", cylinder.throw, limits, part), datums=datums)
        if tolerance is not None:
            yield from _phase(cylinder, part, tolerance / cylinder.throw)
    elif cylinder.position is not None and all(datum.feature != cylinder.name for datum in part.datums):
        yield _zone(cylinder, "position", cylinder.position, datums)


def _phase(cam: Rim | WallTrack, part: Part, tolerance: float) -> Iterator[Characteristic]:
    """The angle by which a later row's cam is ahead of the first one's."""
    if isinstance(cam, WallTrack):
        phase = cam.phase - next(each for each in part.all(WallTrack)).phase
    else:
        first = next(rim for rim in part.all(Rim) if rim.throw_tolerance is not None)
        phase = math.atan2(*cam.centre[::-1]) - math.atan2(*first.centre[::-1])
    if abs(phase) > 1e-9:
        limits = Limits.either_way(math.ceil(tolerance * ARCMIN_PER_RADIAN))
        yield Characteristic(cam, "phase", phase % math.tau * ARCMIN_PER_RADIAN, limits, "arcmin")


@_of.register
def _sphere(sphere: Sphere, part: Part) -> Iterator[Characteristic]:
    yield _size(sphere, "diameter", 2 * sphere.radius, sphere.limits, part)


@_of.register
def _plunger(plunger: Plunger, part: Part) -> Iterator[Characteristic]:
    yield Characteristic(plunger, "diameter", plunger.diameter, plunger.limits)
    yield Characteristic(plunger, "length", plunger.length, plunger.limits)


@_of.register
def _holes(holes: Holes, part: Part) -> Iterator[Characteristic]:
    if holes.purpose != "tapped":
        yield _size(holes, "diameter", holes.diameter, holes.limits, part)
    zone = holes.position or max(_HOLE_POSITION, 2 * part.process.position)
    yield _zone(holes, "position", zone, _datums_for(holes, part))


@_of.register(Keyway)
@_of.register(Keyseat)
def _keyway(keyway: Keyway | Keyseat, part: Part) -> Iterator[Characteristic]:
    yield _size(keyway, "width", keyway.width, keyway.limits, part)
    if isinstance(keyway, Keyway):
        yield Characteristic(keyway, "depth", 2 * keyway.bore_radius + keyway.depth, Limits(0.0, _KEY_DEPTH))
    else:
        yield Characteristic(
            keyway, "depth", 2 * keyway.shaft_radius - keyway.depth, Limits(-_KEY_DEPTH, 0.0)
        )


@_of.register(Feather)
@_of.register(Slit)
@_of.register(Rib)
def _fitted_width(feature: Feather | Slit | Rib, part: Part) -> Iterator[Characteristic]:
    if feature.limits is not None:
        width = feature.thickness if isinstance(feature, Rib) else feature.width
        yield Characteristic(feature, "width", width, feature.limits)


@_of.register
def _face_groove(groove: FaceGroove, part: Part) -> Iterator[Characteristic]:
    yield _size(groove, "diameter", 2 * groove.inner_radius, groove.limits, part)


@_of.register
def _flat(flat: Flat, part: Part) -> Iterator[Characteristic]:
    yield _size(flat, "width", flat.bore_radius + flat.distance, flat.limits, part)


@_of.register(Slots)
@_of.register(MeridianGrooves)
def _slots(slots: Slots | MeridianGrooves, part: Part) -> Iterator[Characteristic]:
    width = slots.width if isinstance(slots, Slots) else 2 * slots.ball_radius
    yield Characteristic(slots, "width", width, slots.limits)
    yield replace(_pitch(slots, slots.pitch_tolerance), datums=_datums_for(slots, part, 2))
    if isinstance(slots, Slots) and slots.height:
        yield Characteristic(slots, "height", slots.height, slots.limits)
    if isinstance(slots, Slots) and slots.z_limits:
        yield from _distance(slots, slots.z, slots.z_limits, part)


@_of.register
def _track(track: Track, part: Part) -> Iterator[Characteristic]:
    tolerance, datums = track.tolerance, _datums_for(track, part)
    yield Characteristic(track, "profile", 0.0, Limits.either_way(tolerance.profile), datums=datums)
    yield Characteristic(track, "form", 0.0, Limits.either_way(tolerance.size))
    yield Characteristic(track, "size", 0.0, Limits.either_way(tolerance.size))
    if tolerance.pitch is not None:
        yield _pitch(track, tolerance.pitch)
        yield _zone(track, "run-out", 2 * tolerance.offset, datums[:2])
    elif isinstance(track, WallTrack):
        least, greatest = track.wall.profile.radius_range
        throw = (greatest - least) / 2
        yield Characteristic(track, "throw", throw, Limits.either_way(tolerance.offset), datums=datums[:2])
        yield from _phase(track, part, tolerance.offset / throw)
