"""`camtrack draw`."""

from typing import Annotated

import typer

from camtrack.commands.options import AsJson, DesignFile, OutputFolder
from camtrack.terminal import print_json, print_table, say, warn


def command(
    design_file: DesignFile,
    output: OutputFolder,
    parts: Annotated[
        list[str] | None,
        typer.Option(
            "--part",
            metavar="NAME",
            help="Draw only this part, or assembly; repeat it for more. Default: all that are made, and assembly.",
        ),
    ] = None,
    formats: Annotated[
        list[str] | None,
        typer.Option("--format", metavar="NAME", help="Write only pdf or dxf. Default: both."),
    ] = None,
    stage: Annotated[
        int | None, typer.Option(help="Draw the parts of stage 1 or 2 only. Default: both; with --part, 1.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Write a dimensioned drawing of each part to be made, and of the assembly, as PDF and DXF."""
    from geomlib import draw_design

    result = draw_design(design_file, output, parts=parts, formats=formats, stage=stage)
    for warning in result.warnings:
        warn(warning)
    if as_json:
        sheets = [row._asdict() for row in result.sheets]
        print_json({"files": result.files, "sheets": sheets, "warnings": result.warnings})
        return
    print_table(result.sheets, ("part", "paper", "scale", "characteristics"))
    say()
    say(f"Wrote to {output}: {', '.join(file.name for file in result.files)}.")
