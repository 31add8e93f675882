"""The stock that still stands, as points that the flutes take away in the order of the moves."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gcode.indexing import Flags, Indices
from gcode.spherical.cams import Cam
from gcode.spherical.contact import ToolEnvelope
from geomlib.arrays import Array

SLACK = 0.005
"""A point this near the flutes counts as cut, in mm. It covers what lies between two poses."""
SKIN = (0.02, 0.08)
"""Heights above the wall, in mm, of layers of points that stand for a thin allowance."""
POINTS = 60_000
"""About how many stand for the blank."""
CLOSEST = 12
"""Where only a part of the blank matters, it gets up to so many times its share of them."""

_RUN = 48  # poses that are judged together


class Collisions(NamedTuple):
    """What a tool met on its way."""

    poses: Indices
    """The poses at which a rapid, or the shank, was in stock."""
    points: Array
    """A point of the stock for each."""


def _all(points: Array) -> Flags:
    return np.ones(len(points), dtype=bool)


def pose_spacing(radius: float) -> float:
    """How far apart poses may be, in mm, for the ridges between them to stay well under `SLACK`."""
    return math.sqrt(6 * radius * SLACK)


def below_top(cam: Cam, centres: Array, axes: Array, height: float | Array) -> Flags:
    """The poses at which the tool, `height` mm above its ball's centre, is below the top of the blank."""
    return np.einsum("nk,nk->n", centres, axes) + height < cam.height(axes)


class InProcessStock:
    """Points through the blank, and a skin over the wall. `roughed` leaves only that much stock.

    `wanted` picks, of (n, 3) points, those that matter. Where they are few, they are set closer.
    """

    def __init__(self, cam: Cam, roughed: float | None, wanted: Callable[[Array], Flags] = _all) -> None:
        share = wanted(_lattice(cam, POINTS / 20)[0]).mean()
        bulk, spacing = _lattice(cam, POINTS / max(share, 1 / CLOSEST))
        bulk = bulk[wanted(bulk)]
        heights = cam.clearance(bulk, max(roughed or 0.0, SLACK))
        kept = (heights > SLACK) & (heights <= (math.inf if roughed is None else roughed))
        layers = SKIN if roughed is None else (*(height for height in SKIN if height < roughed), roughed)
        skins = np.concatenate([_skin(cam, height, 0.6 * spacing) for height in layers])
        self.points = np.concatenate([bulk[kept], skins[wanted(skins)]])

    def cut(
        self, centres: Array, axes: Array, feeding: Flags, flutes: ToolEnvelope, shank: ToolEnvelope | None
    ) -> Collisions:
        """Take a tool through these poses. It cuts where it is `feeding`, and only with its flutes."""
        hit_poses, where = [], []
        widest = max(flutes.radius, shank.radius if shank else 0.0) + SLACK
        cloud, live = _cloud(self.points), np.ones(len(self.points), dtype=bool)
        for start in range(0, len(centres), _RUN):
            run = slice(start, start + _RUN)
            near = np.flatnonzero(_may_meet(cloud, centres[run], axes[run], widest) & live)
            if not len(near):
                continue
            up, apart = _about_axes(cloud[:, near], centres[run], axes[run])
            inside = _inside(flutes, up, apart, SLACK) & feeding[run, None]
            taken = inside.any(axis=0)
            moment = np.where(taken, inside.argmax(axis=0), _RUN)
            hits = _inside(flutes, up, apart, 0.0) & ~feeding[run, None] if not feeding[run].all() else None
            if shank:
                by_shank = _inside(shank, up, apart, 0.0) & (up > flutes.high)
                hits = by_shank if hits is None else hits | by_shank
            if hits is not None:
                hits &= np.arange(len(up))[:, None] < moment
                poses = np.flatnonzero(hits.any(axis=1))
                hit_poses.append(start + poses)
                where.append(cloud[:3, near[hits[poses].argmax(axis=1)]].T)
            live[near[taken]] = False
            if live.mean() < 0.9:
                cloud, live = cloud[:, live], live[live]
        self.points = cloud[:3, live].T
        return Collisions(
            np.concatenate([np.empty(0, int), *hit_poses]), np.vstack([np.empty((0, 3)), *where])
        )


def _cloud(points: Array) -> Array:
    """Rows of x, y, z and |p|², so that a product with them gives a squared distance."""
    return np.vstack([points.T, (points**2).sum(axis=1)])


def _about_axes(cloud: Array, centres: Array, axes: Array) -> tuple[Array, Array]:
    """(poses, points): each point's height above the ball's centre, and the square of its distance from it."""
    up = axes @ cloud[:3] - (axes * centres).sum(axis=1, keepdims=True)
    apart = np.column_stack([-2 * centres, np.ones(len(centres))]) @ cloud
    apart += (centres * centres).sum(axis=1, keepdims=True)
    return up, apart


def _inside(envelope: ToolEnvelope, up: Array, apart: Array, slack: float) -> Flags:
    """The envelope is round below and flat above, unless it is only a ball."""
    limit = (envelope.radius + slack) ** 2
    if envelope.high == 0:
        return apart < limit
    foot = np.maximum(up, envelope.low)
    within = apart - foot * (2 * up - foot) < limit
    return within if math.isinf(envelope.high) else within & ((up <= envelope.high) | (apart < limit))


def _may_meet(cloud: Array, centres: Array, axes: Array, radius: float) -> Flags:
    """The points near enough to the middle pose's axis for any of the poses to reach them."""
    middle = len(centres) // 2
    (up,), (apart,) = _about_axes(cloud, centres[[middle]], axes[[middle]])
    spread = np.linalg.norm(centres - centres[middle], axis=1).max()
    swing = np.linalg.norm(axes - axes[middle], axis=1).max()
    reach = radius + spread + (swing * (np.sqrt(apart.clip(0)) + spread) if swing else 0.0)
    return apart - up.clip(0) ** 2 < reach**2


def _lattice(cam: Cam, count: float) -> tuple[Array, float]:
    """Even points on concentric spheres, over the band of the blank that holds the wall; and their spacing.

    The blank's own faces have points on them, so that a graze is seen.
    """
    parameters = np.linspace(0, len(cam.path.period), 64)
    wall = cam.in_space(
        cam.path.at(parameters), cam.wall(parameters, cam.psi(parameters, np.linspace(0, 1, 17)))
    )
    lowest = max(float(wall[..., 2].min()), cam.bottom)
    inner = max(cam.inner_radius, cam.mean_radius - cam.groove.radius)
    volume = math.tau * cam.outer_radius * (cam.top - lowest) * (cam.outer_radius - inner)
    spacing = (volume / count) ** (1 / 3)
    golden, shells = math.pi * (3 - math.sqrt(5)), []
    for radius in np.linspace(inner, cam.outer_radius, math.ceil((cam.outer_radius - inner) / spacing) + 1):
        low, high = max(lowest, -radius), min(cam.top, radius)
        z = np.linspace(low, high, math.ceil(math.tau * radius * max(high - low, 0) / spacing**2))
        z = np.concatenate([z, np.full(math.ceil(math.tau * radius / spacing), high)])
        angle, parallel = golden * np.arange(len(z)) + radius, np.sqrt((radius**2 - z * z).clip(0))
        shells.append(np.column_stack([parallel * np.cos(angle), parallel * np.sin(angle), z]))
    return np.concatenate(shells), spacing


def _skin(cam: Cam, height: float, spacing: float) -> Array:
    """Points of the blank at `height` above the wall."""
    parameters = cam.path.stations_at_length(np.arange(0, cam.path.length, spacing))
    width = cam.groove.radius * float(np.ptp(cam.psi(parameters[:1], [0, 1])))
    across = math.ceil(width / spacing)
    # Each row is shifted, so that the points do not line up with the passes.
    shift = np.arange(len(parameters))[:, None] * (math.sqrt(5) - 1) / 2 % 1
    psi = cam.psi(parameters, (np.arange(across) + shift) / across)
    points = cam.in_space(cam.path.at(parameters), cam.wall(parameters, psi) - height * np.exp(1j * psi))
    points = points.reshape(-1, 3)
    return points[cam.outside_blank(points) <= 0]
