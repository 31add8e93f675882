"""Wires, faces and solids built directly, with no boolean operation."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import cadquery as cq
import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace, BRepBuilderAPI_Sewing
from OCP.BRepLib import BRepLib
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.Geom import Geom_Curve, Geom_Surface
from OCP.Geom2d import Geom2d_Curve
from OCP.GeomAbs import GeomAbs_Plane
from OCP.GeomAPI import GeomAPI
from OCP.gp import gp, gp_Pln, gp_Pnt, gp_Vec
from OCP.TopAbs import TopAbs_FACE, TopAbs_FORWARD, TopAbs_VERTEX
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Solid, TopoDS_Vertex, TopoDS_Wire

from cad_plugin.splines import SURFACE_TOLERANCE, in_space, piece_edge, spline_curve
from geomlib.arrays import Array
from geomlib.curves.curve import Circle
from geomlib.curves.loop import Piece
from geomlib.curves.profile import Profile
from geomlib.curves.splines import fit_spline
from geomlib.errors import CamtrackError
from geomlib.exchange.dxf import Outline

SHORTEST_EDGE = 2e-5
"""In mm. A shorter edge is left out, and its neighbours meet at one vertex."""

_THINNEST = 1e-3  # mm; no wall of a part is as thin
_EDGE_TOLERANCE = 4 * SURFACE_TOLERANCE
_PARAMETER_SCALE = 100.0  # about how many mm a surface covers in one unit of its parameters
_KERNEL_NODES, _KERNEL_WEIGHTS = np.polynomial.legendre.leggauss(18)  # its rule along an extruded face
_VOLUME_SHARE = 1e-6  # how much of a period's area that rule may miss on one edge


class Span(NamedTuple):
    """A curve between two parameters."""

    curve: Geom_Curve
    first: float = 0.0
    last: float = 1.0
    trace: Geom2d_Curve | None = None
    """The same curve in a surface's parameters."""


def closed_wire(spans: Sequence[Span], surface: Geom_Surface | None = None) -> cq.Wire:
    """A wire through spans that follow one another. With `surface`, their traces lie on it."""
    builder, wire, vertices = BRep_Builder(), TopoDS_Wire(), [TopoDS_Vertex() for _ in spans]
    for vertex, before, span in zip(vertices, [spans[-1], *spans[:-1]], spans, strict=True):
        start = span.curve.Value(span.first)
        gap = start.Distance(before.curve.Value(before.last))
        builder.MakeVertex(vertex, start, 1.01 * gap + (1e-7 if surface is None else _EDGE_TOLERANCE))
    builder.MakeWire(wire)
    for span, start, end in zip(spans, vertices, [*vertices[1:], vertices[0]], strict=True):
        edge = BRepBuilderAPI_MakeEdge(span.curve, start, end, span.first, span.last).Edge()
        if surface is not None:
            builder.UpdateEdge(edge, span.trace, surface, TopLoc_Location(), _EDGE_TOLERANCE)
        builder.Add(wire, edge)
    wire.Closed(True)
    return cq.Wire(wire)


def traced_span(function: Callable[[Array], tuple[Array, Array]]) -> Span:
    """A curve on a surface. `function` maps n fractions to its (n, 3) points and its (n, 2) parameters."""

    def both(fraction: Array) -> Array:
        points, parameters = function(fraction)
        return np.stack([points, in_space(parameters * _PARAMETER_SCALE)], axis=1)

    spline = fit_spline(both, SURFACE_TOLERANCE)
    curve = spline_curve(spline._replace(poles=spline.poles[:, 0]))
    flat = spline_curve(spline._replace(poles=spline.poles[:, 1] / _PARAMETER_SCALE))
    return Span(curve, trace=GeomAPI.To2d_s(flat, gp_Pln()))


def traced_face(surface: Geom_Surface, spans: Sequence[Span]) -> cq.Face:
    """The part of `surface` that the spans go round, counter-clockwise in its parameters."""
    return cq.Face(BRepBuilderAPI_MakeFace(surface, closed_wire(spans, surface).wrapped, False).Face())


def profile_wire(profile: Profile, height: float = 0.0) -> cq.Wire:
    """The closed profile, as a rule with one edge for each smooth piece. A plane profile lies at Z = `height`."""
    if circle := profile_circle(profile):
        return outline_wire(circle, height)
    allowed = _VOLUME_SHARE * profile.area / profile.periods
    pieces = [part for piece in profile.period for part in _integrable_parts(piece, allowed)]
    edges = [piece_edge(piece, height=height) for piece in pieces if piece.length > SHORTEST_EDGE]
    period = [_span(edge) for edge in edges]
    return closed_wire(
        [
            span._replace(curve=span.curve.Rotated(gp.OZ_s(), k * profile.pitch))
            for k in range(profile.periods)
            for span in period
        ]
    )


def profile_circle(profile: Profile) -> Circle | None:
    """The circle that the whole profile is, if it is one."""
    first = profile.period[0].curve
    whole = profile.periods == 1 and all(piece.curve == first for piece in profile.period)
    return first if whole and isinstance(first, Circle) else None


def outline_wire(outline: Outline, height: float = 0.0) -> cq.Wire:
    """A circle, or a closed chain of arcs and lines, at Z = `height`."""
    if isinstance(outline, Circle):
        return cq.Wire.makeCircle(outline.radius, (*outline.centre, height), (0, 0, 1))
    edges = []
    for segment in outline:
        middle = (segment.start + segment.end) / 2 - 0.5j * segment.bulge * (segment.end - segment.start)
        start, via, end = (cq.Vector(at.real, at.imag, height) for at in (segment.start, middle, segment.end))
        edges.append(
            cq.Edge.makeThreePointArc(start, via, end) if segment.sweep else cq.Edge.makeLine(start, end)
        )
    return closed_wire([_span(edge) for edge in edges])


def vertex_points(shape: cq.Shape) -> Iterator[tuple[float, float, float]]:
    """The vertices of each edge in turn. It spares the objects that `Shape.Vertices` makes."""
    vertices = TopExp_Explorer(shape.wrapped, TopAbs_VERTEX)
    while vertices.More():
        point = BRep_Tool.Pnt_s(TopoDS.Vertex(vertices.Current()))
        yield point.X(), point.Y(), point.Z()
        vertices.Next()


def flat_face(outer: cq.Wire, holes: Iterable[cq.Wire] = ()) -> cq.Face:
    """The face between counter-clockwise wires that lie at one height."""
    plane = gp_Pln(gp_Pnt(0, 0, next(vertex_points(outer))[2]), gp.DZ_s())
    face = BRepBuilderAPI_MakeFace(plane, outer.wrapped, False)
    for hole in holes:
        face.Add(TopoDS.Wire(hole.wrapped.Reversed()))
    return cq.Face(face.Face())


def prism(outer: cq.Wire, holes: Iterable[cq.Wire], depth: float) -> cq.Solid:
    """The flat face between the wires, extruded `depth` mm toward −Z."""
    return cq.Solid(
        BRepPrimAPI_MakePrism(flat_face(outer, holes).wrapped, gp_Vec(0, 0, -depth), True).Shape()
    )


def side_faces(wire: cq.Wire, depth: float) -> list[cq.Face]:
    """The wire extruded `depth` mm toward −Z."""
    return cq.Shape.cast(BRepPrimAPI_MakePrism(wire.wrapped, gp_Vec(0, 0, -depth), True).Shape()).Faces()


def sewn_solid(faces: Iterable[cq.Face]) -> cq.Solid:
    """The solid that the faces enclose, whichever way each one points."""
    sewing = BRepBuilderAPI_Sewing(SHORTEST_EDGE / 2)
    for face in faces:
        sewing.Add(face.wrapped)
    sewing.Perform()
    shells = cq.Shape.cast(sewing.SewedShape()).Shells()
    if sewing.NbFreeEdges() or len(shells) != 1:
        raise CamtrackError(
            "The faces of a part do not close into a solid. This is a fault in camtrack: please report the "
            "design. Changing a size by 0.001 mm should avoid it."
        )
    builder, solid = BRep_Builder(), TopoDS_Solid()
    builder.MakeSolid(solid)
    builder.Add(solid, shells[0].wrapped)
    rise = _rise_of_top(solid)
    if rise is None:
        BRepLib.OrientClosedSolid_s(solid)
    elif rise < 0:
        solid.Reverse()
    return cq.Solid(solid)


def _rise_of_top(solid: TopoDS_Solid) -> float | None:
    """The Z of the normal of a flat face at the very top, if there is one.

    Its sign tells the inside from the outside in a fraction of the time that the kernel takes to cast a ray.
    """
    box, faces = Bnd_Box(), TopExp_Explorer(solid, TopAbs_FACE)
    BRepBndLib.Add_s(solid, box, False)
    while faces.More():
        face = TopoDS.Face(faces.Current())
        surface = BRepAdaptor_Surface(face, False)
        if surface.GetType() == GeomAbs_Plane:
            axes = surface.Plane().Position()
            rise = axes.XDirection().Crossed(axes.YDirection()).Z()
            if abs(rise) > 1 - 1e-12 and axes.Location().Z() > box.CornerMax().Z() - _THINNEST:
                return float(rise if face.Orientation() == TopAbs_FORWARD else -rise)
        faces.Next()
    return None


def _integrable_parts(piece: Piece, allowed: float) -> Iterator[Piece]:
    """`piece`, halved until the kernel's fixed rule finds the area that each part sweeps within `allowed` mm².

    CAD programs find a volume by that rule, which round a cycloid's tight turn would miss by several percent.
    """

    def swept(part: Piece) -> float:
        point, tangent, _, speed, _ = part.at((_KERNEL_NODES + 1) / 2)
        return (
            float(_KERNEL_WEIGHTS @ (speed * (point[:, 0] * tangent[:, 1] - point[:, 1] * tangent[:, 0]))) / 4
        )

    if abs(swept(piece) - Profile((piece,)).area) <= allowed or piece.length < 100 * SHORTEST_EDGE:
        yield piece
    else:
        for half in (piece.part(0.0, 0.5), piece.part(0.5, 1.0)):
            yield from _integrable_parts(half, allowed)


def _span(edge: cq.Edge) -> Span:
    return Span(BRep_Tool.Curve_s(edge.wrapped, 0.0, 0.0), *edge.bounds())
