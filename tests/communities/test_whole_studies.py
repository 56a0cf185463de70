"""From files to choices: the same people give the same plan, and small changes stay small."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
from rasterio.transform import from_origin

from lastpole import inputs, study
from lastpole.communities.homes import clustering, tiling
from lastpole.runtime.workspace import open_workspace
from lastpole.settings.countries import find_country
from lastpole.settings.load import load_settings
from tests import district
from tests.builders import at_km
from tests.communities.helpers import village

CASES = Path(__file__).parents[1] / "cases"
ARC_SECOND = 1 / 3600


@pytest.fixture
def screen(tmp_path):
    """Runs a study of a layers folder, or of some tables beside a line, without writing it."""
    folders = (tmp_path / str(number) for number in range(100))

    def run(layers=None, country="NG", region=None, changes=None, **tables):
        nation, settings = find_country(country), load_settings(country, overrides=changes)
        read = inputs.read(nation, layers or district.write(next(folders), **tables), {}, settings)
        with open_workspace(next(folders), workers=1) as work:
            return study.run(work, nation, read, settings, region)

    return run


def rows_of(found):
    table = found.communities.join([found.load.sites, found.plan.choice])
    return table.sort_values(["lon", "lat"])


def test_demand_has_no_step_at_five_thousand_and_two_halves_are_one_place(screen):
    whole, one_less, halves, tiny, tiny_halves = rows_of(screen(CASES / "urban-cliff")).itertuples()
    assert one_less.demand_kwh_year == pytest.approx(whole.demand_kwh_year, rel=0.002)
    assert halves.demand_kwh_year == pytest.approx(whole.demand_kwh_year)
    assert tiny_halves.demand_kwh_year == pytest.approx(tiny.demand_kwh_year)
    assert halves.merged_ids == "Half A; Half B"
    assert whole.technology == one_less.technology == halves.technology


def test_five_adjacent_rows_break_even_like_one(screen, tmp_path):
    (tmp_path / "one").mkdir()
    (tmp_path / "one" / "settlements.csv").write_text("lon,lat,population\n8.9004,11.3,1250\n")
    (five,), (one,) = (
        rows_of(screen(f)).itertuples() for f in (CASES / "adjacent-rows", tmp_path / "one")
    )
    assert five.merged_ids.count("Town ward") == 5
    assert (five.break_even_km, five.lcoe) == pytest.approx((one.break_even_km, one.lcoe))


def test_fine_cells_in_a_table_are_the_three_villages_of_their_raster(screen, tmp_path):
    (path,) = (CASES / "hrsl-points").glob("*.csv")
    lat, lon, people = pd.read_csv(path).to_numpy().T
    row, column = (np.rint(x / ARC_SECOND).astype(int) for x in (lat.max() - lat, lon - lon.min()))
    band = np.zeros((row.max() + 1, column.max() + 1))
    np.add.at(band, (row, column), people)
    corner = lon.min() - ARC_SECOND / 2, lat.max() + ARC_SECOND / 2
    layout = {"crs": "EPSG:4326", "transform": from_origin(*corner, ARC_SECOND, ARC_SECOND)}
    (tmp_path / "raster").mkdir()
    with rasterio.open(
        tmp_path / "raster" / "settlements.tif",
        "w",
        "GTiff",
        *band.shape[::-1],
        1,
        dtype="float64",
        **layout,
    ) as raster:
        raster.write(band, 1)
    table, raster = (rows_of(screen(f, "ZM")) for f in (CASES / "hrsl-points", tmp_path / "raster"))
    assert table["population"].sum() == pytest.approx(773 * 6.5)
    table, raster = (found[found["households"] > 50] for found in (table, raster))
    assert len(table) == 3
    assert table["population"].tolist() == pytest.approx(raster["population"].tolist(), rel=0.02)
    assert table["lcoe"].tolist() == pytest.approx(raster["lcoe"].tolist(), rel=0.02)


def test_nine_and_ten_percent_supply_differ_little(screen):
    ten, by_ten, nine, by_nine = rows_of(screen(CASES / "supplied-cliff")).itertuples()
    assert (nine.technology, by_nine.technology) == (ten.technology, by_ten.technology)
    assert (nine.lcoe, by_nine.lcoe) == pytest.approx((ten.lcoe, by_ten.lcoe), rel=0.05)


def test_a_row_s_own_demand_is_not_lent_to_the_rows_that_merge_with_it(screen):
    rows = pd.DataFrame({"lon": [9.0, 9.001], "lat": 11.5, "population": [10, 990]})
    usual, with_estate = (
        rows_of(screen(settlements=table))["demand_kwh_year"].item()
        for table in (rows, rows.assign(demand_kwh_year=[100_000, None]))
    )
    assert with_estate == pytest.approx(100_000 + 0.99 * usual)


def test_a_site_s_demand_and_its_anchor_loads_are_used_as_given(screen):
    found = screen(CASES / "site-demand", "ZM")
    assert rows_of(found)["demand_kwh_year"].tolist() == pytest.approx([250_000, 4000])
    given = dict(found.load.anchors[["kind", "kwh_year"]].to_numpy())
    assert given == {"hospital": 150_000, "mast": 26_000, "mill": 20_000}


@pytest.mark.parametrize("homes_in_a_batch", [1, 40, 2000])
def test_each_mill_is_its_own_village_s_however_tiles_are_batched(
    screen, monkeypatch, homes_in_a_batch
):
    monkeypatch.setattr(tiling, "HOMES_PER_PARTITION", homes_in_a_batch)
    sides = {0: 5, 40: 6, 43: 4, 90: 7}  # by km to the east, so in three tiles
    villages = [
        pd.DataFrame(village(km, side=side).T, columns=["lon", "lat"]).assign(
            kind=["mill"] * side + ["house"] * (side * side - side)
        )
        for km, side in sides.items()
    ]
    found = screen(households=pd.concat(villages))
    mills = found.load.anchors.groupby("community_id").size()
    by_homes = dict(zip(found.communities["households"][mills.index], mills, strict=True))
    assert by_homes == {20: 5, 30: 6, 12: 4, 42: 7}


def test_mills_and_health_centres_among_buildings_are_no_homes(screen):
    found = screen(CASES / "consumer-types", "ZM")
    (path,) = (CASES / "consumer-types").glob("*.csv")
    assert found.communities["households"].sum() == len(pd.read_csv(path)) - 13
    assert found.load.anchors["kind"].value_counts().to_dict() == {"mill": 10, "clinic": 3}
    assert found.communities["clinics"].sum() == 3


def test_a_lone_clinic_gets_its_own_system_and_homes_keep_their_own_figures(screen):
    homes = district.homes(1, 60).assign(kwh_year=500)
    clinic = pd.DataFrame({"lon": [9.85], "lat": [11.5], "kind": ["clinic"]})
    found = rows_of(
        screen(households=homes, facilities=clinic, changes={"demand.businesses_per_household": 0})
    )
    lone, inhabited = found.iloc[-1], found.iloc[:-1]
    assert (lone.origin, lone.technology, lone.customers) == ("facility", "stand_alone", 1)
    assert lone.capex_usd > 0
    assert inhabited["demand_kwh_year"].tolist() == pytest.approx(
        (500 * inhabited["households"]).tolist()
    )


def test_growth_is_costed_in_mapped_and_in_supplied_places(screen):
    town = district.settlements().iloc[:1].assign(population_electrified=20_000)
    growth = {"base_year": 2025, "rural_growth_per_year": 0.04, "urban_growth_per_year": 0.04}
    today, later = (
        screen(settlements=town, households=district.homes(1), changes={"timeline": years})
        for years in (growth, growth | {"target_year": 2035})
    )
    town, village = (rows_of(later)["households"].nlargest(2)).index
    assert (
        later.plan.choice.loc[town, "capex_usd"]
        > 0
        == today.communities.loc[town, "new_connections"]
    )
    before, after = (f.networks.mini_grid.loc[village, "network_capex_usd"] for f in (today, later))
    assert 1.1 < after / before < 1.6  # 1.04^10 = 1.48 times the homes


@pytest.mark.parametrize(("seed", "side", "east_km"), [(1, 16, 1.5), (2, 18, 60)])
def test_the_same_people_give_the_same_plan_in_any_form(screen, seed, side, east_km):
    """A village at the density that is assumed for one whose homes are not mapped."""
    settings, random = load_settings("NG"), np.random.default_rng(seed)
    spacing_km = settings.distribution.homes_per_km2**-0.5
    east, north = (
        np.indices((side, side)).reshape(2, -1) + random.uniform(-0.3, 0.3, (2, side**2))
    ) * spacing_km
    homes = pd.DataFrame(dict(zip(("lon", "lat"), at_km(east + east_km, north), strict=True)))
    mapped = rows_of(screen(households=homes))
    people = homes.assign(population=mapped["population"].sum() / len(homes))

    def summed(*by):
        return people.groupby(list(by)).agg({"lon": "mean", "lat": "mean", "population": "sum"})

    fine = (np.floor(homes / ARC_SECOND) + 0.5) * ARC_SECOND
    forms = {
        "several rows": {"settlements": summed(east // 0.15, north // 0.15).assign(name="Ward")},
        "cells": {
            "settlements": people.assign(**fine).groupby(["lon", "lat"], as_index=False).sum()
        },
    }
    (one,) = rows_of(screen(settlements=summed(np.zeros(len(homes))))).itertuples()
    plans = {form: rows_of(screen(**tables)) for form, tables in forms.items()}
    for form, found in {"buildings": mapped, **plans}.items():
        main = found.loc[found["households"].idxmax()]
        assert found["households"].sum() == one.households, form
        assert found["demand_kwh_year"].sum() == pytest.approx(one.demand_kwh_year, rel=1e-4), form
        assert main.technology == one.technology, form
        assert main.lcoe == pytest.approx(one.lcoe, rel=0.1 if form == "buildings" else 0.01), form


@pytest.mark.parametrize("seed", [1, 2])
def test_one_more_person_everywhere_or_one_odd_row_changes_little(screen, seed):
    table = district.settlements(seed)
    before = rows_of(screen(settlements=table))
    more = rows_of(screen(settlements=table.assign(population=table["population"] + 1)))
    sizeable = (before["population"] > 300).to_numpy()
    assert more["lcoe"][sizeable].tolist() == pytest.approx(
        before["lcoe"][sizeable].tolist(), rel=0.03
    )
    assert more["npc_usd"].sum() == pytest.approx(before["npc_usd"].sum(), rel=0.01)

    odd = {"name": "Odd", "lon": 12.5, "lat": 11, "population": 3, "area_km2": 900, "tier": 5}
    mill = pd.DataFrame({"lon": [12.5], "lat": [11], "kind": ["mill"]})
    beside = rows_of(screen(settlements=pd.concat([table, pd.DataFrame([odd])]), facilities=mill))
    assert beside["technology"].tolist()[:-1] == before["technology"].tolist()
    assert beside["lcoe"].tolist()[:-1] == pytest.approx(before["lcoe"].tolist(), rel=1e-4)


def test_one_halved_area_among_real_cells_leaves_the_plan(screen, shared):
    box = [("lon", ">", 9.6), ("lon", "<", 10.2), ("lat", ">", 10.5), ("lat", "<", 11.1)]
    table = pd.read_parquet(shared / "nigeria" / "settlements.parquet", filters=box)
    halved = table.assign(area_km2=np.where(np.arange(len(table)) == 1000, 0.5, 1))
    before, after = (
        rows_of(screen(settlements=cells)).groupby("technology")["new_connections"].sum()
        for cells in (table, halved)
    )
    assert after.to_dict() == pytest.approx(before.to_dict(), abs=0.005 * before.sum())


def test_a_region_clusters_only_its_own_homes_and_plans_them_as_the_country_does(
    screen, monkeypatch
):
    villages = pd.DataFrame(
        {"lon": [9.75, 11.75], "lat": 11.5, "population": 400, "region": ["West", "East"]}
    )
    west = district.homes(1, 80).iloc[:-1]
    tables = {
        "settlements": villages,
        "households": pd.concat([west, west.assign(lon=west["lon"] + 2)]),
    }
    whole = rows_of(screen(**tables)).query("region == 'East'")
    clustered, spread = [], clustering.spread_over_tiles
    monkeypatch.setattr(
        clustering,
        "spread_over_tiles",
        lambda homes, *more: clustered.append(len(homes)) or spread(homes, *more),
    )
    east = rows_of(screen(region="East", **tables))
    assert sum(clustered) == 80
    assert east["lcoe"].tolist() == pytest.approx(whole["lcoe"].tolist())
    assert east.query("origin == 'settlement'").index.tolist() == [2]
    assert whole.query("origin == 'settlement'").index.tolist() == [2]


def test_one_changed_village_redoes_only_its_own_network(tmp_path, monkeypatch):
    monkeypatch.setattr(tiling, "HOMES_PER_PARTITION", 20)
    homes = district.homes(1, 30)
    homes = pd.concat([homes.assign(lon=homes["lon"] + 0.05 * n) for n in range(4)])
    folder = district.write(tmp_path / "layers", households=homes)
    nation, settings = find_country("NG"), load_settings("NG")

    def designed(work):
        work.computed.clear()
        found = study.run(work, nation, inputs.read(nation, folder, {}, settings), settings)
        return found.communities, work.computed.count("design_networks")

    with open_workspace(tmp_path / "work", workers=1) as work:
        before, partitions = designed(work)
        village = before.loc[[before["households"].idxmax()], ["lon", "lat"]]
        village.assign(tier=4).to_csv(folder / "corrections.csv", index=False)
        after, redone = designed(work)
    assert partitions >= 4 and redone == 1
    assert after["tier"].max() == 4
