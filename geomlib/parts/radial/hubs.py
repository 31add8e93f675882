"""The cages of a housed drive. Each holds the lower input bearing in its floor, and has a hub under it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from geomlib.catalogue.bearings import Bearing
from geomlib.catalogue.fasteners import standard_key, standard_shaft
from geomlib.catalogue.fits import Limits
from geomlib.catalogue.processes import Seat
from geomlib.drives.misfit import Misfit
from geomlib.parts.features import Feature
from geomlib.parts.housing.output_end import OutputEnd
from geomlib.parts.housing.rules import Screws
from geomlib.parts.keying import Key
from geomlib.parts.part import Part
from geomlib.parts.radial.cage import slots, tube_steps
from geomlib.parts.radial.shaft import Shaft
from geomlib.parts.radial.sizes import cage_size
from geomlib.parts.turning import Step, turned_body
from geomlib.rounding import round_down, round_up

_CHAMFER = 0.3  # mm


class KeyedCage(NamedTuple):
    """A first stage's cage, and the key in its hub."""

    part: Part
    key: Key


def pocket_bottom(shaft: Shaft) -> float:
    """The height of the floor of the hollow under the shaft's end."""
    return shaft.bottom - shaft.rules.air - 0.5


def output_cage(shaft: Shaft, end: OutputEnd, ties: Screws) -> tuple[Part, OutputEnd]:
    """The last stage's cage, whose hub runs in the output's bearings; and `end`, moved to where it then stands."""
    rules, pocket = shaft.rules, shaft.bearing.outer_diameter / 2
    floor_bottom = _floor_bottom(shaft, end.bearing.bore / 2)
    end = replace(end, top=floor_bottom - rules.air - rules.wall)
    holes = end.hub_holes(ties)
    if end.screws.circle_radius - end.screws.size.thread / 2 - rules.thin < pocket + 0.1:
        # The flange's screws point at the bearing's pocket, and must stop short of it.
        short = round_up(max(max(each.top for each in holes) + rules.thin - pocket_bottom(shaft), 0.0))
        floor_bottom, end = floor_bottom - short, replace(end, top=end.top - short)
    inside = [Step("through hole", rules.table.through_hole / 2, end.hub_bottom)]
    datums = ["bottom face", "output journal", "dowel holes"]
    return _cage(shaft, floor_bottom, end.hub_steps(), inside, end.hub_holes(ties), datums), end


def keyed_cage(shaft: Shaft, next_bearing: Bearing) -> KeyedCage:
    """A first stage's cage, keyed on the end of the shaft that runs in `next_bearing`."""
    rules, diameter = shaft.rules, _stub_diameter(shaft, next_bearing)
    top = pocket_bottom(shaft)
    radius = round_up(
        diameter / 2 + standard_key(diameter).hub_depth + 1.5 * max(rules.wall, rules.thin), 0.5
    )
    radius = max(radius, next_bearing.bore / 2 + next_bearing.shoulder)
    floor_bottom = _floor_bottom(shaft, radius)
    bottom = min(top - max(10.0, math.ceil(1.2 * diameter)), floor_bottom)
    key = Key(diameter, top - 0.5, bottom)
    keyway = replace(key.keyway(rules.process), top=shaft.bottom)
    hub = Step("hub", min(radius, cage_size(shaft.drive).outer_radius), bottom)
    bore = rules.seat("bore", diameter, bottom, Seat.HUB_BORE)
    return KeyedCage(
        _cage(shaft, floor_bottom, [hub], [bore], [keyway], ["bottom face", "bore", "keyway"]), key
    )


def _stub_diameter(shaft: Shaft, next_bearing: Bearing) -> float:
    """The thickest end of the next shaft whose keyway can be cut from this bearing's pocket."""
    pocket, hole = shaft.bearing.outer_diameter / 2, shaft.rules.table.through_hole
    diameter = next_bearing.bore
    while diameter:
        key = standard_key(diameter)
        reach = math.hypot(diameter / 2 + key.hub_depth + 0.1, key.width / 2 + 0.1)
        if reach <= pocket and diameter / 2 + 0.1 < pocket - shaft.bearing.shoulder:
            break
        diameter = standard_shaft(diameter - 0.1)
    least = hole + 2 * (standard_key(diameter).shaft_depth + shaft.rules.process.least_wall) if hole else 3.0
    if diameter < least:
        cure = "Raise the first stage's radius, or lower housing.hollow_diameter."
        raise Misfit(
            "The first cage has no room for the second stage's shaft; its diameter", diameter, least, cure
        )
    return diameter


def _floor_bottom(shaft: Shaft, hub_radius: float) -> float:
    """The underside of the cage's floor. A hub that is too narrow to hold the bearing's pocket starts below it."""
    size, metal = cage_size(shaft.drive), max(shaft.rules.wall, shaft.rules.thin)
    bottom = shaft.floor - (size.floor - size.bottom)
    if hub_radius < shaft.bearing.outer_diameter / 2 + metal:
        bottom = min(bottom, pocket_bottom(shaft) - metal)
    return round_down(bottom)


def _cage(
    shaft: Shaft,
    floor_bottom: float,
    hub: Sequence[Step],
    hub_inside: Sequence[Step],
    features: Sequence[Feature],
    datums: Sequence[str],
) -> Part:
    drive, rules, bearing, size = shaft.drive, shaft.rules, shaft.bearing, cage_size(shaft.drive)
    rim, tube = tube_steps(drive, rules.making, size, shaft.floor, floor_bottom)
    inside = [
        tube,
        rules.seat("bearing seat", bearing.outer_diameter, shaft.bottom, Seat.TIGHT_BEARING_BORE),
        Step("pocket", bearing.outer_diameter / 2 - bearing.shoulder, pocket_bottom(shaft)),
        *hub_inside,
    ]
    located = dict.fromkeys((shaft.bottom, hub[0].bottom), Limits.either_way(rules.process.length))
    blank, turned = turned_body(size.top, [rim, *hub], inside, chamfer=_CHAMFER, located=located)
    return rules.making.part(
        "cage", "cage", blank, (*slots(drive, rules.making, size), *turned, *features), datums
    )
