"""Nigeria's split under the three grid scenarios, beside the Integrated Energy Plan of 2022.

`python -m benchmarks.extension_scenarios`

That plan leaves out the connections in places that have the grid, and so does this table.
"""

from __future__ import annotations

import tempfile
from pathlib import Path

from benchmarks import extension_data
from lastpole import study
from lastpole.economics.options import GRID_EXTENSION, MINI_GRID, STAND_ALONE
from lastpole.publish.findings import Findings
from lastpole.runtime.workspace import open_workspace
from lastpole.settings.load import load_settings

SCENARIOS = ("grid_never_better", None, "grid_always_on")
OPTIONS = [GRID_EXTENSION, MINI_GRID, STAND_ALONE]
PLAN_2022_MILLIONS, PLAN_2022_USD = [5.4, 8.9, 5.0], 25.8e9


def describe(name: str, millions: list[float], capex_usd: float) -> None:
    split = ", ".join(
        f"{option} {count:.1f} million ({count / sum(millions):.0%})"
        for option, count in zip(OPTIONS, millions, strict=True)
    )
    each_usd = capex_usd / sum(millions) / 1e6
    print(f"{name}: {split}; ${capex_usd / 1e9:.1f} billion, ${each_usd:,.0f} each", flush=True)


def report(name: str, findings: Findings) -> None:
    choice = findings.plan.choice
    connections = findings.communities["new_connections"].groupby(choice["technology"]).sum()
    capex_usd = choice["capex_usd"][choice["technology"].isin(OPTIONS)].sum()
    describe(name, list(connections.reindex(OPTIONS, fill_value=0) / 1e6), capex_usd)
    print(f"  {findings.plan.mv_lines['length_km'].sum():,.0f} km of line")


if __name__ == "__main__":
    describe("The 2022 plan", PLAN_2022_MILLIONS, PLAN_2022_USD)
    layers = extension_data.read(load_settings("NG"))
    with tempfile.TemporaryDirectory() as scratch, open_workspace(Path(scratch, "work")) as work:
        for scenario in SCENARIOS:
            settings = load_settings("NG", scenario)
            report(scenario or "default", study.run(work, extension_data.NIGERIA, layers, settings))
