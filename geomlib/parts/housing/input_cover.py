"""The input cover. It holds the upper input bearing and any motor, and the tie screws draw it onto the housing."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geomlib.catalogue.fasteners import SCREWS, standard_key
from geomlib.catalogue.fits import Limits
from geomlib.catalogue.processes import Seat
from geomlib.parts import bought
from geomlib.parts.assembling import Assembling
from geomlib.parts.features import CrossHole, Feature, Holes
from geomlib.parts.gearbox import KeyJoint, frame, turning
from geomlib.parts.housing.input_end import PILOT_DEPTH, InputEnd
from geomlib.parts.housing.rules import CHAMFER, ENGAGEMENT, RUN_OUT, Rules, Screws
from geomlib.parts.part import Part
from geomlib.parts.turning import Step, turned_body
from geomlib.rounding import round_up

SPIGOT_LENGTH = 3.0
"""In mm."""

KEY_HOLE = 4.0  # mm, for the hexagon key of a clamp collar


class CoverSeat(NamedTuple):
    """Where the cover meets the rest. Its spigot's end face is at the height `face`."""

    face: float
    recess_radius: float
    """Of the hollow under the bearing."""
    spigot_radius: float
    outer_radius: float
    ties: Screws
    thread_depth: float
    """For the tie screws."""

    def least_top(self, rules: Rules) -> float:
        """The height of the cover's outer face at which the tie screws' holes stay blind."""
        motor, inner = rules.table.motor, self.ties.circle_radius - self.ties.size.thread / 2 - rules.thin
        under_pilot = motor is not None and inner < motor.pilot_diameter / 2
        return self.face + self.thread_depth + RUN_OUT + 1.0 + (PILOT_DEPTH if under_pilot else 0.0)


def clear_spigot_radius(rules: Rules, radius: float) -> float:
    """`radius`, or more if the heads of a motor's screws would cut into a spigot of that size."""
    motor = rules.table.motor
    if motor is None:
        return radius
    size = SCREWS[motor.thread]
    reach = (size.counterbore if motor.tapped else 0.0) / 2 + rules.thin
    cut = motor.tapped and abs(motor.circle_diameter / 2 - radius) < reach
    return round_up(motor.circle_diameter / 2 + reach, 0.5) if cut else radius


def input_cover(end: InputEnd, place: CoverSeat) -> Part:
    """The cover, as wide as the housing or as its motor needs."""
    rules, motor, radius = end.rules, end.rules.table.motor, place.outer_radius
    features: list[Feature] = [place.ties.tapped_holes("tie screw holes", place.face, place.thread_depth)]
    if motor:
        holes = _motor_holes(end, place)
        width = max(holes.counterbore_diameter, 2 * motor.thread)
        radius = max(radius, round_up(holes.circle_radius + width / 2 + rules.thin, 0.5))
        features.append(holes)
        if end.collar:
            angle = _clearest(1, [*holes.angles, *place.ties.angles])
            z, inner = end.collar_top - end.collar[2] / 2, end.collar[1] / 2 + rules.air
            features.append(
                CrossHole(
                    name="key hole",
                    diameter=KEY_HOLE,
                    z=z,
                    angle=angle,
                    inner_radius=inner,
                    outer_radius=radius,
                )
            )
    outside = [
        Step("rim", radius, place.face + SPIGOT_LENGTH),
        rules.seat("spigot", 2 * place.spigot_radius, place.face, Seat.SPIGOT),
    ]
    inside = [*end.cover_steps(), Step("recess", place.recess_radius, place.face)]
    located = {end.bearing_top: Limits.either_way(rules.process.length)}
    blank, turned = turned_body(end.top, outside, inside, chamfer=CHAMFER, located=located)
    datums = ["bottom face", "spigot", "tie screw holes"]
    return rules.making.part("input-cover", "cover", blank, (*turned, *features), datums)


def fit_input_cover(gearbox: Assembling, end: InputEnd, cover: Part, shaft: tuple[str, Part]) -> None:
    """Place the cover with any collar, seal and key. `shaft` is the input shaft's member name, and its part."""
    motor, start = end.rules.table.motor, len(gearbox.steps)
    name = gearbox.place(cover, turning(0.0))
    text = "Lower the input cover onto the upper bearing."
    if end.collar:
        pose = turning(1.0, frame(z=end.collar_top - end.collar[2] / 2))
        collar = gearbox.place(bought.clamp_collar(*end.collar), pose, "clamp-collar")
        gearbox.step("Take the input cover.", name, "first")
        gearbox.step(
            "Lay the clamp collar in it. Its screw is tightened last, through the key hole.", collar, "down"
        )
        gearbox.pressed.append((collar, shaft[0]))
    if motor and motor.tapped:
        text = f"Screw the motor to the input cover from inside, with four M{motor.thread:g} screws. " + text
    members = gearbox.stepped_since(start) or [name]
    gearbox.step(text, members, "down", together=len(members) > 1)
    if end.seal:
        seal = gearbox.place(end.seal.part, turning(0.0, frame(z=end.top - end.seal.width / 2)), "input-seal")
        gearbox.step("Grease the input seal, and press it in flush.", seal, "down")
        gearbox.pressed.append((seal, name))
    if key := end.key:
        member = gearbox.place(key.part, key.pose(1.0), "input-key")
        gearbox.step("Press the key into the input shaft.", member, "inward")
        gearbox.pressed.append((member, shaft[0]))
        sizes = key.shaft_diameter, key.bearing_height, key.bearing_length
        gearbox.keys.append(KeyJoint("input shaft's key", "input", *sizes, shaft[1].material))
    if motor and not end.collar:
        size, keyed = standard_key(motor.shaft_diameter), end.rules.table.motor_joint == "keyed"
        height = size.height - size.shaft_depth if keyed else 0.5
        length = max(motor.shaft_length - 10.0 - (size.width if keyed else 0.0), 1.0)
        place = "motor shaft's key" if keyed else "motor shaft's flat"
        gearbox.keys.append(KeyJoint(place, "input", motor.shaft_diameter, height, length, shaft[1].material))


def _motor_holes(end: InputEnd, place: CoverSeat) -> Holes:
    """Tapped from outside; or for a motor with tapped holes, counterbored from inside."""
    motor = end.rules.table.motor
    assert motor is not None
    first, size = _clearest(4, place.ties.angles), SCREWS[motor.thread]
    screws = Screws(size, motor.circle_diameter / 2, tuple(first + k * math.pi / 2 for k in range(4)))
    if not motor.tapped:
        return screws.tapped_holes("motor holes", end.top, ENGAGEMENT * motor.thread, from_top=True)
    if screws.circle_radius > place.spigot_radius:
        bottom = place.face + SPIGOT_LENGTH
    else:
        bottom = (
            end.bottom if screws.circle_radius + size.counterbore / 2 <= place.recess_radius else place.face
        )
    return screws.clearance_holes("motor holes", end.top, bottom, end.top - PILOT_DEPTH - 1.5 - bottom)


def _clearest(count: int, taken: Sequence[float]) -> float:
    """The first of `count` angles at equal steps that keep farthest from those `taken`; 45° where that is as good."""
    step = math.tau / count
    tried = np.radians(45 + np.arange(0, 360 / count, 1.25))
    apart = np.abs((tried[:, None] - np.array(taken) + step / 2) % step - step / 2).min(axis=1)
    return float(tried[np.argmax(apart.round(9))] % step)
