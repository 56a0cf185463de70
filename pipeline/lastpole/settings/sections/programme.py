"""Settings of the programme stage."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lastpole.settings.base import Count, NonNegative, Positive, Section, Share, about
from lastpole.settings.sections.business import Business, Collection, Currency, Financing, Uptake
from lastpole.settings.sections.demand import Demand
from lastpole.settings.sections.distribution import DistributionSettings
from lastpole.settings.sections.grid import Grid
from lastpole.settings.sections.offgrid import OffgridSettings
from lastpole.settings.sections.timeline import Timeline

YearText = Annotated[str, Field(pattern=r"^[0-9]{4}$")]  # the keys of a TOML table are text

# No roll-out is followed for longer, however many years the settings allow.
LONGEST_ROLLOUT_YEARS = 200


class Licence(Section):
    """The regulator's classes of mini-grid, by installed generating capacity."""

    classes: tuple[str, ...] = about("Classes")
    """Their names, from the smallest plants to the largest."""
    up_to_kw: tuple[Positive, ...] = about("Limits of the classes", "kW")
    """The largest plant in each class but the last."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(self.classes) != len(self.up_to_kw) + 1:
            raise ValueError("classes must have one entry more than up_to_kw")
        if any(larger <= smaller for smaller, larger in pairwise(self.up_to_kw)):
            raise ValueError("up_to_kw must rise")
        return self


class Weights(Section):
    """How much each criterion counts. Only their ratios matter."""

    cost_per_connection: NonNegative = about("Cost of a connection")
    """Less investment for each customer is better."""
    demand: NonNegative = about("Demand")
    """More energy a year is better."""
    density: NonNegative = about("Density")
    """More households per km2 are better."""
    grid_distance: NonNegative = about("Distance to the grid")
    """Farther from today's grid is better, as the grid will not soon arrive."""
    road_access: NonNegative = about("Road access")
    """Nearer by road to a town is better; see `short_list.road_access_to`."""
    facilities: NonNegative = about("Schools and clinics")
    """More schools and clinics are better."""
    grant_needed: NonNegative = about("Grant needed")
    """Less grant for each connection is better."""


class RuleOut(Section):
    """The values of one column that keep a site off the short list."""

    values: tuple[bool | float | str, ...] = about("Values", default=())
    """Any of these words or numbers. Letter case does not matter."""
    below: float | None = about("Below", default=None)
    """Any number below this."""
    above: float | None = about("Above", default=None)
    """Any number above this."""

    @model_validator(mode="after")
    def _rules_something_out(self) -> Self:
        if not self.values and self.below is None and self.above is None:
            raise ValueError("it needs values, below or above")
        return self


class ShortList(Section):
    """Which mini-grids to develop first."""

    size: Count = about("Size", "sites")
    """Sites on the short list. Every mini-grid gets a rank."""
    grid_margin: Share = about("Margin for grid risk", "share")
    """A site is flagged if the grid would take it were off-grid supply dearer, and the grid's
    reach longer, by this share."""
    grid_check_communities: Count = about("Largest study checked thoroughly", "communities")
    """Every mini-grid is checked for grid risk. In a study of up to so many communities, the second
    plan is searched harder, which finds a few more."""
    road_access_to: Literal["town", "road"] = about("Road access to")
    """What road access measures: the way by road to a town, or the distance to any road. Where no
    site has the first, the second is used."""
    weights: Weights = about("Weights")
    column_weights: dict[str, float] = about("Weights of your columns")
    """Further weights, by the name of a column in `inputs.keep_columns`. With a negative weight,
    less is better."""
    rule_out: dict[str, RuleOut] = about("Values that rule a site out")
    """Values that keep a site off the short list, by the name of such a column."""

    @model_validator(mode="after")
    def _some_count(self) -> Self:
        if not any([*self.weights.model_dump().values(), *self.column_weights.values()]):
            raise ValueError("every weight is 0")
        return self


class Rollout(Section):
    """The pace and order of building. Year 1 is the one after `timeline.base_year`."""

    access_targets: dict[YearText, Annotated[float, Field(gt=0, le=1)]] = about(
        "Access targets", "share"
    )
    """The share of the people to have supply by the end of some calendar years, such as
    `{ 2030 = 0.9 }`."""
    connections_per_year: Positive | None = about("Pace", "households a year", default=None)
    """If set, the households to connect each year, as far as the limits allow."""
    budget_per_year: Positive | None = about("Cap on investment", "$ a year", default=None)
    """If set, the most that is invested in any year, in dollars, whoever pays."""
    public_budget_per_year: Positive | None = about(
        "Cap on public money", "$ a year", basic=True, default=None
    )
    """If set, the most that capital grants and operating subsidies together take in any year, in
    dollars. It holds after the roll-out too."""
    max_grid_connections_per_year: Count | None = about(
        "Cap on grid connections", "households a year", default=None
    )
    """If set, the most households that the grid takes on in any year."""
    max_grid_mw_per_year: Positive | None = about(
        "Cap on added grid load", "MW a year", default=None
    )
    """If set, the most that a year's projects add to the grid's peak, once their load is grown."""
    split_projects: bool = about("Build projects over several years")
    """Whether a project that does not fit in a year's limits starts with what is left of them. If
    not, only one that fits in no year does."""
    years: Count = about("Time to reach everyone", "years", basic=True)
    """With no target, pace or budget, everyone is connected in this many years, at an even pace."""
    max_years: Count = about("Longest programme", "years")
    """With any of them, or a cap, what is not built within this many years gets no build year.
    The roll-out never goes beyond 200."""
    order: Literal["side_by_side", "by_lot", "cheapest_first"] = about("Order of building")
    """`by_lot` builds whole lots in turn, and advances grid, mini-grids and home systems at one
    pace. `side_by_side` does the same site by site, with mini-grids in rank order. `cheapest_first`
    takes the least investment per household first, whatever the technology."""
    max_wait_years: Count | None = about("Longest wait", "years", default=None)
    """If set, households that would wait longer get an interim home system within this time."""
    interim_usd_per_household: Positive = about("Price of an interim system", "$ a household")
    """The price of such a system. It need not meet the household's whole demand."""
    interim_life_years: Positive = about("Life of an interim system", "years")
    """Its life. Each year until the planned supply comes, it costs its price over its life."""

    @property
    def last_year(self) -> int:
        """The last year of the roll-out in which anything may be built."""
        return min(self.max_years, LONGEST_ROLLOUT_YEARS)

    @property
    def target_shares(self) -> dict[int, float]:
        """The access targets by calendar year, the earliest first."""
        return {int(year): share for year, share in sorted(self.access_targets.items())}


class Lots(Section):
    """How projects are grouped for tender. Only a feeder takes a lot across a region's border."""

    max_connections: Count = about("Most customers", "customers")
    """The most customers in a lot. A larger site or feeder is a lot by itself."""
    max_sites: Count = about("Most sites", "sites")
    """The most mini-grids in a lot. Lots of the grid and of home systems have no such limit."""
    max_radius_km: Positive = about("Largest radius", "km")
    """The farthest that a site, or a feeder's middle, lies from the middle of its lot."""
    max_years: Count = about("Longest contract", "years")
    """In the order `by_lot`, a lot is finished within so many years, if the yearly limits allow,
    unless `rollout.connections_per_year` sets the pace."""
    on_page: Annotated[int, Field(ge=0)] = about("Lots shown in full", "lots")
    """How many lots, from the first, have a map and a bill on the page for bidders."""


class ProgrammeSettings(OffgridSettings, DistributionSettings):
    """Everything that the programme stage may read. Its bills use those stages' prices."""

    demand: Demand
    grid: Grid
    timeline: Timeline
    business: Business
    uptake: Uptake
    collection: Collection
    currency: Currency
    licence: Licence
    short_list: ShortList
    lots: Lots
    rollout: Rollout
    financing: Financing

    @model_validator(mode="after")
    def _targets_lie_ahead(self) -> Self:
        first = self.timeline.base_year + 1
        last = self.timeline.base_year + self.rollout.last_year
        if wrong := [year for year in self.rollout.target_shares if not first <= year <= last]:
            raise ValueError(
                f"rollout.access_targets names {wrong[0]}, but by timeline.base_year and "
                f"rollout.max_years the roll-out runs from {first} to {last}"
            )
        return self
