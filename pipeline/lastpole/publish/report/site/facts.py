"""The tables about one community, which the terminal and its site sheet share."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from lastpole.economics.options import PARTS
from lastpole.publish.formats import DASH, figure, month, percent, words
from lastpole.publish.language import Language
from lastpole.publish.report.lots.bill import bill_table
from lastpole.publish.report.site.community import MiniGridProject, Site
from lastpole.publish.report.tabular import PART, TOTAL, TextTable
from lastpole.publish.tables import LAYERS

Facts = list[tuple[str, str]]

_PLANT_SIZES = (
    "pv_kwp battery_kwh inverter_kw genset_kw diesel_l_year wind_kw turbine_kw gasifier_kw "
    "feedstock_t_year electrolyser_kw hydrogen_kwh fuel_cell_kw"
)
_BACKUP_PARTS = {"npc_usd": "for outages", "capex_usd": "for backup", "co2_t_year": "for outages"}
_LONGEST_VALUE = 40


def design(site: Site, say: Language) -> list[TextTable]:
    """Lists each option's cost, and what is to be built. A table may be empty."""
    return [
        _options(site, say),
        TextTable.pairs("project", "The project", _project(site, say)),
        *([] if site.kits is None else [bill_table("kits", "Home systems", site.kits, say)]),
        TextTable.pairs("given", "From your file", _passed_through(site)),
    ]


def money(site: Site, say: Language) -> list[TextTable]:
    """Lists who pays, and any mini-grid's business case. A table may be empty."""
    found = [TextTable.pairs("funding", "Who pays", _funding(site.row, say))]
    if site.mini_grid is not None:
        row = site.mini_grid.row
        found += [
            TextTable.pairs(
                "offer", "Financed with the grant on offer", _offer(site.mini_grid, say)
            ),
            TextTable.pairs("business", "Business case", _business(row, say)),
        ]
    if site.interconnected is not None:
        facts = _interconnected(site.interconnected, say)
        found.append(TextTable.pairs("interconnected", "An interconnected mini-grid", facts))
    return found


def _options(site: Site, say: Language) -> TextTable:
    unit = say.unit(site.cost(option, "npc_usd") for option in site.options)
    shown: dict[str, tuple[str, Callable[[float], str]]] = {
        **{
            part: (column.label.capitalize().removesuffix(" ($)"), unit)
            for part, column in PARTS.items()
        },
        "npc_usd": ("Net present cost", unit),
        "lcoe": (f"LCOE ({say.symbol}/kWh)", say.amount),
        "capex_usd": ("Investment today", unit),
        "co2_t_year": ("CO2 (t/year)", figure),
    }
    rows = []
    for column, (label, write) in shown.items():
        costs = [write(site.cost(option, column)) for option in site.options]
        rows.append(([label, *costs], TOTAL if column in ("npc_usd", "lcoe") else ""))
        if column in _BACKUP_PARTS and site.row["backup_npc_usd"] > 0:
            part = write(site.row[f"backup_{column}"])
            costs = [part if option == "grid" else DASH for option in site.options]
            rows.append(([_BACKUP_PARTS[column], *costs], PART))
    kept = [(cells, style) for cells, style in rows if set(cells[1:]) - {DASH}]
    return TextTable(
        "options",
        [cells for cells, _ in kept],
        ["", *map(say.technology, site.options)],
        f"Each option's present cost ({unit.label})",
        styles=[style for _, style in kept],
        chosen=1 + site.options.index(site.chosen) if site.chosen in site.options else None,
    )


def _project(site: Site, say: Language) -> Facts:
    facts: Facts = []
    if site.mini_grid is not None:
        plant, columns = site.mini_grid.row, LAYERS["mini_grids"].columns
        worst = f"{month(plant['worst_month'])}; {percent(plant['worst_month_served_fraction'], 1)}"
        facts += [
            ("Supply", f"{words(plant['supply'])}; {words(plant['architecture'])}"),
            *((columns[size].label, figure(plant[size])) for size in _PLANT_SIZES.split()),
            ("Demand served in the hardest year", percent(plant["served_fraction"], 1)),
            ("Hours without full supply in it", say.whole(plant["hours_without_supply"])),
            ("Worst month; served in it", worst if pd.notna(plant["worst_month"]) else DASH),
            ("Renewable share", percent(plant["renewable_fraction"])),
        ]
    if (network := site.network) is not None:
        kind = f"{words(network['topology'])}; {words(network['system'])}"
        lengths = f"{figure(network['lv_km'])}; {figure(network['service_km'])}"
        facts += [
            (f"Network, {network['layout']}", kind),
            ("LV lines; service drops (km)", lengths),
            ("Poles", say.whole(network["poles"])),
            ("Transformers (kVA)", figure(network["transformer_kva"])),
            ("Worst voltage drop", percent(network["max_voltage_drop_pct"] / 100, 1)),
        ]
        if pd.notna(network.get("backup_supply")):
            facts.append((f"Backup, {network['backup_placement']}", _sizes(network, "backup_")))
    customers = site.row["customers"] or None
    interim = f"from {site.row['interim_year']}, for {say.money(site.row['interim_usd'])}"
    return [
        *facts,
        ("Customers", say.whole(customers)),
        ("Investment per customer", say.money(customers and site.row["capex_usd"] / customers)),
        ("Feeder", DASH if pd.isna(site.row["feeder"]) else site.row["feeder"]),
        ("Its share of line investment", say.money(site.row["line_capex_usd"])),
        ("Its share of reinforcement", say.money(site.row["reinforcement_usd"] or None)),
        ("Added to the grid's peak (kW)", figure(site.row["added_kw"])),
        ("Lot", DASH if pd.isna(site.row["lot_id"]) else str(site.row["lot_id"])),
        ("Finished in", _year(site.row)),
        ("Interim home systems", interim if pd.notna(site.row["interim_year"]) else DASH),
    ]


def _year(row: pd.Series) -> str:
    if pd.notna(row["calendar_year"]):
        return str(row["calendar_year"])
    if pd.notna(row["build_year"]):
        return f"year {row['build_year']} of the roll-out"
    return DASH if pd.isna(row["lot_id"]) else "no year of the roll-out"


def _sizes(row: pd.Series, prefix: str = "") -> str:
    units = {"pv_kwp": "kWp PV", "battery_kwh": "kWh battery", "genset_kw": "kW genset"}
    sizes = {unit: row[prefix + column] for column, unit in units.items()}
    return "; ".join(f"{figure(size)} {unit}" for unit, size in sizes.items() if size > 0)


def _funding(row: pd.Series, say: Language) -> Facts:
    """The first three add up to the fourth."""
    lines = {
        "Capital grant": row["capital_grant_usd"],
        "Private or utility finance": row["private_usd"],
        "Customers' fees": row["fees_usd"],
        "Investment": row["capex_usd"],
        "Of it, backup as built": row["backup_usd"] or None,
        "Backup that is not bought": row["unfunded_backup_usd"] or None,
        "Operating subsidy a year": row["operating_subsidy_usd_year"],
        "Viability gap": row["grant_needed_usd"],
        "At a tariff per kWh of": row["planned_tariff_per_kwh"],
    }
    return [(label, say.money(usd)) for label, usd in lines.items()]


def _offer(project: MiniGridProject, say: Language) -> Facts:
    """The first four are raised at the start, and add up to the fifth."""
    start, reserve_usd = project.cash_flow.iloc[0], np.nan_to_num(project.row["reserve_usd"])
    lines = {
        "Grant paid at the start": start["grant_usd"],
        "Bridge loan, for the rest of the grant": start["bridge_loan_usd"],
        "Equity": start["equity_usd"],
        "Loan": start["loan_usd"],
        "Investment and start-up reserve": start["investment_usd"] + reserve_usd,
        "Of it, the reserve": reserve_usd or None,
        "Grant on offer, in all its stages": project.row["grant_usd"],
    }
    return [(label, say.money(usd)) for label, usd in lines.items()]


def _business(row: pd.Series, say: Language) -> Facts:
    joined = (say.share(row[name]) for name in ("joined_first_year_share", "joined_share"))
    insolvent = ": runs out of cash" if row["charged_per_kwh"] < row["tariff_per_kwh"] else ""
    payback = row["payback_years"]
    risk = "not checked" if pd.isna(row["grid_risk"]) else "yes" if row["grid_risk"] else "no"
    return [
        ("Joining fee", say.money(row["joining_fee_usd"])),
        ("Join in year 1; in the end (modelled)", "; ".join(joined)),
        ("Stolen or unpaid", percent(row["unpaid_fraction"], 1)),
        ("Lowest tariff per kWh", say.money(row["tariff_per_kwh"])),
        ("The same if all joined and paid", say.money(row["tariff_all_paying_per_kwh"])),
        ("Monthly bill at the lowest tariff", say.money(row["monthly_bill_usd"])),
        ("What households can pay a month", say.money(row["ability_to_pay_usd_month"])),
        ("Grant by the stricter cash test", say.money(row["cash_grant_usd"])),
        ("Tariff per kWh in the cash flow", say.money(row["charged_per_kwh"]) + insolvent),
        ("Monthly revenue per user", say.money(row["revenue_per_user_usd_month"])),
        ("IRR: project; equity", f"{percent(row['irr'], 1)}; {percent(row['equity_irr'], 1)}"),
        ("Payback", "never" if pd.isna(payback) else f"{figure(payback)} years"),
        ("Licence class", words(row["licence"])),
        ("Rank", str(row["rank"])),
        ("At risk from the grid", risk),
        ("Kept off the short list by", words(row["ruled_out"])),
    ]


def _interconnected(row: pd.Series, say: Language) -> Facts:
    saving = row["saving_usd_year"]
    return [
        ("Customers, connected or not", say.whole(row["customers"])),
        ("Plant", _sizes(row)),
        ("Investment", say.money(row["capex_usd"])),
        ("Of it, outside the plan", say.money(row["extra_usd"])),
        ("Bought from the grid (kWh/year)", say.whole(row["bought_kwh_year"])),
        ("Lowest tariff per kWh", say.money(row["tariff_per_kwh"])),
        ("Cost per kWh with the outages", say.money(row["outage_cost_per_kwh"])),
        ("Saving a year" if saving > 0 else "Extra cost a year", say.money(abs(saving))),
    ]


def _passed_through(site: Site) -> Facts:
    def cut(text: str) -> str:
        return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}..."

    return [
        (cut(heading), cut(value) if isinstance(value, str) else f"{value:,.10g}")
        for heading, value in site.passed_through.items()
        if pd.notna(value)
    ]
