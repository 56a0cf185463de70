"""Books every project in the years in which it is built. All the money tables add this up."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from lastpole.common.schema import Floats, Ints
from lastpole.economics.options import TECHNOLOGIES
from lastpole.programme.money.appraisal import Appraiser, Figures
from lastpole.programme.rollout.schedule import Schedule

_ROUNDING = 1e-12


@dataclass(frozen=True)
class Ledger:
    """One entry for each year in which a community, at position `row`, has a `share` of it built.

    `figures` are those of its whole project, were it built in that `year`. What the roll-out leaves
    unbuilt has the year 0, and is priced for the year after the last. A community's `group` is its
    place in `regions` times the number of technologies, plus its technology. The running costs,
    sales and operating subsidy are added up already, as (groups, years from 0).
    """

    row: Ints
    year: Ints
    share: Floats
    figures: Figures
    regions: pd.Index
    group: Ints
    running_usd: Floats
    sales_usd: Floats
    subsidy_usd: Floats

    def by_community(self, amounts: Floats) -> Floats:
        """Adds up a figure over each community's entries; NaN where there is nothing to build."""
        count = len(self.group)
        sums = np.bincount(self.row, self.share * amounts, count)
        return np.where(np.bincount(self.row, minlength=count) > 0, sums, np.nan)


def book(region: pd.Series, appraiser: Appraiser, schedule: Schedule, horizon: int) -> Ledger:
    """Appraises all that is to be built. A project runs from the year after it is paid for."""
    projects, progress, count = schedule.projects, schedule.progress, len(region)
    own = progress.project < count
    left = projects.needed[:count] - np.bincount(progress.project[own], progress.paid[own], count)
    unbuilt = np.flatnonzero((left > _ROUNDING) & (progress.build_year[:count] == 0))
    row = np.append(progress.project[own], unbuilt)
    year = np.append(progress.year[own], 0 * unbuilt)
    share = np.append(progress.paid[own], left[unbuilt]).astype(float)

    of_region, regions = pd.factorize(region, sort=True, use_na_sentinel=False)
    group = of_region * len(TECHNOLOGIES) + projects.technology[:count]
    groups, years = len(regions) * len(TECHNOLOGIES), schedule.years + 1
    figures = np.zeros((len(Figures._fields), len(row)))
    streams = np.zeros((3, groups * (years + horizon)))
    for part, found in appraiser.in_parts(row, np.where(year > 0, year - 1, progress.years)):
        figures[:, part] = found.figures
        cell, starts = pd.factorize(group[row[part]] * (years + horizon) + year[part] + 1)
        built = share[part] * (year[part] > 0)
        adding = csr_array((built, (cell, np.arange(len(part)))), (len(starts), len(part)))
        for whole, yearly in zip(streams, found[1:], strict=True):
            np.add.at(whole, starts[:, None] + np.arange(horizon), adding @ yearly)
    by_year = streams.reshape(3, groups, years + horizon)
    return Ledger(row, year, share, Figures(*figures), regions, group, *by_year)
