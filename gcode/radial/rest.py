"""Rest machining: a smaller end mill clears the troughs that a larger one could not reach.

The larger cutter's last pass turns a corner in each such trough. With its centre there, at the *hub*,
it has cleared a disc, and all that it left lies beyond that disc, between its two points of contact.
So the smaller cutter goes down and turns back inside the disc, and each pass runs from one
line of contact to the other.
"""

import cmath
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gcode.crib import Milling
from gcode.program import Operation
from gcode.radial.chains import Chain, length_of, restarted, turned_by, until
from gcode.radial.roughing import SIDE_CLEARANCE, roughing_fit
from gcode.radial.route import Route
from gcode.settings import Settings
from geomlib.arrays import Array
from geomlib.curves.arcs import fit_arcs
from geomlib.curves.distance import nearest
from geomlib.curves.profile import Profile
from geomlib.drives.surfaces import Wall


@dataclass(frozen=True)
class Trough:
    """Where a cutter of `radius` fell short. Lengths are in mm."""

    radius: float
    hub: complex
    contacts: tuple[complex, complex]
    """Unit vectors from the hub to the wall, in the wall's own order."""
    left: float
    """How much more than the allowance stands there."""


def unreached_troughs(wall: Wall, radius: float, allowance: float) -> list[Trough]:
    """The troughs of the first period that a roughing cutter of `radius` does not reach."""
    path, profile = wall.standoff(radius + allowance), wall.profile
    corners = 1 + np.flatnonzero(wall.material * np.array(path.corner_angles) > 0)
    if not len(corners):
        return []
    # Just before and just after each corner of the path, the cutter touches the two sides of a trough.
    frames = path.at(np.ravel(corners[:, None] - [1e-12, 0]))
    toward = wall.material * frames.normal
    contacts = frames.point + (radius + allowance) * toward
    between = _wall_between(profile, contacts)
    hubs = frames.point[1::2] @ [1, 1j]
    left = np.abs(between - hubs[:, None]).max(axis=1) - radius - allowance
    return [
        Trough(radius, complex(hub), (complex(one), complex(other)), max(float(most), 0.0))
        for hub, (one, other), most in zip(hubs, (toward @ [1, 1j]).reshape(-1, 2), left, strict=True)
    ]


def _wall_between(profile: Profile, contacts: Array) -> NDArray[np.complex128]:
    """(n, 257) points of `profile` between each of n pairs of its points, which come as (2n, 2), the short way."""
    first, last = nearest(profile, contacts).parameter.reshape(-1, 2).T
    half = len(profile.pieces) / 2
    span = (last - first + half) % (2 * half) - half
    parameters = np.linspace(first, first + span, 257, axis=1)
    x, y = profile.at(parameters.ravel()).point.T
    return (x + 1j * y).astype(np.complex128).reshape(parameters.shape)


def most_left(troughs: list[Trough]) -> float:
    """In mm."""
    return max((trough.left for trough in troughs), default=0.0)


def clear_troughs(
    wall: Wall, troughs: list[Trough], bottom: float, milling: Milling, settings: Settings
) -> Operation:
    """Clear `troughs`, and their like in every period, to the allowance."""
    route, spare = Route(milling, settings), troughs[0].radius - milling.radius
    step, fit = min(milling.stepover, milling.radius), roughing_fit(settings.allowance)
    count = min(math.ceil(most_left(troughs) / step) + 1, math.ceil(spare / step))
    standoffs = milling.radius + settings.allowance + step * np.arange(count)
    loops = [fit_arcs(wall.standoff(float(standoff)), fit) for standoff in standoffs]
    visits = [
        (_entry(trough, passes[0], spare), passes)
        for trough in troughs
        if (passes := _passes(trough, loops, spare, step, fit))
    ]
    for period in range(wall.profile.periods):
        turn = cmath.rect(1, period * wall.profile.pitch)
        for start, passes in visits:
            route.hover(start * turn)
            for above, z in milling.levels(bottom):
                route.descend(z, above)
                for chain in (route.along(turned_by(chain, turn), wall.material) for chain in passes):
                    route.move(chain[0].start, route.air_feed)
                    route.cut(chain)
                route.move(start * turn, route.air_feed)
    return route.operation("Clear the troughs")


def _passes(trough: Trough, loops: list[Chain], spare: float, step: float, fit: float) -> list[Chain]:
    """In cutting order. Each loop is `step` farther from the wall than the one before."""
    passes = []
    for k, loop in enumerate(loops):
        first, last = (trough.hub + (spare - k * step) * contact for contact in trough.contacts)
        chain = until(restarted(loop, first, fit), last, fit)
        # In a trough narrower than the fit, the two ends may change places.
        if 0 < length_of(chain) < length_of(loop) / 2 and (
            k == 0 or max(abs(segment.end - trough.hub) for segment in chain) > spare - step
        ):
            passes.append(chain)
    return passes[::-1]


def _entry(trough: Trough, chain: Chain, spare: float) -> complex:
    """Where the cutter goes down: inside the cleared disc, toward its first pass."""
    middle = (chain[0].start + chain[-1].end) / 2 - trough.hub
    return trough.hub + cmath.rect(min(max(spare - SIDE_CLEARANCE, 0.0), abs(middle)), cmath.phase(middle))
