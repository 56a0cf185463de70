"""Lists what to buy for each lot. A lot's rows add up to its investment."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole import distribution, offgrid
from lastpole.choice.tables import Plan
from lastpole.common.schema import Floats
from lastpole.distribution.tables import BILL
from lastpole.programme.materials import join_bills
from lastpole.programme.rollout.projects import NONE, Projects
from lastpole.programme.tables import LOT_BILL
from lastpole.settings.sections.programme import ProgrammeSettings

# A country's bills have millions of rows. They are summed in parts, to save memory.
_SITES_AT_ONCE, _ROWS_AT_ONCE = 50_000, 250_000


def line_shares(projects: Projects, plan: Plan) -> pd.DataFrame:
    """Shares each feeder's km and taps among its communities, as they share its cost."""
    feeder = projects.feeder[: projects.communities] - NONE
    of_line, count = projects.feeder[projects.of_line] - NONE, projects.feeder.max(initial=NONE) + 2
    borne = np.where(feeder > 0, np.maximum(projects.line_share_usd, 1e-12), 0)
    part = borne / np.maximum(np.bincount(feeder, borne, count), 1e-12)[feeder]
    numbers = pd.Series(of_line, plan.mv_lines["feeder"].to_numpy(dtype=object))
    of_tap = numbers[~numbers.index.duplicated()][plan.taps["feeder"].to_numpy(dtype=object)]
    of_feeders = {
        "mv_km": np.bincount(of_line, plan.mv_lines["length_km"], count),
        "taps": np.bincount(of_tap, minlength=count),
        "taps_usd": np.bincount(of_tap, plan.taps["capex_usd"], count),
    }
    shares = {name: part * amounts[feeder] for name, amounts in of_feeders.items()}
    return pd.DataFrame({**shares, "lines_usd": projects.line_share_usd - shares["taps_usd"]})


def for_grid(sites: pd.DataFrame, networks: pd.DataFrame) -> pd.DataFrame:
    """Lists the BILL of grid lots, by `lot_id`, from their sites and those sites' NETWORK rows."""
    lot_id = sites["lot_id"].to_numpy()
    backed_up = sites["customers"].where(sites["backup_usd"] > 0)
    amounts = sites[["mv_km", "lines_usd", "taps", "taps_usd", "reinforcement_usd", "backup_usd"]]
    sums = amounts.assign(backed_up=backed_up).groupby(lot_id).sum()

    def rows(group: str, item: str, quantity: Floats, unit: str, cost: str) -> pd.DataFrame:
        columns = {"group": group, "item": item, "unit": unit, "unit_cost_usd": np.nan}
        columns |= {"community_id": sums.index, "quantity": quantity, "cost_usd": sums[cost]}
        table = BILL.frame(columns, pd.RangeIndex(len(sums)))
        return table[table["cost_usd"] != 0]

    wires = [
        _by_lot(distribution.items(networks.iloc[start : start + _SITES_AT_ONCE]), sites["lot_id"])
        for start in range(0, len(sites), _SITES_AT_ONCE)
    ]
    return join_bills(
        [
            rows("Lines", "Medium-voltage line", sums["mv_km"], "km", "lines_usd"),
            rows("Lines", "Taps and substations", sums["taps"], "each", "taps_usd"),
            rows("Lines", "Reinforcement", np.ones(len(sums)), "sum", "reinforcement_usd"),
            *wires,
            rows("Backup", "Backups for grid outages", sums["backed_up"], "each", "backup_usd"),
        ]
    )


def for_home_systems(
    lot_id: pd.Series, kits: pd.DataFrame, settings: ProgrammeSettings
) -> pd.DataFrame:
    """Lists the BILL of home-system lots, by `lot_id`, from their sites' KITS."""
    if not len(kits):
        return BILL.blank()
    return offgrid.kit_bill(kits.groupby(lot_id.to_numpy()).sum(min_count=1), settings)


def for_mini_grids(site_bills: pd.DataFrame, lot_id: pd.Series) -> pd.DataFrame:
    """Lists the mini-grids' BILL by `lot_id`, which is indexed by community."""
    starts = range(0, len(site_bills), _ROWS_AT_ONCE)
    return join_bills([_by_lot(site_bills.iloc[at : at + _ROWS_AT_ONCE], lot_id) for at in starts])


def together(*bills: pd.DataFrame) -> pd.DataFrame:
    """Builds the LOT_BILL from BILL tables whose `community_id` is the lot."""
    sums = _summed(join_bills(list(bills))).rename(columns={"community_id": "lot_id"})
    return LOT_BILL.frame(sums)


def _by_lot(bill: pd.DataFrame, lot_id: pd.Series) -> pd.DataFrame:
    of_row = lot_id.to_numpy()[lot_id.index.get_indexer(bill["community_id"])]
    return _summed(bill.assign(community_id=of_row))


def _summed(bill: pd.DataFrame) -> pd.DataFrame:
    keys = ["community_id", "group", "item", "unit"]
    sums = bill.groupby(keys, observed=True, dropna=False)[["quantity", "cost_usd"]].sum()
    each_usd = sums["cost_usd"] / sums["quantity"].where(sums["quantity"] > 0)
    return sums.assign(unit_cost_usd=each_usd).reset_index()
