"""The page for bidders: the lots of all three kinds, in the study's language and currency."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import pandas as pd

from lastpole.errors import InputError, Problem
from lastpole.publish.drawing import Map
from lastpole.publish.folder import replacing
from lastpole.publish.language import Language
from lastpole.publish.report import captions, page
from lastpole.publish.report.lots import tables
from lastpole.publish.report.lots.bill import bill_table
from lastpole.publish.report.lots.kinds import KINDS, Kind, for_tender, sites_of
from lastpole.publish.report.lots.maps import LotMaps
from lastpole.publish.report.tabular import TextTable, Tile
from lastpole.publish.result import Result

_MOST_LOTS, _MOST_SITES = 500, 60


class _Listing(NamedTuple):
    """The lots of one kind. `unlisted` are too many for the table."""

    title: str
    map: Map
    table: TextTable
    unlisted: int


class _Section(NamedTuple):
    """One lot. `unlisted` sites are too many for the table."""

    lot_id: int
    title: str
    tiles: list[Tile]
    about: list[str]
    map: Map
    sites: TextTable
    unlisted: int
    bill: TextTable


def write_lots_page(result: Result, path: Path) -> None:
    """Writes one HTML file that needs no other. Lots of sites that are ruled out are left off."""
    say, on_page = Language.of(result.settings, translated=True), result.settings.lots.on_page
    lots = {kind: rows for kind in KINDS if len(rows := for_tender(result.table(kind.layer)))}
    shown = {kind: rows.head(on_page) for kind, rows in lots.items()}
    maps = LotMaps(result, say)
    listings = [
        _Listing(
            say(kind.title),
            maps.of_kind(kind, rows),
            tables.lot_list(kind, listed := rows.head(max(_MOST_LOTS, on_page)), on_page, say),
            len(rows) - len(listed),
        )
        for kind, rows in lots.items()
    ]
    most_sites = max(_MOST_SITES, result.settings.lots.max_sites)
    html = page.render(
        "lots.html",
        result,
        say,
        where=captions.place(result, say),
        tiles=tables.totals(lots.values(), say) if lots else [],
        terms=list(tables.terms(result, lots, say)),
        listings=listings,
        sections=_sections(result, shown, most_sites, maps, say),
        remarks=_remarks(result, lots, say),
    )
    path.write_text(html, encoding="utf-8")


def write_lot_page(result: Result, lot_id: int, path: Path) -> None:
    """Writes the page of any one lot, with all its sites."""
    say = Language.of(result.settings, translated=True)
    found = {k: rows for k in KINDS if len(rows := result.select(k.layer, lot_id=lot_id))}
    if not found:
        remedy = "Give a number from the page for bidders, or from the column lot_id"
        raise InputError(Problem(result.path or result.title, f"it has no lot {lot_id}", remedy))
    (lot,) = found.values()
    html = page.render(
        "lots.html",
        result,
        say,
        where=captions.place(result, say),
        tiles=[],
        terms=list(tables.terms(result, found, say)),
        listings=[],
        sections=_sections(result, found, int(lot["sites"].item()), LotMaps(result, say), say),
        remarks=[]
        if len(for_tender(lot))
        else [say("The planner has ruled out this lot's sites.")],
    )
    with replacing(path) as draft:
        draft.write_text(html, encoding="utf-8")


def _sections(
    result: Result, lots: dict[Kind, pd.DataFrame], most_sites: int, maps: LotMaps, say: Language
) -> list[_Section]:
    every = [(kind, lot) for kind, rows in lots.items() for _, lot in rows.iterrows()]
    ids = pd.Series([lot["lot_id"] for _, lot in every], dtype=int)
    sites, bills = sites_of(result, ids), result.table("lot_bill")

    def section(kind: Kind, lot: pd.Series) -> _Section:
        lot_id = lot["lot_id"]
        its_sites, bill = (table[table["lot_id"] == lot_id] for table in (sites, bills))
        listed = its_sites.head(most_sites)
        names = [say("Lot {number}", number=lot_id), say.technology(kind.supply), lot["region"]]
        return _Section(
            lot_id,
            " \N{MIDDLE DOT} ".join(name for name in names if pd.notna(name)),
            tables.tiles(lot, say),
            list(tables.about(lot, its_sites, say)),
            maps.of_lot(kind, its_sites, _MOST_SITES),
            tables.site_list(kind, lot_id, listed, say),
            len(its_sites) - len(listed),
            bill_table(f"bill-{lot_id}", say("Bill of materials"), bill, say),
        )

    return [section(kind, lot) for kind, lot in every]


def _remarks(result: Result, lots: dict[Kind, pd.DataFrame], say: Language) -> list[str]:
    """Says where the rest is to be found, and what is held back."""
    remarks = [say("This study has nothing to tender.")]
    if lots:
        file = f"{result.country.code}-lot-sites.csv"
        remarks = [
            say(
                "The sites of every lot, with their ids and positions, are in the file {file}.",
                file=file,
            )
        ]
    if any(len(rows) > result.settings.lots.on_page for rows in lots.values()):
        remarks.append(
            say(
                "The first lots of each kind are described below. The authority can give you the "
                "same for any other."
            )
        )
    mini_grids = result.table("lots")
    if held_back := len(mini_grids) - len(for_tender(mini_grids)):
        remarks.append(
            say.plural(
                "The study has {count} more lot, whose sites the planner has ruled out.",
                "The study has {count} more lots, whose sites the planner has ruled out.",
                held_back,
            )
        )
    return remarks
