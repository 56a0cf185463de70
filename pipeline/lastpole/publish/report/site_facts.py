"""The tables about one community, which the terminal and its site sheet share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import pandas as pd

from lastpole.economics.options import PARTS
from lastpole.publish.columns import OPTIONS
from lastpole.publish.formats import DASH, dollars, figure, local, month, number, percent, words
from lastpole.publish.report.site import Site
from lastpole.publish.tables import LAYERS
from lastpole.settings.sections.business import Currency

Facts = list[tuple[str, str]]

_PLANT_SIZES = (
    "pv_kwp battery_kwh inverter_kw genset_kw diesel_l_year wind_kw turbine_kw gasifier_kw "
    "feedstock_t_year electrolyser_kw hydrogen_kwh fuel_cell_kw"
)
_BACKUP_PARTS = (
    ("backup_npc_usd", "Of the present cost, for outages ($)", 0),
    ("backup_capex_usd", "Of the investment, backup ($)", 0),
    ("backup_co2_t_year", "Of the CO2, for outages (t/year)", 1),
)
_LONGEST_VALUE = 40
_NPC, _LCOE, _INVESTMENT = "Net present cost ($)", "LCOE ($/kWh)", "Investment"


@dataclass(frozen=True)
class FactTable:
    """Rows of text, each a label and its figures. Without `headings` there is one figure.

    `totals` are the labels of rows to stress, and `chosen` is the place of a column to stress.
    """

    name: str
    title: str
    rows: Sequence[Sequence[str]]
    headings: Sequence[str] = ()
    totals: Sequence[str] = ()
    chosen: int | None = None


def tables(site: Site, currency: Currency) -> list[FactTable]:
    """Lists each option's cost, what is to be built, and what else applies to the community."""
    found = [_options(site), _pairs("project", "The project", _project(site))]
    if site.mini_grid is not None:
        found.append(_pairs("business", "Business case", _business(site.mini_grid.row, currency)))
    if site.interconnected is not None:
        title = "An interconnected mini-grid, outside the plan"
        found.append(
            _pairs("interconnected", title, _interconnected(site.interconnected, currency))
        )
    found.append(_pairs("given", "From your file", _passed_through(site)))
    return [table for table in found if table.rows]


def bill(site: Site) -> list[FactTable]:
    """Lists a mini-grid's bill of materials; nothing for other communities."""
    if site.mini_grid is None:
        return []
    lines = site.mini_grid.bill
    rows = [
        (
            line.item,
            figure(line.quantity) + ("" if line.unit == "each" else f" {line.unit}"),
            figure(line.unit_cost_usd),
            number(line.cost_usd),
        )
        for line in lines.itertuples()
    ]
    rows.append((_INVESTMENT, "", "", number(lines["cost_usd"].sum())))
    headings = ("Item", "Quantity", "Each ($)", "Cost ($)")
    return [FactTable("bill", "Bill of materials", rows, headings, [_INVESTMENT])]


def _pairs(name: str, title: str, facts: Iterable[tuple[str, str]]) -> FactTable:
    """Makes a table of the facts that apply."""
    return FactTable(
        name, title, [(label, value) for label, value in facts if value.strip(f"{DASH}; ")]
    )


def _options(site: Site) -> FactTable:
    shown = {
        **{part: (column.label.capitalize(), 0) for part, column in PARTS.items()},
        "npc_usd": (_NPC, 0),
        "lcoe": (_LCOE, 3),
        "capex_usd": ("Investment at the start ($)", 0),
        "co2_t_year": ("CO2 (t/year)", 1),
    }
    rows = [
        [label, *(number(site.cost(option, column), decimals) for option in site.options)]
        for column, (label, decimals) in shown.items()
    ]
    if site.row["backup_npc_usd"] > 0:
        rows += [
            [label, *(number(site.row[column], n) if o == "grid" else DASH for o in site.options)]
            for column, label, n in _BACKUP_PARTS
        ]
    return FactTable(
        "options",
        "Each option's present cost, by part",
        [row for row in rows if set(row[1:]) - {DASH}],
        ["", *(OPTIONS[option] for option in site.options)],
        (_NPC, _LCOE),
        1 + site.options.index(site.chosen) if site.chosen in site.options else None,
    )


def _project(site: Site) -> Facts:
    facts: Facts = []
    if site.mini_grid is not None:
        plant, columns = site.mini_grid.row, LAYERS["mini_grids"].columns
        worst = f"{month(plant['worst_month'])}; {percent(plant['worst_month_served_fraction'], 1)}"
        facts += [
            ("Supply", f"{words(plant['supply'])}; {words(plant['architecture'])}"),
            *((columns[size].label, figure(plant[size])) for size in _PLANT_SIZES.split()),
            ("Demand served in the hardest year", percent(plant["served_fraction"], 1)),
            ("Hours without full supply in it", number(plant["hours_without_supply"])),
            ("Worst month; served in it", worst if pd.notna(plant["worst_month"]) else DASH),
            ("Renewable share", percent(plant["renewable_fraction"])),
        ]
    if (network := site.network) is not None:
        kind = f"{words(network['topology'])}; {words(network['system'])}"
        lengths = f"{figure(network['lv_km'])}; {figure(network['service_km'])}"
        facts += [
            (f"Network, {network['layout']}", kind),
            ("LV lines; service drops (km)", lengths),
            ("Poles", number(network["poles"])),
            ("Transformers (kVA)", figure(network["transformer_kva"])),
            ("Worst voltage drop", percent(network["max_voltage_drop_pct"] / 100, 1)),
        ]
        if pd.notna(network.get("backup_supply")):
            facts.append((f"Backup, {network['backup_placement']}", _sizes(network, "backup_")))
    customers = site.row["customers"] or None
    interim = f"from {site.row['interim_year']}, for {dollars(site.row['interim_usd'])}"
    return [
        *facts,
        ("Customers", number(customers)),
        ("Investment per customer", dollars(customers and site.row["capex_usd"] / customers)),
        ("Feeder", DASH if pd.isna(site.row["feeder"]) else site.row["feeder"]),
        ("Its share of line investment", dollars(site.row["line_capex_usd"])),
        ("Its share of reinforcement", dollars(site.row["reinforcement_usd"] or None)),
        ("Added to the grid's peak (kW)", figure(site.row["added_kw"])),
        ("Finished in", _year(site.row)),
        ("Interim home systems", interim if pd.notna(site.row["interim_year"]) else DASH),
    ]


def _year(row: pd.Series) -> str:
    if pd.notna(row["calendar_year"]):
        return str(row["calendar_year"])
    return DASH if pd.isna(row["build_year"]) else f"year {row['build_year']} of the roll-out"


def _sizes(row: pd.Series, prefix: str = "") -> str:
    units = {"pv_kwp": "kWp PV", "battery_kwh": "kWh battery", "genset_kw": "kW genset"}
    sizes = {unit: row[prefix + column] for column, unit in units.items()}
    return "; ".join(f"{figure(size)} {unit}" for unit, size in sizes.items() if size > 0)


def _price(usd: float, decimals: int, currency: Currency) -> str:
    """Formats a tariff or a bill, also in the local money if there is one."""
    converted = local(usd, currency)
    return dollars(usd, decimals) + ("" if converted == DASH else f" ({converted})")


def _business(row: pd.Series, currency: Currency) -> Facts:
    needed = row["grant_needed_per_connection_usd"]
    beyond = ", above the investment" if needed > row["cost_per_connection_usd"] else ""
    funding = (dollars(row[f"{source}_usd"]) for source in ("grant", "equity", "loan"))
    advances = (dollars(row[name] or None) for name in ("bridge_loan_usd", "reserve_usd"))
    joined = (percent(row[name]) for name in ("joined_first_year_share", "joined_share"))
    insolvent = ": runs out of cash" if row["charged_per_kwh"] < row["tariff_per_kwh"] else ""
    charged = _price(row["charged_per_kwh"], 3, currency) + insolvent
    payback = row["payback_years"]
    risk = "not checked" if pd.isna(row["grid_risk"]) else "yes" if row["grid_risk"] else "no"
    return [
        ("Grant; equity; loan", "; ".join(funding)),
        ("Bridge loan for the grant; start-up reserve", "; ".join(advances)),
        ("Joining fee", _price(row["joining_fee_usd"], 2, currency)),
        ("Join in year 1; in the end (modelled)", "; ".join(joined)),
        ("Stolen or unpaid", percent(row["unpaid_fraction"], 1)),
        ("Lowest tariff per kWh", _price(row["tariff_per_kwh"], 3, currency)),
        ("The same if all joined and paid", _price(row["tariff_all_paying_per_kwh"], 3, currency)),
        ("Monthly bill at the lowest tariff", _price(row["monthly_bill_usd"], 2, currency)),
        ("What households can pay", _price(row["ability_to_pay_usd_month"], 2, currency)),
        ("Grant needed for that", dollars(row["grant_needed_usd"])),
        ("Grant needed per connection", dollars(needed) + beyond),
        ("Tariff charged per kWh", charged),
        ("Monthly revenue per user", dollars(row["revenue_per_user_usd_month"], 2)),
        ("IRR: project; equity", f"{percent(row['irr'], 1)}; {percent(row['equity_irr'], 1)}"),
        ("Payback", "never" if pd.isna(payback) else f"{number(payback, 1)} years"),
        ("Licence class", words(row["licence"])),
        ("Rank; lot", f"{number(row['rank'])}; {number(row['lot_id'])}"),
        ("At risk from the grid", risk),
        ("Kept off the short list by", words(row["ruled_out"])),
    ]


def _interconnected(row: pd.Series, currency: Currency) -> Facts:
    saving = row["saving_usd_year"]
    return [
        ("Customers, connected or not", number(row["customers"])),
        ("Plant", _sizes(row)),
        ("Investment", dollars(row["capex_usd"])),
        ("Bought from the grid (kWh/year)", number(row["bought_kwh_year"])),
        ("Lowest tariff per kWh", _price(row["tariff_per_kwh"], 3, currency)),
        ("Cost per kWh with the outages", _price(row["outage_cost_per_kwh"], 3, currency)),
        ("Saving a year" if saving > 0 else "Extra cost a year", dollars(abs(saving))),
    ]


def _passed_through(site: Site) -> Facts:
    def cut(text: str) -> str:
        return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}..."

    return [
        (cut(heading), cut(value) if isinstance(value, str) else f"{value:,.10g}")
        for heading, value in site.passed_through.items()
        if pd.notna(value)
    ]
