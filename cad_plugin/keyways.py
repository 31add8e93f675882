"""Keyways and keys of a turned blank, made with no boolean operation, which takes several times as long."""

import cmath
import math

import cadquery as cq
import shapely

from cad_plugin.faces import flat_face, outline_wire, prism, side_faces, vertex_points
from cad_plugin.turning import about_z, cylinder_sizes
from geomlib.curves.curve import Circle
from geomlib.parts.blanks import Turned
from geomlib.parts.features import Face, Feather, Holes, Keyway, Rim
from geomlib.parts.part import Part

_MARGIN = 0.01  # mm of metal that must be left beyond the keyway
_SAME = 1e-7  # mm


def keyed_rod(part: Part) -> cq.Solid | None:
    """The solid of a plain rod whose keys make one, from end to end. None for any other part."""
    keys = part.all(Feather)
    if not keys or not all(isinstance(each, Face | Rim | Feather) for each in part.features):
        return None
    body, outline = part.body, keys[0].outline
    length = body.top - body.bottom
    rod = len(body.outline) == 4 and {corner.radius for corner in body.outline} == {0.0, keys[0].shaft_radius}
    whole = abs(sum(key.top - key.bottom for key in keys) - length) < _SAME
    if rod and whole and all(key.outline == outline for key in keys):
        return prism(outline_wire(outline, body.top), [], length)
    return None


def stands_free(keyway: Keyway, part: Part, blank: Turned) -> bool:
    """Whether it is the part's one keyway, and meets nothing but its bore and two flat faces."""
    nearest = (holes.circle_radius - radius for holes in part.all(Holes) for radius, _, _ in holes.spans)
    clear = keyway.reach + _MARGIN < min(nearest, default=math.inf)
    return clear and len(part.all(Keyway)) == 1 and is_plain(keyway, blank)


def is_plain(keyway: Keyway, blank: Turned) -> bool:
    """Whether the keyway runs the whole length of its bore, from one flat face to another, and meets no other."""
    section, beyond = shapely.Polygon(blank.polygon()), keyway.reach + _MARGIN
    metal = shapely.box(keyway.bore_radius, keyway.bottom, beyond, keyway.top)
    around = shapely.box(0.0, keyway.bottom - _MARGIN, beyond, keyway.top + _MARGIN)
    return bool(section.intersection(around).symmetric_difference(metal).area < _SAME)


def keyed(faces: list[cq.Face], keyway: Keyway) -> list[cq.Face]:
    """The faces of a turned blank, with a keyway that `is_plain`."""
    bore = keyway.bore_radius, keyway.bottom, keyway.top
    kept = [face for face in faces if math.dist(cylinder_sizes(face), bore) > _SAME]
    for z in (keyway.top, keyway.bottom):
        index = next(k for k, face in enumerate(kept) if _ends_bore(face, keyway.bore_radius, z))
        seam = max((complex(x, y) for x, y, _ in vertex_points(kept[index])), key=abs)
        outside = outline_wire(Circle((0.0, 0.0), abs(seam)), z).moved(about_z(cmath.phase(seam)))
        kept[index] = flat_face(outside, [outline_wire(keyway.outline, z)])
    return [*kept, *side_faces(outline_wire(keyway.outline, keyway.top), keyway.top - keyway.bottom)]


def _ends_bore(face: cq.Face, radius: float, z: float) -> bool:
    """Whether it is the flat face round a bore of that radius, at that height."""
    corners = ((math.hypot(x, y), height) for x, y, height in vertex_points(face))
    return any(math.dist(corner, (radius, z)) < _SAME for corner in corners) and face.geomType() == "PLANE"
