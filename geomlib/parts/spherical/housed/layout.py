"""The sizes and heights of a housed stage as a whole, in mm and in the stage's frame."""

import math
from dataclasses import dataclass
from functools import cached_property

from geomlib.catalogue.fasteners import SCREWS, Screw
from geomlib.catalogue.motors import MotorFlange
from geomlib.drives.spherical import SphericalDrive
from geomlib.parts.housing.input_end import PILOT_DEPTH, InputEnd
from geomlib.parts.housing.rules import RUN_OUT, Rules, Screws
from geomlib.parts.keying import Key
from geomlib.parts.making import Making
from geomlib.parts.spherical.housed.ends import FLOAT, KEYWAY_RUN_OUT, InputSide, OutputSide
from geomlib.parts.spherical.housed.fastening import Dowels, ScrewedJoint, screw_ring, usual_screw
from geomlib.parts.spherical.sizes import cage_size, inner_cam_size, running_gap, shaft_size
from geomlib.rounding import round_down, round_up
from geomlib.schema.housing import HousingTable


@dataclass(frozen=True, eq=False)
class Layout:
    """One stage."""

    input: InputSide
    output: OutputSide
    below: "Layout | None" = None
    """The stage that drives it. The housing is at least as wide as that one's."""

    @property
    def drive(self) -> SphericalDrive:
        return self.input.drive

    @property
    def rules(self) -> Rules:
        return self.input.rules

    @property
    def motor(self) -> MotorFlange | None:
        return None if self.below else self.rules.table.motor

    @property
    def cavity_radius(self) -> float:
        return round_up(cage_size(self.drive).outer_radius + self.rules.air, 0.5)

    @cached_property
    def case_screws(self) -> ScrewedJoint:
        """They draw the input cover onto the housing. The mounting holes lie on their circle, at the other end."""
        below = self.below and self.below.case_screws.screws
        size = max(usual_screw(self.cavity_radius), below.size if below else SCREWS[min(SCREWS)])
        inside = max(
            self.cavity_radius, self.output.nose_radius, self.below.output.nose_radius if self.below else 0
        )
        circle = max(round_up(inside + self._beside(size), 0.5), below.circle_radius if below else 0.0)
        return ScrewedJoint("case screw", screw_ring(size, circle), self.input.face, upward=True)

    @property
    def case_dowels(self) -> Dowels:
        return Dowels("case dowel", self.case_screws)

    @cached_property
    def radius(self) -> float:
        """Of the housing and the input cover."""
        screws, motor = self.case_screws.screws, self.motor
        radii = [screws.circle_radius + self._beside(screws.size), self.cavity_radius + self.rules.wall]
        if motor and motor.tapped:  # the heads of its screws lie under the cover
            radii.append(motor.circle_diameter / 2 + self._beside(SCREWS[motor.thread]))
        return round_up(max(radii), 0.5)

    @property
    def mounting_face(self) -> float:
        """The height of the housing's shoulder."""
        return self.output.ceiling + round_up(
            max(1.5 * self.rules.wall, self.case_screws.screws.size.thread), 0.5
        )

    @property
    def bottom(self) -> float:
        """The height of the input cover's outer face."""
        return round_down(min(self.input.least_bottom, self.case_screws.sunk), 0.5)

    @cached_property
    def through_screws(self) -> ScrewedJoint | None:
        """Four from the housing's shoulder, into a motor flange or an adapter under the cover."""
        if not (self.motor or self.below):
            return None
        between = self.case_screws.screws.turned(0.5)
        half = len(between.angles) // 2
        screws = between._replace(angles=tuple(between.angles[k] for k in (1, half - 1, half + 1, -1)))
        return through_joint("through screw", screws, self.mounting_face, self.bottom)

    @property
    def collar(self) -> tuple[float, float, float] | None:
        """The bore, the outside diameter and the width of the collar that clamps a motor's shaft."""
        return InputEnd(self.rules, self.input.bearing, 0.0).collar if self.motor else None

    @property
    def shaft_end(self) -> float:
        """The height of the shaft's lower end."""
        if not self.motor:
            return self.bottom - shaft_size(self.drive).length
        # The motor's shaft reaches no higher than the inner cam, where there is a keyseat or a seat.
        tip = -inner_cam_size(self.drive).half_height - FLOAT - KEYWAY_RUN_OUT
        lowest = self.bottom - FLOAT - (self.collar[2] + 2 * FLOAT if self.collar else 0.0)
        end = min(lowest, tip - self.motor.shaft_length + PILOT_DEPTH + self.rules.air)
        return round_down(min(end, self._highest_motor_face(self.motor) + PILOT_DEPTH + self.rules.air), 0.5)

    @property
    def motor_face(self) -> float:
        return self.shaft_end - self.rules.air - PILOT_DEPTH

    @property
    def input_key(self) -> Key | None:
        """That of a free shaft end."""
        return None if self.motor else free_end_key(self.drive, self.shaft_end)

    def _highest_motor_face(self, motor: MotorFlange) -> float:
        """At which the holes of the through screws and of the motor's screws stay blind."""
        thread = max(self.case_screws.screws.size.thread, motor.thread)
        return self.bottom - 2 * thread - RUN_OUT - self.rules.wall

    def _beside(self, size: Screw) -> float:
        """From a screw's axis to a wall."""
        return size.counterbore / 2 + self.rules.thin


def lay_out(stages: list[tuple[SphericalDrive, Making]], table: HousingTable) -> list[Layout]:
    """Raises `Misfit`, now or when a size is asked for, where a bearing or a screw has no room."""
    layouts: list[Layout] = []
    for index, (drive, making) in enumerate(stages):
        size, thin = cage_size(drive).outer_radius, drive.table.least_wall or 0.0
        side = InputSide(drive, Rules.of(table, making, size, running_gap(drive), thin))
        driven = next((free_end_key(each, 0.0) for each, _ in stages[index + 1 :]), None)
        layouts.append(Layout(side, OutputSide(side, driven), layouts[-1] if layouts else None))
    return layouts


def through_joint(name: str, screws: Screws, top: float, face: float) -> ScrewedJoint:
    """Screws that point down from the height `top`, sunk as deep as a usual length needs."""
    longest = ScrewedJoint(name, screws, face, upward=False, least_grip=top - face - screws.head_depth)
    grips = range(math.floor(longest.least_grip), 0, -1)
    return next(joint for grip in grips if (joint := longest._replace(least_grip=grip)).sunk <= top + 1e-9)


def free_end_key(drive: SphericalDrive, end: float) -> Key:
    """For a hub on the shaft's free end, which is at the height `end`."""
    size = shaft_size(drive)
    return Key(2 * size.radius, end + min(4 * size.radius, size.length - FLOAT), end)
