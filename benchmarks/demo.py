"""The whole demo, in a new process."""

import tempfile
from collections.abc import Iterator

from benchmarks.measure import Row, cadquery_import_seconds, python_seconds


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        time = python_seconds("-m", "camtrack", "demo", "-o", folder, repeats=1)
    result = f"{time:.0f} s, {time / cadquery_import_seconds():.0f} × importing CadQuery"
    yield Row("The demo", result, "under a minute", time < 60)
