"""Rows of slots through a tube. Cutting them with booleans would take longer than all the other parts."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import TypeVar

import cadquery as cq
import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.Geom import Geom_CylindricalSurface
from OCP.Geom2d import Geom2d_Line
from OCP.gp import gp, gp_Ax3, gp_Dir, gp_Dir2d, gp_Pnt, gp_Pnt2d, gp_Vec, gp_Vec2d

from cad_plugin.faces import (
    Span,
    closed_wire,
    traced_face,
    traced_span,
)
from cad_plugin.turning import cylinder_sizes
from geomlib.arrays import Array
from geomlib.parts.features import Slots

Turned = TypeVar("Turned", bound=cq.Shape)


def slotted(body: list[cq.Face], rows: Sequence[Slots]) -> list[cq.Face]:
    """The faces of a body, with the rows through its tube, from the top down. Its seam must be at `bar_angle`."""
    radii, faces = (rows[0].outer_radius, rows[0].inner_radius), []
    for face in body:
        radius, bottom, top = cylinder_sizes(face)
        if not (bottom < rows[0].z < top and any(abs(radius - each) < 1e-7 for each in radii)):
            faces.append(face)
            continue
        # No straight seam would miss the staggered slots of every row, so each row has a band of its own.
        levels = [top, *((upper.z + lower.z) / 2 for upper, lower in pairwise(rows)), bottom]
        for row, span in zip(rows, pairwise(levels), strict=True):
            faces.append(_turned(_tube_face(row, radius, *span), bar_angle(row)))
    for row in rows:
        slot = _window_faces(row, row.z) if row.height else _hole_faces(row, row.z)
        faces += [_turned(face, angle) for angle in row.angles for face in slot]
    return faces


def bar_angle(row: Slots) -> float:
    """The middle of the bar before the first slot."""
    return row.angles[0] - math.pi / len(row.angles)


def _turned(shape: Turned, angle: float) -> Turned:
    return shape.rotate((0, 0, 0), (0, 0, 1), math.degrees(angle))


def _tube_face(row: Slots, radius: float, top: float, bottom: float) -> cq.Face:
    """A cylinder of the tube with the mouths of a row's slots, the first half a step from +X."""
    height, count = row.z, len(row.angles)
    surface = Geom_CylindricalSurface(gp_Ax3(), radius)
    face = BRepBuilderAPI_MakeFace(BRepBuilderAPI_MakeFace(surface, 0, math.tau, bottom, top, 1e-7).Face())
    mouth = _window_mouth(row, surface, height) if row.height else _hole_mouth(row, radius, height)
    for angle in (math.tau * (k + 0.5) / count for k in range(count)):
        spans = [
            Span(curve.Rotated(gp.OZ_s(), angle), first, last, trace.Translated(gp_Vec2d(angle, 0)))
            for curve, first, last, trace in mouth
            if trace is not None
        ]
        face.Add(closed_wire(spans, surface).wrapped)
    return cq.Face(face.Face())


def _hole_edge(row: Slots, radius: float, height: float, angle: Array) -> Array:
    """(n, 3) points where the hole along +X meets a cylinder. The angle runs from +Y toward +Z."""
    y, z = row.width / 2 * np.cos(angle), row.width / 2 * np.sin(angle)
    return np.column_stack([np.sqrt(radius**2 - y**2), y, height + z])


def _hole_mouth(row: Slots, radius: float, height: float) -> list[Span]:
    """The two halves of a round slot's edge on the tube, clockwise as a hole's must be."""

    def half(start: float) -> Span:
        def on_tube(fraction: Array) -> tuple[Array, Array]:
            points = _hole_edge(row, radius, height, start - math.pi * fraction)
            return points, np.column_stack([np.arctan2(points[:, 1], points[:, 0]), points[:, 2]])

        return traced_span(on_tube)

    return [half(math.pi / 2), half(-math.pi / 2)]


def _hole_faces(row: Slots, height: float) -> list[cq.Face]:
    """The two flanks of the round slot along +X."""
    axes = gp_Ax3(gp_Pnt(0, 0, height), gp_Dir(1, 0, 0), gp_Dir(0, 0, -1))
    surface = Geom_CylindricalSurface(axes, row.width / 2)

    def edge(radius: float, start: float, sweep: float) -> Span:
        def on_hole(fraction: Array) -> tuple[Array, Array]:
            angle = start + sweep * fraction
            points = _hole_edge(row, radius, height, angle - math.pi / 2)
            return points, np.column_stack([angle, points[:, 0]])

        return traced_span(on_hole)

    inner, outer = row.inner_radius, row.outer_radius
    flank = traced_face(
        surface,
        [
            edge(inner, 0.0, math.pi),
            _iso_span(surface, (math.pi, inner), (math.pi, outer)),
            edge(outer, math.pi, -math.pi),
            _iso_span(surface, (0.0, outer), (0.0, inner)),
        ],
    )
    return [flank, flank.rotate((0, 0, height), (1, 0, height), 180)]


def _window_mouth(row: Slots, surface: Geom_CylindricalSurface, height: float) -> list[Span]:
    """The four sides of a roller's window on the tube, clockwise."""
    side, half = math.asin(row.width / 2 / surface.Radius()), (row.height or 0.0) / 2
    corners = [(-side, height - half), (-side, height + half), (side, height + half), (side, height - half)]
    return [_iso_span(surface, *ends) for ends in zip(corners, [*corners[1:], corners[0]], strict=True)]


def _window_faces(row: Slots, height: float) -> list[cq.Face]:
    """The four flat faces of the window along +X."""
    inner, outer = (
        closed_wire(_window_mouth(row, Geom_CylindricalSurface(gp_Ax3(), radius), height)).Edges()
        for radius in (row.inner_radius, row.outer_radius)
    )
    faces = []
    for near, far in zip(inner, outer, strict=True):
        links = [cq.Edge.makeLine(near.positionAt(end), far.positionAt(end)) for end in (0, 1)]
        faces.append(
            cq.Face.makeFromWires(cq.Wire.assembleEdges([near.copy(), links[1], far.copy(), links[0]]))
        )
    return faces


def _iso_span(surface: Geom_CylindricalSurface, start: tuple[float, float], end: tuple[float, float]) -> Span:
    """The line or the arc between two points of a cylinder that share an angle or a height."""
    (angle, level), (turn, rise) = start, (end[0] - start[0], end[1] - start[1])
    if turn:
        curve = surface.VIso(level)
        curve.Rotate(surface.Axis(), angle)
    else:
        curve = surface.UIso(angle)
        curve.Translate(gp_Vec(surface.Axis().Direction()).Multiplied(level))
    if turn + rise < 0:
        curve.Reverse()
    return Span(curve, 0.0, abs(turn + rise), Geom2d_Line(gp_Pnt2d(*start), gp_Dir2d(turn, rise)))
