"""Puts the bills of materials of a mini-grid's plant and network together."""

from __future__ import annotations

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from lastpole import distribution, offgrid
from lastpole.distribution.tables import BILL, Networks
from lastpole.settings.sections.programme import ProgrammeSettings

_TEXT_COLUMNS = ("group", "item", "unit")


def bill(plants: pd.DataFrame, networks: Networks, settings: ProgrammeSettings) -> pd.DataFrame:
    """Lists the BILL of these plants' mini-grids, one by one, each plant before its network."""
    whole = join_bills([offgrid.bill(plants, settings), distribution.bill(networks, plants.index)])
    return whole.take(np.argsort(whole["community_id"].to_numpy(), kind="stable"))


def join_bills(bills: list[pd.DataFrame]) -> pd.DataFrame:
    """Joins several BILL tables. Its text is categorical, as a country's has millions of rows."""
    bills = [part for part in bills if len(part)]
    if not bills:
        return BILL.blank()
    columns = {
        name: union_categoricals([_categorical(part[name]) for part in bills])
        if name in _TEXT_COLUMNS
        else np.concatenate([part[name].to_numpy() for part in bills])
        for name in BILL
    }
    return pd.DataFrame(columns, copy=False)


def _categorical(text: pd.Series) -> pd.Categorical:
    coded = text.astype("category").array
    return coded.rename_categories(coded.categories.astype(object))
