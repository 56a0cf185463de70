"""Says who has supply where no file does: from night light, or from the country's access rate."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.economics.options import MINI_GRID
from lastpole.geometry import geo
from lastpole.inputs.checks.cautions import people_of
from lastpole.inputs.layers.settlements.access import is_at_a_mini_grid
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.tables import is_joinable


def from_night_light(log: FileLog, places: pd.DataFrame, grid: pd.DataFrame | None) -> pd.DataFrame:
    """Gives supply to lit places near a line, by the table's distances or by the grid layer.

    Light alone proves no grid: it may be a mini-grid's, a generator's or a gas flare's.
    """
    lit, share = places["lit"].to_numpy(), places["electrified_share"].to_numpy()
    if not (unsaid := np.isfinite(lit) & np.isnan(share)).any():
        return places
    settings, lit = log.settings.access, unsaid & (lit == 1)
    km = places["given_grid_km"].to_numpy(copy=True)
    far = lit & ~(km <= settings.lit_within_km)
    if grid is not None and far.any() and len(built := grid["geometry"][is_joinable(grid)]):
        nearest = geo.LineIndex(built).nearest(places["lon"][far], places["lat"][far])
        radius_km = np.sqrt(places["area_km2"].fillna(0).to_numpy()[far] / np.pi)
        km[far] = np.fmin(km[far], nearest.distance_m / 1000 - radius_km)
    mini_grid = lit & is_at_a_mini_grid(
        places["mini_grid_km"].to_numpy(), km, settings.lit_within_km
    )
    supplied = (lit & (km <= settings.lit_within_km)) | mini_grid
    people = people_of(places["population"].to_numpy(), places["households"].to_numpy())
    log.caution(
        "supply_by_light",
        people=people[supplied].sum(),
        connected=settings.connected_share,
        count=supplied.sum(),
        km=settings.lit_within_km,
        column="electrified",
    )
    if (doubted := lit & ~supplied).any():
        log.caution(
            "lit_without_line",
            people=people[doubted].sum(),
            count=doubted.sum(),
            km=settings.lit_within_km,
            column="supplied_by",
        )
    return places.assign(
        electrified_share=np.where(unsaid, supplied * settings.connected_share, share),
        supplied_by=places["supplied_by"].mask(mini_grid, MINI_GRID),
    )


def national_totals(log: FileLog) -> pd.DataFrame:
    """Makes the one row of totals that `inputs.access.calibrate` stands for."""
    if (rate := log.settings.access.national_rate) is None:
        cause = f"inputs.access.calibrate is set, but {log.country.name}'s access rate is not known"
        raise log.refusal(cause, "Set inputs.access.national_rate, such as 0.45")
    log.note("national_rate", rate=rate, setting="inputs.access.national_rate")
    return pd.DataFrame({"region": [""], "population": np.nan, "share": rate})


def warn_if_nobody_is_supplied(log: FileLog, places: pd.DataFrame | None, said: bool) -> None:
    """Warns that everyone is planned for, unless the planner has `said` who has supply."""
    rate = log.settings.access.national_rate
    is_raster = places is not None and bool(places["is_cell"].all())
    if said or (places is not None and (places["electrified_share"] > 0).any()):
        return
    if not rate and not is_raster:
        return
    if not rate:
        log.caution("nobody_supplied_no_rate", setting="inputs.access.national_rate")
    elif is_raster:
        log.caution(
            "nobody_supplied_raster",
            rate=rate,
            country=log.country.name,
            setting="inputs.access.calibrate",
        )
    else:
        log.caution("nobody_supplied", rate=rate, country=log.country.name, column="electrified")
