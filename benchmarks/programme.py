"""The grid-risk flag against a fresh plan, on five districts of Nigeria's 1 km cells.

`python -m benchmarks.programme [CONFIG]`; it needs the real data. The truth is a plan of the whole
district, made from off-grid cost tables and a reach that are higher by the margin. The flag is
judged as a small study makes it, and as a national one does: from one site's surroundings.
"""

import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np

from benchmarks import extension_data
from lastpole import grid, programme
from lastpole.communities.tables import Communities
from lastpole.economics.options import GRID_EXTENSION, PARTS
from lastpole.grid import second_plan
from lastpole.runtime.workspace import open_workspace
from lastpole.settings.load import load_settings, with_changes
from lastpole.settings.sections.extension import ExtensionSettings
from lastpole.settings.sections.programme import ProgrammeSettings

# South-west corners, in degrees east and north. No rule or constant was chosen on these.
DISTRICTS = ((3.2, 7.8), (5.0, 12.2), (7.0, 10.0), (8.6, 7.2), (11.4, 11.2))
SIDE_DEGREES = 0.8
TAKEN_TRIED, SAFE_TRIED = 10, 4  # in each district, from their surroundings alone


def taken_by_a_fresh_plan(work, places, found):
    """Marks the communities on the grid once off-grid costs and the reach have grown."""
    rise = 1 + found.settings.short_list.grid_margin

    def dearer(costs):
        return costs.assign(**rise * costs[["capex_usd", "npc_usd", "lcoe", *PARTS]])

    before = found.off_grid
    after = replace(
        before, mini_grid=dearer(before.mini_grid), stand_alone=dearer(before.stand_alone)
    )
    reach = {"grid.max_reach_km": rise * found.settings.grid.max_reach_km}
    settings = with_changes(found.settings, reach).only(ExtensionSettings)
    plan = grid.plan(work, places, found.load, found.networks.grid, after, found.layers, settings)
    return plan.choice["technology"].isin([GRID_EXTENSION]).to_numpy()


def flag_one_by_one(replan, sites, settings):
    """Plans round each site with its part of the communities that a national short list gets."""
    neighbours = second_plan._MOST_COMMUNITIES // settings.short_list.size
    with mock.patch.object(second_plan, "_MOST_COMMUNITIES", neighbours):
        margin = settings.short_list.grid_margin
        return np.array([replan(np.array([row]), margin)[0] for row in sites], dtype=bool)


def judged(flagged, taken):
    found, wrong = (flagged & taken).sum(), (flagged & ~taken).sum()
    return f"{found} of {taken.sum()} found, {wrong} of {(~taken).sum()} others flagged"


def judge(work, layers, settings):
    found = extension_data.run(layers, settings)
    table, business = found.communities, found.programme.business
    places = Communities(table, table.iloc[:0], None, len(table))
    stages = found.load, found.networks.grid, found.off_grid, layers
    replan = partial(
        grid.replan, work, places, *stages, settings.only(ExtensionSettings), found.plan
    )
    began = time.process_time()
    arguments = table, found.load, found.networks, found.off_grid, found.plan
    flagged = programme.prepare(*arguments, settings.only(ProgrammeSettings), replan).business
    seconds = time.process_time() - began

    rows = table.index.get_indexer(business.index)
    taken = taken_by_a_fresh_plan(work, places, found)[rows]
    print(f"  {len(table):,} communities, {len(rows):,} mini-grids; programme {seconds:.1f} CPU s")
    print(f"  Whole district: {judged(flagged['grid_risk'].to_numpy(bool), taken)}")
    shuffled = np.random.default_rng(0).permutation(len(rows))
    sample = np.r_[shuffled[taken[shuffled]][:TAKEN_TRIED], shuffled[~taken[shuffled]][:SAFE_TRIED]]
    few = flag_one_by_one(replan, rows[sample], settings)
    print(f"  Surroundings alone: {judged(few, taken[sample])}")


def main(config=None):
    # The grid is always on, which is when it threatens most sites.
    settings = load_settings("NG", config, {"grid.availability": 1})
    nigeria = extension_data.read(settings)
    for west, south in DISTRICTS:
        print(f"{west} to {west + SIDE_DEGREES:.1f} E, {south} to {south + SIDE_DEGREES:.1f} N")
        cells = nigeria.settlements
        inside = cells["lon"].between(west, west + SIDE_DEGREES)
        inside &= cells["lat"].between(south, south + SIDE_DEGREES)
        layers = replace(nigeria, settlements=cells[inside].reset_index(drop=True), facilities=None)
        with tempfile.TemporaryDirectory() as out, open_workspace(Path(out, "work")) as work:
            judge(work, layers, settings)


if __name__ == "__main__":
    main(*sys.argv[1:])
