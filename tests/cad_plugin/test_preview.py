import math
import re

import numpy as np
import pytest

from cad_plugin import build_part
from cad_plugin.preview import preview_scene
from cad_plugin.sweeps import outlines, surface_points
from geomlib import load_design
from geomlib.inspection.whole.model import model_of
from geomlib.parts.describe import describe, find_part
from geomlib.parts.gearbox import frame
from tests.designs import radial, spherical
from tests.outside import ROOT

BARE = {"eccentric.bore_diameter": 0, "ring.bolts": 0}


def swept_volume(outline, pose):
    """By Pappus's theorem, about the part's own axis, as a mean over the angles."""
    points = surface_points(outline, pose, np.linspace(0, math.tau, 2000, endpoint=False)) - pose[:3, 3]
    r, z = np.hypot(points[..., 0], points[..., 1]), points[..., 2]
    r1, z1 = np.roll(r, -1, axis=0), np.roll(z, -1, axis=0)
    return abs(((z1 - z) * (r * r + r * r1 + r1 * r1)).sum(axis=0).mean()) * math.pi / 3


@pytest.mark.parametrize(
    "changes", [{}, {"drive.curve": "sinusoid"}, {"drive.rows": 2, "eccentric.bearing": "auto"}]
)
@pytest.mark.parametrize("name", ["ring", "eccentric"])
def test_a_cam_with_no_holes_has_the_volume_of_its_solid(name, changes):
    design = radial().with_values(BARE | changes)
    pose = frame(0.4, 3, 2, 1, inverted=True)
    shown = sum(swept_volume(outline, pose) for outline in outlines(find_part(design, name)))
    assert shown == pytest.approx(build_part(design, name).Volume(), rel=0.005)


def test_the_scene_has_the_gearboxs_size_and_an_open_quarter():
    gearbox = describe(load_design(ROOT / "models/actuator-nema17.toml"))
    turned = [line for line in preview_scene(gearbox).splitlines() if "FaceSet" in line]
    lists = re.findall(r"point \[(.*?)\]", " ".join(turned))
    x, y, _ = np.array(" ".join(lists).replace(",", " ").split(), float).reshape(-1, 3).T
    assert 2 * np.hypot(x, y).max() == pytest.approx(gearbox.dimensions["outer_diameter_mm"], abs=0.01)
    assert not ((x > 3) & (y < -3)).any()


@pytest.mark.parametrize(
    "changes", [{}, {"inner_cam.split": True}, {"drive.periods": 6, "drive.amplitude": 3}]
)
@pytest.mark.parametrize("name", ["outer-cam", "inner-cam"])
def test_a_spherical_cam_lies_on_the_parts_own_surface(name, changes):
    part = find_part(spherical().with_values(changes), name)
    (outline,) = outlines(part)
    points = surface_points(outline, np.eye(4), np.linspace(0, math.tau, 90)).reshape(-1, 3)
    gaps = model_of(part).nearest(points.T).gap
    assert np.quantile(np.abs(gaps), 0.95) < 0.05  # the rest are in holes and keyways
    whole = build_part(spherical().with_values(changes), name).Volume()
    assert swept_volume(outline, np.eye(4)) == pytest.approx(whole, rel=0.06)
