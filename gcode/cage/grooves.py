"""The meridian grooves in one half of a spherical cage, cut with a ball mill on three axes.

The half lies with its joint face up, at Z = 0, so that nothing overhangs a groove. A groove is a tube of radius w
about a meridian, with a round end. A ball of radius r touches it, at the angle ψ from the outward radius, when its
centre is w − r from the meridian in that direction. So a pass goes down at +ψ, round the end, and up at −ψ.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gcode.crib import Crib, Milling
from gcode.cutters import BallMill
from gcode.program import Operation, Program
from gcode.radial.plan import output_tolerance
from gcode.radial.route import SLOW_FROM, Route, require_few_moves
from gcode.ridges import lane_count
from gcode.settings import Finisher, Settings
from gcode.stock import Stock
from geomlib.arrays import Array
from geomlib.errors import InputError
from geomlib.parts.aiming import at_mid_limits
from geomlib.parts.features import MeridianGrooves
from geomlib.parts.part import Part
from geomlib.rounding import MICROMETRE, round_down

LAYER = 0.1
"""The deepest roughing layer, in ball diameters."""


def groove_finisher(part: Part) -> Finisher:
    """What the grooves ask of a ball mill."""
    (grooves,) = at_mid_limits(part).all(MeridianGrooves)
    return Finisher(BallMill, 2 * grooves.ball_radius, 2 * grooves.ball_radius, _depth(grooves))


def plan_grooves(part: Part, settings: Settings, *, rounding: float = 0.0) -> Program:
    """The lower half, or with `flip` the upper one, from a blank that is turned to size.

    `rounding` is how far the post must be allowed to move the path, in mm.
    """
    part, crib, flipped = at_mid_limits(part), Crib(settings), bool(settings.flip)
    (grooves,) = part.all(MeridianGrooves)
    # Turned over about X, the upper half is the lower one's mirror image.
    grooves = replace(grooves, angles=tuple(sorted(-each if flipped else each for each in grooves.angles)))
    output = output_tolerance(settings, rounding)
    fit = settings.tolerance - output
    beyond = settings.scallop if "scallop" in settings.given else 0.0
    settings = settings.model_copy(update={"scallop": beyond or fit / 2})

    finisher = _ball(grooves, crib, "tool_diameter", settings.spindle_rpm, settings.feed)
    rough_key = "rough_tool_diameter" if settings.rough_tool_diameter else "tool_diameter"
    rougher = _ball(grooves, crib, rough_key, settings.rough_spindle_rpm, settings.rough_feed)
    layers = [
        each
        for retreat in _retreats(grooves, rougher, settings)
        for each in _passes(grooves, rougher.radius, retreat, settings.allowance / 2, settings.allowance / 4)
    ]
    last = list(_passes(grooves, finisher.radius, 0.0, settings.scallop, fit if beyond else fit / 2))
    operations = [_cut("Rough the grooves", grooves, layers, rougher, settings)] if layers else []
    operations.append(
        _cut("Finish the grooves", grooves, last * (1 + settings.spring_pass), finisher, settings)
    )

    half, other = ("upper", "lower") if flipped else ("lower", "upper")
    bottom = -part.body.top if flipped else part.body.bottom
    return Program(
        part.name,
        crib.settled(operations),
        output,
        coolant=settings.coolant,
        notes=(*_notes(half, settings), *crib.lengths(operations), *crib.notes(operations)),
        part=part.name,
        stock=Stock(round(2 * part.body.radius, 4), round(bottom, 4)),
        tolerance=settings.tolerance,
        scallop=beyond,
        rapid_feed=settings.rapid_rate,
        features=(grooves.name,),
        flipped=flipped,
        remaining=(f"the grooves of the {other} half, with flip {'off' if flipped else 'on'}",),
    )


def _depth(grooves: MeridianGrooves) -> float:
    """Of a tip below the joint, at most."""
    return grooves.path_radius * math.sin(grooves.latitude) + grooves.ball_radius


def _ball(grooves: MeridianGrooves, crib: Crib, key: str, rpm: float | None, feed: float | None) -> Milling:
    settings, diameter = crib.settings, getattr(crib.settings, key)
    if diameter > 2 * grooves.ball_radius + 1e-9:
        raise InputError(
            f"{key}: a {diameter:g} mm ball mill does not fit the {grooves.name}. "
            f"The largest that fits is {round_down(2 * grooves.ball_radius, MICROMETRE):g} mm."
        )
    flutes = settings.flute_length or float(math.ceil(_depth(grooves)))
    return crib.take(BallMill(diameter, flutes, settings.shank_diameter), _depth(grooves), rpm=rpm, feed=feed)


def _retreats(grooves: MeridianGrooves, milling: Milling, settings: Settings) -> list[float]:
    """For each roughing layer, how far the whole groove is drawn back toward the centre, in mm."""
    sunk = grooves.path_radius + grooves.ball_radius - grooves.sphere_radius
    step = settings.step_down or min(2 * LAYER * milling.radius, milling.slot_depth)
    count = settings.passes or math.ceil((sunk - settings.allowance) / step)
    require_few_moves(10 * count * len(grooves.angles))
    return np.linspace(sunk, settings.allowance, count + 1)[1:].tolist() if sunk > settings.allowance else []


def _passes(
    grooves: MeridianGrooves, radius: float, retreat: float, scallop: float, sag: float
) -> Iterator[Array]:
    """The ball's centres in the groove on +X, as (n, 3) points a pass, from the groove's edges to its middle.

    The passes leave ridges of `scallop` mm, and their chords stray by `sag` mm.
    """
    meridian, tube = grooves.path_radius - retreat, grooves.ball_radius
    cosine = (grooves.sphere_radius**2 - meridian**2 - tube**2) / (2 * meridian * tube)
    half_angle = math.acos(min(max(cosine, -1.0), 1.0))
    lanes, spare = lane_count(2 * half_angle, tube, radius, scallop), tube - radius
    require_few_moves(10 * lanes * len(grooves.angles))
    for lane in range((lanes + 1) // 2):
        psi = half_angle * (1 - (2 * lane + 1) / lanes)
        yield _down_and_up(meridian + spare * math.cos(psi), spare * math.sin(psi), grooves.latitude, sag)


def _down_and_up(radius: float, aside: float, latitude: float, sag: float) -> Array:
    """Down an arc of `radius` at Y = −`aside`, round the end, and up at +`aside`: counter-clockwise from above."""
    south = np.linspace(0, latitude, _chords(radius, latitude, sag) + 1)
    down = np.column_stack([radius * np.cos(south), np.full(len(south), -aside), -radius * np.sin(south)])
    if aside < 1e-9:
        return np.vstack([down, down[-2::-1]])
    about = np.linspace(0, math.pi, _chords(aside, math.pi, sag) + 1)[1:-1, None]
    onward = np.array([-math.sin(latitude), 0.0, -math.cos(latitude)])
    end = down[-1] + aside * ((1 - np.cos(about)) * [0, 1, 0] + np.sin(about) * onward)
    return np.vstack([down, end, down[::-1] * [1, -1, 1]])


def _chords(radius: float, sweep: float, sag: float) -> int:
    return max(math.ceil(sweep / math.sqrt(8 * sag / radius)), 2)


def _cut(
    name: str, grooves: MeridianGrooves, passes: list[Array], milling: Milling, settings: Settings
) -> Operation:
    """Each pass comes straight down from above the joint, and leaves the same way."""
    route, radius = Route(milling, settings), milling.radius
    require_few_moves(sum(map(len, passes)) * len(grooves.angles))
    for angle in grooves.angles:
        for index, centres in enumerate(passes):
            centres = centres if route.climb else centres[::-1]
            points = ((centres[:, 0] + 1j * centres[:, 1]) * cmath.rect(1, angle)).tolist()
            if index == 0:
                route.hover(points[0])
            route.move(points[0], z=SLOW_FROM)
            for point, z in zip(points, (centres[:, 2] - radius).tolist(), strict=True):
                route.move(point, z=z)
            route.move(points[-1], z=SLOW_FROM)
    operation = route.operation(name)
    # Only the ball's side cuts on the way down, so that the descent is no plunge.
    return replace(
        operation, cutting=replace(operation.cutting, plunge_per_rev=operation.cutting.feed_per_rev)
    )


def _notes(half: str, settings: Settings) -> Iterator[str]:
    yield f"Work zero: X0 Y0 Z0 at the centre of the sphere, in the joint face of the {half} half, which looks up"
    yield "Part X lies on X plus. Set both halves by the same fitted holes, so that their grooves meet"
    yield "Blank: turned to size, with its cavity. The grooves are cut to the middle of their limits"
    keys = ["allowance", "direction", "tool_diameter", "spindle_rpm", "feed", "scallop", "safe_height"]
    yield from settings.stated(*keys, "spring_pass", "coolant", "max_spindle_rpm", "max_feed")
