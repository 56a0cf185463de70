"""Defines the settings of the grid stage, other than `[grid]`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lastpole.settings.base import Efficiency, NonNegative, Positive, Section, about
from lastpole.settings.sections.distribution import Distribution
from lastpole.settings.sections.finance import Finance
from lastpole.settings.sections.grid import Grid
from lastpole.settings.sections.offgrid import MiniGrid

Markup = Annotated[float, Field(ge=1)]


class Routing(Section):
    """What the ground does to the price of a line."""

    road_factor: Efficiency = about("Price along a road", "factor")
    """Price of a line along a road, as a share of its price across country."""
    slope_cost: NonNegative = about("Price of slope", "factor")
    """Share added to the price for each unit of slope: at 2, a slope of 10% adds 20%."""
    exclusion_factors: dict[str, Markup | Literal["forbidden"]] = about(
        "Price in excluded areas", "factor"
    )
    """Price factor inside areas that give none of their own, by kind; `other` covers the rest."""
    cable_factor: Markup | Literal["forbidden"] = about("Price of a sea cable", "factor")
    """Price of a cable under the sea or a large lake, over that of a line on land. With 1 the
    built-in shorelines are not used."""
    shore_margin_m: Annotated[float, Field(ge=0, le=10_000)] = about("Error of the shoreline", "m")
    """How far the built-in shoreline may be wrong. A line needs a cable only if it passes farther
    than this from the shore, and from the villages that the shoreline puts in the water."""
    step_m: Annotated[float, Field(ge=50)] = about("Spacing of waypoints", "m")
    """Spacing of the points on roads and hillsides at which a route can turn."""
    max_waypoints: Annotated[int, Field(ge=1000)] = about("Most waypoints", "points")
    """Most such points for each layer. In a large study the spacing widens to keep within it."""

    @model_validator(mode="after")
    def _covers_every_kind(self) -> Self:
        if "other" not in self.exclusion_factors:
            raise ValueError("exclusion_factors needs an entry named other")
        return self


class MvVoltage(Section):
    """A voltage at which three-phase lines are built."""

    allowed: bool = about("Allowed")
    """Whether new lines may use it."""
    kv: Positive = about("Voltage", "kV")
    """Between phases."""
    cost_factor: Positive = about("Price", "factor")
    """Multiplies `grid.mv_cost_per_km`."""


class MvConductor(Section):
    """A conductor for three-phase lines."""

    resistance_ohm_per_km: Positive = about("Resistance", "ohm/km")
    """Of one phase."""
    reactance_ohm_per_km: NonNegative = about("Reactance", "ohm/km")
    """Of one phase."""
    ampacity_a: Positive = about("Largest current", "A")
    """Largest steady current."""
    cost_factor: Positive = about("Price", "factor")
    """Multiplies `grid.mv_cost_per_km`."""


class Swer(MvConductor):
    """Single-wire earth return: single-phase spurs behind an isolating transformer."""

    allowed: bool = about("Allowed")
    """Whether it may be built."""
    kv: Positive = about("Voltage", "kV")
    """Between the wire and earth."""
    isolator_usd: NonNegative = about("Isolating transformer", "$")
    """The isolating transformer and its earthing, at the start of each spur."""
    earthing_usd: NonNegative = about("Earthing", "$")
    """The earth electrodes of each community's transformer."""
    max_community_kw: Positive = about("Largest community", "kW")
    """Largest peak of one community. One with a three-phase network is never served this way."""


class Tap(Section):
    """Equipment at the start of a feeder."""

    allowed: bool = about("Allowed")
    """Whether it may be built."""
    fixed_usd: NonNegative = about("Fixed price", "$")
    """Its price, whatever the load."""
    usd_per_kva: NonNegative = about("Price by size", "$/kVA")
    """Added for each kVA of the feeder's peak."""
    max_kva: Positive = about("Largest peak", "kVA")
    """The largest peak that it carries."""
    max_line_kv: Positive = about("Highest voltage", "kV")
    """The highest voltage that it can be joined to."""


class ShieldWire(Tap):
    """The shield wire of a high-voltage line, insulated and fed from a substation."""

    usd_per_km: NonNegative = about("Insulating the wire", "$/km")
    """Insulating the wire, from the nearest substation to the tap."""
    max_km: Positive = about("Farthest tap", "km")
    """Farthest tap from that substation."""
    kv: Positive = about("Voltage", "kV")
    """Between phases."""
    impedance_ohm_per_km: NonNegative = about("Impedance", "ohm/km")
    """Of one phase; its voltage drop counts toward the feeder's."""


class Mv(Section):
    """What new feeders are built from."""

    voltages: dict[str, MvVoltage] = about("Voltages")
    """By name."""
    conductors: dict[str, MvConductor] = about("Conductors")
    """By name."""
    swer: Swer = about("Single-wire earth return")
    step_transformer: Tap = about("Step transformer")
    """Joins a feeder to an MV source of another voltage."""
    station_service_transformer: Tap = about("Station service transformer")
    """Takes a small load straight from a high-voltage line."""
    shield_wire: ShieldWire = about("Shield wire")
    substation: Tap = about("Substation")
    """A new substation on a high-voltage line."""

    @model_validator(mode="after")
    def _can_build(self) -> Self:
        if not (self.conductors and any(v.allowed for v in self.voltages.values())):
            raise ValueError("at least one voltage and one conductor must be allowed")
        return self


class ChoiceSettings(Section):
    """Everything that the choice stage may read."""

    grid: Grid
    finance: Finance


class ExtensionSettings(ChoiceSettings):
    """Everything that the grid stage may read."""

    routing: Routing
    mv: Mv
    distribution: Distribution
    mini_grid: MiniGrid
