"""`camtrack demo`."""

import os
import sys
from itertools import count
from pathlib import Path

from camtrack.commands.options import AsJson, OutputFolder
from camtrack.terminal import print_json, print_table, progress, say


def command(
    output: OutputFolder = Path("demo"),
    as_json: AsJson = False,
) -> None:
    """Go from a duty to an accepted gearbox, with simulated scans, and write an index page."""
    if "numpy" not in sys.modules:
        # The demo's three processes fill the cores. Threads of numpy's own would only wait for one another.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    from camtrack.demo.index import write_index
    from camtrack.demo.story import STEPS, tell

    steps = count(1)
    with progress("demo", STEPS) as done:
        story = tell(output, lambda: done(next(steps)))
    index = write_index(output, story)
    results = {
        folder: {trial.name: trial.figures for trial in trials} for folder, trials in story.trials.items()
    }
    if as_json:
        print_json({"index": index, "simulated": True, "rating": story.rating, "unit": story.unit} | results)
        return
    print_table(
        (
            (
                f"{kind}, {name}",
                "{min:+.4f} to {max:+.4f}".format(**found["deviation_mm"]),
                "pass" if found["passed"] else "fail",
                f"{found['transmission_error_arcmin']:.2f}",
            )
            for kind, trials in results.items()
            for name, found in trials.items()
        ),
        ("simulated part", "deviation, mm", "verdict", "transmission error, arcmin"),
    )
    verdict = "accepted" if story.unit["accepted"] else "not accepted"
    error = story.unit["transmission_error_arcmin"]
    say(f"\nThe simulated unit is {verdict}, with a predicted transmission error of {error:.2f}′.")
    say(f"Open {index}")
