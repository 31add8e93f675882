"""Running scripts in the real FreeCAD, for a user of its own.

CAMTRACK_FREECAD names the folder of the programs, if they are not those on PATH. CAMTRACK_LANGUAGE is the
user's language: de, where the decimal mark is a comma, or en.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.outside import ROOT, absent, program

SCRIPTS = Path(__file__).parent / "scripts"
LANGUAGES = {"en": ("en_US", "English"), "de": ("de_DE", "German")}
PREFERENCES = """<?xml version="1.0" encoding="UTF-8"?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp"><FCParamGroup Name="Preferences">
<FCParamGroup Name="General"><FCText Name="AutoloadModule">PartWorkbench</FCText>
<FCText Name="Language">{language}</FCText></FCParamGroup>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>
"""


def freecad_program(*names):
    folder = os.environ.get("CAMTRACK_FREECAD", "")
    return program(*(str(Path(folder, name)) for name in names))


def locale(name, folder):
    """The variables that choose a locale, which is compiled into `folder`."""
    compiled = folder / f"{name}.UTF-8"
    if not compiled.exists():
        if not Path("/usr/share/i18n/locales", name).exists():
            absent("the locales' sources are not installed")
        subprocess.run([program("localedef"), "-i", name, "-f", "UTF-8", compiled], check=True)
    return {"LOCPATH": str(folder), "LANG": compiled.name, "LC_ALL": compiled.name, "LANGUAGE": name}


class FreeCad:
    def __init__(self, folder):
        self.folder = folder
        self.language = os.environ.get("CAMTRACK_LANGUAGE", "de")
        shutil.copytree(ROOT / "models", folder / "models")
        # Without folders of its own, FreeCAD 1.1 opens a dialog that offers to copy the others.
        (folder / "home/.local/share/FreeCAD/v1-1").mkdir(parents=True)
        for settings in (folder / "home/.config/FreeCAD", folder / "home/.config/FreeCAD/v1-1"):
            settings.mkdir(parents=True)
            (settings / "user.cfg").write_text(PREFERENCES.format(language=LANGUAGES[self.language][1]))
        names = [name for name in os.environ if not name.startswith(("XDG_", "FREECAD_"))]
        self.environment = {name: os.environ[name] for name in names} | {"HOME": str(folder / "home")}

    def camtrack(self, *arguments):
        command = [sys.executable, "-m", "camtrack", *arguments]
        subprocess.run(command, env=self.environment, check=True, capture_output=True)

    def run(self, script, window=False):
        """What the script put in `facts`."""
        if window:
            screen = "-screen 0 1280x800x24"
            command = [
                program("xvfb-run"),
                "--auto-servernum",
                "-s",
                screen,
                freecad_program("freecad", "FreeCAD"),
            ]
        else:
            command = [freecad_program("freecadcmd", "FreeCADCmd")]
        result = self.folder / "facts.json"
        result.unlink(missing_ok=True)
        # FreeCAD embeds a Python of its own, and finds it by PATH.
        own = {"SCRIPT": str(SCRIPTS / script), "PATH": os.defpath, "LIBGL_ALWAYS_SOFTWARE": "1"}
        done = subprocess.run(
            [*command, SCRIPTS / "start.FCMacro"],
            cwd=self.folder,
            env=self.environment | own | locale(LANGUAGES[self.language][0], self.folder.parent),
            capture_output=True,
            text=True,
            errors="replace",
            timeout=600,
        )
        console = re.sub(
            r"\s*(\(\d+ %\)|Recompute\.+)\s*", "", done.stdout + done.stderr
        )  # less the progress
        assert result.exists(), console
        facts = json.loads(result.read_text())
        assert "failure" not in facts, facts["failure"] + console[-3000:]
        return facts | {"console": console}


@pytest.fixture
def freecad(tmp_path):
    freecad_program("freecadcmd", "FreeCADCmd")
    user = FreeCad(tmp_path)
    user.camtrack("freecad", "install")
    return user
