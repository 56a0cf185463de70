"""What bidders read of the lots: the terms, the lists of lots, and a lot's figures and sites."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping

import pandas as pd
from markupsafe import Markup

from lastpole.economics.options import MINI_GRID
from lastpole.offgrid.tables import KIT_TIERS
from lastpole.programme.headline import GRID
from lastpole.publish.language import Language
from lastpole.publish.report.lots.kinds import Kind
from lastpole.publish.report.tabular import TextTable, Tile, Words
from lastpole.publish.result import Result

_LINK = Markup('<a href="#lot-{0}">{0}</a>')
_PLACED = Markup("{}<small>{:.4f}, {:.4f}</small>")


def terms(result: Result, kinds: Mapping[Kind, pd.DataFrame], say: Language) -> Iterator[str]:
    """Explains the columns, and the grant on offer."""
    settings, business = result.settings, result.settings.business
    yield say("Every figure is modelled. Survey the sites before you bid.")
    if any(one.code == "communities.smoothed" and one.is_warning for one in result.notices):
        yield say(
            "These sites come from a smoothed map of population, and many are not real villages. "
            "Do not tender them."
        )
    yield say(
        "Customers are all the homes, businesses and institutions that a site is built for. Fewer "
        "may join."
    )
    if any(lots["capital_grant_usd"].isna().all() for lots in kinds.values()):
        yield say(
            "An earlier version made this result. Its grant needed comes from a cash test, which "
            "usually asks for more than the viability gap."
        )
    else:
        yield say(
            "The grant needed is the viability gap: the public money with which a lot earns a cost "
            "of capital of {rate} over {years} years, at the plan's tariffs. It exceeds the "
            "investment only where running needs a subsidy too.",
            rate=say.percent(business.cost_of_capital),
            years=settings.finance.horizon_years,
        )
    if any(lots["last_year"].isna().any() for lots in kinds.values()):
        yield say("A lot with no last year is not finished within the plan's budget and years.")
    if all(kind.supply != MINI_GRID for kind in kinds):
        return
    offer = []
    if business.grant_per_connection:
        amount = say.money(business.grant_per_connection)
        offer.append(
            say("Mini-grids are offered {amount} for each customer who joins.", amount=amount)
        )
    if business.grant_share:
        share = say.percent(business.grant_share)
        offer.append(say("Mini-grids are offered {share} of their investment.", share=share))
    if offer and len(business.grant_stage_shares) > 1:
        share = say.percent(business.grant_stage_shares[0])
        offer.append(say("Of that, {share} is paid on connection and the rest later.", share=share))
        if business.grant_kwh_per_connection:
            sales = say.figure(business.grant_kwh_per_connection)
            offer.append(say("The rest needs yearly sales of {sales} kWh a customer.", sales=sales))
    if offer:
        offer.append(say("The grant needed is the whole sum, not one on top of the offer."))
    yield " ".join(offer) or say("The study assumes that no grant is on offer.")
    yield say(
        "Grid risk marks a mini-grid that the grid would take if off-grid supply cost {margin} "
        "more and lines could reach as much farther. A question mark means that it was not "
        "checked.",
        margin=say.percent(settings.short_list.grid_margin),
    )


def totals(lots: Collection[pd.DataFrame], say: Language) -> list[Tile]:
    """Adds up some tables of lots."""
    amounts = ["sites", "connections", "capex_usd", "grant_needed_usd"]
    total, count = sum(table[amounts].sum() for table in lots), sum(map(len, lots))
    return [Tile(say.whole(count), say.plural("lot", "lots", count)), *_amounts(total, say)]


def tiles(lot: pd.Series, say: Language) -> list[Tile]:
    """Gives one lot's figures, with the grant on offer beside the grant needed."""
    offer = [Tile(say.money(lot["grant_usd"]), say("grant on offer"))] if "grant_usd" in lot else []
    years = Tile(_years(lot["first_year"], lot["last_year"], say), say("when it is built"))
    sites, customers, *money = _amounts(lot, say)
    return [sites, customers, years, *money, *offer]


def about(lot: pd.Series, sites: pd.DataFrame, say: Language) -> Iterator[str]:
    """Says what else a bidder should know of a lot."""
    if lot["connections"]:
        yield say(
            "For each customer, the investment is {investment} and the grant needed is {grant}.",
            investment=say.money(lot["cost_per_connection_usd"]),
            grant=say.money(lot["grant_needed_per_connection_usd"]),
        )
    if estimated := sites["layout"].isin(["estimated"]).sum():
        yield say.plural(
            "At {count} site the homes are not mapped, so poles and wires are estimated by "
            "formula.",
            "At {count} sites the homes are not mapped, so poles and wires are estimated by "
            "formula.",
            estimated,
        )


def lot_list(kind: Kind, lots: pd.DataFrame, linked: int, say: Language) -> TextTable:
    """Lists the lots of one kind. The first so many are `linked` to their sections."""
    unit, ids = say.unit([*lots["capex_usd"], *lots["grant_needed_usd"]]), lots["lot_id"].tolist()
    offer: dict[str, Iterable[str]] = {}
    if kind.supply == MINI_GRID:
        size = {say("PV (kWp)"): map(say.figure, lots["pv_kwp"])}
        offer[say("Grant on offer ({unit})", unit=unit.label)] = map(unit, lots["grant_usd"])
    elif kind.supply == GRID:
        size = {say("New MV lines (km)"): map(say.figure, lots["mv_km"])}
    else:
        kits = lots[[f"kits_tier_{tier}" for tier in KIT_TIERS]].sum(axis="columns")
        size = {say("Solar kits"): map(say.whole, kits)}
    columns = {
        say("Lot"): [*map(_LINK.format, ids[:linked]), *map(str, ids[linked:])],
        say("Region"): Words(lots["region"]),
        say("Sites"): map(say.whole, lots["sites"]),
        say("Customers"): map(say.whole, lots["connections"]),
        **size,
        say("Investment ({unit})", unit=unit.label): map(unit, lots["capex_usd"]),
        say("Grant needed ({unit})", unit=unit.label): map(unit, lots["grant_needed_usd"]),
        **offer,
        say("Built"): [
            _years(first, last, say)
            for first, last in zip(lots["first_year"], lots["last_year"], strict=True)
        ],
    }
    return TextTable.of(kind.layer, columns)


def site_list(kind: Kind, lot_id: int, sites: pd.DataFrame, say: Language) -> TextTable:
    """Lists a lot's sites, each with its id and position."""
    unit = say.unit([*sites["capex_usd"], *sites["grant_needed_usd"]])
    names = sites["name"].fillna("")
    design: dict[str, Iterable[str]] = {}
    risk: dict[str, Iterable[str]] = {}
    if kind.supply == MINI_GRID:
        design = {
            say("Share that joins"): map(say.share, sites["joined_share"]),
            say("PV (kWp)"): map(say.figure, sites["pv_kwp"]),
            say("Battery (kWh)"): map(say.figure, sites["battery_kwh"]),
            say("Genset (kW)"): map(say.figure, sites["genset_kw"]),
        }
        risk[say("Grid risk")] = [
            "?" if pd.isna(at_risk) else say("yes") if at_risk else say("no")
            for at_risk in sites["grid_risk"]
        ]
    elif kind.supply == GRID:
        design = {
            say("Technology"): Words(map(say.technology, sites["technology"])),
            say("Feeder"): Words(sites["feeder"]),
        }
    columns = {
        say("Id"): map(str, sites["community_id"]),
        say("Site (latitude, longitude)"): Words(
            map(_PLACED.format, names, sites["lat"], sites["lon"])
        ),
        say("Customers"): map(say.whole, sites["customers"]),
        **design,
        say("Cost ({unit})", unit=unit.label): map(unit, sites["capex_usd"]),
        say("Grant needed ({unit})", unit=unit.label): map(unit, sites["grant_needed_usd"]),
        say("Tariff ({unit}/kWh)", unit=say.symbol): map(
            say.amount, sites["planned_tariff_per_kwh"]
        ),
        **risk,
    }
    return TextTable.of(f"sites-{lot_id}", columns)


def _amounts(lot: pd.Series, say: Language) -> list[Tile]:
    return [
        Tile(say.count(lot["sites"]), say.plural("site", "sites", lot["sites"])),
        Tile(
            say.count(lot["connections"]), say.plural("customer", "customers", lot["connections"])
        ),
        Tile(say.money(lot["capex_usd"]), say("investment")),
        Tile(say.money(lot["grant_needed_usd"]), say("grant needed")),
    ]


def _years(first: int, last: int, say: Language) -> str:
    if pd.isna(first):
        return say("no year")
    return say("from {year}", year=first) if pd.isna(last) else say.years(first, last)
