"""What the rings of a housed radial drive are clamped in: the housing, and the partition between two stages.

One bore centres the rings, the partition and the input cover. One circle of screws ties them all together.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from geomlib.catalogue.bearings import Bearing
from geomlib.catalogue.fasteners import screw_through, standard_bolt_hole
from geomlib.catalogue.fits import Limits
from geomlib.catalogue.processes import Seat
from geomlib.drives.radial import RadialDrive
from geomlib.errors import InputError
from geomlib.parts.features import Holes
from geomlib.parts.housing.input_cover import SPIGOT_LENGTH, clear_spigot_radius
from geomlib.parts.housing.output_end import OutputEnd
from geomlib.parts.housing.rules import CHAMFER, Rules, Screws
from geomlib.parts.part import Part
from geomlib.parts.radial.ring import ring_holes
from geomlib.parts.radial.sizes import BoltCircle, Dowels, RingSize
from geomlib.parts.turning import Step, turned_body
from geomlib.rounding import round_up

_COVER_GAP = 0.3  # mm under the input cover's flange, so that its spigot bears on the ring
_USUAL_DOWELS = 2


@dataclass(frozen=True)
class Casing:
    """The sizes across the axis that every stage shares, in mm."""

    rules: Rules
    cavity_radius: float
    """Of the hollows above and below each ring."""
    ring_radius: float
    bolts: BoltCircle
    dowels: Dowels | None

    @property
    def outer_radius(self) -> float:
        return self.ring_radius + self.rules.wall

    @property
    def ties(self) -> Screws:
        return Screws(screw_through(2 * self.bolts.hole_radius), self.bolts.radius, self.bolts.angles())

    @property
    def dowel_grip(self) -> float:
        """How far a ring's dowels reach into the part below it."""
        return 1.5 * self.dowels.diameter if self.dowels else 0.0

    def ring_size(self, groove_depth: float = 0.0) -> RingSize:
        return RingSize(self.ring_radius, groove_depth, self.bolts, self.dowels)

    def holes(self, top: float, bottom: float) -> list[Holes]:
        """The ring's holes, through another part."""
        return ring_holes(self.rules.making, self.ring_size(), top, bottom)


def troughs(drives: Sequence[RadialDrive]) -> float:
    """The radius that holds every stage's track."""
    return max(drive.wall.profile.radius_range[1] for drive in drives)


def casing(rules: Rules, drives: Sequence[RadialDrive], output: OutputEnd) -> Casing:
    """The least that holds the tracks and the output's bearings, unless `[ring]` gives its sizes."""
    keys = _ring_keys(drives)
    cavity = round_up(max(troughs(drives), output.lip_radius + 0.5, output.shoulder_radius + rules.air))
    inner, outside = max(cavity, output.bearing.outer_diameter / 2), keys.get("outer_diameter")
    room = (outside / 2 - inner) / 1.7 if outside else math.inf
    hole = keys.get("bolt_diameter") or standard_bolt_hole(min(max(inner / 9, 3.4), room))
    side, head = hole / 2 + rules.land(hole), screw_through(hole).counterbore / 2 + rules.thin
    least = max(inner + side, (output.seal.bore / 2 if output.seal else output.lip_radius) + head)
    circle = round_up(2 * least, 0.5)
    if outside:
        circle = max(round(inner + outside / 2, 1), min(circle, outside - 2 * side))
    radius = keys.get("bolt_circle_diameter", circle) / 2
    count = keys.get("bolts") or (4 if inner < 25 else 8 if inner < 70 else 12)
    first = drives[0].law.valley / drives[0].periods
    bolts = BoltCircle(count, radius, hole / 2, math.radians(keys.get("bolt_angle_deg", math.degrees(first))))
    needed = round_up(max(radius + side, radius + head - rules.wall), 0.5)
    ring_radius = outside / 2 if outside else clear_spigot_radius(rules, needed)
    return Casing(rules, cavity, ring_radius, bolts, Dowels.among(bolts, keys.get("dowels", _USUAL_DOWELS)))


def housing(case: Casing, output: OutputEnd, ring_bottom: float) -> Part:
    """The cup on whose shoulder, at the height `ring_bottom`, the last ring stands."""
    rules, bottom = case.rules, output.housing_bottom
    inside = [
        rules.seat("ring bore", 2 * case.ring_radius, ring_bottom, Seat.SPIGOT_BORE),
        Step("cavity", case.cavity_radius, output.top + rules.wall),
        *output.housing_steps(),
    ]
    top = SPIGOT_LENGTH - _COVER_GAP
    located = dict.fromkeys((top, ring_bottom, output.top), Limits.either_way(rules.process.length))
    outside = [Step("rim", case.outer_radius, bottom)]
    blank, turned = turned_body(top, outside, inside, chamfer=CHAMFER, located=located)
    bolts, *dowels = case.holes(ring_bottom, bottom)
    dowels = [replace(each, bottom=ring_bottom - case.dowel_grip - 1, through=False) for each in dowels]
    mounting = case.ties.turned(0.5).tapped_holes("mounting holes", bottom, 2 * case.ties.size.thread)
    datums = ["bottom face", "bearing seat", (dowels or [bolts])[0].name]
    return rules.making.part("housing", "housing", blank, (*turned, bolts, *dowels, mounting), datums)


def partition(case: Casing, bearing: Bearing, bearing_top: float, span: tuple[float, float]) -> Part:
    """The ring between two stages' rings. It holds the second stage's upper bearing, under a lip."""
    rules, (top, bottom) = case.rules, span
    inside = [
        Step("cavity", case.cavity_radius, bearing_top + rules.wall),
        Step("lip", bearing.outer_diameter / 2 - bearing.shoulder, bearing_top),
        rules.seat(
            "bearing seat", bearing.outer_diameter, bearing_top - bearing.width, Seat.TIGHT_BEARING_BORE
        ),
        Step("recess", case.cavity_radius, bottom),
    ]
    located = dict.fromkeys((top, bearing_top), Limits.either_way(rules.process.length))
    rim = rules.seat("rim", 2 * case.ring_radius, bottom, Seat.SPIGOT)
    blank, turned = turned_body(top, [rim], inside, chamfer=CHAMFER, located=located)
    holes = case.holes(top, bottom)
    return rules.making.part(
        "partition", "housing", blank, (*turned, *holes), ["bottom face", "rim", holes[-1].name]
    )


def _ring_keys(drives: Sequence[RadialDrive]) -> dict[str, Any]:
    """The keys of `[ring]` that the stages share. Either stage may give them."""
    keys: dict[str, Any] = {}
    for drive in drives:
        given = drive.stage.ring.model_dump(exclude={"section", "groove_depth"}, exclude_defaults=True)
        for key, value in given.items():
            if keys.setdefault(key, value) != value:
                raise InputError(
                    f"stage2.ring.{key}: both rings stand in one bore of the housing, on the same screws. "
                    f"Delete this key, or make it {keys[key]:g} as in the first stage."
                )
    return keys
