"""Says in one plain sentence why each community gets its technology."""

from __future__ import annotations

import numpy as np
import pandas as pd
import pyarrow as pa

from lastpole.choice import sentences
from lastpole.choice.decision import ALONE, EXISTING, EXTENDED, MINI, Choices, mini_grid_is_best
from lastpole.common.schema import Bools, Floats
from lastpole.communities.tables import is_outlying
from lastpole.economics.options import MINI_GRID
from lastpole.grid.tables import Obstacle
from lastpole.settings.sections.grid import Grid

Cases = list[tuple[Bools, str]]


def write(choices: Choices, break_even_km: Floats, grid: Grid) -> pd.arrays.ArrowStringArray:
    """Writes the `reason` column."""
    off_grid, connections = choices.off_grid, choices.grid.connections
    mini, alone = off_grid.mini_grid["lcoe"].to_numpy(), off_grid.stand_alone["lcoe"].to_numpy()
    mini_is_best = mini_grid_is_best(off_grid)
    has_backup, has_outages = (off_grid.service[x].to_numpy() > 0 for x in ("capex_usd", "npc_usd"))
    fillers = pa.array(["", " with its outages", " with its backup"])

    extends = choices.communities["supplied_by"].isin([MINI_GRID]).to_numpy(bool)
    subjects = pa.array(["Home systems cost", "A mini-grid costs", "Extending its mini-grid costs"])

    def either(holds: Bools, yes: str, no: str) -> pa.Array:
        return pa.array([no, yes]).take(holds.astype(int))

    fields = {
        "grid": choices.grid.cost["lcoe"].to_numpy(),
        "backup": fillers.take(np.where(has_backup, 2, has_outages)),
        "best": np.fmin(mini, alone),
        "second": np.maximum(mini, alone),
        "own": choices.compared("lcoe"),
        "other": choices.runner_up_lcoe(),
        "Best": subjects.take(np.where(mini_is_best, 1 + extends, 0)),
        "winner": either(mini_is_best, "a mini-grid", "home systems"),
        "loser": either(mini_is_best, "home systems", "a mini-grid"),
        "chosen": either(choices.chosen == MINI, "a mini-grid", "home systems"),
        "why_no_mini_grid": pa.array(off_grid.remarks["mini_grid_limit"].astype(object), "str"),
        "waiting": choices.customers,
        "sharers": connections["feeder_communities"].to_numpy(),
        "own_km": connections["own_line_km"].to_numpy(),
        "paid_km": connections["line_capex_usd"].to_numpy() / grid.mv_cost_per_km,
        "even_km": break_even_km,
    }
    cases = [
        *_forced(choices, fields, grid),
        *_supplied(choices, fields),
        *_extended(choices, fields),
        *_off_grid(choices, fields, grid),
    ]
    return sentences.write(cases, fields)


def _forced(choices: Choices, fields: sentences.Fields, grid: Grid) -> Cases:
    extended, rivalled = choices.chosen == EXTENDED, np.isfinite(fields["other"])
    overrides = choices.grid.forced
    forced = overrides.off_grid | (overrides.grid & extended)
    the_grid = "The grid is forced{}; it costs ${{grid:2}}/kWh{{backup}}"
    rule = the_grid.format(f" within {grid.force_within_km:g} km of today's")
    against = ", against ${best:2} for {winner}."
    off_grid = "The choice of {chosen} is forced, at ${own:2}/kWh"
    return [
        (forced & extended & rivalled, the_grid.format("") + against),
        (forced & extended, the_grid.format("") + "."),
        (overrides.near_grid & extended & (fields["grid"] > fields["best"]), rule + against),
        (forced & rivalled, off_grid + " against ${other:2} for the best other option."),
        (forced, off_grid + "."),
    ]


def _supplied(choices: Choices, fields: sentences.Fields) -> Cases:
    supplied, priced = choices.chosen == EXISTING, np.isfinite(fields["grid"])
    return [
        (supplied & priced, "It has supply, and connecting the rest costs ${grid:2}/kWh{backup}."),
        (supplied & (fields["waiting"] > 0), "It has supply; connecting the rest has no price."),
        (supplied, "It has supply, and every household is connected."),
        (choices.served, "It has {chosen} already, and every household is connected."),
    ]


def _extended(choices: Choices, fields: sentences.Fields) -> Cases:
    connected = choices.chosen == EXTENDED
    costs = "The grid costs ${grid:2}/kWh{backup} against ${best:2} for {winner}, on a feeder "
    pays = "; it pays for {paid_km:1} km of line (break-even {even_km:1} km)."
    return [
        (connected & np.isnan(fields["best"]), "Only the grid can serve it, at ${grid:2}/kWh."),
        (
            connected & (fields["sharers"] > 1),
            costs + "shared by {sharers:0} communities" + pays,
        ),
        (connected, costs + "of its own" + pays),
    ]


def _off_grid(choices: Choices, fields: sentences.Fields, grid: Grid) -> Cases:
    obstacle, priced = choices.grid.connections["obstacle"].to_numpy(), np.isfinite(fields["grid"])
    cheaper = fields["grid"] < fields["best"]
    but = "The grid would cost ${grid:2}/kWh against ${best:2} for {winner}, but "
    own_line = "with {own_km:1} km of line (break-even {even_km:1} km)"
    grid_clauses = [
        (
            obstacle == Obstacle.NO_GRID,
            "no grid that it could join is known, so that option is unavailable",
        ),
        (obstacle == Obstacle.NO_ROUTE, "water or exclusion areas leave no route to the grid"),
        (obstacle == Obstacle.TOO_FEW_HOURS, "the grid is off too much to serve it"),
        (~priced, "no village network within the limits can take the grid"),
        (fields["even_km"] == 0, "the grid{backup} costs more even with no line"),
        (
            fields["own_km"] < fields["even_km"],
            "the grid costs ${grid:2} with {own_km:1} km of line, made costly by a cable, a tap "
            "or the ground",
        ),
        (priced, "the grid costs ${grid:2} " + own_line),
    ]
    why_alone = fields["why_no_mini_grid"].is_valid().to_numpy(zero_copy_only=False)
    lone = choices.communities["households"].to_numpy() == 0
    openings = [
        (lone, "It lies near no community, and its own system costs ${best:2}/kWh; "),
        (np.isfinite(fields["second"]), "{Best} ${best:2}/kWh against ${second:2} for {loser}; "),
        (why_alone, "{Best} ${best:2}/kWh, with no mini-grid ({why_no_mini_grid}); "),
        (~why_alone, "{Best} ${best:2}/kWh; "),
    ]
    remote = is_outlying(choices.communities) & (choices.chosen == ALONE)
    return [
        (np.isnan(fields["best"]) & (fields["waiting"] == 0), "It has no household to connect."),
        (np.isnan(fields["best"]), "No option can serve it within the limits set."),
        (
            remote & ~lone,
            "These homes are too remote for a wire; {winner} cost ${best:2}/kWh.",
        ),
        (
            cheaper & (obstacle == Obstacle.REACH),
            but + f"the line would pass the reach limit of {grid.max_reach_km:g} km.",
        ),
        (cheaper, but + "the feeder's voltage drop, current limit or losses rule it out."),
        *((a & b, f"{start}{end}.") for a, start in openings for b, end in grid_clauses),
    ]
