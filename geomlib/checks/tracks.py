"""Checks of the paths and the elements on them. The parts can be sized only where these find no error."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from geomlib.checks.findings import Finding
from geomlib.curves.solve import least
from geomlib.drives.drive import Drive
from geomlib.drives.radial import RadialDrive
from geomlib.drives.spherical import SphericalDrive
from geomlib.drives.spherical_ridge import Ridge
from geomlib.errors import InputError
from geomlib.rounding import MICROMETRE, round_down, round_up

LIFT_WARNING_DEG = 60.0
"""Above this the elements press mostly on the cage's bars, and friction there takes much of the power."""
LIFT_ERROR_DEG = 80.0
LEAST_LIFT_DEG = 6.0
"""The friction angle of poorly lubricated steel. Flatter flanks wedge the elements."""
FEWEST_ELEMENTS = 3
SPHERICAL_CREST_MARGIN = 1.02
"""A spherical turn nearer than this to the ball's radius is a knife edge, unless it is trimmed to a ridge."""

_OFF_THE_AXIS = "Raise radius, or lower amplitude or element_diameter."


@lru_cache(maxsize=32)
def check_tracks(drive: RadialDrive | SphericalDrive) -> tuple[Finding, ...]:
    """Undercut, sharp crests, lift angle, elements touching and the largest cutter."""
    # Nothing of a generator runs until it is read, and so only if there is room.
    axis, own = (
        (_radial_axis(drive), _radial(drive))
        if isinstance(drive, RadialDrive)
        else (_spherical_axis(drive), _spherical(drive))
    )
    return (*axis, *_count(drive)) or (*_lift(drive), *_spacing(drive), *own)


def crest_radius(drive: Drive) -> float:
    """The centre path's least radius of curvature where it bends round the fixed cam's material, in mm."""
    path = drive.cut_path
    return turn_radius(-path.curvature_range[0], path.sphere_radius)


def element_gap(drive: Drive) -> float:
    """The least distance between neighbouring elements over a turn, in mm."""
    step = math.tau / drive.element_count
    track = drive.inner_track

    def apart(angle: np.ndarray) -> np.ndarray:
        return np.linalg.norm(track.at(angle + step).point - track.at(angle).point, axis=1)

    return least(apart, 0.0, math.tau / drive.periods)[1] - 2 * drive.element_radius


def turn_radius(curvature: float, sphere_radius: float | None) -> float:
    """The radius of curvature in space of a turn with this (geodesic) curvature. Infinite if it never turns."""
    if sphere_radius is not None:
        return 1 / math.hypot(max(curvature, 0.0), 1 / sphere_radius)
    return 1 / curvature if curvature > 0 else math.inf


def _lifts(drive: Drive) -> tuple[float, float]:
    """The least and the greatest lift, in mm."""
    lowest, highest = drive.law.lift(np.array([drive.law.valley, drive.law.peak]))[0]
    return float(lowest), float(highest)


def _radial_axis(drive: RadialDrive) -> Iterator[Finding]:
    if (left := drive.table.radius + _lifts(drive)[0] - drive.element_radius) <= 0:
        message = "The elements reach the axis; the input cam's least radius"
        yield Finding("axis", "error", message, left, 0, "mm", _OFF_THE_AXIS)


def _spherical_axis(drive: SphericalDrive) -> Iterator[Finding]:
    (lowest, highest), radius = _lifts(drive), drive.table.radius
    reach = math.degrees(max(-lowest, highest) / radius + math.asin(min(drive.wall_offset / radius, 1)))
    if reach >= 90:
        message = "The elements reach the axis; their greatest latitude"
        yield Finding("axis", "error", message, reach, 90, "deg", _OFF_THE_AXIS)


def _count(drive: Drive) -> Iterator[Finding]:
    if drive.element_count < FEWEST_ELEMENTS:
        yield Finding(
            "too-few-elements",
            "error",
            "So few elements leave the cage undriven at their dead points",
            drive.element_count,
            FEWEST_ELEMENTS,
            "elements",
            "Use periods + 1 elements, or more periods.",
        )


def _lift(drive: Drive) -> Iterator[Finding]:
    lift = math.degrees(drive.path.greatest_lift_angle)
    if lift > LIFT_WARNING_DEG:
        fatal = lift > LIFT_ERROR_DEG
        yield Finding(
            "lift-angle",
            "error" if fatal else "warning",
            "The flanks are steep, so the elements rub hard on the cage; greatest lift angle",
            lift,
            LIFT_ERROR_DEG if fatal else LIFT_WARNING_DEG,
            "deg",
            "Lower amplitude, or raise radius.",
        )
    elif lift < LEAST_LIFT_DEG:
        yield Finding(
            "lift-angle",
            "warning",
            "The flanks are so flat that the elements may wedge; greatest lift angle",
            lift,
            LEAST_LIFT_DEG,
            "deg",
            "Raise amplitude, or lower radius.",
        )


def _spacing(drive: Drive) -> Iterator[Finding]:
    gap = element_gap(drive)
    if gap <= 0:
        yield Finding(
            "elements-touch",
            "error",
            "Neighbouring elements touch; least gap",
            gap,
            0,
            "mm",
            f"Lower element_diameter well below {drive.table.element_diameter + gap:.4g} mm, or raise radius.",
        )


def _radial(drive: RadialDrive) -> Iterator[Finding]:
    tightest = turn_radius(drive.input_path.curvature_range[1], None)
    if tightest <= drive.element_radius:
        yield _undercut("The input cam is undercut", tightest, drive.element_radius, 2 * tightest)
    try:
        wall = drive.wall
    except InputError as error:
        lift = math.degrees(drive.path.greatest_lift_angle)
        yield Finding(
            "wall", "error", "The wall cannot be drawn at this lift angle", lift, lift, "deg", str(error)
        )
        return
    crest = crest_radius(drive)
    if crest <= drive.wall_offset:
        yield _sharp_crests(drive, crest)
    if drive.table.wall == "simplified":
        excess = drive.simplified_deviation[1]
        if excess > drive.table.clearance + 1e-6:
            yield Finding(
                "simplified-wall",
                "warning",
                "The simplified wall leaves excess material on the exact one, so the drive may jam; greatest excess",
                excess,
                drive.table.clearance,
                "mm",
                f'Raise clearance to {round_up(excess, MICROMETRE):g} mm, or use wall = "exact".',
            )
    yield _cutter(wall.largest_cutter, "end mill that finishes the ring's troughs")


def _spherical(drive: SphericalDrive) -> Iterator[Finding]:
    crest, needed = crest_radius(drive), SPHERICAL_CREST_MARGIN * drive.wall_offset
    ridge = Ridge(drive.track, drive.wall_offset)
    if crest < needed and ridge.is_whole_trim:
        if ridge.exists:
            yield _sharp_crests(drive, crest)
    elif crest < needed:
        largest = 2 * (crest / SPHERICAL_CREST_MARGIN - drive.table.clearance)
        yield _undercut("The outer cam's crests are undercut", crest, needed, largest)
    tightest = turn_radius(max(map(abs, drive.input_path.curvature_range)), drive.table.radius)
    needed = SPHERICAL_CREST_MARGIN * drive.element_radius
    if tightest < needed:
        yield _undercut(
            "The inner cam's groove is undercut", tightest, needed, 2 * tightest / SPHERICAL_CREST_MARGIN
        )
    yield _cutter(2 * drive.wall_offset, "ball mill that finishes the outer cam")


def _sharp_crests(drive: Drive, crest: float) -> Finding:
    return Finding(
        "sharp-crests",
        "warning",
        "The crests are trimmed to sharp edges, where the elements lose contact; the path's crest radius",
        crest,
        drive.wall_offset,
        "mm",
        f"For round crests lower element_diameter below {2 * (crest - drive.table.clearance):.4g} mm, "
        "lower amplitude, or raise radius.",
    )


def _undercut(what: str, radius: float, needed: float, largest: float) -> Finding:
    return Finding(
        "undercut",
        "error",
        f"{what}; the path's least radius of curvature",
        radius,
        needed,
        "mm",
        f"Lower element_diameter below {largest:.4g} mm, lower amplitude, or raise radius.",
    )


def _cutter(diameter: float, what: str) -> Finding:
    usable = round_down(diameter, MICROMETRE)
    return Finding(
        "largest-cutter", "note", f"The largest {what}", usable, usable, "mm", "Use this diameter or less."
    )
