"""Reads a grid, planned_grid or substations file."""

from __future__ import annotations

import gettext
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
import pycountry
import shapely

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.economics.options import MINI_GRID
from lastpole.geometry import geo
from lastpole.geometry.geo import Geometries
from lastpole.inputs.checks import plausibility, repeats
from lastpole.inputs.layers import mini_grids, status
from lastpole.inputs.layers.grid import assets, levels
from lastpole.inputs.parsing import geometry, values
from lastpole.inputs.parsing.columns import END_FIELDS, POSITION_FIELDS, LayerSpec, name_key
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.parsing.sheets import all_rows, gather, joined
from lastpole.inputs.tables import GRID
from lastpole.inputs.vocabulary.assets import LINE
from lastpole.inputs.vocabulary.status import CLOSED, EXISTING, PLANNED, PROPOSED, UNCLEAR
from lastpole.inputs.vocabulary.words import Texts

_SPARE = "(headroom|(spare|available|free|remaining)(capacity)?|(capaci|pu|pot)[a-z]+disponi[a-z]+)"
_SPEC = LayerSpec(
    {
        **POSITION_FIELDS,
        **END_FIELDS,
        "id": repeats.ID_HEADINGS,
        "power": "",
        "kind": "type asset_type feature_type (line|network|equipment|structure|mount(ing)?)_type "
        "tipo nature type_ouvrage asset feature category categori[ae] mounting class classe fclass "
        "(asset|feature|object|facility|infrastructure)_(category|class|kind|type)",
        "highway": "",
        "name": "(line|feeder|substation|transformer|asset|site)_name feeder nom nome nombre",
        "voltage": "voltage_kv kv voltage_v (nominal|line|operating|max|rated)_voltage(kv|v)? "
        "volts?(kv)? v_nom tension(kv)? tensao(kv)? voltage_level(kv)? voltaje(kv)? "
        "(niveau|nivel)(de)?tens(ion|ao)(kv)?",
        "level": "niveau nivel",
        "kva": "(capacity|rating|size|rated|puissance|potencia)_[km]va mva",
        "headroom_kw": f"{_SPARE}kw {_SPARE}kva",
        "headroom_mw": f"{_SPARE}mw {_SPARE}mva",
        "country": "country_(name|code) iso(3|2|a3|code)? pays pais adm0(name)?",
        **status.FIELDS,
    },
    shapes=(0, 1, 2),
    layers=r"grid|line|substation|transformer|feeder|power|network|(^|[^a-z])(mv|hv|\d+.?kv)"
    r"|exist|propos|planned|ligne|linha|r[eé]seau|poste|subesta|transfo|(^|[^a-z])(rede?|mt|hta)\b",
    many_layers=True,
    reads_all_columns=True,
    look_alikes={
        "headroom|spare|availab|dispon|^loading|^load(kw|mw)": ("headroom_kw", "headroom_mw"),
        "volt|tension|tensao|kv$": ("voltage",),
        "status|statut|^etat|situac|built|constru|energi[sz]|commission|completion": (
            "status",
            "built",
            "planned",
        ),
    },
)
_TREATMENTS = {
    "": "taken as built",
    EXISTING: "built",
    PLANNED: "planned",
    PROPOSED: "planned",
    CLOSED: "left out",
    UNCLEAR: "taken as not yet built",
}


@dataclass(frozen=True)
class GridFile:
    """A file's GRID, and the MINI_GRID_SITES found among it; None for what it lacks."""

    grid: pd.DataFrame | None
    mini_grids: pd.DataFrame | None


def read_grid(log: FileLog) -> GridFile:
    """Reads the file. All its layers are looked at together, since each explains the others."""
    batches = all_rows(log, _SPEC)
    shapes = [geometry.shapes(rows) for rows in batches]
    for sheet in zip(batches, shapes, strict=True):
        plausibility.leave_out_impossible(*sheet, assets.REACH_KM)
    found = list(zip(batches, shapes, assets.identify(batches, shapes), strict=True))
    sites = [_mini_grids(*sheet) for sheet in found if np.any(sheet[2] == MINI_GRID)]
    grid = gather(log, batches, [_grid(*sheet) for sheet in found])
    return GridFile(grid, joined(sites))


def _mini_grids(rows: Rows, shapes: Geometries, asset: Texts) -> pd.DataFrame:
    """Hands the mini-grids among the rows to their own reader."""
    sites = rows.read_as(mini_grids.SPEC, asset == MINI_GRID)
    geometry.centres(sites, shapes)
    rows.log.note("mini_grids_in_grid")
    found = mini_grids.sites(sites)
    rows.kept &= asset != MINI_GRID
    return found


def _grid(rows: Rows, shapes: Geometries, asset: Texts) -> pd.DataFrame:
    is_line = asset == LINE
    rows.fault(is_line & (shapely.length(shapes) == 0), "a line of no length")
    outlined = ~is_line & (shapely.get_dimensions(shapes) > 0)
    shapes[outlined] = shapely.points(*geometry.middle(shapes[outlined])[:2])
    planned = _planned(rows, shapes)
    voltage_kv, level = levels.read_levels(rows, is_line, shapes)
    repeats.leave_out(rows, asset, voltage_kv, level, planned, shapes=shapes)
    plausibility.check_mv_spans(rows, shapes, is_line & (level == "mv"), assets.REACH_KM)
    shapes[~rows.kept] = None
    parts, owner = geometry.single_parts(shapes)
    lines = shapely.get_dimensions(parts) == 1
    sound = np.where(is_line[owner], shapely.length(parts) > 0, ~lines)
    parts, owner = parts[sound], owner[sound]
    columns = {
        "kind": asset[owner],
        "name": rows.text("name").array[owner],
        "voltage_kv": voltage_kv[owner],
        "level": level[owner],
        "planned": planned[owner],
        "abroad": _abroad(rows)[owner],
        "headroom_kw": _headroom_kw(rows, parts, owner),
        "geometry": parts,
    }
    return GRID.frame(columns)


def _planned(rows: Rows, shapes: Geometries) -> Bools:
    """Tells what is not built yet, and leaves out what is no longer in service."""
    statuses = status.read_statuses(rows)
    if rows.log.role == "planned_grid":
        statuses.meaning[statuses.meaning != CLOSED] = PLANNED
    status.report(rows, statuses, _TREATMENTS, shapes, assets.REACH_KM)
    rows.leave_out(statuses.meaning == CLOSED, "out of service")
    return np.isin(statuses.meaning, (PLANNED, PROPOSED, UNCLEAR))


def _headroom_kw(rows: Rows, parts: Geometries, owner: Ints) -> Floats:
    """Shares each row's spare capacity among its parts by length, so that none counts twice."""
    kw = rows.in_one_unit({"headroom_kw": 1, "headroom_mw": 1000})[owner]
    if not np.isfinite(kw).any():
        return kw
    weight = np.maximum(geo.length_m(parts), 1e-9)
    return kw * (weight / np.bincount(owner, weight)[owner])


def _abroad(rows: Rows) -> Bools:
    """Marks the rows that name only another country than the study's."""
    if not rows.has("country"):
        return np.zeros(rows.count, dtype=bool)
    names = rows.text("country").mask(values.is_blank(rows.column("country")))  # N/A is no Namibia
    codes = names.map({n: _country_codes().get(name_key(n)) for n in names.dropna().unique()})
    return (codes.notna() & (codes != rows.log.country.code)).to_numpy(bool)


@cache
def _country_codes() -> dict[str, str]:
    """Maps every country's codes, and its names in four languages, to its two-letter code."""
    languages = [
        gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)
        for language in ("en", "fr", "pt", "es")
    ]
    return {
        name_key(language.gettext(getattr(country, form, country.name))): country.alpha_2
        for country in pycountry.countries
        for form in ("alpha_2", "alpha_3", "name", "common_name", "official_name")
        for language in languages
    }
