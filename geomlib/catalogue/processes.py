"""What each way of making a drive needs of its design. These are rules of thumb, not a standard's figures."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from geomlib.catalogue.fits import Limits, iso_fit


class Seat(Enum):
    """What a bore or a shaft is for: its ISO 286 class in metal, and its printed allowance in mm.

    The load on the input's bearings turns with the shaft, so their outer rings are the tight ones.
    """

    SPIGOT_BORE = ("H7", 0.2)
    SPIGOT = ("h6", 0.0)
    HUB_BORE = ("H7", 0.15)
    SHAFT_END = ("h6", 0.0)
    SLIDING_BEARING_BORE = ("H7", 0.1)
    TIGHT_BEARING_BORE = ("K7", 0.1)
    RACE_BORE = ("N7", 0.1)
    SLIDING_JOURNAL = ("h6", -0.1)
    TIGHT_JOURNAL = ("k6", -0.1)
    SEAL_BORE = ("H8", 0.1)
    DOWEL_HOLE = ("H7", 0.1)
    KEYWAY = ("JS9", 0.1)
    KEYSEAT = ("N9", 0.1)

    def __init__(self, fit: str, allowance: float) -> None:
        self.fit, self.allowance = fit, allowance


class Size(NamedTuple):
    """A diameter or a width as it is drawn, in mm, with its limits."""

    nominal: float
    limits: Limits


@dataclass(frozen=True)
class Process:
    """Lengths are in mm."""

    name: str
    clearance: float
    """Taken off the track's wall."""
    slot_clearance: float
    running_gap: float
    """Between parts that turn past each other."""
    least_wall: float
    """A thinner wall or bar gets a warning."""
    housing_wall: float
    """The usual metal round a seat or a screw, in a small gearbox."""
    tolerances: Mapping[str, float]
    """The defaults of `[tolerances]`."""
    position: float
    """The diameter of the zone for a seat's axis or a dowel hole's."""
    length: float
    """Plus or minus, on a length that locates another part."""
    track_finish: float | None
    """Ra in µm; None for as printed."""
    seat_finish: float | None
    machined: bool = True

    def size(self, seat: Seat, nominal: float) -> Size:
        """A seat for a mating part of `nominal` size. A printed one is drawn with its allowance."""
        if self.machined:
            return Size(nominal, iso_fit(nominal, seat.fit))
        return Size(nominal + seat.allowance, Limits.either_way(0.1))


def _tolerances(wall: float, element: float, pitch_arcmin: float) -> dict[str, float]:
    return {
        "wall": wall,
        "eccentric_radius": wall / 2,
        "eccentricity": wall / 2,
        "input_offset": wall / 2,
        "output_offset": wall / 2,
        "slot_width": wall,
        "element_diameter": element,
        "cage_pitch_arcmin": pitch_arcmin,
        "ring_pitch_arcmin": pitch_arcmin / 2,
    }


PROCESSES = {
    process.name: process
    for process in (
        Process(
            "printed", 0.2, 0.25, 0.3, 0.8, 2.4, _tolerances(0.1, 0.005, 10), 0.2, 0.15, None, None, False
        ),
        Process("milled", 0.03, 0.03, 0.1, 0.5, 2.0, _tolerances(0.01, 0.002, 1.5), 0.02, 0.03, 0.8, 1.6),
        Process("ground", 0.01, 0.01, 0.05, 0.5, 2.0, _tolerances(0.003, 0.001, 0.5), 0.008, 0.02, 0.2, 0.8),
    )
}

USUAL_PROCESS = PROCESSES["milled"]
"""It gives the fits and tolerances of a design that names no process, but none of its sizes."""
