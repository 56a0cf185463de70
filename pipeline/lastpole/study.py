"""The method: the stages of a study, in the order in which data flows through them."""

from __future__ import annotations

from lastpole import communities, demand, design, extension, offgrid, partitioned, resources
from lastpole.inputs.tables import Layers
from lastpole.publish.findings import Findings
from lastpole.schema import stack
from lastpole.settings.countries import Country
from lastpole.settings.demand import DemandSettings
from lastpole.settings.design import DesignSettings
from lastpole.settings.distribution import DistributionSettings
from lastpole.settings.equipment import EquipmentSettings
from lastpole.settings.extension import ExtensionSettings
from lastpole.settings.model import Settings
from lastpole.settings.offgrid import OffgridSettings
from lastpole.settings.resources import ResourceSettings
from lastpole.work.workspace import Workspace


def run(
    work: Workspace, country: Country, layers: Layers, settings: Settings, region: str | None = None
) -> Findings:
    """Finds the least-cost supply of every community.

    Each stage sees only its own settings, and `work` skips what it has done before with the same
    content. So a second study in one workspace redoes only the stages that a change touches.
    """
    only, stage = settings.only, work.progress.stage
    connect_all = settings.distribution.connect_all

    # Which households belong together?
    stage("Communities")
    clustered = partitioned.cluster_homes(work, layers, connect_all, settings.communities)
    census = communities.form(layers, clustered.clusters, region, connect_all, settings.communities)
    homes = partitioned.sort_homes(work, clustered, census)

    # How much power do they need? A home whose wire costs more than a home system stands apart.
    stage("Demand")
    load = demand.estimate(census.communities, layers.load_profile, only(DemandSettings))
    home_system_usd = offgrid.home_system_usd(load, only(EquipmentSettings))
    places, homes = partitioned.set_remote_homes_apart(
        work, census, homes, home_system_usd, only(DistributionSettings)
    )
    load = demand.estimate(places, layers.load_profile, only(DemandSettings))

    # What do sun, wind, water and biomass offer there?
    stage("Resources")
    nature = work.call(resources.assess, places, load, layers, only(ResourceSettings))

    # What low-voltage network serves each, at what cost and loss?
    stage("Distribution")
    networks, drawings = partitioned.design_networks(
        work, places, homes, load, layers.roads, only(DistributionSettings)
    )

    # What is the cheapest off-grid supply that is reliable enough?
    stage("Off-grid supply")
    sized = partitioned.size_supply(
        work, places, load, nature, networks.mini_grid, only(OffgridSettings)
    )

    # Where is the grid cheaper, once neighbours share lines?
    stage("Grid extension")
    plan = work.call(
        extension.plan,
        places,
        load,
        networks.grid,
        sized.costs(),
        layers,
        census.outside,
        only(ExtensionSettings),
    )

    # What does each winning mini-grid take to build and finance, and what comes first?
    stage("Design")
    off_grid = sized.whole()
    designs = design.develop(places, load, networks, off_grid, plan, only(DesignSettings))

    return Findings(
        country=country,
        region=region,
        settings=settings,
        layers=layers,
        communities=places,
        load=load,
        resources=nature,
        networks=networks,
        off_grid=off_grid,
        plan=plan,
        designs=designs,
        drawings=drawings,
        rejected=stack([layers.rejected, *clustered.rejected]),
        notes=(
            *layers.notes,
            *clustered.notes,
            *census.notes,
            *nature.notes,
            *networks.notes,
            *plan.notes,
            *designs.notes,
        ),
    )
