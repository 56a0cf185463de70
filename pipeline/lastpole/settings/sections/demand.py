"""Settings of the demand stage."""

from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter

from lastpole.settings.base import Efficiency, NonNegative, Positive, Section, Share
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

    basic_home: Day
    """Households of tiers 1 and 2: lights, phones, a television."""
    home: Day
    """Households of tiers 3 to 5, with daytime appliances and cooling."""
    business: Day
    """Shops and workshops."""
    school: Day
    """Schools."""
    clinic: Day
    """Clinics."""


class Demand(Section):
    """What customers use."""

    kwh_per_household_year: Positive | None = None
    """If set, every household's use in the first year, whatever its tier."""
    scale: Positive
    """Multiplies every customer's use."""
    tier_kwh_year: ByTier
    """A household's use in the first year at Multi-Tier Framework tiers 1 to 5."""
    rural_tier_shares: TierShares
    """Share of rural households in each tier, unless the settlements give a tier."""
    urban_tier_shares: TierShares
    """Share of urban households in each tier, unless the settlements give a tier."""
    businesses_per_household: NonNegative
    """Businesses for each newly connected household."""
    whole_businesses: bool
    """Rounds each community's businesses down, which puts steps in the demand of hamlets."""
    business_kwh_year: Positive
    """A business's use in the first year."""
    school_kwh_year: Positive
    """A school's use in the first year."""
    clinic_kwh_year: Positive
    """A clinic's use in the first year."""
    growth_per_year: Annotated[Rate | Rates, BeforeValidator(_rate_or_rates)]
    """Yearly growth of each customer's use, as a share. A list gives one year after another, and
    its last rate goes on until `growth_years` end."""
    growth_years: Annotated[int, Field(ge=0)]
    """Years of growth after the first. The load then stays level, and equipment is sized for it."""
    coincidence_floor: Efficiency
    """The peak of very many customers, as a share of the sum of their own peaks."""
    shapes: Shapes


class LoadKind(Section):
    """One kind of productive or anchor load."""

    kwh_year: Positive
    """Its use in the first year."""
    peak_kw: Positive
    """The most that it draws at one moment, such as its motor's rating."""
    shape: Day
    """Its relative load in each hour of the day, from midnight, local solar time."""


class DemandSettings(Section):
    """Everything that the demand stage may read."""

    demand: Demand
    loads: dict[str, LoadKind]
    """Productive and anchor loads, by the `kind` of a facility or building."""
    finance: Finance
