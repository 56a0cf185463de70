import numpy as np
import pytest

from lastpole import InputError, demand, messages
from lastpole.communities.homes import outlying
from lastpole.communities.tables import HOMES, is_outlying
from lastpole.inputs.tables import MINI_GRID_SITES
from lastpole.settings.load import load_settings, with_changes
from tests.builders import at_km
from tests.communities.helpers import facilities, form, points, settlements, village

SIZES = {"communities.rural_household_size": 5, "communities.urban_household_size": 4}
TODAY = load_settings(overrides=SIZES)
GROWTH = {"base_year": 2025, "rural_growth_per_year": 0.02, "urban_growth_per_year": 0.05}
IN_2030 = with_changes(TODAY, {"timeline": {**GROWTH, "target_year": 2030}})


def formed(settings=TODAY, homes=None, **layers):
    return form(settings, homes, **layers).communities.sort_values("lon")


def test_demand_and_households_rise_smoothly_through_the_urban_threshold():
    people = np.array([2499, 2500, 2501, 4999, 5000, 5001, 9999, 10_000, 10_001])
    found = formed(settlements=settlements(np.arange(9) * 10, population=people))
    assert found["households"].tolist()[1::3] == [500, 1125, 2500]
    assert found["urban"].tolist() == [False] * 4 + [True] * 5
    kwh = demand.estimate(found, None, TODAY).sites["demand_kwh_year"].to_numpy().reshape(3, 3)
    assert (np.diff(kwh.ravel()) >= 0).all()
    assert (kwh[:, 2] / kwh[:, 0] < 1.003).all()


def test_any_supply_counts_so_there_is_no_step_at_a_tenth():
    shares = [0.1, 0.09, 0.0001, 0]
    found = formed(
        settlements=settlements([0, 5, 10, 15], population=2000, electrified_share=shares)
    )
    assert found["supplied_households"].tolist() == [40, 36, 0, 0]
    assert found["new_connections"].tolist() == [360, 364, 400, 400]
    assert found["supplied_by"].fillna("").tolist() == ["grid", "grid", "", ""]


def test_a_grid_that_rests_on_a_few_homes_is_warned_of_and_both_remedies_work():
    rows = settlements([0, 5], population=2000, electrified_share=[0.02, 0.5])
    (caution,) = form(TODAY, settlements=rows).notes
    assert "392 new connections need no new line" in messages.says(caution)
    said = rows.assign(supplied_by=["stand_alone", None])
    threshold = with_changes(TODAY, {"communities.supplied_share": 0.1})
    for numbered in (form(TODAY, settlements=said), form(threshold, settlements=rows)):
        assert numbered.communities.sort_values("lon")["supplied"].tolist() == [False, True]
        assert not numbered.notes


def test_off_grid_supply_counts_toward_access_but_is_no_grid():
    sources = {"supplied_by": ["mini_grid", "stand_alone"], "electrified_share": [np.nan, 0.3]}
    found = formed(settlements=settlements([0, 5], population=500, schools=1, **sources))
    assert found["supplied_households"].tolist() == [100, 30]
    assert not found["supplied"].any()
    # The mini-grid serves its school. Home systems do not.
    assert demand.estimate(found, None, TODAY).customers[:, 6].tolist() == [0, 1]


def test_existing_mini_grids_serve_their_connections():
    nan = np.nan
    rows = settlements([0, 10, 20, 30, 40], population=1000, electrified_share=[0, 0, 0, 0.4, 0.5])
    rows.loc[4, "supplied_by"] = "grid"
    sites = points(
        MINI_GRID_SITES,
        [0.3, 10, 20, 30, 40, 55],
        connections=[150, nan, nan, nan, 20, 80],
        power_kw=[10, 9, nan, nan, nan, nan],
        committed=[True, *[False] * 5],
    )
    numbered = form(TODAY, settlements=rows, mini_grids=sites)
    found = numbered.communities.sort_values("lon")
    assert found["supplied_households"].tolist() == [150, 50, 200, 80, 100]
    assert found["supplied_by"].tolist() == [*["mini_grid"] * 4, "grid"]
    assert found["supplied"].tolist() == [*[False] * 4, True]
    guessed, committed, far = map(messages.says, numbered.notes)
    assert "330 households" in guessed
    assert "150 households" in committed
    assert far.startswith("1 mini-grid lies near no community")


def test_growth_by_hand():
    rows = settlements([0, 10, 20], population=[1000, 20_000, 500], electrified_share=[0, 0.6, 1])
    found = formed(IN_2030, village(40), settlements=rows)
    # 1.02^5 = 1.104081 and 1.05^5 = 1.276282.
    assert found["population"].tolist() == [1000, 20_000, 500, 125]
    assert found["planned_population"].tolist() == pytest.approx(
        [1104.08, 25_525.6, 552.04, 138.01], rel=1e-5
    )
    assert found["added_households"].tolist() == [21, 1381, 10, 3]
    assert found["new_connections"].tolist() == [221, 2000 + 1381, 10, 28]


def test_without_a_target_year_nobody_is_added():
    rows = settlements([0, 10], population=[1000, 20_000])
    found = formed(with_changes(TODAY, {"timeline": GROWTH}), settlements=rows)
    assert found["planned_population"].tolist() == [1000, 20_000]
    assert found["added_households"].tolist() == [0, 0]


def test_a_target_year_in_the_past_is_refused():
    with pytest.raises(InputError, match="before base_year, which is 2025"):
        with_changes(IN_2030, {"timeline.target_year": 2020})


def test_remote_homes_take_their_share_of_growth_and_of_the_site_s_demand():
    rows = settlements(0, population=500, demand_kwh_year=10_000)
    before = formed(IN_2030, village(0, side=10), settlements=rows)
    lon, lat = at_km(np.linspace(0.1, 0.2, 20), 0)
    remote = HOMES.frame({**HOMES.blank(range(20)), "community_id": 1, "lon": lon, "lat": lat})
    after, _ = outlying.set_apart(before, outlying.summarise(remote), last_id=1)
    assert after["new_connections"].tolist() == after["households"].tolist() == [88, 22]
    assert after["given_demand_kwh_year"].tolist() == [8000, 2000]
    assert after["planned_population"].sum() == pytest.approx(before["planned_population"].item())
    assert (after.dtypes == before.dtypes).all()


def test_a_school_near_no_community_is_a_row_with_no_people():
    lone = facilities([0.5, 8], kind="school", name=["Near", "Far"])
    found = formed(settlements=settlements(0, population=100, region="Kano"), facilities=lone)
    assert found["schools"].tolist() == [1, 1]
    school = found.iloc[1]
    assert (school["name"], school.region, school.origin) == ("Far", "Kano", "facility")
    assert (school.population, school.households, school.new_connections) == (0, 0, 0)
    assert is_outlying(found).tolist() == [False, True]
    site = demand.estimate(found, None, TODAY).sites.iloc[1]
    assert (site.customers, site.demand_kwh_year) == (1, TODAY.demand.school_kwh_year)


def test_a_country_s_facilities_add_no_rows_beyond_a_district():
    district = settlements([0, 20, 10], [0, 0, 20], population=100)
    clinics = facilities([10, *range(50, 100)], 8, kind="clinic")
    numbered = form(TODAY, settlements=district, facilities=clinics)
    assert len(numbered.communities) == 4
    assert messages.says(numbered.notes[0]).startswith(
        "50 schools, clinics and other loads lie outside"
    )


@pytest.mark.parametrize("count", [20, 21, 200])
def test_clinics_just_outside_the_villages_are_served_however_many_they_are(count):
    district = settlements([0, 10, 0, 10], [0, 0, 10, 10], population=600)
    clinics = facilities(np.linspace(14, 19, count), np.linspace(0, 13, count), kind="clinic")
    assert formed(settlements=district, facilities=clinics)["clinics"].sum() == count


def test_a_facility_of_an_unknown_kind_needs_figures_of_its_own():
    given = facilities(
        [0, 0.1, 0.2], kind=["kiln", "sawmill", "mill"], kwh_year=[np.nan, 70, np.nan]
    )
    numbered = form(TODAY, settlements=settlements(0, population=100), facilities=given)
    assert sorted(numbered.loads["kind"]) == ["mill", "sawmill"]
    assert "1 facility of a kind whose use is not known (kiln)" in messages.says(numbered.notes[0])


def test_a_facility_inside_a_town_is_not_given_to_the_hamlet_beside_it():
    rows = settlements(
        [0, 3.2], population=[50_000, 20], area_km2=[25, 0.01], name=["Town", "Farm"]
    )
    found = formed(settlements=rows, facilities=facilities(2.5, kind="school"))
    assert found["schools"].tolist() == [1, 0]
