"""A radial drive in its housing, in the order in which it is put together: from the last stage to the first."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from geomlib.catalogue.fasteners import dowel_length, screw_length
from geomlib.catalogue.processes import Seat
from geomlib.drives.radial import RadialDrive
from geomlib.parts import bought
from geomlib.parts.assembling import Assembling
from geomlib.parts.gearbox import BearingPlace, BoltedJoint, Gearbox, KeyJoint, turning
from geomlib.parts.housing.bearings import output_bearing
from geomlib.parts.housing.input_cover import CoverSeat, fit_input_cover, input_cover
from geomlib.parts.housing.input_end import InputEnd, largest_input_bearing
from geomlib.parts.housing.output_end import OutputEnd, least_hub
from geomlib.parts.housing.rules import ENGAGEMENT, Rules, on_circle
from geomlib.parts.keying import Key
from geomlib.parts.making import Making
from geomlib.parts.part import Part
from geomlib.parts.radial.balance import unbalance_left
from geomlib.parts.radial.cage import element
from geomlib.parts.radial.casing import Casing, casing, housing, partition, troughs
from geomlib.parts.radial.core import Core, load_elements, load_grooved_ring, place_core
from geomlib.parts.radial.hubs import keyed_cage, output_cage, pocket_bottom
from geomlib.parts.radial.ring import plate, ring
from geomlib.parts.radial.shaft import Shaft, row_ratings, shaft_bearing, washer
from geomlib.parts.radial.sizes import groove_depth, has_plate, running_gap, thin_wall
from geomlib.parts.turning import Step
from geomlib.rounding import round_up
from geomlib.schema.housing import HousingTable

_RING_CHAMFER = 0.3  # mm
_OUTPUT_SHARE = 0.7  # of a row's static rating that each output bearing should have


class _Stage(NamedTuple):
    """A stage's own parts, where its origin stands, and how fast its input turns."""

    shaft: Shaft
    eccentric: Part
    cage: Part
    height: float = 0.0
    speed: float = 1.0

    @property
    def ring_bottom(self) -> float:
        return self.height - self.shaft.drive.width


@dataclass(frozen=True)
class Layout:
    """Every size of a housed gearbox, before its members are placed. Heights are in the first stage's frame."""

    case: Casing
    stages: tuple[_Stage, ...]
    input: InputEnd
    cover: Part
    output: OutputEnd
    tie_length: float
    stub_key: Key | None
    """Between two stages."""


def housed_gearbox(stages: Sequence[tuple[RadialDrive, Making]], table: HousingTable) -> Gearbox:
    """One or two stages in one housing."""
    layout, gearbox = _layout(stages, table), Assembling()
    case, (first, *second), last = layout.case, layout.stages, layout.stages[-1]
    core = _add_stage(gearbox, case, last)
    _add_housing(gearbox, layout, core)
    if second:
        _add_partition(gearbox, layout, core)
        start = len(gearbox.steps)
        core = _add_stage(gearbox, case, first)
        text = "Lower that stage into the housing, with its cage on the key."
        gearbox.step(text, gearbox.stepped_since(start), "down", together=True)
        _add_dowels(gearbox, case, first, core, 0.0)
    gearbox.enter(1)
    fit_input_cover(gearbox, layout.input, layout.cover, (core.eccentric, first.eccentric))
    speed = last.speed / last.shaft.drive.ratio
    layout.output.fit_cover(gearbox, case.ties, case.outer_radius, speed, len(layout.stages))
    seat = layout.output.cover_bottom(case.ties) + case.ties.head_depth
    ties = gearbox.place_each(
        bought.screw(case.ties.size, layout.tie_length), case.ties.upward(seat), "tie-screw"
    )
    gearbox.step("Put in the tie screws, and tighten them crosswise while the input is turned.", ties, "up")
    spares = [plate(drive, making, case.ring_size()) for drive, making in stages if not has_plate(drive)]
    return gearbox.finished(spares=spares, housed=True, dimensions=_dimensions(layout))


def _layout(stages: Sequence[tuple[RadialDrive, Making]], table: HousingTable) -> Layout:
    drives = [drive for drive, _ in stages]
    gap, thin = max(map(running_gap, drives)), max(map(thin_wall, drives))
    rules = [Rules.of(table, making, troughs(drives), gap, thin) for _, making in stages]
    limits = largest_input_bearing(rules[0]), math.inf
    shafts = [
        Shaft(drive, own, shaft_bearing(drive, own, largest))
        for drive, own, largest in zip(drives, rules, limits, strict=False)
    ]
    bearing = output_bearing(
        rules[0], least_hub(rules[0]), 2 * troughs(drives), _OUTPUT_SHARE * row_ratings(drives[-1])[1]
    )
    case = casing(rules[0], drives, OutputEnd(rules[0], bearing, 0.0))
    cage, output = output_cage(shafts[-1], OutputEnd(rules[0], bearing, 0.0), case.ties)
    later, key = [], None
    if len(shafts) > 1:
        last_cage, (cage, key) = cage, keyed_cage(shafts[0], shafts[1].bearing)
        later = [_second_stage(shafts[1], last_cage, key, 1 / drives[0].ratio)]
        output = replace(output, top=output.top + later[0].height)

    grip = -output.cover_bottom(case.ties) - case.ties.head_depth
    length = screw_length(grip + ENGAGEMENT * case.ties.size.thread)
    depth = round_up(length - grip + 0.5, 0.5)
    seat = CoverSeat(0.0, case.cavity_radius, case.ring_radius, case.outer_radius, case.ties, depth)
    shaft, least_top = shafts[0], seat.least_top(rules[0])
    if table.motor:
        least_top = max(least_top, pocket_bottom(shaft) + 0.5 + table.motor.shaft_length)
    end = InputEnd(rules[0], shaft.bearing, shaft.ceiling, least_top)
    steps, inside = end.shaft_steps(shaft.journal_bottom), end.shaft_inside(shaft.bottom)
    eccentric = shaft.part(end.shaft_top, steps, inside, end.shaft_features(shaft.bottom))
    return Layout(
        case, (_Stage(shaft, eccentric, cage), *later), end, input_cover(end, seat), output, length, key
    )


def _second_stage(shaft: Shaft, cage: Part, key: Key, speed: float) -> _Stage:
    """Under the first cage's hub, which ends where `key` does."""
    rules, bearing = shaft.rules, shaft.bearing
    height = key.bottom - rules.air - rules.wall - bearing.width - shaft.ceiling
    own = key._replace(top=key.top - height, bottom=key.bottom - height)
    steps = [
        rules.seat("shaft end", key.shaft_diameter, own.bottom - rules.air, Seat.SHAFT_END),
        rules.seat("upper journal", bearing.bore, shaft.journal_bottom, Seat.SLIDING_JOURNAL),
    ]
    inside = [Step("through hole", rules.table.through_hole / 2, shaft.bottom)]
    eccentric = shaft.part(own.top, steps, inside, [own.keyseat("keyseat", rules.process)])
    return _Stage(shaft, eccentric, cage, height, speed)


def _add_stage(gearbox: Assembling, case: Casing, stage: _Stage) -> Core:
    """Start a sub-assembly: the shaft, the cage, the elements and the ring."""
    drive, making = stage.shaft.drive, stage.shaft.rules.making
    gearbox.enter(making.stage, stage.height, stage.speed)
    size = case.ring_size(groove_depth(drive))
    parts = ring(drive, making, size, _RING_CHAMFER), stage.eccentric, stage.cage
    core = place_core(gearbox, drive, making, parts)
    if has_plate(drive):
        gearbox.list_part(plate(drive, making, size))
    if size.groove_depth:
        load_grooved_ring(gearbox, core)
    start = len(gearbox.steps)
    stage.shaft.dress(gearbox, core)
    if size.groove_depth:
        text = "Lower it between the elements, and press its lower bearing into the cage."
        gearbox.step(text, gearbox.stepped_since(start), "down", together=True)
    else:
        gearbox.step("Press the cage onto the lower input bearing.", core.cage, "up")
        load_elements(gearbox, core)
    return core


def _add_housing(gearbox: Assembling, layout: Layout, core: Core) -> None:
    """Put the housing, with the output's bearings, round the last stage."""
    case, output, last = layout.case, layout.output, layout.stages[-1]
    speed, start = last.speed / last.shaft.drive.ratio, len(gearbox.steps)
    gearbox.enter(1)
    gearbox.step(
        "Take the housing.", gearbox.place(housing(case, output, last.ring_bottom), turning(0.0)), "first"
    )
    output.fit_bearings(gearbox)
    text = "Press the housing's bearings onto the cage's hub, so that the ring enters its bore."
    gearbox.step(text, gearbox.stepped_since(start), "up", together=True)
    output.fit_flange(gearbox, case.ties, (core.cage, last.cage), speed)
    places = ["output, inner", "output, outer"] if len(output.middles) > 1 else ["output"]
    gearbox.bearings += [
        BearingPlace(place, "output", output.bearing, z - last.height, last.cage.stage)
        for place, z in zip(places, output.middles, strict=True)
    ]
    _add_dowels(gearbox, case, last, core, case.dowel_grip if len(layout.stages) > 1 else 0.0)


def _add_dowels(gearbox: Assembling, case: Casing, stage: _Stage, core: Core, proud: float) -> None:
    """Pin a ring to the part below it, with dowels that stand up to `proud` mm out of it; and note the joint."""
    making, drive, dowels = stage.shaft.rules.making, stage.shaft.drive, case.dowels
    gearbox.enter(making.stage, stage.height, stage.speed)
    if dowels:
        length = dowel_length(case.dowel_grip + drive.width + proud)
        poses = on_circle(dowels.circle_radius, dowels.angles, length - drive.width - case.dowel_grip, 0.0)
        names = gearbox.place_each(bought.dowel(dowels.diameter, length), poses, "ring-dowel")
        gearbox.step("Turn the ring until its dowel holes line up, and drive the dowels in.", names, "down")
        gearbox.pressed += [(name, core.ring) for name in names]
    clamped = making.material("ring", "fixed cam"), case.rules.making.material("housing", "housing")
    pins = (
        (dowels.diameter, len(dowels.angles), min(case.dowel_grip, drive.width)) if dowels else (0.0, 0, 0.0)
    )
    screws = case.ties.size, case.bolts.count, case.bolts.radius
    weakest = min(clamped, key=lambda material: material.yield_mpa)
    gearbox.joints.append(BoltedJoint("ring", "fixed", *screws, *pins, weakest, making.stage))


def _add_partition(gearbox: Assembling, layout: Layout, core: Core) -> None:
    """Close the second stage, and make its shaft's end ready for the first cage."""
    (first, second), key, rules = layout.stages, layout.stub_key, layout.case.rules
    assert key is not None
    bearing = second.shaft.bearing
    bearing_top = second.height + second.shaft.ceiling + bearing.width
    gearbox.enter(1)
    wall = gearbox.place(
        partition(layout.case, bearing, bearing_top, (first.ring_bottom, second.height)), turning(0.0)
    )
    gearbox.step("Lower the partition onto that ring's dowels and the upper bearing.", wall, "down")
    rim = Step("rim", bearing.bore / 2 + bearing.shoulder, bearing_top)
    spacer = gearbox.place(
        washer("cage-washer", rules, bearing.bore, key.bottom, [rim]), turning(second.speed)
    )
    gearbox.step("Slide the cage washer onto the shaft's end.", spacer, "down")
    member = gearbox.place(key.part, key.pose(second.speed), "cage-key")
    gearbox.step("Press the key into that end.", member, "inward")
    gearbox.pressed.append((member, core.eccentric))
    sizes = key.shaft_diameter, key.bearing_height, key.bearing_length
    gearbox.keys.append(KeyJoint("first cage's key", "output", *sizes, first.cage.material))


def _dimensions(layout: Layout) -> dict[str, float]:
    case, shaft, output = layout.case, layout.stages[0].shaft, layout.output
    drive, making = shaft.drive, shaft.rules.making
    sizes = {
        "outer_diameter_mm": 2 * layout.cover.body.radius,
        "housing_length_mm": layout.input.top - output.cover_bottom(case.ties),
        "mounting_circle_diameter_mm": 2 * case.ties.circle_radius,
        "mounting_thread_mm": case.ties.size.thread,
        "output_flange_diameter_mm": 2 * output.shoulder_radius,
    }
    if case.rules.table.motor:
        sizes["motor_shaft_length_max_mm"] = layout.input.top - pocket_bottom(shaft) - 0.5
    return sizes | unbalance_left(drive, making, "eccentric", element(drive, making), shaft.weight)
