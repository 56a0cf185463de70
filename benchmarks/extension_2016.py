"""Our choice under the World Bank's 2016 assumptions, beside the published one.

`python -m benchmarks.extension_2016 [all] [cells] [224] [695] [2195]`, in kWh a household a year.

Without `all` it takes a fifth of the country, as evenly span squares of one degree. Supplied
cells elsewhere are still sources.

Villages are formed and wired as by default, at the study's price of line. With `cells`, each cell
is a settlement, as in the study.

Shares are of the people who have no supply yet. To show what the solar yield explains, the lines
are planned once more with the LCOE of home systems scaled to the study's median.
"""

from __future__ import annotations

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from benchmarks import extension_data
from lastpole.publish.findings import Findings
from lastpole.settings.load import flatten, load_settings
from lastpole.settings.model import Settings

OF_THE_STUDY = ("household_size", "prices.pole_usd", "prices.stringing_usd_per_m")


def in_sample(places: pd.DataFrame) -> pd.Series:
    return (np.floor(places["lon"]) + 2 * np.floor(places["lat"])) % 5 == 0


def settings_at(kwh: int, keep_cells: bool) -> Settings:
    """The study's prices, with today's way of forming villages and of wiring them."""
    villages = {
        key: value
        for key, value in flatten(load_settings()).items()
        if key.startswith(("communities.", "distribution.")) and not key.endswith(OF_THE_STUDY)
    }
    if keep_cells:
        villages |= {"communities.cells": "keep", "communities.village_spacing_km": 0}
    return load_settings("NG", "world_bank_2016", villages | {"demand.kwh_per_household_year": kwh})


def published(places: pd.DataFrame, kwh: int, everywhere: bool) -> pd.DataFrame:
    """The study's cells, each with the nearest community that has supply if the cell has."""
    cells = pd.read_parquet(extension_data.DATA / "nigeria" / "settlements.parquet")
    theirs = pd.read_parquet(extension_data.DATA / "nigeria-extra/published_2016_results.parquet")
    columns = {
        "technology": theirs[f"technology_{kwh}_kwh"].astype(str),
        "lcoe": theirs[f"lcoe_{kwh}_kwh"],
        "people": cells["population"] - cells["population_electrified"],
    }
    table = pd.DataFrame(columns)[in_sample(cells) | everywhere].assign(community_id=0)
    cells = cells.loc[table.index]
    for supplied in True, False:
        ours, rows = (
            places[places["supplied"] == supplied],
            (cells["population_electrified"] > 0) == supplied,
        )
        nearest = cKDTree(ours[["lon", "lat"]]).query(cells.loc[rows, ["lon", "lat"]])[1]
        table.loc[rows, "community_id"] = ours.index[nearest]
    return table.set_index("community_id")


def describe(name: str, choice: pd.DataFrame, theirs: pd.DataFrame) -> None:
    def share(rows: pd.Series) -> str:
        return f"{np.average(rows.to_numpy(bool), weights=theirs['people']):.1%}"

    choice = choice.loc[theirs.index]
    technology = choice["technology"]
    ours, study = (
        technology.isin(["existing_grid", "grid_extension"]),
        theirs["technology"] == "grid",
    )
    print(
        f"  {name}: grid {share(ours)} (published {share(study)}); "
        f"agree on grid or off-grid {share(ours == study)}; "
        f"grid only in ours {share(ours & ~study)}, only in theirs {share(study & ~ours)}, "
        f"of which past our limits {share(study & choice['reason'].str.contains(', but '))}; "
        f"already supplied {share(technology == 'existing_grid')}; "
        f"mini-grids {share(technology == 'mini_grid')}",
        flush=True,
    )


def compare(findings: Findings, kwh: int, everywhere: bool) -> None:
    places, off_grid = findings.communities, findings.off_grid
    theirs = published(places, kwh, everywhere)
    solar = theirs["technology"] == "stand_alone_pv"
    our_lcoe, their_lcoe = (
        off_grid.stand_alone["lcoe"].loc[theirs.index[solar]].median(),
        theirs["lcoe"][solar].median(),
    )
    print(f"{kwh} kWh: home systems cost ${our_lcoe:.2f}/kWh, in the study ${their_lcoe:.2f}")
    describe("ours", findings.plan.choice, theirs)

    scaled = off_grid.stand_alone["lcoe"] * their_lcoe / our_lcoe
    cheaper = replace(off_grid, stand_alone=off_grid.stand_alone.assign(lcoe=scaled))
    plan = extension_data.plan_again(findings, cheaper, findings.layers)
    describe("at their cost of home systems", plan.choice, theirs)


if __name__ == "__main__":
    whole = "all" in sys.argv
    for level in [int(word) for word in sys.argv[1:] if word.isdigit()] or [224, 695, 2195]:
        chosen = settings_at(level, "cells" in sys.argv)
        read = extension_data.read(chosen)
        rows = read.settlements
        rows = rows[in_sample(rows) | (rows["electrified_share"] > 0) | whole]
        households_only = replace(read, settlements=rows, facilities=None)
        compare(extension_data.run(households_only, chosen), level, whole)
