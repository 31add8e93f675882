"""The holes or windows of a radial cage, on an indexing axis.

One slot of a row is planned as a pocket under an upright tool, in heights from the tube's outside. The axis then
brings each slot under the spindle in turn. It turns one way only, so that its backlash stays out of the pitch.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gcode.crib import Crib
from gcode.cutters import COMMON_DIAMETERS
from gcode.mounting import Mounting
from gcode.program import Arc, Move, Operation, Program
from gcode.radial.end_mills import CORNER_RATIO, EndMills, MillPair
from gcode.radial.plan import output_tolerance, wear_notes
from gcode.radial.pockets import (
    Disc,
    Pocket,
    Rectangle,
    clear_corners,
    finish_pocket,
    largest_rougher,
    pocket_allowance,
    rough_pocket,
)
from gcode.radial.route import Route, require_few_moves
from gcode.settings import Settings
from gcode.stock import Stock
from geomlib.errors import InputError
from geomlib.parts.aiming import at_mid_limits
from geomlib.parts.features import Slots
from geomlib.parts.part import Part
from geomlib.rounding import MICROMETRE, round_down


def plan_slots(part: Part, settings: Settings, *, rounding: float = 0.0) -> Program:
    """Every row of slots, in a blank that is turned to size.

    `rounding` is how far the post must be allowed to move the path, in mm.
    """
    part, crib = at_mid_limits(part), Crib(settings)
    rows, body = part.all(Slots), part.body
    mounting = Mounting(4, settings.rotary_letter, wrapped=bool(settings.wrap_rotary), indexed=True)
    output = output_tolerance(settings, rounding)
    mills = EndMills(crib, math.inf if settings.library else COMMON_DIAMETERS[-1])
    by_row = [list(_one_slot(row, body.radius, mills, mounting)) for row in rows]

    operations, angle = [], -math.inf
    # All the rows are roughed before any is finished.
    for stage in range(-max(map(len, by_row)), 0):
        for row, planned in zip(rows, by_row, strict=True):
            if -stage <= len(planned):
                angles = _onward(row.angles, angle)
                operations.append(_indexed(planned[stage], row.outer_radius, angles))
                angle = angles[-1]

    windows = [
        planned[-1].tool.cutter.radius for row, planned in zip(rows, by_row, strict=True) if row.height
    ]
    corner = max(windows, default=0.0)
    return Program(
        part.name,
        crib.settled(operations),
        output,
        mounting=mounting,
        coolant=settings.coolant,
        notes=(
            *_notes(part, mounting, settings, operations),
            *crib.lengths(operations),
            *crib.notes(operations),
        ),
        part=part.name,
        stock=Stock(round(2 * body.radius, 4), round(body.bottom, 4), round(body.top, 4)),
        tolerance=settings.tolerance,
        rapid_feed=settings.rapid_rate,
        features=tuple(row.name for row in rows),
        corner_radius=corner,
        remaining=(
            *[f"square the corners of the windows, which keep a radius of {corner:g} mm"] * bool(corner),
            "deburr the slots, inside and out",
        ),
    )


def _one_slot(row: Slots, reach: float, mills: EndMills, mounting: Mounting) -> Iterator[Operation]:
    """The operations on the slot that faces the spindle. The blank stands up to `reach` mm from its axis."""
    axis = 1 + 0j if mounting.letter == "A" else 1j
    centre, above = axis * row.z, reach - row.outer_radius
    pocket: Pocket = (
        Rectangle(centre, row.height, row.width, axis) if row.height else Disc(centre, row.width / 2)
    )
    # The slot's sides are the last to break into the bore.
    inside = math.sqrt(max(row.inner_radius**2 - row.width**2 / 4, 0.0))
    bottom = inside - row.outer_radius - mills.settings.breakthrough
    settings = mills.settings.model_copy(update={"safe_height": mills.settings.safe_height + above})
    rougher, finisher = _mills(row, pocket, -bottom, mills)

    opener = rougher
    if row.height:
        limit = min(largest_rougher(pocket, settings.allowance), CORNER_RATIO * 2 * rougher.radius)
        size = mills.size(limit, -bottom) or 0.0
        opener = mills.rougher(size, -bottom) if size > 2 * rougher.radius else rougher
    routes = {"Rough the": Route(opener, settings)}
    rough_pocket(routes["Rough the"], pocket, opener.levels(bottom))
    if opener is not rougher:
        routes["Clear the corners of the"] = corners = Route(rougher, settings)
        clear_corners(corners, pocket, rougher.levels(bottom))
    routes["Finish the"] = finish = Route(finisher, settings)
    finish_pocket(finish, pocket, finisher.levels(bottom))
    for verb, route in routes.items():
        mills.crib.lengthen(route.milling.tool, above - bottom)
        yield route.operation(f"{verb} {row.name}")


def _mills(row: Slots, pocket: Pocket, depth: float, mills: EndMills) -> MillPair:
    settings = mills.settings
    limit = largest_rougher(pocket, settings.allowance)
    if (settings.rough_tool_diameter or 0.0) > limit:
        raise InputError(
            f"rough_tool_diameter: a {settings.rough_tool_diameter:g} mm cutter has no room for a helix in the "
            f"{row.name}. Give {round_down(limit, MICROMETRE):g} mm or less."
        )
    if "tool_diameter" not in settings.given:
        cornered = mills.cornered(pocket, depth) if row.height else None
        return cornered or mills.pair(limit, depth, row.name)
    diameter, widest = (
        settings.tool_diameter,
        2 * (pocket.inradius - pocket_allowance(pocket, settings.allowance)),
    )
    if diameter > widest:
        raise InputError(
            f"tool_diameter: a {diameter:g} mm cutter does not fit the {row.name}. "
            f"The largest that fits is {round_down(widest, MICROMETRE):g} mm."
        )
    finisher = mills.finisher(diameter, depth)
    limit = min(limit, CORNER_RATIO * diameter) if row.height else limit
    return MillPair(mills.pair(limit, depth, row.name).rougher, finisher)


def _onward(angles: Sequence[float], last: float) -> list[float]:
    """`angles` in degrees, in rising order, each moved by whole turns to lie beyond `last`."""
    start = 0.0 if math.isinf(last) else last + 1e-6
    return sorted(start + (round(math.degrees(angle), 9) - start) % 360 for angle in angles)


def _indexed(operation: Operation, radius: float, angles: Sequence[float]) -> Operation:
    """The moves of one slot, lifted to `radius` from the axis, at each of `angles`."""
    require_few_moves(len(operation.moves) * len(angles))
    lifted = [replace(move, end=(*move.end[:2], move.end[2] + radius)) for move in operation.moves]
    moves: list[Move] = [
        move if isinstance(move, Arc) else replace(move, angles=(angle,))
        for angle in angles
        for move in lifted
    ]
    return replace(operation, moves=tuple(moves))


def _notes(
    part: Part, mounting: Mounting, settings: Settings, operations: Sequence[Operation]
) -> Iterator[str]:
    rows = part.all(Slots)
    letter, along, body = mounting.letter, "X" if mounting.letter == "A" else "Y", part.body
    yield f"Work zero: on the {letter} axis, with the ends at {along}{body.bottom:.4f} and {along}{body.top:.4f} mm"
    yield f"Part Z lies on the {letter} axis, toward {along} plus. At {letter}0 part X points at the spindle"
    yield "Rotary signs follow ISO 841. The axis indexes in the plus direction only"
    yield "Blank: turned to size, with any keyway or holes"
    reach = (settings.holder_diameter or 0.0) / 2 + max(row.height or row.width for row in rows) / 2
    low, high = math.floor(min(row.z for row in rows) - reach), math.ceil(max(row.z for row in rows) + reach)
    yield f"The holder passes {along}{low} to {along}{high} mm: there, keep the fixture thinner than the cage"
    yield "The slots are cut to the middle of their limits"
    yield from wear_notes(operations) if settings.wear_compensation else ()
    keys = ["allowance", "direction", "ramp_angle_deg", "breakthrough", "safe_height", "spring_pass"]
    yield from settings.stated(
        *keys, "rotary_letter", "wrap_rotary", "coolant", "max_spindle_rpm", "max_feed"
    )
