import numpy as np
import pytest

from lastpole import demand
from lastpole.communities.tables import LOADS
from lastpole.demand.tables import CLASSES
from lastpole.settings.load import with_changes
from tests.builders import communities

FLAT, MORNING = [1] * 24, [0] * 6 + [1] * 6 + [0] * 12


@pytest.fixture(scope="module")
def plain(settings):
    """A home draws 0.1 kW day and night, and peaks at 0.4. A press draws 2 kW for six hours."""
    changes = {
        "demand.kwh_per_household_year": 876,
        "demand.businesses_per_household": 0,
        "demand.growth_per_year": 0,
        "demand.coincidence_floor": 0.25,
        "demand.shapes.home": FLAT,
        "loads.press": {"kwh_year": 4380, "peak_kw": 6, "shape": MORNING},
    }
    return with_changes(settings, changes)


def loads(kind, community_id=1, **figures):
    index = range(len(kind))
    known = {"community_id": community_id, "lon": 8.5, "lat": 11.0, "kind": kind}
    return LOADS.frame({**LOADS.blank(index), **known, **figures}, index)


def test_an_anchor_load_by_hand(plain):
    load = demand.estimate(communities([100, 100]), None, plain, loads(["press"]))
    assert load.classes == (*CLASSES, "press")
    assert load.sites["customers"].tolist() == [101, 100]
    assert load.sites["demand_kwh_year"].tolist() == [87_600 + 4380, 87_600]
    assert (load.kwh[0] @ load.shapes / 8760)[[3, 8]] == pytest.approx([10, 12])
    # Above their hourly means the homes peak by 0.3 x sqrt(100) kW and the press by 4: 5 together.
    assert load.sites["peak_kw"].tolist() == pytest.approx([12 + 5, 10 + 3])
    assert load.peak_kw[0, -1] == pytest.approx(6)
    assert load.peak_kw.sum(axis=1) == pytest.approx([46, 40])
    assert (len(load.take([0]).anchors), len(load.take([1]).anchors)) == (1, 0)


def test_a_load_alone_peaks_at_its_own_rating_even_after_growth(plain):
    growing = with_changes(plain, {"demand.growth_per_year": 0.1})
    load = demand.estimate(communities(0), None, growing, loads(["press"]))
    assert load.sites.loc[1, ["customers", "peak_kw"]].tolist() == pytest.approx([1, 6])


def test_one_figure_gives_the_other_in_the_kind_s_proportion(plain):
    nan = np.nan
    given = loads(["press"] * 4, kwh_year=[8760, nan, 1000, 21_900], peak_kw=[nan, 3, 9, 1])
    anchors = demand.estimate(communities(1), None, plain, given).anchors
    assert anchors["kwh_year"].tolist() == pytest.approx([8760, 2190, 1000, 21_900])
    assert anchors["peak_kw"].tolist() == pytest.approx([12, 3, 9, 10])  # 10 is its hourly mean


def test_a_listed_home_school_or_hospital_is_not_counted_twice(plain):
    given = loads(["home", "school", "hospital"], kwh_year=[100, 500, 9000])
    site = demand.estimate(communities(10, schools=2, clinics=1), None, plain, given).sites.loc[1]
    assert site["customers"] == 10 + 2 + 1
    assert site["demand_kwh_year"] == pytest.approx(9 * 876 + 100 + 1100 + 500 + 9000)


def test_a_measured_year_leaves_an_anchor_its_own_shape(plain):
    year = np.ones(8760)
    year[24 * 100 + 8] = 2
    load = demand.estimate(communities(100), year, plain, loads(["press"]))
    hourly_kw = load.kwh[0] @ load.shapes / 8760
    assert hourly_kw[[3, 8, 2408]] == pytest.approx([10, 12, 22], rel=1e-3)
    assert load.sites.loc[1, "peak_kw"] == pytest.approx(22 + np.hypot(6, 4), rel=1e-3)


def test_a_site_s_own_demand_is_used_as_given_and_its_anchors_keep_theirs(plain):
    places = communities([10, 10, 10], given_demand_kwh_year=[50_000, 4000, np.nan])
    load = demand.estimate(places, None, plain, loads(["press"]))
    assert load.sites["demand_kwh_year"].tolist() == pytest.approx([50_000, 4000, 8760])
    assert load.anchors["kwh_year"].tolist() == [4380]
    assert not load.notes


def test_anchors_beyond_the_site_s_own_demand_are_cut_with_a_caution(plain):
    places = communities(10, given_demand_kwh_year=3000)
    load = demand.estimate(places, None, plain, loads(["press"]))
    assert load.kwh.sum() == pytest.approx(3000)
    assert load.kwh[0, :5].sum() > 0
    assert [note.code for note in load.notes] == ["demand.anchors_scaled"]


def test_a_supplied_site_has_only_its_share_of_its_own_demand_left(plain):
    places = communities(10, supplied=True, new_connections=4, given_demand_kwh_year=14_380)
    assert demand.estimate(places, None, plain, loads(["press"])).kwh.sum() == pytest.approx(4000)
    whole = demand.whole_load(places, None, plain, loads(["press"]))
    assert whole.kwh.sum() == pytest.approx(14_380)
