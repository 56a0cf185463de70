"""Finds one community in a result, and gathers what explains its choice.

Only that community's rows are read, and a mini-grid's hours and cash flow are worked out again
from them with the study's own settings.
"""

from __future__ import annotations

import difflib
from dataclasses import replace
from os import PathLike
from pathlib import Path

import pandas as pd

from lastpole import offgrid, programme
from lastpole.common.spelling import plain_name
from lastpole.distribution.tables import NETWORK
from lastpole.errors import InputError, Problem
from lastpole.offgrid.tables import KITS, PLANT
from lastpole.publish import formats
from lastpole.publish.geopackage.profiles import site_community, site_load, site_resources
from lastpole.publish.report.site.community import MiniGridProject, Site
from lastpole.publish.result import Result
from lastpole.publish.tables import LAYERS
from lastpole.settings.sections.offgrid import OffgridSettings
from lastpole.settings.sections.programme import ProgrammeSettings

_IDENTITY = ["community_id", "name", "region", "population", "merged_ids"]
_MOST_CANDIDATES = 12
_LONGEST_ID = 18


def find_community(result: Result, wanted: str) -> int:
    """Finds the id of the community with this id, this name or this id in the user's own file.

    A name may differ in letter case and accents, unless another community has it exactly. A row
    that was merged into a community finds that community.
    """
    wanted = wanted.encode(errors="replace").decode()
    asked: list[dict[str, int | str]] = [{"name": wanted}, {"source_id": wanted}]
    if wanted.strip().isdecimal() and len(wanted) <= _LONGEST_ID:
        asked.insert(0, {"community_id": int(wanted)})
    for equal in asked:
        if len(found := result.select("communities", **equal)):
            return _single_id(found, wanted, result)
    places = result.table("communities", _IDENTITY)
    merged = "; " + places["merged_ids"].dropna() + "; "
    if len(found := places.loc[merged.index[merged.str.contains(f"; {wanted}; ", regex=False)]]):
        return _single_id(found, wanted, result)
    named = places[places["name"].notna()]
    plain = pd.Series(
        [plain_name(name) for name in named["name"].tolist()], named.index, dtype=object
    )
    if len(found := named[plain == plain_name(wanted)]):
        return _single_id(found, wanted, result)
    close = difflib.get_close_matches(
        plain_name(wanted), plain.unique(), _MOST_CANDIDATES, cutoff=0.75
    )
    similar = named[plain.isin(close) | plain.str.contains(plain_name(wanted), regex=False)]
    remedy = (
        f"Perhaps it is one of these:{_candidate_lines(similar)}"
        if len(similar)
        else "Give a community_id or a name from its `communities` layer"
    )
    raise InputError(Problem(str(result.path), f"it has no community '{wanted}'", remedy))


def explain(result: Result, community_id: int, *, reliability: bool = False) -> Site:
    """Gathers all about a community. `reliability` sizes its mini-grid for several targets."""
    community = result.select("communities", community_id=community_id).set_index("community_id")
    columns = result.layer("communities").columns
    kept = [name for name in columns if name not in LAYERS["communities"].columns]
    site = Site(
        community_id,
        community.iloc[0],
        site_load(result, community_id),
        interconnected=_row_of(result, "interconnected", community_id),
        passed_through={columns[name].label: community[name].iloc[0] for name in kept},
    )
    row = result.select("mini_grids", community_id=community_id).set_index("community_id")
    if row.empty:
        kits = result.select("home_systems", community_id=community_id).set_index("community_id")
        bill = offgrid.kit_bill(KITS.frame(kits), result.settings.only(OffgridSettings))
        return replace(site, network=_row_of(result, "grid_networks", community_id), kits=bill)

    plant, network, load = PLANT.frame(row), NETWORK.frame(row), site.load
    resources, settings = site_resources(result, community_id), result.settings
    accounts = programme.open_accounts(plant, network, load, settings.only(ProgrammeSettings))
    sizing, curve = settings.only(OffgridSettings), None
    if reliability:
        place = site_community(result, community_id)
        curve = offgrid.reliability_curve(place, load, resources, network, sizing, chosen=row)
    mini_grid = MiniGridProject(
        row=row.iloc[0],
        bill=result.select("bill", community_id=community_id),
        cash_flow=accounts.cash_flow(),
        hours=offgrid.hourly(plant, load, resources, sizing),
        reliability=curve,
    )
    return replace(site, network=mini_grid.row, mini_grid=mini_grid)


def sheet_path(geopackage: Path, name: str, out: str | PathLike[str] | None) -> Path:
    """Places a page in the HTML file named, or in a folder: by default the result's."""
    path = geopackage.parent if out is None else Path(out)
    if path.is_dir() or not (path.suffix or path.exists()):
        return path / f"{geopackage.stem}-{name}.html"
    if path.suffix.lower() not in (".html", ".htm"):
        remedy = "Give a name that ends in .html, or a folder"
        raise InputError(Problem(f"--out {path}", "what is written is an HTML page", remedy))
    return path


def _row_of(result: Result, layer: str, community_id: int) -> pd.Series | None:
    rows = result.select(layer, community_id=community_id)
    return rows.iloc[0] if len(rows) else None


def _single_id(found: pd.DataFrame, wanted: str, result: Result) -> int:
    if len(found) > 1:
        cause = f"{len(found):,} communities are called '{wanted}'"
        raise InputError(
            Problem(str(result.path), cause, f"Give the id of one:{_candidate_lines(found)}")
        )
    return int(found["community_id"].iloc[0])


def _candidate_lines(candidates: pd.DataFrame) -> str:
    """Lists the most populous, one to a line."""
    lines = [
        f"{row.community_id:>9}  {formats.place_name(row.name, row.community_id)}"
        f"{'' if pd.isna(row.region) else f', {row.region}'}, {row.population:,.0f} people"
        for row in candidates.nlargest(_MOST_CANDIDATES, "population").itertuples()
    ]
    if len(candidates) > len(lines):
        lines.append(f"{'':>9}  and {len(candidates) - len(lines):,} smaller ones")
    return "".join(f"\n{formats.printable(line)}" for line in lines)
