"""A track is cut on a faulty simulated machine, scanned, corrected, and cut again."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from camtrack.demo.examples import NOISE, Example, write_scan
from camtrack.reports.inspection.pages import write_inspection_report
from camtrack.reports.setup_sheet import write_job_sheet
from gcode.job import make_program
from geomlib.arrays import Array
from geomlib.correction.wall_error import WallError, wall_error
from geomlib.design.design import Design
from geomlib.design.loading import load_design
from geomlib.inspection.comparison import compare
from geomlib.inspection.simulated import simulated_scan
from geomlib.kinematics.contact.manufacturing import KEYS
from geomlib.kinematics.simulation import Simulation, simulate

SIMULATED = "Simulated scan: no part was cut or measured."


@dataclass(frozen=True)
class Trial:
    """What a program and the scan of its simulated part show. Its files start with `name`."""

    name: str
    gouge_mm: float
    leftover_mm: float
    angles: Array
    deviations: Array
    figures: dict[str, Any]


def running_figures(simulation: Simulation) -> dict[str, Any]:
    """The transmission error and the backlash, as plain data."""
    running = simulation.summary()
    return {
        "transmission_error_arcmin": running["transmission_error_arcmin"]["range"],
        "backlash_arcmin": {key: running["backlash_arcmin"][key] for key in ("min", "max")},
    }


def alone(design: Design) -> Design:
    """With no load and no tolerances, so that a simulation shows what was scanned, and samples no other units."""
    return design.with_values({"operation.torque_nm": None} | {f"tolerances.{key}": 0 for key in KEYS})


def trials(example: Example, output: Path) -> tuple[Trial, Trial]:
    """The first part and the corrected one."""
    return cut_twice(example, output, lambda: None)[0]


def cut_twice(
    example: Example, output: Path, step_done: Callable[[], None]
) -> tuple[tuple[Trial, Trial], Callable[[Array], Array]]:
    """Both trials, and the excess material that the corrected program leaves at (n, 3) points of the track."""
    first, error, _ = _trial(example, output, "first", None)
    step_done()
    corrected, _, excess = _trial(example, output, "corrected", error)
    step_done()
    return (first, corrected), excess


def _trial(
    example: Example, output: Path, name: str, correct: WallError | None
) -> tuple[Trial, WallError, Callable[[Array], Array]]:
    source = example.design_file(output)
    design, folder, radius = load_design(source), source.parent, example.probe_radius
    job = make_program(
        design, tool_diameter=example.tool_diameter, tolerance=example.program_tolerance, correct=correct
    )
    job.write(folder / f"{name}.ngc")
    write_job_sheet(folder / f"{name}-sheet.html", job, f"{name}.ngc")

    def excess(points: Array) -> Array:
        """The machine cuts oversize and oval, and its cutter gives way once in each lobe."""
        angle = np.arctan2(points[:, 1], points[:, 0])
        shape = -1 + 1.1 * np.cos(2 * angle - 1) + 0.65 * np.cos(design.drive.periods * angle + 0.5)
        return example.machine_error * shape + (
            job.correction.field.at_points(points) if job.correction else 0
        )

    scan = folder / f"{name}-simulated-scan.txt"
    points = simulated_scan(design, probe_radius=radius, error=excess, noise=NOISE, seed=int(bool(correct)))
    write_scan(scan, points, "stylus centres")
    found = compare(design, scan, probe_radius=radius, fit="none", tolerance=example.profile_tolerance)
    write_inspection_report(
        folder / f"{name}-inspection.html", found, scan=scan, nominal=source, note=SIMULATED
    )

    error = wall_error(design, scan, probe_radius=radius)
    unloaded = simulate(alone(design), wall_deviation=error)
    figures = {
        "deviation_mm": {"min": found.deviation_mm.min, "max": found.deviation_mm.max},
        "passed": found.passed,
        **running_figures(unloaded),
    }
    checked = job.verification
    trial = Trial(name, checked.gouge_mm, checked.leftover_mm, found.places.angle, found.deviations, figures)
    return trial, error, excess
