"""The `lastpole` command. Its modules import the pipeline late, so that `--help` is instant."""

from __future__ import annotations

import gc
import io
import sys
from importlib import import_module

import typer

from lastpole import __version__
from lastpole.errors import LastpoleError

BAD_INPUT = 2

# Each is the function `command` of the module with its name. `--help` lists them in this order.
_NAMES = ("app", "screen", "view", "check", "init", "layers", "explain", "sweep", "compare", "pin")
_COMMANDS = {name: import_module(f"{__name__}.{name}").command for name in _NAMES}

# Made after those imports, as importing the module `app` would take this name.
app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for _name, _command in _COMMANDS.items():
    app.command(_name)(_command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"lastpole {__version__}")
        raise typer.Exit


@app.callback()
def _overview(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, is_eager=True, help="Show the version."
    ),
) -> None:
    """Find where the grid, a mini-grid or home systems cost least."""


def main() -> None:
    """Runs a command. What the user can mend is one line for each problem, and exit code 2."""
    # The libraries make millions of objects that last. Searching them for garbage, as they load
    # and again at exit, would take a second or two.
    gc.set_threshold(100_000)
    # Redirected output on Windows has a narrow code page, which lacks letters such as Ɗ.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="lastpole")
    except LastpoleError as error:
        for problem in error.problems:
            print(f"Error: {problem}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    finally:
        gc.freeze()
