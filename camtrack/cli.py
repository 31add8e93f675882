"""The command line: finds the command, runs it, and turns a refusal into a message and an exit status."""

import atexit
import gc
import sys
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Annotated

import typer

from camtrack.commands.command import with_main_options
from camtrack.environment import missing_library
from camtrack.narrow_output import spell_out_missing_signs
from camtrack.terminal import print_json, warn
from camtrack.version import __version__
from geomlib.errors import CamtrackError

# Each is a module of camtrack.commands whose `command` is a function or a Typer group. A module
# imports numpy and the rest inside that function, which keeps --help quick.
# Beside it stand its line in the list of commands, and the options that its help lists first, four at most.
COMMANDS = {
    "demo": ("Go from a duty to an accepted unit, with simulated scans.", ""),
    "new": ("Write a design, sized for a duty or a diameter.", "--ratio --torque --outer-diameter --output"),
    "check": ("List a design's dimensions and faults.", ""),
    "curve": ("Write a track's curve for CAD.", "--output --of --tolerance"),
    "build": ("Write the solids, the assembly and the parts list.", "--output --part --format"),
    "draw": ("Write dimensioned drawings.", "--output --part --format"),
    "cam": ("Write a CNC program for one part.", "--output --post --tool-diameter --part"),
    "verify": ("Check a CNC program against the part.", "--tool-diameter --part --tolerance"),
    "probe": ("Write a measuring program for a probe or a CMM.", "--output --post --probe-radius --part"),
    "inspect": ("Judge scans of a track or a whole part.", "--tolerance --probe-radius --fit --report"),
    "simulate": ("Predict error, backlash and forces.", "--torque --error --scan --report"),
    "rate": ("Rate torque, life, efficiency and temperature.", "--torque --speed --life --report"),
    "tolerances": ("Find what the tolerances do to the units.", "--tolerance --samples --sizes --report"),
    "backlash": ("Measure a built drive from its log.", "--ratio --design --columns --report"),
    "freecad": ("Install or remove the FreeCAD workbench.", ""),
}


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"camtrack {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Design, machine and inspect speed reducers with rolling elements.

    A length is in millimetres unless it has a unit, as in 0.5in, 1/4" or 5um. A feed is in mm/min, or as in 20in/min.

    Exit status: 0 done; 1 out of tolerance, or a check failed; 2 bad input.
    """


def make_app(names: Iterable[str] = COMMANDS) -> typer.Typer:
    """The application with the named commands."""
    app = typer.Typer(
        callback=_root,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    for name in names:
        command = import_module(f"camtrack.commands.{name}").command
        summary, main_options = COMMANDS[name]
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, short_help=summary)
        else:
            app.command(name, cls=with_main_options(main_options.split()), short_help=summary)(command)
    return app


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    if arguments is None:  # the process is ours
        # Importing makes many lasting objects and little garbage. Searching them takes a seventh of a quick command.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    spell_out_missing_signs()
    try:
        make_app(arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS)(
            arguments, prog_name="camtrack"
        )
    except SystemExit as stop:
        return int(stop.code or 0)
    except CamtrackError as error:
        return _refuse(str(error), error.exit_status, arguments)
    except OSError as error:
        if error.filename is None:
            raise
        return _refuse(f"{error.filename}: {error.strerror}. Check the name and its rights.", 2, arguments)
    except ImportError as error:
        if cure := missing_library(error):
            return _refuse(cure, 2, arguments)
        raise
    return 0


def _refuse(message: str, status: int, arguments: Sequence[str]) -> int:
    warn(message, label="error")
    if "--json" in arguments:
        print_json({"error": message})
    return status
