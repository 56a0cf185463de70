"""Lists the sources that a plan adds load to."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole.common.schema import Floats, Ints
from lastpole.grid.records import Records
from lastpole.grid.sources.headroom import UNLIMITED
from lastpole.grid.sources.tap_points import KINDS
from lastpole.grid.tables import SOURCES


class AddedLoads(NamedTuple):
    """Loads, each with its TAP_POINT and the present cost ($) of its share of reinforcement."""

    tap_points: Records
    kw: Floats
    reinforcement_usd: Floats


def source_numbers(tap_points: Records) -> Ints:
    """Numbers sources from 1, as they first occur. Each high-voltage tap is one of its own."""
    source = tap_points["source"].astype(np.int64)
    return pd.factorize(np.where(source == UNLIMITED, -1 - np.arange(len(source)), source))[0] + 1


def list_sources(
    table: Records, feeders: AddedLoads, homes: AddedLoads, lifetime_per_dollar: float
) -> pd.DataFrame:
    """Builds SOURCES from the SOURCE `table`, the feeders, and supplied places' remaining homes.

    Each stands where its largest load joins it.
    """
    taken = homes.kw > 0
    tap_points = np.concatenate([feeders.tap_points, homes.tap_points[taken]])
    kw = np.concatenate([feeders.kw, homes.kw[taken]])
    reinforcement_usd = np.concatenate([feeders.reinforcement_usd, homes.reinforcement_usd[taken]])
    number, is_feeder = source_numbers(tap_points), np.arange(len(kw)) < len(feeders.kw)
    by_load = np.lexsort((-kw, number))
    start = tap_points[by_load[np.diff(number[by_load], prepend=0) > 0]]
    source, unlimited = table[start["source"]], start["source"] == UNLIMITED
    basis = pd.Series(np.where(source["modelled"], "modelled", "given")).mask(unlimited)
    columns = {
        "lon": start["lon"],
        "lat": start["lat"],
        "source_number": np.arange(len(start)) + 1,
        "kind": np.array(KINDS)[start["kind"]],
        "source_community_id": pd.Series(start["community"], dtype="Int64").mask(lambda x: x < 0),
        "feeders": np.bincount(number, is_feeder)[1:].astype(np.int64),
        "added_kw": np.bincount(number, kw)[1:],
        "feeders_kw": np.bincount(number, kw * is_feeder)[1:],
        "headroom_kw": np.where(unlimited, np.nan, source["whole_headroom_kw"]),
        "headroom_basis": basis,
        "reinforcement_usd": np.bincount(number, reinforcement_usd)[1:] / lifetime_per_dollar,
    }
    return SOURCES.frame(columns, pd.RangeIndex(len(start)))
