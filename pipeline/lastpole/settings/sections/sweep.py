"""Settings of `lastpole sweep` and `lastpole compare`."""

from typing import Annotated

from pydantic import Field

from lastpole.settings.base import NonNegative, Section, Share, Value, about


class Variation(Section):
    """One setting to vary."""

    setting: str = about("Setting")
    """Its dotted key."""
    factors: tuple[NonNegative, ...] | None = about("Factors", "factor", default=None)
    """Multiples of the study's own value to try; `[]` leaves the setting alone."""
    values: tuple[bool | int | float | str, ...] | None = about("Values", default=None)
    """Values to try, in place of factors."""


class Sweep(Section):
    """What a sensitivity sweep varies."""

    vary: dict[str, Variation] = about("Settings to vary")
    """The settings that are varied one at a time, by a name of your choice."""
    other_factors: tuple[NonNegative, ...] = about("Other factors", "factor")
    """The factors of a setting that is given with neither factors nor values."""
    two_way: tuple[str, str] = about("Pair varied together")
    """The two that are also varied together. If one is not in the sweep, the next takes its
    place."""
    match_distance_m: NonNegative = about("Distance within one place", "m")
    """Communities of two results that are each other's nearest, within this distance, are one."""
    seed: Annotated[int, Field(ge=0)] = about("Seed")
    """The same seed gives the same draws."""
    spread: Share = about("Part of each range", "share")
    """The share of each range that the draws use, around the study's value. 0 shuts them all."""
    ranges: dict[str, Value] = about("Your own ranges")
    """Your own ranges for the draws, such as `pv.cost_per_kwp = [300, 500]`. `[]` shuts one."""


class SweepSettings(Section):
    """Everything that a sweep may read."""

    sweep: Sweep
