"""Settings of the resources stage."""

from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator, Field

from lastpole.settings.base import Efficiency, Loss, NonNegative, Positive, Section, Share, about

Step = Annotated[float, Field(ge=0.001, le=0.5)]


def _rising(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    if any(later[0] <= earlier[0] for earlier, later in pairwise(points)):
        raise ValueError("the speeds must rise from each point to the next")
    return points


class Sun(Section):
    """How sunshine becomes the hourly output of an array."""

    tilt_deg: Annotated[float, Field(ge=0, le=90)] | None = about("Tilt", "degrees", default=None)
    """If set, every array's tilt, in place of 3.7 + 0.69 x latitude."""
    albedo: Share = about("Albedo", "share")
    """Share of sunshine that the ground reflects."""
    power_per_kelvin: Annotated[float, Field(ge=-0.01, le=0)] = about(
        "Change of power with heat", "share a kelvin"
    )
    """Change in a module's power for each kelvin of its cells above 25 C, as a share."""
    soiling_loss: Loss = about("Loss to dust", "share")
    """Share of output lost to dust."""
    tolerance_loss: Loss = about("Loss to mismatch", "share")
    """Share lost to manufacturing tolerance and mismatch."""
    wiring_loss: Loss = about("Loss in cables", "share")
    """Share lost in the array's cables."""
    atlas_ac_efficiency: Efficiency = about("AC yield of an atlas", "share")
    """A solar atlas's PV yield, which is AC, as a share of the array's DC output."""
    day_persistence: Annotated[float, Field(ge=0, le=0.95)] = about("Persistence of dull days")
    """Correlation of one day's clearness with the next. It sets how long dull spells last."""
    max_clearness: Annotated[float, Field(ge=0.6, le=1)] = about("Clearest day", "share")
    """The clearest day's sunshine, as a share of that above the atmosphere."""
    level_step: Step = about("Step between shared years", "share")
    """Sites of one climate cell share an hourly year, scaled to each, within steps of this share
    of yearly sunshine. Smaller is more exact, and slower."""
    season_tolerance: Step = about("Tolerance of a month", "share")
    """With a monthly raster, no month of that year may differ from the site's by more."""


class Air(Section):
    """Air temperature, where no measured year gives it."""

    mean_c: Annotated[float, Field(ge=-40, le=40)] | None = about("Yearly mean", "C", default=None)
    """If set, the yearly mean everywhere, in place of the estimate from latitude and height."""
    equator_c: Annotated[float, Field(ge=0, le=40)] = about("Mean at the equator", "C")
    """Yearly mean at the equator, at sea level."""
    fall_to_60_degrees_k: NonNegative = about("Fall to latitude 60", "K")
    """How much colder it is at latitude 60. The fall goes with the square of latitude."""
    season_k_per_degree: NonNegative = about("Rise in summer", "K a degree")
    """Summer's rise above the yearly mean, for each degree of latitude."""
    afternoon_k: NonNegative = about("Rise in the afternoon", "K")
    """The afternoon's rise above the daily mean."""
    cold_snap_k: NonNegative = about("Cold dawn", "K")
    """How far a rare cold dawn lies below the coldest hour of the modelled year."""
    cold_snap_k_per_degree: NonNegative = about("Cold dawn by latitude", "K a degree")
    """And how much further, for each degree of latitude."""


class WindResource(Section):
    """How a mean wind speed becomes a turbine's hourly output."""

    data_height_m: Positive = about("Height of mapped speeds", "m")
    """Height of the speeds in the wind raster or column."""
    measured_height_m: Positive = about("Height of measured speeds", "m")
    """Height of the speeds in a measured weather year."""
    hub_height_m: Positive = about("Height of the hub", "m")
    """Height of the turbine's hub."""
    shear_exponent: Annotated[float, Field(ge=0, le=0.6)] = about("Shear exponent")
    """Speed grows with height to this power."""
    min_speed_m_s: Positive = about("Least mean speed", "m/s")
    """Wind is no option below this mean speed at the hub."""
    weibull_shape: Annotated[float, Field(ge=1, le=5)] = about("Weibull shape")
    """Shape of the distribution of hourly speeds; higher is steadier."""
    spell_hours: Annotated[tuple[Positive, ...], Field(min_length=1)] = about(
        "Lengths of spells", "hours"
    )
    """Lifetimes of the swings that add up, in equal parts, to the wind's variation."""
    power_curve: Annotated[
        tuple[tuple[NonNegative, Share], ...], Field(min_length=2), AfterValidator(_rising)
    ] = about("Power curve")
    """Pairs of speed in m/s and share of rated power. There is no output outside them."""
    loss: Loss = about("Losses", "share")
    """Share of output lost to downtime, turbulence and cables."""
    speed_step: Step = about("Step between shared years", "share")
    """Sites share an hourly year, scaled to each, within steps of this share of mean speed."""


class HydroResource(Section):
    """How a river's power is shared among the communities near it."""

    efficiency: Efficiency = about("Efficiency", "share")
    """Electric power as a share of the power of the falling water."""
    firm_share: Efficiency = about("Firm flow", "share")
    """Share of a site's stated flow or power that can be had all year."""
    max_distance_km: NonNegative = about("Farthest site", "km")
    """A community can draw on a site this near."""
    line_detour: Annotated[float, Field(ge=1, le=3)] = about("Detour of the line", "factor")
    """Length of the line to the site, over the straight distance."""
    peak_margin: NonNegative = about("Margin over the peak", "share")
    """A community is allotted up to its grown peak plus this share, which covers losses."""
    min_peak_share: Efficiency = about("Least useful part of the peak", "share")
    """What is left of a site is not allotted if it is under this share of a community's claim."""


class BiomassResource(Section):
    """How much of a biomass raster's feedstock a community can buy."""

    catchment_km: Positive = about("Catchment", "km")
    """Side of the squares whose feedstock is shared, by demand, among their communities."""
    collectable_share: Efficiency = about("Feedstock for sale", "share")
    """Share of the feedstock that is for sale, after fodder, cooking and the soil."""


class ResourceSettings(Section):
    """Everything that the resources stage may read."""

    sun: Sun
    air: Air
    wind_resource: WindResource
    hydro_resource: HydroResource
    biomass_resource: BiomassResource
