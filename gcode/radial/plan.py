"""The program that cuts the track of a radial part, and nothing else."""

import cmath
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gcode.crib import Crib, Milling
from gcode.program import Arc, Operation, Program
from gcode.radial.finishing import finish_wall
from gcode.radial.groove import finish_groove, rough_groove
from gcode.radial.rest import clear_troughs, most_left, unreached_troughs
from gcode.radial.roughing import clear_channel, rough_cam, rough_ring, roughing_fit
from gcode.radial.side import Side
from gcode.radial.tools import Toolset, choose_tools
from gcode.radial.workpiece import Workpiece, stock_of, with_blank, workpiece
from gcode.settings import Settings
from gcode.stock import Stock
from gcode.target import along
from gcode.tooling.speeds import CAUTIOUS
from geomlib.curves.profile import Profile
from geomlib.errors import InputError
from geomlib.parts.part import Part
from geomlib.rounding import MICROMETRE, round_down, round_up

OUTPUT_SHARE = 0.15
"""The least share of the tolerance that is left to the post."""
FINEST_FIT = 0.0001
"""In mm."""
WORTH_A_PASS = 0.25
"""Troughs get rest machining where they hold this many allowances more than the rest of the wall."""
FINISHER_SHARE = 0.25
"""In a known material, the finishing cutter takes this share of a roughing stepover more, in the troughs."""


@dataclass(frozen=True)
class TrackPlan:
    """The operations on one track, in heights from the upper face."""

    tools: Toolset
    settings: Settings
    """With the height of a groove's ridges settled."""
    roughing: list[Operation]
    finishing: list[Operation]
    scallop: float
    """As `Program.scallop`."""


@dataclass(frozen=True)
class _Job:
    piece: Workpiece
    tools: Toolset
    settings: Settings
    stock: Stock
    fit: float
    """How closely finishing arcs follow the exact path, in mm."""


def plan_radial(
    part: Part, settings: Settings, *, rounding: float = 0.0, path: Profile | None = None
) -> Program:
    """The program for the track of a ring, an eccentric or a plate.

    `rounding` is how far the post must be allowed to move the path, in mm. `path` replaces the track's centre path.
    """
    piece = workpiece(along(part, path) if path else part, settings.flip)
    settings, side = with_blank(piece, settings), piece.side
    output, crib, stock = output_tolerance(settings, rounding), Crib(settings), stock_of(piece, settings)
    plan = plan_track(piece, crib, stock, settings.tolerance - output)
    planned = (*plan.roughing, *plan.finishing)
    notes = [work_zero(side, piece, part), *cut_notes(planned, settings, -side.thickness)]
    notes += [*track_notes(piece, plan), *crib.notes(planned)]
    others = [track.name for track in part.tracks if track.name != piece.track.name]
    return Program(
        part.name,
        side.placed(planned),
        output,
        coolant=settings.coolant,
        notes=tuple(notes),
        part=part.name,
        stock=side.placed_stock(stock),
        tolerance=settings.tolerance,
        allowance=0.0 if settings.finish else settings.allowance,
        scallop=plan.scallop,
        rapid_feed=settings.rapid_rate,
        features=(piece.track.name,) if others else (),
        flipped=side.flipped,
        remaining=tuple(_other_track(side, name) for name in others),
        warnings=zero_warnings(side),
    )


def output_tolerance(settings: Settings, rounding: float) -> float:
    """The part of the tolerance that goes to the post, which needs `rounding` mm. The rest is for fitting arcs."""
    output = max(rounding, OUTPUT_SHARE * settings.tolerance)
    if settings.tolerance - output < 2 * FINEST_FIT:
        raise InputError(
            f"tolerance: rounding for this control, in these units, takes up to {rounding:g} mm. "
            f"Give {math.ceil((rounding + 2 * FINEST_FIT) * 1e4 + 1e-6) / 1e4:g} mm or more."
        )
    return output


def plan_track(piece: Workpiece, crib: Crib, stock: Stock, fit: float) -> TrackPlan:
    """Roughing and finishing of `stock`, within `fit` mm of the exact path."""
    settings = crib.settings
    scallop = settings.scallop if piece.groove and "scallop" in settings.given else 0.0
    if piece.groove and not scallop:
        # Unless the user asks for ridges, they come out of the tolerance.
        fit /= 2
        settings = settings.model_copy(update={"scallop": fit})
    job = _Job(piece, choose_tools(piece, crib), piece.side.planning(settings), stock, fit)
    roughing, left = _roughing(job)
    finishing = list(_finishing(job, settings.allowance + left))
    return TrackPlan(job.tools, settings, roughing, finishing, scallop if settings.finish else left)


def _other_track(side: Side, name: str) -> str:
    other = replace(side, flipped=not side.flipped)
    if any(step.feature.name == name for step in other.outside):
        return f"{name}, from the other side, with flip {'on' if other.flipped else 'off'}"
    return f"{name}, which no upright tool reaches: turn or grind it"


def _roughing(job: _Job) -> tuple[list[Operation], float]:
    """The operations of the roughing end mills, and how much more than the allowance is left unfinished."""
    piece, settings, allowance = job.piece, job.settings, job.settings.allowance
    if not job.tools.roughers:
        return [], 0.0
    (first, *smaller), wall, bottom = job.tools.roughers, piece.walls[0], piece.bottom(settings)
    name = f"Rough the {piece.name}"
    if piece.channel:
        levels = first.slotting.levels(min(bottom + allowance, 0.0))
        operations = [clear_channel("Rough the groove", piece.channel, piece.walls, levels, first, settings)]
    elif piece.is_cam:
        operations = [rough_cam(name, wall, job.stock.outer_diameter, first.levels(bottom), first, settings)]
    else:
        operations = [rough_ring(name, wall, job.stock.bore_diameter, bottom, first, settings)]
    troughs = [] if piece.channel else unreached_troughs(wall, first.radius, allowance)
    for milling in smaller:
        if most_left(troughs) > _spare_stock(job):
            operations.append(clear_troughs(wall, troughs, bottom, milling, settings))
            troughs = unreached_troughs(wall, milling.radius, allowance)
    fit = roughing_fit(allowance)
    if piece.groove and settings.finish:
        return operations, round_up(fit + most_left(troughs), MICROMETRE)
    if piece.channel:
        # The corner between wall and floor lies on the diagonal of both allowances.
        return operations, round_up(math.hypot(allowance + fit, allowance) - allowance, MICROMETRE)
    return operations, round_up(fit + (allowance / 2 if piece.groove else most_left(troughs)), MICROMETRE)


def _spare_stock(job: _Job) -> float:
    """How much more than the allowance may stay in the troughs with no rest machining, in mm."""
    settings = job.settings
    least = WORTH_A_PASS * settings.allowance
    if settings.rule is CAUTIOUS or not settings.finish or settings.rest_tool_diameter or job.piece.groove:
        return least
    return max(least, FINISHER_SHARE * settings.rule.stepover * settings.tool_diameter)


def _finishing(job: _Job, stock: float) -> Iterator[Operation]:
    """`stock` is the most that roughing leaves on the straight walls, in mm."""
    piece, settings, mill, bottom = job.piece, job.settings, job.tools.walls, job.piece.bottom(job.settings)
    if piece.groove and job.tools.ball:
        # The lips are always cut to size: the ball's shank needs the room.
        lips = finish_wall("Finish the lips", piece.walls[0], bottom, mill, settings, job.fit)
        yield lips.finishing(stock)
        if piece.groove_depth > settings.allowance or not settings.finish:
            yield rough_groove(piece, piece.groove, job.tools.ball, settings)
        if settings.finish:
            groove = finish_groove(piece, piece.groove, job.tools.ball, settings, job.fit)
            yield groove.finishing(1.5 * settings.allowance + roughing_fit(settings.allowance))
    elif piece.channel and settings.finish:
        room = max(piece.channel.half_width - mill.radius, 0.0)
        # A cutter wider than the roughed groove cannot drop into it, and works its way down.
        drops_in = room >= settings.allowance or any(
            each.radius >= mill.radius for each in job.tools.roughers
        )
        levels = mill.slotting.levels(bottom, min(bottom + settings.allowance, 0.0) if drops_in else 0.0)
        floor = clear_channel("Finish the floor", piece.channel, piece.walls, levels, mill, settings)
        # A cutter that fills the groove touches both walls as it roughs.
        yield floor.finishing(stock if room >= settings.allowance else max(stock, mill.step_down))
        for side, wall in zip(("outer", "inner"), piece.walls, strict=True):
            yield finish_wall(f"Finish the {side} wall", wall, bottom, mill, settings, job.fit, room)
    elif settings.finish:
        yield finish_wall("Finish the wall", piece.walls[0], bottom, mill, settings, job.fit).finishing(stock)


def work_zero(side: Side, piece: Workpiece | None, nominal: Part) -> str:
    """Where the program's origin lies, and how the track of `piece` is turned. `nominal` has no correction."""
    face = "the upper face, with the part turned over" if side.flipped else "the top face"
    level = f"Z{round(side.face, 4):g}" + " mm" * bool(side.face)
    note = f"Work zero: X0 Y0 on the drive axis, {level} on {face}"
    if piece is None:
        return note
    path = next(track.path for track in nominal.tracks if track.name == piece.track.name)
    angle = round(math.degrees(_farthest(path)) * (-1 if side.flipped else 1), 3) % 360
    where = f"{angle:.3f} deg counter-clockwise from" if angle else "toward"
    return f"{note}, {'the high point' if piece.is_cam else 'a trough'} {where} X plus"


def zero_warnings(side: Side) -> tuple[str, ...]:
    """Out of habit, an operator would set Z0 on the upper face."""
    if not side.face:
        return ()
    over = ", turned over," if side.flipped else ""
    return (
        f"Z0 is not on the {side.part.name}'s upper face. "
        f"Set the part{over} with that face, as finished, at Z{round(side.face, 4):g} mm.",
    )


def _farthest(path: Profile) -> float:
    """The polar angle, in radians and within one period, at which `path` is farthest from the axis."""
    middle, reach = len(path.period) / 2, len(path.period) / 2
    for _ in range(4):
        parameters = middle + reach * np.linspace(-1, 1, 257)
        points = path.at(parameters).point @ [1, 1j]
        best = int(np.abs(points).argmax())
        middle, reach = parameters[best], reach / 64
    return (cmath.phase(points[best]) + 1e-6) % path.pitch - 1e-6


def cut_notes(operations: Sequence[Operation], settings: Settings, underside: float) -> Iterator[str]:
    """For the header: what the moves ask of the fixture and the offsets. `underside` is the blank's."""
    if (under := underside - min(operation.lowest for operation in operations)) > -1e-9:
        yield f"The tip goes {under:.3g} mm below the part: leave room under it"
    if settings.blank == "roughed":
        yield "Finishing only: the blank must be roughed out already"
    if settings.wear_compensation:
        yield from wear_notes(operations)


def track_notes(piece: Workpiece, plan: TrackPlan, omitted: Collection[str] = ()) -> Iterator[str]:
    """For the header: each setting that shaped the track's operations, but for the `omitted` keys."""
    tools, operations = plan.tools, (*plan.roughing, *plan.finishing)
    rough = tools.roughers[0] if tools.roughers else None
    settings = plan.settings.assuming(
        step_down=tools.walls.step_down,
        flute_length=tools.walls.tool.cutter.flute_length,
        stick_out=max(operation.tool.cutter.stick_out or 0.0 for operation in operations),
        stepover=(rough or tools.walls).stepover,
        shank_diameter=tools.ball.tool.cutter.shank_diameter if tools.ball else None,
    )
    if rough:
        settings = settings.assuming(
            rough_tool_diameter=2 * rough.radius,
            rough_spindle_rpm=rough.tool.spindle_rpm,
            rough_feed=rough.feed,
        )
    keys = ["blank", "allowance", "direction", "tool_diameter", "spindle_rpm", "feed", "plunge_feed"]
    keys += ["step_down", "flute_length", "shank_diameter", "stick_out", "safe_height", "spring_pass"]
    keys += ["breakthrough"] * (not piece.channel) + ["scallop"] * bool(piece.groove)
    keys += ["bore_diameter"] * (settings.blank == "bored")
    keys += ["stock_diameter"] * piece.is_cam + ["stepover"] * bool(rough or piece.channel)
    keys += ["entry", "ramp_angle_deg"] * bool(piece.channel or (piece.is_ring and rough))
    keys += ["rough_tool_diameter", "rough_spindle_rpm", "rough_feed"] * bool(rough)
    keys += ["coolant", "max_spindle_rpm", "max_feed", "travel_x", "travel_y", "travel_z"]
    yield from settings.stated(*(key for key in keys if key not in omitted))
    used = {operation.tool for operation in operations}
    roles = [("Roughing", each) for each in tools.roughers[:1] if each != tools.walls]
    roles += [("Rest machining", each) for each in tools.roughers[1:] if each != tools.walls]
    roles += [("Lips", tools.walls)] * bool(piece.groove)
    yield from (_in_words(role, each) for role, each in roles if each.tool in used)


def _in_words(role: str, milling: Milling) -> str:
    return (
        f"{role} with T{milling.tool.number}: {milling.tool.spindle_rpm:g} rpm, feed {milling.feed:g} mm/min, "
        f"step down {milling.step_down:g} mm, stepover {milling.stepover:g} mm"
    )


def wear_notes(operations: Sequence[Operation]) -> Iterator[str]:
    """For the header. A control cannot offset an arc inward by more than its radius."""
    radii = [
        math.dist(move.end[:2], move.centre)
        for operation in operations
        for move in operation.moves
        if isinstance(move, Arc) and move.compensation == ("right" if move.clockwise else "left")
    ]
    if radii:
        yield "Wear compensation: the path is the cutter centre. Enter only the wear in the offset, 0 for a true cutter"
        yield f"Keep the radius offset under {round_down(min(radii), MICROMETRE):g} mm, the tightest inside arc"
