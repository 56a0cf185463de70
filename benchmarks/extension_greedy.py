"""All Nigeria: the pooled plan's net saving beside that of greedy extension, and its CPU time.

`python -m benchmarks.extension_greedy [key=value ...]`

Greedy extension connects a community when its own budget pays for a straight line from the nearest
source or connected community, within the reach, and repeats. Its lines cost the standard price and
nothing else; the plan's also bear their losses, heavier conductors and taps. The like-for-like
plan has no roads, so that no line is cheaper for it than for the baseline. Neither pays
for reinforcement.
"""

from __future__ import annotations

import sys
import time
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from benchmarks import extension_data
from lastpole.choice.tables import Plan
from lastpole.geometry import geo
from lastpole.grid import grid_costs
from lastpole.publish.findings import Findings
from lastpole.settings.assignments import parse_assignments
from lastpole.settings.load import load_settings

NO_REINFORCEMENT = {"grid.substation_cost_per_kw": 0, "grid.reinforcement_lines_per_mw": 0}


def greedy(xyz: np.ndarray, affords_km: np.ndarray, grid_km: np.ndarray, reach_km: float):
    """Each site's line in km; NaN if it gets none. In each wave the nearest go first.

    Sites join in classes of rising line length, so that none takes a long line where a neighbour
    about to be connected would offer a short one.
    """
    line_km, depth_km = np.where(grid_km <= reach_km, grid_km, np.inf), grid_km.copy()
    waiting = np.ones(len(xyz), dtype=bool)
    index, longest_km = cKDTree(xyz), np.minimum(affords_km, reach_km)
    far_sighted = longest_km > 3
    while (able := waiting & (line_km <= affords_km)).any():
        joined = np.flatnonzero(able & (line_km <= line_km[able].min() + 0.5))
        waiting[joined] = False
        asked = far_sighted.copy()
        asked[np.concatenate(index.query_ball_point(xyz[joined], 3000))] = True
        asked = np.flatnonzero(asked & waiting)
        gap_m, nearest = cKDTree(xyz[joined]).query(xyz[asked])
        km, depth = gap_m / 1000, depth_km[joined[nearest]] + gap_m / 1000
        better = (km < line_km[asked]) & (depth <= reach_km)
        line_km[asked[better]], depth_km[asked[better]] = km[better], depth[better]
    return np.where(waiting, np.nan, line_km)


def describe(name: str, saving_usd: float, sites: int, km: float, baseline_usd: float) -> None:
    figures = f"${saving_usd / 1e6:,.0f} million saved, {sites:,} communities, {km:,.0f} km"
    print(f"{name}: {figures}; {saving_usd / baseline_usd - 1:+.1%} on greedy", flush=True)


def compare(findings: Findings) -> None:
    places, settings, off_grid = findings.communities, findings.settings, findings.off_grid
    choice, usd_per_km = findings.plan.choice, grid_costs.line_usd_per_km(settings)
    sites = choice[choice["break_even_km"] > 0]
    affords_km = sites["break_even_km"].to_numpy()
    xyz = geo.to_xyz(places["lon"][sites.index], places["lat"][sites.index])
    km = greedy(xyz, affords_km, sites["grid_distance_km"].to_numpy(), settings.grid.max_reach_km)
    baseline_usd = np.nansum(affords_km - km) * usd_per_km
    describe("Greedy", baseline_usd, np.isfinite(km).sum(), np.nansum(km), baseline_usd)

    def report(name: str, plan: Plan) -> None:
        rival = np.fmin(off_grid.mini_grid["lcoe"], off_grid.stand_alone["lcoe"])
        on_grid = plan.choice["technology"] == "grid_extension"
        saving_usd = ((rival - plan.grid["lcoe"]) * plan.grid["present_kwh"])[on_grid].sum()
        describe(name, saving_usd, on_grid.sum(), plan.mv_lines["length_km"].sum(), baseline_usd)
        budget_usd = plan.choice["break_even_km"] * usd_per_km
        lossless_usd = (budget_usd - plan.grid["line_usd"])[on_grid].sum()
        gain = lossless_usd / baseline_usd - 1
        print(
            f"  before line losses, as greedy is: ${lossless_usd / 1e6:,.0f} million; {gain:+.1%}"
        )

    began, layers = time.process_time(), replace(findings.layers, roads=None)
    plan = extension_data.plan_again(findings, off_grid, layers)
    report(f"Pooled, like for like (aim +8%; {time.process_time() - began:.0f} CPU s)", plan)
    report("Pooled, with roads", findings.plan)


if __name__ == "__main__":
    chosen = load_settings("NG", None, NO_REINFORCEMENT | parse_assignments(sys.argv[1:]))
    compare(extension_data.run(extension_data.read(chosen), chosen))
