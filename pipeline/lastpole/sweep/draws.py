"""Runs the draws of a Monte Carlo study, and counts how often each technology wins."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole import publish, study
from lastpole.common.schema import Ints
from lastpole.compare import counterparts, plan_totals
from lastpole.economics.options import TECHNOLOGIES
from lastpole.inputs.tables import Layers
from lastpole.publish import Result
from lastpole.publish.sensitivity.tables import (
    DRAWS,
    ODDS,
    PERCENTILES,
    PLAN_TOTALS,
    DrawnSetting,
    MonteCarlo,
    is_number,
    probability_column,
)
from lastpole.runtime.cores import Cores
from lastpole.runtime.pools import Pool
from lastpole.runtime.workspace import Progress, Workspace
from lastpole.settings.base import Value
from lastpole.settings.countries import Country
from lastpole.settings.model import Settings
from lastpole.sweep.tally import ABSENT, choice_codes, technology_names

# Up to this many communities and mapped homes, each core runs whole draws. A larger study would not
# fit in memory several times, so its draws take turns, and share out their partitions.
MOST_ROWS_SIDE_BY_SIDE = 100_000


class Draw(NamedTuple):
    """A draw's totals, and each base community's place in TECHNOLOGIES, or ABSENT."""

    totals: pd.Series
    choices: Ints


def run_draws(
    work: Workspace,
    base: Result,
    variants: Sequence[Settings],
    layers_of: Callable[[Settings], Layers],
) -> Iterator[Draw]:
    """Runs a whole study for each of `variants`. Workers need the disk to read households."""
    country, region = base.country, base.facts["region"]
    homes = sum(map(len, base.parts("households")))
    rows = len(base.table("communities", ["lon"])) + homes
    if rows > MOST_ROWS_SIDE_BY_SIDE or (homes and not work.pool.shares_disk):
        for number, variant in enumerate(variants):
            work.progress.advance(number, len(variants))
            yield _draw(work.pool, work.folder, country, layers_of(variant), variant, region, base)
        return
    work.pool.prepare(__name__)
    tables = {name: base.table(name) for name in ("communities", "households")}
    tasks = ((country, layers_of(variant), variant, region, tables) for variant in variants)
    for saved in work.map(draw_on_one_core, tasks, len(variants)):
        yield saved.load()


def draw_on_one_core(
    country: Country,
    layers: Layers,
    settings: Settings,
    region: str | None,
    base_tables: Mapping[str, pd.DataFrame],
) -> Draw:
    """Runs one draw as a task of its own, on whichever worker takes it."""
    with closing(Cores(1)) as core:
        return _draw(core, None, country, layers, settings, region, Result(base_tables))


def _draw(
    pool: Pool,
    scratch: Path | None,
    country: Country,
    layers: Layers,
    settings: Settings,
    region: str | None,
    base: Result,
) -> Draw:
    """Runs a study in a workspace of its own, as no other draw could reuse its stages."""
    with tempfile.TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True) as folder:
        work = Workspace(Path(folder), pool, Progress())
        findings = study.run(work, country, layers, settings, region, grid_risk=False)
        result = publish.assemble(findings)
        rows = counterparts(base, result, settings.sweep.match_distance_m)
        paired = result.table("communities", ["technology"]).reindex(rows)
        return Draw(plan_totals(result), choice_codes(paired["technology"]))


def summarise(
    base: Result,
    drawn: Sequence[DrawnSetting],
    changes: Sequence[Mapping[str, Value]],
    draws: Iterator[Draw],
) -> MonteCarlo:
    """Counts each community's wins, and takes the percentiles of the totals."""
    communities = base.table("communities")
    wins, totals = np.zeros((len(TECHNOLOGIES), len(communities)), dtype=np.int32), []
    for draw in draws:
        wins += draw.choices == np.arange(len(TECHNOLOGIES))[:, None]
        totals.append(draw.totals)
    counted = wins.sum(axis=0)
    shares = wins / np.where(counted > 0, counted, np.nan)
    odds = {
        **{probability_column(name): row for name, row in zip(TECHNOLOGIES, shares, strict=True)},
        "likeliest": technology_names(np.where(counted > 0, wins.argmax(axis=0), ABSENT)),
        "likeliest_probability": shares.max(axis=0),
        "draws": counted,
    }
    table = pd.DataFrame(totals)[list(PLAN_TOTALS)]
    percentiles = {
        "total": list(PLAN_TOTALS),
        "base": plan_totals(base)[list(PLAN_TOTALS)],
        **{f"p{percent}": table.quantile(percent / 100) for percent in (10, 50, 90)},
    }
    values = {one.key: [_number(one, each[one.key]) for each in changes] for one in drawn}
    numbered = DRAWS.frame(table.assign(draw=np.arange(1, len(table) + 1)))
    return MonteCarlo(
        drawn=tuple(drawn),
        draws=pd.concat([numbered, pd.DataFrame(values, numbered.index, dtype=float)], axis=1),
        percentiles=PERCENTILES.frame(percentiles),
        odds=ODDS.frame({**communities, **odds}),
    )


def _number(setting: DrawnSetting, value: Value) -> float:
    """Returns a drawn value, or for a list, the factor that was drawn."""
    if is_number(value):
        return value
    drawn, base = (np.abs(np.array(one, dtype=float)).sum() for one in (value, setting.base))
    return float(drawn / base) if base else 1.0
