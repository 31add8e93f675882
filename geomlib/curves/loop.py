"""Closed curves round the axis, made of smooth pieces and repeating each period."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from geomlib.arrays import Array, as_array
from geomlib.curves.curve import Curve, Frames
from geomlib.curves.solve import least
from geomlib.errors import InputError

CORNER_ANGLE = 1e-7
"""Pieces whose tangents differ by more than this, in radians, meet in a corner."""

MOST_SAMPLES = 5_000_000

# Gauss's rule on panels that shrink toward a piece's ends, where a cycloid makes its whole tight turn.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_END_PANELS = 2.0 ** -np.arange(8, 20)
_PANELS = np.unique(np.concatenate([np.linspace(0, 1, 129), _END_PANELS, 1 - _END_PANELS]))
_COARSE = np.linspace(0, 1, 257)


@dataclass(frozen=True)
class Piece:
    """`curve` from parameter `start` up to `end`, turned about Z by `turn` radians."""

    curve: Curve
    start: float
    end: float
    turn: float = 0.0

    def at(self, fraction: ArrayLike) -> Frames:
        """The frames from the piece's start (0) to its end (1). Speed is per unit of `fraction`."""
        span = self.end - self.start
        frames = self.curve.at(self.start + span * as_array(fraction))
        frames = frames._replace(speed=frames.speed * span)
        return frames.turned(self.turn) if self.turn else frames

    def part(self, start: float, end: float) -> "Piece":
        """The stretch between two fractions."""
        span = self.end - self.start
        return replace(self, start=self.start + span * start, end=self.start + span * end)

    def turned(self, angle: float) -> "Piece":
        """The piece turned counter-clockwise about Z."""
        return replace(self, turn=self.turn + angle)

    def integral(self, integrand: Callable[[Frames], Array | float]) -> float:
        """The integral of `integrand` over arc length."""
        return float(self._panel_integrals(_PANELS, integrand).sum())

    def _panel_integrals(self, edges: Array, integrand: Callable[[Frames], Array | float]) -> Array:
        widths = np.diff(edges)
        frames = self.at((edges[:-1, None] + widths[:, None] * (_NODES + 1) / 2).ravel())
        return (integrand(frames) * frames.speed).reshape(-1, len(_NODES)) @ _WEIGHTS * widths / 2

    @cached_property
    def length(self) -> float:
        """Arc length in mm."""
        return self.integral(lambda _: 1.0)

    @cached_property
    def coarse_frames(self) -> Frames:
        """The frames at even fractions, from which every search for an extreme starts."""
        return self.at(_COARSE)

    def lengths_to(self, fractions: Array) -> Array:
        """The arc length in mm from the start to each of `fractions`."""
        edges = np.union1d(_PANELS, fractions)
        covered = np.cumsum(self._panel_integrals(edges, lambda _: 1.0))
        return np.append(0, covered)[np.searchsorted(edges, fractions)]

    def fractions(self, tolerance: float) -> Array:
        """Fractions from 0 to 1 whose chords keep within `tolerance` mm of the piece."""
        if not tolerance >= 1e-9:
            raise InputError(f"A tolerance of {tolerance:g} mm cannot be met. Give 1e-9 mm or more.")
        grid = np.linspace(0, 1, 513)
        frames = self.at((grid[1:] + grid[:-1]) / 2)
        bend = np.hypot(frames.curvature, 1 / (self.curve.sphere_radius or math.inf))
        # A chord of length c lies κc²/8 from its arc. That spaces the points; the loop below proves them.
        chords = np.abs(frames.speed) * np.sqrt(np.minimum(bend, 1e12) / (8 * 0.9 * tolerance))
        count = np.concatenate([[0], np.cumsum(chords + 1e-6) / len(chords)])
        fractions = np.interp(np.linspace(0, count[-1], math.ceil(count[-1]) + 1), count, grid)
        while True:
            inner = fractions[:-1, None] + np.diff(fractions)[:, None] * np.linspace(0, 1, 9)
            points = self.at(inner.ravel()).point.reshape(*inner.shape, -1)
            chord, reach = points[:, -1:] - points[:, :1], points - points[:, :1]
            along = (reach * chord).sum(2) / np.maximum((chord * chord).sum(2), 1e-300)
            sag = np.linalg.norm(reach - along.clip(0, 1)[..., None] * chord, axis=2).max(1)
            if sag.max() <= 0.98 * tolerance:
                return fractions
            fractions = np.sort(np.concatenate([fractions, inner[sag > 0.98 * tolerance, 4]]))


def corner_angle(before: Piece, after: Piece) -> float:
    """How far the tangent turns left where two pieces meet, in radians. 0 at a smooth joint."""
    end, onward = before.at(1.0), after.at(0.0).tangent[0]
    angle = math.atan2(-float(onward @ end.normal[0]), float(onward @ end.tangent[0]))
    return angle if abs(angle) > CORNER_ANGLE else 0.0


@dataclass(frozen=True)
class Loop:
    """A closed curve that runs counter-clockwise about Z: the pieces of one `period`, `periods` times.

    A *station* names a place on it: its whole part counts pieces, and the rest is the fraction of that
    piece. Stations wrap round, so any real number is one.
    """

    period: tuple[Piece, ...]
    periods: int = 1

    @property
    def sphere_radius(self) -> float | None:
        """The radius of the sphere that the profile lies on, or None in the plane."""
        return self.period[0].curve.sphere_radius

    @property
    def pitch(self) -> float:
        """The angle of one period, in radians."""
        return math.tau / self.periods

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        """Every piece, all the way round."""
        return tuple(piece.turned(k * self.pitch) for k in range(self.periods) for piece in self.period)

    def turned(self, angle: float) -> Self:
        """The profile turned counter-clockwise about Z."""
        return (
            type(self)(tuple(piece.turned(angle) for piece in self.period), self.periods) if angle else self
        )

    def at(self, station: ArrayLike) -> Frames:
        """The frames at a one-dimensional array of stations. A corner belongs to the piece after it."""
        station = as_array(station)
        whole = np.floor(station)
        repeat, index = np.divmod(whole.astype(np.int64), len(self.period))
        count, size = len(station), 2 if self.sphere_radius is None else 3
        frames = Frames(*np.empty((3, count, size)), *np.empty((2, count)))
        for number, piece in enumerate(self.period):
            chosen = index == number
            if chosen.any():
                for column, values in zip(frames, piece.at((station - whole)[chosen]), strict=True):
                    column[chosen] = values
        return frames.turned(repeat * self.pitch)

    def stations(self, tolerance: float) -> Array:
        """Stations once round, corners among them, whose chords keep within `tolerance` mm."""
        one = np.concatenate([k + piece.fractions(tolerance)[:-1] for k, piece in enumerate(self.period)])
        if len(one) * self.periods > MOST_SAMPLES:
            raise InputError(
                f"A tolerance of {tolerance:g} mm needs more than {MOST_SAMPLES:,} points. Give a wider one."
            )
        return (one + len(self.period) * np.arange(self.periods)[:, None]).ravel()

    def points(self, tolerance: float) -> Array:
        """A polygon within `tolerance` mm of the profile. The first point is not repeated at the end."""
        return self.at(self.stations(tolerance)).point

    def stations_at_length(self, length: ArrayLike) -> Array:
        """The stations that lie `length` mm along the profile from station 0."""
        grid, covered = self._covered
        repeat, rest = np.divmod(as_array(length) * self.periods / self.length, 1)
        return repeat * len(self.period) + np.interp(rest, covered, grid)

    def lengths_at(self, station: ArrayLike) -> Array:
        """How far along the profile, in mm, each station lies from station 0."""
        repeat, rest = np.divmod(as_array(station), len(self.period))
        return (repeat + np.interp(rest, *self._covered)) * self.length / self.periods

    @cached_property
    def _covered(self) -> tuple[Array, Array]:
        """Stations of one period, and the share of its length up to each."""
        grid = np.linspace(0, len(self.period), 4096 * len(self.period) + 1)
        steps = self.at((grid[1:] + grid[:-1]) / 2).speed
        return grid, np.concatenate([[0], np.cumsum(steps)]) / steps.sum()

    @cached_property
    def corner_angles(self) -> tuple[float, ...]:
        """How far the tangent turns left at the end of each piece of the period. 0 at a smooth joint."""
        return tuple(corner_angle(before, after) for before, after in self.joints)

    @property
    def joints(self) -> list[tuple[Piece, Piece]]:
        """Each piece of the period, with the piece that follows it."""
        return list(pairwise((*self.period, self.period[0].turned(self.pitch))))

    @property
    def has_corners(self) -> bool:
        """Whether the tangent jumps anywhere, as it does at a trimmed crest."""
        return any(self.corner_angles)

    @cached_property
    def length(self) -> float:
        """Arc length once round, in mm."""
        return self.periods * sum(piece.length for piece in self.period)

    @cached_property
    def area(self) -> float:
        """The area enclosed in the XY plane, in mm²."""

        def swept(frames: Frames) -> Array:
            return (frames.point[:, 0] * frames.tangent[:, 1] - frames.point[:, 1] * frames.tangent[:, 0]) / 2

        return self.periods * sum(piece.integral(swept) for piece in self.period)

    def least(self, quantity: Callable[[Frames], Array]) -> float:
        """The least value of `quantity`, which must be the same in every period."""

        def on(piece: Piece) -> float:
            best = int(np.argmin(quantity(piece.coarse_frames)))
            dip = _COARSE[max(best - 1, 0)], _COARSE[min(best + 1, len(_COARSE) - 1)]
            return least(lambda fraction: quantity(piece.at(fraction)), *dip, samples=65, rounds=4)[1]

        return min(on(piece) for piece in self.period)

    def greatest(self, quantity: Callable[[Frames], Array]) -> float:
        """The greatest value of `quantity`, which must be the same in every period."""
        return -self.least(lambda frames: -quantity(frames))

    @cached_property
    def radius_range(self) -> tuple[float, float]:
        """The least and the greatest distance from the axis, in mm."""

        def radius(frames: Frames) -> Array:
            return np.hypot(frames.point[:, 0], frames.point[:, 1])

        return self.least(radius), self.greatest(radius)

    @cached_property
    def curvature_range(self) -> tuple[float, float]:
        """The least and the greatest curvature in 1/mm, corners aside."""
        return self.least(lambda frames: frames.curvature), self.greatest(lambda frames: frames.curvature)

    @cached_property
    def greatest_lift_angle(self) -> float:
        """In radians."""
        return self.greatest(lambda frames: frames.lift_angle)
