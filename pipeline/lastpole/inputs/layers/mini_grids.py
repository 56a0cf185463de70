"""Reads the mini-grids that run already, or are committed."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from lastpole.inputs.checks import repeats
from lastpole.inputs.layers import status
from lastpole.inputs.parsing import geometry
from lastpole.inputs.parsing.columns import POSITION_FIELDS, LayerSpec
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.parsing.sheets import read_table
from lastpole.inputs.tables import MINI_GRID_SITES
from lastpole.inputs.vocabulary.status import CLOSED, EXISTING, PLANNED, PROPOSED, UNCLEAR

_SIZE = "(installed|total|pv|solar)?(capacity|size|power|puissance|potencia|capacidade?)?"
SPEC = LayerSpec(
    {
        **POSITION_FIELDS,
        **status.FIELDS,
        "id": repeats.ID_HEADINGS,
        "name": "(site|asset|project|village|community|minigrid)_name site village community nom "
        "nome nombre",
        "power_kw": f"capacity_kwp? {_SIZE}kw[pc]?",
        "power_mw": f"{_SIZE}mw[pc]?",
        "connections": "(num|no|n|number|total)?(of)?(connections|customers) households "
        "raccordements abonnes clients ligacoes clientes conexiones usuarios",
    },
    shapes=(0, 2),
    layers="mini|micro",
    many_layers=True,
    reads_all_columns=True,
    look_alikes={"capacity|puissance|potencia|^size$": ("power_kw", "power_mw")},
)
_TREATMENTS = {
    "": "taken as running",
    EXISTING: "running",
    PLANNED: "committed",
    PROPOSED: "left out",
    CLOSED: "left out",
    UNCLEAR: "left out",
}
_SERVES_WITHIN_KM = 2.0


def read_mini_grids(log: FileLog) -> pd.DataFrame | None:
    """Reads MINI_GRID_SITES."""
    return read_table(log, SPEC, _located_sites)


def _located_sites(rows: Rows) -> pd.DataFrame:
    geometry.positions(rows)
    return sites(rows)


def sites(rows: Rows) -> pd.DataFrame:
    """Converts rows whose positions are read. A site that is only proposed supplies nobody."""
    statuses, points = status.read_statuses(rows), shapely.points(rows.lon, rows.lat)
    status.report(rows, statuses, _TREATMENTS, points, _SERVES_WITHIN_KM)
    proposed = statuses.meaning == PROPOSED
    rows.caution("proposed_mini_grids", proposed, near=(points, _SERVES_WITHIN_KM), column="status")
    unused = np.isin(statuses.meaning, (PROPOSED, CLOSED, UNCLEAR))
    rows.leave_out(unused, "a mini-grid that is neither running nor committed")
    repeats.leave_out(rows)
    power_kw = np.fmin(rows.number("power_kw"), rows.number("power_mw") * 1000)
    connections = rows.number("connections", counts=True)
    columns = {
        "lon": rows.lon,
        "lat": rows.lat,
        "name": rows.text("name"),
        "power_kw": np.where(power_kw > 0, power_kw, np.nan),
        "connections": np.where(connections > 0, connections, np.nan),
        "committed": statuses.meaning == PLANNED,
    }
    return MINI_GRID_SITES.frame({name: column[rows.kept] for name, column in columns.items()})
