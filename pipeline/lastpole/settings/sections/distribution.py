"""Settings of the distribution stage."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lastpole.settings.base import Count, Efficiency, Loss, NonNegative, Positive, Section, Share
from lastpole.settings.sections.finance import Finance

Construction = Literal["overhead", "underground"]
Use = Literal["ac_line", "dc_line", "buried_line", "service"]
Drop = Annotated[float, Field(gt=0, lt=0.5)]


class Conductor(Section):
    """One wire. A line has two, three or four of them, as its system needs."""

    resistance_ohm_km: Positive
    """Resistance of one wire."""
    reactance_ohm_km: NonNegative
    """Reactance of one wire; DC ignores it."""
    ampacity_a: Positive
    """The current that it can carry continuously."""
    usd_per_m: Positive
    """Price of one wire with its fittings, without labour."""
    uses: tuple[Use, ...]
    """Where it may go: overhead `ac_line` or `dc_line`, `buried_line`, `service`. [] bars it."""


class System(Section):
    """One way to carry power round a village."""

    wiring: Literal["two_wire", "split_phase", "wye", "delta"]
    """How the wires of a line form circuits."""
    current: Literal["ac", "dc"]
    """Alternating or direct current."""
    voltage_v: Positive
    """Voltage of one circuit at the source."""
    board_usd: NonNegative
    """Switchboard, protection and earthing at each source."""
    max_kw: Positive | None = None
    """If set, the highest peak of a community that may use it."""
    fed_from: Literal["one_end", "both_ends"]
    """With `both_ends` (DC only), a second cable runs to each feeder's far end: the O layout."""
    service_voltage_v: Positive | None = None
    """If set (DC only), a converter on each pole with customers steps down to this voltage."""

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if self.current == "dc" and self.wiring != "two_wire":
            raise ValueError("a DC system must be two_wire")
        if self.current == "ac" and (self.fed_from == "both_ends" or self.service_voltage_v):
            raise ValueError("only a DC system can be fed from both ends or step down")
        return self


class Prices(Section):
    """Installed prices of everything but the wire itself."""

    pole_usd: NonNegative
    """A line pole, with its share of stays and earthing."""
    spoke_pole_usd: NonNegative
    """A light pole that carries one customer's spoke."""
    stringing_usd_per_m: NonNegative
    """Clearing and stringing a pole line."""
    service_stringing_usd_per_m: NonNegative
    """Hanging a service drop or a spoke."""
    pillar_usd: NonNegative
    """A junction pillar, which takes a pole's place underground."""
    trench_usd_per_m: NonNegative
    """Burying a line."""
    service_trench_usd_per_m: NonNegative
    """Burying a service cable or a spoke."""
    connection_usd: NonNegative
    """A customer's entry bracket, breaker and ready board."""
    tap_usd: NonNegative
    """A customer's line connectors and outdoor meter box; spokes are metered at the hub instead."""
    meter_usd: NonNegative
    """A customer's meter."""
    zone_mv_usd_per_km: NonNegative
    """MV between the zones of a village, hung above the low-voltage lines on heightened poles."""
    life_years: Positive
    """Life of poles, wires, boards and connections."""
    electronics_life_years: Positive
    """Life of meters and DC converters."""
    upkeep_share: Share
    """Yearly upkeep of the whole network, as a share of its price."""


class Transformers(Section):
    """Transformers between medium and low voltage."""

    ratings_kva: Annotated[tuple[Positive, ...], Field(min_length=1)]
    """The sizes that can be bought. No zone may need more than the largest."""
    fixed_usd: NonNegative
    """Installed price of one, apart from its size."""
    usd_per_kva: NonNegative
    """What each kVA adds to that price."""
    no_load_loss: Loss
    """Loss in every hour, as a share of the rating."""
    full_load_loss: Loss
    """Further loss at full load, as a share of the rating."""
    life_years: Positive
    """Years until it is replaced."""


class Converters(Section):
    """Step-down nodes of a DC bus."""

    fixed_usd: NonNegative
    """Installed price of one, apart from its size."""
    usd_per_kw: NonNegative
    """What each kW of its customers' peak adds to that price."""
    efficiency: Efficiency
    """Power out over power in."""


class Distribution(Section):
    """The low-voltage network of a village."""

    connect_all: bool
    """Wire everybody: no home is too remote, and there are no stand-alone systems."""
    max_span_m: Annotated[float, Field(ge=5)]
    """Longest span between two poles."""
    max_service_m: Annotated[float, Field(ge=1)]
    """Longest service drop from a pole to a home."""
    max_customers_per_pole: Count
    """Most service drops from one pole."""
    max_two_wire_kw: Positive
    """An anchor load with a higher peak is fed on all the wires of a line, not by a drop of two."""
    clearance_m: NonNegative
    """Poles keep this far from the middle of the homes that they serve, where there is room."""
    topology: Literal["cheapest", "trunk_and_branch", "hub_and_spoke"]
    """The topology to build. Both are costed in any case."""
    allowed_systems: Annotated[tuple[str, ...], Field(min_length=1)]
    """Names from `distribution.systems`; the cheapest that meets the limits wins. DC needs DC
    appliances. The grid uses the AC systems among these, or any AC system if there is none."""
    constructions: Annotated[tuple[Construction, ...], Field(min_length=1)]
    """`overhead`, `underground`, or both; the cheaper wins."""
    max_ac_drop: Drop
    """Greatest voltage drop from the source to a customer on AC, as a share."""
    max_dc_drop: Drop
    """The same on DC."""
    power_factor: Efficiency
    """Of customers on AC, lagging."""
    loss_usd_per_kwh: NonNegative
    """What a lost kWh is worth when conductors, systems and zones are chosen."""
    loss_peak_weight: Share
    """Mean loss over peak loss is w f + (1 - w) f^2, for this weight w and the load factor f."""
    road_cost_share: Efficiency
    """In choosing the route, a line along a road counts at this share of its cost; 1 ignores
    roads. Reported costs are not discounted."""
    max_remote_share: Loss
    """At most this share of a community's homes is set aside as too remote to wire."""
    max_routed_homes: Count
    """A community with more mapped homes than this is estimated instead of routed."""
    homes_per_km2: Positive
    """How densely homes gather in a raster cell, or in a settlement of unknown area."""
    prices: Prices
    transformers: Transformers
    converters: Converters
    systems: dict[str, System]
    """The electrical systems, by name."""
    conductors: dict[str, Conductor]
    """The catalogue of conductors, by name."""

    @model_validator(mode="after")
    def _has_what_it_names(self) -> Self:
        if unknown := [name for name in self.allowed_systems if name not in self.systems]:
            known = ", ".join(self.systems)
            raise ValueError(f"allowed_systems names {unknown[0]}, which is none of {known}")
        needed: set[str] = {"service"}
        if "underground" in self.constructions:
            needed.add("buried_line")
        if "overhead" in self.constructions:
            needed |= {
                "ac_line",
                *(f"{self.systems[n].current}_line" for n in self.allowed_systems),
            }
        if missing := needed - {use for wire in self.conductors.values() for use in wire.uses}:
            raise ValueError(f"no conductor has {min(missing)} among its uses")
        return self


class DistributionSettings(Section):
    """Everything that the distribution stage may read."""

    distribution: Distribution
    finance: Finance
