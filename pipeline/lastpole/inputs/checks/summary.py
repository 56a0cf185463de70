"""Sums up each layer, so that a planner can tell that it was read as meant."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.geometry import geo
from lastpole.inputs.checks.location_checks import Spots, span
from lastpole.inputs.parsing.file_log import FileLog, counted, listed


def describe(log: FileLog, table: pd.DataFrame, spots: Spots) -> None:
    """Adds a layer's totals and extent to the log of its file."""
    if log.role == "settlements":
        _people(log, table)
    elif "level" in table:
        _grid(log, table)
    elif log.role == "mini_grids":
        committed = int(table["committed"].sum())
        log.total(
            f"{counted(len(table) - committed, 'mini-grid')} running, {committed:,} committed."
        )
    elif log.role == "roads":
        log.total(f"{counted(len(table), 'road')}.")
    elif log.role == "boundaries":
        log.total(f"{counted(len(table), 'region')}: {listed(sorted(table['name']), 6)}.")
    elif log.role == "facilities":
        log.total(
            f"By kind: {listed(f'{k} {n:,}' for k, n in table['kind'].value_counts().items())}."
        )
    if log.role != "boundaries":
        log.fact(f"It spans about {span(spots.box())}.")


def _people(log: FileLog, table: pd.DataFrame) -> None:
    totals = {"people": table["population"].sum(), "households": table["households"].sum()}
    given = " and ".join(f"{total:,.0f} {noun}" for noun, total in totals.items() if total)
    log.total(f"{counted(len(table), 'settlement')} with {given}.")
    if table["electrified_share"].isna().all():
        log.total("It does not say who has supply.")
    else:
        weights = table["population"].fillna(table["households"])
        share = np.average(table["electrified_share"].fillna(0), weights=weights)
        log.total(f"{share:.1%} of them have supply.")


def _grid(log: FileLog, table: pd.DataFrame) -> None:
    for (planned, kind, level), rows in table.groupby(["planned", "kind", "level"]):
        what = f"{'planned ' if planned else ''}{level.upper()} {kind}"
        if kind == "line":
            log.total(
                f"{geo.length_m(rows['geometry'].to_numpy()).sum() / 1000:,.1f} km of {what}."
            )
        else:
            log.total(f"{counted(len(rows), what)}.")
