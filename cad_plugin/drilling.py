"""Holes in a turned blank, put in face by face. That is several times as quick as cutting them."""

from collections.abc import Sequence
from itertools import product

import cadquery as cq
import numpy as np
import shapely
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace

from cad_plugin.cutters import hole_sides
from cad_plugin.faces import vertex_points
from cad_plugin.turning import turned_faces
from geomlib.parts.blanks import Corner, Turned
from geomlib.parts.features import Holes

_MARGIN = 0.01  # mm of metal that must be left all round a hole
_SAME = 1e-7  # mm


def plain_holes(patterns: Sequence[Holes], blank: Turned) -> list[Holes]:
    """Those of the patterns that `drilled` can make."""
    return [holes for holes in patterns if _in_flat_faces(holes, blank) and _stand_apart(holes, patterns)]


def _stand_apart(holes: Holes, patterns: Sequence[Holes]) -> bool:
    """Whether no hole of the pattern comes near another, of its own pattern or of the rest."""
    for other in patterns:
        apart = np.abs(np.subtract.outer(holes.centres, other.centres))
        if other is holes:
            np.fill_diagonal(apart, np.inf)
        for (radius, top, bottom), (own, upper, lower) in product(holes.spans, other.spans):
            if min(top, upper) > max(bottom, lower) - _MARGIN and apart.min() < radius + own + _MARGIN:
                return False
    return True


def _in_flat_faces(holes: Holes, blank: Turned) -> bool:
    """Whether the holes open in flat faces of the blank, and meet no other face."""
    section, circle = shapely.Polygon(blank.polygon()), holes.circle_radius
    metal = section.buffer(_SAME)
    for radius, top, bottom in holes.spans:
        if not metal.contains(shapely.box(circle - radius - _MARGIN, bottom, circle + radius + _MARGIN, top)):
            return False
    open_ends, (first, *_, last) = [corner.z for corner in _mouths(holes)], hole_sides(holes)
    for (radius, z, _), beyond in ((first, _MARGIN), (last, -_MARGIN)):
        across = shapely.LineString(
            [(circle - radius - _MARGIN, z + beyond), (circle + radius + _MARGIN, z + beyond)]
        )
        if not (section.disjoint(across) if z in open_ends else section.contains(across)):
            return False
    return True


def drilled(body: list[cq.Face], patterns: list[Holes]) -> list[cq.Face]:
    """The faces of a turned blank, with those holes, which `plain_holes` has chosen."""
    faces, walls = list(body), []
    for holes in patterns:
        sides, mouths = hole_sides(holes), _mouths(holes)
        closed = [[] if end in mouths else [Corner(0.0, end.z)] for end in (sides[0], sides[-1])]
        one = turned_faces([*closed[0], *sides, *closed[1]])
        places = [cq.Location((centre.real, centre.imag, 0)) for centre in holes.centres]
        walls += [face.moved(place) for place in places for face in one]
        for mouth in mouths:
            index = next(k for k, face in enumerate(faces) if _holds(face, holes.circle_radius, mouth.z))
            faces[index] = _pierced(faces[index], holes, mouth)
    return [*faces, *walls]


def _mouths(holes: Holes) -> list[Corner]:
    """The radius and the height of each open end."""
    top, *_, bottom = hole_sides(holes)
    return [top, bottom] if holes.through else [top if holes.from_top else bottom]


def _holds(face: cq.Face, radius: float, z: float) -> bool:
    """Whether it is the flat face at that height which reaches across that radius."""
    if abs(next(vertex_points(face))[2] - z) > _SAME or face.geomType() != "PLANE":
        return False
    circles = [edge for edge in face.Edges() if edge.geomType() == "CIRCLE"]
    radii = [edge.radius() for edge in circles if abs(complex(*edge.arcCenter().toTuple()[:2])) < _SAME]
    return radius < max(radii) and (len(radii) == 1 or min(radii) < radius)


def _pierced(face: cq.Face, holes: Holes, mouth: Corner) -> cq.Face:
    builder, inward = BRepBuilderAPI_MakeFace(face.wrapped), -face.normalAt()
    for centre in holes.centres:
        plane = cq.Plane((centre.real, centre.imag, mouth.z), (1, 0, 0), inward)
        builder.Add(cq.Wire.makeCircle(mouth.radius, (0, 0, 0), (0, 0, 1)).moved(cq.Location(plane)).wrapped)
    return cq.Face(builder.Face())
