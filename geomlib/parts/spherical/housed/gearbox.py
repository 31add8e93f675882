"""A spherical drive in its housing, in the order in which it is put together."""

from dataclasses import replace
from typing import Literal

from geomlib.catalogue.fasteners import standard_key
from geomlib.catalogue.motors import MotorFlange
from geomlib.drives.spherical import SphericalDrive
from geomlib.parts import bought
from geomlib.parts.assembling import Assembling
from geomlib.parts.gearbox import BearingPlace, BoltedJoint, Gearbox, KeyJoint, Pose, frame, turning
from geomlib.parts.keying import Key
from geomlib.parts.making import Making
from geomlib.parts.part import Part
from geomlib.parts.spherical.housed import bases, casing, rotors
from geomlib.parts.spherical.housed.fastening import Dowels, ScrewedJoint
from geomlib.parts.spherical.housed.layout import Layout, lay_out
from geomlib.parts.spherical.keys import key_joint
from geomlib.parts.spherical.placing import Core, close_cage, fit_inner_cam, fit_outer_cam, place_core
from geomlib.schema.housing import HousingTable


def housed_spherical_gearbox(stages: list[tuple[SphericalDrive, Making]], table: HousingTable) -> Gearbox:
    """One stage, or a second one on an adapter, with its shaft in the first one's hub."""
    gearbox, (first, *others) = Assembling(), lay_out(stages, table)
    gearbox.enter(1)
    shaft = _add_stage(gearbox, first)
    if first.motor and first.through_screws:
        _add_motor(gearbox, first, first.motor, first.through_screws, shaft)
    for second in others:
        if second.through_screws:
            _add_second_stage(gearbox, first, second, second.through_screws)
    dimensions = _dimensions(gearbox, first, others[0] if others else first)
    return replace(gearbox.finished(housed=True, dimensions=dimensions), input_points="down")


def _add_stage(gearbox: Assembling, layout: Layout) -> str:
    """One closed stage. Returns the name of its shaft."""
    drive, making, side = layout.drive, layout.rules.making, layout.input
    outer_cam, shaft = rotors.outer_cam(layout), rotors.shaft(layout)
    core = place_core(gearbox, drive, making, outer_cam, shaft, rotors.cage(layout))
    fit_inner_cam(gearbox, core)
    if not drive.stage.inner_cam.split:
        spacer = gearbox.place(rotors.shaft_spacer(layout), turning(1.0))
        gearbox.step("Follow it with the shaft's spacer.", spacer, "up")
    fit_outer_cam(gearbox, core)
    _add_pilot(gearbox, layout, core)
    close_cage(gearbox, drive, core)
    cover = _add_input_cover(gearbox, layout, core)
    housing = _add_housing(gearbox, layout, core)
    _add_output_cover(gearbox, layout)
    _add_key(gearbox, layout.input_key, "input", 1.0, core.shaft, shaft)
    _add_key(gearbox, rotors.output_key(layout), "output", 1 / drive.ratio, core.cage, shaft)

    stage, half = making.stage, side.bearing.width / 2
    places = ["output, inner", "output, outer"] if len(layout.output.middles) > 1 else ["output"]
    gearbox.bearings += [
        BearingPlace("input, locating", "input", side.bearing, side.face - half, stage, takes_thrust=True),
        BearingPlace("input, in the cage", "input", side.bearing, side.pilot_top - half, stage, in_cage=True),
        *(
            BearingPlace(place, "output", layout.output.bearing, z, stage)
            for place, z in zip(places, layout.output.middles, strict=True)
        ),
    ]
    gearbox.joints += [
        _bolted("outer cam's foot", side.foot_dowels, outer_cam, cover),
        _bolted("input cover", layout.case_dowels, housing, cover),
    ]
    if layout.output.style == "flange":
        size, circle, angles = layout.output.flange_screws
        hub = making.material("cage", "cage")
        gearbox.joints.append(
            BoltedJoint("output flange", "output", size, len(angles), circle, 0.0, 0, 0.0, hub, stage)
        )
    return core.shaft


def _add_pilot(gearbox: Assembling, layout: Layout, core: Core) -> None:
    """The floating bearing and any seal, which travel with the cage's upper half."""
    side, speed = layout.input, 1 / layout.drive.ratio
    pose = _at(side.pilot_top - side.bearing.width / 2, speed)
    members = [gearbox.place(bought.bearing(side.bearing), pose, "pilot-bearing")]
    text = "Press the pilot bearing into the cage's upper half, which takes it onto the shaft."
    if seal := side.pilot_seal:
        members.append(gearbox.place(seal.part, _at(side.shaft_top - seal.width / 2, speed), "pilot-seal"))
        text = "Press the pilot seal and its bearing into the cage's upper half, which takes them onto the shaft."
    gearbox.step(text, members, "down")
    gearbox.pressed += [(name, core.cage) for name in members]


def _add_input_cover(gearbox: Assembling, layout: Layout, core: Core) -> Part:
    side, part = layout.input, casing.input_cover(layout)
    bearing = gearbox.place(
        bought.bearing(side.bearing), _at(side.face - side.bearing.width / 2), "input-bearing"
    )
    circlip = gearbox.place(bought.circlip(side.circlip), _at(side.bearing_bottom, 1.0), "input-circlip")
    gearbox.step("Slide the input bearing onto the shaft, up to the foot.", bearing, "up")
    gearbox.step("Spring its circlip into the groove.", circlip, "up")
    start, cover = len(gearbox.steps), gearbox.place(part, turning(0.0))
    dowels = [*side.foot_dowels.place(gearbox), *layout.case_dowels.place(gearbox)]
    gearbox.step("Take the input cover.", cover, "first")
    gearbox.step("Press the dowels into it.", dowels, "down")
    gearbox.step(
        "Press it over the bearing, and onto the foot.", gearbox.stepped_since(start), "up", together=True
    )
    side.foot_screws.fit(gearbox, "Screw it to the foot. This clamps the bearing.")
    gearbox.pressed += [(circlip, core.shaft), *((name, cover) for name in (bearing, *dowels))]
    if seal := side.seal:
        name = gearbox.place(seal.part, _at(layout.bottom + seal.width / 2), "input-seal")
        gearbox.step("Grease the input seal, and press it in flush.", name, "up")
        gearbox.pressed.append((name, cover))
    return part


def _add_housing(gearbox: Assembling, layout: Layout, core: Core) -> Part:
    side, part = layout.output, casing.housing(layout)
    gearbox.step("Lower the housing onto the input cover.", gearbox.place(part, turning(0.0)), "down")
    layout.case_screws.fit(gearbox, "Screw the cover to it.")
    first, *second = gearbox.place_each(
        bought.bearing(side.bearing), map(_at, side.middles), "output-bearing"
    )
    # The elements would be dented if they took the force of pressing.
    gearbox.step(
        "Warm an output bearing, and drop it onto the cage's hub, down to the shoulder.", first, "down"
    )
    if second:
        gearbox.step(
            "Follow it with the spacer.", gearbox.place(casing.output_spacer(layout), turning(0.0)), "down"
        )
        gearbox.step("Follow that with the other output bearing, warm too.", second, "down")
    pose = _at(side.bearings_top + side.circlip.thickness, 1 / layout.drive.ratio)
    circlip = gearbox.place(bought.circlip(side.circlip), pose, "output-circlip")
    gearbox.step("Spring the circlip into the hub's groove.", circlip, "down")
    gearbox.pressed += [(name, core.cage) for name in (first, *second, circlip)]
    return part


def _add_output_cover(gearbox: Assembling, layout: Layout) -> None:
    side = layout.output
    cover = gearbox.place(casing.output_cover(layout), turning(0.0))
    gearbox.step("Put the output cover on, with its spigot against the bearing.", cover, "down")
    side.cover_screws.fit(gearbox, "Screw it down evenly.")
    if seal := side.seal:
        name = gearbox.place(seal.part, _at(side.cover_top - seal.width / 2), "output-seal")
        gearbox.step("Grease the output seal, and press it in flush.", name, "down")
        gearbox.pressed.append((name, cover))


def _add_key(
    gearbox: Assembling,
    key: Key | None,
    end: Literal["input", "output"],
    speed: float,
    shaft: str,
    like: Part,
) -> None:
    """The key in the member `shaft`. Its hub is the user's, and is taken to be of the material of the part `like`."""
    if key is None:
        return
    name = gearbox.place(key.part, key.pose(speed), f"{end}-key")
    gearbox.step(f"Press the key into the {end} shaft.", name, "inward")
    gearbox.pressed.append((name, shaft))
    gearbox.keys.append(key_joint(f"{end} shaft's key", key, end, like.material, like.stage))


def _add_motor(
    gearbox: Assembling, layout: Layout, motor: MotorFlange, through: ScrewedJoint, shaft: str
) -> None:
    if collar := layout.collar:
        name = gearbox.place(
            bought.clamp_collar(*collar), _at(layout.shaft_end + collar[2] / 2, 1.0), "clamp-collar"
        )
        gearbox.step(
            "Slip the clamp collar on. Its screw is tightened last, through the key hole.", name, "up"
        )
        gearbox.pressed.append((name, shaft))
    else:
        size, keyed = standard_key(motor.shaft_diameter), layout.rules.table.motor_joint == "keyed"
        height = size.height - size.shaft_depth if keyed else rotors.FLAT_DEPTH
        length = max(motor.shaft_length - rotors.FLAT_START - size.width * keyed, 1.0)
        place, hub = (
            f"motor shaft's {'key' if keyed else 'flat'}",
            layout.rules.making.material("shaft", "shaft"),
        )
        gearbox.keys.append(KeyJoint(place, "input", motor.shaft_diameter, height, length, hub))
    text = "Put the motor flange under the input cover."
    if motor.tapped:
        text = f"Screw the motor to its flange from inside, with four M{motor.thread:g} screws. " + text
    gearbox.step(text, gearbox.place(bases.motor_flange(layout, motor, through), turning(0.0)), "up")
    through.fit(gearbox, "Fasten it from the housing's shoulder.")


def _add_second_stage(gearbox: Assembling, first: Layout, second: Layout, through: ScrewedJoint) -> None:
    height, speed = _second_height(first, second), 1 / first.drive.ratio
    adapter = gearbox.place(bases.adapter(first, second, through, height), turning(0.0))
    gearbox.step("Lower the adapter over the housing's nose.", adapter, "down")
    bases.adapter_screws(first, height + second.bottom).fit(gearbox, "Screw it to the shoulder.")
    start = len(gearbox.steps)
    gearbox.enter(2, height, speed)
    _add_stage(gearbox, second)
    text = "Lower the second stage onto the adapter, with its key in the first one's hub."
    gearbox.step(text, gearbox.stepped_since(start), "down", together=True)
    through.fit(gearbox, "Fasten it from its housing's shoulder.")


def _second_height(first: Layout, second: Layout) -> float:
    """Of the second stage's origin, when all of its key is in the first one's hub."""
    return first.output.hub_top - second.input_key.top if second.input_key else 0.0


def _dimensions(gearbox: Assembling, first: Layout, last: Layout) -> dict[str, float]:
    height = 0.0 if last is first else _second_height(first, last)
    casings = [each.part for each in gearbox.placements if each.part.role in ("housing", "cover")]
    bottom, output, key = (
        first.motor_face if first.motor else first.bottom,
        last.output,
        rotors.output_key(last),
    )
    mounting = last.case_screws.screws
    sizes = {
        "outer_diameter_mm": 2 * max(part.body.radius for part in casings),
        "housing_length_mm": height + output.cover_top - bottom,
        "overall_length_mm": height + (key.top if key else output.hub_top) - min(bottom, first.shaft_end),
        "mounting_spigot_diameter_mm": 2 * output.nose_radius,
        "mounting_circle_diameter_mm": 2 * mounting.circle_radius,
        "mounting_thread_mm": mounting.size.thread,
    }
    if key:
        sizes["output_diameter_mm"] = key.shaft_diameter
    else:
        sizes["output_flange_diameter_mm"] = output.bearing.bore
        sizes["output_circle_diameter_mm"] = 2 * output.flange_screws.circle_radius
        sizes["output_thread_mm"] = output.flange_screws.size.thread
    return sizes | ({"motor_shaft_length_max_mm": first.motor.shaft_length} if first.motor else {})


def _bolted(place: str, dowels: Dowels, *parts: Part) -> BoltedJoint:
    size, circle, angles = dowels.joint.screws
    weakest = min((part.material for part in parts), key=lambda material: material.yield_mpa)
    return BoltedJoint(
        place, "fixed", size, len(angles), circle, dowels.diameter, 2, dowels.grip, weakest, parts[0].stage
    )


def _at(height: float, speed: float = 0.0) -> Pose:
    return turning(speed, frame(z=height))
