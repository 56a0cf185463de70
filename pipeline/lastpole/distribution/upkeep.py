"""Gives a network's costs year by year, for a mini-grid's cash flow."""

from __future__ import annotations

import pandas as pd

from lastpole.common.schema import Floats
from lastpole.economics import cashflow
from lastpole.settings.sections.distribution import DistributionSettings


def yearly(network: pd.DataFrame, settings: DistributionSettings) -> tuple[Floats, Floats, Floats]:
    """Returns each NETWORK row's yearly upkeep, renewals by year and final salvage, in dollars.

    With the investment they are worth `network_npc_usd`.
    """
    prices, capex = settings.distribution.prices, network["network_capex_usd"].to_numpy()
    electronics = (network["meters_usd"] + network["converters_usd"].fillna(0)).to_numpy()
    transformers = network["transformer_capex_usd"].fillna(0).to_numpy()
    assets = (
        (capex - electronics - transformers, prices.life_years),
        (electronics, prices.electronics_life_years),
        (transformers, settings.distribution.transformers.life_years),
    )
    renewed = [cashflow.renewals(usd, life, settings.finance) for usd, life in assets]
    replacement_usd, salvage_usd = (sum(part[1:], part[0]) for part in zip(*renewed, strict=True))
    return capex * prices.upkeep_share, replacement_usd, salvage_usd
