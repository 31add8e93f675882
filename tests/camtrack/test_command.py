"""Help, wildcards and narrow encodings, which every command has."""

import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest

from camtrack.bundled import models_folder
from camtrack.cli import COMMANDS

RING = models_folder() / "ring-8.toml"


@pytest.mark.parametrize("name", COMMANDS)
def test_long_help_starts_with_a_few_main_options(cli, name):
    text = cli(name, "--help").out
    main, _, others = text.partition("Main options:")[2].partition("Other options:")
    flags = re.compile(r"^  (?:-\w, )?(--[\w-]+)", re.MULTILINE)
    assert flags.findall(main) == COMMANDS[name][1].split()
    assert not set(flags.findall(main)) & set(flags.findall(others))
    assert 2 <= len(flags.findall(main)) <= 4 or len(flags.findall(text)) <= 6


def test_wildcards_that_the_shell_left(cli, tmp_path):
    folder = tmp_path / "lot [7]"
    folder.mkdir()
    angles = np.linspace(0, 6, 30)
    for name in ("b.txt", "a.txt", "c.csv"):
        np.savetxt(folder / name, 5 * np.column_stack([np.cos(angles), np.sin(angles)]))
    scans = cli("inspect", "circle", folder / "*.txt", "--material", "outside", "--json").json["scans"]
    assert [each["scan"] for each in scans] == [str(folder / "a.txt"), str(folder / "b.txt")]
    assert "*.xyz" in cli("inspect", "circle", folder / "*.xyz", "--material", "outside").err

    shutil.copy(RING, folder / "one.toml")
    assert cli("check", folder / "on?.toml").status == 0
    shutil.copy(RING, folder / "two.toml")
    run = cli("check", folder / "*.toml")
    assert run.status == 2 and "matches 2 files" in run.err


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("utf-8", "0.277′ 5 µm Ø8 Δ₀ −1° é"),
        ("cp1252", "0.277' 5 µm Ø8 Delta0 -1° é"),
        ("cp932", "0.277′ 5 um D8 Δ0 −1° e"),
        ("ascii", "0.277' 5 um D8 Delta0 -1 deg e"),
    ],
)
def test_redirected_output_spells_what_its_encoding_lacks(encoding, expected):
    script = (
        "from camtrack.cli import main; main(['--version']); import sys;"
        f"print({'0.277′ 5 µm Ø8 Δ₀ −1° é'!a}, file=sys.stderr)"
    )
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    written = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True).stderr
    assert written.decode(encoding).strip() == expected.encode(encoding).decode(encoding)
