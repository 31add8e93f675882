"""Where the output and the bearings of one stage come to rest under a torque.

Each element is one spring along its slot, made of its three contacts. A pass takes the gaps as linear in the
displacements, each spring as one power of its force, and the senses of friction as given. `settle` solves that, and
the next pass starts from its answer.
"""

from typing import NamedTuple

import numpy as np

from geomlib.arrays import Array
from geomlib.errors import CheckError
from geomlib.kinematics.contact.mesh import Contact
from geomlib.kinematics.loading.forces import Balance, Motion, motion_of
from geomlib.kinematics.loading.model import ElasticStage
from geomlib.kinematics.loading.mounting import Wrench
from geomlib.kinematics.loading.race import Traction, traction_of
from geomlib.kinematics.loading.springs import Springs, Supports, settle
from geomlib.kinematics.loading.surfaces import Patches, patches_at

DEEPEST = 0.1
"""The greatest squeeze, in element radii. Far beyond it Hertz's theory means nothing."""

_MOST_PASSES = 8
_SETTLED = 4e-3  # of the greatest force: a pass that changes no force by more is the last
_SHORT = 0.05  # of the torque: passes that end with so much not carried are running away
_LIGHTEST = 1e-3  # of the greatest force: an idle element's spring is fitted there


class Case(NamedTuple):
    """One value for each position that is solved."""

    input_angle: Array
    torque: Array
    """The size of the load on the output, in N·mm."""
    onward: Array
    """1 where the elements push the output counter-clockwise against that load, and −1 where clockwise."""
    direction: Array
    """1 where the input turns counter-clockwise, and −1 where clockwise. That sets the senses of friction."""


class Equilibrium(NamedTuple):
    """Arrays have an axis of positions, and then one of elements."""

    lead: Array
    """The output's angle less its ideal angle, in radians."""
    force: Array
    """Of each element on the wall, in N."""
    squeeze: Array
    contact: Contact
    motion: Motion
    balance: Balance
    slip: Array
    """The speed of each element's race over that of a plain cam."""
    patches: Patches
    on_cam: Wrench
    on_cage: Wrench
    """For 1 N on the wall."""
    support_loads: Array
    """(positions, supports) sizes, in N."""


def find_equilibrium(stage: ElasticStage, case: Case) -> Equilibrium:
    """Raises `CheckError` where friction locks the stage."""
    mesh, count = stage.mesh, len(case.torque)
    supports = Supports([support.spring for support in stage.mounting.supports])
    cage_angle = mesh.arrangement.rate("cage") * case.input_angle
    outward = np.exp(1j * (mesh.cams.slot_angles + cage_angle[:, None]))
    reach = DEEPEST * mesh.drive.element_radius / 4
    lead, freedoms = np.zeros(count), np.zeros((count, 1 + 2 * supports.count))

    for number in range(_MOST_PASSES):
        contact = mesh.all_elements(np.zeros(count, np.intp), case.input_angle, lead)
        if number == 0:
            force = _ideal_forces(case, contact)
        motion, patches = (
            motion_of(mesh, contact, case.direction, stage.input_locked),
            patches_at(stage, contact),
        )
        traction = traction_of(stage, motion, force, outward)
        springs = _linearised(stage, case, contact, motion, traction, patches, force, outward)
        if number == 0:
            freedoms = _first_guess(stage, springs, supports, force)
        freedoms, found = settle(springs, supports, freedoms, reach)
        squeeze, before = springs.squeezes(freedoms), force
        force = springs.forces(squeeze)
        lead -= case.onward * freedoms[:, 0] / mesh.steepest_slope
        lead, freedoms[:, 0] = lead.clip(-mesh.half_lobe / 2, mesh.half_lobe / 2), 0.0
        if not found.all():
            break
        if number and (np.abs(force - before).max(axis=1) <= _SETTLED * force.max(axis=1)).all():
            break
    balance, slip, _ = traction_of(stage, motion, force, outward)
    carried = case.onward * (force * balance.torques(motion)[mesh.arrangement.output]).sum(axis=1)
    short = (case.torque - carried).mean() > _SHORT * (
        case.torque.mean() + force.sum(axis=1).mean() * mesh.steepest_slope
    )
    pulled = (balance.normal[0][force > 0] <= 0).any()
    if short or pulled or not found.all():
        if found.all() and squeeze.max() > DEEPEST * mesh.drive.element_radius:
            raise crushing(case.torque.max() / 1000)
        raise _locking(certain=bool(short or pulled))
    on_cams = balance.on_cams(motion)
    loads = (force[:, None] @ _on_supports(stage, contact, on_cams, outward))[:, 0]
    wrenches = _wrenches(stage, contact, on_cams, outward)
    sizes = np.hypot(loads[:, ::2], loads[:, 1::2])
    return Equilibrium(lead, force, squeeze, contact, motion, balance, slip, patches, *wrenches, sizes)


def crushing(torque_nm: float) -> CheckError:
    """The refusal of a load that is beyond the model."""
    return CheckError(
        f"A torque of {torque_nm:.4g} N·m crushes the elements of this stage. Give a much smaller one, in N·m."
    )


def _locking(certain: bool) -> CheckError:
    cause = (
        "Friction locks the drive: at some angles no torque on the input turns the output."
        if certain
        else "At some angles no balance of the forces was found. Friction locks the drive there, or nearly does."
    )
    return CheckError(f"{cause} Lower the friction, or leave out the torque to get the motion alone.")


def _ideal_forces(case: Case, contact: Contact) -> Array:
    """Along the slots, if linear springs with no gaps carried the torque."""
    arm = np.maximum(case.onward[:, None] * contact.slope, 0)
    return np.asarray(arm * (case.torque / np.maximum((arm * arm).sum(axis=1), 1e-12))[:, None])


def _without_friction(motion: Motion) -> np.ndarray:
    """The forces on the two cams, where 1 N acts along the slot. By virtual work they give the squeezes too."""
    return np.asarray(motion.toward / np.abs(motion.toward.real))


def _linearised(
    stage: ElasticStage,
    case: Case,
    contact: Contact,
    motion: Motion,
    traction: Traction,
    patches: Patches,
    force: Array,
    outward: np.ndarray,
) -> Springs:
    """The springs of one pass.

    Two kinds of friction are held at what `force` gives, since as springs they would be unstable: that on a race,
    and that of an element near a dead point, where it outweighs the slope.
    """
    mesh, onward, smooth = stage.mesh, case.onward[:, None], _without_friction(motion)

    def by_freedom(on_output: Array, on_cams: np.ndarray) -> Array:
        """A lag squeezes the elements, and a support that yields eases them."""
        of_lag = onward * on_output / mesh.steepest_slope
        return np.concatenate([of_lag[..., None], -_on_supports(stage, contact, on_cams, outward)], axis=2)

    def reaction_of(balance: Balance) -> Array:
        return by_freedom(balance.torques(motion)[mesh.arrangement.output], balance.on_cams(motion))

    closing, whole = by_freedom(contact.slope, smooth), reaction_of(traction.balance)
    reaction = reaction_of(traction.rolling) if mesh.cams.race else whole.copy()
    reaction[..., 0] *= reaction[..., 0] * closing[..., 0] > 0
    load = -(force[:, None] @ (whole - reaction))[:, 0]
    load[:, 0] += case.torque / mesh.steepest_slope
    return Springs(
        -contact.gap, closing, reaction, *_power_law(patches, traction.balance, smooth, force), load
    )


def _power_law(patches: Patches, balance: Balance, smooth: np.ndarray, force: Array) -> tuple[Array, Array]:
    """The compliance and the exponent that match each element's three contacts in series, near its `force`."""
    force = np.maximum(force, _LIGHTEST * force.max(axis=1, keepdims=True) + 1e-12)
    weights = (*np.abs(smooth), np.abs(smooth.imag.sum(axis=0)))  # of each approach in the squeeze
    squeeze = weighted = np.zeros_like(force)
    for patch, normal, weight in zip(patches[:3], balance.normal, weights, strict=True):
        if patch is not None:
            approach, exponent = patch.approach(force * np.abs(normal))
            squeeze, weighted = squeeze + weight * approach, weighted + weight * approach * exponent
    exponent = weighted / squeeze
    return squeeze / force**exponent, exponent


def _wrenches(
    stage: ElasticStage, contact: Contact, on_cams: np.ndarray, outward: np.ndarray
) -> tuple[Wrench, Wrench]:
    """On the input cam and on the cage, from the elements' forces on the two cams."""
    cams, surface, height = stage.mesh.cams, stage.mesh.surface, contact.cam_height
    z, climb = surface.elevation(height)
    z = z + np.array(cams.row_heights)[cams.row_of]

    def wrench(force: np.ndarray) -> Wrench:
        lateral = (surface.flare(height) * force.real + 1j * force.imag) * outward
        axial = climb * force.real
        return Wrench(lateral, z * lateral - axial * surface.lever(height) * outward, axial)

    return wrench(on_cams[0]), wrench(-on_cams.sum(axis=0))


def _on_supports(stage: ElasticStage, contact: Contact, on_cams: np.ndarray, outward: np.ndarray) -> Array:
    """(positions, elements, 2 × supports): x and y of what each element puts on each support."""
    cams = stage.mesh.cams
    if not stage.mounting.supports:
        return np.zeros((*contact.gap.shape, 0))
    from_throw = contact.cam_angle - cams.throw_direction
    across = stage.mesh.surface.flare(contact.cam_height) * np.sin(from_throw)
    tilting = on_cams[0].real * np.cos(from_throw) - on_cams[0].imag * across
    loads = stage.mounting.loads(*_wrenches(stage, contact, on_cams, outward), tilting, cams.row_of)
    return np.stack(loads, axis=2).astype(np.complex128).view(np.float64)


def _first_guess(stage: ElasticStage, springs: Springs, supports: Supports, force: Array) -> Array:
    """The bearings yield to the ideal forces, and the output lags until some element has its own."""
    freedoms = np.zeros((len(force), springs.closing.shape[2]))
    in_bearing = np.repeat([support.place is not None for support in stage.mounting.supports], 2)
    freedoms[:, 1:] = in_bearing * supports.yields(-(force[:, None] @ springs.reaction)[:, 0, 1:])
    arm = springs.closing[..., 0]
    lacking = springs.compliance * force**springs.exponent - springs.squeezes(freedoms)
    working = arm >= 0.3 * arm.max(axis=1, keepdims=True)
    freedoms[:, 0] = np.where(working, lacking / np.maximum(arm, 1e-3), np.inf).min(axis=1)
    return freedoms
