"""The commands, flags and Python names that each release offered are all still there."""

import inspect

import pytest
import typer

import lastpole
from lastpole.cli import app

LAYERS = "--settlements --households --grid --irradiance --roads --boundaries --facilities"
STUDY = f"--layers --out --config --set --region --workers --scheduler {LAYERS}"
FLAGS_OF_FORMAT_1 = {
    "screen": STUDY,
    "sweep": f"{STUDY} --vary --two-way",
    "check": f"--layers --config --set {LAYERS}",
    "layers": "--layers --config --set --refresh",
    "explain": "--out --reliability",
    "compare": "--out",
    "init": "",
}
FLAGS_OF_FORMAT_2 = {
    "screen": "--mini-grids",
    "sweep": "--mini-grids --draws",
    "check": "--mini-grids",
    "layers": "--region --buildings",
    "view": "--port --no-browser",
}
FLAGS_OF_FORMAT_3 = {
    "screen": "--population --corrections --outlines --verbose --keep-work",
    "init": "--all",
    "explain": "--lot",
    "pin": "--out",
    "app": "--port --no-browser",
}


@pytest.mark.parametrize(
    ("name", "flags"),
    [*FLAGS_OF_FORMAT_1.items(), *FLAGS_OF_FORMAT_2.items(), *FLAGS_OF_FORMAT_3.items()],
)
def test_a_command_keeps_its_flags(name, flags):
    command = typer.main.get_command(app).commands[name]
    assert set(flags.split()) <= {flag for option in command.params for flag in option.opts}


def test_the_python_names_stay():
    names = "InputError LastpoleError OutputError Result read_result screen"
    assert all(hasattr(lastpole, name) and name in lastpole.__all__ for name in names.split())
    arguments = "country layers out config settings region workers scheduler progress files"
    assert set(arguments.split()) <= set(inspect.signature(lastpole.screen).parameters)
    members = "table select within parts facts country title modelled notes inputs settings"
    assert {*members.split(), "network", "feeder", "cautions"} <= set(vars(lastpole.Result))
