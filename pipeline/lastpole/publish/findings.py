"""Everything that a study found, stage by stage, before it is laid out as GeoPackage layers."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import pandas as pd

from lastpole.choice.tables import Plan
from lastpole.common.notices import Notice
from lastpole.demand.tables import Load
from lastpole.distribution.tables import Drawings, Networks
from lastpole.inputs.tables import Layers
from lastpole.offgrid.tables import OffGrid
from lastpole.programme.tables import Programme
from lastpole.resources.tables import Resources
from lastpole.settings.countries import Country
from lastpole.settings.model import Settings


@dataclass(frozen=True)
class Findings:
    """`drawings` yields one partition at a time, and every mapped home is in exactly one.

    `rejected` and `notes` gather those of all stages. `loads` are the communities' LOADS.
    """

    country: Country
    region: str | None
    settings: Settings
    layers: Layers
    communities: pd.DataFrame
    load: Load
    resources: Resources
    networks: Networks
    off_grid: OffGrid
    plan: Plan
    programme: Programme
    drawings: Callable[[], Iterable[Drawings]]
    rejected: pd.DataFrame
    notes: tuple[Notice, ...]
    loads: pd.DataFrame
