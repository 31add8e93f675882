"""Turned shapes about the Z axis."""

import math
from collections.abc import Sequence
from itertools import pairwise

import cadquery as cq
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepPrimAPI import BRepPrimAPI_MakeRevol
from OCP.GeomAbs import GeomAbs_Cylinder
from OCP.gp import gp_Ax1, gp_Dir, gp_Pnt

from cad_plugin.faces import vertex_points
from geomlib.parts.blanks import Corner


def turned_faces(outline: Sequence[Corner], seam: float = 0.0) -> list[cq.Face]:
    """The faces that an open outline sweeps round Z. Their seam lies `seam` radians from +X."""
    return _revolved(cq.Wire.assembleEdges(_edges(outline, seam))).Faces()


def turned_solid(outline: Sequence[Corner], seam: float = 0.0) -> cq.Solid:
    """The solid inside an outline, which is closed from its last corner to its first."""
    wire = cq.Wire.assembleEdges(_edges([*outline, outline[0]], seam))
    return _revolved(cq.Face.makeFromWires(wire)).Solids()[0]


def about_z(angle: float) -> cq.Location:
    """A turn of `angle` radians, counter-clockwise."""
    return cq.Location((0, 0, 0), (0, 0, 1), math.degrees(angle))


def one_solid(shape: cq.Shape) -> cq.Solid:
    """The solid that a boolean left in its compound."""
    (solid,) = shape.Solids()
    return solid


def cylinder_sizes(face: cq.Face) -> tuple[float, float, float]:
    """The radius, the bottom and the top of a cylindrical face; zeros for any other."""
    surface = BRepAdaptor_Surface(face.wrapped, False)
    if surface.GetType() != GeomAbs_Cylinder:
        return 0.0, 0.0, 0.0
    heights = [z for _, _, z in vertex_points(face)]
    return surface.Cylinder().Radius(), min(heights), max(heights)


def polar_point(radius: float, z: float, angle: float) -> cq.Vector:
    return cq.Vector(radius * math.cos(angle), radius * math.sin(angle), z)


def _edges(outline: Sequence[Corner], seam: float) -> list[cq.Edge]:
    edges = []
    for before, corner in pairwise(outline):
        start, end = polar_point(before.radius, before.z, seam), polar_point(corner.radius, corner.z, seam)
        if corner.spherical:
            latitude = (math.atan2(before.z, before.radius) + math.atan2(corner.z, corner.radius)) / 2
            middle = polar_point(math.cos(latitude), math.sin(latitude), seam) * end.Length
            edges.append(cq.Edge.makeThreePointArc(start, middle, end))
        else:
            edges.append(cq.Edge.makeLine(start, end))
    return edges


def _revolved(shape: cq.Shape) -> cq.Shape:
    return cq.Shape.cast(BRepPrimAPI_MakeRevol(shape.wrapped, gp_Ax1(gp_Pnt(), gp_Dir(0, 0, 1))).Shape())
