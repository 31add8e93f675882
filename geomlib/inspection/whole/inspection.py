"""Inspecting a whole part: from its scans to a verdict on each characteristic of its drawing."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from geomlib.catalogue.fits import Limits
from geomlib.design.design import Design
from geomlib.design.loading import as_design
from geomlib.errors import InputError
from geomlib.files import PathLike
from geomlib.inspection.alignment.pose import Pose
from geomlib.inspection.caveats import Caveat, too_perfect
from geomlib.inspection.comparison import require_measured, stylus_radius
from geomlib.inspection.coordinates import Indices
from geomlib.inspection.decision import no_room
from geomlib.inspection.nominals.nominal import track_nominals
from geomlib.inspection.record import Traceability
from geomlib.inspection.scan import MOST_POINTS, point_file, spread_indices, without_repeats
from geomlib.inspection.settings import Settings, checked_settings
from geomlib.inspection.temperature import at_reference
from geomlib.inspection.whole import caveats
from geomlib.inspection.whole.datums import DatumFrame, datum_frame
from geomlib.inspection.whole.features import MeasuredFeatures, fit_members
from geomlib.inspection.whole.judging import judge
from geomlib.inspection.whole.locating import AT_ORIGIN, Points, joined, locate, require_match
from geomlib.inspection.whole.members import lone_outliers
from geomlib.inspection.whole.model import EDGE, Assignment, PartModel, Status, model_of
from geomlib.inspection.whole.result import PartInspection
from geomlib.inspection.whole.tracks import measure_track
from geomlib.parts.blanks import Turned
from geomlib.parts.characteristics import Characteristic, characteristics
from geomlib.parts.describe import find_part
from geomlib.parts.part import Part
from geomlib.parts.tracks import Track
from geomlib.points.point_file import PointFile

Scan = ArrayLike | PointFile | PathLike

_FEWEST = 12  # points


def inspect_part(
    design: Design | PathLike,
    *scans: Scan,
    part: str | None = None,
    stage: int = 1,
    probe_radius: float | None = None,
    fit: str = "datums",
    tolerance: float | Sequence[float] | None = None,
    filter_mm: float | None = None,
    filter_upr: float | None = None,
    outliers: float | None = None,
    edge: float | None = None,
    uncertainty: float | None = None,
    temperature: float | None = None,
    expansion: float | None = None,
    traceability: Traceability | None = None,
) -> PartInspection:
    """Find a part in a scan of any pose, build its datum frame, and judge every characteristic that the scan covers.

    - `scans`: one or more, all of one part. Each is an (n, 3) array in mm, a point file, or what `read_points`
      returns. They share one frame, unless each shows all the datums.
    - `part`, `stage`: any part that the design makes. Default: the fixed cam.
    - `fit`: "datums", or "none" for a scan that is in the part's frame already.
    - `tolerance`: a profile zone for the tracks, in place of the drawing's.
    - `edge`: how much of each surface beside an edge is left out, in mm. Default: 0.5.
    - `traceability`: the serial number, the operator and the like, for the record.

    The other options are those of `compare`. Raises `InputError` if the scan is of a different part.
    """
    settings = checked_settings(
        probe_radius=probe_radius,
        fit=fit,
        free=None,
        tolerance=tolerance,
        filter_mm=filter_mm,
        filter_upr=filter_upr,
        outliers=outliers,
        uncertainty=uncertainty,
        temperature=temperature,
        expansion=expansion,
        edge=edge,
        fits=("datums", "none"),
    )
    design = as_design(design)
    if len(scans) == 1 and isinstance(scans[0], list | tuple) and all(map(_is_whole_scan, scans[0])):
        scans = tuple(scans[0])
    names = [str(scan) for scan in scans if isinstance(scan, str | os.PathLike)]
    return inspect_scans(
        design,
        find_part(design, part, stage),
        [point_file(scan) for scan in scans],
        settings,
        names,
        traceability,
    )


def _is_whole_scan(item: object) -> bool:
    return isinstance(item, str | os.PathLike | PointFile) or np.ndim(item) == 2  # type: ignore[arg-type]


def inspect_scans(
    design: Design,
    part: Part,
    scans: Sequence[PointFile],
    settings: Settings,
    names: Sequence[str] = (),
    traceability: Traceability | None = None,
) -> PartInspection:
    """`inspect_part`, with the scans read and the options checked. Messages give the `names` of the scans."""
    require_inspectable(part)
    settings = settings.for_material(part.material.expansion_um_m_k)
    try:
        result = _inspected(design, model_of(part), scans, settings)
    except InputError as error:
        raise InputError(f"{', '.join(names)}: {error}" if names else str(error)) from None
    stated = replace(traceability or Traceability(), temperature_c=settings.temperature)
    return replace(result, scans=tuple(names), traceability=stated)


def require_inspectable(part: Part) -> None:
    """Refuse a part that has no drawing to be judged by."""
    if part.bought or not isinstance(part.blank, Turned) or not characteristics(part):
        raise InputError(
            f"part: the {part.name} has no toleranced drawing. For a diameter, give `circle` as the nominal."
        )


def _inspected(
    design: Design, model: PartModel, scans: Sequence[PointFile], settings: Settings
) -> PartInspection:
    notes, each_scan = [], []
    for scan in scans:
        radius, stylus_notes = stylus_radius(scan, settings.probe_radius)
        measured, radius = at_reference(without_repeats(scan.points), radius, settings)
        each_scan.append(Points(measured, np.broadcast_to(np.float64(radius), len(measured))))
        notes += [*scan.warnings, *stylus_notes]
    points, pose = _located(model, each_scan, settings, notes)
    assignment = model.assign(points.in_part(pose), points.standoff, _edge(settings))
    found = _measured(design, model, points, pose, assignment, settings)
    wanted = [_with_zone(each, settings.limits) for each in characteristics(model.part)]
    judged = [judge(each, found, settings.uncertainty or 0.0) for each in wanted]

    hidden = {}
    if settings.outliers and (worst := _exclude_outliers(found, assignment, settings.outliers)):
        found = _measured(design, model, points, found.frame.pose, assignment, settings)
        before, judged = judged, [judge(each, found, settings.uncertainty or 0.0) for each in wanted]
        changed = {old.feature for old, new in zip(before, judged, strict=True) if old.verdict != new.verdict}
        hidden = {name: deviation for name, deviation in worst.items() if name in changed} or (
            worst if changed else {}
        )
    if not any(each.value is not None for each in judged):
        raise InputError(
            f"The scan shows too little of any feature of the {model.part.name} to measure it. Scan all round each."
        )
    for scan in scans:
        require_measured(scan, assignment.deviation[assignment.status == Status.COUNTED])

    tracks, slots = tuple(found.tracks.values()), found.slots()
    unchecked = [
        *caveats.unmeasured(judged),
        *caveats.slot_directions(slots),
        *caveats.partly_scanned(model, (fit for fit, _, _ in found.fits)),
        *caveats.missing_datums(found.frame),
        *caveats.of_tracks(tracks),
        *caveats.strays(points.pick(assignment.status == Status.STRAY).in_part(found.frame.pose)),
        *caveats.outliers(hidden),
        *(() if tracks else _too_perfect(model, points, found.frame.pose, assignment)),
    ]
    notes += [note for track in tracks for note in track.comparison.notes]
    notes += _without_room(wanted, settings.uncertainty)
    return PartInspection(
        design=design,
        model=model,
        settings=replace(settings, probe_radius=float(points.standoff.max())),
        pose=found.frame.pose,
        measured=points.measured,
        standoff=points.standoff,
        assignment=assignment,
        characteristics=tuple(judged),
        tracks=tracks,
        slots=slots,
        cams=found.cams(),
        unchecked=tuple(unchecked),
        notes=tuple(dict.fromkeys(notes)),
        understood=dict(scans[0].understood),
    )


def _too_perfect(model: PartModel, points: Points, pose: Pose, assignment: Assignment) -> Iterator[Caveat]:
    """As the comparison of a track says by itself."""
    counted = np.flatnonzero(assignment.status == Status.COUNTED)
    chosen = counted[spread_indices(len(counted), 2000)]
    some = points.pick(chosen)
    deviations = model.gaps(some.in_part(pose), assignment.patch[chosen])[0] - some.standoff
    return too_perfect(some.measured, deviations, 6)


def _edge(settings: Settings) -> float:
    return EDGE if settings.edge is None else settings.edge


def _located(
    model: PartModel, scans: list[Points], settings: Settings, notes: list[str]
) -> tuple[Points, Pose]:
    """All the points in one frame, and the part's pose in it."""
    count = sum(len(scan.standoff) for scan in scans)
    if not _FEWEST <= count <= MOST_POINTS:
        raise InputError(
            f"{count:,} distinct points cannot be used for a whole part. Give {_FEWEST} to {MOST_POINTS:,}."
        )
    points = joined(scans)
    if settings.fit == "none":
        require_match(model, AT_ORIGIN, points.spread(2000))
        return points, AT_ORIGIN
    try:
        pose = locate(model, points)
        for scan in scans if len(scans) > 1 else ():
            require_match(model, pose, scan.spread(2000))
    except InputError:
        if len(scans) == 1:
            raise
        notes.append("The files are in different frames, so each was aligned to the datums by itself.")
        return joined(
            [_in_own_frame(model, scan, number) for number, scan in enumerate(scans, start=1)]
        ), AT_ORIGIN
    return points, pose


def _in_own_frame(model: PartModel, scan: Points, number: int) -> Points:
    pose = locate(model, scan)
    frame = datum_frame(model, pose, scan, _groups(model.assign(scan.in_part(pose), scan.standoff)))
    if frame.missing:
        raise InputError(
            f"The files are not in one frame, and file {number} lacks datum {frame.missing[0].letter}, the "
            f"{frame.missing[0].feature}. Export them all in one frame, or scan the datums in each set-up."
        )
    return Points(np.ascontiguousarray(scan.in_part(frame.pose).T), scan.standoff)


def _groups(assignment: Assignment) -> dict[int, Indices]:
    """The points that count, for each patch that has some."""
    patch = np.where(assignment.status == Status.COUNTED, assignment.patch, np.int16(-1))
    groups = {number: np.flatnonzero(patch == number) for number in range(int(patch.max()) + 1)}
    return {number: group for number, group in groups.items() if len(group)}


def _measured(
    design: Design, model: PartModel, points: Points, pose: Pose, assignment: Assignment, settings: Settings
) -> MeasuredFeatures:
    groups, absolute = _groups(assignment), settings.fit == "none"
    frame = DatumFrame(pose) if absolute else datum_frame(model, pose, points, groups)
    found = MeasuredFeatures(model, frame, absolute, settings.filter_mm)
    nominals = {nominal.track: nominal for nominal in track_nominals(design, model.part)}
    for number, group in groups.items():
        patch, own = model.patches[number], points.pick(group)
        if isinstance(track := patch.feature, Track):
            limit = track.tolerance.profile
            held = replace(settings, fit="none", limits=settings.limits or (-limit, limit))
            found.tracks[track.name] = measure_track(nominals[track], track, frame.pose, own, held)
        elif patch.feature:
            members, fits = zip(*fit_members(patch, own.in_part(frame.pose), own.standoff), strict=True)
            (found.floors if patch.is_floor else found.surfaces)[patch.feature.name] = fits
            found.fits += [(fit, group, chosen) for chosen, fit in zip(members, fits, strict=True) if fit]
    return found


def _exclude_outliers(found: MeasuredFeatures, assignment: Assignment, sigmas: float) -> dict[str, float]:
    """Mark the lone outliers of all but the tracks, and give the farthest of each feature."""
    worst: dict[str, float] = {}
    for fit, group, chosen in found.fits:
        if len(lone := lone_outliers(fit, sigmas)) and fit.patch.feature:
            assignment.status[group[chosen[lone]]] = Status.OUTLIER
            name = fit.patch.feature.name
            worst[name] = max([worst.get(name, 0.0), *fit.residuals[lone].tolist()], key=abs)
    return worst


def _with_zone(characteristic: Characteristic, zone: tuple[float, float] | None) -> Characteristic:
    """A track's characteristic under the user's own profile zone. Angles keep the drawing's limits."""
    if zone is None or not isinstance(characteristic.feature, Track) or characteristic.unit != "mm":
        return characteristic
    width = zone[1] - zone[0]
    limits = {"profile": Limits(*zone), "size": Limits(*zone), "run-out": Limits(0.0, width)}
    return replace(characteristic, limits=limits.get(characteristic.measure, Limits.either_way(width / 2)))


def _without_room(wanted: Sequence[Characteristic], uncertainty: float | None) -> Iterator[str]:
    """A warning if the guard bands of some characteristic meet."""
    two_sided = [
        each
        for each in wanted
        if each.unit == "mm" and each.measure not in ("flatness", "position", "run-out")
    ]
    if names := [each.name for each in two_sided if any(no_room(each.limits[:2], uncertainty))]:
        yield (
            f"An uncertainty of {uncertainty:g} mm takes up the whole tolerance of the {', '.join(names)}, so no "
            "part can pass. Measure on a more accurate machine."
        )
