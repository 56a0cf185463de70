"""`lastpole sweep`."""

from pathlib import Path
from typing import Annotated

import typer

from lastpole.cli import options

Vary = Annotated[
    list[str] | None,
    typer.Option(
        metavar="KEY[=VALUES]",
        help="A setting to vary in place of the default ones, such as "
        "diesel.price_per_litre=0.8,1.6 or pv_price=-20%,+20%. May be repeated.",
    ),
]
TwoWay = Annotated[
    tuple[str, str] | None,
    typer.Option(metavar="KEY KEY", help="The two settings of the two-way chart."),
]
Draws = Annotated[
    int | None,
    typer.Option(
        min=1,
        metavar="N",
        help="Also run N studies with all uncertain settings drawn from their ranges, "
        "for the odds of each technology.",
    ),
]


@options.with_layer_flags
def command(
    country: options.Country,
    vary: Vary = None,
    two_way: TwoWay = None,
    draws: Draws = None,
    layers: options.LayersFolder = None,
    out: options.Out = None,
    config: options.Config = None,
    set_: options.Set = None,
    region: options.Region = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    **files: Path | None,
) -> None:
    """Run the study again under other settings, and find how often each choice holds."""
    from lastpole.cli import sensitivity, terminal
    from lastpole.settings.assignments import parse_assignments
    from lastpole.sweep import sweep

    with terminal.StageLines() as progress:
        found = sweep(
            country,
            vary=vary or (),
            two_way=two_way,
            draws=draws or 0,
            layers=layers,
            out=out,
            config=config,
            settings=parse_assignments(set_ or []),
            region=region,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            **files,
        )
    sensitivity.show_sweep(found)
