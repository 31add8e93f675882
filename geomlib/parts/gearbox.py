"""The parts of a design put together: where each one stands, how it moves, and how it gets there."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from geomlib.arrays import Array
from geomlib.catalogue.bearings import Bearing
from geomlib.catalogue.fasteners import Screw
from geomlib.catalogue.materials import Material
from geomlib.parts.part import Part

Pose = Callable[[float], Array]
"""From the input's angle in radians to the 4 × 4 matrix from a part's own frame to the assembly's."""

Way = Literal["down", "up", "inward", "outward", "sideways", "obliquely", "first"]
"""How a member is moved into place: along Z; toward or from the axis; each half toward its joint; toward a
spherical drive's centre, from the open side of its wave; or not at all."""


@dataclass(frozen=True)
class Placement:
    """One copy of a part in the assembly."""

    name: str
    """Unique, such as "ball-3"."""
    part: Part
    pose: Pose


class AssemblyStep(NamedTuple):
    """Members that are moved into place in one way, each by itself unless they go `together`.

    The way "first" starts a sub-assembly. A step `together` joins that whole sub-assembly to the one before it.
    """

    text: str
    members: tuple[str, ...]
    way: Way
    together: bool = False


class BearingPlace(NamedTuple):
    """A bearing, for its rating."""

    place: str
    """In words, such as "eccentric, row 1"."""
    duty: Literal["eccentric", "input", "output"]
    """What it carries in its stage: a row's race, the input cam's shaft, or the cage."""
    bearing: Bearing
    z: float
    """Of its middle, in its stage's frame."""
    stage: int = 1
    row: int = 1
    in_cage: bool = False
    """Whether its outer ring sits in the cage, to which it then passes its load."""
    takes_thrust: bool = False
    """Whether the thrust of a spherical stage goes through it."""


class KeyJoint(NamedTuple):
    """A parallel key, or a flat, that carries a stage's input or output torque. Lengths are in mm."""

    place: str
    carries: Literal["input", "output"]
    shaft_diameter: float
    bearing_height: float
    """Of the flank that bears on the hub."""
    bearing_length: float
    hub: Material
    stage: int = 1


class BoltedJoint(NamedTuple):
    """Screws, and any dowels, that carry the torque on a stage's fixed cam or its output."""

    place: str
    carries: Literal["fixed", "output"]
    screw: Screw
    screws: int
    circle_radius: float
    dowel_diameter: float
    dowels: int
    dowel_grip: float
    """The shorter of a dowel's lengths in its two parts, in mm."""
    clamped: Material
    """The weakest material in the joint."""
    stage: int = 1


@dataclass(frozen=True, eq=False)
class Gearbox:
    """Everything that a design describes."""

    parts: tuple[Part, ...]
    """Those to be made, each stage's fixed cam first; and then those that are bought."""
    placements: tuple[Placement, ...]
    spares: tuple[Part, ...] = ()
    """Parts that can be asked for by name, though the design does not list them."""
    stage_heights: tuple[float, ...] = (0.0,)
    """The Z of each stage's origin in the assembly."""
    steps: tuple[AssemblyStep, ...] = ()
    bearings: tuple[BearingPlace, ...] = ()
    keys: tuple[KeyJoint, ...] = ()
    joints: tuple[BoltedJoint, ...] = ()
    pressed: tuple[tuple[str, str], ...] = ()
    """Each member that a press fit or a clamp holds, and then the member that holds it."""
    housed: bool = False
    input_points: Literal["up", "down"] = "up"
    """Along Z, as the steps are told."""
    dimensions: dict[str, float] = field(default_factory=dict)
    """Of the whole, with the unit in each name. A housed one has outer_diameter_mm and housing_length_mm."""

    def made(self, stage: int) -> tuple[Part, ...]:
        """The parts of that stage that are to be made, the fixed cam first."""
        return tuple(part for part in self.parts if part.stage == stage and not part.bought)


def frame(
    angle: float = 0.0, x: float = 0.0, y: float = 0.0, z: float = 0.0, *, inverted: bool = False
) -> Array:
    """The matrix that turns a part over about X if it is `inverted`, then by `angle` about Z, and then shifts it."""
    cos, sin, flip = math.cos(angle), math.sin(angle), -1.0 if inverted else 1.0
    return np.array([[cos, -sin * flip, 0, x], [sin, cos * flip, 0, y], [0, 0, flip, z], [0, 0, 0, 1]])


def turning(speed: float, at_rest: Array | None = None) -> Pose:
    """The pose of a part that stands at `at_rest`, and turns about Z by `speed` for each turn of the input."""
    rest = np.eye(4) if at_rest is None else at_rest
    return lambda angle: frame(speed * angle) @ rest


def in_stage(pose: Pose, height: float, speed: float) -> Pose:
    """A stage's own pose in the assembly, where that stage stands at `height` and its input turns at `speed`."""
    return lambda angle: frame(z=height) @ pose(speed * angle)
