"""Studies of the real Nigerian data, for the benchmarks of grid extension."""

from __future__ import annotations

import tempfile
from pathlib import Path

from lastpole import choice, inputs, study
from lastpole.choice.tables import Plan
from lastpole.grid.access import GridAccess
from lastpole.grid.budgets import line_budgets
from lastpole.grid.planner import Planner
from lastpole.grid.stage import plan_lines
from lastpole.inputs.tables import Layers
from lastpole.offgrid.tables import OffGridCosts
from lastpole.publish.findings import Findings
from lastpole.runtime.workspace import open_workspace
from lastpole.settings.countries import find_country
from lastpole.settings.model import Settings
from lastpole.settings.sections.inputs import InputSettings

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
NIGERIA = find_country("NG")


def read(settings: Settings) -> Layers:
    return inputs.read(NIGERIA, DATA / "nigeria", {}, settings.only(InputSettings))


def run(layers: Layers, settings: Settings) -> Findings:
    with tempfile.TemporaryDirectory() as scratch, open_workspace(Path(scratch, "work")) as work:
        return study.run(work, NIGERIA, layers, settings)


def plan_again(findings: Findings, off_grid: OffGridCosts, layers: Layers) -> Plan:
    """The plan of a study's communities with other off-grid costs or layers."""
    places, load, settings = findings.communities, findings.load, findings.settings
    grid = plan_lines(places, load, findings.networks.grid, off_grid, layers, places[:0], settings)
    return choice.choose(places, load, off_grid, grid, NIGERIA, settings)


def planner(findings: Findings) -> Planner:
    """The search of a whole study, before it has begun."""
    places, settings = findings.communities, findings.settings
    budgets = line_budgets(
        places, findings.load, findings.networks.grid, findings.off_grid, settings
    )
    return Planner(budgets, GridAccess(budgets, places[:0], findings.layers, settings))
