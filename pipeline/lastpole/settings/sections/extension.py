"""Defines the settings of the extension stage, other than `[grid]`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lastpole.settings.base import Efficiency, NonNegative, Positive, Section
from lastpole.settings.sections.distribution import Distribution
from lastpole.settings.sections.finance import Finance
from lastpole.settings.sections.grid import Grid
from lastpole.settings.sections.offgrid import MiniGrid

Markup = Annotated[float, Field(ge=1)]


class Routing(Section):
    """What the ground does to the price of a line."""

    road_factor: Efficiency
    """Price of a line along a road, as a share of its price across country."""
    slope_cost: NonNegative
    """Share added to the price for each unit of slope: at 2, a slope of 10% adds 20%."""
    exclusion_factors: dict[str, Markup | Literal["forbidden"]]
    """Price factor inside areas that give none of their own, by kind; `other` covers the rest."""
    cable_factor: Markup | Literal["forbidden"]
    """Price of a cable under the sea or a large lake, over that of a line on land. With 1 the
    built-in shorelines are not used."""
    shore_margin_m: Annotated[float, Field(ge=0, le=10_000)]
    """How far the built-in shoreline may be wrong. A line needs a cable only if it passes farther
    than this from the shore, and from the villages that the shoreline puts in the water."""
    step_m: Annotated[float, Field(ge=50)]
    """Spacing of the points on roads and hillsides at which a route can turn."""
    max_waypoints: Annotated[int, Field(ge=1000)]
    """Most such points for each layer. In a large study the spacing widens to keep within it."""

    @model_validator(mode="after")
    def _covers_every_kind(self) -> Self:
        if "other" not in self.exclusion_factors:
            raise ValueError("exclusion_factors needs an entry named other")
        return self


class MvVoltage(Section):
    """A voltage at which three-phase lines are built."""

    allowed: bool
    """Whether new lines may use it."""
    kv: Positive
    """Between phases."""
    cost_factor: Positive
    """Multiplies `grid.mv_cost_per_km`."""


class MvConductor(Section):
    """A conductor for three-phase lines."""

    resistance_ohm_per_km: Positive
    """Of one phase."""
    reactance_ohm_per_km: NonNegative
    """Of one phase."""
    ampacity_a: Positive
    """Largest steady current."""
    cost_factor: Positive
    """Multiplies `grid.mv_cost_per_km`."""


class Swer(MvConductor):
    """Single-wire earth return: single-phase spurs behind an isolating transformer."""

    allowed: bool
    """Whether it may be built."""
    kv: Positive
    """Between the wire and earth."""
    isolator_usd: NonNegative
    """The isolating transformer and its earthing, at the start of each spur."""
    earthing_usd: NonNegative
    """The earth electrodes of each community's transformer."""
    max_community_kw: Positive
    """Largest peak of one community. One with a three-phase network is never served this way."""


class Tap(Section):
    """Equipment at the start of a feeder."""

    allowed: bool
    """Whether it may be built."""
    fixed_usd: NonNegative
    """Its price, whatever the load."""
    usd_per_kva: NonNegative
    """Added for each kVA of the feeder's peak."""
    max_kva: Positive
    """The largest peak that it carries."""
    max_line_kv: Positive
    """The highest voltage that it can be joined to."""


class ShieldWire(Tap):
    """The shield wire of a high-voltage line, insulated and fed from a substation."""

    usd_per_km: NonNegative
    """Insulating the wire, from the nearest substation to the tap."""
    max_km: Positive
    """Farthest tap from that substation."""
    kv: Positive
    """Between phases."""
    impedance_ohm_per_km: NonNegative
    """Of one phase; its voltage drop counts toward the feeder's."""


class Mv(Section):
    """What new feeders are built from."""

    voltages: dict[str, MvVoltage]
    """By name."""
    conductors: dict[str, MvConductor]
    """By name."""
    swer: Swer
    step_transformer: Tap
    """Joins a feeder to an MV source of another voltage."""
    station_service_transformer: Tap
    """Takes a small load straight from a high-voltage line."""
    shield_wire: ShieldWire
    substation: Tap
    """A new substation on a high-voltage line."""

    @model_validator(mode="after")
    def _can_build(self) -> Self:
        if not (self.conductors and any(v.allowed for v in self.voltages.values())):
            raise ValueError("at least one voltage and one conductor must be allowed")
        return self


class ExtensionSettings(Section):
    """Everything that the extension stage may read."""

    grid: Grid
    routing: Routing
    mv: Mv
    distribution: Distribution
    mini_grid: MiniGrid
    finance: Finance
