"""What must hold of any whole study, on seeded districts that mix every kind of place and load."""

import itertools

import numpy as np
import pandas as pd
import pytest

from lastpole import publish, study
from lastpole.runtime.workspace import open_workspace
from lastpole.screening.job import Job
from lastpole.settings.load import with_changes
from tests import district
from tests.builders import at_km

SEEDS = (11, 12)
AC, DC = ["single_phase", "three_phase_wye"], ["dc_48_c", "dc_300_bus"]
SEARCH_TOLERANCE = 0.01  # of the plant search and the line search, as docs/validation.md measures


def mixed_district(folder, seed):
    random = np.random.default_rng(seed)
    places = district.settlements(seed)
    supply = random.choice(["", "grid", "mini_grid", "stand_alone"], 60, p=[0.7, 0.1, 0.1, 0.1])
    share = np.where(supply == "", 0, random.choice([0.05, 0.5, 1.0], 60))
    supply[0], share[0] = "grid", 0.7
    places["supplied_by"] = supply
    places["population_electrified"] = np.rint(share * places["population"])
    near = places.sample(12, random_state=seed)
    lon, lat = at_km(70, 60)
    facilities = pd.DataFrame(
        {
            "lon": [*near["lon"], lon],
            "lat": [*near["lat"], lat],
            "kind": [*random.choice(["school", "clinic", "mill", "mast", "pump"], 12), "clinic"],
        }
    )
    homes = district.homes(2, 200, seed)
    return district.write(folder, settlements=places, facilities=facilities, households=homes)


@pytest.fixture(scope="module", params=SEEDS)
def screen(request, tmp_path_factory):
    """Studies one district under changed settings, redoing only the stages that they touch."""
    desk = tmp_path_factory.mktemp("principles")
    job = Job.of("NG", mixed_district(desk / "layers", request.param), desk, None, None, {})
    layers = job.read(job.settings)
    with open_workspace(desk / "work", workers=1) as work:

        def screen(changes=None):
            settings = with_changes(job.settings, changes or {})
            return publish.assemble(study.run(work, job.country, layers, settings, grid_risk=False))

        screen.layers = layers
        yield screen


def column(result, name):
    return result.table("communities").set_index("community_id")[name]


def cost_of_the_demand(result):
    """Options serve slightly different shares, so each is priced at its LCOE for the whole."""
    return (column(result, "lcoe") * column(result, "demand_kwh_year")).sum()


def assert_never_lower(higher, lower, tolerance=1e-9):
    """An option that is NULL is not on offer, and so dearer than any."""
    assert lower.notna().any()
    assert (higher.fillna(np.inf) >= lower.fillna(np.inf) * (1 - tolerance)).all()


@pytest.mark.parametrize("target_year", [None, 2032])
def test_every_table_adds_up_to_the_communities(screen, target_year):
    result = screen({"timeline.target_year": target_year})
    places = result.table("communities")
    people = screen.layers.settlements["population"].sum() + 5.42 * 401
    assert places["population"].sum() == pytest.approx(people)
    assert (places["planned_population"].sum() > 1.1 * people) == bool(target_year)
    assert places.loc[places["new_connections"] > 0, "lcoe"].notna().all()
    for name in ("new_connections", "capex_usd"):
        for layer in ("summary", "rollout"):
            assert result.table(layer)[name].sum() == pytest.approx(places[name].sum()), layer
    assert result.table("rollout")["access_share"].iloc[-1] == pytest.approx(1)
    built = places.loc[places["technology"] == "mini_grid", "capex_usd"].sum()
    assert result.table("lots")["capex_usd"].sum() == pytest.approx(built)
    assert result.table("bill")["cost_usd"].sum() == pytest.approx(built)
    assert result.table("financing")["investment_usd"].sum() == pytest.approx(
        places["capex_usd"].sum()
    )
    lines, sources = result.table("mv_lines"), result.table("sources")
    assert lines["capex_usd"].sum() == pytest.approx(places["line_capex_usd"].sum())
    assert sources["reinforcement_usd"].sum() == pytest.approx(places["reinforcement_usd"].sum())


def test_allowing_ac_and_dc_is_never_dearer_than_either(screen):
    wired = {"distribution.connect_all": True}  # so that the three studies have the same rows
    *alone, both = (
        column(screen({**wired, "distribution.allowed_systems": systems}), "lcoe_mini_grid")
        for systems in (AC, DC, AC + DC)
    )
    assert (alone[0] != alone[1]).any()
    for one in alone:
        assert_never_lower(one, both)


@pytest.mark.parametrize(
    ("less", "more"),
    [
        ({"diesel.enabled": False}, {}),
        ({"architecture.storage": "central"}, {}),
        ({"distribution.topology": "trunk_and_branch"}, {}),
        ({}, {"distribution.constructions": ["overhead", "underground"]}),
        ({}, {"mv.swer.allowed": True}),
        ({"grid.max_reach_km": 5}, {}),
    ],
)
def test_more_choice_never_costs_more(screen, less, more):
    narrow, wide = screen(less), screen(more)
    assert cost_of_the_demand(wide) <= cost_of_the_demand(narrow) * 1.001
    # The price of wires decides which homes stand apart, so a few communities may differ.
    homes = [column(result, "new_connections") for result in (narrow, wide)]
    same = homes[0].index[homes[0] == homes[1].reindex(homes[0].index)]
    assert len(same) > 0.9 * len(homes[0])
    for option in ("lcoe_mini_grid", "lcoe_stand_alone"):
        costs = (column(result, option)[same] for result in (narrow, wide))
        assert_never_lower(*costs, SEARCH_TOLERANCE)


def test_fewer_hours_never_make_the_grid_cheaper(screen):
    ladder = [
        screen({"grid.hours_per_day": hours, "grid.target_hours_per_day": hours})
        for hours in (24, 20, 12, 6, 1)
    ]
    for better, worse in itertools.pairwise(ladder):
        assert_never_lower(*(column(result, "lcoe_grid_at_door") for result in (worse, better)))
    assert cost_of_the_demand(ladder[-1]) > 1.05 * cost_of_the_demand(ladder[0])
    assert "grid_extension" not in set(column(ladder[-1], "technology"))


def test_less_headroom_never_makes_the_plan_cheaper(screen):
    costs = [
        cost_of_the_demand(screen({"grid.availability": 1, "grid.spare_share": share}))
        for share in (1, 0.25, 0.02, 0)
    ]
    assert (np.diff(costs) >= -1e-3 * costs[0]).all() and costs[-1] > costs[0]


def test_a_dearer_line_changes_the_plan_a_little(screen):
    base, dearer = (
        screen({"grid.availability": 1, "grid.mv_cost_per_km": usd}) for usd in (20_000, 20_100)
    )
    assert 1 <= cost_of_the_demand(dearer) / cost_of_the_demand(base) <= 1.005
