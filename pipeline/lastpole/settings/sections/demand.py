"""Settings of the demand stage."""

from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter

from lastpole.settings.base import Efficiency, NonNegative, Positive, Section, Share, about
from lastpole.settings.sections.finance import Finance

# The kinds of load that need no entry in the catalogue, and the class of customer of each.
STANDARD_KINDS = {"shop": "business", "school": "school", "clinic": "clinic"}


def _adds_up(shares: tuple[float, ...]) -> tuple[float, ...]:
    if abs(sum(shares) - 1) > 1e-6:
        raise ValueError(f"the shares add up to {sum(shares):g}, not 1")
    return shares


def _not_all_zero(hours: tuple[float, ...]) -> tuple[float, ...]:
    if not any(hours):
        raise ValueError("every hour is 0")
    return hours


def _rate_or_rates(value: object) -> object:
    """Checks a value as the one form that it has, so that a mistake gets one message."""
    form = Rates if isinstance(value, list | tuple) else Rate
    return TypeAdapter(form).validate_python(value)


Rate = Annotated[float, Field(ge=0, le=0.5)]
Rates = Annotated[tuple[Rate, ...], Field(min_length=1)]
ByTier = Annotated[tuple[Positive, ...], Field(min_length=5, max_length=5)]
TierShares = Annotated[
    tuple[Share, ...], Field(min_length=5, max_length=5), AfterValidator(_adds_up)
]
Day = Annotated[
    tuple[NonNegative, ...], Field(min_length=24, max_length=24), AfterValidator(_not_all_zero)
]


class Shapes(Section):
    """Relative load in each hour of the day, from midnight, local solar time."""

    basic_home: Day = about("Homes of tiers 1 and 2")
    """Households of tiers 1 and 2: lights, phones, a television."""
    home: Day = about("Homes of tiers 3 to 5")
    """Households of tiers 3 to 5, with daytime appliances and cooling."""
    business: Day = about("Businesses")
    """Shops and workshops."""
    school: Day = about("Schools")
    """Schools."""
    clinic: Day = about("Clinics")
    """Clinics."""


class Demand(Section):
    """What customers use."""

    kwh_per_household_year: Positive | None = about(
        "A household's use", "kWh a year", basic=True, default=None
    )
    """If set, every household's use in the first year, whatever its tier."""
    scale: Positive = about("Scale of all demand", "factor")
    """Multiplies every customer's use."""
    tier_kwh_year: ByTier = about("Use by tier", "kWh a year")
    """A household's use in the first year at Multi-Tier Framework tiers 1 to 5."""
    rural_tier_shares: TierShares = about("Rural households by tier", "share")
    """Share of rural households in each tier, unless the settlements give a tier."""
    urban_tier_shares: TierShares = about("Urban households by tier", "share")
    """Share of urban households in each tier, unless the settlements give a tier."""
    businesses_per_household: NonNegative = about("Businesses", "for each household")
    """Businesses for each newly connected household."""
    whole_businesses: bool = about("Count whole businesses")
    """Rounds each community's businesses down, which puts steps in the demand of hamlets."""
    business_kwh_year: Positive = about("A business's use", "kWh a year")
    """A business's use in the first year."""
    school_kwh_year: Positive = about("A school's use", "kWh a year")
    """A school's use in the first year."""
    clinic_kwh_year: Positive = about("A clinic's use", "kWh a year")
    """A clinic's use in the first year."""
    growth_per_year: Annotated[Rate | Rates, BeforeValidator(_rate_or_rates)] = about(
        "Growth of use", "share a year"
    )
    """Yearly growth of each customer's use, as a share. A list gives one year after another, and
    its last rate goes on until `growth_years` end."""
    growth_years: Annotated[int, Field(ge=0)] = about("Time of growth", "years")
    """Years of growth after the first. The load then stays level, and equipment is sized for it."""
    coincidence_floor: Efficiency = about("Coincidence of many customers", "share")
    """The peak of very many customers, as a share of the sum of their own peaks."""
    shapes: Shapes = about("Daily shapes")


class LoadKind(Section):
    """One kind of productive or anchor load."""

    kwh_year: Positive = about("Use", "kWh a year")
    """Its use in the first year."""
    peak_kw: Positive = about("Peak", "kW")
    """The most that it draws at one moment, such as its motor's rating."""
    shape: Day = about("Daily shape")
    """Its relative load in each hour of the day, from midnight, local solar time."""


class DemandSettings(Section):
    """Everything that the demand stage may read."""

    demand: Demand
    loads: dict[str, LoadKind]
    """Productive and anchor loads, by the `kind` of a facility or building."""
    finance: Finance
