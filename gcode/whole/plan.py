"""The program for all that one set-up reaches of a flat part.

The blank is gripped by its side. It is faced, and all but its outline is cut. Then bolts take over, or tabs are
left, and the outline follows. The planner knows kinds of feature, and no part by name.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from gcode.crib import Crib
from gcode.cutters import COMMON_DIAMETERS
from gcode.program import Operation, Program
from gcode.radial.end_mills import EndMills
from gcode.radial.plan import (
    TrackPlan,
    cut_notes,
    output_tolerance,
    plan_track,
    track_notes,
    work_zero,
    zero_warnings,
)
from gcode.radial.roughing import roughing_fit
from gcode.radial.side import Side, WallStep
from gcode.radial.workpiece import Workpiece, track_of, with_blank
from gcode.settings import Settings
from gcode.setup import Clamp
from gcode.stock import Stock
from gcode.whole import inside, outside
from gcode.whole.chamfers import cut_chamfer
from gcode.whole.facing import face
from gcode.whole.holding import from_the_start, side_clamps
from gcode.whole.holes import cut_holes
from gcode.whole.job import PartJob
from gcode.whole.layout import Layout, best_side, blank_for, lay_out, with_headroom
from gcode.whole.remaining import left_to_do
from geomlib.errors import InputError
from geomlib.parts.aiming import at_mid_limits
from geomlib.parts.features import Cylinder, Holes
from geomlib.parts.part import Part
from geomlib.rounding import MICROMETRE, round_up


@dataclass
class _Order:
    """The operations, by the stage of the set-up in which they run."""

    first: list[Operation] = field(default_factory=list)
    """While the side clamps hold the blank."""
    inner: list[Operation] = field(default_factory=list)
    """The finishing of the track and the bores."""
    parting: list[Operation] = field(default_factory=list)
    """The roughing of the outline."""
    last: list[Operation] = field(default_factory=list)


class _Fixture(NamedTuple):
    side_clamps: tuple[Clamp, ...]
    heads: tuple[Clamp, ...] = ()
    bolts: str = ""
    """In words."""


def plan_whole(
    part: Part, settings: Settings, *, rounding: float = 0.0, nominal: Part | None = None
) -> Program:
    """`rounding` is how far the post must be allowed to move the path, in mm.

    `nominal` is the part as designed, where the track of `part` is corrected.
    """
    side = best_side(at_mid_limits(part), settings.flip)
    track, output = track_of(side), output_tolerance(settings, rounding)
    settings = _with_blank(track, settings)
    job = _new_job(side, settings, settings.tolerance - output, -side.thickness)
    layout = lay_out(job, track)
    settings = with_headroom(settings, layout)
    under = settings.breakthrough + outside.TAB_HEIGHT if layout.hold == "tabs" else 0.0
    job = _new_job(side, settings, job.fit, -side.thickness - under)
    layout = replace(layout, bores=tuple(inside.reachable_bores(job)))

    track_plan = _track(job, layout)
    stock = blank_for(job, layout)
    order = _cut_all(job, layout, stock, track_plan)
    planned, fixture = _sequenced(job, layout, stock, order)

    notes = [work_zero(side, track, nominal or part), *_holding_notes(job, layout, fixture)]
    notes += [*job.notes, *cut_notes(planned, settings, job.underside)]
    if layout.piece and track_plan:
        notes += track_notes(layout.piece, track_plan, omitted=("flute_length", "stick_out"))
    else:
        notes += _settings_notes(settings)
    notes += [*job.crib.lengths(planned), *job.crib.notes(planned)]
    unfinished = 0.0 if settings.finish else round_up(roughing_fit(settings.allowance), MICROMETRE)
    return Program(
        part.name,
        side.placed(job.crib.settled(planned)),
        output,
        coolant=settings.coolant,
        notes=tuple(notes),
        part=part.name,
        stock=side.placed_stock(stock),
        tolerance=settings.tolerance,
        allowance=0.0 if settings.finish else settings.allowance,
        scallop=max(track_plan.scallop if track_plan else 0.0, unfinished),
        rapid_feed=settings.rapid_rate,
        features=tuple(each.name for each in part.features if each.name in job.finished),
        corner_radius=job.corner_radius,
        flipped=side.flipped,
        hold=layout.hold if job.from_solid or fixture.heads else None,
        clamps=tuple(map(side.placed_clamp, fixture.side_clamps + fixture.heads)),
        warnings=zero_warnings(side),
        remaining=tuple(left_to_do(job, layout.hold)),
    )


def _new_job(side: Side, settings: Settings, fit: float, underside: float) -> PartJob:
    crib = Crib(settings)
    # A library may hold larger cutters than are ever assumed.
    largest = min(side.part.body.radius / 2, math.inf if settings.library else COMMON_DIAMETERS[-1])
    return PartJob(side, crib, EndMills(crib, largest), side.planning(settings), fit, underside)


def _with_blank(track: Workpiece | None, settings: Settings) -> Settings:
    if track and not track.is_cam:
        return with_blank(track, settings).model_copy(update={"stock_diameter": settings.stock_diameter})
    if settings.blank == "roughed" and not settings.finish:
        raise InputError(
            "finish: a roughed blank has only finishing left. Turn finish on, or give another blank."
        )
    return settings.model_copy(update={"blank": "roughed" if settings.blank == "roughed" else "solid"})


def _track(job: PartJob, layout: Layout) -> TrackPlan | None:
    """Planned first, so that the finishing cutter gets the first tool number."""
    if layout.piece is None:
        return None
    piece = layout.piece if layout.piece.channel else replace(layout.piece, thickness=-job.underside)
    bore = (job.settings.bore_diameter or 0.0) if job.settings.blank == "bored" else 0.0
    job.claim(piece.track)
    return plan_track(piece, job.crib, Stock(0.0, job.underside, bore_diameter=bore), job.fit)


def _from_above(steps: Sequence[WallStep]) -> Iterator[tuple[WallStep, float]]:
    """Each step that has metal left beside it, with the height to which those above have cleared."""
    top = 0.0
    for step in steps:
        yield step, top
        if step.floor is None:
            return
        top = step.floor


def _cut_all(job: PartJob, layout: Layout, stock: Stock, track: TrackPlan | None) -> _Order:
    order = _Order()
    shoulders, bores = list(_from_above(layout.shoulders)), list(_from_above(layout.bores))
    if job.from_solid:
        order.first += face(job, stock)
        order.first += [
            outside.rough_outside(job, step, stock.outer_diameter, top) for step, top in shoulders
        ]
        order.first += track.roughing if track else []
        order.first += [inside.rough_bore(job, step, top) for step, top in bores]
    for step, top in shoulders:
        order.first += outside.finish_outside(job, step, top)
    if job.from_solid:
        order.first += [each for step, top in bores for each in inside.cut_keyways(job, step, top)]
        order.first += cut_holes(job)
    order.inner += track.finishing if track else []
    for step, top in bores:
        order.inner += inside.finish_bore(job, step, top)

    edges = [each for step, _ in (*shoulders, *bores) for each in _edge(job, layout, step)]
    (order.last if layout.finishes_on_bolts else order.inner).extend(edges)
    if layout.outline:
        _cut_outline(job, layout, layout.outline, stock, order)
    return order


def _cut_outline(job: PartJob, layout: Layout, outline: WallStep, stock: Stock, order: _Order) -> None:
    top, tabs = layout.lowest_floor, layout.hold == "tabs"
    if tabs:
        order.parting.append(outside.slot_round(job, outline, top))
    elif job.from_solid:
        order.parting.append(outside.rough_outside(job, outline, stock.outer_diameter, top))
    order.last[:0] = outside.finish_outside(job, outline, top, in_slot=tabs)
    order.last += _edge(job, layout, outline)
    order.last += [outside.cut_between_tabs(job, outline)] if tabs else []


def _edge(job: PartJob, layout: Layout, step: WallStep) -> list[Operation]:
    """The chamfer of a step that is cut. With it, the step is finished."""
    feature = step.feature
    if not job.from_solid or not job.side.chamfers(feature)[0]:
        if job.from_solid or job.finishes(feature):
            job.claim(feature)
        return []
    across = math.inf if step.outside else 2 * step.radii[0]
    if step is layout.outline and layout.hold == "tabs":
        across = 2 * outside.mills_for(job, step).rougher.radius
    operation = None if inside.flat_of(job, step) else cut_chamfer(job, step, across, layout.beside(step))
    if operation is None:
        job.leave(feature, f"chamfer the upper edge of the {feature.name}")
        return []
    job.claim(feature)
    return [operation]


def _sequenced(job: PartJob, layout: Layout, stock: Stock, order: _Order) -> tuple[list[Operation], _Fixture]:
    """The operations in order, with the stop for the bolts; and what holds the part meanwhile."""
    bolts = layout.bolts
    before, after = order.first + order.inner, order.parting + order.last
    if layout.finishes_on_bolts:
        before, after = order.first, order.parting + order.inner + order.last
    if not before + after:
        raise InputError(
            f"blank: this set-up reaches no track or fit of the {job.side.part.name}. Give solid."
        )
    if bolts is None or not after:
        return before + after, _Fixture(side_clamps(stock, layout.lowest_floor, removed=False))
    if job.from_solid and isinstance(bolts.feature, Holes) and bolts.feature.name not in job.drilled:
        raise InputError(
            f"hold: no tool cuts the {bolts.feature.name} that would hold the part. "
            f"Add a drill of {bolts.feature.diameter:g} mm to the tool_library, or choose tabs."
        )
    for operation in after:
        job.crib.lengthen(operation.tool, max(bolts.top, 0.0) - operation.lowest)
    if not before:
        return after, _Fixture((), from_the_start(bolts), bolts.words)
    stop = f"Fit {bolts.words}, and tighten. Only then take off the side clamps"
    fixture = _Fixture(side_clamps(stock, layout.lowest_floor, removed=True), bolts.heads, bolts.words)
    return [*before, replace(after[0], stop=stop), *after[1:]], fixture


def _holding_notes(job: PartJob, layout: Layout, fixture: _Fixture) -> Iterator[str]:
    if fixture.side_clamps:
        top = job.side.placed_clamp(fixture.side_clamps[0]).top
        yield f"Grip the blank by its side, below Z{top:g} mm, on a plate that may be cut into"
    if heads := [job.side.placed_clamp(head) for head in fixture.heads]:
        places = ", ".join(f"X{head.x:g} Y{head.y:g}" for head in heads)
        yield f"The plate must take {fixture.bolts}, at {places} mm. Heads stay below Z{heads[0].top:g} mm"
    if layout.hold != "tabs" and job.from_solid:
        yield "The underside of the blank is not cut: it must be flat, and it sets the thickness"
    if any(each.limits and each.name in job.finished for each in job.side.part.all(Cylinder)):
        yield "Rims and bores with limits are cut to the middle of them"


def _settings_notes(settings: Settings) -> Sequence[str]:
    keys = ["blank", "allowance", "direction", "ramp_angle_deg", "breakthrough", "safe_height", "spring_pass"]
    return settings.stated(
        *keys, "coolant", "max_spindle_rpm", "max_feed", "travel_x", "travel_y", "travel_z"
    )
