"""A drive's members for FreeCAD: the solid of each part, and where each copy of it stands."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from cad_plugin.export.brep import brep_text
from cad_plugin.members import COLOURS
from cad_plugin.preview import preview_scene
from cad_plugin.shapes import part_solid
from cad_plugin.solids import input_radians
from camtrack.freecad.edits import Given, edited_design
from geomlib.checks.design import require_sound
from geomlib.parts.blanks import Blank
from geomlib.parts.describe import describe
from geomlib.parts.features import Feature
from geomlib.parts.gearbox import Gearbox
from geomlib.parts.part import Part, staged_name

_POOLED = ("element", "fastener", "bearing", "seal")
"""All parts of such a role show as one member of their stage, which so outlasts a change of their size or number."""


def shapes(text: str, given: Given, known: Collection[str] = ()) -> dict[str, Any]:
    """The `digests` of the assembly's parts by name, and by digest the `breps` of those that are not `known`."""
    solids = {
        part.full_name: _solid(_Form(part.name, part.blank, part.features, part))
        for part in {each.part for each in _gearbox(text, given).placements}
    }
    return {
        "digests": {name: digest for name, (digest, _) in solids.items()},
        "breps": {digest: brep for digest, brep in solids.values() if digest not in known},
    }


def placements(text: str, given: Given, input_angle_deg: float) -> list[dict[str, Any]]:
    """Where each copy of a part stands, as a 4 × 4 matrix row by row, and the member that shows it."""
    angle = input_radians(input_angle_deg)
    return [
        {
            "part": each.part.full_name,
            "group": _group(each.part),
            "colour": COLOURS[each.part.role],
            "matrix": each.pose(angle).ravel().tolist(),
        }
        for each in _gearbox(text, given).placements
    ]


def preview(text: str, given: Given) -> str:
    """A quick picture in Open Inventor's format."""
    return preview_scene(_gearbox(text, given))


def _gearbox(text: str, given: Given) -> Gearbox:
    design = edited_design(text, given)
    require_sound(design)
    return describe(design)


@dataclass(frozen=True)
class _Form:
    """A part, compared by what its solid depends on. So an edit rebuilds only the parts that it changes."""

    name: str
    blank: Blank
    features: tuple[Feature, ...]
    part: Part = field(compare=False)


@lru_cache(maxsize=256)
def _solid(form: _Form) -> tuple[str, str]:
    brep = brep_text(part_solid(form.part))
    return hashlib.sha256(brep.encode()).hexdigest()[:20], brep


def _group(part: Part) -> str:
    return staged_name(f"{part.role}s", part.stage) if part.role in _POOLED else part.full_name
