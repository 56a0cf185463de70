"""Forms the communities. Buildings are clustered one tile at a time."""

from __future__ import annotations

from dataclasses import replace

from lastpole.communities import corrections, neighbours
from lastpole.communities.forming import form_places
from lastpole.communities.homes import outlying, tiling
from lastpole.communities.numbering import NumberedCommunities, number_communities
from lastpole.communities.prices import Prices
from lastpole.communities.regions import StudyArea, study_area
from lastpole.communities.tables import Communities
from lastpole.inputs.tables import REJECTED, Layers
from lastpole.runtime.workspace import Workspace
from lastpole.settings.sections.communities import CommunitySettings


def form(
    work: Workspace, layers: Layers, region: str | None, prices: Prices, settings: CommunitySettings
) -> Communities:
    """Puts every person of the layers, or of one region, in exactly one community."""
    area = None if region is None else study_area(layers, region, settings.communities)
    work.expect(0 if layers.settlements is None else len(layers.settlements))
    clustered = tiling.cluster_homes(work, layers, area, settings)
    read = replace(layers, files=(), notes=(), rejected=REJECTED.blank())
    numbered, shared = work.call(
        number_places, read, area, prices, settings, work=work, clustered=clustered
    )
    loads = numbered.loads.assign(community_id=shared.new_ids(numbered.loads["community_id"]))
    found = Communities(
        table=shared.table,
        outside=numbered.outside,
        homes=tiling.sort_homes(
            work, clustered, shared.new_ids(numbered.community_of), shared.table.index
        ),
        last_id=numbered.last_id,
        rejected=tuple(clustered.rejected),
        notes=(*clustered.notes, *numbered.notes, *shared.notes),
        loads=loads,
        links=shared.links,
    )
    found = outlying.set_remote_homes_apart(work, found, prices, settings.distribution)
    return corrections.pin(found, layers.corrections, area is None)


def number_places(
    layers: Layers,
    area: StudyArea | None,
    prices: Prices,
    settings: CommunitySettings,
    *,
    work: Workspace,
    clustered: tiling.ClusteredHomes,
) -> tuple[NumberedCommunities, neighbours.Shared]:
    """Forms all but the remote homes' communities. `clustered` follows from the other arguments."""
    places = form_places(work, layers, clustered, area, prices, settings)
    numbered = number_communities(layers, places, clustered.loads, area, settings)
    return numbered, neighbours.share_plants(numbered.communities, numbered.loads, prices, settings)
