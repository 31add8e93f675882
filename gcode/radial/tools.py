"""The tools of a radial job: their sizes, speeds and steps, checked against the part."""

import math
from dataclasses import dataclass, replace

from gcode.crib import Crib, Milling
from gcode.cutters import BallMill, EndMill, common_diameter
from gcode.radial.groove import lowest_tip
from gcode.radial.workpiece import Workpiece
from gcode.settings import Settings
from gcode.tooling.speeds import CAUTIOUS
from geomlib.drives.surfaces import Groove
from geomlib.errors import InputError
from geomlib.rounding import MICROMETRE, round_down, round_up

WIDEST_STEPOVER = 0.9
"""In cutter diameters."""
WORTH_A_ROUGHER = 1.5
"""A larger roughing cutter pays for its tool change from this many times the finishing cutter's size."""
THINNEST_NECK = 0.25
"""Of a lollipop that is assumed, in ball diameters."""


@dataclass(frozen=True)
class Toolset:
    """One tool may fill several roles."""

    roughers: tuple[Milling, ...]
    """End mills: the one that roughs, then ever smaller ones for what is left. None for a roughed blank."""
    walls: Milling
    """The end mill that finishes straight walls."""
    ball: Milling | None = None


def choose_tools(piece: Workpiece, crib: Crib) -> Toolset:
    """The tools for `piece`. Refuses one that does not fit or does not reach, with the size that would."""
    settings, depth = crib.settings, -piece.bottom(crib.settings)
    if settings.finish or piece.groove:
        _require_fit("tool_diameter", settings.tool_diameter, piece.largest_cutter, piece)
    finisher = _lip_diameter(piece, crib) if piece.groove else settings.tool_diameter
    diameters = _roughing_diameters(piece, crib, finisher)
    require_light_finish(settings, finisher)

    own_speeds = {"rpm": settings.spindle_rpm, "feed": settings.feed}
    ball = None
    if piece.groove:
        ball_depth = -lowest_tip(piece, piece.groove, settings.tool_diameter / 2)
        ball = crib.take(_ball_mill(piece, piece.groove, settings), ball_depth, **own_speeds)

    def end_mill(diameter: float, rpm: float | None = None, feed: float | None = None) -> Milling:
        cutter = _end_mill(diameter, depth, settings, ball is None)
        return crib.take(cutter, depth, rpm=rpm, feed=feed)

    walls = end_mill(finisher) if ball else end_mill(finisher, **own_speeds)
    roughers = [end_mill(each, settings.rough_spindle_rpm, settings.rough_feed) for each in diameters[:1]]
    roughers += [walls if each == finisher else end_mill(each) for each in diameters[1:]]
    widest = diameters[0] if diameters else finisher
    if diameters:
        require_stepover(settings, widest)
    return Toolset(
        tuple(stepping(each, settings, widest) for each in roughers),
        stepping(walls, settings, widest),
        ball and stepping(ball, settings, widest),
    )


def require_light_finish(settings: Settings, diameter: float) -> None:
    """Refuse an allowance that an end mill of `diameter` cannot finish."""
    if settings.finish and settings.allowance > diameter / 2:
        raise InputError(
            f"allowance: {settings.allowance:g} mm is too much for a {diameter:g} mm end mill to finish. "
            f"Give {diameter / 2:g} mm or less."
        )


def require_stepover(settings: Settings, diameter: float) -> None:
    """Refuse a stepover that would leave ridges between the passes of a cutter of `diameter`."""
    if (settings.stepover or 0) > WIDEST_STEPOVER * diameter:
        raise InputError(
            f"stepover: {settings.stepover:g} mm is too wide for a {diameter:g} mm cutter. "
            f"Give {WIDEST_STEPOVER * diameter:g} mm or less."
        )


def stepping(milling: Milling, settings: Settings, widest: float) -> Milling:
    """With the user's stepover, which is for a cutter of `widest` mm. A smaller one takes the same share."""
    if not settings.stepover:
        return milling
    share = min(settings.stepover / widest, WIDEST_STEPOVER)
    return replace(milling, stepover=min(share * 2 * milling.radius, settings.stepover))


def _lip_diameter(piece: Workpiece, crib: Crib) -> float:
    settings, largest = crib.settings, piece.largest_end_mill
    usual = min(settings.tool_diameter, common_diameter(largest))
    if crib.library:
        usual = crib.largest(EndMill, largest, -piece.bottom(settings)) or usual
    diameter = settings.rest_tool_diameter or usual
    _require_fit("rest_tool_diameter", diameter, largest, piece)
    return diameter


def _usual_rougher(piece: Workpiece, crib: Crib, finisher: float) -> float:
    """Where the material is known and the control changes tools, the largest that has room to work."""
    settings = crib.settings
    if crib.rule is CAUTIOUS or not settings.changes_tools or piece.channel:
        return finisher
    room = piece.walls[0].profile.radius_range[0]
    largest = crib.largest(EndMill, room, -piece.bottom(settings)) or finisher
    return largest if largest >= WORTH_A_ROUGHER * finisher else finisher


def _roughing_diameters(piece: Workpiece, crib: Crib, finisher: float) -> list[float]:
    settings = crib.settings
    if settings.blank == "roughed":
        return []
    first = settings.rough_tool_diameter or _usual_rougher(piece, crib, finisher)
    if piece.channel:
        # With one cutter for all, the groove's own width may limit the allowance.
        spare = settings.allowance if first != finisher or not settings.finish else 0.0
        key = "rough_tool_diameter" if settings.rough_tool_diameter else "tool_diameter"
        _require_fit(key, first, 2 * (piece.channel.half_width - spare), piece)
    if (settings.rest_tool_diameter or 0) > first and not piece.groove:
        raise InputError(
            f"rest_tool_diameter: {settings.rest_tool_diameter:g} mm reaches no farther than the roughing "
            f"cutter. Give less than {first:g} mm, or a larger rough_tool_diameter."
        )
    later = {settings.rest_tool_diameter or first}
    if settings.finish or piece.groove or "tool_diameter" in settings.given:
        later.add(finisher)
    return [first, *sorted((each for each in later if each < first), reverse=True)]


def _require_fit(key: str, diameter: float, largest: float, piece: Workpiece) -> None:
    if diameter > largest + 1e-9:
        where = "groove" if piece.channel or (piece.groove and key == "tool_diameter") else "troughs"
        raise InputError(
            f"{key}: a {diameter:g} mm cutter does not fit the {piece.name}'s {where}. "
            f"The largest that fits is {round_down(largest, MICROMETRE):g} mm."
        )


def _end_mill(diameter: float, depth: float, settings: Settings, may_finish: bool) -> EndMill:
    shank = settings.shank_diameter if may_finish and diameter == settings.tool_diameter else None
    flutes = settings.flute_length or float(math.ceil(depth - 1e-9))
    if flutes < depth - 1e-9 and (shank or diameter) >= diameter:
        raise InputError(
            f"flute_length: with {flutes:g} mm of flute, the shank of the {diameter:g} mm end mill would rub "
            f"on the wall. Use flutes of {depth:g} mm or more, or a finishing cutter with a thinner "
            "shank_diameter."
        )
    return EndMill(diameter, flutes, shank)


def _ball_mill(piece: Workpiece, groove: Groove, settings: Settings) -> BallMill:
    """At the bottom of the groove the ball's axis is its radius less the groove's depth from the lip."""
    diameter, lost = settings.tool_diameter, piece.neck_relief(settings)
    thickest = diameter - lost
    if settings.library:
        return BallMill(diameter)  # it holds only those that clear the lip
    shank = settings.shank_diameter or max(math.floor(2 * thickest) / 2, THINNEST_NECK * diameter)
    if shank > thickest + 1e-9:
        needed = shank + lost if settings.shank_diameter else lost / (1 - THINNEST_NECK)
        cures = [f"a shank_diameter of {round_down(thickest, MICROMETRE):g} mm or less"] * (thickest >= 0.1)
        cures += [f"a ball of {round_up(needed, MICROMETRE):g} mm or more"] * (needed <= 2 * groove.radius)
        raise InputError(
            f"shank_diameter: under a lip of {piece.groove_depth:g} mm, the {shank:g} mm shank of a "
            f"{diameter:g} mm ball would rub. Give {', or '.join([*cures, 'a smaller ring.groove_depth'])}."
        )
    return BallMill(diameter, shank_diameter=shank)
