"""Whole parts with planted errors, in random poses: each characteristic must be recovered, and no bad part pass.

Every scan is simulated, with 0.1 µm of noise. The right values come from the planted errors in closed form, and a
track's profile from the exact distance to the design's curve.
"""

import cmath
import math
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from benchmarks.measure import Row
from camtrack.bundled import models_folder
from geomlib.arrays import ARCMIN_PER_RADIAN, Array, turned
from geomlib.curves.distance import nearest
from geomlib.design.design import Design
from geomlib.design.loading import load_design
from geomlib.inspection.whole.inspection import inspect_part
from geomlib.inspection.whole.simulated import MemberError, simulated_part_scan
from geomlib.parts.characteristics import Characteristic, characteristics, datum_face
from geomlib.parts.describe import find_part
from geomlib.parts.features import (
    Bore,
    Cylinder,
    Face,
    Holes,
    Keyseat,
    Keyway,
    MeridianGrooves,
    Rim,
    Slots,
    Sphere,
)
from geomlib.parts.part import Part
from geomlib.parts.tracks import SphericalCamTrack, Track, WallTrack

TRIALS = 200
ALLOWED = {"mm": 0.001, "arcmin": 0.2}

_TWO_ROWS: dict[str, object] = {"drive.rows": 2, "drive.width": 36}
KINDS: tuple[tuple[str, str, dict[str, object]], ...] = (
    ("ring-8", "ring", {}),
    ("ring-8", "cage", {}),
    ("ring-8", "eccentric", _TWO_ROWS),
    ("sphere-4", "cage", {}),
    ("ring-17", "ring", {"ring.bolts": 5}),
    ("ring-8", "cage", _TWO_ROWS | {"drive.element": "roller"}),
    ("ring-8", "eccentric", _TWO_ROWS | {"eccentric.bearing": "auto"}),
    ("sphere-4", "outer-cam", {}),
    ("ring-17", "cage", {}),
    ("sphere-4", "inner-cam", {}),
)


class Outcome(NamedTuple):
    """Of one part."""

    what: str
    misses: dict[str, float]
    """By unit: the farthest that a result lies from the right one. Infinite if one was not measured."""
    worst: str
    """The characteristic that comes nearest to its allowance."""
    right: str
    """ "good", "bad", or "borderline" within the allowance of a limit."""
    passed: bool
    unreached: int
    """How many characteristics the stylus had no room to measure. The verdict lists them."""


@cache
def _design(number: int) -> tuple[Design, Part]:
    model, name, values = KINDS[number]
    design = load_design(models_folder() / f"{model}.toml").with_values(values)
    return design, find_part(design, name)


class Planted:
    """Random errors of a part. Each takes up to half of its tolerance, and that of `spoilt` over all of it."""

    def __init__(self, part: Part, random: np.random.Generator, spoilt: Characteristic | None) -> None:
        self.part, self.random, self.spoilt = part, random, spoilt
        self.wanted = {(each.feature.name, each.measure): each for each in characteristics(part)}
        self.lobes = np.zeros(1)
        self.waves: dict[str, float] = {}
        self.errors = {feature.name: self._members(feature) for feature in part.features}

    def _drawn(self, name: str, measure: str, count: int = 1, most: float = 0.15) -> Array:
        """Errors about the middle of the limits, or for a zone from 0 up."""
        each = self.wanted.get((name, measure))  # type: ignore[arg-type]
        if each is None:
            return np.zeros(count)
        lower, upper = each.limits[:2]
        if measure in ("flatness", "position", "run-out"):
            lower = -upper
        middle, half = (lower + upper) / 2, (upper - lower) / 2
        drawn = middle + min(half / 2, most if each.unit == "mm" else math.inf) * self.random.uniform(
            -1, 1, count
        )
        if each is self.spoilt:
            drawn[-1] = middle + self.random.choice([-1, 1]) * half * self.random.uniform(1.3, 1.8)
        return drawn

    def _members(self, feature: object) -> list[MemberError]:
        random, name = self.random, getattr(feature, "name", "")
        if isinstance(feature, Face):
            wave = self.waves[name] = float(abs(self._drawn(name, "flatness")[0])) / 2
            size = float(self._drawn(name, "distance")[0]) * self.outward(feature)
            return [MemberError(lambda points: wave * np.cos(24 * _angles(points)), size)]
        if isinstance(feature, Holes):
            count = len(feature.angles)
            shifts = (
                self._drawn(name, "position", count) / 2 * np.exp(1j * random.uniform(0, math.tau, count))
            )
            # The first hole clocks the track, and must not use up its tolerance.
            shifts[:-1] *= 0.1 if self.part.tracks else 1
            sizes = -self._drawn(name, "diameter", count) / 2
            return [
                MemberError(size=size, shift=(at.real, at.imag, 0))
                for size, at in zip(sizes, shifts, strict=True)
            ]
        if isinstance(feature, Slots | MeridianGrooves):
            count = len(feature.angles)
            turns, sizes = (
                self._drawn(name, "pitch", count) / ARCMIN_PER_RADIAN,
                -self._drawn(name, "width", count) / 2,
            )
            swivels = random.uniform(-1, 1, count) / ARCMIN_PER_RADIAN * isinstance(feature, Slots)
            return [MemberError(None, *values) for values in zip(sizes, swivels, turns, strict=True)]
        if isinstance(feature, Keyway | Keyseat):
            return [MemberError(size=-float(self._drawn(name, "width")[0]) / 2)]
        if isinstance(feature, Cylinder | Sphere):
            hollow = isinstance(feature, Bore) or getattr(feature, "hollow", False)
            size = float(self._drawn(name, "diameter")[0]) / (-2 if hollow else 2)
            return [MemberError(size=size, shift=self._shift(feature))]
        if isinstance(feature, Track):
            return [
                MemberError(
                    self._form(feature), float(self._drawn(name, "size")[0]), shift=self._shift(feature)
                )
            ]
        return [MemberError()]

    def outward(self, face: Face) -> float:
        """+1 if excess material takes a face farther from the datum face, or else −1."""
        datum = datum_face(self.part) or face
        return math.copysign(1, face.z - datum.z) * (1 if face.up else -1)

    def _shift(self, feature: Cylinder | Sphere | Track) -> tuple[float, float, float]:
        name = feature.name
        shift = complex(self._drawn(name, "position")[0] + self._drawn(name, "run-out")[0]) / 2
        shift *= cmath.rect(1, self.random.uniform(0, math.tau))
        if throw := _throw(feature) * ((name, "throw") in self.wanted):
            made = cmath.rect(
                abs(throw) + self._drawn(name, "throw")[0], self._drawn(name, "phase")[0] / ARCMIN_PER_RADIAN
            )
            shift = made * throw / abs(throw) - throw
        return shift.real, shift.imag, 0.0

    def _form(self, track: Track) -> Callable[[Array], Array]:
        """A wave that every lobe shares, and on a ring a turn of each lobe."""
        wave = self.waves[track.name] = float(abs(self._drawn(track.name, "form")[0]))
        waves, centre = max(4 * track.periods, 5), _throw(track)
        if isinstance(track, SphericalCamTrack):
            wave = self.waves[track.name] = 0.0
        elif track.periods > 1:
            self.lobes = self._drawn(track.name, "pitch", track.periods) / ARCMIN_PER_RADIAN

        def excess(points: Array) -> Array:
            angle = _angles(points - [centre.real, centre.imag, 0])
            if not isinstance(track, WallTrack) or track.periods == 1:
                return wave * np.cos(waves * angle)
            profile = track.wall.profile
            i, j = -profile.at(nearest(profile, points[:, :2]).parameter).normal.T
            lobe = np.rint(angle * track.periods / math.tau).astype(int) % track.periods
            return wave * np.cos(waves * angle) + self.lobes[lobe] * (points[:, 0] * j - points[:, 1] * i)

        return excess


def _angles(points: Array) -> Array:
    return np.arctan2(points[:, 1], points[:, 0])


def _throw(feature: object) -> complex:
    if isinstance(feature, WallTrack) and feature.circle:
        return complex(*feature.circle.centre)
    return complex(*feature.centre) if isinstance(feature, Rim) else 0j


def _hole_turns(holes: Holes, errors: list[MemberError]) -> tuple[Array, Array]:
    """Each hole's place as made, and how far that is turned about the axis."""
    made = np.array(holes.centres) + [complex(*error.shift[:2]) for error in errors]
    return made, np.angle(made / np.array(holes.centres))


def _right_values(planted: Planted, each: Characteristic, back: Array) -> list[float]:
    """What `each` should be off its nominal by. `back` turns the result's frame into that of the planted part."""
    feature, errors, part = each.feature, planted.errors[each.feature.name], planted.part
    sizes = np.array([error.size for error in errors])
    made = _throw(feature) + complex(*errors[0].shift[:2])
    if isinstance(feature, Face):
        # A ring is the same either way up, so its datum may be the other face.
        seen = feature.name if back[2, 2] > 0 else "bottom face"
        return (
            [2 * planted.waves[seen]]
            if each.measure == "flatness"
            else list(sizes * planted.outward(feature))
        )
    match each.measure:
        case "diameter" | "width" | "height":
            solid = isinstance(feature, Rim) or (isinstance(feature, Sphere) and not feature.hollow)
            return list(2 * sizes * (1 if solid else -1))
        case "depth":
            radius = (
                feature.bore_radius if isinstance(feature, Keyway) else getattr(feature, "shaft_radius", 0)
            )
            far = next(planted.errors[own.name][0].size for own in part.all(Cylinder) if own.radius == radius)
            return list((sizes + far) * (-1 if isinstance(feature, Keyway) else 1))
        case "position" if isinstance(feature, Holes):
            places, turns = _hole_turns(feature, errors)
            return list(2 * np.abs(places * np.exp(-1j * turns.mean()) - feature.centres))
        case "position" | "run-out":
            return [2 * abs(made)]
        case "throw":
            return [abs(made) - abs(_throw(feature))]
        case "phase":
            return [cmath.phase(made / _throw(feature)) * ARCMIN_PER_RADIAN]
        case "size":
            return list(sizes)
        case "form":
            return [-planted.waves[feature.name], planted.waves[feature.name]]
        case "pitch" if isinstance(feature, Track):
            lobes = planted.lobes if len(planted.lobes) > 1 else np.zeros(feature.periods)
            return list((lobes - lobes.mean()) * ARCMIN_PER_RADIAN * np.sign(back[2, 2]))
        case "pitch":
            rows = (*part.all(Slots), *part.all(MeridianGrooves))
            mean = np.mean([error.turn for row in rows for error in planted.errors[row.name]])
            return [(error.turn - mean) * ARCMIN_PER_RADIAN for error in errors]
    raise ValueError(f"no right value for the {each.name}")


def _right_profile(
    planted: Planted, track: Track, points: Array, standoff: float, back: Array
) -> list[float]:
    """`points` are those of the track, in the frame of the planted part."""
    clocking = planted.part.feature(planted.part.datums[-1].feature)
    if isinstance(clocking, Holes):
        first = complex(*(back @ [clocking.centres[0].real, clocking.centres[0].imag, 0])[:2])
        turns = _hole_turns(clocking, planted.errors[clocking.name])[1]
        points = turned(points, -turns[np.abs(np.array(clocking.centres) - first).argmin()])
    if back[2, 2] < 0:  # turned over, the part has its other face as the datum
        points = points + np.array([0, 0, planted.errors["bottom face"][0].size])
    gaps = (track.groove if isinstance(track, SphericalCamTrack) else track.wall).gap(points)  # type: ignore[attr-defined]
    return [float(gaps.min()) - standoff, float(gaps.max()) - standoff]


def trial(seed: int) -> Outcome:
    """Every other round of the kinds has one characteristic out of tolerance. Every third is probed with a stylus."""
    random, (round_number, kind) = np.random.default_rng(seed), divmod(seed, len(KINDS))
    design, part = _design(kind)
    wanted = characteristics(part)
    plantable = [
        each
        for each in wanted
        if each.measure not in ("profile", "depth", "height")
        and (each.unit != "mm" or each.limits.upper <= 0.2)
    ]
    planted = Planted(part, random, plantable[random.integers(len(plantable))] if round_number % 2 else None)
    stylus = 0.75 * (round_number % 3 == 2)
    scan = simulated_part_scan(
        design,
        part=part.name,
        errors=planted.errors,
        probe_radius=stylus,
        noise=1e-4,
        density=6 if part.all(Slots) else 3,
        seed=seed,
    )
    rotation, shift = Rotation.from_quat(random.normal(size=4)).as_matrix(), random.uniform(-300, 300, 3)
    result = inspect_part(design, scan @ rotation.T + shift, part=part.name, probe_radius=stylus)
    back = rotation.T @ result.alignment.matrix[:3, :3]

    misses, margin, unreached = {"": ("mm", 0.0)}, math.inf, 0
    for each, found in zip(wanted, result.characteristics, strict=True):
        if isinstance(each.feature, Track) and each.measure == "profile":
            own = next(track.comparison.measured for track in result.tracks if track.feature is each.feature)
            right = _right_profile(planted, each.feature, (own - shift) @ rotation, stylus, back)
        else:
            right = _right_values(planted, each, back)
        if stylus and found.value is None and each is not planted.spoilt:
            unreached += 1
            continue
        values = np.array(found.values, dtype=np.float64) - each.nominal
        # Equal lobes and holes may be numbered from any one. A cage's slots are fixed by its keyway.
        order = np.array if isinstance(each.feature, Slots | MeridianGrooves) else np.sort
        miss = np.abs(order(values) - order(right)).max() if len(values) == len(right) else math.inf
        misses[each.name] = (each.unit, float(np.nan_to_num(miss, nan=math.inf, posinf=math.inf)))
        lower = -math.inf if each.measure in ("flatness", "position", "run-out") else each.limits.lower
        margin = min(margin, min(min(right) - lower, each.limits.upper - max(right)) / ALLOWED[each.unit])
    swivels = [
        error.swivel * ARCMIN_PER_RADIAN for row in part.all(Slots) for error in planted.errors[row.name]
    ]
    if swivels:
        directions = np.array([slot.direction_arcmin for slot in result.slots], dtype=np.float64)
        misses["direction"] = ("arcmin", float(np.abs(directions - swivels).max()))
    return Outcome(
        f"seed {seed}: {KINDS[kind][0]} {part.name}",
        {unit: max((miss for own, miss in misses.values() if own == unit), default=0.0) for unit in ALLOWED},
        max(misses, key=lambda name: misses[name][1] / ALLOWED[misses[name][0]]),
        "good" if margin > 1 else "bad" if margin < -1 else "borderline",
        result.passed,
        unreached,
    )


def is_right(outcome: Outcome) -> bool:
    """Whether everything was recovered, and the verdict is the right one."""
    recovered = all(outcome.misses[unit] <= allowed for unit, allowed in ALLOWED.items())
    return recovered and outcome.right != ("bad" if outcome.passed else "good")


def run() -> Iterator[Row]:
    """200 parts."""
    outcomes = [trial(seed) for seed in range(TRIALS)]
    length, angle = (max(each.misses[unit] for each in outcomes) for unit in ALLOWED)
    counts = Counter((each.right, each.passed) for each in outcomes)
    yield Row(
        f"{TRIALS} parts, lengths", f"at most {1000 * length:.2f} µm off", "1 µm", length <= ALLOWED["mm"]
    )
    yield Row(f"{TRIALS} parts, angles", f"at most {angle:.3f}′ off", "0.2′", angle <= ALLOWED["arcmin"])
    yield Row(
        "out of the stylus's reach, and listed so",
        f"{sum(each.unreached for each in outcomes)} characteristics",
    )
    for right, wrong, word in (("bad", True, "passes"), ("good", False, "fails")):
        total = counts[right, True] + counts[right, False]
        yield Row(
            f"{total} {right} parts",
            f"{counts[right, wrong]} {word[:-1] if wrong is False else 'pass'}",
            f"none {word}",
            not counts[right, wrong],
        )
    yield from (
        Row(each.what, f"{each.worst}: {each.misses}, {each.right}")
        for each in outcomes
        if not is_right(each)
    )
