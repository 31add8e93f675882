"""The sizes and heights at the two ends of a housed stage, in mm and in the stage's frame."""

import math
from dataclasses import dataclass
from functools import cached_property

from geomlib.catalogue.bearings import Bearing
from geomlib.catalogue.circlips import Circlip, standard_circlip
from geomlib.catalogue.fasteners import SCREWS, standard_key
from geomlib.drives.misfit import Misfit
from geomlib.drives.spherical import SphericalDrive
from geomlib.parts.housing.rules import Rules, Screws, Seal
from geomlib.parts.keying import Key
from geomlib.parts.spherical.housed.bearings import hub_bearing, lip_radius, shaft_bearing, widest_lip
from geomlib.parts.spherical.housed.fastening import Dowels, ScrewedJoint, screw_ring, usual_screw
from geomlib.parts.spherical.sizes import cage_size, foot_size, section_radius, shaft_size, spigot_depth
from geomlib.rounding import round_down, round_up
from geomlib.schema.bearings import named_bearing

FLOAT = 1.0
"""In mm: the room beside a bearing's turning ring."""
COVER_GAP = 0.2
"""In mm, under the output cover's rim, so that its screws clamp the bearings."""
KEYWAY_RUN_OUT = 3.0
"""In mm: the length of the recess in which a slotting tool ends a blind keyway."""

_THROAT = 1.5  # mm, of a cover's narrowest bore


@dataclass(frozen=True, eq=False)
class InputSide:
    """The outer cam's foot, the shaft's two bearings, and the middle of the input cover."""

    drive: SphericalDrive
    rules: Rules

    @property
    def face(self) -> float:
        """The height at which the foot and the housing stand on the cover."""
        return foot_size(self.drive).bottom

    @cached_property
    def foot_screws(self) -> ScrewedJoint:
        bolts = foot_size(self.drive).bolts
        if bolts.diameter not in SCREWS:
            nearest = min(max(bolts.diameter, min(SCREWS)), max(SCREWS))
            cure = f"Set outer_cam.bolt_diameter = {nearest:g}."
            raise Misfit(
                "A housing takes screws from M2 to M20; the foot's thread", bolts.diameter, nearest, cure
            )
        screws = Screws(SCREWS[bolts.diameter], bolts.circle_radius, bolts.angles)
        return ScrewedJoint("foot screw", screws, self.face, upward=True)

    @property
    def foot_dowels(self) -> Dowels:
        return Dowels("foot dowel", self.foot_screws)

    @cached_property
    def bearing(self) -> Bearing:
        """The locating one, and its like in the cage."""
        drive, screws, cage = self.drive, self.foot_screws.screws, cage_size(self.drive)
        roof = section_radius(cage.inner_radius, cage.ceiling)
        room = min(screws.circle_radius - screws.size.counterbore / 2, roof) - self.rules.thin
        named = named_bearing(self.rules.table.input_bearing)
        bearing = shaft_bearing(named, 2 * shaft_size(drive).radius, drive.journal, 2 * room)
        if (bore := foot_size(drive).bore_radius) > widest_lip(bearing):
            message = "The outer cam's foot does not hold the shaft's bearing; the greatest bore that would"
            cure = "Lower outer_cam.bore_diameter, or choose a larger housing.input_bearing."
            raise Misfit(message, 2 * widest_lip(bearing), 2 * bore, cure)
        return bearing

    @property
    def bearing_bottom(self) -> float:
        return self.face - self.bearing.width

    @property
    def circlip(self) -> Circlip:
        return standard_circlip(self.bearing.bore)

    @property
    def circlip_pocket_bottom(self) -> float:
        return self.bearing_bottom - self.circlip.thickness - self.rules.air

    @property
    def seal(self) -> Seal | None:
        return Seal.on(self.bearing.bore) if self.rules.table.seals else None

    @property
    def least_bottom(self) -> float:
        """The height of the cover's outer face that the shaft and the foot need."""
        closed = self.circlip_pocket_bottom - _THROAT - (self.seal.width if self.seal else 0.0)
        return min(closed, self.foot_screws.sunk)

    @property
    def pilot_top(self) -> float:
        """The height of the upper face of the bearing in the cage."""
        return cage_size(self.drive).ceiling + FLOAT / 2 + self.bearing.width

    @property
    def pilot_seal(self) -> Seal | None:
        """Above that bearing, it keeps the grease out of a hole through the gearbox."""
        return self.seal if self.rules.table.through_hole else None

    @property
    def shaft_top(self) -> float:
        return self.pilot_top + (FLOAT + self.pilot_seal.width if self.pilot_seal else 0.0)

    @property
    def pocket_top(self) -> float:
        """Of all that the cage has for the shaft."""
        return self.shaft_top + FLOAT


@dataclass(frozen=True, eq=False)
class OutputSide:
    """The cage's hub, its bearings in the housing's nose, and the output cover."""

    input: InputSide
    next_shaft: Key | None = None
    """The keyed end of a second stage's shaft, in that stage's frame, if the hub is to drive it."""

    @property
    def style(self) -> str:
        """Of the hub's end: "flange", "shaft" or "socket"."""
        return "socket" if self.next_shaft else self.input.rules.table.output

    @cached_property
    def bearing(self) -> Bearing:
        drive, rules, bolts = self.input.drive, self.input.rules, cage_size(self.input.drive).bolts
        named = None if self.next_shaft else named_bearing(rules.table.output_bearing)
        inside_heads = 2 * (bolts.circle_radius - 0.8 * bolts.diameter - rules.air)
        usual = 1.1 * drive.table.radius, 1.5 * cage_size(drive).outer_radius
        return hub_bearing(named, self._least_hub(), inside_heads, usual)

    @property
    def circlip(self) -> Circlip:
        return standard_circlip(self.bearing.bore)

    @property
    def seal(self) -> Seal | None:
        return Seal.on(self.bearing.bore) if self.input.rules.table.seals else None

    @property
    def shoulder_radius(self) -> float:
        return self.bearing.bore / 2 + self.bearing.shoulder

    @cached_property
    def boss(self) -> tuple[float, float] | None:
        """The radius and the top of a boss round the shaft's bearing, where the hub's shoulder is too slim for it."""
        radius = round_up(self.input.bearing.outer_diameter / 2 + self._metal, 0.5)
        return (radius, self._pocket_roof) if radius > self.shoulder_radius else None

    @cached_property
    def ceiling(self) -> float:
        """Of the housing's cavity, above the tie bolts' heads."""
        cage, air = cage_size(self.input.drive), self.input.rules.air
        clear = [cage.top + cage.bolts.diameter]
        if self.boss and self.boss[0] + air > lip_radius(self.bearing):
            clear.append(self.boss[1])
        return round_up(max(clear) + 2 * air, 0.5)

    @cached_property
    def middles(self) -> list[float]:
        """The height of each bearing: a pair, or one of crossed rollers."""
        bearing, rules = self.bearing, self.input.rules
        seat = max(self.ceiling + round_up(1.5 * rules.wall, 0.5), self._pocket_roof + FLOAT)
        first, apart = seat + bearing.width / 2, max(round(0.75 * bearing.bore), bearing.width + 2)
        return [first, first + apart] if bearing.has_balls else [first]

    @property
    def bearings_bottom(self) -> float:
        return self.middles[0] - self.bearing.width / 2

    @property
    def bearings_top(self) -> float:
        return self.middles[-1] + self.bearing.width / 2

    @cached_property
    def cover_screws(self) -> ScrewedJoint:
        seat, rules = self.bearing.outer_diameter / 2, self.input.rules
        size = usual_screw(seat)
        beside = max(
            size.clearance_hole / 2 + rules.land(size.thread), size.counterbore / 2 + rules.thin - 0.5
        )
        face = self.bearings_top + spigot_depth(self.input.drive)
        return ScrewedJoint("cover screw", screw_ring(size, round_up(seat + beside, 0.5)), face, upward=False)

    @property
    def cover_radius(self) -> float:
        screws = self.cover_screws.screws
        return round_up(screws.circle_radius + screws.size.counterbore / 2 + self.input.rules.thin, 0.25)

    @property
    def nose_radius(self) -> float:
        """It centres the gearbox, so it is a little wider than the cover."""
        least = self.bearing.outer_diameter / 2 + self.input.rules.wall
        return round_up(max(self.cover_radius + 0.25, least), 0.5)

    @property
    def circlip_pocket_top(self) -> float:
        return self.bearings_top + self.circlip.thickness + self.input.rules.air

    @property
    def cover_top(self) -> float:
        closed = self.circlip_pocket_top + _THROAT + (self.seal.width if self.seal else 0.0)
        return round_up(max(closed, self.cover_screws.sunk), 0.5)

    @property
    def hub_top(self) -> float:
        top, key = self.cover_top + 2.0, self.next_shaft
        if key is None:
            return top
        return max(top, self._pocket_roof + KEYWAY_RUN_OUT + FLOAT + key.top - key.bottom)

    @cached_property
    def flange_screws(self) -> Screws:
        """The places for the load's screws: the largest usual ones that the hub's end has room for."""
        rules, outside = self.input.rules, self.circlip.groove_diameter / 2
        usual = usual_screw(self.bearing.bore + 2)
        fitting = (
            size for size in SCREWS.values() if size <= usual and self._least_flange(size.thread) <= outside
        )
        size = max(fitting, default=SCREWS[min(SCREWS)])
        circle = round_down(outside - rules.land(size.thread) - size.thread / 2, 0.25)
        return screw_ring(size, circle)

    @property
    def _metal(self) -> float:
        """Round the seats in the cage."""
        return max(self.input.rules.process.housing_wall, self.input.rules.thin)

    @property
    def _pocket_roof(self) -> float:
        return round_up(self.input.pocket_top + self._metal, 0.5)

    def _least_flange(self, thread: float) -> float:
        """The least radius of a hub's end that holds six screws of that thread round any hole."""
        rules = self.input.rules
        land = rules.land(thread)
        return max(rules.table.through_hole / 2 + thread / 2 + land, 2 * thread) + thread / 2 + land + 0.25

    def _least_hub(self) -> float:
        """The least diameter that encloses what the hub holds, under the circlip's groove."""
        drive, rules = self.input.drive, self.input.rules
        if key := self.next_shaft:
            inside = run_out_radius(key.shaft_diameter) + self._metal
        elif self.style == "shaft":
            return 2 * cage_size(drive).output_radius + 2
        else:
            inside = self._least_flange(3.0 if rules.table.through_hole else min(SCREWS))
        clip = standard_circlip(2.2 * inside)
        return 2 * inside + clip.shaft_diameter - clip.groove_diameter


def run_out_radius(shaft_diameter: float) -> float:
    """Of the recess at the end of a blind keyway for that shaft."""
    key = standard_key(shaft_diameter)
    return round_up(math.hypot(shaft_diameter / 2 + key.hub_depth, key.width / 2) + 0.15)
