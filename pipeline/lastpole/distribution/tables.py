"""What the distribution stage returns."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from lastpole.common.notices import Notice
from lastpole.common.schema import Table, packed_shape, real, text, whole
from lastpole.communities.tables import COMMUNITY_ID, HOMES
from lastpole.inputs.tables import POSITION

TRUNK_AND_BRANCH, HUB_AND_SPOKE = "trunk_and_branch", "hub_and_spoke"
TOPOLOGIES = (TRUNK_AND_BRANCH, HUB_AND_SPOKE)
MINI_GRID, GRID = "mini_grid", "grid"
SUPPLIES = (MINI_GRID, GRID)

# What `network_capex_usd` is the sum of; NULL is a part that the network does without.
CAPEX = Table(
    poles_usd=real("Poles ($)", "Poles, or junction pillars."),
    lv_usd=real("LV lines ($)", "Their conductors, strung or buried."),
    service_usd=real("Service drops ($)", "Their cable, strung or buried."),
    connections_usd=real(
        "Connections ($)", "Taps, breakers, ready boards; drops to homes not yet built."
    ),
    meters_usd=real("Meters ($)", "One for each customer."),
    boards_usd=real("Switchboards ($)", "One for each zone."),
    converters_usd=real("DC converters ($)", "Step-down nodes of a DC bus."),
    zone_mv_usd=real("MV between zones ($)", "Lines that join the zones."),
    link_usd=real("Lines to neighbours ($)", "To the places that share its plant."),
    transformer_capex_usd=real("Transformers ($)", "Between medium and low voltage."),
)

# One village network for each community; all NULL where it needs or can have none.
NETWORK = Table(
    layout=text("Layout", "`routed` from household positions, or `estimated` by formula."),
    topology=text("Topology", "`trunk_and_branch` or `hub_and_spoke`."),
    system=text("System", "The electrical system of the network."),
    current=text("Current", "`ac` or `dc`."),
    construction=text("Construction", "`overhead` or `underground`."),
    lv_km=real("LV lines (km)", "Trunks, branches and spokes, without service drops."),
    service_km=real("Service drops (km)", "From the poles to the customers."),
    poles=whole("Poles", "Poles, or junction pillars underground.", optional=True),
    zones=whole("Zones", "Separate low-voltage networks, joined by MV.", optional=True),
    zone_mv_km=real("MV between zones (km)", "NULL with a single zone."),
    link_km=real("Lines to neighbours (km)", "NULL without any, or where `lv_km` holds them."),
    connections=whole("Connections", "Customers, each with a meter.", optional=True),
    converters=whole("DC converters", "Step-down nodes; NULL without a DC bus.", optional=True),
    node_limit_kw=real(
        "Step-down limits (kW)", "The sum of the nodes' power limits; NULL without a DC bus."
    ),
    transformer_kva=real("Transformers (kVA)", "Their total rating; NULL if there is none."),
    max_voltage_drop_pct=real("Worst voltage drop (%)", "At the farthest customer, at peak."),
    loss_fraction=real("Network losses", "Share of the energy fed in that is lost, once grown."),
    trunk_and_branch_usd=real("Trunk and branch ($)", "Lifetime, with losses; NULL if infeasible."),
    hub_and_spoke_usd=real("Hub and spoke ($)", "Lifetime, with losses; NULL if infeasible."),
    network_capex_usd=real("Network investment ($)", "Poles, wires, transformers, connections."),
    network_npc_usd=real("Network present cost ($)", "With upkeep and renewal, without losses."),
    transformer_npc_usd=real("Transformers' present cost ($)", "Their part of the network's."),
    **CAPEX,
)

# A bill of materials, for any number of communities.
BILL = Table(
    community_id=COMMUNITY_ID,
    group=text("Group", "The part of the project."),
    item=text("Item", "What is bought."),
    quantity=real("Quantity", "In the unit beside it."),
    unit=text("Unit", "Of the quantity."),
    unit_cost_usd=real("Unit cost ($)", "Installed."),
    cost_usd=real("Cost ($)", "Quantity times unit cost."),
)

# Tells apart the drawings of a community whose network depends on how it is supplied.
BOTH = "both"
_SUPPLY = text("Supply", "`grid`, `mini_grid`, or `both`.")

LV_LINES = Table(
    community_id=COMMUNITY_ID,
    supply=_SUPPLY,
    kind=text(
        "Kind",
        "`trunk`, `branch`, `spoke`, `service`, DC `ring`, `mv` between zones, or a `link` to a "
        "neighbour.",
    ),
    from_node=text("From", "The end toward the source."),
    to_node=text("To", "The end away from the source."),
    length_m=real("Length (m)", "On the ground."),
    conductor=text("Conductor", "From the catalogue."),
    phases=text("Phases", "The AC circuits that it carries, of A, B and C; NULL on DC."),
    peak_kw=real("Peak (kW)", "Coincident peak of all that lies beyond."),
    geometry=packed_shape("One LineString."),
)

POLES = Table(
    community_id=COMMUNITY_ID,
    supply=_SUPPLY,
    **POSITION,
    node=text("Node", "Its name in `lv_lines`."),
    kind=text("Kind", "`source` (power house or transformer), `transformer`, `pole` or `pillar`."),
    customers=whole("Customers", "Service drops that start here."),
    limit_kw=real("Power limit (kW)", "Set in its DC step-down converter; NULL without one."),
)

HOUSEHOLDS = Table(**HOMES, node=text("Node", "Its name in `lv_lines`; NULL if it has no wire."))


@dataclass(frozen=True)
class Networks:
    """Each community's NETWORK as a mini-grid and as part of the grid, with the same index.

    `routed_bill` is the BILL of the routed mini-grid networks.
    """

    mini_grid: pd.DataFrame
    grid: pd.DataFrame
    routed_bill: pd.DataFrame
    notes: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Drawings:
    """LV_LINES and POLES of the routed communities, and HOUSEHOLDS: every home, routed or not."""

    lv_lines: pd.DataFrame
    poles: pd.DataFrame
    homes: pd.DataFrame
