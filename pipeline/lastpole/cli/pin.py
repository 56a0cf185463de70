"""`lastpole pin`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    result: Annotated[Path, typer.Argument(help="The GeoPackage of the tendered plan.")],
    lots: Annotated[list[int], typer.Argument(help="The numbers of the lots.")],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            help="The layers folder, or a CSV file of corrections, to add them to. "
            "Default: layers/COUNTRY if there is one, or else corrections.csv.",
        ),
    ] = None,
) -> None:
    """Keep lots as they were tendered: pin their sites' technology, lot and year as corrections."""
    from lastpole.inputs.corrections_file import write_rows
    from lastpole.publish import read_result
    from lastpole.screening.pins import pins

    tendered = read_result(result)
    rows = pins(tendered, lots)
    layers = Path("layers", tendered.country.code)
    path = out or (layers if layers.is_dir() else Path("corrections.csv"))
    write_rows(path, rows)
    if path.is_dir():
        print(f"Pinned {len(rows):,} sites in the corrections of {path}. Its next run keeps them.")
    else:
        print(f"Pinned {len(rows):,} sites. To keep them, screen with: --corrections {path}")
