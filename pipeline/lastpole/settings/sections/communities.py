"""Settings of the communities stage."""

from typing import Annotated, Literal

from pydantic import Field

from lastpole.settings.base import Count, Efficiency, NonNegative, Positive, Section, Share, about
from lastpole.settings.sections.demand import LoadKind
from lastpole.settings.sections.distribution import Distribution
from lastpole.settings.sections.grid import GridHours
from lastpole.settings.sections.inputs import Inputs
from lastpole.settings.sections.neighbours import Neighbours
from lastpole.settings.sections.roads import Roads
from lastpole.settings.sections.timeline import Timeline


class CommunityRules(Section):
    """How people, buildings and cells become communities."""

    rural_household_size: Positive = about("Rural household size", "people", basic=True)
    """People in a rural household."""
    urban_household_size: Positive = about("Urban household size", "people")
    """People in an urban household."""
    pattern: Literal["auto", "compact", "scattered"] = about(
        "How homes lie, where the data cannot tell", basic=True
    )
    """For a settlement given only as a point or a wide area. `compact` puts all its homes in one
    village. `scattered` leaves some too far apart for a wire. `auto` takes a wide area as
    scattered, and a point as compact unless most of the table's rows are wide areas."""
    scattered_core_share: Share = about("Homes in the core of a scattered place", "share")
    """The share of such a place's households that still live in a village."""
    urban_population: Positive = about("Size of a town", "people")
    """Where the input does not say, a core of at least this many people is urban."""
    urban_transition: Annotated[float, Field(ge=1)] = about(
        "Width of the change from village to town", "factor"
    )
    """Demand, household size and growth pass from rural to urban between `urban_population` over
    this factor and `urban_population` times it. 1 makes a step."""
    min_building_m2: NonNegative = about("Smallest home", "m2")
    """Smaller footprints are not homes."""
    cluster_distance_m: Positive = about("Distance between neighbours", "m")
    """Homes within this distance of each other are neighbours."""
    cluster_min_homes: Count = about("Homes that make a cluster", "homes")
    """Homes within that distance, itself included, that make a home the core of a community."""
    match_distance_m: NonNegative = about("Distance from homes to their settlement", "m")
    """With both layers, a cluster of homes belongs to a settlement this near, or this far beyond
    the settlement's edge where its area is known."""
    match_min_share: Efficiency = about("Least share of homes mapped", "share")
    """A settlement takes its pattern from buildings or a raster only if they show at least this
    share of its households."""
    merge_distance_m: NonNegative = about("Distance within one place", "m")
    """Settlement rows this near each other are one place, and are merged. 0 turns that off."""
    cells: Literal["auto", "merge", "keep"] = about("Rows are raster cells")
    """Whether settlement rows are raster cells to merge; `auto` looks for a regular lattice.
    `keep` looks too, but merges no cells and no rows."""
    merge_density_per_km2: Positive = about("Density of a settled cell", "people/km2")
    """Touching cells merge where both hold at least this many people per km2."""
    merge_radius_km: Positive = about("Largest radius of a settlement", "km")
    """A cell or row joins a settlement only within this distance of its densest cell or largest
    row."""
    village_spacing_km: NonNegative = about("Spacing of modelled villages", "km")
    """A smoothed raster shows no villages, so its thin cells are gathered into modelled ones this
    far apart. 0 leaves one in each cell."""
    supplied_share: Share = about("Share that makes a place supplied", "share")
    """A community already has supply when at least this share of its people do, and at least one
    household. A smaller share is taken as none."""
    mini_grid_w_per_connection: Positive = about("Size of an existing mini-grid", "W a connection")
    """Gives the connections of an existing mini-grid of which only the power is known."""
    facility_distance_m: NonNegative = about("Distance from a facility to its community", "m")
    """A school, clinic or other load belongs to the nearest settlement row or cluster within this
    distance, measured from its edge where its area is known."""
    serve_lone_facilities: bool = about("Serve lone facilities")
    """One that is farther away becomes a row of its own, and gets its own system."""
    region_margin_km: NonNegative = about("Margin around a region", "km")
    """With `--region`, settlements and supplied homes are read this far beyond it, as towns and
    places to join the grid."""


class CommunitySettings(Section):
    """Everything that the communities stage may read."""

    communities: CommunityRules
    neighbours: Neighbours
    timeline: Timeline
    loads: dict[str, LoadKind]
    distribution: Distribution
    grid: GridHours
    roads: Roads
    inputs: Inputs
