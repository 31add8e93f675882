"""`camtrack build`."""

from typing import Annotated

import typer

from camtrack.commands.length_options import length_option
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
            help="Write only this part; repeat it for more. Radial: ring, eccentric, cage, plate. Spherical: "
            "outer-cam, inner-cam, cage, shaft. Also an element, such as ball, or assembly. Default: the parts "
            "to be made, and the assembly.",
        ),
    ] = None,
    formats: Annotated[
        list[str] | None,
        typer.Option(
            "--format",
            metavar="NAME",
            help="Write only step, stl, 3mf or dxf; repeat it for more. Default: all.",
        ),
    ] = None,
    stage: Annotated[
        int | None, typer.Option(help="Write the parts of stage 1 or 2 only. Default: both; with --part, 1.")
    ] = None,
    input_angle: Annotated[
        float, typer.Option(metavar="DEGREES", help="How far the input is turned in the assembly.")
    ] = 0.0,
    tolerance: Annotated[
        float | None,
        length_option(
            "Greatest distance of a mesh or an outline from the exact part. "
            "Default: 0.01 for STL and 3MF (more past a radius of 200), 0.0001 for DXF."
        ),
    ] = None,
    picture: Annotated[
        bool, typer.Option("--picture", help="Also write assembly.png, a cut-away view.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Write each part as STEP, STL, 3MF and DXF, with a STEP assembly and a parts list."""
    from geomlib.checks.design import require_sound
    from geomlib.design.loading import load_design

    require_sound(load_design(design_file))  # a broken design is refused without the wait for CadQuery

    from cad_plugin import export_design

    result = export_design(
        design_file,
        output,
        parts=parts,
        formats=formats,
        stage=stage,
        input_angle_deg=input_angle,
        tolerance=tolerance,
        picture=picture,
    )
    for warning in result.warnings:
        warn(warning)
    if as_json:
        rows = [row._asdict() for row in result.parts]
        print_json({"files": result.files, "parts": rows, "warnings": result.warnings})
        return
    if result.parts:
        print_table(
            (
                (
                    row.part,
                    row.quantity,
                    row.source,
                    f"{row.size_x_mm:.2f} × {row.size_y_mm:.2f} × {row.size_z_mm:.2f}",
                    f"{row.volume_mm3:.1f}",
                )
                for row in result.parts
            ),
            ("part", "quantity", "source", "size, mm", "volume, mm³"),
        )
        say()
    say(f"Wrote to {output}: {', '.join(file.name for file in result.files)}.")
