"""Converts plants to PLANT rows, and back."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.offgrid import equipment, plant
from lastpole.offgrid.costing.appraisal import Appraisal
from lastpole.offgrid.costing.assets import Components
from lastpole.offgrid.plant import BIOMASS, DIESEL, PlantDesign, Sites
from lastpole.offgrid.sizing import rounding
from lastpole.offgrid.tables import PLANT, REFERENCE_YEARS
from lastpole.settings.sections.offgrid import PlantSettings

_GROWN = REFERENCE_YEARS.index("grown")
_SIZE_COLUMNS = {
    "pv_kwp": plant.PV,
    "battery_kwh": plant.BATTERY,
    "wind_kw": plant.WIND,
    "turbine_kw": plant.HYDRO,
    "electrolyser_kw": plant.ELECTROLYSER,
    "hydrogen_kwh": plant.TANK,
    "fuel_cell_kw": plant.FUEL_CELL,
}
_ENGINE_COLUMNS = {"genset_kw": DIESEL, "gasifier_kw": BIOMASS}
_COMPONENT_COLUMNS = {name: name for name in Components._fields} | {
    "hydro_km": "hydro_line_km",
    "appliance_sets": "dc_appliance_sets",
}
# A supply's name lists what it has, in this order.
_SUPPLY_WORDS = {
    "pv_kwp": "pv",
    "wind_kw": "wind",
    "turbine_kw": "hydro",
    "battery_kwh": "battery",
    "hydrogen_kwh": "hydrogen",
    "gasifier_kw": "biomass",
    "genset_kw": "diesel",
}
_ARCHITECTURES = ("ac_central", "ac_distributed", "dc_central", "dc_distributed")


def tabulate(
    sites: Sites,
    design: PlantDesign,
    found: Appraisal,
    by_rule: equipment.Sizes,
    settings: PlantSettings,
) -> pd.DataFrame:
    """Builds the PLANT table of some plants as built."""
    _, components, units = rounding.whole_units(sites, design, settings)
    sizes = design.sizes
    amounts = _amounts(design)
    amounts |= {column: getattr(components, field) for field, column in _COMPONENT_COLUMNS.items()}
    battery, engine = sizes[:, plant.BATTERY] > 0, design.engine > 0
    columns = {
        **{name: _where(values > 0, values) for name, values in amounts.items()},
        "supply": _supply_names(amounts),
        "current": text_column(("ac", "dc"), sites.dc),
        "architecture": text_column(_ARCHITECTURES, 2 * sites.dc + design.distributed),
        "chemistry": text_column(("lithium", "lead_acid"), design.lead_acid, battery),
        "dispatch": text_column(
            ("load_following", "cycle_charging"), design.cycle_charging, engine
        ),
        "served_fraction": found.served_fraction,
        "hours_without_supply": found.short_hours,
        "worst_month": pd.arrays.IntegerArray(
            found.worst_month.astype(np.int64), found.short_hours == 0
        ),
        "worst_month_served_fraction": found.worst_month_fraction,
        "renewable_fraction": found.renewable_fraction,
        "diesel_l_year": _where(design.engine == DIESEL, found.diesel_l[:, _GROWN]),
        "feedstock_t_year": _where(design.engine == BIOMASS, found.feedstock_t),
        "battery_life_years": _where(battery, found.battery_life_years),
        "engine_life_years": _where(engine, found.engine_life_years),
        "engine_hours_year": _where(engine, found.engine_hours[:, _GROWN]),
        "fed_kwh_per_kwh": sites.fed_per_kwh,
        "close_rival": None,
        "close_rival_lcoe": np.nan,
        "close_rival_capex_usd": np.nan,
        "rule_pv_kwp": by_rule.pv_kwp,
        "rule_battery_kwh": by_rule.battery_kwh,
        **equipment.tabulate(units, sites.min_temperature_c, settings, pd.RangeIndex(len(sizes))),
    }
    for year, when in enumerate(REFERENCE_YEARS):
        columns[f"sold_kwh_{when}"] = found.sold_kwh[:, year]
        columns[f"running_usd_{when}"] = found.running_usd[:, year]
        columns[f"fuel_usd_{when}"] = _where(engine, found.fuel_usd[:, year])
    return PLANT.frame(columns, pd.RangeIndex(len(sizes)))


def rival_columns(
    design: PlantDesign, found: Appraisal, sites: Sites
) -> dict[str, Floats | ExtensionArray]:
    """Describes plants as the close rivals of PLANT rows."""
    return {
        "close_rival": _supply_names(_amounts(design)),
        "close_rival_lcoe": found.lcoe,
        "close_rival_capex_usd": found.capex_usd + sites.network_capex_usd,
    }


def backup_columns(design: PlantDesign) -> dict[str, Floats | ExtensionArray]:
    """Names and sizes plants of PV, battery and genset; NULL for what they lack."""
    parts = {"pv_kwp": plant.PV, "battery_kwh": plant.BATTERY, "genset_kw": plant.ENGINE}
    sizes = {name: design.sizes[:, column] for name, column in parts.items()}
    amounts = dict.fromkeys(_SUPPLY_WORDS, np.zeros(len(design.sizes))) | sizes
    return {"supply": _supply_names(amounts), **{n: _where(x > 0, x) for n, x in sizes.items()}}


def design_of(plants: pd.DataFrame) -> PlantDesign:
    """Reads the designs in a PLANT table."""
    sizes = np.zeros((len(plants), plant.SIZE_COUNT))
    engine = np.zeros(len(plants), dtype=np.int64)
    for name, column in _SIZE_COLUMNS.items():
        sizes[:, column] = amount(plants, name)
    for name, kind in _ENGINE_COLUMNS.items():
        sizes[:, plant.ENGINE] += amount(plants, name)
        engine[amount(plants, name) > 0] = kind
    return PlantDesign(
        sizes,
        engine,
        cycle_charging=plants["dispatch"].isin(["cycle_charging"]).to_numpy(),
        lead_acid=plants["chemistry"].isin(["lead_acid"]).to_numpy(),
        distributed=plants["architecture"].isin(_ARCHITECTURES[1::2]).to_numpy(),
    )


def components_of(plants: pd.DataFrame) -> Components:
    """Reads the components in a PLANT table."""
    return Components(
        **{field: amount(plants, column) for field, column in _COMPONENT_COLUMNS.items()}
    )


def is_dc(plants: pd.DataFrame) -> Bools:
    """Marks the plants of a PLANT table that feed a DC network."""
    return plants["current"].isin(["dc"]).to_numpy()


def amount(plants: pd.DataFrame, column: str, none: float = 0.0) -> Floats:
    """Reads a column, with `none` in place of NULL."""
    return plants[column].to_numpy(dtype=float, na_value=none)


def _amounts(design: PlantDesign) -> dict[str, Floats]:
    """Names the sizes of plants as PLANT does, with 0 for what they lack."""
    amounts = {name: design.sizes[:, column] for name, column in _SIZE_COLUMNS.items()}
    for name, kind in _ENGINE_COLUMNS.items():
        amounts[name] = design.sizes[:, plant.ENGINE] * (design.engine == kind)
    return amounts


def _where(applies: Bools, values: Floats) -> Floats:
    return np.where(applies, values, np.nan)


def text_column(
    names: Iterable[str], choice: Ints | Bools, applies: Bools | bool = True
) -> ExtensionArray:
    """Picks a name for each row by its position, or NULL where none `applies`."""
    positions = np.where(applies, choice, -1).astype(np.intp)
    return pd.array(list(names), dtype=PLANT["supply"].dtype).take(positions, allow_fill=True)


def _supply_names(amounts: dict[str, Floats]) -> ExtensionArray:
    bits = np.arange(len(_SUPPLY_WORDS))
    codes = (1 << bits) @ np.array([amounts[name] > 0 for name in _SUPPLY_WORDS])
    distinct, which = np.unique(codes, return_inverse=True)
    words = np.array(list(_SUPPLY_WORDS.values()))
    return text_column(
        ("_".join(words[(code >> bits) % 2 == 1]) for code in distinct), which, codes > 0
    )
