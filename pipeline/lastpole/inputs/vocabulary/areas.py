"""Lists the words for water and parks, and finds what it costs to cross an exclusion area."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lastpole.common.schema import Floats
from lastpole.inputs.vocabulary.words import Texts, Vocabulary, first_known

WATER, PARK, OTHER = "water", "park", "other"

_WETLANDS = (
    "wetlands? swamps? marsh* bogs? mangroves? flood* dambos? marais marecages? zones?_humides? "
    "inond* pantan* mangal manglar* humedal* inunda*"
)
WETLANDS = Vocabulary("area", ((WATER, _WETLANDS),))
AREAS = Vocabulary(
    "area",
    (
        (PARK, "parks? parcs? parques? reserv[ea]s? protect* proteg* conserva* sanctuar* wildlife"),
        (PARK, "santuarios? game_management ramsar heritage foret_classee coutadas?"),
        (OTHER, "catchments? watersheds? (river|drainage)_basins? bassins?_versants?"),
        (WATER, "water(s|ways?|body|bodies|courses?)? river* streams? creeks? lakes? ponds? dams?"),
        (WATER, "reservoirs? lagoons? canals? channels? seas? oceans? bays? estuar* wadis? docks?"),
        (WATER, "eaux? rivieres? fleuves? ruisseaux? lacs? etangs? lagunes? marigots? oueds? mer"),
        (
            WATER,
            "barrages? retenues? aguas? rios? riachos? ribeir[ao]s? lagos? lagoas? albufeiras?",
        ),
        (WATER, "barrage(m|ns) (re)?presas? mar oceano arroyos? quebradas? lagunas? embalses?"),
        (WATER, f"hydrograph* hidrograf* {_WETLANDS}"),
    ),
)


def priced_as(kinds: pd.Series, factors: Mapping[str, float | str]) -> Texts:
    """Finds each kind's entry among the factors: its own, else water or park, else other."""
    own = kinds.fillna("").str.lower().to_numpy(dtype=object)
    names = [name.lower() for name in factors]
    entries = (np.where(np.isin(kind, names), kind, "") for kind in (own, AREAS.meanings(kinds)))
    return first_known(*entries, OTHER)


def cost_factors(areas: pd.DataFrame, factors: Mapping[str, float | str]) -> Floats:
    """Finds the price factor inside each of some EXCLUSIONS; inf forbids a line there.

    `factors` is the setting `routing.exclusion_factors`, for areas with no factor of their own.
    """
    numbers = {k.lower(): np.inf if v == "forbidden" else float(v) for k, v in factors.items()}
    usual = pd.Series(priced_as(areas["kind"], factors)).map(numbers).to_numpy(dtype=float)
    own = areas["cost_factor"].to_numpy()
    return np.maximum(np.where(np.isnan(own), usual, own), 1)
