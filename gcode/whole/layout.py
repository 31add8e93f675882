"""The layout of one set-up: which side is up, which walls it cuts, how the part is held, and its blank."""

import math
from dataclasses import dataclass
from functools import cached_property

from gcode.radial.side import SAME, Side, WallStep
from gcode.radial.workpiece import Workpiece, workpiece
from gcode.settings import Settings
from gcode.setup import Hold
from gcode.stock import Stock
from gcode.whole import inside, outside
from gcode.whole.holding import HEAD_CLEARANCE, Bolting, bolting
from gcode.whole.holes import opens_upward
from gcode.whole.job import PartJob
from geomlib.errors import InputError
from geomlib.parts.features import Bore, Cylinder, Holes
from geomlib.parts.part import Part
from geomlib.rounding import MICROMETRE, round_up

FRAME = 6.0
"""The width of the ring of blank that the tabs join the part to, in mm."""
HEADROOM = 2.0
"""Between rapid moves and what stands highest, in mm."""


@dataclass(frozen=True)
class Layout:
    """What one set-up cuts, and how the part is held meanwhile."""

    piece: Workpiece | None
    """A track in the part's opening or its face. A cam's is one of the steps outside."""
    shoulders: tuple[WallStep, ...]
    outline: WallStep | None
    """The wall that goes right through the blank."""
    bores: tuple[WallStep, ...]
    hold: Hold | None
    bolts: Bolting | None

    @property
    def lowest_floor(self) -> float:
        """The height down to which the shoulders clear the blank's side."""
        return min((step.floor or 0.0 for step in self.shoulders), default=0.0)

    @cached_property
    def finishes_on_bolts(self) -> bool:
        """Whether the inner walls are finished once the side clamps are off, which may have squeezed the blank."""
        if self.bolts is None or self.shoulders or isinstance(self.bolts.feature, Bore):
            return False
        walls = [*(step.wall for step in self.bores), *(self.piece.walls[:1] if self.piece else ())]
        return all(self.bolts.clearance(wall) >= HEAD_CLEARANCE for wall in walls)

    def beside(self, step: WallStep) -> float:
        """How far a tool above the edge of `step` may overhang it before it meets a wall or a bolt, in mm."""
        if step.outside:
            room = [step.radii[0] - each.radii[1] for each in self.shoulders if each.top > step.top]
        else:
            room = [each.radii[0] - step.radii[1] for each in self.bores if each.top > step.top]
        if self.bolts and (step is self.outline or self.finishes_on_bolts):
            room.append(self.bolts.clearance(step.wall))
        return min(room, default=math.inf)


def best_side(part: Part, flip: bool | None) -> Side:
    """The side that `flip` names; or else that of the track, or that which finishes more of what has limits."""
    if part.tracks:
        return workpiece(part, flip).side
    if flip is not None:
        return Side(part, flip)

    def worth(side: Side) -> int:
        steps = [step.feature for step in (*side.outside, *side.inside)]
        holes = [each for each in part.all(Holes) if opens_upward(side, each)]
        sunk = [each for each in holes if each.counterbore_depth and each.from_top != side.flipped]
        fits = [each for each in steps if isinstance(each, Cylinder) and each.limits]
        return len(steps) + len(holes) + len(sunk) + 3 * len(fits)

    return max((Side(part, False), Side(part, True)), key=worth)


def lay_out(job: PartJob, track: Workpiece | None) -> Layout:
    """Bolts hold the part where their heads have room, unless the settings ask for tabs."""
    side, wanted = job.side, job.settings.hold
    shoulders = tuple(step for step in side.outside if step.floor is not None)
    outline = next((step for step in side.outside if step.floor is None), None)
    bores = tuple(inside.reachable_bores(job))
    piece = track if track and not track.is_cam else None
    bolts = bolting(side, outline, bores) if outline and wanted != "tabs" else None
    if outline and not bolts and wanted == "bolts":
        raise InputError(
            f"hold: the {side.part.name} has no bolt holes or bore at which a bolt's head would clear the "
            f"{outline.feature.name}. Choose tabs."
        )
    if outline and not bolts and not job.from_solid:
        # A finished outline has no metal left for tabs.
        outline = None
    hold: Hold | None = None if outline is None else "bolts" if bolts else "tabs"
    return Layout(piece, shoulders, outline, bores, hold, bolts)


def with_headroom(settings: Settings, layout: Layout) -> Settings:
    """With a safe height that clears the blank and the bolts."""
    highest = max(settings.facing, layout.bolts.top if layout.bolts else 0.0)
    needed = float(math.ceil(highest + HEADROOM))
    if settings.safe_height >= needed:
        return settings
    if "safe_height" in settings.given:
        raise InputError(
            f"safe_height: the blank or the bolts' heads stand {highest:g} mm above the top face. "
            f"Give {needed:g} mm or more."
        )
    return settings.model_copy(update={"safe_height": needed})


def blank_for(job: PartJob, layout: Layout) -> Stock:
    """The disc that holds the part, and any frame for its tabs."""
    settings, radius = job.settings, job.side.part.body.radius
    if not job.from_solid:
        return Stock(
            round_up(2 * (radius + settings.allowance), MICROMETRE), job.underside, roughed=settings.allowance
        )
    least, usual = 2 * radius, math.ceil(2 * (radius + settings.allowance) + 1.6)
    if layout.outline and layout.hold == "tabs":
        slot = settings.allowance + 2 * outside.mills_for(job, layout.outline).rougher.radius
        least, usual = 2 * (radius + slot + FRAME / 2), math.ceil(2 * (radius + slot + FRAME))
    diameter = settings.stock_diameter or float(usual)
    if diameter < least - SAME:
        room = ", a slot and a frame for its tabs" if layout.hold == "tabs" else ""
        raise InputError(
            f"stock_diameter: {diameter:g} mm about the axis does not hold the {job.side.part.name}{room}. "
            f"Give {round_up(least, MICROMETRE):g} mm or more."
        )
    bore = (settings.bore_diameter or 0.0) if settings.blank == "bored" else 0.0
    return Stock(diameter, job.underside, settings.facing, bore)
