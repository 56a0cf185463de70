"""Lays a study's findings out as the layers of a result."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd
import shapely

from lastpole.common.schema import Bools
from lastpole.distribution.tables import BOTH, GRID, Drawings
from lastpole.economics.options import (
    COST,
    EXISTING_GRID,
    GRID_EXTENSION,
    MINI_GRID,
    ON_GRID,
    STAND_ALONE,
)
from lastpole.programme.tables import BUSINESS
from lastpole.publish.columns import option_column
from lastpole.publish.findings import Findings
from lastpole.publish.geopackage.overview import overview
from lastpole.publish.geopackage.profiles import profile_table
from lastpole.publish.geopackage.run_record import passed_through, run_table
from lastpole.publish.geopackage.summary import summarise
from lastpole.publish.result import Result
from lastpole.publish.tables import LAYERS, LINE, POLYGON

Partitions = Callable[[], Iterable[Drawings]]

_WITH_PASSED_THROUGH = ("communities", "mini_grids", "short_list")
_DRAWING_OF = {EXISTING_GRID: GRID, GRID_EXTENSION: GRID, MINI_GRID: MINI_GRID}


def assemble(findings: Findings) -> Result:
    """Builds every layer. Village lines, poles and homes are read by partition when needed."""
    plan, programme, networks = findings.plan, findings.programme, findings.networks
    technology = plan.choice["technology"]
    is_mini_grid = technology.index.isin(programme.business.index)  # not those that stand today
    on_grid = technology.isin(ON_GRID) & networks.grid["layout"].notna()
    communities = _communities(findings)
    mini_grids = _mini_grids(findings, communities, is_mini_grid)
    on_grid_networks = networks.grid[on_grid]
    backups = findings.off_grid.backup.reindex(on_grid_networks.index).add_prefix("backup_")
    grid_networks = _layer("grid_networks", on_grid_networks, backups)
    interconnected = programme.interconnected
    kits = findings.off_grid.kits
    kits = kits[kits.index.isin(technology.index[technology.isin([STAND_ALONE])])]
    their_places = communities[["name", "region", "lon", "lat"]].loc[interconnected.index]
    built = {
        "lv_km": pd.concat([mini_grids["lv_km"], grid_networks["lv_km"]]),
        "power_plants_usd": plan.choice["added_kw"] * findings.settings.grid.plant_cost_per_kw,
        **mini_grids[["pv_kwp", "battery_kwh"]],
    }
    tables = {
        "communities": communities,
        "overview": overview(communities),
        "mini_grids": mini_grids,
        "lots": _layer("lots", programme.lots),
        "grid_lots": _layer("grid_lots", programme.grid_lots),
        "home_system_lots": _layer("home_system_lots", programme.home_system_lots),
        "interconnected": _layer("interconnected", interconnected, their_places),
        "mv_lines": _layer("mv_lines", plan.mv_lines, programme.line_years),
        "taps": _layer("taps", plan.taps),
        "sources": _layer("sources", plan.sources),
        "loads": _layer("loads", findings.loads),
        **_input_layers(findings),
        "grid_networks": grid_networks,
        "home_systems": _layer("home_systems", kits),
        "short_list": _layer("short_list", programme.short_list),
        "bill": programme.bill.copy(deep=False),  # millions of rows, so its text stays categorical
        "cash_flow": _layer("cash_flow", programme.cash_flow),
        "lot_bill": programme.lot_bill.copy(deep=False),
        "rollout": _layer("rollout", programme.rollout),
        "access_targets": _layer("access_targets", programme.access_targets),
        "access_by_tier": _layer("access_by_tier", programme.access_by_tier),
        "tariffs": _layer("tariffs", programme.tariffs),
        "financing": _layer("financing", programme.financing),
        "summary": summarise(communities, pd.DataFrame(built, communities.index), plan.mv_lines),
        "run": run_table(findings),
        "profiles": profile_table(findings, is_mini_grid),
    }
    kept = findings.communities[list(passed_through(findings))]
    for table in tables.values():
        table.index = pd.RangeIndex(len(table))
    for name in _WITH_PASSED_THROUGH if len(kept.columns) else ():
        tables[name] = tables[name].join(kept, on="community_id")
    streams = {
        "lv_lines": partial(_chosen_drawings, "lv_lines", findings.drawings, technology),
        "poles": partial(_chosen_drawings, "poles", findings.drawings, technology),
        "households": partial(_households, findings.drawings, technology),
    }
    result = Result(tables, streams)
    result.settings = findings.settings
    return result


def _layer(
    name: str, rows: pd.DataFrame, *more: Mapping[str, pd.Series] | pd.DataFrame
) -> pd.DataFrame:
    """Gathers a layer from tables with the same rows. The first that has a column gives it."""
    layer = LAYERS[name]
    found: dict[str, pd.Series | pd.Index] = {"community_id": rows.index}
    for table in (*reversed(more), rows):
        found |= {str(column): _finite(values) for column, values in table.items()}
    frame = layer.columns.frame(found, rows.index)
    if layer.geometry in (LINE, POLYGON):
        shapes = rows["geometry"]
        shapes = shapes if isinstance(shapes.dtype, pd.ArrowDtype) else shapes.astype(object)
        frame["geometry"] = shapes
    return frame


def _finite(values: pd.Series) -> pd.Series:
    if values.dtype == float and np.isinf(values.to_numpy()).any():
        return values.where(np.isfinite(values))
    return values


def _communities(findings: Findings) -> pd.DataFrame:
    off_grid = findings.off_grid
    costs = {
        "grid": findings.plan.grid,
        MINI_GRID: off_grid.mini_grid,
        STAND_ALONE: off_grid.stand_alone,
    }
    return _layer(
        "communities",
        findings.programme.community_money,
        findings.plan.choice,
        findings.programme.community_years,
        findings.communities,
        findings.load.sites,
        findings.resources.sites,
        off_grid.remarks,
        {"mini_grid_supply": off_grid.plants["supply"]},
        {option_column(option, name): costs[option][name] for option in costs for name in COST},
    )


def _mini_grids(findings: Findings, communities: pd.DataFrame, is_mini_grid: Bools) -> pd.DataFrame:
    shared = [name for name in LAYERS["mini_grids"].columns if name in communities]
    shared = [name for name in shared if name not in BUSINESS]
    return _layer(
        "mini_grids",
        communities.loc[is_mini_grid, shared],
        findings.off_grid.mini_grid[is_mini_grid],
        findings.off_grid.plants[is_mini_grid],
        findings.networks.mini_grid[is_mini_grid],
        findings.programme.business.loc[communities.index[is_mini_grid]],
        findings.resources.sites[is_mini_grid],
    )


def _input_layers(findings: Findings) -> dict[str, pd.DataFrame]:
    given = findings.layers
    grid = _or_blank("existing_grid", given.grid)
    is_point = shapely.get_dimensions(grid["geometry"].to_numpy()) == 0
    points = grid["geometry"].to_numpy()[is_point]
    position = {"lon": shapely.get_x(points), "lat": shapely.get_y(points)}
    return {
        "existing_grid": _layer("existing_grid", grid[~is_point]),
        "substations": _layer("substations", grid[is_point].assign(**position)),
        "existing_mini_grids": _layer(
            "existing_mini_grids", _or_blank("existing_mini_grids", given.mini_grids)
        ),
        "exclusions": _layer(
            "exclusions", _as_multipolygons(_or_blank("exclusions", given.exclusions))
        ),
        "boundaries": _layer(
            "boundaries", _as_multipolygons(_or_blank("boundaries", given.boundaries))
        ),
        "rejected": _layer("rejected", findings.rejected.reset_index(drop=True)),
    }


def _or_blank(name: str, table: pd.DataFrame | None) -> pd.DataFrame:
    return LAYERS[name].blank() if table is None else table.reset_index(drop=True)


def _as_multipolygons(table: pd.DataFrame) -> pd.DataFrame:
    parts, owner = shapely.get_parts(table["geometry"].to_numpy(), return_index=True)
    areas = np.full(len(table), None, dtype=object)
    if len(parts):
        shapely.multipolygons(parts, indices=owner, out=areas)
    return table.assign(geometry=areas)


def _chosen_drawings(
    name: str, drawings: Partitions, technology: pd.Series
) -> Iterator[pd.DataFrame]:
    """Yields, of each community's drawings, the one for the technology that it takes."""
    wanted = technology.map(_DRAWING_OF).astype("string[pyarrow]")
    for partition in drawings():
        table = getattr(partition, name)
        supply = wanted.loc[table["community_id"]].array
        matches = (table["supply"].array == supply) | (table["supply"].array == BOTH)
        yield _layer(name, table[~supply.isna() & matches.to_numpy(bool, na_value=False)])


def _households(drawings: Partitions, technology: pd.Series) -> Iterator[pd.DataFrame]:
    for partition in drawings():
        homes = partition.homes
        chosen = technology.loc[homes["community_id"]]
        node = homes["node"].mask(chosen.isin([STAND_ALONE]).to_numpy())
        yield _layer("households", homes.assign(node=node), {"technology": chosen})
