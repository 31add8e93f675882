"""The proportions that all the parts of one housing share, and the screws that tie them together."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from geomlib.catalogue.fasteners import Screw
from geomlib.catalogue.processes import Process, Seat
from geomlib.parts import bought
from geomlib.parts.features import Holes
from geomlib.parts.gearbox import Pose, frame, turning
from geomlib.parts.making import Making
from geomlib.parts.part import Part
from geomlib.parts.turning import Step, seat
from geomlib.rounding import round_up
from geomlib.schema.housing import HousingTable

CHAMFER = 0.5
"""In mm, on every outer corner that has room for it."""
ENGAGEMENT = 1.5
"""The least length of a screw in its thread, in diameters."""
RUN_OUT = 2.0
"""In mm: how much deeper a blind hole is drilled than it is tapped."""


@dataclass(frozen=True)
class Rules:
    """Lengths are in mm."""

    table: HousingTable
    making: Making
    wall: float
    """The usual metal round a seat, and the thickness of a lip."""
    air: float
    """Between parts that turn past each other."""
    thin: float
    """The least metal beside a hole."""

    @classmethod
    def of(cls, table: HousingTable, making: Making, size: float, running_gap: float, thin: float) -> "Rules":
        """For a mechanism of radius `size`, whose check warns of a wall under `thin`."""
        wall = table.wall or max(making.process.housing_wall, round_up(0.04 * size, 0.5))
        thin = max(thin, making.process.least_wall) + (0.05 if making.process.machined else 0.15)
        return cls(table, making, wall, max(round_up(running_gap), 0.5), thin)

    @property
    def process(self) -> Process:
        return self.making.process

    def seat(self, name: str, diameter: float, bottom: float, purpose: Seat) -> Step:
        """The step that takes a mating part of that diameter."""
        return seat(name, diameter, bottom, purpose, self.process)

    def land(self, hole: float) -> float:
        """The metal on either side of a hole of that diameter."""
        return max(0.3 * hole, self.thin)


class Screws(NamedTuple):
    """Equal screws parallel to the axis, on one circle about it."""

    size: Screw
    circle_radius: float
    angles: tuple[float, ...]

    def turned(self, share: float) -> "Screws":
        """The places that lie `share` of a step beyond each screw."""
        step = math.tau / len(self.angles)
        return self._replace(angles=tuple(angle + share * step for angle in self.angles))

    @property
    def head_depth(self) -> float:
        """Of a counterbore that sinks the head."""
        return self.size.thread + 0.5

    def clearance_holes(self, name: str, top: float, bottom: float, counterbore: float = 0.0) -> Holes:
        """Through holes, counterbored from below to that depth."""
        return Holes(
            name=name,
            purpose="clearance",
            diameter=self.size.clearance_hole,
            circle_radius=self.circle_radius,
            angles=self.angles,
            top=top,
            bottom=bottom,
            from_top=not counterbore,
            counterbore_diameter=self.size.counterbore if counterbore else 0.0,
            counterbore_depth=counterbore,
        )

    def tapped_holes(self, name: str, face: float, thread_depth: float, *, from_top: bool = False) -> Holes:
        """Blind holes that open in the face at that height."""
        depth = thread_depth + RUN_OUT
        return Holes(
            name=name,
            purpose="tapped",
            diameter=self.size.tap_drill,
            circle_radius=self.circle_radius,
            angles=self.angles,
            top=face if from_top else face + depth,
            bottom=face - depth if from_top else face,
            through=False,
            from_top=from_top,
            thread=self.size.thread,
            thread_depth=thread_depth,
        )

    def upward(self, seat_z: float, speed: float = 0.0) -> list[Pose]:
        """The poses of screws that point up from heads at that height, on a part that turns at `speed`."""
        return on_circle(self.circle_radius, self.angles, seat_z, speed, inverted=True)


class Seal(NamedTuple):
    """A radial lip seal, in mm."""

    shaft: float
    bore: float
    width: float

    @classmethod
    def on(cls, shaft: float, least_bore: float = 0.0) -> "Seal":
        """One of slim section."""
        bore = max(shaft + (6 if shaft < 40 else 8), math.ceil(least_bore))
        return cls(shaft, bore, 4.0 if shaft < 40 else 5.0)

    @property
    def part(self) -> Part:
        return bought.seal(*self)


def on_circle(
    radius: float, angles: tuple[float, ...], z: float, speed: float, *, inverted: bool = False
) -> list[Pose]:
    """The poses of members on a circle, on a part that turns at `speed`."""
    return [turning(speed, frame(angle) @ frame(x=radius, z=z, inverted=inverted)) for angle in angles]
