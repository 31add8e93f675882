"""Keyways and keys that are made face by face, beside the kernel's boolean operations."""

import pytest

from cad_plugin import shapes
from cad_plugin.keyways import is_plain
from camtrack.bundled import models_folder
from geomlib import load_design
from geomlib.parts.blanks import Corner, Turned
from geomlib.parts.describe import find_part
from geomlib.parts.features import Keyway


@pytest.mark.parametrize("name", ["cage", "stage2-cage", "coupling"])
def test_they_match_the_boolean_operations(name, monkeypatch):
    part = find_part(load_design(models_folder() / "ring-64.toml"), name)
    quick = shapes.part_solid(part)
    monkeypatch.setattr(shapes, "stands_free", lambda *_: False)
    slow = shapes._machined(part)
    assert quick.isValid() and quick.Volume() == pytest.approx(slow.Volume(), rel=1e-7)
    assert quick.Center().toTuple() == pytest.approx(slow.Center().toTuple(), abs=1e-6)


@pytest.mark.parametrize(
    ("corners", "plain"),
    [
        ([(5, 0), (20, 0), (20, -10), (5, -10)], True),
        ([(6, 0), (20, 0), (20, -10), (5, -10), (5, -1)], False),  # a chamfer
        ([(5, 0), (7, 0), (7, -10), (5, -10)], False),  # it breaks out
        ([(5, 0), (6, 0), (6, 3), (20, 3), (20, -10), (5, -10)], False),  # it ends under a shoulder
        ([(5, 2), (20, 2), (20, -10), (5, -10)], False),  # it stops short
    ],
)
def test_only_a_keyway_between_two_flat_faces_is_plain(corners, plain):
    keyway = Keyway(name="keyway", bore_radius=5, width=3, depth=2, angle=0, top=0, bottom=-10)
    assert is_plain(keyway, Turned(tuple(Corner(*each) for each in corners))) == plain
