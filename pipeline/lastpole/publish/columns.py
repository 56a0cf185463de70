"""The columns of the layers that join several stages' tables, or that publishing itself makes.

The columns that other programs rely on come first, in a fixed order; whatever else a stage declares
follows them.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from lastpole.choice.tables import CHOICE
from lastpole.common.schema import Column, Table, real, text, whole
from lastpole.communities.tables import COMMUNITIES, COMMUNITY_ID
from lastpole.demand.tables import DEMAND
from lastpole.distribution.tables import NETWORK
from lastpole.economics.options import COST, MINI_GRID, STAND_ALONE
from lastpole.inputs.tables import POSITION, SITE_FACTS
from lastpole.offgrid.tables import BACKUP, PLANT, REMARKS
from lastpole.programme.tables import BUILD_YEAR, BUSINESS, COMMUNITY_MONEY, COMMUNITY_YEARS
from lastpole.publish.palette import LABELS
from lastpole.resources.tables import RESOURCES

OPTIONS = {"grid": "Grid", MINI_GRID: "Mini-grid", STAND_ALONE: "Home systems"}


def option_column(option: str, cost_column: str) -> str:
    """Names the column of `communities` that holds one COST column of one of the OPTIONS."""
    return f"lcoe_{option}" if cost_column == "lcoe" else f"{option}_{cost_column}"


def joined(*tables: Mapping[str, Column], first: str = "", without: Iterable[str] = ()) -> Table:
    """Joins the columns of several tables. Of two columns with one name, the earlier holds."""
    merged: dict[str, Column] = {}
    for table in tables:
        merged |= {name: column for name, column in table.items() if name not in merged}
    order = dict.fromkeys([*first.split(), *merged])
    return Table(**{name: merged[name] for name in order if name not in {*without, "geometry"}})


def pick(table: Mapping[str, Column], names: str) -> dict[str, Column]:
    return {name: table[name] for name in names.split()}


def _option_costs() -> dict[str, Column]:
    columns = {}
    for option, title in OPTIONS.items():
        for name, column in COST.items():
            keeps_case = column.label[:2].isupper()
            label = column.label if keeps_case else column.label[0].lower() + column.label[1:]
            columns[option_column(option, name)] = replace(
                column, label=f"{title}: {label}", meaning=f"{title} option. {column.meaning}"
            )
    return columns


BACKUP_SIZES = {
    f"backup_{name}": replace(BACKUP[name], label=f"Backup: {label}")
    for name, label in (
        ("supply", "plant"),
        ("placement", "placement"),
        ("pv_kwp", "PV (kWp)"),
        ("battery_kwh", "battery (kWh)"),
        ("genset_kw", "genset (kW)"),
    )
}

ID = {"community_id": COMMUNITY_ID}
PLACE = {**ID, **pick(COMMUNITIES, "name region")}

COMMUNITY_COLUMNS = joined(
    ID,
    COMMUNITY_YEARS,
    pick(COMMUNITY_MONEY, "capex_usd"),
    CHOICE,
    COMMUNITIES,
    DEMAND,
    pick(RESOURCES, "ghi_kwh_m2_year"),
    {"mini_grid_supply": replace(PLANT["supply"], label="Cheapest mini-grid")},
    REMARKS,
    COMMUNITY_MONEY,
    _option_costs(),
    first="""community_id name region population households new_connections demand_kwh_year peak_kw
    ghi_kwh_m2_year grid_distance_km break_even_km lcoe_grid lcoe_mini_grid lcoe_stand_alone
    technology lcoe capex_usd npc_usd reason""",
    without=[
        *SITE_FACTS,
        *(option_column(option, "present_kwh") for option in OPTIONS),
        *(option_column(STAND_ALONE, part) for part in ("network_usd", "line_usd")),
    ],
)

MINI_GRID_COLUMNS = joined(
    PLACE,
    pick(DEMAND, "customers demand_kwh_year peak_kw"),
    pick(COMMUNITIES, "households"),
    COST,
    BUILD_YEAR,
    PLANT,
    NETWORK,
    BUSINESS,
    RESOURCES,
    POSITION,
    first="""community_id pv_kwp battery_kwh inverter_kw genset_kw served_fraction
    renewable_fraction topology layout lv_km max_voltage_drop_pct capex_usd lcoe""",
)

SUMMARY = Table(
    **pick(COMMUNITY_COLUMNS, "region technology"),
    communities=whole("Communities", "How many take this technology."),
    **pick(COMMUNITY_COLUMNS, "population households new_connections demand_kwh_year"),
    **pick(COST, "capex_usd npc_usd co2_t_year present_kwh"),
    mv_km=real("New MV lines (km)", "Each line counts in the region of a community that it feeds."),
    **pick(NETWORK, "lv_km"),
    **pick(PLANT, "pv_kwp battery_kwh"),
    lcoe=replace(COST["lcoe"], meaning="The row's cost over its energy. It cannot be summed."),
    **pick(COMMUNITY_COLUMNS, "planned_population supplied_households interim_usd override_usd"),
    line_capex_usd=real("MV lines and taps ($)", "Their part of the investment."),
    reinforcement_usd=real("Reinforcement ($)", "Its part of the investment."),
    backup_capex_usd=real("Backup investment ($)", "The part of the investment for grid outages."),
    backup_npc_usd=real("Backup present cost ($)", "The part of the present cost for them."),
    backup_co2_t_year=real("Backup CO2 (t/year)", "The part of the CO2 for them."),
    **pick(CHOICE, "added_kw"),
    power_plants_usd=real(
        "Power plants, outside the investment ($)",
        "For that added peak. The price of energy pays for them, so `capex_usd` leaves them out.",
    ),
)

OVERVIEW = Table(
    technology=text("Technology", "The one that most of the square's people have or get."),
    population=real("Population", "People, as given. A town is spread over a disc of its area."),
    people_per_km2=real("Density (people/km2)", "Over the whole square."),
    shade=real("Shade", "How strongly it is drawn: density on a logarithmic scale, from 0 to 1."),
    **{
        f"{technology}_population": real(f"{label}: people", "Those whose community takes it.")
        for technology, label in LABELS.items()
    },
    new_connections=real("New connections", "Households that have no supply yet."),
    **pick(COST, "capex_usd"),
    lcoe=SUMMARY["lcoe"],
    break_even_km=replace(CHOICE["break_even_km"], meaning="The mean, weighted by people."),
    lcoe_margin=replace(CHOICE["lcoe_margin"], meaning="The mean, weighted by connections."),
    build_year=replace(BUILD_YEAR["build_year"], meaning="The mean, weighted by connections."),
)

RUN = Table(
    key=text("Key", "A fact's name, or a setting's dotted key."),
    value=text("Value", "Text; for a setting, a notice or an unused column, JSON."),
    kind=text(
        "Kind",
        "`study`, `warning`, `notice`, `input`, `unused` (an input's column that was not used), "
        "`column` or `setting`. A warning that can change the plan has a key that starts with "
        "`caution.`, and these come first. The notice with the same number holds its code, "
        "figures and remedy.",
    ),
)

PROFILES = Table(
    key=text("Key", "A `pv_profile` or `wind_profile` of `mini_grids`, or `load`."),
    hours=Column("object", "Hours", "The hourly values as a zlib-compressed NumPy `.npy` file."),
)
