"""Reads hydro sites."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.inputs.checks import repeats
from lastpole.inputs.parsing import geometry
from lastpole.inputs.parsing.columns import POSITION_FIELDS, LayerSpec
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.parsing.sheets import read_table
from lastpole.inputs.tables import HYDRO

_SPEC = LayerSpec(
    {
        **POSITION_FIELDS,
        "id": repeats.ID_HEADINGS,
        "name": "(site|river)_name site nom nome nombre",
        "power_kw": "kw (potential|capacity|hydro)_kw hydropower",
        "power_mw": "mw (potential|capacity|hydro)_mw",
        "head_m": "(gross)?_head(m)? (hauteur_de)?_chute(m)? (caida|queda|salto)(brut[ao])?(m)?",
        "flow_m3_s": "flow (discharge|debit|caudal|vazao)(m3s)? q_m3_s",
        "flow_l_s": "discharge_l_s",
    },
    needs=(("power_kw", "power_mw", "head_m"), ("power_kw", "power_mw", "flow_m3_s", "flow_l_s")),
    shapes=(0,),
    layers="hydro",
    look_alikes={"^status$|statut|^built$|existing": ()},
)


def read_hydro(log: FileLog) -> pd.DataFrame | None:
    """Reads HYDRO sites: their power in kW, or head in m and flow in m3/s."""
    return read_table(log, _SPEC, _hydro)


def _hydro(rows: Rows) -> pd.DataFrame:
    geometry.positions(rows)
    columns = {
        "lon": rows.lon,
        "lat": rows.lat,
        "power_kw": np.fmin(rows.number("power_kw"), rows.number("power_mw") * 1000),
        "head_m": rows.number("head_m", high=2000),
        "flow_m3_s": np.fmin(rows.number("flow_m3_s"), rows.number("flow_l_s") / 1000),
    }
    usable = (columns["power_kw"] > 0) | (columns["head_m"] * columns["flow_m3_s"] > 0)
    rows.leave_out(~usable, "no power, nor head and flow")
    repeats.leave_out(rows)
    return HYDRO.frame({name: column[rows.kept] for name, column in columns.items()})
