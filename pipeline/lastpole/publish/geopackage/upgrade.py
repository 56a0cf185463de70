"""Reads a result of any format as one of today's, so that no other code knows the difference.

A layer that an older file lacks is empty, and a column that it lacks is NULL, unless it follows
from the file's other columns.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lastpole.inputs.tables import Bounds
from lastpole.publish.geopackage import reading
from lastpole.publish.tables import LAYERS
from lastpole.settings.model import Settings

Derive = Callable[[pd.DataFrame, Settings], ArrayLike]


def _margin(lcoe: pd.DataFrame, _: Settings) -> ArrayLike:
    lowest, second = np.sort(lcoe.to_numpy(float), axis=1).T[:2]
    return second / lowest - 1


def _development_usd(kw: pd.DataFrame, settings: Settings) -> ArrayLike:
    return kw.sum(axis=1) * settings.mini_grid.development_cost_per_kw


# By layer and column: the columns that it follows from, and how.
_DERIVED: dict[str, dict[str, tuple[str, Derive]]] = {
    "communities": {
        # In format 1 no people were added, and only the grid supplied anyone.
        "planned_population": ("population", lambda row, _: row.population),
        "supplied_households": (
            "households new_connections",
            lambda row, _: row.households - row.new_connections,
        ),
        "supplied_by": ("supplied", lambda row, _: row.supplied.map({True: "grid", False: None})),
        "urban_share": ("urban", lambda row, _: row.urban),
        "lcoe_margin": ("lcoe_grid lcoe_mini_grid lcoe_stand_alone", _margin),
    },
    "mini_grids": {
        "development_usd": ("pv_kwp genset_kw gasifier_kw wind_kw turbine_kw", _development_usd),
    },
}


def read_layer(
    path: Path,
    name: str,
    columns: Sequence[str] | None = None,
    *,
    settings: Callable[[], Settings],
    equal: Mapping[str, int | str] | None = None,
    bounds: Bounds | None = None,
) -> pd.DataFrame:
    """Reads a layer of a result, as `reading.read_layer` does, and fills in what follows."""
    layer, stored = LAYERS[name], reading.stored_columns(path, name)
    table = reading.read_layer(path, name, layer, columns, equal=equal, bounds=bounds)
    for column, (sources, derive) in _DERIVED.get(name, {}).items():
        if column in table and column not in stored:
            given = reading.read_layer(
                path, name, layer, sources.split(), equal=equal, bounds=bounds
            )
            values = pd.Series(derive(given, settings()))
            table[column] = values.astype(layer.columns[column].dtype)
    return table
