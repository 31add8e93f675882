"""The input end of a housing: the shaft from its upper bearing up, and what the cover has round it.

The input points up. A lip in the cover holds the bearing's outer ring, so the bearing goes in from inside.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from geomlib.catalogue.bearings import Bearing
from geomlib.catalogue.fasteners import SCREWS, standard_key, standard_shaft
from geomlib.catalogue.processes import Seat
from geomlib.drives.misfit import Misfit
from geomlib.parts.features import Feature, Flat, Slit
from geomlib.parts.housing.rules import ENGAGEMENT, RUN_OUT, Rules, Seal
from geomlib.parts.keying import Key, keyway
from geomlib.parts.turning import Step
from geomlib.rounding import round_up

PILOT_DEPTH = 3.5
"""In mm, of the recess for a motor's pilot."""

_FLAT_DEPTH = 0.5  # mm, of a motor shaft's flat
_FLAT_START = 10.0  # mm from the motor's face


@dataclass(frozen=True)
class InputEnd:
    """All that stands on the underside of the upper input bearing, which is at the height `bottom`."""

    rules: Rules
    bearing: Bearing
    bottom: float
    least_top: float = -math.inf
    """The least height of the cover's outer face, for the sake of what else is in the cover."""

    @property
    def bearing_top(self) -> float:
        return self.bottom + self.bearing.width

    @cached_property
    def top(self) -> float:
        """The height of the cover's outer face."""
        rules, motor = self.rules, self.rules.table.motor
        above = rules.air + rules.wall + (self.seal.width if self.seal else 0.0)
        above += self.collar[2] + 2 * rules.air if self.collar else 0.0
        top = self.bearing_top + above + (PILOT_DEPTH if motor else 0.0)
        if motor and not motor.tapped:
            top = max(top, self.bottom + ENGAGEMENT * motor.thread + RUN_OUT + rules.wall)
        return round_up(max(top, self.least_top), 0.5)

    @property
    def end_diameter(self) -> float:
        """Of the shaft above its journal."""
        journal, motor = self.bearing.bore, self.rules.table.motor
        if motor:
            return min(journal, math.ceil(motor.shaft_diameter + 3)) if self._clamped else journal
        stepped, hole = standard_shaft(journal - 0.5), self.rules.table.through_hole
        under_key = (stepped - hole) / 2 - standard_key(stepped).shaft_depth
        return journal if hole and under_key < self.rules.thin else stepped

    @property
    def seal(self) -> Seal | None:
        return Seal.on(self.end_diameter) if self.rules.table.seals and not self.rules.table.motor else None

    @property
    def collar(self) -> tuple[float, float, float] | None:
        """The bore, the outside diameter and the width of the collar that clamps a motor's shaft."""
        neck = self.end_diameter
        return (neck, math.ceil(1.5 * neck + 6), max(8.0, math.ceil(0.55 * neck))) if self._clamped else None

    @property
    def collar_top(self) -> float:
        return self.top - PILOT_DEPTH - self.rules.air

    @property
    def key(self) -> Key | None:
        """That of a free shaft end."""
        if self.rules.table.motor:
            return None
        length = max(10, math.ceil(min(1.5 * self.end_diameter, 12 + 0.4 * self.end_diameter)))
        return Key(self.end_diameter, self.top + 1 + length, self.top + 1)

    @property
    def shaft_top(self) -> float:
        if self.key:
            return self.key.top
        return self.collar_top if self._clamped else self.bearing_top

    def shaft_steps(self, journal_bottom: float) -> list[Step]:
        """The shaft's outside, down to the end of its upper journal."""
        name = "neck" if self._clamped else "shaft end"
        return [
            self.rules.seat(name, self.end_diameter, self.bearing_top, Seat.SHAFT_END),
            self.rules.seat("upper journal", self.bearing.bore, journal_bottom, Seat.SLIDING_JOURNAL),
        ]

    def shaft_inside(self, bottom: float) -> list[Step]:
        """The hole right through a shaft that ends at `bottom`."""
        if motor := self.rules.table.motor:
            return [self.rules.seat("motor bore", motor.shaft_diameter, bottom, Seat.HUB_BORE)]
        return [Step("through hole", self.rules.table.through_hole / 2, bottom)]

    def shaft_features(self, bottom: float) -> list[Feature]:
        """What passes the torque into a shaft that ends at `bottom`."""
        table, process = self.rules.table, self.rules.process
        if table.motor is None:
            return [self.key.keyseat("keyseat", process)] if self.key else []
        radius, top = table.motor.shaft_diameter / 2, self.shaft_top
        if self.collar:
            reach = self.end_diameter / 2
            return [
                Slit(name="slit", width=1.0, reach=reach, angle=0.0, top=top, bottom=self.bearing_top + 1)
            ]
        if table.motor_joint == "keyed":
            size = standard_key(2 * radius)
            return [keyway(radius, size.width, size.hub_depth, 0.0, (top, bottom), process)]
        diameter, limits = process.size(Seat.HUB_BORE, 2 * radius)
        top = min(top, self.top - _FLAT_START)
        return [
            Flat(
                name="flat",
                bore_radius=diameter / 2,
                distance=diameter / 2 - _FLAT_DEPTH,
                angle=0.0,
                top=top,
                bottom=bottom,
                limits=limits._replace(fit=""),
            )
        ]

    def cover_steps(self) -> list[Step]:
        """The cover's inside, from its outer face down to the end of the bearing's seat."""
        rules, bearing, motor, steps = self.rules, self.bearing, self.rules.table.motor, []
        if motor:
            steps.append(
                rules.seat("pilot recess", motor.pilot_diameter, self.top - PILOT_DEPTH, Seat.SEAL_BORE)
            )
        if motor and self.collar:
            pocket = self.collar[1] / 2 + rules.air
            if pocket > motor.pilot_diameter / 2:
                cure = 'Use motor_bore = "keyed", or a larger flange.'
                raise Misfit(
                    "The clamp collar does not pass the motor's pilot; its diameter",
                    motor.pilot_diameter,
                    2 * pocket,
                    cure,
                )
            steps.append(Step("collar pocket", pocket, self.collar_top - self.collar[2] - rules.air))
        if self.seal:
            steps.append(rules.seat("seal seat", self.seal.bore, self.top - self.seal.width, Seat.SEAL_BORE))
        relief = bearing.outer_diameter / 2 - bearing.shoulder
        hole = self.end_diameter / 2 + rules.air
        if hole < relief - 0.5:
            steps.append(Step("shaft hole", hole, self.bearing_top + rules.air))
        seat = rules.seat("bearing seat", bearing.outer_diameter, self.bottom, Seat.TIGHT_BEARING_BORE)
        return [*steps, Step("lip", relief, self.bearing_top), seat]

    @property
    def _clamped(self) -> bool:
        return self.rules.table.motor_joint == "clamped"


def largest_input_bearing(rules: Rules) -> float:
    """The greatest outside diameter that a motor's screws leave for the upper bearing."""
    if (motor := rules.table.motor) is None:
        return math.inf
    width = SCREWS[motor.thread].counterbore if motor.tapped else motor.thread
    return motor.circle_diameter - width - 2 * rules.thin
