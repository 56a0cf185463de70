"""What changed between two results. Ids differ between runs, so communities are paired by place."""

from __future__ import annotations

import json
from itertools import chain
from os import PathLike

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from lastpole.common.schema import Ints
from lastpole.communities.tables import is_outlying
from lastpole.economics.options import TECHNOLOGIES
from lastpole.errors import InputError, Problem
from lastpole.geometry import geo
from lastpole.publish import Result, read_result
from lastpole.publish.geopackage.summary import grand_total, totals
from lastpole.publish.sensitivity.tables import (
    ADDED,
    CHANGES,
    PAIRED,
    PLACE,
    REMOVED,
    SAME,
    SWITCHED,
    TOTALS,
    Comparison,
)
from lastpole.publish.tables import LAYERS
from lastpole.settings.load import of_a_study

UNMATCHED = -1

_NO_PAIRS = pd.Series([], pd.Index([], dtype=int), dtype=int)
_POSITION = ["lon", "lat"]
_IDENTITY = ["community_id", *_POSITION, "origin", "mapped", "name", "source_id", "population"]
_POSITION_DECIMALS = 7  # about a centimetre


def compare(
    before: Result | str | PathLike[str], after: Result | str | PathLike[str]
) -> Comparison:
    """Compares two results, or their GeoPackages."""
    old, new = (one if isinstance(one, Result) else read_result(one) for one in (before, after))
    if old.country != new.country:
        cause = f"it is of {new.country.name}, and the other of {old.country.name}"
        raise InputError(Problem(new.path or "after", cause, "Give two results of one country"))
    communities, moved = _changes(old, new)
    settings = _differences(_settings(old), _settings(new))
    return Comparison(
        before=old,
        after=new,
        settings=settings,
        inputs=_differences(_inputs(old), _inputs(new)),
        totals=pd.DataFrame({"before": plan_totals(old), "after": plan_totals(new)}),
        communities=communities,
        notes=_notes(old, new, settings, moved),
    )


def plan_totals(result: Result) -> pd.Series:
    """Adds up the TOTALS of a plan, and its new connections by technology."""
    whole = grand_total(result.table("summary"))[list(TOTALS)].astype(float)
    split = totals(result.table("summary"), "technology")["new_connections"]
    connections = {f"{name}_connections": float(split.get(name, 0)) for name in TECHNOLOGIES}
    return pd.concat([whole.fillna({n: 0 for n in TOTALS if n != "lcoe"}), pd.Series(connections)])


def counterparts(of: Result, among: Result, distance_m: float) -> Ints:
    """Finds, for each community of one result, its row in another, or UNMATCHED.

    Communities at one spot are paired first, then those that are each other's nearest. Outlying
    homes, and mapped villages left over, go with whichever community holds their central home.
    """
    ours, theirs = (result.table("communities", _IDENTITY) for result in (of, among))
    found = pd.Series(UNMATCHED, ours.index)
    outlying = is_outlying(ours)

    def unpaired() -> tuple[pd.DataFrame, pd.DataFrame]:
        return ours[found == UNMATCHED], theirs.drop(found[(found != UNMATCHED) & ~outlying])

    def record(pairs: pd.Series) -> None:
        found.loc[pairs.index] = pairs.to_numpy()

    record(_by_home(ours[outlying], of, theirs, among))
    for alike in (["name", "source_id"], ["name"], []):
        record(_by_position(*unpaired(), alike))
    villages, others = map(_villages, unpaired())
    record(_by_distance(villages, others, distance_m))
    record(_by_home(ours[(found == UNMATCHED) & ours["mapped"]], of, theirs, among))
    return found.to_numpy()


def _by_home(ours: pd.DataFrame, of: Result, theirs: pd.DataFrame, among: Result) -> pd.Series:
    """Follows the home nearest to each community's point. Homes are read a part at a time."""
    if ours.empty:
        return _NO_PAIRS
    points = ours[["community_id", *_POSITION]].reset_index()
    own = _homes(of, points.rename(columns={"lon": "x", "lat": "y"}), ["community_id"])
    own["gap_m"] = geo.distance_m(own["lon"], own["lat"], own["x"], own["y"])
    central = own.sort_values(["gap_m", *_POSITION]).drop_duplicates("index")[["index", *_POSITION]]
    held = _homes(among, central, _POSITION).drop_duplicates("index")
    rows = pd.Index(theirs["community_id"]).get_indexer(held["community_id"])
    return pd.Series(rows, held["index"])


def _homes(result: Result, wanted: pd.DataFrame, on: list[str]) -> pd.DataFrame:
    parts = chain([LAYERS["households"].blank()], result.parts("households"))
    homes = (part[["community_id", *_POSITION]].round(_POSITION_DECIMALS) for part in parts)
    return pd.concat([part.merge(wanted, on=on) for part in homes], ignore_index=True)


def _by_position(ours: pd.DataFrame, theirs: pd.DataFrame, alike: list[str]) -> pd.Series:
    """Pairs rows at one position that agree in `alike`; several of them in order of size."""
    keys = [*_POSITION, "outlying", *alike]

    def numbered(rows: pd.DataFrame) -> pd.DataFrame:
        rows = rows.sort_values("population", kind="stable").round(_POSITION_DECIMALS)
        rows = rows.assign(outlying=is_outlying(rows))[keys]
        return rows.assign(turn=rows.groupby(keys, dropna=False).cumcount()).reset_index()

    pairs = numbered(ours).merge(numbered(theirs), on=[*keys, "turn"])
    return pd.Series(pairs["index_y"].to_numpy(), pairs["index_x"])


def _by_distance(ours: pd.DataFrame, theirs: pd.DataFrame, distance_m: float) -> pd.Series:
    if ours.empty or theirs.empty:
        return _NO_PAIRS
    here, there = (geo.to_xyz(rows["lon"], rows["lat"]) for rows in (ours, theirs))
    gap_m, nearest = cKDTree(there).query(here)
    mutual = cKDTree(here).query(there[nearest])[1] == np.arange(len(ours))
    return pd.Series(theirs.index[nearest], ours.index)[mutual & (gap_m <= distance_m)]


def _villages(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[~is_outlying(rows)]


def _changes(before: Result, after: Result) -> tuple[pd.DataFrame, int]:
    """Lists each pair and each unpaired community, and counts the pairs that stand apart."""
    distance_m = after.settings.sweep.match_distance_m
    earlier = counterparts(after, before, distance_m)
    left = np.setdiff1d(np.arange(len(before.table("communities", ["lon"]))), earlier)
    later = counterparts(before, after, distance_m)[left] if len(left) else left
    columns = [*PLACE, *PAIRED, "origin"]
    old = before.table("communities", columns).reindex(np.concatenate([earlier, left]))
    new = after.table("communities", columns).reindex(np.append(np.arange(len(earlier)), later))
    old, new = old.reset_index(drop=True), new.reset_index(drop=True)

    place = pd.concat([new.iloc[: len(earlier)], old.iloc[len(earlier) :]])
    differs = old["technology"].fillna("") != new["technology"].fillna("")
    absent = [old["community_id"].isna(), new["community_id"].isna()]
    table = {
        **place,
        "change": np.select([*absent, differs.to_numpy(bool)], [ADDED, REMOVED, SWITCHED], SAME),
        **{f"{name}_before": old[name] for name in PAIRED},
        **{f"{name}_after": new[name] for name in PAIRED},
        "lcoe_change": new["lcoe"] - old["lcoe"],
    }
    apart = ((old[_POSITION] - new[_POSITION]).abs() > 10**-_POSITION_DECIMALS).any(axis=1)
    return CHANGES.frame(table), int((apart & ~is_outlying(place)).sum())


def _settings(result: Result) -> dict[str, str]:
    """Lists the settings that bear on a study, each value as JSON."""
    values = of_a_study(result.settings)
    return {key: json.dumps(value, ensure_ascii=False) for key, value in values.items()}


def _inputs(result: Result) -> dict[str, str]:
    return {f.role: f"{f.name} ({f.sha256[:8]})" for f in result.inputs.itertuples()}


def _differences(old: dict[str, str], new: dict[str, str]) -> pd.DataFrame:
    rows = [(key, old.get(key, "none"), new.get(key, "none")) for key in {**old, **new}]
    return pd.DataFrame([r for r in rows if r[1] != r[2]], columns=["key", "before", "after"])


def _notes(before: Result, after: Result, settings: pd.DataFrame, moved: int) -> tuple[str, ...]:
    old, new = before.facts["version"], after.facts["version"]
    notes = {
        f"The results cover different places: {before.title}, and {after.title}.": (
            before.title != after.title
        ),
        f"The results come from different versions of lastpole: {old} and {new}.": old != new,
        "The discount rate or horizon differs, so present costs cannot be compared.": any(
            settings["key"].astype(str).str.startswith("finance.")
        ),
        f"Communities paired with their nearest, not at the same spot: {moved:,}.": moved > 0,
    }
    return tuple(note for note, applies in notes.items() if applies)
