"""A radial drive with no housing: its parts are keyed to shafts of the user's own."""

import math
from typing import Literal

from geomlib.catalogue.fits import iso_fit
from geomlib.catalogue.processes import Seat
from geomlib.drives.radial import RadialDrive
from geomlib.parts.assembling import Assembling
from geomlib.parts.features import Feather
from geomlib.parts.gearbox import Gearbox, KeyJoint, turning
from geomlib.parts.making import Making
from geomlib.parts.part import Part
from geomlib.parts.radial.balance import Counterweight, counterweight, unbalance_left
from geomlib.parts.radial.cage import element, flanged_cage
from geomlib.parts.radial.core import Core, fit_races, load_elements, load_grooved_ring, place_core
from geomlib.parts.radial.eccentric import has_sleeve, keyed_eccentric, main_cams, sleeve_cams
from geomlib.parts.radial.ring import plate, ring
from geomlib.parts.radial.sizes import (
    KeyedBore,
    cage_size,
    cam_span,
    eccentric_bore,
    groove_depth,
    has_plate,
    ring_size,
    running_gap,
    seat_room,
    thin_wall,
)
from geomlib.parts.turning import seat, turned_body


def loose_gearbox(stages: list[tuple[RadialDrive, Making]]) -> Gearbox:
    """One stage, or a second one under the first one's flange, turned by a coupling."""
    gearbox, spares = Assembling(), []
    first, first_making = stages[0]
    dimensions = unbalance_left(
        first, first_making, "eccentric", element(first, first_making), _counterweight(first, first_making)
    )
    height, speed = 0.0, 1.0
    for drive, making in stages:
        if making.stage == 2:
            height, speed = _second_stage_height(first, drive, making), 1 / first.ratio
            coupling = _coupling(first, drive, (first_making, making), height)
            gearbox.place(coupling, turning(speed))
        gearbox.enter(making.stage, height, speed)
        _add_stage(gearbox, drive, making)
        stand_in = plate(drive, making, ring_size(drive))
        if has_plate(drive):
            gearbox.list_part(stand_in)
        else:
            spares.append(stand_in)
    return gearbox.finished(spares=spares, dimensions=dimensions)


def _counterweight(drive: RadialDrive, making: Making) -> Counterweight | None:
    if not drive.stage.eccentric.balance:
        return None
    bore = eccentric_bore(drive)
    hub = (bore.reach if bore else 0.0) + thin_wall(drive)
    return counterweight(drive, making, "eccentric", element(drive, making), hub)


def _add_stage(gearbox: Assembling, drive: RadialDrive, making: Making) -> None:
    bore, size = eccentric_bore(drive), cage_size(drive)
    cams = main_cams(drive, making, _counterweight(drive, making))
    eccentric, cage = keyed_eccentric("eccentric", cams, bore, making), flanged_cage(drive, making, size)
    core = place_core(gearbox, drive, making, (ring(drive, making, ring_size(drive)), eccentric, cage))
    sleeves = []
    if has_sleeve(drive):
        sleeve = keyed_eccentric("eccentric-sleeve", sleeve_cams(drive, making), bore, making)
        sleeves.append(gearbox.place(sleeve, turning(1.0)))
    _add_steps(gearbox, drive, core, sleeves)
    _add_key(gearbox, "input", eccentric, bore, cams.top - cams.bottom)
    _add_key(gearbox, "output", cage, size.bore, size.floor - size.bottom)


def _add_steps(gearbox: Assembling, drive: RadialDrive, core: Core, sleeves: list[str]) -> None:
    if groove_depth(drive):
        load_grooved_ring(gearbox, core)
    start = len(gearbox.steps)
    gearbox.step("Take the eccentric.", core.eccentric, "first")
    fit_races(gearbox, core, range(min(len(drive.rows), 2)))
    gearbox.step("Put the sleeve against it, with their keyways in line.", sleeves, "up")
    fit_races(gearbox, core, range(2, len(drive.rows)))
    if groove_depth(drive):
        gearbox.step("Lower it between the elements.", gearbox.stepped_since(start), "down", together=True)
    else:
        gearbox.step("Put the cage round it.", core.cage, "up")
        load_elements(gearbox, core)


def _add_key(
    gearbox: Assembling, carries: Literal["input", "output"], hub: Part, bore: KeyedBore | None, length: float
) -> None:
    if bore and bore.keyway_width:
        sizes = 2 * bore.radius, bore.keyway_depth, length
        gearbox.keys.append(KeyJoint(f"{hub.name}'s key", carries, *sizes, hub.material, hub.stage))


def _second_stage_height(first: RadialDrive, second: RadialDrive, making: Making) -> float:
    eccentric = main_cams(second, making, _counterweight(second, making))
    top = max(cage_size(second).top, eccentric.top, 0.0)
    return math.floor(cage_size(first).bottom - max(running_gap(first), running_gap(second)) - top)


def _coupling(first: RadialDrive, second: RadialDrive, makings: tuple[Making, Making], height: float) -> Part:
    """The shaft, with its keys, by which the first cage turns the second eccentric.

    Each end fills its bore. Where a part has no bore, that end stops against its face.
    """
    cage, lower = cage_size(first), eccentric_bore(second)
    if lower:
        end = height + cam_span(second, len(second.rows) - 1)[1]
    else:
        end = height + main_cams(second, makings[1], _counterweight(second, makings[1])).top
    lower = lower or KeyedBore(min(cage.inner_radius, seat_room(second)) / 2)
    ends = [("eccentric end", lower, cage.bottom, end)]
    if cage.bore:
        ends.insert(0, ("cage end", cage.bore, cage.floor, cage.bottom))
    process = makings[0].process
    steps = [seat(name, 2 * bore.radius, bottom, Seat.SHAFT_END, process) for name, bore, _, bottom in ends]
    blank, turned = turned_body(ends[0][2], steps)
    keys = [
        Feather(
            name=f"{name} key",
            shaft_radius=bore.radius,
            width=bore.keyway_width,
            height=bore.keyway_depth,
            angle=bore.angle,
            top=top,
            bottom=bottom,
            limits=iso_fit(bore.keyway_width, "h9") if process.machined else None,
        )
        for name, bore, top, bottom in ends
        if bore.keyway_width
    ]
    notes = ["No key may stand higher than it is drawn."] if keys else []
    return makings[0].part("coupling", "shaft", blank, (*turned, *keys), ["eccentric end", "top face"], notes)
