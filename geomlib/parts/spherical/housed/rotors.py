"""The shaft, the outer cam and the cage, as a housing needs them."""

from dataclasses import replace

from geomlib.catalogue.fasteners import standard_key
from geomlib.catalogue.fits import Limits
from geomlib.catalogue.motors import MotorFlange
from geomlib.catalogue.processes import Seat
from geomlib.parts.features import Feature, Flat, Slit
from geomlib.parts.housing.rules import CHAMFER
from geomlib.parts.keying import Key, keyway
from geomlib.parts.part import Part
from geomlib.parts.spherical.cage import TIE_BOLT_HOLES, cage_under
from geomlib.parts.spherical.cams import outer_cam_on
from geomlib.parts.spherical.housed.bearings import lip_radius
from geomlib.parts.spherical.housed.ends import FLOAT, KEYWAY_RUN_OUT, run_out_radius
from geomlib.parts.spherical.housed.fastening import circlip_groove
from geomlib.parts.spherical.housed.layout import Layout
from geomlib.parts.spherical.keys import cam_key
from geomlib.parts.spherical.shafts import seated_body
from geomlib.parts.spherical.sizes import (
    cage_size,
    foot_size,
    inner_cam_size,
    outer_cam_size,
    shaft_size,
    shoulder_radius,
)
from geomlib.parts.turning import Step, turned_body
from geomlib.rounding import round_down

FLAT_DEPTH, FLAT_START = 0.5, 10.0
"""In mm: of a motor shaft's flat, and from the motor's face to where it starts."""

_RECESS = 3.0  # mm, of the flange's centring bore


def outer_cam(layout: Layout) -> Part:
    """Its foot has dowel holes, and bears on the outer ring of the shaft's bearing alone."""
    side, foot = layout.input, foot_size(layout.drive)
    inside = [Step("bore", foot.bore_radius, side.face, key="outer_cam.bore_diameter")]
    if (lip := lip_radius(side.bearing)) > foot.bore_radius:
        inside = [replace(inside[0], bottom=side.face + FLOAT), Step("bearing relief", lip, side.face)]
    dowel_holes = side.foot_dowels.holes(layout.rules.process, lower=False)
    return outer_cam_on(layout.drive, layout.rules.making, inside, dowel_holes)


def shaft(layout: Layout) -> Part:
    """It has a journal at each end. Under a split inner cam a collar takes the place of the spacer."""
    drive, rules, side = layout.drive, layout.rules, layout.input
    size, bore, end = shaft_size(drive), side.bearing.bore, layout.shaft_end
    # One diameter runs from the bearing to the free end, so that the bearing passes over it.
    journal = rules.seat("journal", bore, end, Seat.SLIDING_JOURNAL)
    lower = [journal]
    if layout.collar and layout.collar[0] < bore:
        neck = rules.seat("neck", layout.collar[0], end, Seat.SHAFT_END)
        lower = [replace(journal, bottom=layout.bottom - FLOAT / 2), neck]
    inside, cuts = _shaft_inside(layout, journal.radius)
    pilot = replace(rules.seat("pilot journal", bore, 0.0, Seat.SLIDING_JOURNAL), relief=False)
    if drive.stage.inner_cam.split:
        collar = [
            Step("stem", size.radius, outer_cam_size(drive).base),
            Step("collar", shoulder_radius(drive), side.face),
        ]
        blank, turned = seated_body(
            drive, rules.making, [*collar, *lower], inside, (side.shaft_top, pilot), CHAMFER
        )
    else:
        under = inner_cam_size(drive).half_height
        head = [replace(pilot, bottom=under + size.head_height), Step("head", size.head_radius, under)]
        stem = rules.seat("stem", bore, side.face, Seat.SHAFT_END)
        located = {under: Limits.either_way(rules.process.length)}
        blank, features = turned_body(
            side.shaft_top, [*head, stem, *lower], inside, chamfer=CHAMFER, located=located
        )
        turned = [*features, cam_key(drive).keyseat("cam keyseat", rules.process)]
    blank, groove = circlip_groove(
        blank, side.circlip, side.bearing_bottom + 0.1, rules.process.length, holds_down=False
    )
    return rules.making.part("shaft", "shaft", blank, [*turned, groove, *cuts], ("journal", "bottom face"))


def shaft_spacer(layout: Layout) -> Part:
    """Between a whole inner cam and the shaft's locating bearing."""
    drive, rules, bottom = layout.drive, layout.rules, layout.input.face
    bore = rules.seat("bore", layout.input.bearing.bore, bottom, Seat.HUB_BORE)
    rim, located = (
        Step("rim", shoulder_radius(drive), bottom),
        {bottom: Limits.either_way(rules.process.length)},
    )
    blank, turned = turned_body(-inner_cam_size(drive).half_height, [rim], [bore], located=located)
    note = "Fit its length at assembly, so that the circlip enters its groove with no end play."
    return rules.making.part("shaft-spacer", "spacer", blank, turned, ("top face", "bore"), [note])


def cage(layout: Layout) -> Part:
    """Its upper half holds the shaft's floating bearing, and has the hub that is the output."""
    rules, side, size = layout.rules, layout.output, cage_size(layout.drive)
    outside = [
        rules.seat("output journal", side.bearing.bore, side.bearings_bottom, Seat.TIGHT_JOURNAL),
        Step(
            "bearing shoulder", side.shoulder_radius, max(side.boss[1], size.top) if side.boss else size.top
        ),
        *([Step("boss", side.boss[0], size.top)] if side.boss else []),
    ]
    top, inside, cuts = side.hub_top, *_hub_end(layout)
    if key := output_key(layout):
        top = key.top
        end = rules.seat("output shaft", key.shaft_diameter, side.hub_top, Seat.SHAFT_END)
        outside.insert(0, replace(end, key="cage.output_diameter"))
        cuts.append(key.keyseat("output keyseat", rules.process))
    blank, turned = cage_under(layout.drive, rules.making, top, outside, [*inside, *_pocket(layout)], CHAMFER)
    blank, groove = circlip_groove(
        blank, side.circlip, side.bearings_top + side.circlip.thickness, rules.process.length, holds_down=True
    )
    datums = ("output journal lower shoulder", "output journal", TIE_BOLT_HOLES)
    return rules.making.part("cage", "cage", blank, [*turned, groove, *cuts], datums)


def output_key(layout: Layout) -> Key | None:
    """That of an output shaft."""
    if layout.output.style != "shaft":
        return None
    size = cage_size(layout.drive)
    end = layout.output.hub_top + size.output_length
    return Key(2 * size.output_radius, end, end - min(4 * size.output_radius, size.output_length - FLOAT))


def _shaft_inside(layout: Layout, radius: float) -> tuple[list[Step], list[Feature]]:
    """The steps inside a shaft whose end has that radius, and what passes the torque into it."""
    rules = layout.rules
    if layout.motor:
        return _motor_bore(layout, layout.motor)
    hole = Step("through hole", rules.table.through_hole / 2, layout.shaft_end, key="housing.hollow_diameter")
    key = layout.input_key
    return [hole], [key.keyseat("input keyseat", rules.process, radius)] if key else []


def _motor_bore(layout: Layout, motor: MotorFlange) -> tuple[list[Step], list[Feature]]:
    rules, end = layout.rules, layout.shaft_end
    top = layout.motor_face + motor.shaft_length + FLOAT
    bore = replace(
        rules.seat("motor bore", motor.shaft_diameter, end, Seat.HUB_BORE), key="housing.motor_shaft_diameter"
    )
    if layout.collar:
        slit_top = end + layout.collar[2] + FLOAT
        slit = Slit(name="slit", width=1.0, reach=layout.collar[0] / 2, angle=0.0, top=slit_top, bottom=end)
        return [Step("", 0.0, top), bore], [slit]
    if rules.table.motor_joint == "flatted":
        start, distance = max(end, layout.motor_face + FLAT_START), bore.radius - FLAT_DEPTH
        flat = Flat(name="flat", bore_radius=bore.radius, distance=distance, angle=0.0, top=top, bottom=start)
        return [Step("", 0.0, top), bore], [flat]
    size = standard_key(motor.shaft_diameter)
    slot = keyway(motor.shaft_diameter / 2, size.width, size.hub_depth, 0.0, (top, end), rules.process)
    run_out = Step("run-out", run_out_radius(motor.shaft_diameter), top)
    return [Step("", 0.0, top + KEYWAY_RUN_OUT), run_out, bore], [slot]


def _hub_end(layout: Layout) -> tuple[list[Step], list[Feature]]:
    """The steps inside the hub's end, and what passes the torque out of it."""
    rules, side = layout.rules, layout.output
    if key := side.next_shaft:
        bottom = side.hub_top - (key.top - key.bottom) - FLOAT
        socket = rules.seat("socket", key.shaft_diameter, bottom, Seat.HUB_BORE)
        run_out = Step("run-out", run_out_radius(key.shaft_diameter), bottom - KEYWAY_RUN_OUT)
        return [socket, run_out], [key._replace(top=side.hub_top, bottom=bottom).keyway(rules.process)]
    if side.style == "shaft":
        return [], []
    screws, thread = side.flange_screws, side.flange_screws.size.thread
    holes = screws.tapped_holes("load holes", side.hub_top, 2 * thread, from_top=True)
    radius = round_down(screws.circle_radius - thread / 2 - rules.land(thread) - 0.1, 0.5)
    recess = rules.seat("centring recess", 2 * radius, side.hub_top - _RECESS, Seat.SPIGOT_BORE)
    return [recess] if radius > rules.table.through_hole / 2 else [], [holes]


def _pocket(layout: Layout) -> list[Step]:
    """The steps inside the cage's upper half, down to the ceiling of its cavity."""
    rules, side = layout.rules, layout.input
    steps = [
        Step("through hole", rules.table.through_hole / 2, side.pocket_top, key="housing.hollow_diameter")
    ]
    relief = lip_radius(side.bearing)
    if seal := side.pilot_seal:
        seat = rules.seat("seal seat", seal.bore, side.pilot_top + FLOAT, Seat.SEAL_BORE)
        steps += [Step("shaft recess", seal.shaft / 2 + rules.air, side.shaft_top), seat]
        relief = max(relief, seat.radius)
    ceiling = cage_size(layout.drive).ceiling
    bearing = rules.seat("bearing seat", side.bearing.outer_diameter, ceiling, Seat.TIGHT_BEARING_BORE)
    return [*steps, Step("bearing relief", relief, side.pilot_top), bearing]
