"""What a housing asks of a spherical drive: each refusal, that its cure works, and what the rating is told."""

import pytest

from geomlib import check_design
from geomlib.parts.describe import describe, find_part
from geomlib.parts.features import MeridianGrooves
from tests.designs import spherical


def housed(values):
    return spherical().with_values({"housing.input": "shaft"} | values)


def errors(values):
    return [each for each in check_design(housed(values)).findings if each.severity == "error"]


OWN = {"bore": 10, "outer_diameter": 16, "width": 4}
OWN |= {"dynamic_rating_n": 900, "static_rating_n": 400, "limiting_speed_rpm": 9000}

# The faulty keys, words of the finding, and a change that its cure names.
FAULTS = [
    ({"shaft.diameter": 11}, "No bearing of the table fits", {"shaft.diameter": 10}),
    ({"housing.input_bearing": "608"}, "not the bore of its bearings", {"shaft.diameter": 8}),
    ({"housing.input_bearing": "6200"}, "no room between the screws", {"housing.input_bearing": "6000"}),
    ({"housing.input_bearing": OWN}, "too slim", {"housing.input_bearing": "6800"}),
    ({"housing.input": "nema23", "shaft.diameter": 8}, "too thin for a housing", {"shaft.diameter": 10}),
    ({"housing.input": "servo60"}, "no room between the screws", {"drive.radius": 40}),
    ({"housing.output_bearing": "6812"}, "covers the tie bolts' heads", {"housing.output_bearing": "6808"}),
    ({"housing.output_bearing": "6800"}, "too small for the cage's hub", {"housing.output_bearing": "6804"}),
    ({"outer_cam.bore_diameter": 25.5}, "does not hold the shaft's bearing", {"outer_cam.bore_diameter": 16}),
    ({"outer_cam.bore_diameter": 12}, "spacer rubs", {"outer_cam.bore_diameter": 14}),
    ({"outer_cam.bolt_diameter": 1.6}, "from M2 to M20", {"outer_cam.bolt_diameter": 2}),
    ({"outer_cam.bolt_count": 14}, "foot dowel holes", {"outer_cam.bolt_count": 8}),
    ({"shaft.length": 5}, "too short for its key", {"shaft.length": 12}),
]


@pytest.mark.parametrize(("fault", "words", "cure"), FAULTS, ids=[words for _, words, _ in FAULTS])
def test_a_fault_is_found_and_its_cure_works(fault, words, cure):
    finding = next(each for each in errors(fault) if words in each.message)
    assert next(iter(cure)) in finding.cure
    assert errors(fault | cure) == []


def test_one_bearing_takes_the_thrust_and_the_other_turns_with_the_cage():
    locating, floating, *output = describe(housed({})).bearings
    assert (locating.takes_thrust, locating.in_cage) == (True, False)
    assert (floating.takes_thrust, floating.in_cage) == (False, True)
    assert locating.z < 0 < floating.z < output[0].z < output[1].z
    assert len(describe(housed({"housing.output_bearing": "CRBH3010"})).bearings) == 3


def test_a_printed_drive_gets_play_in_its_grooves_and_seats():
    design = housed({"drive.process": "printed"})
    assert find_part(design, "cage").all(MeridianGrooves)[0].ball_radius == 5 + 0.25 / 2
    assert find_part(design, "outer-cam").tracks[0].offset == 5 + 0.2
    assert find_part(design, "housing").feature("bearing seat").radius == pytest.approx((47 + 0.1) / 2)


def test_every_part_to_be_made_has_datums_among_its_features():
    design = housed({"housing.input": "nema17", "inner_cam.split": True})
    for part in (part for part in describe(design).parts if not part.bought):
        names = [feature.name for feature in part.features]
        assert len(set(names)) == len(names), part.name
        assert part.datums
        assert {datum.feature for datum in part.datums} <= set(names), part.name
