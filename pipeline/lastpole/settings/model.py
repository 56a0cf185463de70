"""All settings together, and the narrow view of them that each stage gets."""

from __future__ import annotations

from typing import TypeVar

from lastpole.settings.base import Section
from lastpole.settings.sections.communities import CommunitySettings
from lastpole.settings.sections.demand import DemandSettings
from lastpole.settings.sections.distribution import DistributionSettings
from lastpole.settings.sections.extension import ExtensionSettings
from lastpole.settings.sections.fetch import FetchSettings
from lastpole.settings.sections.grid import Grid
from lastpole.settings.sections.inputs import InputSettings
from lastpole.settings.sections.offgrid import OffgridSettings
from lastpole.settings.sections.programme import ProgrammeSettings
from lastpole.settings.sections.publish import PublishSettings
from lastpole.settings.sections.resources import ResourceSettings
from lastpole.settings.sections.sweep import SweepSettings

View = TypeVar("View", bound=Section)

SECTION_LABELS = {
    "inputs": "Reading files",
    "communities": "Communities",
    "neighbours": "Neighbours that share a plant",
    "timeline": "Years and growth",
    "loads": "Kinds of anchor load",
    "distribution": "Village networks",
    "grid": "The grid",
    "roads": "Roads",
    "demand": "Demand",
    "finance": "Discounting",
    "sun": "Sunshine",
    "air": "Air temperature",
    "wind_resource": "Wind at the site",
    "hydro_resource": "Rivers",
    "biomass_resource": "Feedstock",
    "pv": "PV",
    "battery": "Batteries",
    "electronics": "Power electronics",
    "home_systems": "Home systems",
    "equipment": "Equipment catalogue",
    "rule_based": "Sizing by rule",
    "mini_grid": "Mini-grids",
    "architecture": "AC, DC and storage",
    "diesel": "Diesel",
    "wind": "Wind turbines",
    "biomass": "Biomass engines",
    "hydro": "Hydro plants",
    "hydrogen": "Hydrogen",
    "business": "Funding",
    "outages": "Outages",
    "interconnected": "Interconnected mini-grids",
    "routing": "Routes of MV lines",
    "mv": "MV catalogue",
    "uptake": "Joining",
    "collection": "Collection",
    "currency": "Currency",
    "licence": "Licences",
    "short_list": "Short list",
    "lots": "Lots",
    "rollout": "Rollout",
    "financing": "Tariffs",
    "publish": "Documents",
    "sweep": "Sweep",
    "fetch": "Fetching",
}


class Settings(
    FetchSettings,
    SweepSettings,
    PublishSettings,
    ProgrammeSettings,
    ExtensionSettings,
    OffgridSettings,
    DistributionSettings,
    ResourceSettings,
    DemandSettings,
    CommunitySettings,
    InputSettings,
):
    """Every section of the settings."""

    grid: Grid  # the whole section, of which some stages declare only a part

    def only(self, view: type[View]) -> View:
        """Returns the sections that one stage reads, so that its saved work depends on no other."""
        return view.model_construct(**{name: getattr(self, name) for name in view.model_fields})
