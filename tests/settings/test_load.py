import pytest

from lastpole import InputError
from lastpole.common import shipped
from lastpole.settings.assignments import parse_assignments
from lastpole.settings.countries import find_country
from lastpole.settings.load import flatten, load_settings


def refusal(**arguments):
    with pytest.raises(InputError) as caught:
        load_settings(**arguments)
    return str(caught.value)


def test_the_name_of_a_config_s_folder_changes_nothing(tmp_path):
    (config := tmp_path / "first_release" / "mine.toml").parent.mkdir()
    config.write_text("")
    assert load_settings("MW", config) == load_settings("MW")


def test_later_sources_win(tmp_path):
    config = tmp_path / "mine.toml"
    config.write_text("[finance]\ndiscount_rate = 0.07\nhorizon_years = 15\n")
    settings = load_settings("ng", config, {"finance.horizon_years": 25})
    assert settings.communities.rural_household_size == 5.42
    assert (settings.finance.discount_rate, settings.finance.horizon_years) == (0.07, 25)


def test_a_country_without_a_file_or_figures_has_the_general_defaults():
    assert load_settings("NPL") == load_settings()


def test_a_config_builds_on_scenarios_and_on_files_beside_it(tmp_path):
    (tmp_path / "prices.toml").write_text("[pv]\ncost_per_kwp = 1\n[grid]\nmv_cost_per_km = 2\n")
    config = tmp_path / "mine.toml"
    bases = '["low_cost_lines", "prices.toml", "first_release"]'
    config.write_text(f"builds_on = {bases}\n[grid]\nmv_cost_per_km = 3\n")
    settings = load_settings("NG", config)
    assert (settings.pv.cost_per_kwp, settings.grid.mv_cost_per_km) == (1, 3)
    assert settings.mv.swer.allowed and settings.battery.cost_per_kwh == 314


def test_configs_combine_and_the_last_wins(tmp_path):
    (config := tmp_path / "mine.toml").write_text("[mv.swer]\nallowed = false\n")
    settings = load_settings("NG", ["low_cost_lines", "planned_lines", config])
    assert settings.grid.planned_lines and settings.mv.shield_wire.allowed
    assert not settings.mv.swer.allowed
    (other := tmp_path / "other.toml").write_text('builds_on = "low_cost_lines"')
    assert not load_settings("NG", ["low_cost_lines", config, other]).mv.swer.allowed


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('builds_on = "mine.toml"', "mine.toml: it builds on itself"),
        ('builds_on = ["tier_9"]', "mine.toml: builds_on tier_9: there is no such config file"),
        ("builds_on = 3", "holds 3, which is no name"),
        ('[grid]\nbuilds_on = "first_release"', "Move builds_on to the top of the file"),
    ],
)
def test_a_faulty_builds_on_is_refused_with_its_remedy(tmp_path, text, message):
    (config := tmp_path / "mine.toml").write_text(text)
    assert message in refusal(config=config)


def test_hours_given_for_the_country_replace_those_of_its_regions():
    assert load_settings("NG").grid.hours_by_region["Kano"] == 3.2
    assert load_settings("NG", overrides={"grid.hours_per_day": 12}).grid.hours_by_region == {}
    both = {"grid.hours_per_day": 12, "grid.hours_by_region.Edo": 4}
    assert load_settings("NG", overrides=both).grid.hours_by_region == {"Edo": 4}


def test_every_problem_is_named_with_its_source_at_once(tmp_path):
    config = tmp_path / "mine.toml"
    config.write_text("[finance]\ndiscount_rat = 0.1\n")
    message = refusal(config=config, overrides={"demand.scale": -1})
    assert f"{config}: finance.discount_rat is not a setting" in message
    assert "perhaps to finance.discount_rate" in message
    assert "--set: demand.scale = -1 is impossible" in message


def test_a_percentage_given_for_a_share_is_refused_with_the_remedy():
    assert "write 0.12 for 12%" in refusal(overrides={"finance.discount_rate": 12})


@pytest.mark.parametrize("value", [float("nan"), float("inf"), "much", True, [1]])
def test_what_is_no_number_is_refused(value):
    assert "demand.scale" in refusal(overrides={"demand.scale": value})


def test_tier_shares_must_add_up():
    assert "add up to 0.5" in refusal(overrides={"demand.rural_tier_shares": [0.1] * 5})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_a_config_saved_on_windows_reads_the_same(tmp_path, encoding, newline):
    config = tmp_path / "mine.toml"
    text = "# Côte d'Ivoire\n[finance]\ndiscount_rate = 0.07\n".replace("\n", newline)
    config.write_bytes(text.encode(encoding))
    assert load_settings(config=config).finance.discount_rate == 0.07


def test_a_decimal_comma_names_the_line(tmp_path):
    config = tmp_path / "mine.toml"
    config.write_text("[finance]\ndiscount_rate = 0,07\n")
    assert "line 2" in refusal(config=config)


def test_a_missing_config_is_named():
    assert "nowhere.toml: there is no such config file" in refusal(config="nowhere.toml")


@pytest.mark.parametrize("scenario", sorted(shipped.CONFIG.glob("scenarios/*.toml")), ids=str)
def test_each_scenario_loads_by_name_and_changes_something(scenario):
    assert any(load_settings(code, scenario.stem) != load_settings(code) for code in ("NG", "TZ"))


def test_flattened_settings_load_back():
    settings = load_settings("NG", overrides={"demand.kwh_per_household_year": 300})
    assert load_settings(overrides=flatten(settings)) == settings


def test_assignments_are_typed():
    parsed = parse_assignments(["a.b=0.5", "c = true", "d=keep", "e=[1, 2]", "f=False"])
    assert parsed == {"a.b": 0.5, "c": True, "d": "keep", "e": [1, 2], "f": False}
    with pytest.raises(InputError, match="key=value"):
        parse_assignments(["finance.discount_rate"])


def test_a_country_name_is_answered_with_its_code():
    assert find_country("nga").code == "NG"
    with pytest.raises(InputError, match="Write NG for Nigeria"):
        find_country("Nigeria")
