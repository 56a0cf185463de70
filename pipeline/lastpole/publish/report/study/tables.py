"""The report's tables of the whole plan, whether or not the roll-out finishes it."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
from markupsafe import Markup

from lastpole.economics.options import ON_GRID, TECHNOLOGIES
from lastpole.offgrid.tables import REAL_CUSTOMER_DECILES
from lastpole.publish import formats
from lastpole.publish.geopackage.summary import grand_total, totals
from lastpole.publish.language import Language
from lastpole.publish.palette import COLOURS
from lastpole.publish.report.lots.kinds import KINDS, for_tender
from lastpole.publish.report.tabular import PART, TOTAL, TextTable, Words
from lastpole.publish.result import Result

_MOST_REGIONS, _MOST_INTERCONNECTED, _MOST_SITES = 100, 10, 200
_SIZES = {0: "Smallest", 1: "A tenth are below", 5: "Median", 9: "A tenth are above", 10: "Largest"}


def technologies(result: Result, say: Language) -> list[TextTable]:
    """Sets out whom each technology serves at what cost, and what the investment buys."""
    summary = result.table("summary")
    by_technology = totals(summary, "technology")
    rows = pd.concat([by_technology, totals(summary)])
    names = {"Technology": Words([*map(say.technology, by_technology.index), "Total"])}
    styles, unit = [*by_technology.index, TOTAL], say.unit(rows["capex_usd"])
    bought = {
        f"Net present cost ({unit.label})": map(unit, rows["npc_usd"]),
        "First-year demand (MWh)": map(say.figure, rows["demand_kwh_year"] / 1000),
        "MV lines (km)": map(say.figure, rows["mv_km"]),
        "LV lines (km)": map(say.figure, rows["lv_km"]),
        "Mini-grid PV (kWp)": map(say.figure, rows["pv_kwp"]),
        "Mini-grid batteries (kWh)": map(say.figure, rows["battery_kwh"]),
        "CO\N{SUBSCRIPT TWO} (t/year)": map(say.figure, rows["co2_t_year"]),
    }
    return [
        TextTable.of("technologies", {**names, **_amounts(rows, say)}, styles),
        TextTable.of("bought", {**names, **bought}, styles),
    ]


def regions(result: Result, say: Language) -> TextTable:
    """Sets out the regions, with the largest investment first; nothing if there is only one."""
    summary = result.table("summary")
    named = summary.assign(region=summary["region"].fillna("(no region)"))
    if named["region"].nunique() < 2:
        return TextTable("regions", [])
    largest = totals(named, "region")["capex_usd"].fillna(0).nlargest(_MOST_REGIONS).index
    named["region"] = named["region"].where(named["region"].isin(largest), "(all other regions)")
    rows = totals(named, "region").sort_values("capex_usd", ascending=False, kind="stable")
    split = totals(named, "region", "technology")["new_connections"].unstack().fillna(0)
    bars = [*map(_bar, split.loc[rows.index].to_dict("records")), _bar(split.sum().to_dict())]
    columns = {
        "Region": Words([*rows.index, "Total"]),
        **_amounts(pd.concat([rows, totals(summary)]), say),
        "New connections by technology": Words(bars),
    }
    return TextTable.of("regions", columns, [*[""] * len(rows), TOTAL])


def grid(result: Result, say: Language) -> TextTable:
    """Splits the grid's investment, and sets the power plants apart."""
    summary = result.table("summary")
    total = grand_total(summary[summary["technology"].isin(ON_GRID)]).fillna(0)
    if not total["capex_usd"]:
        return TextTable("grid", [])
    parts = total[["line_capex_usd", "reinforcement_usd", "backup_capex_usd"]]
    plants = f"Outside all totals: power plants for {say.figure(total['added_kw'] / 1000)} MW"
    lines = {
        "Village networks and connections": total["capex_usd"] - parts.sum(),
        "New MV lines and taps": total["line_capex_usd"],
        "Reinforcement of today's grid": total["reinforcement_usd"],
        "Backups for the outages": total["backup_capex_usd"],
        "Total": total["capex_usd"],
        plants: total["power_plants_usd"],
    }
    unit = say.unit([total["capex_usd"]])
    columns = {
        "The grid, existing and extended": Words(lines),
        f"Investment ({unit.label})": map(unit, lines.values()),
    }
    return TextTable.of("grid", columns, ["", "", "", "", TOTAL, PART])


def mini_grid_sizes(result: Result, say: Language) -> TextTable:
    """Sets the plan's mini-grids beside real ones, by their customers."""
    customers = result.table("mini_grids", ["customers"])["customers"].to_numpy(float)
    if not len(customers):
        return TextTable("sizes", [])
    columns = {
        "Customers of a mini-grid": Words(_SIZES.values()),
        "This plan": [say.whole(np.quantile(customers, decile / 10)) for decile in _SIZES],
        "Real sites": [say.whole(REAL_CUSTOMER_DECILES[decile]) for decile in _SIZES],
    }
    return TextTable.of("sizes", columns)


def tiers(result: Result, say: Language) -> TextTable:
    """Counts the households that the roll-out reaches, by tier and kind of supply."""
    table = result.table("access_by_tier")
    homes = table.pivot_table("new_connections", "tier", "supply", "sum", 0, sort=False)
    homes = homes[homes.sum(axis="columns") >= 0.5].sort_index()
    columns = {
        "Households reached": Words(f"Tier {tier}" for tier in homes.index),
        **{say.technology(name): map(say.whole, homes[name]) for name in homes},
        "Total": map(say.whole, homes.sum(axis="columns")),
    }
    return TextTable.of("tiers", columns)


def targets(result: Result, say: Language) -> TextTable:
    """Sets each access target beside what is reached and connected, with what would meet it."""
    rows = result.table("access_targets")
    connected = result.table("rollout").set_index("calendar_year")["connected_share"]
    at_the_time = connected.reindex(rows["calendar_year"], method="ffill")
    columns = {
        "By the end of": Words(rows["calendar_year"]),
        "Target": map(say.share, rows["target_share"]),
        "Reached": map(say.share, rows["access_share"]),
        "Connected": map(say.share, at_the_time),
        "People short": map(say.whole, rows["missed_people"]),
        "What it would take": Words(map(say.converted, rows["remedy"].fillna("It is met."))),
    }
    return TextTable.of("targets", columns)


def lots(result: Result, say: Language) -> TextTable:
    """Adds up each kind of lot."""
    tables = {kind: rows for kind in KINDS if len(rows := result.table(kind.layer))}
    if not tables:
        return TextTable("lots", [])
    amounts = ["sites", "connections", "capex_usd", "capital_grant_usd", "grant_needed_usd"]
    sums = pd.DataFrame(
        {"lots": len(rows), "held": len(rows) - len(for_tender(rows)), **rows[amounts].sum()}
        for rows in tables.values()
    )
    sums.loc[len(sums)] = sums.sum()
    unit = say.unit(sums["capex_usd"])
    columns = {
        "Kind": Words([*(say.technology(kind.supply) for kind in tables), "Total"]),
        "Lots": map(formats.number, sums["lots"]),
        "Of them ruled out": [formats.number(held or None) for held in sums["held"]],
        "Sites": map(say.whole, sums["sites"]),
        "Customers": map(say.whole, sums["connections"]),
        f"Investment ({unit.label})": map(unit, sums["capex_usd"]),
        f"Capital grant ({unit.label})": map(unit, sums["capital_grant_usd"]),
        f"Viability gap ({unit.label})": map(unit, sums["grant_needed_usd"]),
    }
    return TextTable.of("lots", columns, [*[""] * len(tables), TOTAL])


def interconnected(result: Result, say: Language) -> TextTable:
    """Lists the interconnected mini-grids that save most."""
    plants = result.table("interconnected")
    best = plants[plants["saving_usd_year"] > 0].nlargest(_MOST_INTERCONNECTED, "saving_usd_year")
    unit = say.unit(best["capex_usd"])
    columns = {
        "Greatest savings": Words(_sites(best)),
        "Id": map(str, best["community_id"]),
        "Grid (hours a day)": map(say.figure, best["grid_hours"]),
        "Customers": map(say.whole, best["customers"]),
        "Plant": Words(map(formats.words, best["supply"])),
        f"Investment ({unit.label})": map(unit, best["capex_usd"]),
        f"Tariff ({say.symbol}/kWh)": map(say.amount, best["tariff_per_kwh"]),
        f"Saving a year ({unit.label})": map(unit, best["saving_usd_year"]),
    }
    return TextTable.of("interconnected-sites", columns)


def short_list(result: Result, say: Language) -> TextTable:
    """Lists the best mini-grid sites."""
    sites, money = result.table("short_list").head(_MOST_SITES), say.symbol
    unit = say.unit(sites["capex_usd"])
    risks = sites["grid_risk"].map({True: "yes", False: "no"}).astype("string").fillna("?")
    columns = {
        "Rank": map(str, sites["rank"]),
        "Site": Words(_sites(sites)),
        "Id": map(str, sites["community_id"]),
        "Lot": map(str, sites["lot_id"]),
        "Customers": map(say.whole, sites["customers"]),
        "PV (kWp)": map(say.figure, sites["pv_kwp"]),
        f"Investment ({unit.label})": map(unit, sites["capex_usd"]),
        f"Lowest tariff ({money}/kWh)": map(say.amount, sites["tariff_per_kwh"]),
        f"Gap per customer ({money})": map(say.amount, sites["grant_needed_per_connection_usd"]),
        "Built": list(Words(sites["calendar_year"])),
        "Grid risk": risks,
    }
    return TextTable.of("short-list", columns)


def _amounts(rows: pd.DataFrame, say: Language) -> dict[str, list[str]]:
    """Formats rows of the summary, or sums of them."""
    unit, homes = say.unit(rows["capex_usd"]), rows["new_connections"]
    columns = {
        "Communities": map(say.whole, rows["communities"]),
        "People": map(say.whole, rows["population"]),
        "New connections": map(say.whole, homes),
        f"Investment ({unit.label})": map(unit, rows["capex_usd"]),
        f"Per connection ({say.symbol})": map(
            say.amount, rows["capex_usd"] / homes.mask(homes == 0)
        ),
        f"LCOE ({say.symbol}/kWh)": map(say.amount, rows["lcoe"]),
    }
    return {heading: list(cells) for heading, cells in columns.items()}


def _sites(rows: pd.DataFrame) -> list[str]:
    """Names each site with its region. One with no name goes by its position."""
    return [
        (f"{row.lat:.3f}, {row.lon:.3f}" if pd.isna(row.name) else row.name)
        + ("" if pd.isna(row.region) else f" ({row.region})")
        for row in rows[["name", "region", "lon", "lat"]].itertuples()
    ]


def _bar(amounts: Mapping[str, float]) -> Markup:
    parts = (
        f'<i style="flex:{amounts[name]:.0f};background:{COLOURS[name]}"></i>'
        for name in TECHNOLOGIES
        if amounts.get(name, 0) > 0
    )
    return Markup(f'<div class="bar">{"".join(parts)}</div>')
