"""From a duty to the smallest housed gearbox that meets it."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from geomlib.catalogue.processes import PROCESSES
from geomlib.design.design import Design
from geomlib.design.writing import design_text
from geomlib.errors import CheckError, InputError
from geomlib.kinematics.contact.arrangement import ARCMIN
from geomlib.kinematics.rating.rating import Rating
from geomlib.parts.describe import describe
from geomlib.schema.base import LARGEST_LENGTH
from geomlib.sizing.proposal import stage_ratios
from geomlib.sizing.radial_space import RadialSpace
from geomlib.sizing.request import PRINTED_FRICTION, Request
from geomlib.sizing.search import Search, Trial, try_design
from geomlib.sizing.space import Space
from geomlib.sizing.spherical_space import SphericalSpace
from geomlib.sizing.tolerancing import widest_tolerances

_RATINGS = 8  # for each round of the search
_LONG_SHOTS, _FAINT_HOPE = 8, 1.3  # the rough laws can be that far out, between one bearing and the next
_RUNNERS_UP = 2


@dataclass(frozen=True)
class Sizing:
    """The gearbox for a duty, or the nearest to it."""

    design: Design
    """With the duty in [operation], and its bearings named."""
    rating: Rating
    changes: tuple[str, ...]
    """Each requirement that stands in the way. Empty where the design is as asked."""
    advice: tuple[str, ...]
    """What was assumed, and what was not rated."""
    runners_up: tuple[Rating, ...]
    """Other designs that meet the duty, before their tolerances are chosen."""

    @property
    def met(self) -> bool:
        """Whether the design meets every requirement."""
        return not self.changes

    @property
    def text(self) -> str:
        """The commented design file."""
        return design_text(self.design, (*self.changes, *self.advice))

    def summary(self) -> list[dict[str, Any]]:
        """The design and then each runner-up, as plain data."""
        return [_outline(rating) for rating in (self.rating, *self.runners_up)]


def size_gearbox(
    ratio: int,
    torque_nm: float,
    *,
    input_speed_rpm: float = 1500.0,
    life_h: float = 5000.0,
    peak_torque_nm: float | None = None,
    backlash_arcmin: float | None = None,
    outer_diameter: float | None = None,
    kind: Literal["radial", "spherical"] = "radial",
    process: Literal["printed", "milled", "ground"] | None = None,
    input: str = "shaft",
    stages: int = 1,
) -> Sizing:
    """Search elements, rows, geometry and bearings for the narrowest housed gearbox that meets a duty.

    With `backlash_arcmin` it then chooses the clearance, and the widest tolerances that keep 99 % of units within
    it. `input` is that of [housing]. The process is milled by default, or ground for a backlash under 15′.
    Where nothing fits, the result is the nearest design, and its `changes` name what stands in the way.
    """
    ratios, changes = stage_ratios(ratio, stages)
    duty = torque_nm, input_speed_rpm, life_h, peak_torque_nm, backlash_arcmin
    request = _checked(Request(ratios, *duty, outer_diameter, kind, process, input))
    search = Search(design_space(request))
    if not len(search.space.lever):
        raise CheckError(_no_candidate(request))
    trial = _smallest(search) or _nearest(search)
    if trial.rating is None:
        raise CheckError(f"{_no_candidate(request)} The last one that was tried fails so: {trial.fault}")
    if not trial.passed:
        changes.append(
            f"No gearbox was found that meets the duty. The nearest fails in its {trial.governing}"
        )
    elif outer_diameter and trial.outer_diameter > outer_diameter:
        changes.append(_too_small(search, outer_diameter, trial))
    design = _with_named_bearings(trial.design)
    others = _other_variants(search) if trial.passed else ()
    return Sizing(design, trial.rating, tuple(changes), _advice(request, trial.rating), others)


def design_space(request: Request) -> Space:
    """Every candidate for a request."""
    return RadialSpace(request) if request.kind == "radial" else SphericalSpace(request)


def _checked(request: Request) -> Request:
    """Raises `InputError` for a value that no design file could hold."""
    for name, value, choices in (
        ("kind", request.kind, ("radial", "spherical")),
        ("process", request.process_name, PROCESSES),
    ):
        if value is not None and value not in choices:
            raise InputError(f"There is no {name} {value!r}. Choose one of: {', '.join(choices)}.")
    if request.outer_diameter is not None and not 1 <= request.outer_diameter <= LARGEST_LENGTH:
        raise InputError(
            f"An outer diameter of {request.outer_diameter:g} mm is out of range. Give 1 to {LARGEST_LENGTH:g}."
        )
    if not request.torque_nm > 0:
        raise InputError(
            f"A torque of {request.torque_nm:g} N·m cannot size a gearbox. Give the load on its output."
        )
    probe = request.design(
        [{"drive": request.drive(8, {"radius": 50, "amplitude": 1, "element_diameter": 5})}]
    )
    limits = {"peak_torque_nm": request.peak_torque_nm, "backlash_arcmin": request.backlash_arcmin}
    probe.with_values({f"operation.{key}": value for key, value in limits.items()})
    return request


def _smallest(search: Search) -> Trial | None:
    """The narrowest design that passes, with its tolerances."""
    request = search.space.request
    search.narrow(_RATINGS)
    _other_variants(search, ratings=2)
    search.narrow(_RATINGS)
    search.narrow(_LONG_SHOTS, hope=_FAINT_HOPE)
    search.press(4, request.outer_diameter or math.inf)
    search.shorten(2)
    for _ in range(4):
        if (index := search.best()) is None:
            return None
        if request.backlash_arcmin is None:
            return search.trials[index]
        if (trial := _toleranced(search.trials[index], request)).passed:
            return trial
        # Only a greater lever can do better, so the candidates that have no more than this one are ruled out.
        found = trial.rating.backlash.greatest_arcmin if trial.rating else 0.0
        needed = 1.02 * max(found, request.backlash_arcmin) * ARCMIN * search.space.lever[index]
        search.backlash_per_tolerance = needed / request.tolerances.finest
        search.narrow(_RATINGS)
    return None


def _nearest(search: Search) -> Trial:
    """The narrowest design that fails in its backlash alone, or else the one that exceeds its limits least."""
    request = search.space.request
    search.backlash_per_tolerance = 0.0
    if request.backlash_arcmin:
        search.narrow(_RATINGS)
    best = search.best()
    nearest = search.closest(math.inf) if best is None else search.trials[best]
    if nearest is None:
        return list(search.trials.values())[-1]
    return _toleranced(nearest, request) if request.backlash_arcmin else nearest


def _toleranced(trial: Trial, request: Request) -> Trial:
    """With the widest tolerances. The clearance that they need may cost another limit, and they are then narrowed."""
    widest, usual = math.inf, trial.design.tolerances.wall
    while True:
        try:
            chosen = widest_tolerances(trial.design, request, widest)
        except CheckError as error:  # so much clearance that the tracks cannot be made
            result, wall = Trial(trial.design, None, fault=str(error)), min(widest, request.tolerances.widest)
        else:
            result, wall = try_design(chosen.rating.design, chosen.rating), chosen.wall
        if result.passed or wall <= usual:
            return result
        widest = max(0.5 * wall, usual)


def _too_small(search: Search, diameter: float, smallest: Trial) -> str:
    closest = search.closest(diameter)
    if closest is None:
        reason = "There is no room for the shaft, the bearings and the screws, or for the motor's flange."
    elif closest.passed:
        reason = "What stands in the way is the backlash, at the finest tolerances of the process."
    else:
        reason = f"What stands in the way is the {closest.governing}"
    return (
        f"No gearbox within an outer diameter of {diameter:g} mm meets the duty. {reason} "
        f"This is the nearest design that does, at {smallest.outer_diameter:g} mm."
    )


def _no_candidate(request: Request) -> str:
    cure = (
        "Use two stages" if len(request.ratios) == 1 and abs(request.ratios[0]) > 10 else "Change the ratio"
    )
    return (
        f"No {request.process.name} {request.kind} gearbox of ratio {math.prod(request.ratios)} can be built for this "
        f"duty in the sizes that the search covers. {cure}, or choose a finer process or a smaller duty."
    )


def _other_variants(search: Search, ratings: int = 0) -> tuple[Rating, ...]:
    """The narrowest designs of the variants that come next, after up to that many more ratings of each."""
    best, variants = search.best(), search.space.variant
    others, found = np.ones(len(variants), bool) if best is None else variants != variants[best], []
    for _ in range(_RUNNERS_UP):
        search.narrow(ratings, others, margin=0.03)
        if (index := search.best(others)) is not None:
            found.append(search.trials[index])
            others &= variants != variants[index]
    return tuple(trial.rating for trial in found if trial.rating)


def _with_named_bearings(design: Design) -> Design:
    """So that a later change to the bearing table cannot change its parts. Two stages may need two input bearings."""
    duties = ("output", "input") if design.stage_count == 1 else ("output",)
    places = describe(design).bearings
    used = {duty: {each.bearing.designation for each in places if each.duty == duty} for duty in duties}
    return design.with_values(
        {f"housing.{duty}_bearing": names.pop() for duty, names in used.items() if len(names) == 1}
    )


def _advice(request: Request, rating: Rating) -> tuple[str, ...]:
    texts = (
        []
        if request.process.machined
        else [f"The friction of {PRINTED_FRICTION:g} is an estimate for greased plastic."]
    )
    if play := rating.design.operation.bearing_play:
        texts.append(
            f"The backlash needs bearings that are selected or pressed in to {1000 * play:g} µm of radial play."
        )
    return (*texts, *rating.warnings)


def _outline(rating: Rating) -> dict[str, Any]:
    design, sizes = rating.design, rating.gearbox.dimensions
    stage = design.geometry(design.stage_count).stage
    eccentric = [each.bearing.designation for each in rating.gearbox.bearings if each.duty == "eccentric"]
    return {
        "outer_diameter_mm": sizes["outer_diameter_mm"],
        "length_mm": sizes["housing_length_mm"],
        "mass_kg": rating.mass_kg,
        "element": stage.drive.element_kind,
        "element_diameter_mm": stage.drive.element_diameter,
        "roller_length_mm": stage.drive.roller_length,
        "rows": stage.drive.rows,
        "radius_mm": stage.drive.radius,
        "amplitude_mm": stage.drive.amplitude,
        "eccentric_bearing": eccentric[0] if eccentric else None,
        "efficiency": rating.efficiency,
        "governing": rating.governing.name,
        "utilisation": rating.governing.utilisation,
    }
