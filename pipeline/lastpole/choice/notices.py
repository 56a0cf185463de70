"""Finds what the choice of technologies rests on, and how many connections depend on each thing."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lastpole.choice.decision import EXISTING, Choices
from lastpole.common import shipped
from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Bools
from lastpole.economics import grid_supply
from lastpole.economics.options import EXISTING_GRID, GRID_EXTENSION, TECHNOLOGIES
from lastpole.grid.tables import Obstacle
from lastpole.settings.countries import Country
from lastpole.settings.files import read_toml
from lastpole.settings.sections.extension import ChoiceSettings
from lastpole.settings.sections.grid import Grid

_SURVEY = shipped.CONFIG / "grid_survey.toml"


def of_choices(
    choices: Choices, table: pd.DataFrame, country: Country, settings: ChoiceSettings
) -> Iterator[Notice]:
    """Lists the notices, starting with the grid's hours and price. `table` is CHOICE."""
    yield from _hours(choices, country, settings.grid)
    usd = grid_supply.generation_cost_per_kwh(settings.grid, settings.finance)
    if settings.grid.plants:
        yield notice("choice.price_of_plant_mix", setting="grid.plants", usd=usd)
    else:
        yield notice("choice.price", setting="grid.generation_cost_per_kwh", usd=usd)
    yield from _limits(choices, settings.grid)
    yield from _cannot_be_forced(choices)
    if (at_risk := table["grid_risk"].to_numpy(bool, na_value=False)).any():
        yield notice(
            "choice.grid_risk",
            _connections(choices, at_risk),
            setting="short_list.grid_margin",
            sites=at_risk.sum(),
            mini_grids=table["grid_risk"].count(),
            margin=choices.grid.risk_margin,
        )


def _hours(choices: Choices, country: Country, grid: Grid) -> Iterator[Notice]:
    connections = _connections(choices, choices.on_grid)
    hours = choices.communities["grid_hours"].fillna(grid.hours_per_day)
    if grid.availability == 1:
        yield notice("choice.set_always_on", setting="grid.availability")
        return
    if grid.availability != "by_hours":
        yield notice("choice.availability", setting="grid.availability", share=grid.availability)
    elif (hours == grid_supply.HOURS_PER_DAY).all():
        yield _always_on(connections, country)
        return
    else:
        improves = grid.target_hours_per_day > hours.min()
        # The mean over the new connections on the grid, or else over all the places.
        weights = choices.communities["new_connections"] * choices.on_grid if connections else None
        yield notice(
            "choice.hours_improve" if improves else "choice.hours_stay",
            connections,
            setting="grid.target_hours_per_day",
            hours=round(np.average(hours, weights=weights), 1),
            target=grid.target_hours_per_day,
            years=grid.improvement_years,
        )
    usd = grid.shortfall_cost_per_kwh
    yield notice(f"choice.outages_{grid.shortfall}", setting="grid.shortfall", usd=usd)


def _always_on(connections: int, country: Country) -> Notice:
    survey, setting = read_toml(_SURVEY), "grid.hours_per_day"
    percent = survey["works_most_or_all_of_the_time"].get(country.code)
    if percent is None:
        return notice("choice.always_on", connections, setting=setting)
    return notice(
        "choice.always_on_surveyed",
        connections,
        setting=setting,
        country=country.name,
        share=percent / 100,
        source=survey["source"],
    )


def _limits(choices: Choices, grid: Grid) -> Iterator[Notice]:
    obstacle = choices.grid.connections["obstacle"].to_numpy()
    cheaper = choices.grid.cost["lcoe"].to_numpy() < choices.off_grid_lcoe
    waiting = (choices.chosen != EXISTING) & (choices.communities["new_connections"].to_numpy() > 0)
    if (rows := obstacle == Obstacle.NO_GRID).any():
        count = _connections(choices, rows)
        yield notice("choice.no_grid", count, file="grid", communities=rows.sum())
    if (rows := cheaper & (obstacle == Obstacle.REACH) & ~choices.grid.forced.off_grid).any():
        yield notice(
            "choice.beyond_reach",
            _connections(choices, rows),
            setting="grid.max_reach_km",
            communities=rows.sum(),
            km=grid.max_reach_km,
        )
    if (rows := waiting & np.isnan(choices.cost("lcoe"))).any():
        yield notice("choice.no_option", _connections(choices, rows), communities=rows.sum())


def _cannot_be_forced(choices: Choices) -> Iterator[Notice]:
    wanted = choices.communities["forced_technology"]
    if wanted.isna().all():
        return
    names = np.where(np.array(TECHNOLOGIES) == EXISTING_GRID, GRID_EXTENSION, TECHNOLOGIES)
    missed = (wanted != names[choices.chosen]).to_numpy(bool, na_value=False)
    if (missed := missed & (choices.customers > 0)).any():
        yield notice(
            "choice.cannot_be_forced",
            _connections(choices, missed),
            column="forced_technology",
            file="settlements",
            communities=missed.sum(),
            example=choices.communities.index[missed][0],
        )


def _connections(choices: Choices, rows: Bools) -> int:
    return int(choices.communities["new_connections"].to_numpy()[rows].sum())
