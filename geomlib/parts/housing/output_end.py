"""The output end of a housing: its bearings, the flange or shaft that is screwed to the hub, and the cover.

The output points down. A pair of bearings stands back to back: the hub's shoulder and the flange close their
inner rings onto a spacer between the outer ones, which the housing's lip and the cover hold.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from geomlib.catalogue.bearings import Bearing
from geomlib.catalogue.fasteners import (
    SCREWS,
    dowel_length,
    screw_length,
    standard_dowel,
    standard_key,
    standard_shaft,
)
from geomlib.catalogue.fits import Limits
from geomlib.catalogue.processes import Seat
from geomlib.drives.misfit import Misfit
from geomlib.parts import bought
from geomlib.parts.assembling import Assembling
from geomlib.parts.features import Feature, Holes
from geomlib.parts.gearbox import BoltedJoint, KeyJoint, frame, turning
from geomlib.parts.housing.rules import (
    CHAMFER,
    ENGAGEMENT,
    RUN_OUT,
    Rules,
    Screws,
    Seal,
    on_circle,
)
from geomlib.parts.keying import Key
from geomlib.parts.part import Part
from geomlib.parts.turning import Step, turned_body
from geomlib.rounding import round_down, round_up

_COVER_SPIGOT = 2.0  # mm
_PROUD = 2.0  # mm by which the flange stands out of the cover
_LEAST_SHAFT = 5.0  # mm


def least_hub(rules: Rules) -> float:
    """The least diameter of a hub that has room for the flange's screws."""
    screw = SCREWS[2.0 if rules.process.machined else 2.5]
    ring = screw.counterbore / 2 + screw.clearance_hole / 2 + 2 * rules.thin + 0.5
    spread = (screw.counterbore / 2 + screw.thread / 2 + rules.thin) / math.sin(math.pi / 9)
    return max(_least_core(rules) + 2 * ring, spread + screw.clearance_hole + 2 * rules.thin + 1)


def _least_core(rules: Rules) -> float:
    """The least diameter inside the flange's screws."""
    hole = rules.table.through_hole
    if rules.table.output == "flange":
        return hole
    least = hole + 2 * (standard_key(1.6 * hole).shaft_depth + rules.thin) if hole else _LEAST_SHAFT
    return math.ceil(least)


@dataclass(frozen=True)
class OutputEnd:
    """All that hangs from the top of the first output bearing, which is at the height `top`."""

    rules: Rules
    bearing: Bearing
    top: float

    @property
    def middles(self) -> list[float]:
        """The height of each bearing."""
        width = self.bearing.width
        first = self.top - width / 2
        return [first, first - width - max(2.0, round(0.4 * width))] if self.bearing.has_balls else [first]

    @property
    def bearings_bottom(self) -> float:
        return self.middles[-1] - self.bearing.width / 2

    @property
    def hub_bottom(self) -> float:
        """The hub stops inside the last bearing, which also centres the flange."""
        return self.bearings_bottom + min(3.0, round_down(self.bearing.width / 3, 0.5))

    @property
    def housing_bottom(self) -> float:
        return self.bearings_bottom - _COVER_SPIGOT

    @property
    def shoulder_radius(self) -> float:
        """Of the hub's shoulder and of the flange."""
        return round_up(self.bearing.bore / 2 + self.bearing.shoulder, 0.5)

    @property
    def lip_radius(self) -> float:
        """Of the openings in the housing's lip and in the cover."""
        return self.bearing.outer_diameter / 2 - self.bearing.shoulder

    @property
    def seal(self) -> Seal | None:
        return Seal.on(2 * self.shoulder_radius, 2 * self.lip_radius + 2) if self.rules.table.seals else None

    @cached_property
    def screws(self) -> Screws:
        """The flange's: the largest that suit the hub, and then as many as there is room for."""
        rules, hub = self.rules, self.bearing.bore / 2
        for size in reversed([each for each in SCREWS.values() if each.thread <= max(3.0, hub / 5)]):
            hole, head = size.clearance_hole, size.counterbore
            outermost = min(hub - hole / 2 - rules.land(hole), self.shoulder_radius - head / 2 - rules.thin)
            radius = round_down(outermost, 0.25)
            if radius - head / 2 - rules.thin < _least_core(rules) / 2:
                continue
            for count in (8, 6, 4, 3)[hub < 30 :]:
                if 2 * radius * math.sin(math.pi / 3 / count) >= (head + size.thread) / 2 + rules.thin:
                    return Screws(size, radius, tuple(math.tau * (k + 0.5) / count for k in range(count)))
        cure = "Choose a larger housing.output_bearing, or lower housing.hollow_diameter."
        raise Misfit(
            "The output's hub has no room for its screws; its diameter", 2 * hub, least_hub(rules), cure
        )

    def cover_bottom(self, ties: Screws) -> float:
        """The cover is thick enough to sink the tie screws' heads, and to hold any seal."""
        sunk = max(ties.head_depth, self.seal.width if self.seal else 0.0)
        return self.housing_bottom - round_up(sunk + max(self.rules.wall, 0.5 * ties.size.thread), 0.5)

    def flange_bottom(self, ties: Screws) -> float:
        return min(
            self.cover_bottom(ties) - _PROUD, self.bearings_bottom - self.screws.head_depth - self.rules.wall
        )

    def hub_steps(self) -> list[Step]:
        """The outside of the hub, from its shoulder down."""
        journal = self.rules.seat("output journal", self.bearing.bore, self.hub_bottom, Seat.TIGHT_JOURNAL)
        return [Step("bearing shoulder", self.shoulder_radius, self.top), journal]

    def hub_holes(self, ties: Screws) -> list[Holes]:
        """The blind holes in the hub's end, for the flange's screws and dowels."""
        engaged = self._screw_length(ties) - self._grip(ties)
        tapped = self.screws.tapped_holes("flange screw holes", self.hub_bottom, round_up(engaged + 0.5, 0.5))
        dowels = self._dowel_holes(self.hub_bottom + self._dowel[1] / 2 + 1, self.hub_bottom, through=False)
        return [tapped, dowels]

    def housing_steps(self) -> list[Step]:
        """The inside of the housing, from its lip down."""
        outside, bottom = self.bearing.outer_diameter, self.housing_bottom
        return [
            Step("lip", self.lip_radius, self.top),
            self.rules.seat("bearing seat", outside, bottom, Seat.SLIDING_BEARING_BORE),
        ]

    def fit_bearings(self, gearbox: Assembling) -> None:
        """Place the bearings, and put them into the housing from below."""
        bearing, poses = bought.bearing(self.bearing), [turning(0.0, frame(z=z)) for z in self.middles]
        first, *second = gearbox.place_each(bearing, poses, "output-bearing")
        gearbox.step("Push an output bearing into it from below, up to the lip.", first, "up")
        if second:
            spacer = gearbox.place(self._spacer(), turning(0.0))
            gearbox.step("Follow it with the spacer.", spacer, "up")
            gearbox.step("Follow that with the second output bearing.", second, "up")

    def fit_flange(self, gearbox: Assembling, ties: Screws, hub: tuple[str, Part], speed: float) -> None:
        """Place the flange, which turns at `speed`, and fasten it to `hub`: that member's name, and its part."""
        screws, (diameter, length), part = self.screws, self._dowel, self._flange(ties)
        flange = gearbox.place(part, turning(speed))
        poses = on_circle(screws.circle_radius, self._dowel_angles, self.hub_bottom + length / 2, speed)
        dowels = gearbox.place_each(bought.dowel(diameter, length), poses, "output-dowel")
        poses = screws.upward(self.hub_bottom - self._grip(ties), speed)
        heads = gearbox.place_each(bought.screw(screws.size, self._screw_length(ties)), poses, "output-screw")
        gearbox.step(f"Push the {_words(part)} into the last bearing, against the hub.", flange, "up")
        gearbox.step("Drive its dowels into the hub.", dowels, "up")
        gearbox.step("Screw it to the hub. This closes the output bearings' play.", heads, "up")
        gearbox.pressed += [(dowel, hub[0]) for dowel in dowels]
        weakest = min(part.material, hub[1].material, key=lambda material: material.yield_mpa)
        sizes = len(screws.angles), screws.circle_radius, diameter, len(dowels), length / 2
        gearbox.joints.append(BoltedJoint(_words(part), "output", screws.size, *sizes, weakest, hub[1].stage))

    def fit_cover(self, gearbox: Assembling, ties: Screws, radius: float, speed: float, stage: int) -> None:
        """Place the cover, of that outer radius, with any seal and the key of an output shaft."""
        cover = gearbox.place(self._cover(ties, radius), turning(0.0))
        gearbox.step("Put the output cover on, with its spigot against the bearing.", cover, "up")
        if self.seal:
            pose = turning(0.0, frame(z=self.cover_bottom(ties) + self.seal.width / 2))
            seal = gearbox.place(self.seal.part, pose, "output-seal")
            gearbox.step("Grease the output seal, and press it in flush.", seal, "up")
            gearbox.pressed.append((seal, cover))
        if key := self._key(ties):
            name = gearbox.place(key.part, key.pose(speed), "output-key")
            gearbox.step("Press the key into the output shaft.", name, "inward")
            gearbox.pressed.append((name, "output-shaft"))
            shaft = self.rules.making.material("output-shaft", "shaft")
            sizes = key.shaft_diameter, key.bearing_height, key.bearing_length
            gearbox.keys.append(KeyJoint("output shaft's key", "output", *sizes, shaft, stage))

    def _grip(self, ties: Screws) -> float:
        """The flange's metal under a screw's head."""
        return self.hub_bottom - self.flange_bottom(ties) - self.screws.head_depth

    def _screw_length(self, ties: Screws) -> float:
        return screw_length(self._grip(ties) + ENGAGEMENT * self.screws.size.thread)

    @property
    def _dowel(self) -> tuple[float, float]:
        """Its diameter and its length, half of which is in the hub."""
        diameter = standard_dowel(self.screws.size.thread)
        return diameter, dowel_length(4 * diameter)

    @property
    def _dowel_angles(self) -> tuple[float, ...]:
        places = self.screws.turned(2 / 3).angles
        return places[0], places[len(places) // 2]

    def _dowel_holes(self, top: float, bottom: float, *, through: bool) -> Holes:
        diameter, limits = self.rules.process.size(Seat.DOWEL_HOLE, self._dowel[0])
        return Holes(
            name="dowel holes",
            purpose="dowel",
            diameter=diameter,
            circle_radius=self.screws.circle_radius,
            angles=self._dowel_angles,
            top=top,
            bottom=bottom,
            through=through,
            from_top=through,
            limits=limits,
            position=self.rules.process.position,
        )

    def _key(self, ties: Screws) -> Key | None:
        """That of an output shaft, which is as thick as the screws round it allow."""
        if self.rules.table.output != "shaft":
            return None
        room = 2 * (self.screws.circle_radius - self.rules.thin) - self.screws.size.counterbore
        diameter = max(standard_shaft(room), _least_core(self.rules))
        top = self.flange_bottom(ties) - 1
        return Key(diameter, top, top - max(10, math.ceil(1.5 * diameter)))

    def _flange(self, ties: Screws) -> Part:
        rules, screws, key = self.rules, self.screws, self._key(ties)
        top, bottom = self.hub_bottom, self.flange_bottom(ties)
        outside = [
            rules.seat("spigot", self.bearing.bore, self.bearings_bottom, Seat.SLIDING_JOURNAL),
            rules.seat("rim", 2 * self.shoulder_radius, bottom, Seat.SPIGOT),
        ]
        features: list[Feature] = [
            screws.clearance_holes("screw holes", top, bottom, screws.head_depth),
            self._dowel_holes(top, bottom, through=True),
        ]
        if key:
            outside.append(rules.seat("shaft end", key.shaft_diameter, key.bottom, Seat.SHAFT_END))
            features.append(key.keyseat("keyseat", rules.process))
        else:
            depth = min(2 * screws.size.thread, round_down(top - bottom - RUN_OUT - 1, 0.5))
            features.append(screws.turned(1 / 3).tapped_holes("load holes", bottom, depth))
        inside = [Step("through hole", rules.table.through_hole / 2, outside[-1].bottom)]
        # A flange's face carries the load, so its limits keep it parallel.
        located = dict.fromkeys((self.bearings_bottom, bottom), Limits.either_way(rules.process.length))
        blank, turned = turned_body(top, outside, inside, chamfer=CHAMFER, located=located)
        name, datums = "output-shaft" if key else "output-flange", ["top face", "spigot", "dowel holes"]
        return rules.making.part(name, "shaft", blank, (*turned, *features), datums)

    def _spacer(self) -> Part:
        half = self.bearing.width / 2
        top, bottom = self.middles[0] - half, self.middles[1] + half
        rim = Step("rim", self.bearing.outer_diameter / 2 - 0.05, bottom, Limits(-0.1, 0.0))
        located = {bottom: Limits.either_way(self.rules.process.length)}
        blank, turned = turned_body(
            top, [rim], [Step("bore", self.lip_radius - 0.2, bottom)], located=located
        )
        note = "Fit its length at assembly, so that the output turns freely and has no end play."
        return self.rules.making.part("output-spacer", "spacer", blank, turned, ["top face", "rim"], [note])

    def _cover(self, ties: Screws, radius: float) -> Part:
        rules, face, bottom = self.rules, self.housing_bottom, self.cover_bottom(ties)
        outside = [
            rules.seat("spigot", self.bearing.outer_diameter, face, Seat.SPIGOT),
            Step("rim", radius, bottom),
        ]
        inside = [Step("bore", self.lip_radius, bottom + (self.seal.width if self.seal else 0.0))]
        if self.seal:
            inside.append(rules.seat("seal seat", self.seal.bore, bottom, Seat.SEAL_BORE))
        located = {face: Limits.either_way(rules.process.length)}
        blank, turned = turned_body(self.bearings_bottom, outside, inside, chamfer=CHAMFER, located=located)
        holes = (
            ties.clearance_holes("tie screw holes", face, bottom, ties.head_depth),
            ties.turned(0.5).clearance_holes("mounting holes", face, bottom),
        )
        datums = ["top face", "spigot", "tie screw holes"]
        return rules.making.part("output-cover", "cover", blank, (*turned, *holes), datums)


def _words(part: Part) -> str:
    return part.name.replace("-", " ")
