"""Turns the lots of a result into corrections, so that later runs keep them as tendered."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from lastpole.common import words
from lastpole.errors import InputError, Problem
from lastpole.inputs.corrections_file import naming
from lastpole.publish import Result


def pins(result: Result, lots: Sequence[int]) -> list[dict[str, object]]:
    """Lists a correction for each site of these lots, with its technology, lot and year."""
    sites = result.table("communities")
    known = sites["lot_id"].dropna()
    if unknown := sorted(set(lots) - set(known)):
        has = f"Give numbers from {known.min()} to {known.max()}" if len(known) else "It has none"
        cause = f"it has no lot {words.listed(unknown)}"
        raise InputError(Problem(result.path or "the result", cause, has))
    chosen = sites[sites["lot_id"].isin(lots)].sort_values(["lot_id", "community_id"])
    cores = sites.loc[sites["parent_id"].isna(), "source_id"].dropna()
    repeated = set(cores[cores.duplicated()])
    return [
        {
            **naming(site, by_position=site["source_id"] in repeated),
            "technology": site["technology"],
            "lot": site["lot_id"],
            "year": None if pd.isna(site["calendar_year"]) else site["calendar_year"],
        }
        for site in chosen.to_dict("records")
    ]
