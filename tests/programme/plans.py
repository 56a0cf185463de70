"""Plans and mini-grid sites written out by hand, or drawn at random."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

from lastpole.choice.tables import CHOICE, Plan
from lastpole.economics.options import COST, EXISTING_GRID, GRID_EXTENSION, MINI_GRID, TECHNOLOGIES
from lastpole.grid.tables import MV_LINES, TAPS
from lastpole.programme.rollout import schedule as scheduling
from lastpole.programme.rollout.projects import list_projects
from lastpole.programme.rollout.years import by_year
from lastpole.settings.load import with_changes
from tests.builders import communities

KW_PER_HOUSEHOLD = 0.1


def plan(sites, lines=(), **columns):
    """`sites` are (technology, households, own investment); `lines` are (from, to, investment).

    The lines are one feeder, whose cost its communities share equally.
    """
    technology, households, capex = zip(*sites, strict=True)
    places = communities(np.array(households), east_km=np.arange(len(sites)), **columns)
    given = pd.DataFrame(list(lines), columns=["from_node", "to_node", "capex_usd"])
    given = given.astype({"from_node": str, "to_node": str}).assign(length_km=1.0, feeder="F1")
    on_grid = np.array(technology) == GRID_EXTENSION
    supplied = np.array(technology) == EXISTING_GRID
    share = np.where(on_grid, given["capex_usd"].sum() / max(on_grid.sum(), 1), np.nan)
    known = {
        "technology": list(technology),
        "capex_usd": np.array(capex) + np.nan_to_num(share),
        "line_capex_usd": share,
        "added_kw": KW_PER_HOUSEHOLD * places["new_connections"] * (on_grid | supplied),
        "feeder": np.where(on_grid, "F1", None),
    }
    choice = CHOICE.frame({**CHOICE.blank(places.index), **known}, places.index)
    mv_lines = MV_LINES.frame({**MV_LINES.blank(given.index), **given}, given.index)
    return places, Plan(choice, COST.blank(places.index), mv_lines, TAPS.blank())


def random_plan(seed, size=40):
    """A forest with junctions, among off-grid sites, with its lines in no particular order."""
    rng = np.random.default_rng(seed)
    kinds = rng.choice(TECHNOLOGIES, size, p=[0.1, 0.6, 0.2, 0.1])
    sites = [(kind, rng.integers(1, 200), rng.uniform(1e3, 1e5)) for kind in kinds]
    nodes, lines = ["grid"], []
    for community in rng.permutation(np.flatnonzero(kinds == GRID_EXTENSION)) + 1:
        start = rng.choice(nodes)
        if rng.random() < 0.3:
            lines.append((start, f"J{community}", rng.uniform(0, 1e5)))
            nodes.append(start := f"J{community}")
        lines.append((start, str(community), rng.uniform(0, 1e5)))
        nodes.append(str(community))
    return sites, [lines[row] for row in rng.permutation(len(lines))]


def paced(settings, target_year=None, **pace):
    """The settings with a base year of 2025, and the cheapest connections first."""
    pace["access_targets"] = {str(k): v for k, v in pace.get("access_targets", {}).items()}
    rollout = {f"rollout.{k}": v for k, v in {"order": "cheapest_first", **pace}.items()}
    years = {"timeline.base_year": 2025, "timeline.target_year": target_year}
    return with_changes(settings, {"finance.discount_rate": 0, **years, **rollout})


class FixedPrices:
    """Every project is wholly granted, and then needs a tenth of its cost in each later year."""

    changing_years = 0

    def __init__(self, planned, horizon):
        self.usd, self.by_year = planned.choice["capex_usd"].to_numpy(), [1] + [0.1] * horizon

    def investment_usd(self, rows, _):
        return self.usd[rows]

    def public_usd(self, rows, _):
        return np.outer(self.usd[rows], self.by_year)


def schedule(settings, sites, lines=(), rank=None, lot=None, columns=None, **pace):
    """Rolls a plan out. `columns` are those of its communities; each is a lot unless `lot` says."""
    places, planned = plan(sites, lines, **columns or {})
    winners = np.flatnonzero(planned.choice["technology"] == MINI_GRID)
    by_rank = winners[np.argsort(rank)] if rank else winners
    settings = paced(settings, **pace)
    prices = FixedPrices(planned, settings.finance.horizon_years)
    projects = list_projects(places, planned, prices.usd)
    lot_id = np.array(lot or places.index)
    found = scheduling.schedule(places, projects, prices, lot_id, by_rank, settings)
    return SimpleNamespace(
        community_years=found.community_years(places.index, 2025),
        line_years=found.line_years(planned.mv_lines.index, 2025),
        by_year=by_year(found, prices, np.ones(len(lines)), np.full(len(places), 0.8), settings),
        access_targets=found.access_targets,
        notes=found.notes,
    )


def years(table, column="build_year"):
    return table[column].to_numpy(object, na_value=None).tolist()
