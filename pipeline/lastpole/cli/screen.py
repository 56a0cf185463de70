"""`lastpole screen`."""

from pathlib import Path
from typing import Annotated

import typer

from lastpole.cli import options

KeepWork = Annotated[
    bool,
    typer.Option(
        "--keep-work", help="Keep finished stages in your cache folder, so the next run is quicker."
    ),
]
Verbose = Annotated[
    bool, typer.Option("--verbose", help="Print every warning and note, and each stage's time.")
]


@options.with_layer_flags
def command(
    country: options.Country,
    layers: options.LayersFolder = None,
    out: options.Out = None,
    config: options.Config = None,
    set_: options.Set = None,
    region: options.Region = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    keep_work: KeepWork = False,
    verbose: Verbose = False,
    **files: Path | None,
) -> None:
    """Find the least-cost supply of every community, and write a GeoPackage."""
    from lastpole.cli import terminal
    from lastpole.runtime.process import set_up_for_a_run
    from lastpole.screening.run import screen
    from lastpole.settings.assignments import parse_assignments

    set_up_for_a_run()
    with terminal.StageLines(times=verbose) as progress:
        result = screen(
            country,
            layers=layers,
            out=out,
            config=config,
            settings=parse_assignments(set_ or []),
            region=region,
            workers=workers,
            scheduler=scheduler,
            keep_work=keep_work,
            progress=progress,
            **files,
        )
    terminal.show_result(result, verbose=verbose)
