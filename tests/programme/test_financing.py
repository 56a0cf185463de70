from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lastpole.demand.tables import Load
from lastpole.economics import finance
from lastpole.economics.options import COST, GRID_EXTENSION, MINI_GRID, STAND_ALONE
from lastpole.programme import financing
from lastpole.programme.business_case import Trading
from lastpole.programme.rollout.schedule import schedule
from lastpole.settings.load import with_changes
from tests.programme.plans import paced, plan, random_plan

AMOUNTS = ["investment_usd", "running_usd", "revenue_usd", "subsidy_usd", "surplus_usd"]


def tabulate(
    settings, sites, lines, regions, growth=(1, 1), changes=None, shortfall_usd=0.0, **pace
):
    """Each home uses 100 kWh in year 1 and can pay $24 for them. Projects last two years.

    Grid energy costs $0.10/kWh and upkeep $5 a home a year. Home systems cost $100 a home and $10
    a year. A mini-grid spends $10 and then $30 a home, and collects $25 a home in each year.
    """
    terms = {"finance.horizon_years": 2, "business.ability_to_pay_per_month": 2, **(changes or {})}
    settings = with_changes(paced(settings, **pace), terms | {"demand.kwh_per_household_year": 100})
    places, planned = plan(sites, lines, region=regions)
    homes, growth = places["households"].to_numpy(dtype=float), np.array(growth, dtype=float)
    by_class = np.outer(homes, np.eye(8)[1])
    load = Load(pd.DataFrame(index=places.index), by_class, 100 * by_class, None, growth, 1)
    kwh = 100 * homes * finance.present_value(growth, settings.finance)
    level = finance.level_value(homes, settings.finance)
    blank, capex = COST.blank(places.index).assign(present_kwh=kwh), planned.choice["capex_usd"]
    grid = blank.assign(
        capex_usd=capex, energy_usd=0.1 * kwh, npc_usd=capex + 0.1 * kwh + 5 * level
    )
    alone = blank.assign(capex_usd=100 * homes, npc_usd=100 * homes + 10 * level)
    choice = planned.choice.assign(backup_npc_usd=shortfall_usd)
    planned = replace(planned, grid=grid, choice=choice)
    winners = np.flatnonzero(planned.choice["technology"] == MINI_GRID)
    theirs = homes[winners]
    trading = Trading(np.outer(theirs, [10, 30]), np.outer(theirs, [25, 25]), 7 * theirs)
    ranks = pd.DataFrame({"rank": winners}, places.index[winners])
    rollout = schedule(places, planned, ranks, settings)
    found = financing.tabulate(places, load, planned, alone, (winners, trading), rollout, settings)
    return found, rollout, planned


SMALL = (
    [(GRID_EXTENSION, 20, 600), (MINI_GRID, 10, 2000), (STAND_ALONE, 5, 500)],
    [("grid", 1, 400)],
    ["North", "North", "South"],
)


def test_a_small_programme_by_hand(settings):
    tariff = {"financing.grid_tariff_per_kwh": 0.2, "collection.unpaid_share": 0.1}
    found, *_ = tabulate(settings, *SMALL, (1, 1.5), tariff, budget_per_year=2000)
    keys = zip(found["calendar_year"], found["region"], found["technology"], strict=True)
    amounts = found[[*AMOUNTS, "grant_needed_usd"]].round(6).values.tolist()
    assert dict(zip(keys, amounts, strict=True)) == {
        # 2,000 and then 3,000 kWh are bought at $0.10 and sold at $0.20, of which 90% is paid.
        (2026, "North", GRID_EXTENSION): [1000, 0, 0, 1000, 0, 1000 + 700 - 900],
        (2027, "North", GRID_EXTENSION): [0, 300, 360, 0, 60, 0],
        (2028, "North", GRID_EXTENSION): [0, 400, 540, 0, 140, 0],
        # 500 and then 750 kWh at the $0.24 that homes can pay, of which 90% is paid.
        (2026, "South", STAND_ALONE): [500, 0, 0, 500, 0, 500 + 100 - 270],
        (2027, "South", STAND_ALONE): [0, 50, 108, 0, 58, 0],
        (2028, "South", STAND_ALONE): [0, 50, 162, 0, 112, 0],
        # The first year's budget has no room for the mini-grid.
        (2027, "North", MINI_GRID): [2000, 0, 0, 2000, 0, 70],
        (2028, "North", MINI_GRID): [0, 100, 250, 0, 150, 0],
        (2029, "North", MINI_GRID): [0, 300, 250, 50, 0, 0],
    }


def test_with_no_tariff_set_nobody_pays_more_than_the_cost(settings):
    rich = {"business.ability_to_pay_per_month": 500, "finance.discount_rate": 0.1}
    found, _, planned = tabulate(settings, *SMALL, (1, 1.5), rich, years=1)
    grid = found[found["technology"] == GRID_EXTENSION]
    worth = grid[AMOUNTS].mul(1.1 ** (1 - grid["year"]), axis=0).sum()
    npc_usd = planned.grid["npc_usd"].iloc[0]
    assert worth["revenue_usd"] == pytest.approx(npc_usd)
    assert worth["investment_usd"] + worth["running_usd"] == pytest.approx(npc_usd)
    assert grid["grant_needed_usd"].sum() == 0


def test_energy_that_the_grid_fails_to_bring_is_neither_a_cost_nor_sold(settings):
    # Of the $400 of energy, $150 stands for the customers' own loss in the hours without supply.
    terms = {"grid.availability": 0.75, "financing.grid_tariff_per_kwh": 0.2}
    found, *_ = tabulate(settings, *SMALL, changes=terms, shortfall_usd=150.0, years=1)
    grid = found[found["technology"] == GRID_EXTENSION]
    assert grid["running_usd"].sum() == pytest.approx(400 - 150 + 200)
    assert grid["revenue_usd"].sum() == pytest.approx(0.75 * 4000 * 0.2)


def test_a_study_with_nothing_to_build_has_no_rows(settings):
    found, *_ = tabulate(settings, [(STAND_ALONE, 0, np.nan)], [], None)
    assert found.empty


@given(
    st.integers(0, 10_000),
    st.sampled_from([{}, {"budget_per_year": 9e4}, {"max_grid_connections_per_year": 130}]),
    st.sampled_from([{}, {"max_wait_years": 3}]),
)
def test_years_regions_and_technologies_add_up_to_the_plan(settings, seed, pace, wait):
    sites, lines = random_plan(seed)
    regions = np.random.default_rng(seed).choice(["North", "South", None], len(sites))
    found, rollout, planned = tabulate(
        settings, sites, lines, regions, max_years=500, **pace, **wait
    )
    assert not found.duplicated(["year", "region", "technology"]).any()

    ours = found.groupby("year")[["investment_usd", "new_connections", "interim_usd"]].sum()
    theirs = rollout.by_year[["capex_usd", "new_connections", "interim_usd"]]
    assert ours.reindex(theirs.index, fill_value=0).to_numpy() == pytest.approx(theirs.to_numpy())

    choice = planned.choice.assign(region=pd.Series(regions).fillna("").to_numpy())
    expected = choice.groupby(["region", "technology"])["capex_usd"].sum()
    summed = found.fillna({"region": ""}).groupby(["region", "technology"])["investment_usd"].sum()
    assert summed.to_dict() == pytest.approx(expected.to_dict())

    spent = found["investment_usd"] + found["running_usd"] + found["interim_usd"]
    met = found["revenue_usd"] + found["subsidy_usd"] - found["surplus_usd"]
    assert spent.to_numpy() == pytest.approx(met.to_numpy(), abs=1e-6)
