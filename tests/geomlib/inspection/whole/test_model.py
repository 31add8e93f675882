"""The surfaces that inspection knows, beside the solids, which are built apart from them."""

import cadquery as cq
import pytest

from cad_plugin import build_part
from camtrack.bundled import models_folder
from geomlib import inspect_part, load_design, simulated_part_scan

CLAMPED = {"housing.input": "nema23", "housing.hollow_diameter": None, "housing.motor_bore": "clamped"}


@pytest.mark.parametrize(
    ("model", "changes", "part", "feature"),
    [
        ("ring-8", {"plate.depth": 4}, "plate", "track"),
        ("ring-64", {}, "coupling", "cage end key"),
        ("sphere-4-split", {}, "shaft", "rib"),
        ("joint-40", CLAMPED, "input-cover", None),
    ],
)
def test_the_rarer_features_lie_on_the_solid_and_are_measured(model, changes, part, feature):
    design = load_design(models_folder() / f"{model}.toml").with_values(changes)
    shell = build_part(design, part).Shells()[0]
    for point in simulated_part_scan(design, part=part, density=0.3, features=feature and [feature])[:12]:
        assert shell.distance(cq.Vertex.makeVertex(*point)) < 1e-3
    result = inspect_part(design, simulated_part_scan(design, part=part, noise=1e-4), part=part, fit="none")
    for each in result.characteristics:
        assert each.value == pytest.approx(each.nominal, abs=0.002 if each.unit == "mm" else 0.2), each.name
