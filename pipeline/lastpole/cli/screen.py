"""`lastpole screen`."""

from pathlib import Path

from lastpole.cli import options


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
    **files: Path | None,
) -> None:
    """Find the least-cost supply of every community, and write a GeoPackage."""
    from lastpole.cli import terminal
    from lastpole.screening.run import screen
    from lastpole.settings.load import parse_assignments

    with terminal.StageLines() as progress:
        result = screen(
            country,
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
    terminal.show_result(result)
