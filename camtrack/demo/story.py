"""The demo from end to end. What does not wait for the shop is done meanwhile, in other processes."""

import gc
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from camtrack.bundled import models_folder
from camtrack.demo import paperwork
from camtrack.demo.acceptance import PARTS, accept_unit
from camtrack.demo.correction import Trial, cut_twice, trials
from camtrack.demo.examples import RADIAL, SPHERICAL, sized_text
from geomlib.design.loading import load_design
from geomlib.design.writing import design_text
from geomlib.files import write_text

STEPS = 10 + len(PARTS)
"""How many times `tell` reports progress: the sizing, six jobs aside, two trials, each part, and the unit."""

_CLEARANCE = 0.02  # mm, of the spherical drive


@dataclass(frozen=True)
class Story:
    """What the index page shows. The trials and the solids are by the example's folder."""

    rating: dict[str, Any]
    solids: dict[str, list[Path]]
    drawings: list[Path]
    programs: list[Path]
    trials: dict[str, tuple[Trial, Trial]]
    unit: dict[str, Any]


def tell(output: Path, step_done: Callable[[], None]) -> Story:
    """Run the whole chain, and write its files into `output`."""
    radial, spherical = RADIAL.design_file(output), SPHERICAL.design_file(output)
    sphere = load_design(models_folder() / "sphere-4.toml").with_values({"drive.clearance": _CLEARANCE})
    write_text(spherical, design_text(sphere))
    with ProcessPoolExecutor(2, get_context("spawn"), gc.set_threshold, gc.get_threshold()) as pool:

        def aside(work: Callable[..., Any], *arguments: Any) -> Future[Any]:
            job = pool.submit(work, *arguments)
            job.add_done_callback(lambda _: step_done())
            return job

        sphere_solids, sphere_trials = aside(paperwork.solids, spherical), aside(trials, SPHERICAL, output)
        write_text(radial, sized_text())
        step_done()
        drawings, solids = aside(paperwork.drawings, radial), aside(paperwork.solids, radial)
        rating, programs = (
            aside(paperwork.data_sheet, radial),
            aside(paperwork.programs, radial, RADIAL.probe_radius),
        )
        ring_trials, excess = cut_twice(RADIAL, output, step_done)
        unit = accept_unit(radial, excess, step_done)
        return Story(
            rating.result(),
            {RADIAL.folder: solids.result(), SPHERICAL.folder: sphere_solids.result()},
            drawings.result(),
            programs.result(),
            {RADIAL.folder: ring_trials, SPHERICAL.folder: sphere_trials.result()},
            unit,
        )
