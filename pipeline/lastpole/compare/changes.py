"""What changed from one result to another, community by community and lot by lot."""

from __future__ import annotations

from os import PathLike

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools
from lastpole.communities.tables import is_outlying
from lastpole.compare.pairing import POSITION_DECIMALS, counterparts
from lastpole.compare.totals import (
    check_one_country,
    differences,
    input_texts,
    plan_totals,
    setting_texts,
)
from lastpole.publish import Result, read_result
from lastpole.publish.sensitivity.tables import (
    ADDED,
    CHANGES,
    LOT_CHANGES,
    PAIRED,
    PLACE,
    REMOVED,
    SAME,
    SWITCHED,
    Comparison,
)

_SIDES = ("before", "after")
# What the files say of a community, in the words that name a change to it.
_INPUTS = {
    "population": "people",
    "supplied_households": "supply",
    "schools": "schools",
    "clinics": "clinics",
    "tier": "tier",
    "name": "name",
}


def compare(
    before: Result | str | PathLike[str], after: Result | str | PathLike[str]
) -> Comparison:
    """Compares two results, or their GeoPackages."""
    old, new = (one if isinstance(one, Result) else read_result(one) for one in (before, after))
    check_one_country([old, new])
    inputs = differences([input_texts(old), input_texts(new)], _SIDES)
    communities, moved = _changes(old, new, files_differ=not inputs.empty)
    settings = differences([setting_texts(old), setting_texts(new)], _SIDES)
    return Comparison(
        before=old,
        after=new,
        settings=settings,
        inputs=inputs,
        totals=pd.DataFrame({"before": plan_totals(old), "after": plan_totals(new)}),
        communities=communities,
        lots=_lot_changes(communities),
        notes=_notes(old, new, settings, moved),
    )


def _changes(before: Result, after: Result, *, files_differ: bool) -> tuple[pd.DataFrame, int]:
    """Lists each pair and each unpaired community, and counts the pairs that stand apart."""
    distance_m = after.settings.sweep.match_distance_m
    earlier = counterparts(after, before, distance_m)
    left = np.setdiff1d(np.arange(len(before.table("communities", ["lon"]))), earlier)
    later = counterparts(before, after, distance_m)[left] if len(left) else left
    columns = list(dict.fromkeys([*PLACE, *PAIRED, *_INPUTS, "origin"]))
    old = before.table("communities", columns).reindex(np.concatenate([earlier, left]))
    new = after.table("communities", columns).reindex(np.append(np.arange(len(earlier)), later))
    old, new = old.reset_index(drop=True), new.reset_index(drop=True)

    place = pd.concat([new.iloc[: len(earlier)], old.iloc[len(earlier) :]])
    added, removed = old["community_id"].isna().to_numpy(), new["community_id"].isna().to_numpy()

    def differs(name: str) -> Bools:
        return _differs(old[name], new[name]) & ~added & ~removed

    edits = pd.Series("", old.index)
    for name, word in _INPUTS.items() if files_differ else ():
        edits += np.where(differs(name), f", {word}", "")
    table = {
        **place,
        "change": np.select(
            [added, removed, differs("technology")], [ADDED, REMOVED, SWITCHED], SAME
        ),
        **{f"{name}_before": old[name] for name in PAIRED},
        **{f"{name}_after": new[name] for name in PAIRED},
        "lcoe_change": new["lcoe"] - old["lcoe"],
        "inputs_changed": edits.str.removeprefix(", ").where(edits != ""),
        "lot_changed": differs("lot_id"),
        "year_changed": differs("calendar_year"),
    }
    gap = (old[["lon", "lat"]] - new[["lon", "lat"]]).abs()
    apart = (gap > 10**-POSITION_DECIMALS).any(axis=1)
    return CHANGES.frame(table), int((apart & ~is_outlying(place)).sum())


def _differs(old: pd.Series, new: pd.Series) -> Bools:
    if isinstance(old.dtype, pd.StringDtype):
        return (old.fillna("") != new.fillna("")).to_numpy(bool)
    one, other = (column.to_numpy(float, na_value=np.nan) for column in (old, new))
    return ~np.isclose(one, other, rtol=1e-9, equal_nan=True)


def _lot_changes(changes: pd.DataFrame) -> pd.DataFrame:
    """Lists the lots that gained or lost a site, or one of whose sites moved to another year."""

    def sites(rows: pd.DataFrame, side: str) -> pd.Series:
        return rows.groupby(f"lot_id_{side}")[f"community_id_{side}"].nunique()

    kept = changes[~changes["lot_changed"] & changes["change"].isin([SAME, SWITCHED])]
    counts = {
        **{f"sites_{side}": sites(changes, side) for side in _SIDES},
        "sites_kept": sites(kept, "after"),
        "years_moved": sites(kept[kept["year_changed"]], "after"),
    }
    lots = pd.DataFrame(counts).fillna(0).sort_index().rename_axis("lot_id").reset_index()
    whole = (lots["sites_kept"] == lots["sites_before"]) & (
        lots["sites_kept"] == lots["sites_after"]
    )
    return LOT_CHANGES.frame(lots[~whole | (lots["years_moved"] > 0)].reset_index(drop=True))


def _notes(before: Result, after: Result, settings: pd.DataFrame, moved: int) -> tuple[str, ...]:
    old, new = before.facts["version"], after.facts["version"]
    places = [one.facts["region"] or one.country.name for one in (before, after)]
    notes = {
        f"The results cover different places: {places[0]}, and {places[1]}.": len(set(places)) > 1,
        f"The results come from different versions of lastpole: {old} and {new}.": old != new,
        "The discount rate or horizon differs, so present costs cannot be compared.": any(
            settings["key"].astype(str).str.startswith("finance.")
        ),
        f"Communities paired with their nearest, not at the same spot: {moved:,}.": moved > 0,
    }
    return tuple(note for note, applies in notes.items() if applies)
