"""The village of Mwase, from chapter 12 of Louie's Off-Grid Electrical Systems in Developing
Countries, and the village in Bihar of a Texas A&M thesis on DC mini-utilities."""

import numpy as np
import pandas as pd
import pytest

from lastpole import demand
from lastpole.distribution.tables import NETWORK
from lastpole.economics import finance, options
from lastpole.inputs.tables import Layers
from lastpole.offgrid import equipment
from lastpole.offgrid.equipment import ratings
from lastpole.offgrid.sizing import worst_month
from lastpole.offgrid.supply_options import size_options
from lastpole.resources.stage import assess_sites
from lastpole.settings.load import with_changes
from lastpole.settings.sections.finance import Finance
from tests.builders import communities

MWASE_SITE = pd.DataFrame({"worst_month_kwh_m2_day": [5.08], "max_cell_temperature_c": [50.0]})
MWASE_PARTS = {"inverter_efficiency": 0.85, "max_depth": 0.8, "worn_capacity": 0.8}
MWASE_KWH = 10.047
AH_PER_KWH = 1000 / 48


def about(printed):
    return pytest.approx(printed, rel=0.002)


@pytest.fixture(scope="module")
def mwase(settings):
    stock = ["pv_350w", "mppt_48v_3500w", "lead_6v_200ah", "inverter_48v_2400w"]
    return with_changes(settings, {"equipment.only": stock})


@pytest.fixture(scope="module")
def mwase_sizes(mwase):
    return worst_month.size(MWASE_KWH, 1.94, MWASE_SITE, mwase, **MWASE_PARTS)


def test_mwase_load_after_five_years(settings):
    """The chapter gives its coincidence factor outright: that of very many small users."""
    users, peak_share = 10**9, 4.11 * 0.37 / 7.875
    day = [peak_share, *[(1 - peak_share) / 23] * 23]
    changes = {"kwh_per_household_year": 7.875 * 365 / users, "businesses_per_household": 0}
    changes |= {"coincidence_floor": 0.37, "growth_per_year": 0.05, "growth_years": 5}
    changed = with_changes(settings, {"demand": changes})
    load = demand.estimate(communities(users), np.array(day), changed)
    site = load.sites.iloc[0]
    assert site["demand_kwh_year"] * load.growth[-1] / 365 == about(10.05)
    assert site["customer_peak_kw"] * users / load.growth[-1] == about(4.11)
    assert site["peak_kw"] == about(1.94)


def test_mwase_inverter(mwase, mwase_sizes):
    kw = mwase_sizes.inverter_kw
    assert kw == about(2.33)
    assert ratings.inverter_dc_amps(kw, 48, mwase.equipment) == about(57.1)
    assert ratings.inverter_kva(kw, mwase.equipment) == about(2.74)


def test_mwase_battery(mwase, mwase_sizes):
    drawn_kwh = MWASE_KWH / 0.85
    steps = worst_month.battery_kwh(drawn_kwh, 0.8, 0.8, mwase.rule_based)
    assert np.array([drawn_kwh, *steps]) * AH_PER_KWH == about([246.25, 615.6, 769.5, 827.2])
    assert drawn_kwh / steps.within_depth == about(0.32)
    assert mwase_sizes.battery_kwh * AH_PER_KWH == about(827.2)


def test_mwase_array(mwase, mwase_sizes):
    steps = worst_month.array_kwp(MWASE_KWH / 0.85, 5.08, 1 - 0.095, mwase.rule_based)
    assert list(steps) == about([2.33, 2.98, 3.30, 4.71])
    assert mwase_sizes.pv_kwp == about([4.71])


def test_mwase_bank_and_strings(mwase, mwase_sizes):
    built, units = equipment.select(mwase_sizes, True, 10, mwase)
    row = equipment.tabulate(units, 10, mwase).iloc[0]
    assert (row["batteries_in_series"], row["battery_strings"], row["batteries"]) == (8, 5, 40)
    assert (row["modules_in_series"], row["pv_strings"], row["controllers"]) == (3, 5, 2)
    assert (row["cold_string_volts"], row["array_short_amps"]) == about((148.5, 59.3))
    assert np.ravel(built) == about([5.25, 48, 2.4, 0])


def test_a_colder_mwase_needs_shorter_strings(mwase, mwase_sizes):
    _, units = equipment.select(mwase_sizes, True, 5, mwase)
    assert (units.module.series, units.module.parallel) == (2, 7)


def test_mwase_simple_lcoe():
    terms = Finance(discount_rate=0.05, horizon_years=15)
    cost = options.cost_table(
        [1],
        capex_usd=18_465,
        present_kwh=finance.level_value(3668.3, terms),
        co2_t_year=0,
        parts={
            "equipment_usd": 18_465 * finance.ownership_factor(15, terms),
            "running_usd": finance.level_value(2132, terms),
        },
    )
    assert cost["lcoe"].item() == pytest.approx(1.066, abs=5e-4)
    assert 18_465 / 4.71 * finance.recovery_factor(0.05, 15) == pytest.approx(377.7, abs=0.05)


def bihar(settings, solar_share):
    """450 homes at 30 W and 20 shops at 60 W, all on together for 6 hours, with rice husks."""
    use = {
        "kwh_per_household_year": 0.030 * 6 * 365,
        "business_kwh_year": 0.060 * 6 * 365,
        "businesses_per_household": 20 / 450,
        "coincidence_floor": 1,
        "growth_per_year": 0,
    }
    rules = {"mini_grid.method": "rule_based", "rule_based.solar_share": solar_share}
    settings = with_changes(settings, {"demand": use, "diesel.enabled": False, **rules})
    village = communities(450, lon=85.5, lat=25.6, given_biomass_t_year=500.0)
    load = demand.estimate(village, np.array([0.0] * 18 + [1.0] * 6), settings)
    resource_table = assess_sites(village, load, Layers(), settings)
    lossless = {"current": "ac", "loss_fraction": 0.0, "network_capex_usd": 0.0}
    network = NETWORK.blank(village.index).assign(**lossless, network_npc_usd=0.0)
    plants = size_options(village, load, resource_table, [network], settings).plants
    return load.sites.iloc[0], plants.iloc[0]


def test_bihar_load(settings):
    load, _ = bihar(settings, 1)
    assert load["customers"] == 470
    assert (load["peak_kw"], load["demand_kwh_year"] / 365) == pytest.approx((14.7, 88.2))


def test_bihars_solar_share_leaves_a_6_kw_gasifier(settings):
    hybrid, solar = (bihar(settings, share)[1] for share in (0.627, 1))
    assert hybrid["gasifier_kw"] == 6
    assert hybrid["pv_kwp"] == pytest.approx(0.627 * solar["pv_kwp"], rel=0.07)
    assert np.isnan(solar["gasifier_kw"])


def test_a_month_without_sun_has_no_array(settings):
    dark = MWASE_SITE.assign(worst_month_kwh_m2_day=0.0)
    assert np.isnan(worst_month.size(10, 2, dark, settings, **MWASE_PARTS).pv_kwp).all()
