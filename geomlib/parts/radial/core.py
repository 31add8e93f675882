"""What every radial stage has, housed or not: ring, eccentric, cage, elements, and the races of its rows."""

from typing import NamedTuple

from geomlib.drives.radial import RadialDrive
from geomlib.parts import bought
from geomlib.parts.assembling import Assembling
from geomlib.parts.gearbox import BearingPlace, Way, frame, turning
from geomlib.parts.making import Making
from geomlib.parts.part import Part
from geomlib.parts.radial.cage import element, element_poses
from geomlib.parts.radial.eccentric import race_ring


class Core(NamedTuple):
    """The names of a stage's members in the assembly."""

    ring: str
    eccentric: str
    cage: str
    elements: list[str]
    races: list[list[str]]
    """For each row, its bearing and then any race ring. Empty for plain cams."""


def place_core(
    gearbox: Assembling, drive: RadialDrive, making: Making, parts: tuple[Part, Part, Part]
) -> Core:
    """Add the ring, the eccentric and the cage in `parts`, and all between them."""
    speeds = (0.0, 1.0, 1 / drive.ratio)
    ring, eccentric, cage = (gearbox.place(*each) for each in zip(parts, map(turning, speeds), strict=True))
    elements = gearbox.place_each(element(drive, making), element_poses(drive))
    return Core(ring, eccentric, cage, elements, _place_races(gearbox, drive, making))


def fit_races(gearbox: Assembling, core: Core, rows: range) -> None:
    """The steps that put those rows' bearings on the eccentric: the first of several from above, others from below."""
    for row in rows if core.races else ():
        bearing, *ring = core.races[row]
        way: Way = "down" if row == 0 and len(core.races) > 1 else "up"
        gearbox.step(f"Press the bearing of row {row + 1} onto its seat, up to the collar.", bearing, way)
        gearbox.step(f"Press the race ring of row {row + 1} onto the middle of its bearing.", ring, way)


def load_elements(gearbox: Assembling, core: Core) -> None:
    """The steps that fill a cage which is on its eccentric, and close it with a straight-walled ring."""
    gearbox.step("Grease the slots, and push the elements in from outside.", core.elements, "inward")
    gearbox.step(
        "Turn the ring until its track matches the elements, and lower it over them.", core.ring, "down"
    )


def load_grooved_ring(gearbox: Assembling, core: Core) -> None:
    """The steps that fill an empty cage inside a grooved ring, whose lips bar the way along the axis."""
    gearbox.step("Stand the cage upright.", core.cage, "first")
    gearbox.step("Lower the ring round it.", core.ring, "down")
    gearbox.step(
        "Grease the slots, and push the elements into the groove from inside.", core.elements, "outward"
    )


def _place_races(gearbox: Assembling, drive: RadialDrive, making: Making) -> list[list[str]]:
    if drive.race is None:
        return []
    ring, races = race_ring(drive, making), []
    for number, row in enumerate(drive.rows, start=1):
        pose = turning(1.0, frame(row.phase) @ frame(x=drive.table.amplitude, z=row.z))
        names = gearbox.place_each(bought.bearing(drive.race.bearing), [pose], "eccentric-bearing")
        if ring:
            names += gearbox.place_each(ring, [pose])
            gearbox.pressed.append((names[1], names[0]))
        races.append(names)
        place = "eccentric" if len(drive.rows) == 1 else f"eccentric, row {number}"
        gearbox.bearings.append(
            BearingPlace(place, "eccentric", drive.race.bearing, row.z, making.stage, number)
        )
    return races
