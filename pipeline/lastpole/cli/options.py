"""Arguments that several commands share."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, TypeVar

import typer

Country = Annotated[str, typer.Argument(help="ISO 3166 code, such as NG.", show_default=False)]
LayersFolder = Annotated[
    Path | None,
    typer.Option(
        "--layers", metavar="DIR", help="Files named for their role. Default: layers/COUNTRY."
    ),
]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Where to write. Default: outputs/COUNTRY.")
]
Config = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="A TOML file of settings, or a scenario. May be repeated."),
]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change one setting. May be repeated."),
]
Region = Annotated[str | None, typer.Option(metavar="NAME", help="Plan one state or province.")]
Workers = Annotated[int | None, typer.Option(min=1, metavar="N", help="Use N cores. Default: all.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")
]
LayerFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE", rich_help_panel="Single layers, which override the folder"),
]


Command = TypeVar("Command", bound=Callable[..., None])

_ROLES_WITH_A_FLAG = (
    *("settlements", "households", "grid", "irradiance"),
    *("roads", "boundaries", "facilities", "mini_grids", "population", "corrections", "outlines"),
)


def with_layer_flags(command: Command) -> Command:
    """Gives a command that ends in `**files` a flag for each single layer, such as `--grid`."""
    signature = inspect.signature(command, eval_str=True)
    *own, _ = signature.parameters.values()
    flags = [
        inspect.Parameter(role, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=LayerFile)
        for role in _ROLES_WITH_A_FLAG
    ]
    command.__signature__ = signature.replace(parameters=[*own, *flags])  # type: ignore[attr-defined]
    return command


def given(**files: Path | None) -> dict[str, Path]:
    """Returns the layer flags that were used, by role."""
    return {role: path for role, path in files.items() if path is not None}
