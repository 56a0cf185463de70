import numpy as np
import pytest

from lastpole import demand
from lastpole.inputs.tables import HYDRO
from lastpole.messages import for_analyst
from lastpole.resources.hydro import hydro
from tests.builders import at_km, communities
from tests.resources.sites import Field, assess


def rivers(east_km, power_kw=np.nan, head_m=np.nan, flow_m3_s=np.nan):
    lon, lat = at_km(np.array(east_km, dtype=float), 0.0)
    columns = {"power_kw": power_kw, "head_m": head_m, "flow_m3_s": flow_m3_s}
    return HYDRO.frame({"lon": lon, "lat": lat, **columns})


def claims_kw(sites, settings):
    return demand.estimate(sites, None, settings).sites["peak_kw"].to_numpy() * 1.15


def test_no_data_means_no_hydro_or_biomass(settings):
    found = assess(communities(20), settings).sites
    assert found[["hydro_kw", "hydro_km", "biomass_t_year"]].isna().all(axis=None)


def test_head_and_flow_give_the_power(settings):
    river = rivers([2], head_m=20.0, flow_m3_s=0.1)
    site = assess(communities(500), settings, hydro=river).sites.iloc[0]
    assert site["hydro_kw"] == pytest.approx(19.62 * 0.6 * 0.8)
    assert site["hydro_km"] == pytest.approx(2 * 1.3, rel=1e-3)


def test_neighbours_share_a_site_until_it_is_used_up(settings):
    sites = communities([100] * 4, east_km=[3, 1, 2, 11])
    claim = claims_kw(sites, settings)[0]
    found = assess(sites, settings, hydro=rivers([0], power_kw=1.5 * claim / 0.8)).sites
    expected = [np.nan, claim, claim / 2, np.nan]
    assert list(found["hydro_kw"]) == pytest.approx(expected, nan_ok=True)
    assert found["hydro_km"].notna().tolist() == [False, True, True, False]


def test_one_who_finds_the_nearest_site_taken_goes_to_the_next(settings):
    sites = communities([100, 100], east_km=[0.5, 1])
    both = rivers([0, 5], power_kw=claims_kw(sites, settings)[0] / 0.8)
    found = assess(sites, settings, hydro=both).sites
    assert list(found["hydro_km"]) == pytest.approx([0.5 * 1.3, 4 * 1.3], rel=1e-3)


def test_those_who_can_have_no_mini_grid_claim_nothing(settings):
    kinds = {"supplied": [True, False, False], "origin": ["settlement", "outlying", "cluster"]}
    sites = communities([100] * 3, east_km=[0, 0, 1], **kinds)
    found = assess(sites, settings, hydro=rivers([0], power_kw=10.0), biomass=Field(10.0)).sites
    assert list(found["hydro_kw"]) == pytest.approx([np.nan, np.nan, 8], nan_ok=True)
    assert list(found["biomass_t_year"]) == pytest.approx([np.nan, np.nan, 75], nan_ok=True)


@pytest.mark.parametrize("seed", range(10))
def test_no_site_is_over_allotted_in_any_row_order(settings, seed):
    random = np.random.default_rng(seed)
    sites = communities([1] * 30, *random.uniform(-6, 6, (2, 30)))
    peak_kw, order = random.uniform(1, 40, 30), random.permutation(30)
    river = rivers([0], power_kw=random.uniform(5, 500))

    def allotted_kw(rows):
        return hydro(sites.iloc[rows], peak_kw[rows], river, settings.hydro_resource).columns[
            "hydro_kw"
        ]

    found = allotted_kw(slice(None))
    firm_kw = 0.8 * river["power_kw"].item()
    assert firm_kw - 0.1 * 1.15 * 40 < np.nansum(found) <= firm_kw + 1e-9
    assert not (found > 1.15 * peak_kw + 1e-9).any()
    np.testing.assert_array_equal(allotted_kw(order), found[order])


@pytest.mark.parametrize(("names", "firm_kw"), [(["a", "a"], 8), (["a", "b"], 16), (None, 8)])
def test_rows_share_the_site_that_they_name(settings, names, firm_kw):
    stated = {"given_hydro_kw": 10.0, "given_hydro_km": [1.0, 2.0], "given_hydro_site": names}
    found = assess(communities([100, 100], **stated), settings).sites
    assert found["hydro_kw"].sum() == pytest.approx(firm_kw)


def test_stated_hydro_that_is_nothing_far_or_nowhere_is_not_used(settings):
    sites = communities([100] * 3, given_hydro_kw=[0, 50, 50], given_hydro_km=[1, 99, np.nan])
    found = assess(sites, settings)
    assert found.sites["hydro_kw"].isna().all()
    assert "1 of 3 communities, hydro power has no distance" in for_analyst(found.notes[-1])


def test_an_empty_hydro_layer(settings):
    assert assess(communities(20), settings, hydro=HYDRO.blank()).sites["hydro_kw"].isna().all()


def test_feedstock_is_shared_by_demand_and_not_counted_twice(settings):
    sites = communities([100, 300, 100], east_km=[0, 0.01, 40])
    found = assess(sites, settings, biomass=Field(40.0)).sites
    assert list(found["biomass_t_year"]) == pytest.approx([75, 225, 300])


def test_stated_feedstock_and_price_come_before_the_raster(settings):
    site = communities(100, given_biomass_t_year=12.0, given_biomass_price_per_t=30.0)
    found = assess(site, settings, biomass=Field(40.0)).sites.iloc[0]
    assert (found["biomass_t_year"], found["biomass_price_per_t"]) == (12, 30)
