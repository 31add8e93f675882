import json
import math

import numpy as np
import pytest

from benchmarks.cage_bars import FITTED, finite_element_stress, loaded_cage
from geomlib import CheckError, InputError, load_design, rate_design, simulate, study_tolerances
from geomlib.catalogue.bearings import find_bearing
from geomlib.kinematics.loading.hertz import contact_modulus, patch
from geomlib.kinematics.rating.fatigue import life_used, severity, standing_risk, turning_risk
from tests.designs import radial, sharp, spherical
from tests.outside import ROOT, program

STEEL = contact_modulus((210e3, 0.3), (210e3, 0.3))


def model(name, **values):
    changes = {key.replace("__", "."): value for key, value in values.items()}
    return load_design(ROOT / "models" / f"{name}.toml").with_values(changes)


def limit(rating, name):
    return next(each for each in rating.limits if each.name == name)


def bearing_capacity(count, size, pitch, across, length, exponent):
    """The radial load that the raceways bear for a million turns, with the inner ring turning."""
    cosine = np.maximum(np.cos(np.linspace(0, math.tau, 720, endpoint=False)), 0)
    shares = cosine**exponent / (count * np.mean(cosine ** (exponent + 1)))
    gamma, load = size / pitch, 1000.0
    inner, outer = (patch(np.array(2 / size / (1 + side * gamma)), across, length, STEEL) for side in (-1, 1))
    for _ in range(6):
        risk = turning_risk(severity(inner, load * shares), math.pi * (pitch - size), count * (1 + gamma) / 2)
        risk += standing_risk(
            severity(outer, load * shares), math.pi * (pitch + size), count * (1 - gamma) / 2
        )
        load /= life_used(risk) ** (1 / 3.5)
    return load


@pytest.mark.parametrize(
    ("designation", "count", "size"), [("6004", 9, 6.35), ("6204", 8, 7.938), ("6008", 12, 7.938)]
)
def test_the_life_method_rates_catalogue_ball_bearings(designation, count, size):
    """The balls are the usual ones for these sizes, in grooves of 0.52 of their diameter. C includes b_m = 1.3."""
    bearing = find_bearing(designation)
    found = bearing_capacity(count, size, bearing.pitch_diameter, 2 / size - 1 / (0.52 * size), 100, 1.5)
    assert 1.3 * found == pytest.approx(bearing.dynamic_rating_n, rel=0.06)


def test_the_life_method_rates_a_roller_bearing():
    """ISO 281: C = 1.1·f_c·L^(7/9)·Z^(3/4)·D^(29/27), with f_c = 88.7 for a diameter of 0.2 of the pitch circle's."""
    standard = 1.1 * 88.7 * 10 ** (7 / 9) * 13**0.75 * 10 ** (29 / 27)
    assert 1.1 * bearing_capacity(13, 10, 50, 0.0, 10, 10 / 9) == pytest.approx(standard, rel=0.05)


@pytest.mark.parametrize("name", ["balls, ratio 8", "rollers, ratio 8"])
def test_a_cage_bar_against_finite_elements(name):
    program("ccx")
    rows, forces, formula, top = loaded_cage(FITTED[name])
    assert 0.9 < formula / finite_element_stress(rows, forces, top, 8, 3) < 1.5


@pytest.mark.parametrize("design", [model("joint-40"), model("actuator-nema17"), spherical(clearance=0.02)])
def test_the_ratings_are_where_the_verdict_turns(design):
    rating = rate_design(design)
    rated, peak = rating.rated_torque_nm, rating.peak_torque_nm
    assert rating.passed and not rating.has_duty and 0 < rated <= 1.002 * peak
    assert rate_design(design, torque_nm=rated).passed
    beyond = rate_design(design, torque_nm=1.02 * rated)
    assert not beyond.passed and beyond.governing.name == rating.rated.limit.name
    assert rate_design(design, torque_nm=rated / 2, peak_torque_nm=peak).passed
    assert not rate_design(design, torque_nm=rated / 2, peak_torque_nm=1.02 * peak).passed


def test_a_bearing_by_hand():
    design = model("ring-17", drive__width=14, eccentric__bearing="6006")
    figures = rate_design(design, torque_nm=20, friction=0).summary()
    (bearing,) = figures["bearings"]
    speed = 1500 * (1 - (1 + 39 / 33) / 17)
    assert bearing["load_n"] == pytest.approx(980, rel=0.005) and "eccentric" in bearing["place"]
    assert bearing["life_h"] == pytest.approx((13200 / 980) ** 3 * 1e6 / 60 / speed, rel=0.015)
    assert figures["system_life_h"] < figures["life_h"] < bearing["life_h"]
    json.dumps(figures, allow_nan=False)


def test_a_cycle_uses_life_by_miners_rule():
    steps = [(40, 500, 1), (-10, 2000, 3), (60, 0, 2), (0, 1000, 2)]
    torques, speeds, times = zip(*steps, strict=True)
    cycle = {"cycle_torque_nm": torques, "cycle_speed_rpm": speeds, "cycle_time_s": times}
    design = model("joint-40", operation=cycle)
    whole = rate_design(design)
    alone = [
        rate_design(design, torque_nm=abs(torque), input_speed_rpm=speed) for torque, speed, _ in steps[:2]
    ]
    for name in ("ring fatigue", "race fatigue", "bearing (eccentric, row 1) life"):
        used = sum(time / 8 / limit(each, name).life_h for each, time in zip(alone, times, strict=False))
        assert limit(whole, name).life_h == pytest.approx(1 / used, rel=0.005)
    assert whole.at_duty.duty.peak_nm == 60 and whole.speed_rpm == 8500 / 8
    assert 20 < whole.temperature_c < alone[1].temperature_c


def test_two_like_rows_carry_twice_the_torque():
    one, two = (
        rate_design(radial(rows=rows, width=14 * rows, clearance=0.02), torque_nm=5 * rows) for rows in (1, 2)
    )
    assert two.contact_stress_mpa == pytest.approx(one.contact_stress_mpa, rel=0.02)
    assert limit(two, "ring fatigue").life_h == pytest.approx(
        limit(one, "ring fatigue").life_h / 2**0.9, rel=0.03
    )


def test_what_has_no_sound_method_is_not_rated():
    printed = rate_design(model("actuator-nema17"), torque_nm=0.3)
    assert printed.passed and printed.life_h is None and limit(printed, "ring fatigue").utilisation is None
    assert any("fatigue of PLA" in text for text in printed.warnings)
    assert limit(rate_design(radial(), torque_nm=1), "slot contact").utilisation is None
    crests = rate_design(sharp(), torque_nm=1)
    assert not crests.passed and "sharp crests" in crests.governing.cure
    assert (
        crests.rated_torque_nm is crests.peak_torque_nm is crests.contact_stress_mpa is crests.life_h is None
    )


def test_a_spherical_cage_and_the_thrust():
    rating = rate_design(model("sphere-housed"), torque_nm=10, friction=0)
    load = rating.at_duty.peak.stages[0]
    assert 0 < limit(rating, "cage bars").utilisation < limit(rating, "cage's tie bolts").utilisation < 1
    # Along Z, the outer cam bears what the input shaft's bearing does.
    height = load.state.contact.wall_height[load.rows] / load.stage.mesh.drive.table.radius
    on_wall = load.wall_force_n * np.abs(load.state.motion.toward[1, load.rows].real) * np.sin(height)
    assert max(each.axial.max() for each in load.bearings) == pytest.approx(
        on_wall.sum(axis=1).max(), rel=0.01
    )


def test_materials_set_the_limits():
    def rated(material):
        return rate_design(radial().with_values({"materials.default": material}), torque_nm=2)

    own = {"name": "soft", "kind": "hardened-steel", "youngs_modulus_gpa": 200, "poisson_ratio": 0.29}
    own |= {"density_kg_m3": 7800, "yield_mpa": 1200, "expansion_um_m_k": 12, "hardness_hv": 500}
    hard, soft, tough = rated("100Cr6"), rated(own), rated("42CrMo4")
    assert limit(soft, "ring contact").allowed == pytest.approx(4200 * (1.5 * (500 / 800) ** 2) ** (1 / 3))
    assert soft.life_h < hard.life_h / 4
    assert limit(tough, "ring contact").allowed == 1040 and limit(tough, "ring fatigue").allowed == 750
    assert not tough.passed and tough.life_h is None


def test_a_simulation_warns_of_plastic_heat_and_keys(shared):
    plastic, joint = (
        " ".join(simulate(shared / "faults/designs" / name).warnings) for name in ("nema.toml", "joint.toml")
    )
    assert "At 6.0" in plastic and "against 72" in plastic and "PLA" in plastic
    assert "1,99" in joint and "W of heat" in joint and "bears on 3 mm" in joint


def test_the_backlash_estimate_against_a_full_study():
    tolerances = {"wall": 0.012, "element_diameter": 0.003, "input_offset": 0.006, "cage_pitch_arcmin": 1}
    design = radial(clearance=0.02).with_values({"tolerances": tolerances})
    estimate = rate_design(design, torque_nm=1).backlash
    spread = study_tolerances(design, samples=2000, seed=5).monte_carlo
    assert estimate.greatest_arcmin == pytest.approx(
        np.quantile(spread.greatest_backlash_arcmin, 0.99), rel=0.03
    )
    tightest = design.with_values({"drive.clearance": 0.02 - estimate.spare_clearance_mm[0]})
    assert 0.002 < study_tolerances(tightest, samples=2000, seed=5).monte_carlo.jam_chance < 0.025
    for share, exceeded in ((0.9, True), (1.1, False)):
        asked = design.with_values({"operation.backlash_arcmin": share * estimate.greatest_arcmin})
        assert limit(rate_design(asked, torque_nm=1), "backlash").exceeded == exceeded


@pytest.mark.parametrize(
    ("operation", "words"),
    [
        ({"cycle_torque_nm": [1, 2], "cycle_time_s": [1]}, "one for each step"),
        ({"cycle_speed_rpm": [100]}, "one for each step"),
        ({"cycle_torque_nm": [0, 0]}, "no step has a load"),
        ({"cycle_torque_nm": [1], "cycle_speed_rpm": [0]}, "never turns"),
        ({"cycle_torque_nm": [1] * 51}, "50 at most"),
        ({"ambient_c": 95}, "as hot as"),
        ({"life_h": 0}, "life_h"),
    ],
)
def test_a_bad_duty_is_refused(operation, words):
    with pytest.raises(InputError, match=words):
        radial().with_values({"operation": operation})


def test_a_load_beyond_the_model_is_refused():
    with pytest.raises(CheckError, match="crushes"):
        rate_design(radial(), torque_nm=1e6).summary()


def test_a_life_that_only_each_part_reaches_is_warned_of():
    design = model("joint-40", operation__torque_nm=50)
    rating = rate_design(design)
    for life, warned in (
        ((rating.life_h + rating.system_life_h) / 2, True),
        (rating.system_life_h / 2, False),
    ):
        warnings = rate_design(design.with_values({"operation.life_h": life})).warnings
        assert any("all together" in text for text in warnings) == warned
