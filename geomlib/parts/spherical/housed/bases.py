"""What a housed stage stands on: a motor's flange, or the adapter on the stage before it."""

import math
from dataclasses import replace

from geomlib.catalogue.fasteners import SCREWS
from geomlib.catalogue.motors import MotorFlange
from geomlib.catalogue.processes import Seat
from geomlib.parts.features import CrossHole, Feature, Holes
from geomlib.parts.housing.input_cover import KEY_HOLE
from geomlib.parts.housing.input_end import PILOT_DEPTH
from geomlib.parts.housing.rules import CHAMFER, ENGAGEMENT, Screws
from geomlib.parts.part import Part
from geomlib.parts.spherical.housed.fastening import ScrewedJoint
from geomlib.parts.spherical.housed.layout import Layout, through_joint
from geomlib.parts.spherical.sizes import spigot_depth
from geomlib.parts.turning import Step, turned_body
from geomlib.rounding import round_up


def motor_flange(layout: Layout, motor: MotorFlange, through: ScrewedJoint) -> Part:
    """It takes the input cover in a recess, and the motor's pilot in a bore."""
    rules, face = layout.rules, layout.motor_face
    holes = _motor_holes(layout, motor, through)
    radius = round_up(max(layout.radius + rules.wall, holes.circle_radius + motor.thread + rules.thin), 0.5)
    pocket = (layout.collar[1] if layout.collar else layout.input.bearing.bore) / 2 + 2 * rules.air
    inside = [
        _recess(layout, layout.bottom),
        Step("pocket", pocket, face + PILOT_DEPTH),
        rules.seat("pilot recess", motor.pilot_diameter, face, Seat.SEAL_BORE),
    ]
    top = layout.bottom + spigot_depth(layout.drive)
    blank, turned = turned_body(top, [Step("rim", radius, face)], inside, chamfer=CHAMFER)
    features: list[Feature] = [*turned, through.tapped_holes(), holes]
    if layout.collar:
        z, angle = layout.shaft_end + layout.collar[2] / 2, _dowel_line(through)
        features.append(
            CrossHole(
                name="key hole",
                diameter=KEY_HOLE,
                z=z,
                angle=angle,
                inner_radius=pocket,
                outer_radius=radius,
            )
        )
    return rules.making.part(
        "motor-flange", "cover", blank, features, ("bottom face", "pilot recess", holes.name)
    )


def adapter_screws(first: Layout, floor: float) -> ScrewedJoint:
    """From the adapter's recess, whose floor is at that height, into the first housing's mounting holes."""
    return through_joint("adapter screw", first.case_screws.screws, floor, first.mounting_face)


def adapter(first: Layout, second: Layout, through: ScrewedJoint, height: float) -> Part:
    """A ring round the first stage's nose, in that stage's frame. The second one's origin is at `height`."""
    rules, floor, bottom = first.rules, height + second.bottom, first.mounting_face
    inside = [
        _recess(second, floor),
        rules.seat("bore", 2 * first.output.nose_radius, bottom, Seat.SPIGOT_BORE),
    ]
    rim = Step("rim", round_up(second.radius + second.rules.wall, 0.5), bottom)
    blank, turned = turned_body(floor + spigot_depth(second.drive), [rim], inside, chamfer=CHAMFER)
    holes = [adapter_screws(first, floor).clearance_holes(floor, bottom), through.tapped_holes(floor)]
    return rules.making.part(
        "adapter", "housing", blank, [*turned, *holes], ("bottom face", "bore", holes[0].name)
    )


def _recess(layout: Layout, floor: float) -> Step:
    return layout.rules.seat("cover recess", 2 * layout.radius, floor, Seat.SPIGOT_BORE)


def _dowel_line(through: ScrewedJoint) -> float:
    """The angle about which the through screws are symmetric, and far from all of them."""
    return (through.screws.angles[0] + through.screws.angles[-1] - math.tau) / 2


def _motor_holes(layout: Layout, motor: MotorFlange, through: ScrewedJoint) -> Holes:
    """Tapped from outside; or for a motor with tapped holes, counterbored from inside."""
    angles = tuple(_dowel_line(through) + (k + 0.5) * math.pi / 2 for k in range(4))
    screws, face = Screws(SCREWS[motor.thread], motor.circle_diameter / 2, angles), layout.motor_face
    if not motor.tapped:
        return screws.tapped_holes("motor holes", face, ENGAGEMENT * motor.thread)
    depth = layout.bottom - face - PILOT_DEPTH - 1.5
    return replace(screws.clearance_holes("motor holes", layout.bottom, face, depth), from_top=True)
