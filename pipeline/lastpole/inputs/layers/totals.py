"""Reads official totals by region."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.spelling import region_key
from lastpole.inputs.layers.settlements import access
from lastpole.inputs.layers.settlements.headings import REGION
from lastpole.inputs.layers.settlements.headings import SPEC as SETTLEMENT_COLUMNS
from lastpole.inputs.parsing.columns import LayerSpec
from lastpole.inputs.parsing.file_log import FileLog, listed
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.parsing.sheets import read_table

_SPEC = LayerSpec(
    {
        "region": f"{REGION} name",
        "population": SETTLEMENT_COLUMNS.fields["population"],
        "population_thousands": SETTLEMENT_COLUMNS.fields["population_thousands"],
        **access.SHARE_FIELDS,
        "electrified_share": f"{access.SHARE_FIELDS['electrified_share']} access electrified",
        "grid_hours": access.FIELDS["grid_hours"],
    },
    needs=(("population", "population_thousands", *access.SHARE_FIELDS, "grid_hours"),),
    layers="total",
    look_alikes={
        access.LOOKS_LIKE_HOURS: ("grid_hours",),
        "elec|access|acces": tuple(access.SHARE_FIELDS),
        "^pop|population$": ("population", "population_thousands"),
    },
)


def read_totals(log: FileLog) -> pd.DataFrame | None:
    """Reads each region's `population`, `share` with supply and `grid_hours`; any may be NaN."""
    return read_table(log, _SPEC, _totals)


def _totals(rows: Rows) -> pd.DataFrame:
    population = rows.number("population", low=1, counts=True)
    population = np.fmin(population, rows.number("population_thousands", low=0.001) * 1000)
    region = rows.text("region").fillna("")
    if (twice := region[region.map(region_key).duplicated()]).size:
        cause = f"it has several rows for {listed(twice.replace('', 'the whole country').unique())}"
        rows.log.problem(cause, "Give one row for each region, named in a column 'region'")
    share = access.stated_share(rows, population)
    found = {"region": region, "population": population, "share": share}
    return pd.DataFrame({**found, "grid_hours": access.grid_hours(rows)})[rows.kept]
