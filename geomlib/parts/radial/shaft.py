"""The eccentric shaft of a housed stage, and all that is threaded on it.

Its upper bearing stands in the part above the ring, and its lower one in the floor of the cage. Between their
inner rings the shaft's shoulders, the washers and the rows' bearings make one stack.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from geomlib.catalogue.bearings import Bearing
from geomlib.catalogue.fits import Limits
from geomlib.catalogue.processes import Seat
from geomlib.drives.race import SEAT_MARGIN
from geomlib.drives.radial import RadialDrive
from geomlib.parts import bought
from geomlib.parts.assembling import Assembling
from geomlib.parts.features import Feature
from geomlib.parts.gearbox import BearingPlace, KeyJoint, frame, turning
from geomlib.parts.housing.bearings import input_bearing
from geomlib.parts.housing.rules import Rules
from geomlib.parts.keying import Key
from geomlib.parts.part import Part
from geomlib.parts.radial.balance import Counterweight, counterweight
from geomlib.parts.radial.cage import element
from geomlib.parts.radial.core import Core, fit_races
from geomlib.parts.radial.eccentric import Cams, collar, has_sleeve, main_cams, sleeve_cams
from geomlib.parts.radial.sizes import cage_size, cam_span, collar_radius, race_width, seat_room
from geomlib.parts.turning import Step, turned_body
from geomlib.rounding import round_down, round_up

_CHAMFER = 0.3  # mm
# Of a row's dynamic rating, what each of the shaft's bearings should have: with one row, and with several.
_SHARES = (0.55, 0.4)
_PLAIN_RATING = 150.0  # N for each mm of a plain cam's diameter, in place of a bearing's rating


def row_ratings(drive: RadialDrive) -> tuple[float, float]:
    """The dynamic and the static rating of a row's bearing, in N, or those that a plain cam of its size would have."""
    if drive.race:
        return drive.race.bearing.dynamic_rating_n, drive.race.bearing.static_rating_n
    rating = _PLAIN_RATING * 2 * (drive.table.radius - drive.element_radius)
    return rating, 0.7 * rating


def shaft_bearing(drive: RadialDrive, rules: Rules, largest: float) -> Bearing:
    """The bearing of both journals. The rows' bearings pass over them, and the lower one fits in the cage."""
    bores = rules.table.least_journal(rules.making.stage), 2 * seat_room(drive) - SEAT_MARGIN
    if has_sleeve(drive):
        bores = _sleeve_bores(drive, rules, bores[0])
    largest = min(largest, 2 * cage_size(drive).inner_radius - 1.0)
    return input_bearing(rules, bores, largest, _SHARES[len(drive.rows) > 1] * row_ratings(drive)[0])


def _sleeve_bores(drive: RadialDrive, rules: Rules, least: float) -> tuple[float, float]:
    """The least journal that has room for a key over its hole, and the greatest that leaves the sleeve a wall."""
    hole, wall = rules.table.shaft_hole(rules.making.stage), rules.process.least_wall + 0.1
    span = cam_span(drive, 1)[1], cam_span(drive, 2)[1]
    keys = [Key(diameter, *span) for diameter in range(1, math.floor(2 * (seat_room(drive) - wall)) + 1)]
    deep = [key for key in keys if key.shaft_diameter / 2 - key.size.shaft_depth - wall >= hole / 2]
    enclosed = [key for key in keys if key.keyway(rules.process).reach + wall <= collar_radius(drive)]
    thinnest = min((key.shaft_diameter for key in deep), default=hole + 4)
    return max(least, thinnest), max((key.shaft_diameter for key in enclosed), default=0)


@dataclass(frozen=True)
class Shaft:
    """Heights are in the stage's frame."""

    drive: RadialDrive
    rules: Rules
    bearing: Bearing

    @cached_property
    def weight(self) -> Counterweight | None:
        drive, making = self.drive, self.rules.making
        if len(drive.rows) > 1 or drive.stage.eccentric.balance is False:
            return None
        return counterweight(drive, making, "eccentric", element(drive, making), self._shoulder_radius)

    @cached_property
    def cams(self) -> Cams:
        return main_cams(self.drive, self.rules.making, self.weight)

    @cached_property
    def ceiling(self) -> float:
        """The underside of the upper bearing, clear of all that turns."""
        drive = self.drive
        highest = max(cage_size(drive).top, drive.rows[0].z + race_width(drive) / 2, self.cams.top, 0.0)
        return round_up(
            max(highest + self.rules.air, self.cams.top + self._washer_length * self._upper_washer)
        )

    @cached_property
    def floor(self) -> float:
        """The top of the lower bearing, and the floor of the cage."""
        drive = self.drive
        lowest = min(drive.rows[-1].z - race_width(drive) / 2, self._rows_bottom) - self.rules.air
        washer = self._rows_bottom - (self._washer_length if drive.race else 0.0)
        return round_down(min(cage_size(drive).floor, lowest, washer))

    @property
    def bottom(self) -> float:
        return self.floor - self.bearing.width

    @property
    def journal_bottom(self) -> float:
        """Where the upper journal meets its shoulder, or the first row's seat."""
        return self.cams.top if self._upper_washer else self.ceiling

    def part(
        self, top: float, end: Sequence[Step], inside: Sequence[Step], features: Sequence[Feature]
    ) -> Part:
        """The shaft, whose steps from `top` down to `journal_bottom` are `end`."""
        rules, cams = self.rules, self.cams
        outside = [*end, Step("upper shoulder", self._shoulder_radius, cams.top), *cams.steps]
        if self.drive.race is None:
            outside.append(Step("lower shoulder", self._shoulder_radius, self.floor))
        outside.append(rules.seat("lower journal", self.bearing.bore, self.bottom, Seat.SLIDING_JOURNAL))
        stack = [
            z for row in range(len(self.drive.rows)) for z in cam_span(self.drive, row) if self.drive.race
        ]
        located = dict.fromkeys(
            (self.journal_bottom, outside[-2].bottom, *stack), Limits.either_way(rules.process.length)
        )
        blank, turned = turned_body(top, outside, inside, chamfer=_CHAMFER, located=located)
        seats = [
            key.keyseat("sleeve keyseat", rules.process, outside[-1].radius)
            for key in [self._sleeve_key]
            if key
        ]
        all_features = (*cams.tracks, *turned, *features, *seats)
        datums = ["bottom face", "lower journal", *(each.name for each in (*features, *seats)[:1])]
        notes = ["Finish the journals, the cams and face A in one set-up."] * rules.process.machined
        return rules.making.part("eccentric", "input cam", blank, all_features, datums, notes)

    def dress(self, gearbox: Assembling, core: Core) -> None:
        """Start a sub-assembly with the shaft, and thread everything on it."""
        drive = self.drive
        gearbox.step("Take the eccentric shaft.", core.eccentric, "first")
        fit_races(gearbox, core, range(min(len(drive.rows), 2)))
        if key := self._sleeve_key:
            member, sleeve = gearbox.place(key.part, key.pose(1.0), "sleeve-key"), self._sleeve(key)
            gearbox.step("Press the sleeve's key into the shaft.", member, "inward")
            gearbox.step("Push the eccentric sleeve over it.", gearbox.place(sleeve, turning(1.0)), "up")
            gearbox.pressed.append((member, core.eccentric))
            sizes = key.shaft_diameter, key.bearing_height, key.bearing_length
            gearbox.keys.append(
                KeyJoint("eccentric sleeve's key", "input", *sizes, sleeve.material, sleeve.stage)
            )
            fit_races(gearbox, core, range(2, 3))
        if drive.race:
            washer = gearbox.place(self._washer("lower-washer", self._rows_bottom, self.floor), turning(1.0))
            gearbox.step("Slide the lower washer on, with its narrow nose away from the row.", washer, "up")
        if self._upper_washer:
            washer = gearbox.place(self._washer("upper-washer", self.cams.top, self.ceiling), turning(1.0))
            gearbox.step("Slide the upper washer on in the same way.", washer, "down")
        heights = self.ceiling + self.bearing.width / 2, self.floor - self.bearing.width / 2
        poses = [turning(0.0, frame(z=z)) for z in heights]
        upper, lower = gearbox.place_each(bought.bearing(self.bearing), poses, "input-bearing")
        gearbox.step("Push the lower input bearing onto its journal.", lower, "up")
        gearbox.step("Push the upper input bearing onto its journal.", upper, "down")
        stage = self.rules.making.stage
        gearbox.bearings += [
            BearingPlace("input, upper", "input", self.bearing, heights[0], stage),
            BearingPlace("input, in the cage", "input", self.bearing, heights[1], stage, in_cage=True),
        ]

    @property
    def _shoulder_radius(self) -> float:
        return self.bearing.bore / 2 + self.bearing.shoulder

    @property
    def _upper_washer(self) -> bool:
        """The first of several rows takes its bearing from above, so the shaft can have no shoulder there."""
        return self.drive.race is not None and len(self.drive.rows) > 1

    @property
    def _washer_length(self) -> float:
        race = self.drive.race
        return (1.0 if race is None or race.bearing.takes_thrust else 2.0) + self.rules.air

    @property
    def _rows_bottom(self) -> float:
        return cam_span(self.drive, len(self.drive.rows) - 1)[1]

    @cached_property
    def _sleeve_key(self) -> Key | None:
        if not has_sleeve(self.drive):
            return None
        return Key(self.bearing.bore, self.cams.bottom, self._rows_bottom, self.drive.rows[2].phase)

    def _sleeve(self, key: Key) -> Part:
        making, cams = self.rules.making, sleeve_cams(self.drive, self.rules.making)
        bore = self.rules.seat("bore", key.shaft_diameter, cams.bottom, Seat.HUB_BORE)
        located = {cams.bottom: Limits.either_way(making.process.length)}
        blank, turned = turned_body(cams.top, cams.steps, [bore], located=located)
        features = (*turned, key.keyway(making.process))
        return making.part("eccentric-sleeve", "input cam", blank, features, ["top face", "bore", "keyway"])

    def _washer(self, name: str, row: float, end: float) -> Part:
        """From a row's bearing, whose face is at the height `row`, to an input bearing's at `end`."""
        nose, (top, bottom) = Step("nose", self._shoulder_radius, end), sorted((row, end), reverse=True)
        if end < row:
            outside = [*collar(self.drive, "rim", top, bottom + self.rules.air, above=True), nose]
        else:
            neck = top - self.rules.air
            outside = [replace(nose, bottom=neck), *collar(self.drive, "rim", neck, bottom, below=True)]
        least = self.bearing.bore / 2 + self.rules.process.least_wall + 0.1
        outside = [replace(step, radius=max(step.radius, least)) for step in outside]
        return washer(name, self.rules, self.bearing.bore, top, outside)


def washer(name: str, rules: Rules, journal: float, top: float, outside: Sequence[Step]) -> Part:
    """A ring that slides on a journal of that diameter, and whose length locates what it bears on."""
    bottom = outside[-1].bottom
    bore = Step("bore", journal / 2 + 0.025, bottom, Limits(0.0, 0.1))
    blank, turned = turned_body(
        top, outside, [bore], located={bottom: Limits.either_way(rules.process.length)}
    )
    return rules.making.part(name, "spacer", blank, turned, ["top face", "bore"])
