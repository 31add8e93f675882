"""Edits in FreeCAD: a ring's recompute, and the housed joint in the task panel."""

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.measure import Row, cadquery_import_seconds, python_seconds
from camtrack.bundled import models_folder
from camtrack.freecad.install import install

# Each edit changes the track, so that no cache can answer.
_RECOMPUTE = """
import json, time, FreeCAD
from freecad.camtrack import add_part
# For the run with a window: 0.20's start page needs a web engine.
FreeCAD.ParamGet("User parameter:BaseApp/Preferences/General").SetString("AutoloadModule", "PartWorkbench")
FreeCAD.saveParameter()
doc = FreeCAD.newDocument()
ring, times = add_part(doc, "models/ring-8.toml", "ring"), []
for step in range(1, 8):
    ring.Amplitude = 2.4 - 0.01 * step
    start = time.perf_counter()
    doc.recompute()
    times.append(time.perf_counter() - start)
    assert ring.isValid()
with open("seconds.json", "w") as file:
    json.dump(times, file)
"""

# The clock starts when the pause for further keystrokes ends, and stops with the window repainted.
_PANEL = """
import json, os, time, FreeCAD, FreeCADGui
from PySide import QtCore
from freecad.camtrack import add_drive
from freecad.camtrack.panel import open_panel

def until(done):
    start, longest = time.perf_counter(), 0.0
    while not done():
        before = time.perf_counter()
        FreeCADGui.updateGui()
        longest = max(longest, time.perf_counter() - before)
        time.sleep(0.005)
    FreeCADGui.updateGui()
    return time.perf_counter() - start, longest

def measure():
    try:
        drive = add_drive(FreeCAD.newDocument(), "models/joint-40.toml")
        FreeCADGui.SendMsgToActiveView("ViewFit")
        panel, times = open_panel(drive, "Edit"), []
        until(lambda: not panel.busy)
        for step in range(1, 8):
            scene = panel.preview.picture.Buffer
            panel.keys.fields["drive.radius"].widget.setText(str(42 + step / 4))
            until(lambda: not panel.pause.isActive())
            times.append(until(lambda: not panel.busy))
            assert not panel.pending and panel.preview.picture.Buffer != scene and panel.ratings.rows[1][1].text()
        panel.accept()
        exact = until(lambda: not FreeCADGui.Control.activeDialog())
        with open("seconds.json", "w") as file:
            json.dump([times, exact], file)
    finally:
        os._exit(0)

QtCore.QTimer.singleShot(0, measure)
"""


def run() -> Iterator[Row]:
    headless, windowed = _program("freecadcmd", "FreeCADCmd"), _program("freecad", "FreeCAD")
    if not (headless and windowed):
        yield Row("FreeCAD", "not measured: it is not installed")
        return
    with tempfile.TemporaryDirectory() as folder:
        install(Path(folder, "Mod"))
        design = str(shutil.copytree(models_folder(), Path(folder, "models")) / "ring-8.toml")
        recompute = median(_seconds([headless], _RECOMPUTE, folder))
        cold = python_seconds(
            "-m", "camtrack", "build", design, "--part", "ring", "--format", "step", "-o", folder
        )
        yield Row(
            "a ring's recompute / a cold build of that ring's STEP file",
            f"{recompute / cold:.3f} ({recompute:.2f} s / {cold:.2f} s)",
            "under 0.2",
            recompute < cold / 5,
        )
        if not shutil.which("xvfb-run"):
            yield Row("the panel", "not measured: xvfb-run is not installed")
            return
        screen = ["xvfb-run", "--auto-servernum", "-s", "-screen 0 1280x800x24"]
        edits, (exact, _) = _seconds([*screen, windowed], _PANEL, folder)
    edit, yardstick = median(seconds for seconds, _ in edits), cadquery_import_seconds()
    yield Row(
        "the joint's preview and ratings after an edit / importing CadQuery",
        f"{edit / yardstick:.2f} ({edit:.2f} s / {yardstick:.2f} s)",
        "under 1/3",
        edit < yardstick / 3,
    )
    yield Row("the window's longest pause in such an edit", f"{median(pause for _, pause in edits):.2f} s")
    yield Row(
        "the joint's exact solids on OK / importing CadQuery", f"{exact / yardstick:.2f} ({exact:.2f} s)"
    )


def _program(*names: str) -> str | None:
    """On PATH, or in the folder that CAMTRACK_FREECAD names."""
    found = (shutil.which(name, path=os.environ.get("CAMTRACK_FREECAD") or None) for name in names)
    return next(filter(None, found), None)


def _seconds(command: list[str], script: str, folder: str) -> Any:
    Path(folder, "edit.FCMacro").write_text(script, encoding="utf-8")
    Path(folder, "seconds.json").unlink(missing_ok=True)
    environment = os.environ | {"FREECAD_USER_HOME": folder, "PATH": os.defpath}
    subprocess.run([*command, "edit.FCMacro"], cwd=folder, env=environment, check=True, capture_output=True)
    return json.loads(Path(folder, "seconds.json").read_text(encoding="ascii"))
