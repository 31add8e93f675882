"""A quick picture of a gearbox, a quarter cut away, as an Open Inventor scene. It does without the kernel.

Each part is its turned outline with its tracks, in facets. Holes are dark plugs.
Slots, a cage's grooves and keyways are left out.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from cad_plugin.members import COLOURS
from cad_plugin.sweeps import Outline, outlines, surface_points
from geomlib.arrays import Array
from geomlib.parts.blanks import Blank, Capsule, Hexagon, Pieces, Turned
from geomlib.parts.features import Holes
from geomlib.parts.gearbox import Gearbox
from geomlib.parts.part import Part

_SHOWN = 1.5 * math.pi  # from +X, counter-clockwise
_FACETS, _FACETS_PER_LOBE, _SMALL_FACETS = 42, 10, 12
_PLUG_HEIGHT = 0.03  # mm above the face
_PINHOLE = 0.03  # mm
_DARK = (0.1, 0.1, 0.12)
_Z_TO_X = "Rotation { rotation 0 1 0 1.5708 }"


def preview_scene(gearbox: Gearbox) -> str:
    """The gearbox at input angle 0."""
    nodes = []
    names: dict[Part, str] = {}
    for each in gearbox.placements:
        part, pose = each.part, each.pose(0.0)
        if isinstance(part.blank, Turned) and part.blank.radius > math.hypot(*pose[:2, 3]):
            body = " ".join([*_cut_open(part, pose), _colour(_DARK), *_plugs(part, pose)])
        elif not _is_shown(pose[:3, 3]):
            continue
        elif part in names:
            body = f"{_transform(pose)} USE {names[part]}"
        else:
            names[part] = f"part{len(names)}"
            body = f"{_transform(pose)} DEF {names[part]} Separator {{ {_whole(part.blank)} }}"
        nodes.append(f"Separator {{ {_colour(COLOURS[part.role])} {body} }}")
    hints = "ShapeHints { vertexOrdering COUNTERCLOCKWISE faceType UNKNOWN_FACE_TYPE }"
    return "\n".join(
        ["#Inventor V2.1 ascii", "Separator {", "PickStyle { style UNPICKABLE }", hints, *nodes, "}"]
    )


def _cut_open(part: Part, pose: Array) -> Iterator[str]:
    lobes = max((track.periods for track in part.tracks), default=0)
    angles = np.linspace(0, _SHOWN, max(_FACETS, _FACETS_PER_LOBE * lobes) + 1)
    for outline in outlines(part):
        points = surface_points(_off_the_axis(outline), pose, angles)
        yield _bands(points)
        for end in (0, -1):
            yield f"{_coordinates(points[:, end])} FaceSet {{ numVertices {len(outline)} }}"


def _whole(blank: Blank) -> str:
    """An element or a fastener, in its own frame."""
    facets, turn = _SMALL_FACETS, ""
    if isinstance(blank, Pieces):
        return " ".join(map(_whole, blank.pieces))
    if isinstance(blank, Turned):
        outline = blank.polygon(math.tau / _SMALL_FACETS)
    elif isinstance(blank, Hexagon):
        outline = Turned.tube(blank.bore_diameter / 2, blank.across_corners / 2, 0, -blank.height).polygon()
        facets = 6
    elif isinstance(blank, Capsule):
        end = [
            (blank.radius * math.cos(a), blank.length / 2 + blank.radius * math.sin(a))
            for a in (0, 0.5, 1, 1.57)
        ]
        outline, turn = [*reversed(end), *((r, -z) for r, z in end)], _Z_TO_X
    else:
        return ""
    points = surface_points(_off_the_axis([*outline]), np.eye(4), np.linspace(0, math.tau, facets + 1))
    return f"{turn} {_bands(points)}"


def _off_the_axis(outline: Outline) -> Outline:
    """A facet with two corners on the axis has no normal, and would be drawn black."""
    return [(radius if callable(radius) else max(radius, _PINHOLE), z) for radius, z in outline]


def _plugs(part: Part, pose: Array) -> Iterator[str]:
    for holes in part.all(Holes):
        for radius, top, bottom in holes.spans:
            shape = f"Cylinder {{ radius {radius:.3f} height {top - bottom + 2 * _PLUG_HEIGHT:.3f} }}"
            for centre in holes.centres:
                x, y, z, _ = pose @ (centre.real, centre.imag, (top + bottom) / 2, 1)
                if _is_shown((x, y), margin=radius):
                    place = f"Transform {{ translation {x:.3f} {y:.3f} {z:.3f} rotation 1 0 0 1.5708 }}"
                    yield f"Separator {{ {place} {shape} }}"


def _is_shown(point: Sequence[float] | Array, margin: float = -1e-6) -> bool:
    return bool(point[0] < -margin or point[1] > margin)


def _bands(points: Array) -> str:
    """One mesh for each side of the outline, so that its corners stay sharp."""
    corners, count = points.shape[:2]
    meshes = (
        f"QuadMesh {{ startIndex {row * count} verticesPerRow {count} verticesPerColumn 2 }}"
        for row in range(corners)
    )
    return " ".join([_coordinates(np.concatenate([points, points[:1]])), *meshes])


def _coordinates(points: Array) -> str:
    text = "%.3f %.3f %.3f," * (points.size // 3) % tuple(points.ravel().tolist())
    return f"Coordinate3 {{ point [{text}] }}"


def _transform(pose: Array) -> str:
    return f"MatrixTransform {{ matrix {' '.join(f'{value:.5f}' for value in pose.T.ravel().tolist())} }}"


def _colour(colour: Sequence[float]) -> str:
    return "Material {{ diffuseColor {} {} {} }}".format(*colour)
