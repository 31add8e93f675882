"""The unbalance of what turns with the input, and the counterweight that cancels a single row's.

An unbalance is a mass times its distance from the axis: here in g·mm, as x + iy at input angle 0.
"""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from geomlib.drives.misfit import Misfit
from geomlib.drives.radial import RadialDrive
from geomlib.parts.making import Making
from geomlib.parts.part import Part
from geomlib.parts.radial.sizes import cage_size, cam_span, race_width, ring_opening, running_gap

_G_MM3 = 1e-6  # for each kg/m³
_LEAST_OFFSET = 0.5  # mm


class Counterweight(NamedTuple):
    """A disc on the eccentric, whose centre lies `offset` from the axis, `angle` from +X."""

    radius: float
    offset: float
    angle: float
    top: float
    bottom: float
    unbalance: complex


def row_unbalance(drive: RadialDrive, making: Making, cam: str, element: Part) -> complex:
    """Of the first row's cam, bearing, race ring and elements. `cam` names the part that carries the row."""
    top, bottom = cam_span(drive, 0)
    density = making.material(cam, "input cam").density_kg_m3 * _G_MM3
    if race := drive.race:
        seat = density * math.pi / 4 * race.bearing.bore**2 * (top - bottom)
        ring = math.pi * race.wall * (race.diameter - race.wall) * race_width(drive)
        ring *= making.material("race-ring", "race").density_kg_m3 * _G_MM3
        turning = complex((seat + 1000 * race.bearing.mass_kg + ring) * drive.table.amplitude)
    else:
        turning = density * (top - bottom) * _first_moment(drive)
    # The elements' centre of mass turns with the input, at the first harmonic of their lift.
    phase = np.linspace(0, math.tau, 256, endpoint=False)
    centre = complex((drive.input_law.lift(phase)[0] * np.exp(1j * phase)).mean())
    return turning + drive.element_count * 1000 * element.material.mass_kg(element.blank.volume) * centre


def counterweight(
    drive: RadialDrive, making: Making, cam: str, element: Part, hub_radius: float
) -> Counterweight:
    """The thinnest disc above the cage that cancels one row, encloses `hub_radius`, and lets the ring pass."""
    wanted = row_unbalance(drive, making, cam, element)
    reach = ring_opening(drive).radius_range[0] - running_gap(drive)
    nearest = max(hub_radius + 0.5, reach / 3)  # a third gives the disc its greatest moment
    radius = math.ceil(5 * (reach + nearest)) / 10
    if reach - radius < _LEAST_OFFSET:
        cure = "Set eccentric.balance = false, or raise drive.radius."
        raise Misfit("A counterweight has no room; its offset", reach - radius, _LEAST_OFFSET, cure)
    layer = making.material(cam, "input cam").density_kg_m3 * _G_MM3 * math.pi * radius**2
    thickness = max(math.ceil(2 * abs(wanted) / (layer * (reach - radius))) / 2, 1.5)
    offset, angle = round(abs(wanted) / (layer * thickness), 2), cmath.phase(-wanted)
    under = max(cage_size(drive).top, drive.rows[0].z + race_width(drive) / 2, 0.0)
    bottom = math.ceil(10 * (under + max(running_gap(drive), 0.5))) / 10
    unbalance = cmath.rect(layer * thickness * offset, angle)
    return Counterweight(radius, offset, angle, bottom + thickness, bottom, unbalance)


def unbalance_left(
    drive: RadialDrive, making: Making, cam: str, element: Part, weight: Counterweight | None
) -> dict[str, float]:
    """The static unbalance of a stage, and its couple about the middle of the ring."""
    first, (top, bottom) = row_unbalance(drive, making, cam, element), cam_span(drive, 0)
    masses = []
    for number, row in enumerate(drive.rows):
        upper, lower = cam_span(drive, number)
        # The plain cams at the ends are a little wider than one between them.
        wider = 0.0 if drive.race else (upper - lower) - (top - bottom)
        extra = wider * making.material(cam, "input cam").density_kg_m3 * _G_MM3 * _first_moment(drive)
        masses.append((row.z, (first + extra) * cmath.rect(1, row.phase)))
    if weight:
        masses.append(((weight.top + weight.bottom) / 2, weight.unbalance))
    return {
        "unbalance_g_mm": round(abs(sum(each for _, each in masses)), 6),
        "unbalance_couple_g_mm2": round(abs(sum((z + drive.width / 2) * each for z, each in masses)), 6),
    }


@lru_cache(maxsize=8)
def _first_moment(drive: RadialDrive) -> complex:
    """∬ (x + iy) dA of the first row's plain cam, in mm³, by Green's theorem."""
    pieces = drive.input_wall.profile.pieces
    x = sum(piece.integral(lambda at: at.point[:, 0] ** 2 * at.tangent[:, 1] / 2) for piece in pieces)
    y = sum(piece.integral(lambda at: -(at.point[:, 1] ** 2) * at.tangent[:, 0] / 2) for piece in pieces)
    return complex(x, y)
