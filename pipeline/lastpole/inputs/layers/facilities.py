"""Reads schools, clinics and other loads that are not homes, such as mills and masts."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.inputs.checks import location_checks, repeats
from lastpole.inputs.layers import loads, status
from lastpole.inputs.layers.settlements import access
from lastpole.inputs.parsing import geometry
from lastpole.inputs.parsing.columns import POSITION_FIELDS, LayerSpec
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.parsing.sheets import read_table
from lastpole.inputs.tables import FACILITIES
from lastpole.inputs.vocabulary.loads import HOME, LOADS, NO_LOAD
from lastpole.inputs.vocabulary.status import CLOSED
from lastpole.inputs.vocabulary.words import first_known

_SPEC = LayerSpec(
    {
        **POSITION_FIELDS,
        "id": repeats.ID_HEADINGS,
        "electrified": access.FIELDS["electrified"],
        "supplied_by": access.FIELDS["supplied_by"],
        "kind": "sector amenity category secteur sec?tor categori[ae]",
        "type": "facility_type fclass facility (load|consumer|customer)_type tipo",
        "healthcare": "",
        "name": "facility_name nom nome nombre",
        "status": f"{status.STATUS_HEADINGS} functional_status",
        **loads.FIELDS,
    },
    shapes=(0, 2),
    layers="facilit|school|clinic|health|educat|hospital|loads|anchor|mill|mast|pump",
    many_layers=True,
    reads_all_columns=True,
    look_alikes={**loads.LOOK_ALIKES, access.LOOKS_LIKE_SUPPLY: ("electrified", "supplied_by")},
)


def read_facilities(log: FileLog) -> pd.DataFrame | None:
    """Reads FACILITIES."""
    return read_table(log, _SPEC, _facilities)


def _facilities(rows: Rows) -> pd.DataFrame:
    geometry.positions(rows)
    location_checks.leave_out_swapped(rows)
    status.leave_out_unused(rows, CLOSED)
    kwh_year, peak_kw = loads.kwh_year(rows), loads.peak_kw(rows)
    sector, detail, care = (rows.text(field) for field in ("kind", "type", "healthcare"))
    columns = [care, care.mask(care.notna(), "clinic"), sector, detail]
    folders = (name for name in rows.sheet.table.names if LOADS.meaning(name))
    layer = pd.Series(next(folders, None), index=sector.index, dtype=sector.dtype)
    words = sector.fillna(detail)
    kind = first_known(
        loads.kinds(rows, columns, [layer, rows.text("name").mask(sector.notna())]),
        loads.own_kinds(words),
        np.where((kwh_year > 0) | (peak_kw > 0), "other", ""),
    )
    if np.all(kind == "") and rows.sheet.is_alone:
        key = rows.log.key("columns.kind")
        remedy = f"Add a column 'kind', such as school, clinic or mill, or name it in {key}"
        raise rows.log.refusal("no column says which kind of facility each row is", remedy)
    shown = detail.fillna(sector)[rows.kept]
    rows.log.tally(
        "Kind", shown, np.where(np.isin(kind, ("", HOME, NO_LOAD)), "left out", kind)[rows.kept]
    )
    rows.leave_out(kind == "", "nothing says which kind of facility it is")
    rows.leave_out(kind == HOME, "a home is no facility")
    rows.leave_out(kind == NO_LOAD, loads.NO_CUSTOMER)
    repeats.leave_out(rows, kind)
    rows.leave_out(access.has_supply(rows), "it has supply already, and is no new load")
    found = {
        "lon": rows.lon,
        "lat": rows.lat,
        "row": rows.row,
        "name": rows.text("name"),
        "kind": kind,
        "kwh_year": kwh_year,
        "peak_kw": peak_kw,
    }
    return FACILITIES.frame({name: column[rows.kept] for name, column in found.items()})
