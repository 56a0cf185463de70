"""Settings of the distance by road to a town."""

from typing import Annotated

from pydantic import Field

from lastpole.settings.base import NonNegative, Positive, Section, about


class Roads(Section):
    """How the roads layer gives each community's distance to a town."""

    measure_to_towns: bool = about("Measure the way to towns")
    """Find `town_road_km`. Without it, diesel haulage and road access go by the nearest road."""
    town_population: Positive = about("Size of a market town", "people")
    """A place of at least this many people is a town, where diesel and spare parts are sold."""
    off_road_factor: Annotated[float, Field(ge=1)] = about("Length of a way off the road", "factor")
    """A straight km to the nearest road, or across a gap in the roads, counts as so many km."""
    junction_m: NonNegative = about("Gap at a junction", "m")
    """A road that ends this near another road joins it."""
