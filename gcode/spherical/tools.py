"""The ball mills of a spherical job: their sizes, speeds and steps."""

import math
from dataclasses import dataclass, replace

from gcode.crib import Crib
from gcode.cutters import BallMill
from gcode.program import Tool
from gcode.spherical.cams import NEARLY_SHARP, Cam
from gcode.spherical.moves import Feeds
from geomlib.errors import InputError
from geomlib.rounding import MICROMETRE, round_down

STEP_DOWN = 0.1
"""In ball diameters."""


@dataclass(frozen=True)
class BallMilling:
    """A tool, and how it is driven."""

    tool: Tool
    feeds: Feeds

    def reaching(self, depth: float, stick_out: float | None) -> "BallMilling":
        """With flutes and stick-out for a tip that goes `depth` mm deep. A lollipop cuts with its ball alone."""
        cutter = self.tool.cutter
        stick_out = cutter.stick_out or stick_out
        if cutter.flute_length is None and cutter.shank_radius >= cutter.radius:
            length = float(math.ceil(max(depth, cutter.diameter)))
            cutter = replace(cutter, flute_length=min(length, stick_out or length))
        return replace(self, tool=replace(self.tool, cutter=cutter.reaching(depth, stick_out)))


def choose_tools(cam: Cam, crib: Crib) -> tuple[BallMilling, BallMilling]:
    """For roughing and for finishing. Refuses a ball that does not fit, with the largest that does."""
    settings = crib.settings
    diameter, rough_diameter = settings.tool_diameter, settings.rough_tool_diameter or settings.tool_diameter
    for key, size in (("tool_diameter", diameter), ("rough_tool_diameter", rough_diameter)):
        if size > 2 * cam.groove.radius + 1e-9:
            raise InputError(
                f"{key}: a {size:g} mm ball mill does not fit the {cam.name}'s track. "
                f"The largest that fits is {round_down(2 * cam.groove.radius, MICROMETRE):g} mm."
            )
        if (settings.flute_length or math.inf) < size / 2:
            raise InputError(
                f"flute_length: {settings.flute_length:g} mm does not cover the end of a {size:g} mm ball mill. "
                f"Give {size / 2:g} mm or more."
            )
    if cam.by_sections:
        _require_no_loop(cam, diameter)
    if settings.allowance > diameter / 2:
        raise InputError(
            f"allowance: {settings.allowance:g} mm is too much for a {diameter:g} mm ball mill to finish. "
            f"Give {diameter / 2:g} mm or less."
        )

    def take(ball: BallMill, rpm: float | None, feed: float | None) -> BallMilling:
        # How deep it goes is known only once its axis is chosen.
        milling = crib.take(ball, 0.0, rpm=rpm, feed=feed)
        cutter = milling.tool.cutter
        if not (owned := crib.find(ball, 0.0)) or not owned.cutter.stick_out:
            cutter = replace(cutter, stick_out=None)
        feeds = Feeds(milling.feed, milling.plunge_feed, settings.max_feed, settings.max_rotary_feed)
        return BallMilling(replace(milling.tool, cutter=cutter), feeds)

    ball = BallMill(diameter, settings.flute_length, settings.shank_diameter)
    finisher = take(ball, settings.spindle_rpm, settings.feed)
    if rough_diameter != diameter:
        ball = BallMill(rough_diameter, settings.flute_length)
    return take(ball, settings.rough_spindle_rpm, settings.rough_feed), finisher


def _require_no_loop(cam: Cam, diameter: float) -> None:
    """The centre of a small ball loops at a sharp crest, and passes sections that are corrected otherwise."""
    radius = cam.groove.radius + cam.greatest_displacement - NEARLY_SHARP * cam.crest_radius
    if diameter < (least := math.ceil(20 * radius) / 10):
        raise InputError(
            f"tool_diameter: a {diameter:g} mm ball mill cannot follow a correction round the {cam.name}'s "
            f"sharp crests. Give {least:g} mm or more."
        )
