"""Whole parts on their datums. Every scan is simulated, except those of the QIF sample."""

import math

import numpy as np
import pytest

from benchmarks import whole_parts
from camtrack.bundled import models_folder
from geomlib import InputError, compare, inspect_part, load_design, read_points, simulated_scan
from geomlib.arrays import turned
from geomlib.catalogue.materials import MATERIALS
from geomlib.inspection.settings import checked_settings
from geomlib.inspection.whole.inspection import inspect_scans
from geomlib.inspection.whole.simulated import MemberError, simulated_part_scan
from geomlib.parts.characteristics import datum_face
from geomlib.parts.describe import find_part
from geomlib.parts.features import Holes
from geomlib.parts.part import Part, datums
from geomlib.parts.turning import Step, turned_body
from geomlib.points.point_file import PointFile
from tests.geomlib.inspection.scans import angle_of, circle, kinds, rotated

DESIGN = load_design(models_folder() / "ring-8.toml")
RING, CAGE = find_part(DESIGN, "ring"), find_part(DESIGN, "cage")
RIM, HOLES = RING.feature("rim"), RING.feature("bolt holes")


def cloud(noise=0.0005, features=None, **errors):
    errors = {"rim": MemberError(size=-0.005)} | {
        name.replace("_", " "): each for name, each in errors.items()
    }
    return simulated_part_scan(DESIGN, errors=errors, features=features, density=0.6, noise=noise)


def posed(points):
    return rotated(points, 35, -60, 200) + np.array([120, -45, 300])


def values(result):
    return {each.name: each.value for each in result.characteristics}


def failed(result):
    return {each.name for each in result.characteristics if each.verdict == "fail"}


def probed(stylus=1.5, shift=(0, 0), hole=0, face=True, rim=True):
    """As a measuring machine takes a ring: one pass round the track, and a few points on each datum."""
    track = simulated_scan(DESIGN, probe_radius=stylus, step=0.5, noise=0.0003, shift=shift)
    top = np.column_stack([circle(RIM.radius - 1.5, 6), np.full(6, stylus)])
    outside = np.column_stack([circle(RIM.radius - 0.005 + stylus, 8), np.full(8, -5)])
    centre = HOLES.centres[hole]
    bore = np.column_stack(
        [circle(HOLES.diameter / 2 - stylus, 5) + np.array([centre.real, centre.imag]), np.full(5, -4)]
    )
    return np.vstack([track, bore, *[top] * face, *[outside] * rim])


def test_a_good_ring_passes_and_leaves_nothing_open():
    result = inspect_part(DESIGN, posed(cloud()))
    assert (result.verdict, result.warnings) == ("pass", ())
    assert values(result)["rim diameter"] == pytest.approx(2 * RIM.radius - 0.01, abs=1e-4)


def test_a_perfect_track_that_runs_out_fails_on_its_datums_only():
    points = posed(probed(shift=(0.03, 0.04)))
    assert compare(DESIGN, points[:-19], probe_radius=1.5, tolerance=0.02).passed
    result = inspect_part(DESIGN, points, probe_radius=1.5)
    assert failed(result) == {"track profile", "track run-out"}
    assert values(result)["track run-out"] == pytest.approx(0.1, abs=5e-4)
    assert inspect_part(DESIGN, points, probe_radius=1.5, tolerance=0.12).passed


@pytest.mark.parametrize("angles", [(0, 0, 77), (180, 0, 0), (20, 130, -70)])
def test_a_few_points_on_each_datum_are_enough(angles):
    result = inspect_part(DESIGN, rotated(probed(hole=3), *angles) - 80, probe_radius=1.5)
    assert result.passed and kinds(result) == {"characteristics"}
    assert "bottom face distance, bolt holes diameter (1 of 7 measured)" in result.unchecked[0].what
    assert values(result)["bolt holes diameter"] == pytest.approx(HOLES.diameter, abs=1e-4)


def test_without_its_rim_a_ring_is_undecided():
    result = inspect_part(DESIGN, probed(shift=(0.05, 0), rim=False), probe_radius=1.5)
    assert result.verdict == "undecided" and values(result)["track run-out"] is None
    assert "datum B (rim)" in [each.what for each in result.unchecked]


def spot(centre, height):
    return MemberError(lambda points: height * (np.linalg.norm(points - centre, axis=1) < 3))


@pytest.mark.parametrize(
    ("errors", "name"),
    [
        ({"track": spot([48.4, 0, -7], -2.0)}, "track profile"),
        ({"track": spot([48.4, 0, -7], 1.0)}, "track profile"),
        ({"bottom_face": spot([54, 0, -14], -0.3)}, "bottom face distance"),
        ({"top_face": spot([54, 0, 0], -0.3)}, "top face flatness"),
        ({"rim": MemberError(lambda points: 0.02 * np.cos(2 * angle_of(points)), -0.005)}, "rim diameter"),
        ({"rim": MemberError(lambda points: 0.002 * (points[:, 2] + 7), -0.005)}, "rim diameter"),
        ({"rim": MemberError(lambda points: 0.02 * np.cos(5 * angle_of(points)), -0.005)}, "rim diameter"),
        ({"rim": MemberError(lambda points: 0.012 * np.cos(8 * angle_of(points)), -0.005)}, "rim diameter"),
        ({"rim": MemberError(lambda points: 6e-4 * (points[:, 2] + 7) ** 2, -0.014)}, "rim diameter"),
        (
            {"bottom_face": MemberError(lambda points: 0.05 * np.cos(7 * angle_of(points)))},
            "bottom face distance",
        ),
    ],
)
def test_a_local_defect_does_not_hide_in_a_mean(errors, name):
    assert name in failed(inspect_part(DESIGN, cloud(**errors), fit="none"))


def test_the_table_under_the_part_is_named_and_not_judged():
    table = np.random.default_rng(0).uniform(-75, 75, (3000, 2))
    radius = np.hypot(*table.T)
    table = table[(radius > RIM.radius) | (radius < 43)]
    seen = cloud(features=["track", "top face", "rim", "bolt holes"])
    result = inspect_part(
        DESIGN, posed(np.vstack([seen, np.column_stack([table, np.full(len(table), -14)])]))
    )
    assert result.passed and kinds(result) == {"strays", "characteristics"}


def test_dirt_is_excluded_only_on_request_and_then_named():
    points = np.vstack([cloud(), [[54, 3, 0.2]]])
    assert failed(inspect_part(DESIGN, points, fit="none")) == {"top face flatness"}
    result = inspect_part(DESIGN, points, fit="none", outliers=6)
    assert result.passed and "top face (up to +0." in result.unchecked[0].what


def test_a_filter_averages_a_scanners_noise():
    points = simulated_part_scan(DESIGN, errors={"rim": MemberError(size=-0.005)}, density=3, noise=0.005)
    assert "top face flatness" in failed(inspect_part(DESIGN, points, fit="none"))
    assert "top face flatness" not in failed(inspect_part(DESIGN, points, fit="none", filter_mm=5))


def test_files_with_two_styli_make_up_one_part():
    track = PointFile(posed(probed(1.5, (0.002, 0))[:-19]), probe_radius=1.5)
    rest = PointFile(posed(probed(1.0)[-19:]), probe_radius=1.0)
    result = inspect_part(DESIGN, track, rest)
    assert result.passed and values(result)["track run-out"] == pytest.approx(0.004, abs=3e-4)


def test_files_in_different_frames_need_the_datums_in_each():
    first = cloud(features=["top face", "rim", "bolt holes", "track"])
    second = cloud(features=["top face", "rim", "bolt holes", "bottom face"])
    assert inspect_part(DESIGN, first, posed(second)).unchecked == ()
    with pytest.raises(InputError, match="file 2 lacks datum C"):
        inspect_part(DESIGN, first, posed(cloud(features=["top face", "rim", "bottom face"])))


def test_a_warm_part_is_corrected_by_its_material():
    warm = cloud() * (1 + 15 * 12e-6)
    assert "rim diameter" in failed(inspect_part(DESIGN, warm, fit="none"))
    result = inspect_part(DESIGN, warm, fit="none", temperature=35)
    assert result.passed and values(result)["rim diameter"] == pytest.approx(2 * RIM.radius - 0.01, abs=1e-4)
    bore = circle(50 * (1 + 10 * 23e-6))
    assert compare("circle", bore, temperature=30, expansion=23).circle.diameter_mm == pytest.approx(100)
    with pytest.raises(InputError, match="--expansion"):
        compare("circle", bore, temperature=30)


@pytest.mark.parametrize(
    ("excess", "verdict"), [(-0.005, "pass"), (-0.001, "undecided"), (0.001, "undecided"), (0.002, "fail")]
)
def test_the_guard_band_on_a_size(excess, verdict):
    points = cloud(noise=0.0002, rim=MemberError(size=excess))
    assert inspect_part(DESIGN, points, fit="none", uncertainty=0.003).verdict == verdict


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda points: points / 25.4, "--unit"),
        (lambda points: points * 1.2, "does not match the ring"),
        (lambda points: points[:5], "5 distinct points"),
        (lambda points: probed(2.5), "--probe-radius"),
    ],
)
def test_a_scan_of_something_else_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        inspect_part(DESIGN, change(cloud()))


def test_a_cage_with_only_its_slots_probed():
    slots, pitch = CAGE.feature("slots"), np.radians(np.array([0, 0, 4, 0, 0, 0, 4, 0]) / 60)
    ring = circle(slots.width / 2 + 0.005 - 1, 8)
    one = np.vstack(
        [np.column_stack([np.full(8, radius), ring + np.array([0, slots.z])]) for radius in (38.5, 41.5)]
    )
    points = np.vstack([turned(one, angle) for angle in np.add(slots.angles, pitch)])
    result = inspect_part(DESIGN, turned(points, 0.2) + np.array([30, 20, 5]), part="cage", probe_radius=1)
    assert [slot.pitch_arcmin for slot in result.slots] == pytest.approx(
        [-1, -1, 3, -1, -1, -1, 3, -1], abs=0.02
    )
    assert [slot.width_mm for slot in result.slots] == pytest.approx([slots.width + 0.01] * 8, abs=1e-4)
    assert failed(result) == {"slots pitch"} and "datum" in kinds(result)


@pytest.mark.parametrize("turn", [70, 219])
def test_the_notch_in_a_floor_numbers_the_slots(turn):
    """The upper half of this cage has none of the keyway's own faces."""
    design = load_design(models_folder() / "ring-17.toml")
    points = simulated_part_scan(design, part="cage", density=1.5, noise=2e-4)
    points = points[points[:, 2] > np.median(points[:, 2])]
    assert "strays" not in kinds(inspect_part(design, rotated(points, 0, 0, turn), part="cage"))


def test_the_nominal_cage_itself_is_too_good_to_be_true():
    points = simulated_part_scan(DESIGN, part="cage", density=0.5).round(4)
    assert kinds(inspect_part(DESIGN, points, part="cage", fit="none")) == {"nominal"}


def test_a_slot_that_points_askew_fails_at_its_ends():
    errors = {"slots": [MemberError(size=-0.005, swivel=math.radians(0.5) * (k == 2)) for k in range(8)]}
    result = inspect_part(
        DESIGN, simulated_part_scan(DESIGN, part="cage", errors=errors), part="cage", fit="none"
    )
    assert result.slots[2].direction_arcmin == pytest.approx(30, abs=0.1) and failed(result) == {
        "slots pitch"
    }


def test_a_rim_that_was_scanned_half_way_round_is_named():
    rim = cloud(features=["rim"])
    rest = cloud(features=["track", "top face", "bottom face", "bolt holes"])
    result = inspect_part(DESIGN, np.vstack([rest, rim[rim[:, 1] > 0]]), fit="none")
    assert result.passed and [each.what for each in result.unchecked] == ["part of the turn of the rim"]
    assert "rim (179°)" in result.warnings[0]


def test_a_crescent_shoulder_cannot_be_scanned_all_round():
    design = DESIGN.with_values({"drive.rows": 2, "drive.width": 36, "eccentric.bearing": "auto"})
    points = simulated_part_scan(design, part="eccentric", density=3, noise=2e-4)
    assert "patch" not in kinds(inspect_part(design, points, part="eccentric", fit="none"))
    assert "top face (1" in " ".join(
        inspect_part(design, points[points[:, 1] > 0], part="eccentric", fit="none").warnings
    )


def test_slots_that_were_probed_at_one_radius_have_no_direction():
    points = simulated_part_scan(DESIGN, part="cage", density=2, noise=2e-4, features=["slots"])
    points = points[np.abs(np.hypot(*points[:, :2].T) - 40) < 0.1]
    result = inspect_part(DESIGN, points, part="cage", fit="none")
    assert "the direction of 8 slots" in [each.what for each in result.unchecked]


def test_a_stretch_that_was_scanned_closely_weighs_no_more_than_the_rest():
    """The form is two whole waves round the ring, so it holds no size and no run-out."""
    oval = {"track": MemberError(lambda points: 0.01 * np.cos(2 * angle_of(points)))}
    close = simulated_part_scan(DESIGN, errors=oval, features=["track"], density=4, noise=1e-4)
    points = np.vstack([cloud(1e-4, **oval), close[np.abs(angle_of(close)) < 0.5]])
    found = values(inspect_part(DESIGN, points, fit="none"))
    assert (found["track size"], found["track run-out"]) == pytest.approx((0, 0), abs=3e-4)


@pytest.mark.parametrize("depths", [None, (-2, -12), (-2, -5, -9, -12)], ids=["cloud", "two passes", "four"])
def test_a_tilted_track_is_told_from_its_form(depths):
    wavy = MemberError(lambda points: 0.008 * np.cos(28 * angle_of(points)))
    track = simulated_part_scan(DESIGN, errors={"track": wavy}, features=["track"], noise=1e-4)
    if depths:
        track = np.vstack([np.column_stack([track[:600, :2], np.full(600, z)]) for z in depths])
    points = np.vstack([rotated(track, 3 / 60, 0, 0), cloud(features=["top face", "rim", "bolt holes"])])
    (found,) = inspect_part(DESIGN, points, fit="none").tracks
    assert found.tilt_arcmin == pytest.approx((3, 0), abs=0.05)


@pytest.mark.parametrize("part", ["shaft", "cage"])
def test_the_walls_of_a_circlip_groove(part):
    design = load_design(models_folder() / "sphere-housed.toml")
    described = find_part(design, part)
    groove = described.feature("circlip groove")
    points = simulated_part_scan(design, part=part, density=2, noise=1e-4)
    inside = np.hypot(*points[:, :2].T) > groove.radius + 0.01
    on_top, on_bottom = (inside & (np.abs(points[:, 2] - z) < 0.002) for z in (groove.top, groove.bottom))
    points[:, 2] += 0.05 * on_top - 0.02 * on_bottom
    loaded = groove.walls.loaded + (0.05 if groove.walls.loaded == groove.top else -0.02)
    found = values(inspect_part(design, points, part=part, fit="none"))
    assert found["circlip groove length"] == pytest.approx(groove.top - groove.bottom + 0.07, abs=2e-4)
    assert found["circlip groove distance"] == pytest.approx(abs(loaded - datum_face(described).z), abs=2e-4)


@pytest.mark.parametrize("seed", [3, 10, 12, 34, 177])
def test_a_sample_of_the_benchmark(seed):
    outcome = whole_parts.trial(seed)
    assert whole_parts.is_right(outcome), outcome


def test_the_datum_frame_and_positions_of_the_qif_sample(shared):
    """Its plane is datum A and its first bore datum B. Its datum C is a line on a side face, which no part of
    ours has, so the points keep their own turn about Z. They are moved out of their frame in every other way."""
    path = shared / "public" / "qif" / "QIF_PTS_SAMPLE.QIF"
    blank, turned_features = turned_body(0.0, [Step("rim", 90, -10)], [Step("bore", 6, -10)])
    places = {"circle 1": complex(-33.05, -4.35), "circle 2": complex(-33.05, 43.05)}
    keys = {"purpose": "dowel", "diameter": 12, "top": 0.0, "bottom": -10.0}
    holes = [
        Holes(name=name, circle_radius=abs(at), angles=(np.angle(at),), **keys) for name, at in places.items()
    ]
    block = Part(
        "block", "cover", MATERIALS["C45"], blank, (*turned_features, *holes), datums("top face", "bore")
    )
    scans = [read_points(path, point_set=name) for name in ("12", "DATUMB", "CIRCLE1", "CIRCLE2")]
    unset = dict.fromkeys(("probe_radius", "free", "tolerance", "filter_mm", "filter_upr", "outliers"))

    as_stored = values(inspect_scans(DESIGN, block, scans, checked_settings(fit="none", **unset)))
    assert as_stored["bore diameter"] == pytest.approx(12.091599179, abs=1e-6)
    assert (as_stored["circle 1 position"], as_stored["circle 2 position"]) == pytest.approx(
        (0.3057359, 0.5009189), abs=1e-6
    )

    moved = [PointFile(posed(scan.points), probe_radius=scan.probe_radius) for scan in scans]
    result = inspect_scans(DESIGN, block, moved, checked_settings(fit="datums", fits=["datums"], **unset))
    axis, origin = result.alignment.matrix[:3, 2], result.alignment.matrix[:3, 3]
    # The sample's own frame lies on the least-squares plane of all eight points, and its bore at 0.0008, 0.0003.
    assert axis == pytest.approx(rotated(np.array([0, 0, 1]), 35, -60, 200), abs=1e-7)
    assert origin == pytest.approx(posed(np.array([0.0008094, 0.0003169, 0])), abs=1e-6)
    assert values(result)["top face flatness"] == pytest.approx(0.0067602, abs=1e-6)
