"""Settings of the distribution stage."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lastpole.settings.base import (
    Count,
    Efficiency,
    Loss,
    NonNegative,
    Positive,
    Section,
    Share,
    about,
)
from lastpole.settings.sections.finance import Finance

Construction = Literal["overhead", "underground"]
Use = Literal["ac_line", "dc_line", "buried_line", "service"]
Drop = Annotated[float, Field(gt=0, lt=0.5)]


class Conductor(Section):
    """One wire. A line has two, three or four of them, as its system needs."""

    resistance_ohm_km: Positive = about("Resistance", "ohm/km")
    """Resistance of one wire."""
    reactance_ohm_km: NonNegative = about("Reactance", "ohm/km")
    """Reactance of one wire; DC ignores it."""
    ampacity_a: Positive = about("Largest current", "A")
    """The current that it can carry continuously."""
    usd_per_m: Positive = about("Price", "$/m")
    """Price of one wire with its fittings, without labour."""
    uses: tuple[Use, ...] = about("Uses")
    """Where it may go: overhead `ac_line` or `dc_line`, `buried_line`, `service`. [] bars it."""


class System(Section):
    """One way to carry power round a village."""

    wiring: Literal["two_wire", "split_phase", "wye", "delta"] = about("Wiring")
    """How the wires of a line form circuits."""
    current: Literal["ac", "dc"] = about("AC or DC")
    """Alternating or direct current."""
    voltage_v: Positive = about("Voltage", "V")
    """Voltage of one circuit at the source."""
    board_usd: NonNegative = about("Switchboard", "$")
    """Switchboard, protection and earthing at each source."""
    max_kw: Positive | None = about("Largest peak", "kW", default=None)
    """If set, the highest peak of a community that may use it."""
    fed_from: Literal["one_end", "both_ends"] = about("Fed from")
    """With `both_ends` (DC only), a second cable runs to each feeder's far end: the O layout."""
    service_voltage_v: Positive | None = about("Service voltage", "V", default=None)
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

    pole_usd: NonNegative = about("Pole", "$")
    """A line pole, with its share of stays and earthing."""
    spoke_pole_usd: NonNegative = about("Light pole", "$")
    """A light pole that carries one customer's spoke."""
    stringing_usd_per_m: NonNegative = about("Stringing a line", "$/m")
    """Clearing and stringing a pole line."""
    service_stringing_usd_per_m: NonNegative = about("Hanging a service drop", "$/m")
    """Hanging a service drop or a spoke."""
    pillar_usd: NonNegative = about("Junction pillar", "$")
    """A junction pillar, which takes a pole's place underground."""
    trench_usd_per_m: NonNegative = about("Burying a line", "$/m")
    """Burying a line."""
    service_trench_usd_per_m: NonNegative = about("Burying a service cable", "$/m")
    """Burying a service cable or a spoke."""
    connection_usd: NonNegative = about("Connection", "$")
    """A customer's entry bracket, breaker and ready board."""
    tap_usd: NonNegative = about("Line connectors and meter box", "$")
    """A customer's line connectors and outdoor meter box; spokes are metered at the hub instead."""
    meter_usd: NonNegative = about("Meter", "$")
    """A customer's meter."""
    zone_mv_usd_per_km: NonNegative = about("MV between zones", "$/km")
    """MV between the zones of a village, hung above the low-voltage lines on heightened poles."""
    life_years: Positive = about("Life", "years")
    """Life of poles, wires, boards and connections."""
    electronics_life_years: Positive = about("Life of meters and converters", "years")
    """Life of meters and DC converters."""
    upkeep_share: Share = about("Upkeep", "share a year")
    """Yearly upkeep of the whole network, as a share of its price."""


class Transformers(Section):
    """Transformers between medium and low voltage."""

    ratings_kva: Annotated[tuple[Positive, ...], Field(min_length=1)] = about("Sizes", "kVA")
    """The sizes that can be bought. No zone may need more than the largest."""
    fixed_usd: NonNegative = about("Fixed price", "$")
    """Installed price of one, apart from its size."""
    usd_per_kva: NonNegative = about("Price by size", "$/kVA")
    """What each kVA adds to that price."""
    no_load_loss: Loss = about("Loss with no load", "share")
    """Loss in every hour, as a share of the rating."""
    full_load_loss: Loss = about("Loss at full load", "share")
    """Further loss at full load, as a share of the rating."""
    life_years: Positive = about("Life", "years")
    """Years until it is replaced."""


class Converters(Section):
    """Step-down nodes of a DC bus."""

    fixed_usd: NonNegative = about("Fixed price", "$")
    """Installed price of one, apart from its size."""
    usd_per_kw: NonNegative = about("Price by size", "$/kW")
    """What each kW of its customers' peak adds to that price."""
    efficiency: Efficiency = about("Efficiency", "share")
    """Power out over power in."""


class Distribution(Section):
    """The low-voltage network of a village."""

    connect_all: bool = about("Wire every home")
    """Wire everybody: no home is too remote, and there are no stand-alone systems."""
    max_span_m: Annotated[float, Field(ge=5)] = about("Longest span", "m")
    """Longest span between two poles."""
    max_service_m: Annotated[float, Field(ge=1)] = about("Longest service drop", "m")
    """Longest service drop from a pole to a home."""
    max_customers_per_pole: Count = about("Most customers on a pole", "customers")
    """Most service drops from one pole."""
    max_two_wire_kw: Positive = about("Largest load on two wires", "kW")
    """An anchor load with a higher peak is fed on all the wires of a line, not by a drop of two."""
    clearance_m: NonNegative = about("Clearance from homes", "m")
    """Poles keep this far from the middle of the homes that they serve, where there is room."""
    topology: Literal["cheapest", "trunk_and_branch", "hub_and_spoke"] = about("Topology")
    """The topology to build. Both are costed in any case."""
    allowed_systems: Annotated[tuple[str, ...], Field(min_length=1)] = about("Systems allowed")
    """Names from `distribution.systems`; the cheapest that meets the limits wins. DC needs DC
    appliances. The grid uses the AC systems among these, or any AC system if there is none."""
    constructions: Annotated[tuple[Construction, ...], Field(min_length=1)] = about(
        "Overhead or underground"
    )
    """`overhead`, `underground`, or both; the cheaper wins."""
    max_ac_drop: Drop = about("Largest AC voltage drop", "share")
    """Greatest voltage drop from the source to a customer on AC, as a share."""
    max_dc_drop: Drop = about("Largest DC voltage drop", "share")
    """The same on DC."""
    power_factor: Efficiency = about("Power factor")
    """Of customers on AC, lagging."""
    loss_usd_per_kwh: NonNegative = about("Value of lost energy", "$/kWh")
    """What a lost kWh is worth when conductors, systems and zones are chosen."""
    loss_peak_weight: Share = about("Weight in the loss factor", "share")
    """Mean loss over peak loss is w f + (1 - w) f^2, for this weight w and the load factor f."""
    road_cost_share: Efficiency = about("Cost of a line along a road", "share")
    """In choosing the route, a line along a road counts at this share of its cost. At the whole
    cost, roads are ignored. Reported costs are not discounted."""
    max_remote_share: Loss = about("Most homes set aside", "share")
    """At most this share of a community's homes is set aside as too remote to wire."""
    max_routed_homes: Count = about("Largest village that is routed", "homes")
    """A community with more mapped homes than this is estimated instead of routed."""
    homes_per_km2: Positive = about("Density of a village", "homes/km2")
    """How densely homes gather in a raster cell, or in a core of unknown area."""
    prices: Prices = about("Prices")
    transformers: Transformers = about("Transformers")
    converters: Converters = about("DC converters")
    systems: dict[str, System] = about("Electrical systems")
    """The electrical systems, by name."""
    conductors: dict[str, Conductor] = about("Conductors")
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
