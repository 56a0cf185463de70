"""`lastpole explain`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    geopackage: Annotated[
        Path, typer.Argument(metavar="RESULT.gpkg", help="What `screen` wrote.", show_default=False)
    ],
    community: Annotated[
        str | None, typer.Argument(help="Its id or its name.", show_default=False)
    ] = None,
    lot: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=0, max=2**62, help="Write this lot's page for bidders instead."
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="The page's file or folder. Default: beside the result."),
    ] = None,
    reliability: Annotated[
        bool, typer.Option("--reliability", help="Add a mini-grid's cost against its reliability.")
    ] = False,
) -> None:
    """Say why a community got its technology, and write its site sheet."""
    from lastpole.cli.terminal import open_console
    from lastpole.errors import InputError, Problem
    from lastpole.explain import explain, find_community, sheet_path
    from lastpole.publish.report.bidders_page import write_lot_page
    from lastpole.publish.report.sheet import write_sheet
    from lastpole.publish.report.site.terminal import print_site
    from lastpole.publish.result import read_result

    result, console = read_result(geopackage), open_console()
    if lot is not None and community is None:
        path = sheet_path(geopackage, f"lot-{lot}", out)
        write_lot_page(result, lot, path)
        console.print(f"Page of lot {lot}: {path}", soft_wrap=True)
        return
    if community is None or lot is not None:
        remedy = "Give a community's id or name, or else --lot with a lot's number"
        raise InputError(Problem("explain", "it takes one community or one lot", remedy))
    community_id = find_community(result, community)
    path = sheet_path(geopackage, str(community_id), out)
    site = explain(result, community_id, reliability=reliability)
    print_site(result, site, console)
    if reliability and site.mini_grid is None:
        console.print("There is no reliability curve, as no mini-grid is planned here.")
    write_sheet(result, site, path)
    console.print(f"Site sheet: {path}", soft_wrap=True)
