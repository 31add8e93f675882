"""Rating a gearbox against its duty."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from geomlib.design.design import Design
from geomlib.errors import CheckError
from geomlib.files import PathLike
from geomlib.kinematics.loading.hysteresis import HysteresisLoop, sweep_torque
from geomlib.kinematics.loading.model import elastic_train
from geomlib.kinematics.loading.power import (
    Train,
    assumptions,
    backdriving_efficiency,
    load_train,
    no_load_torque,
    reference_torque,
)
from geomlib.kinematics.loading.sharing import Running, require_uncrushed
from geomlib.kinematics.rating.assessment import Assessment, assess
from geomlib.kinematics.rating.capacity import Capacity, find_capacity
from geomlib.kinematics.rating.duty import Duty, mean_speed, steps_of
from geomlib.kinematics.rating.fatigue import together
from geomlib.kinematics.rating.heat import speed_drag_nm
from geomlib.kinematics.rating.limit import UNLIMITED_H, Limit, at_most
from geomlib.kinematics.tolerances.backlash import BacklashEstimate, backlash_of
from geomlib.kinematics.train import meshes_of, with_settings
from geomlib.parts.describe import describe
from geomlib.parts.gearbox import Gearbox
from geomlib.parts.mass import gearbox_mass_kg

NOT_CHECKED = (
    "wear and scuffing where parts slide",
    "the strength of shafts and housing",
    "loads on the shafts from outside",
    "the uneven sharing of load that tolerances bring",
)
"""What no rating covers."""

_MOST_JAMS = 0.01


@dataclass(frozen=True, eq=False)
class Rating:
    """A design against the duty in its [operation]. Each figure is worked out when it is first read.

    Where the design names no torque, the figures are those at the rated torque.
    """

    design: Design
    """As rated, with every setting in it."""
    train: Train = field(repr=False)
    gearbox: Gearbox = field(repr=False)

    @property
    def has_duty(self) -> bool:
        """Whether the design names a running torque."""
        return bool(steps_of(self.design.operation))

    @property
    def speed_rpm(self) -> float:
        """Of the input, for the rated torque: of a cycle, its mean."""
        return mean_speed(steps_of(self.design.operation)) or self.design.operation.input_speed_rpm

    @cached_property
    def at_duty(self) -> Assessment:
        """The loads and limits in the duty."""
        operation = self.design.operation
        steps = steps_of(operation) or Duty.steady(self._nominal_nm, self.speed_rpm).steps
        peak = max(operation.peak_torque_nm or 0.0, *(step.torque_nm for step in steps))
        (found,) = assess(self.train, [Duty(steps, peak)], self.gearbox, operation)
        require_uncrushed(found.peak.stages)
        return found

    @cached_property
    def limits(self) -> tuple[Limit, ...]:
        """The most used comes first, and those that are not rated come last."""
        limits = [*self.at_duty.peak_limits, *self.at_duty.running_limits, *self._backlash_limits()]
        return tuple(
            sorted(limits, key=lambda limit: -(limit.utilisation or 0.0) + (limit.utilisation is None))
        )

    @property
    def governing(self) -> Limit:
        """The limit that leaves no rating, or else the most used."""
        return next((limit for limit in self.limits if limit.bars_rating), self.limits[0])

    @property
    def passed(self) -> bool:
        """Whether every limit that is rated is met, and none bars a rating."""
        return not any(limit.exceeded or limit.bars_rating for limit in self.limits)

    @cached_property
    def rated(self) -> Capacity | None:
        """The greatest steady torque for `life_h` at `speed_rpm`, and its limit. None where nothing sound is known."""
        return None if self._barred else self._capacities[0]

    @cached_property
    def peak(self) -> Capacity | None:
        """The greatest brief torque that leaves no lasting harm, and its limit."""
        return None if self._barred else self._capacities[1]

    @property
    def rated_torque_nm(self) -> float | None:
        return self.rated and self.rated.torque_nm

    @property
    def peak_torque_nm(self) -> float | None:
        return self.peak and self.peak.torque_nm

    @property
    def life_h(self) -> float | None:
        """The L10 life of the part that fails first. None where the fatigue of any part is not known."""
        lives = self._lives
        return None if lives is None else min(lives)

    @property
    def system_life_h(self) -> float | None:
        """The L10 life of all the tracks and bearings together, which is shorter."""
        lives = self._lives
        return (
            None
            if lives is None
            else together([life for life in lives if life < UNLIMITED_H] or [UNLIMITED_H])
        )

    @property
    def efficiency(self) -> float:
        """Over the duty, with the drag of grease and seals."""
        taken, given = self.at_duty.powers_w
        return given / taken

    @property
    def temperature_c(self) -> float:
        """Of the outside, in the long run."""
        return self.at_duty.heat.value or 0.0

    @property
    def contact_stress_mpa(self) -> float | None:
        """The greatest on a cam, at the duty's peak. None on sharp crests."""
        peak = self.at_duty.peak
        return None if any(stage.on_edges for stage in peak.stages) else peak.contact_stress_mpa

    @cached_property
    def hysteresis(self) -> HysteresisLoop | None:
        """Between plus and minus the rated torque; with none, the duty's. None where friction wedges the elements."""
        try:
            return sweep_torque(self.train, self.rated_torque_nm or self.at_duty.duty.peak_nm)
        except CheckError:
            return None

    @property
    def lost_motion_arcmin(self) -> float | None:
        return self.hysteresis.lost_motion_arcmin if self.hysteresis else None

    @property
    def stiffness_nm_per_arcmin(self) -> float | None:
        return self.hysteresis.stiffness_nm_per_arcmin if self.hysteresis else None

    @cached_property
    def backlash(self) -> BacklashEstimate:
        """Within the design's tolerances."""
        return backlash_of(self.train)

    @cached_property
    def no_load_drag_nm(self) -> float:
        """The torque that turns the input at `speed_rpm` with a free output: preload, grease and seals."""
        (load,) = load_train(self.train, [Running(no_load_torque(self.train))])
        drag = speed_drag_nm(load, self.gearbox, self.speed_rpm, self.design.operation.viscosity_mm2_s)
        return drag + load.input_torque_nm - load.running.torque_nm / load.ratio

    @cached_property
    def backdriving_efficiency(self) -> float:
        """At the duty's greatest running torque, slowly. 0 where the gearbox locks itself."""
        return backdriving_efficiency(self.train, max(step.torque_nm for step in self.at_duty.duty.steps))

    @property
    def mass_kg(self) -> float:
        return gearbox_mass_kg(self.gearbox)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What the figures rest on, in words."""
        operation = self.design.operation
        return (
            *assumptions(self.train),
            "The parts are as designed, with the errors in [errors] and no others. Inertia is left out.",
            "A life is the time that 90 % reach. The tracks' is that of clean, oiled rolling: sliding shortens it.",
            f"The outside gives off {operation.cooling_w_m2_k:g} W/(m²·K) to air at {operation.ambient_c:g} °C, and "
            "a cycle is too short for its temperature to follow. Contacts run hotter.",
            "No rating has been compared with a built drive.",
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is not rated, guessed or estimated."""
        texts = [f"The {limit}" for limit in self.limits if limit.utilisation is None]
        texts += [text for stage in self.train for text in stage.materials.guessed]
        if estimated := [
            each.bearing.designation for each in self.gearbox.bearings if each.bearing.estimated
        ]:
            names = ", ".join(dict.fromkeys(estimated))
            texts.append(f"The table's ratings are estimates for: {names}. Confirm them with your supplier.")
        together, asked = self.system_life_h, self.design.operation.life_h
        if self.has_duty and together and asked and together < asked <= (self.life_h or 0.0):
            texts.append(
                f"Each bearing and track lasts the {asked:,.0f} h that are asked, but all together have an L10 life of "
                f"{together:,.0f} h. If that must hold for the gearbox as a whole, ask for a longer life."
            )
        if not self.gearbox.housed:
            texts.append(
                "The design has no [housing], so the shafts' bearings are not rated, and the heat is rough."
            )
        loaded = {place for stage in self.train for place in stage.mounting.bearings}
        texts += [
            f"The bearing ({each.place}) is not rated."
            for each in self.gearbox.bearings
            if each not in loaded
        ]
        return tuple(dict.fromkeys(texts))

    def steady(self, torques_nm: Sequence[float], speed_rpm: float | None = None) -> list[Assessment]:
        """The gearbox at each of those torques, and at one speed."""
        duties = [Duty.steady(torque, speed_rpm or self.speed_rpm) for torque in torques_nm]
        return assess(self.train, duties, self.gearbox, self.design.operation)

    def summary(self) -> dict[str, Any]:
        """What `camtrack rate --json` prints."""
        duty, (taken, given) = self.at_duty.duty, self.at_duty.powers_w
        return {
            "passed": self.passed,
            "governing": self.governing.name,
            "cure": self.governing.cure,
            "duty": {
                "steps": [step._asdict() for step in duty.steps] if self.has_duty else [],
                "peak_torque_nm": duty.peak_nm,
                "life_h": self.design.operation.life_h,
            },
            "rated_torque_nm": self.rated_torque_nm,
            "rated_torque_limit": self.rated and self.rated.limit.name,
            "rated_speed_rpm": self.speed_rpm,
            "peak_torque_nm": self.peak_torque_nm,
            "peak_torque_limit": self.peak and self.peak.limit.name,
            "life_h": self.life_h,
            "system_life_h": self.system_life_h,
            "efficiency": self.efficiency,
            "backdriving_efficiency": self.backdriving_efficiency,
            "self_locking": self.backdriving_efficiency == 0,
            "no_load_drag_nm": self.no_load_drag_nm,
            "loss_w": taken - given,
            "temperature_c": self.temperature_c,
            "contact_stress_mpa": self.contact_stress_mpa,
            "stiffness_nm_per_arcmin": self.stiffness_nm_per_arcmin,
            "lost_motion_arcmin": self.lost_motion_arcmin,
            "backlash_arcmin": self.backlash.greatest_arcmin,
            "mass_kg": self.mass_kg,
            "limits": [limit.summary() for limit in self.limits if limit.utilisation is not None],
            "not_rated": [
                {"name": limit.name, "reason": limit.cure}
                for limit in self.limits
                if limit.utilisation is None
            ],
            "not_checked": list(NOT_CHECKED),
            "bearings": [
                {
                    "place": place.place,
                    "stage": place.stage,
                    "designation": place.bearing.designation,
                    "load_n": load,
                    "speed_rpm": speed,
                    "life_h": life,
                }
                for place, load, speed, life in self.at_duty.bearings
            ],
            "assumptions": list(self.assumptions),
            "warnings": list(self.warnings),
        }

    @property
    def _lives(self) -> list[float] | None:
        lives = [limit.life_h for limit in self.at_duty.running_limits if limit.is_fatigue]
        return None if None in lives else [life for life in lives if life]

    @property
    def _barred(self) -> bool:
        """Sharp crests may come to bear only as the load grows."""
        return any(limit.bars_rating for limit in self.steady([self._nominal_nm])[0].peak_limits)

    @property
    def _nominal_nm(self) -> float:
        """The rated torque of the limits that are rated; where that is 0, a light load."""
        return (
            self._capacities[0].torque_nm or self._capacities[1].torque_nm / 100 or no_load_torque(self.train)
        )

    @cached_property
    def _capacities(self) -> tuple[Capacity, Capacity]:
        def running(torque: float) -> list[Limit]:
            (found,) = self.steady([torque])
            return [limit for limit in (*found.peak_limits, *found.running_limits) if limit.basis != "duty"]

        start = reference_torque(self.train[-1].mesh)
        peak = find_capacity(lambda torque: self.steady([torque])[0].peak_limits, start)
        return find_capacity(running, peak.torque_nm or start), peak

    def _backlash_limits(self) -> list[Limit]:
        allowed = self.design.operation.backlash_arcmin
        if allowed is None:
            return []
        cure = "Lower clearance, slot_clearance or bearing_play, or tighten the tolerances."
        limits = [at_most("backlash", "duty", self.backlash.greatest_arcmin, allowed, "arcmin", cure)]
        if self.backlash.jam_chance > _MOST_JAMS:
            cure = "Raise clearance, or tighten the tolerances."
            limits.append(
                at_most("chance of jamming", "duty", 100 * self.backlash.jam_chance, 1.0, "%", cure)
            )
        return limits


def rate_design(
    design: Design | PathLike,
    *,
    torque_nm: float | None = None,
    input_speed_rpm: float | None = None,
    friction: float | None = None,
    life_h: float | None = None,
    peak_torque_nm: float | None = None,
) -> Rating:
    """Rated and peak torque, life, efficiency and temperature; and whether the duty in [operation] is met.

    The keywords change keys of [operation]. A torque takes the place of a cycle, and a speed that of its speeds.
    Whether the parts fit together is for `check_design` to say.
    `passed` and `limits` take one solution of the loaded model. `summary()` gives every figure as plain data.
    """
    settings = {"torque_nm": torque_nm, "input_speed_rpm": input_speed_rpm, "friction": friction}
    design = with_settings(design, "errors", None, **settings, life_h=life_h, peak_torque_nm=peak_torque_nm)
    replaced = ["cycle_torque_nm", "cycle_speed_rpm", "cycle_time_s"] if torque_nm else []
    replaced += ["cycle_speed_rpm"] if input_speed_rpm else []
    if replaced and design.operation.cycle_torque_nm:
        design = design.with_values({f"operation.{key}": None for key in replaced})
    return Rating(design, elastic_train(design, meshes_of(design)), describe(design))
