"""Defines the `[neighbours]` section."""

from typing import Annotated

from pydantic import Field

from lastpole.settings.base import Section, Share, about


class Neighbours(Section):
    """When neighbouring places share one plant, or one connection to the grid."""

    max_distance_m: Annotated[float, Field(ge=0, le=5000)] = about("Farthest neighbour", "m")
    """Between the middles of two places that share. 0 keeps all apart, and so does a
    `communities.merge_distance_m` of 0."""
    saving_share: Share = about("Saving on a home system", "share")
    """What a home saves by joining a mini-grid that is built anyway, as a share of its home
    system's present cost. A small place can spend that much on a line."""
