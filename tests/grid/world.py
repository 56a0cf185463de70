"""Small studies whose off-grid costs are set so that each break-even distance is known."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd
import shapely

from lastpole import choice, demand, messages
from lastpole.choice.tables import Plan
from lastpole.communities.tables import COMMUNITIES
from lastpole.distribution.tables import NETWORK
from lastpole.economics import options
from lastpole.grid import grid_costs
from lastpole.grid.access import GridAccess
from lastpole.grid.budgets import line_budgets
from lastpole.grid.planner import Planner
from lastpole.grid.stage import plan_lines
from lastpole.inputs.tables import EXCLUSIONS, GRID, ROADS, Layers
from lastpole.offgrid.backup import shortfall
from lastpole.offgrid.tables import BACKUP, PLANT, REMARKS, OffGrid, always_on
from lastpole.settings.countries import find_country
from lastpole.settings.load import flatten, load_settings, with_changes
from lastpole.settings.model import Settings
from tests.builders import at_km

DEFAULTS = load_settings(config="first_release")
TODAY = load_settings()
NOBODY = COMMUNITIES.blank()


def line(*points_km):
    return shapely.LineString(np.column_stack(at_km(*np.transpose(points_km))))


def box(west, south, east, north):
    return shapely.Polygon(line((west, south), (east, south), (east, north), (west, north)).coords)


def grid_row(geometry=None, kv=33.0, kind="line", planned=False, **columns):
    """By default an MV line that runs north and south through the origin."""
    geometry = line((0, -60), (0, 60)) if geometry is None else geometry
    level = "hv" if kv > 50 else "mv"
    known = {"kind": kind, "name": None, "voltage_kv": kv, "level": level, "planned": planned}
    return (
        GRID.blank([0])
        .assign(**known, geometry=[geometry], **columns)
        .astype({"name": "string[pyarrow]"})
    )


def substation(east_km, north_km, kv=132, **columns):
    return grid_row(shapely.Point(at_km(east_km, north_km)), kv, "substation", **columns)


def as_today(*keys):
    """Changes that give some settings their present defaults."""
    return {key: flatten(TODAY)[key] for key in keys}


def roads(*lines):
    return ROADS.frame({"kind": None, "geometry": list(lines)})


def exclusion(polygon, cost_factor=np.nan, kind=None):
    return EXCLUSIONS.frame({"kind": kind, "cost_factor": cost_factor, "geometry": [polygon]})


@cache
def _one_blank_row(table_name):
    return {"network": NETWORK, "plant": PLANT, "remarks": REMARKS}[table_name].blank([0])


def _blank(table_name, index):
    return _one_blank_row(table_name).iloc[np.zeros(len(index), dtype=int)].set_axis(index)


def village_networks(index, capex_usd, npc_usd, loss_fraction, system="single_phase"):
    known = {
        "network_capex_usd": capex_usd,
        "network_npc_usd": npc_usd,
        "loss_fraction": loss_fraction,
        "system": system,
    }
    return _blank("network", index).assign(**known).astype({"system": "string[pyarrow]"})


def off_grid_at(lcoe, present_kwh, index):
    """Mini-grids at this LCOE, and home systems at twice it."""
    mini, alone = (
        options.cost_table(
            index,
            capex_usd=lcoe * present_kwh * factor,
            present_kwh=present_kwh,
            co2_t_year=0.0,
            parts={"equipment_usd": lcoe * present_kwh * factor},
        )
        for factor in (1, 2)
    )
    remarks, plants = _blank("remarks", index), _blank("plant", index)
    return OffGrid(mini, alone, remarks, plants, service=always_on(index), home_systems=alone)


def _with_outages(lcoe, present_kwh, villages, load, backup, settings):
    backup = BACKUP.blank(villages.index) if backup is None else backup
    service = shortfall.service(villages["grid_hours"].to_numpy(), load, backup, lcoe, settings)
    return replace(off_grid_at(lcoe, present_kwh, villages.index), backup=backup, service=service)


def plan_for(
    villages, load, networks, off_grid, layers, outside, settings, margin=None, country="MX"
):
    """Runs the grid stage, and then the choice."""
    grid = plan_lines(villages, load, networks, off_grid, layers, outside, settings, margin)
    return choice.choose(villages, load, off_grid, grid, find_country(country), settings)


def said(found):
    """The words of each notice of a stage's result, by its code."""
    return {notice.code: messages.for_analyst(notice) for notice in found.notes}


@dataclass(frozen=True)
class Study:
    plan: Plan
    communities: pd.DataFrame
    sites: pd.DataFrame
    networks: pd.DataFrame
    off_grid: OffGrid
    settings: Settings

    @property
    def on_grid(self):
        return (self.plan.choice["technology"] == "grid_extension").to_numpy(bool)


def study(
    villages,
    affords_km,
    changes=None,
    outside=None,
    system="single_phase",
    backup=None,
    off_grid_lcoe=None,
    margin=None,
    country="MX",
    **layers,
):
    """Plans for villages that can pay for `affords_km` of line, or have this `off_grid_lcoe`."""
    settings = with_changes(DEFAULTS, changes) if changes else DEFAULTS
    load = demand.estimate(villages, None, settings)
    capex_usd = villages["new_connections"].to_numpy() * 300.0
    networks = village_networks(villages.index, capex_usd, capex_usd * 1.2, 0.03, system)
    nothing = np.full(len(villages), np.nan)
    unrivalled = _with_outages(nothing, nothing, villages, load, backup, settings)
    door = line_budgets(villages, load, networks, unrivalled, settings).no_line
    npc_usd = door["npc_usd"] + np.asarray(affords_km) * grid_costs.line_usd_per_km(settings)
    lcoe = np.where(villages["supplied"], np.nan, npc_usd / door["present_kwh"])
    present_kwh = door["present_kwh"].to_numpy()
    if off_grid_lcoe is not None:
        lcoe, present_kwh = np.full(len(villages), off_grid_lcoe), np.ones(len(villages))
    off_grid = _with_outages(lcoe, present_kwh, villages, load, backup, settings)
    outside = NOBODY if outside is None else outside
    layers = Layers(**{"grid": grid_row(), **layers})
    plan = plan_for(villages, load, networks, off_grid, layers, outside, settings, margin, country)
    return Study(plan, villages, load.sites, networks, off_grid, settings)


def planner(villages, affords_km, **layers):
    """The search for such villages, before it has begun."""
    costs = study(villages, affords_km, grid=None)
    load = demand.estimate(villages, None, DEFAULTS)
    budgets = line_budgets(villages, load, costs.networks, costs.off_grid, DEFAULTS)
    layers = Layers(**{"grid": grid_row(), **layers})
    return Planner(budgets, GridAccess(budgets, NOBODY, layers, DEFAULTS))
