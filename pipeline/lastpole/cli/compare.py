"""`lastpole compare`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    before: Annotated[Path, typer.Argument(help="The earlier result's GeoPackage.")],
    after: Annotated[Path, typer.Argument(help="The later result's GeoPackage.")],
    more: Annotated[
        list[Path] | None, typer.Argument(help="More results, each compared with the first.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where to write. Default: beside the last result."),
    ] = None,
) -> None:
    """Show results side by side: inputs, settings, totals, and changes of choice, lot and year."""
    from lastpole import publish
    from lastpole.cli import sensitivity
    from lastpole.compare import compare, side_by_side
    from lastpole.publish.sensitivity import write_comparison

    paths = [before, after, *(more or [])]
    first, *others = results = [publish.read_result(path) for path in paths]
    stem = (out or paths[-1].parent) / f"{paths[-1].stem}-compare"
    together = side_by_side(results, _short_names(paths))
    with publish.claim(stem.parent, stem.name, inputs=paths, endings=(".gpkg", ".html")):
        comparisons = [compare(first, other) for other in others]
        path = write_comparison(together, comparisons, stem)
    sensitivity.show_comparison(together, comparisons, path)


def _short_names(paths: list[Path]) -> list[str]:
    """Names each result by its file, or else by its folder: whichever tells them apart."""
    for names in ([path.stem for path in paths], [path.resolve().parent.name for path in paths]):
        if len(set(names)) == len(paths):
            return names
    return [str(path) for path in paths]
