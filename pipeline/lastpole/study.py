"""The method: the stages of a study, in the order in which data flows through them."""

from __future__ import annotations

from lastpole import (
    choice,
    communities,
    demand,
    distribution,
    grid,
    messages,
    offgrid,
    programme,
    resources,
)
from lastpole.common.schema import stack
from lastpole.inputs.tables import Layers
from lastpole.publish.findings import Findings
from lastpole.runtime.workspace import Workspace
from lastpole.settings.countries import Country
from lastpole.settings.model import Settings
from lastpole.settings.provenance import country_notice
from lastpole.settings.sections.communities import CommunitySettings
from lastpole.settings.sections.demand import DemandSettings
from lastpole.settings.sections.distribution import DistributionSettings
from lastpole.settings.sections.equipment import EquipmentSettings
from lastpole.settings.sections.extension import ChoiceSettings, ExtensionSettings
from lastpole.settings.sections.offgrid import OffgridSettings
from lastpole.settings.sections.programme import ProgrammeSettings
from lastpole.settings.sections.resources import ResourceSettings


def run(
    work: Workspace,
    country: Country,
    layers: Layers,
    settings: Settings,
    region: str | None = None,
    *,
    grid_risk: bool = True,
) -> Findings:
    """Finds the least-cost supply of every community.

    Each stage sees only its own settings, and `work` skips what it has done before with the same
    content. So a second study in one workspace redoes only the stages that a change touches.
    `grid_risk` asks for the second plan that flags the mini-grids which the grid may yet take.
    """
    only, stage = settings.only, work.progress.stage

    # Which households belong together? One whose wire costs more than a home system stands apart.
    stage("Communities")
    typical = demand.typical_load(layers.load_profile, only(DemandSettings))
    prices = communities.Prices(
        distribution.wire_prices(only(DistributionSettings)),
        offgrid.home_system_usd(typical, only(EquipmentSettings)),
        communities.site_usd(settings.mini_grid, settings.finance),
    )
    places = communities.form(work, layers, region, prices, only(CommunitySettings))

    # How much power do they need?
    stage("Demand")
    load = demand.estimate(places.table, layers.load_profile, only(DemandSettings), places.loads)

    # What do sun, wind, water and biomass offer there?
    stage("Resources")
    assessed = resources.assess(work, places.table, load, layers, only(ResourceSettings))

    # What low-voltage network serves each, at what cost and loss?
    stage("Distribution")
    offered, drawings = distribution.design(
        work, places, load, layers.roads, only(DistributionSettings)
    )

    # What is the cheapest off-grid supply that is reliable enough, and the grid's backup?
    stage("Off-grid supply")
    renewables = assessed()
    sized = offgrid.size(
        work,
        places.table,
        load,
        renewables,
        offered.mini_grid_options,
        only(OffgridSettings),
        grid_networks=offered.grid,
    )

    # Where is the grid cheaper, once neighbours share lines?
    stage("Grid extension")
    costs, risk_margin = sized.costs(), settings.short_list.grid_margin if grid_risk else None
    on_grid = grid.plan(
        work,
        places,
        load,
        offered.grid,
        costs,
        layers,
        only(ExtensionSettings),
        risk_margin,
        settings.short_list.grid_check_communities,
    )

    # Which of the three options wins, by how much, and why?
    plan = choice.choose(places.table, load, costs, on_grid, country, only(ChoiceSettings))

    # What does each winning mini-grid take to build and finance, and what comes first?
    stage("Programme")
    off_grid = sized.whole()
    networks, drawings = distribution.keep_chosen(offered, drawings, off_grid.plants["current"])
    projects = programme.prepare(
        places.table, load, networks, off_grid, plan, only(ProgrammeSettings)
    )

    stages = (layers, places, load, renewables, networks, off_grid, plan, projects)
    notes = [note for found in stages for note in found.notes]
    notes += offgrid.review(plan.choice["technology"], load, off_grid, only(OffgridSettings))
    notes.append(country_notice(country, settings))
    return Findings(
        country=country,
        region=region,
        settings=settings,
        layers=layers,
        communities=places.table,
        load=load,
        loads=places.loads,
        resources=renewables,
        networks=networks,
        off_grid=off_grid,
        plan=plan,
        programme=projects,
        drawings=drawings,
        rejected=stack([layers.rejected, *places.rejected]),
        notes=messages.ranked(notes, places.table["new_connections"].sum()),
    )
