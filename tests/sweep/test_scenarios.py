"""Which settings and values a sweep takes."""

import pytest

from lastpole import InputError
from lastpole.settings.load import load_settings, with_changes
from lastpole.sweep import scenarios


def values(settings, request):
    (varied,) = scenarios.choose(settings, [request])
    return varied.values


def test_the_default_sweep_has_the_grids_hours_among_its_scenarios_without_wind(settings):
    varied = scenarios.choose(settings, [])
    assert [one.key for one in varied] == [
        "grid.hours_per_day",
        *("demand.scale", "pv.cost_per_kwp", "battery.cost_per_kwh", "wind.cost_per_kw"),
        *("diesel.price_per_litre", "grid.mv_cost_per_km", "finance.discount_rate"),
    ]
    del varied[4]
    changes = scenarios.scenarios(varied, scenarios.two_way(varied, settings.sweep.two_way))
    assert len({tuple(change.items()) for change in changes}) == len(changes) == 1 + 14 + 4
    assert changes[0] == {} and list(changes[-1]) == ["demand.scale", "grid.mv_cost_per_km"]


@pytest.mark.parametrize(
    ("request_", "expected"),
    [
        ("finance.discount_rate=0.08, 0.12", (0.08, 0.12)),
        ("discount_rate=-20%,+50%", (0.08, 0.15)),
        ("finance.discount_rate", (0.06, 0.14)),
        ("finance.discount_rate=0.1,0.2,0.20", (0.2,)),
        ("finance.horizon_years", (15, 25)),
        ("finance.horizon_years=+12%", (22,)),
        ("battery.chemistry=lithium,lead_acid", ("lead_acid",)),
        ("diesel.enabled=false", (False,)),
        ("demand.kwh_per_household_year=224,695", (224, 695)),
        ("demand.rural_tier_shares=[1,0,0,0,0],[0,0,0,0,1]", ([1, 0, 0, 0, 0], [0, 0, 0, 0, 1])),
    ],
)
def test_values_may_be_absolute_relative_or_of_any_type(settings, request_, expected):
    assert values(settings, request_) == expected


def test_factors_apply_to_the_studys_own_value(settings):
    dear = with_changes(settings, {"pv.cost_per_kwp": 1000})
    assert values(dear, "pv_price") == (700, 1300)


def test_a_config_adds_changes_and_removes_variations(tmp_path):
    (config := tmp_path / "mine.toml").write_text(
        "[sweep.vary]\n"
        "demand.factors = []\n"
        "pv_price.values = [300]\n"
        'grid_hours = { setting = "grid.availability", values = [0.3] }\n'
    )
    varied = {one.name: one.values for one in scenarios.choose(load_settings(None, config), [])}
    assert "demand" not in varied and (varied["pv_price"], varied["grid_hours"]) == ((300,), (0.3,))


@pytest.mark.parametrize(
    ("requests", "message"),
    [
        (["diesel.price_per_liter"], "perhaps to diesel.price_per_litre"),
        (["fetch.attempts"], "not a setting of a study"),
        (["discount_rate=8,12"], "write 0.08 for 8%"),
        (["discount_rate=8%"], "8% is ambiguous"),
        (["discount_rate=0.08,"], "a value is missing"),
        (["mini_grid.reliability"], "is impossible"),
        (["battery.chemistry"], "cannot be scaled"),
        (["demand.kwh_per_household_year=+10%"], "not set, which cannot be scaled"),
        (["demand", "demand.scale=3"], "varied twice"),
    ],
)
def test_a_bad_request_is_refused_by_name(settings, requests, message):
    with pytest.raises(InputError) as refusal:
        scenarios.choose(settings, requests)
    assert str(refusal.value).startswith(f"--vary {requests[-1]}") and message in str(refusal.value)


def test_the_two_way_pair_is_the_preferred_one_as_far_as_it_is_varied(settings):
    varied = scenarios.choose(settings, ["pv_price", "diesel_price", "line_price"])
    pair = scenarios.two_way(varied, ["demand", "grid.mv_cost_per_km"])
    assert [one.name for one in pair] == ["line_price", "pv_price"]
    assert scenarios.two_way(varied[:1], ["demand", "line_price"]) is None
    with pytest.raises(InputError, match="Name two of pv_price, diesel_price, line_price"):
        scenarios.check_pair(varied, ["demand", "pv_price"])
