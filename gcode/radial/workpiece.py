"""What is to be cut of a radial part's track, and the blank that it starts from."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from gcode.cutters import BallMill, EndMill
from gcode.radial.side import SAME, Side
from gcode.settings import Finisher, Settings
from gcode.stock import Stock
from geomlib.curves.profile import Profile
from geomlib.drives.surfaces import Groove, Material, Wall
from geomlib.errors import InputError
from geomlib.parts.part import Part
from geomlib.parts.tracks import ChannelTrack, GrooveTrack, Track, WallTrack
from geomlib.rounding import MICROMETRE, round_down, round_up
from geomlib.schema.machining import MachiningTable

SHANK_CLEARANCE = 0.1
"""Between a lollipop's neck and a groove's lip, in mm."""

_ROUGHING_KEYS = {"stepover", "entry", "rough_tool_diameter", "rough_feed", "rough_spindle_rpm", "finish"}


@dataclass(frozen=True)
class Channel:
    """A flat-bottomed groove in the top face, `half_width` to each side of `path`."""

    path: Profile
    half_width: float
    depth: float


@dataclass(frozen=True)
class Workpiece:
    """One track, in heights from the upper face of `side`. Lengths are in mm."""

    side: Side
    track: Track
    walls: tuple[Wall, ...]
    """The straight walls, outer first. Of a grooved ring, its lips."""
    thickness: float
    """How far down the walls must be cut."""
    floor: float | None = None
    """The height that no tip may pass."""
    channel: Channel | None = None
    groove: Groove | None = None
    groove_depth: float = 0.0

    @property
    def name(self) -> str:
        """Of the part."""
        return self.side.part.name

    @property
    def is_cam(self) -> bool:
        """Whether the track runs round the outside of the part."""
        return self.walls[0].material is Material.INSIDE

    @property
    def is_ring(self) -> bool:
        """Whether the track is an opening through the part."""
        return not self.is_cam and not self.channel

    @cached_property
    def largest_end_mill(self) -> float:
        """The diameter of the largest end mill that finishes the straight walls."""
        width = 2 * self.channel.half_width if self.channel else math.inf
        return min(width, *(wall.largest_cutter for wall in self.walls))

    @property
    def largest_cutter(self) -> float:
        """The diameter of the largest cutter that finishes the working surface."""
        return 2 * self.groove.radius if self.groove else self.largest_end_mill

    def finisher(self, table: MachiningTable) -> Finisher:
        """What the track asks of its finishing cutter. One that fills a trough chatters, but a groove's ball may."""
        largest = self.largest_cutter
        if self.groove:
            depth = self.groove.radius - self.groove.height
            return Finisher(BallMill, largest, largest, depth, self.neck_relief(table))
        return Finisher(EndMill, 0.8 * largest, largest, -self.bottom(table))

    def neck_relief(self, table: MachiningTable) -> float:
        """How much thinner than its ball a shank must be, to clear the groove's lip."""
        return 2 * (self.groove_depth + SHANK_CLEARANCE + table.tolerance)

    def bottom(self, table: MachiningTable) -> float:
        """The lowest Z of an end mill's tip."""
        return max(-self.thickness - table.breakthrough, -math.inf if self.floor is None else self.floor)


def workpiece(part: Part, flip: bool | None = None) -> Workpiece:
    """The part's track that a tool reaches: from the side that `flip` says, or else from the first that has one."""
    for flipped in (False, True) if flip is None else (flip,):
        if piece := track_of(Side(part, flipped)):
            return piece
    cure = "Turn flip off." if flip else "Leave flip out, or turn it on."
    raise InputError(f"flip: from this side no tool reaches the track of the {part.name}. {cure}")


def track_of(side: Side) -> Workpiece | None:
    """The uppermost track that a tool reaches from `side`, if there is one."""
    for channel in side.part.all(ChannelTrack):
        if abs(side.height(channel.top)) < SAME:
            depth = channel.top - channel.bottom
            groove = Channel(channel.path, channel.offset, depth)
            return Workpiece(side, channel, (channel.wall, channel.island), side.thickness, -depth, groove)
    for step in (*side.inside, *side.outside):
        track = step.feature
        if isinstance(track, GrooveTrack):
            tube = replace(track.groove, height=side.height(track.z))
            return Workpiece(side, track, (step.wall,), -step.bottom, step.floor, None, tube, track.depth)
        if isinstance(track, WallTrack):
            return Workpiece(side, track, (step.wall,), -step.bottom, step.floor)
    return None


def blank_of(piece: Workpiece, table: MachiningTable) -> Literal["roughed", "bored", "solid"]:
    """The kind of blank that the table names or implies."""
    if not piece.is_ring:
        # A design's table serves all its parts, and only a ring is ever bored.
        return "roughed" if table.blank == "roughed" else "solid"
    roughs = _ROUGHING_KEYS & table.model_fields_set - ({"finish"} if table.finish else set())
    whole = table.features == "all"
    return table.blank or ("bored" if table.bore_diameter else "solid" if roughs or whole else "roughed")


def with_blank(piece: Workpiece, settings: Settings) -> Settings:
    """`settings` with the kind and the size of the blank settled, and checked against the part."""
    least, greatest = piece.walls[0].profile.radius_range
    if piece.is_cam:
        greatest = max(greatest, piece.side.part.body.radius)
    settings = settings.model_copy(update={"blank": blank_of(piece, settings)}).assuming(
        bore_diameter=float(max(math.floor(2 * (least - settings.allowance)), 0)),
        stock_diameter=float(math.ceil(2 * (greatest + settings.allowance) + 1.6)),
    )
    if settings.blank == "roughed" and not settings.finish:
        raise InputError(
            "finish: a roughed blank has only finishing left. Turn finish on, or give another blank."
        )
    if settings.blank == "bored" and (settings.bore_diameter or 0) > 2 * least + 1e-9:
        raise InputError(
            f"bore_diameter: a bore of {settings.bore_diameter:g} mm cuts into the crests. "
            f"Give {round_down(2 * least, MICROMETRE):g} mm or less."
        )
    if piece.is_cam and (settings.stock_diameter or 0) < 2 * greatest - 1e-9:
        raise InputError(
            f"stock_diameter: {settings.stock_diameter:g} mm about the axis does not hold the {piece.name}. "
            f"Give {round_up(2 * greatest, MICROMETRE):g} mm or more."
        )
    return settings


def stock_of(piece: Workpiece, settings: Settings) -> Stock:
    """The blank, for settings from `with_blank`."""
    return Stock(
        (settings.stock_diameter or 0.0) if piece.is_cam else 2 * piece.side.part.body.radius,
        -piece.side.thickness,
        bore_diameter=(settings.bore_diameter or 0.0) if settings.blank == "bored" else 0.0,
        roughed=settings.allowance if settings.blank == "roughed" else None,
    )
