"""The solid of a part, from its description. Nothing here knows a part by its name."""

import math
from collections.abc import Iterator
from functools import lru_cache

import cadquery as cq

from cad_plugin.cutters import cutters, key_bar
from cad_plugin.drilling import drilled, plain_holes
from cad_plugin.faces import outline_wire, prism, sewn_solid
from cad_plugin.keyways import keyed, keyed_rod, stands_free
from cad_plugin.radial.cams import flat_cam, wall_wire
from cad_plugin.radial.slots import bar_angle, slotted
from cad_plugin.spherical.parts import spherical_solid
from cad_plugin.turning import about_z, one_solid, turned_solid
from geomlib.curves.curve import Circle
from geomlib.parts.blanks import Blank, Capsule, Corner, Hexagon, KeyBar, Pieces, Turned
from geomlib.parts.features import Bore, Feather, Flat, Holes, Keyseat, Keyway, Rib, Rim, Slots
from geomlib.parts.part import Part, flat_reach
from geomlib.parts.tracks import WallTrack

_SAME = 1e-9  # mm


@lru_cache(maxsize=256)
def part_solid(part: Part) -> cq.Shape:
    """A Solid in the part's own frame, or a Compound of solids where the part is in pieces."""
    if not part.features:
        return _plain(part.blank)
    for build in (spherical_solid, flat_cam, keyed_rod):
        if (shape := build(part)) is not None:
            return shape
    return _machined(part)


@lru_cache(maxsize=256)
def _plain(blank: Blank) -> cq.Shape:
    if isinstance(blank, Pieces):
        return cq.Compound.makeCompound([_plain(piece) for piece in blank.pieces])
    if isinstance(blank, KeyBar):
        return key_bar(blank)
    if isinstance(blank, Hexagon):
        outline = cq.Workplane().polygon(6, blank.across_corners).circle(blank.bore_diameter / 2)
        return one_solid(outline.extrude(-blank.height).findSolid())
    if isinstance(blank, Capsule):
        return _capsule(blank.radius, blank.length / 2)
    if len(blank.outline) == 2:
        return cq.Solid.makeSphere(blank.top, angleDegrees1=-90, angleDegrees2=90)
    return turned_solid(blank.outline)


def _capsule(radius: float, half: float) -> cq.Solid:
    slant = radius / math.sqrt(2)
    section = (
        cq.Workplane("XY")
        .moveTo(half + radius, 0)
        .threePointArc((half + slant, slant), (half, radius))
        .lineTo(-half, radius)
        .threePointArc((-half - slant, slant), (-half - radius, 0))
        .close()
    )
    # The seam is turned to the top, away from where a plunger touches its slot and the cams.
    return section.revolve(360, (0, 0), (1, 0)).findSolid().Solids()[0].rotate((0, 0, 0), (1, 0, 0), 90)


def _machined(part: Part) -> cq.Shape:
    """The turned blank, with its cams and whatever else stands out of it, less what is milled and drilled."""
    if not isinstance(part.blank, Turned):
        return _plain(part.blank)
    cams: list[Rim | WallTrack] = [*(rim for rim in part.all(Rim) if rim.throw), *part.all(WallTrack)]
    core = Turned(tuple(_without_cams(part, cams)))
    turned = turned_solid(core.outline, _seam(part))
    added = [*(_cam(part, cam) for cam in cams), *_raised(part)]
    holes, rows = plain_holes(part.all(Holes), core), part.all(Slots)
    keyways = [] if added else [each for each in part.all(Keyway) if stands_free(each, part, core)]
    tools = [
        tool for feature in part.features if feature not in (*holes, *keyways) for tool in cutters(feature)
    ]

    faces = turned.Faces()
    for keyway in keyways:
        faces = keyed(faces, keyway)
    faces = drilled(faces, holes)
    if added or tools or not rows:
        body: cq.Shape = sewn_solid(faces) if holes or keyways else turned
        body = body.fuse(*added).clean() if added else body
        body = body.cut(*tools) if tools else body
        if not rows:
            return one_solid(body)
        faces = body.Faces()
    return sewn_solid(slotted(faces, rows))


def _seam(part: Part) -> float:
    """Where the turned faces start and end: in a cage's bar or a rib, or opposite a key."""
    if rows := part.all(Slots):
        return bar_angle(rows[0])
    if ribs := part.all(Rib):
        return ribs[0].angle
    keyed = [each for each in part.features if isinstance(each, Keyseat | Keyway | Feather | Flat)]
    return keyed[0].angle + math.pi if keyed else 0.0


def _cam_radii(part: Part, cam: Rim | WallTrack) -> tuple[float, float, float]:
    """The widest bore inside a cam, the cam's least radius about the axis, and its greatest."""
    bores = (bore.radius for bore in part.all(Bore) if bore.bottom < cam.top and bore.top > cam.bottom)
    if isinstance(cam, Rim):
        chamfer = max(cam.top_chamfer, cam.bottom_chamfer)
        return max(bores, default=0.0), cam.radius - cam.throw - chamfer, cam.radius + cam.throw
    return max(bores, default=0.0), *cam.wall.profile.radius_range


def _without_cams(part: Part, cams: list[Rim | WallTrack]) -> list[Corner]:
    """The blank's outline, with a core that lies inside each cam in place of the stock round it."""
    outline = list(part.body.outline)
    for cam in cams:
        bore, least, reach = _cam_radii(part, cam)
        outline = [
            corner._replace(radius=bore + 0.83 * (least - bore))
            if abs(corner.radius - reach) < _SAME and cam.bottom - _SAME <= corner.z <= cam.top + _SAME
            else corner
            for corner in outline
        ]
    return outline


def _cam(part: Part, cam: Rim | WallTrack) -> cq.Shape:
    """The cam as a ring that overlaps its core."""
    bore, least, _ = _cam_radii(part, cam)
    hole, depth = Circle((0.0, 0.0), bore + 0.61 * (least - bore)), cam.top - cam.bottom
    if isinstance(cam, WallTrack):
        return prism(wall_wire(cam, cam.top), [outline_wire(hole, cam.top)], depth)
    radius, upper, lower = cam.radius, cam.top_chamfer, cam.bottom_chamfer
    sides = [(radius - upper, cam.top), (radius, cam.top - upper)]
    sides += [(radius, cam.bottom + lower), (radius - lower, cam.bottom)]
    outline = [Corner(*each) for each in dict.fromkeys([(0.0, cam.top), *sides, (0.0, cam.bottom)])]
    disc = turned_solid(outline, math.atan2(*cam.centre[::-1])).translate((*cam.centre, 0))
    return disc.cut(cq.Solid.makeCylinder(hole.radius, depth + 2, (0, 0, cam.bottom - 1)))


def _raised(part: Part) -> Iterator[cq.Shape]:
    """Metal that a lathe would not leave: a key or a rib on a shaft, or a flat in a bore."""
    for rib in part.all(Rib):
        disc: cq.Shape = cq.Solid.makeCylinder(
            rib.radius, rib.thickness, (0, -rib.thickness / 2, 0), (0, 1, 0)
        )
        for bore in (bore for bore in part.all(Bore) if bore.top > -rib.radius):
            disc = disc.cut(
                cq.Solid.makeCylinder(bore.radius + 0.05, bore.top - bore.bottom, (0, 0, bore.bottom))
            )
        yield disc.moved(about_z(rib.angle))
    for key in part.all(Feather):
        yield prism(outline_wire(key.outline, key.top), [], key.top - key.bottom)
    for flat in part.all(Flat):
        length, width = flat.top - flat.bottom, 4 * flat.bore_radius
        box = cq.Solid.makeBox(width, width, length, (flat.distance, -width / 2, flat.bottom))
        rod = cq.Solid.makeCylinder(flat_reach(part, flat), length, (0, 0, flat.bottom))
        yield box.moved(about_z(flat.angle)).intersect(rod)
