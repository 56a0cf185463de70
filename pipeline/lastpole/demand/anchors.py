"""Gives each productive or anchor load its class, use and peak."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.schema import HOURS_PER_YEAR, Floats, Ints
from lastpole.communities.tables import HOME
from lastpole.demand.tables import ANCHORS, CLASSES, TIERS
from lastpole.settings.sections.demand import STANDARD_KINDS, DemandSettings


def classes_of(loads: pd.DataFrame, settings: DemandSettings) -> tuple[str, ...]:
    """Lists the standard classes, then the catalogue's kinds that occur among some LOADS."""
    return (*CLASSES, *sorted(set(loads["kind"]) & settings.loads.keys() - set(CLASSES)))


def nearest_tier(kwh_year: Floats, tier_kwh_year: Floats) -> Ints:
    """Finds the tier, from 0, whose use is nearest by ratio to each household's."""
    return np.abs(np.log(np.divide.outer(kwh_year, tier_kwh_year))).argmin(axis=-1)


def describe(
    loads: pd.DataFrame,
    classes: tuple[str, ...],
    usual_kwh: Floats,
    shapes: Floats,
    grown: float,
    settings: DemandSettings,
) -> pd.DataFrame:
    """Turns LOADS into ANCHORS. `usual_kwh` is a customer's use in each of the standard classes.

    A load with no figures takes its kind's. With one figure, the other follows in the kind's
    proportion. A kind that is not known runs like a business. As use grows by the factor `grown`,
    a machine runs longer, so its peak rises only if its hourly mean would pass it.
    """
    if loads.empty:
        return ANCHORS.blank()
    kinds = [settings.loads[kind] for kind in classes[len(CLASSES) :]]
    hourly_kw = shapes.max(axis=1) * grown / HOURS_PER_YEAR  # for each kWh of the first year
    kind_kwh = np.append(usual_kwh, [kind.kwh_year for kind in kinds])
    kind_kw = kind_kwh * hourly_kw / settings.demand.coincidence_floor
    kind_kw[len(CLASSES) :] = [kind.peak_kw for kind in kinds]

    names = loads["kind"].astype(object).replace(STANDARD_KINDS | {HOME: TIERS[1]})
    column = pd.Index(classes).get_indexer(names)
    column[column < 0] = CLASSES.index("business")
    kwh, peak_kw = (loads[name].where(loads[name] > 0) for name in ("kwh_year", "peak_kw"))
    kwh = kwh.fillna(peak_kw / kind_kw[column] * kind_kwh[column]).to_numpy()
    kwh = np.where(np.isnan(kwh), kind_kwh[column], kwh)
    home = (loads["kind"] == HOME).to_numpy(dtype=bool)
    column[home] = nearest_tier(kwh[home], usual_kwh[: len(TIERS)])
    peak_kw = np.where(np.isnan(peak_kw), kwh / kind_kwh[column] * kind_kw[column], peak_kw)
    figures = {
        "kind": np.array(classes, dtype=object)[column],
        "kwh_year": kwh,
        "peak_kw": np.maximum(peak_kw, kwh * hourly_kw[column]),
    }
    return ANCHORS.frame({**loads, **figures})
