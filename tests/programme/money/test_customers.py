import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from lastpole.programme.money import customers, offers
from lastpole.settings.load import load_settings, with_changes
from lastpole.settings.sections.business import Collection
from tests.offgrid import sites

# Opiyo 2019, table 10. Its battery is $0.95/Ah, taken at 12 V, and costs the same wherever it
# stands. Each power conditioning unit is $2,850, for an array of 100 kW.
OPIYO = {
    "finance.discount_rate": 0.12,
    "finance.horizon_years": 25,
    "pv.cost_per_kwp": 1400,
    "pv.life_years": 20,
    "battery.chemistry": "lead_acid",
    "battery.lead_acid.price_factor": 1,
    "battery.cost_per_kwh": 0.95 / 12 * 1000,
    "architecture.distributed_price_factor": 1,
    "electronics.inverter_cost_per_kw": 28.5,
    "electronics.storage_controller_cost_per_kw": 28.5,
    "electronics.pv_controller_cost_per_kw": 28.5,
    "electronics.life_years": 5,
    "mini_grid.staff_per_year": 2500,
    "diesel.enabled": False,
}
CONNECTION_USD = 125


def joined_in_each_year(current, storage):
    settings = load_settings(overrides=OPIYO | {"architecture.storage": storage})
    village = sites.case(1000, settings, current=current, network_usd=CONNECTION_USD, mapped=True)
    plants = village.supply().plants
    assert plants["architecture"].tolist() == [f"{current}_{storage}"]
    networks = village.networks.assign(connections_usd=village.networks["network_capex_usd"])
    fee_usd = settings.uptake.fee_share * offers.mini_grid_joining_usd(
        plants, networks, village.load, settings
    )
    found = customers.predict(fee_usd, village.load, settings)
    return found.final * found.joined


def test_more_join_dc_than_ac_and_distributed_storage_than_central_as_opiyo_finds():
    joined = {
        (current, storage): joined_in_each_year(current, storage)
        for current in ("dc", "ac")
        for storage in ("distributed", "central")
    }
    assert all(len(years) == 25 and (np.diff(years) > 0).all() for years in joined.values())
    for storage in ("distributed", "central"):
        assert (joined["dc", storage] > joined["ac", storage]).all()
    for current in ("dc", "ac"):
        assert (joined[current, "distributed"] > joined[current, "central"]).all()


def test_opiyo_s_own_prices_cannot_give_the_size_of_his_gaps(settings):
    """His table 12 has 11 to 16% more customers on DC, and 20 to 26% more with storage at home.

    By his table 11, AC adds four units and central storage one. Even if newcomers pay for all, and
    as few join as in the paper, that moves uptake by less, and storage matters less than AC.
    """
    unit_usd = 2850 / 2410
    fees = CONNECTION_USD + unit_usd * np.array([4, 4 + 1, 4 + 4])
    uptake = with_changes(settings, {"uptake.ability_spread": 1.0}).uptake
    ability = optimize.brentq(lambda x: customers.joining_share(fees[0], x, uptake) - 0.246, 1, 99)
    best, central, ac = customers.joining_share(fees, ability, uptake)
    assert [best / central - 1, best / ac - 1] == pytest.approx([0.012, 0.048], abs=0.001)


@pytest.mark.parametrize("spread", [0.3, 1.0])
def test_the_share_that_joins_is_that_of_households_who_can_save_the_fee(settings, spread):
    uptake = with_changes(settings, {"uptake.ability_spread": spread}).uptake
    savings = stats.lognorm(spread)
    fees = np.array([0, 10, 36, 100.0])
    expected = savings.sf(fees / (3 * uptake.saving_months) * savings.mean())
    assert customers.joining_share(fees, np.full(4, 3.0), uptake) == pytest.approx(expected)


def test_the_tighter_a_dc_bus_s_node_limits_the_less_is_stolen():
    networks = pd.DataFrame({"node_limit_kw": [np.nan, 40, 20, 10]})
    losses = Collection(theft_share=0.2, unpaid_share=0)
    paid = customers.paid_share(networks, np.full(4, 10.0), losses)
    assert paid == pytest.approx([0.8, 0.85, 0.9, 1])
