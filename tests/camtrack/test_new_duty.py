"""`camtrack new --torque`: the designs that it writes are judged by the other commands."""

import numpy as np
import pytest

from cad_plugin import assembly_members
from geomlib import InputError, check_design, load_design, rate_design, size_gearbox, study_tolerances

DUTIES = {
    "printed": ("--ratio 20 --torque 2 --process printed --input nema17 --outer-diameter 80", 80),
    "steel": ("--ratio 40 --torque 50 --speed 1500 --life 5000 --backlash 3 --outer-diameter 120", 120),
    "spherical": ("--ratio 5 --torque 10 --speed 1000 --kind spherical", 100),
}


@pytest.mark.parametrize("name", DUTIES)
def test_a_duty_gives_a_design_that_is_sound_rated_and_built(name, cli, tmp_path):
    (flags, greatest), file = DUTIES[name], tmp_path / "gearbox.toml"
    result = cli("new", *flags.split(), "-o", file, "--json")
    assert result.status == 0, result.err
    data, design = result.json, load_design(file)
    check, rating = check_design(design), rate_design(design)
    assert [each for each in check.findings if each.severity != "note"] == []
    assert rating.passed
    assert rating.governing.utilisation > 0.85
    assert (design.ratio, design.operation.torque_nm) == tuple(float(each) for each in flags.split()[1:4:2])
    assert data["chosen"]["outer_diameter_mm"] == check.dimensions[0]["outer_diameter_mm"] <= greatest
    assert data["runners_up"]
    assert all(
        each["outer_diameter_mm"] >= data["chosen"]["outer_diameter_mm"] for each in data["runners_up"]
    )
    assert all(
        shape.isValid() for shape in {each.part: each.shape for each in assembly_members(design)}.values()
    )


def test_the_tolerances_are_about_the_widest_that_keep_the_backlash():
    design = size_gearbox(17, 10, backlash_arcmin=12, input_speed_rpm=500).design
    units = study_tolerances(design, samples=2000).monte_carlo
    greatest = (
        np.percentile(units.greatest_backlash_arcmin, 99) + rate_design(design).backlash.bearings_arcmin
    )
    assert 0.85 * 12 < greatest <= 12
    assert units.jam_chance <= 0.01


def test_too_small_a_diameter_names_the_limit_and_the_nearest_design():
    sizing = size_gearbox(20, 60, outer_diameter=60, input_speed_rpm=500)
    (change,) = sizing.changes
    assert "within an outer diameter of 60 mm" in change
    assert "What stands in the way is the" in change
    assert f"at {sizing.summary()[0]['outer_diameter_mm']:g} mm" in change
    assert sizing.rating.passed
    assert not sizing.met


def test_a_backlash_out_of_reach_is_named(cli):
    result = cli("new", "--ratio", 12, "--torque", 5, "--backlash", 0.1)
    assert result.status == 1
    assert "fails in its backlash" in result.err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--ratio 20 --outer-diameter 80 --speed 100", "--speed belongs to a duty"),
        ("--ratio 20 --torque 5 --amplitude 1", "--amplitude is chosen by the search"),
        ("--ratio 20 --torque 0", "torque of 0"),
        ("--ratio 20 --torque nan", "torque of nan"),
        ("--ratio 20 --torque 5 --speed -1", "input_speed_rpm"),
        ("--ratio 20 --torque 5 --backlash 0", "backlash_arcmin"),
        ("--ratio 20 --torque 5 --input nema99", "nema17"),
    ],
)
def test_bad_input(flags, words, cli):
    result = cli("new", *flags.split())
    assert result.status == 2
    assert words in result.err


def test_an_unknown_process_is_refused():
    with pytest.raises(InputError, match="printed, milled, ground"):
        size_gearbox(20, 5, process="cast")
