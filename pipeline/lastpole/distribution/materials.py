"""Lists the bills of materials of mini-grids' networks."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lastpole.common.schema import Floats
from lastpole.distribution.tables import BILL, Networks

GROUP = "Network"
CABLE_PARTS = ("lv_usd", "service_usd")

# The NETWORK column that holds a cost, then its item, the column of its quantity, and the unit.
_ITEMS = {
    "poles_usd": ("Poles", "poles", "each"),
    "lv_usd": ("Low-voltage line", "lv_km", "km"),
    "service_usd": ("Service drops", "service_km", "km"),
    "connections_usd": ("Customer connections", "connections", "each"),
    "meters_usd": ("Meters", "connections", "each"),
    "boards_usd": ("Switchboards", "zones", "each"),
    "converters_usd": ("DC step-down converters", "converters", "each"),
    "zone_mv_usd": ("Medium-voltage line between zones", "zone_mv_km", "km"),
    "link_usd": ("Line to neighbours", "link_km", "km"),
    "transformer_capex_usd": ("Transformers", "transformer_kva", "kVA"),
}
_PILLARS = "Junction pillars"


def bill(networks: Networks, community_ids: ArrayLike) -> pd.DataFrame:
    """Lists the BILL of some mini-grids' networks; each adds up to `network_capex_usd`.

    A routed network lists its cable by conductor. A community with no network has no rows.
    """
    chosen = networks.mini_grid.loc[pd.Index(community_ids)]
    routed = networks.routed_bill[networks.routed_bill["community_id"].isin(chosen.index)]
    return _joined([routed, *_items(chosen[~chosen.index.isin(routed["community_id"])], ())])


def items(networks: pd.DataFrame) -> pd.DataFrame:
    """Lists the BILL of any NETWORK rows, or of sums of them. `community_id` holds their index."""
    return _joined(_items(networks, ()))


def routed_bill(
    networks: pd.DataFrame, cables: list[tuple[int, str, float, float]]
) -> pd.DataFrame:
    """Lists the BILL of routed networks, given each cable's community, name, km and cost."""
    ids, items, km, cost_usd = (np.array([cable[i] for cable in cables]) for i in range(4))
    poles, *others = _items(networks, CABLE_PARTS)
    return _joined([poles, _rows(ids, items, km, "km", cost_usd), *others])


def _items(networks: pd.DataFrame, left_out: tuple[str, ...]) -> list[pd.DataFrame]:
    tables = []
    for part, (item, column, unit) in _ITEMS.items():
        if part not in left_out:
            quantity = networks[column].to_numpy(dtype=float, na_value=np.nan)
            used = quantity > 0
            cost_usd = networks[part].to_numpy()[used]
            tables.append(_rows(networks.index[used], item, quantity[used], unit, cost_usd))
            if part == "poles_usd":
                buried = networks["construction"].isin(["underground"]).to_numpy(dtype=bool)
                tables[-1].loc[buried[used], "item"] = _PILLARS
    return tables


def _rows(
    ids: ArrayLike, item: ArrayLike, quantity: Floats, unit: str, cost_usd: Floats
) -> pd.DataFrame:
    words = {"group": GROUP, "item": item, "unit": unit}
    numbers = {"quantity": quantity, "unit_cost_usd": cost_usd / quantity, "cost_usd": cost_usd}
    return BILL.frame({"community_id": np.asarray(ids), **words, **numbers})


def _joined(tables: list[pd.DataFrame]) -> pd.DataFrame:
    rows = pd.concat([table for table in tables if len(table)] or [BILL.blank()])
    return rows.sort_values("community_id", kind="stable", ignore_index=True)
