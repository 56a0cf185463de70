"""The one schema of the settings, and `lastpole init`, which writes it."""

import re
import tomllib

import pytest
from typer.testing import CliRunner

from lastpole.cli import app
from lastpole.errors import InputError
from lastpole.settings.load import leaves, load_settings
from lastpole.settings.schema import describe


@pytest.fixture(scope="module")
def schema():
    return {one.key: one for one in describe(load_settings("NG"), "NG")}


def test_every_setting_has_a_label_and_a_meaning(schema):
    assert [key for key, one in schema.items() if not (one.label and one.meaning)] == []


def test_few_settings_are_basic_and_each_has_a_label_of_its_own(schema):
    basic = {key: one.label for key, one in schema.items() if one.basic}
    assert len(set(basic.values())) == len(basic) <= 25
    tariffs = {"financing.grid_tariff_per_kwh", "business.tariff_per_kwh"}
    assert {"grid.hours_per_day", *tariffs} <= set(basic)


def test_a_setting_says_what_a_form_needs(schema):
    hours = schema["grid.hours_per_day"]
    assert (hours.unit, hours.kind, hours.value) == ("hours a day", "number", 5.6)
    assert (hours.citation.range.low, hours.citation.national) == (4.2, True)
    shortfall, availability = schema["grid.shortfall"], schema["grid.availability"]
    assert (shortfall.choices, shortfall.takes_other) == (("firmed", "costed", "unserved"), False)
    assert (availability.choices, availability.takes_other) == (("by_hours",), True)
    assert (schema["sun.tilt_deg"].optional, hours.optional) == (True, False)
    kinds = "diesel.enabled lots.max_sites demand.tier_kwh_year currency.code grid.plants"
    assert " ".join(schema[key].kind for key in kinds.split()) == "flag whole list text table"
    assert schema["battery.lead_acid.max_depth"].full_label == (
        "Batteries, Lead-acid: Depth of discharge"
    )


def written(path, *flags):
    assert CliRunner().invoke(app, ["init", "TZ", "--out", str(path), *flags]).exit_code == 0
    assert load_settings("TZ", path) == load_settings("TZ")
    text = re.sub(r"(?m)^# ", "", path.read_text("utf-8"))
    settings, heading, example = text.partition("[inputs.files")
    path.write_text(settings, "utf-8")
    assert load_settings("TZ", path) == load_settings("TZ")
    path.write_text(settings + heading + example, "utf-8")
    return {key for key, value in leaves(tomllib.loads(settings)) if value != {}}


def test_init_writes_the_basic_settings_and_with_all_the_rest(tmp_path):
    schema = {one.key: one for one in describe(load_settings("TZ"))}
    has_value = {key for key, one in schema.items() if one.value not in (None, {})}
    assert written(tmp_path / "basic.toml") == {key for key in has_value if schema[key].basic}
    assert written(tmp_path / "all.toml", "--all") == has_value
    assert load_settings("TZ", tmp_path / "all.toml").inputs.files["settlements"].crs


@pytest.mark.parametrize(
    ("key", "meant"),
    [
        ("mv.voltages.33kV.allowed", "mv.voltages.33kv.allowed"),
        ("loads.mil.peak_kw", "loads.mill"),
        ("grid.hour_per_day", "grid.hours_per_day"),
    ],
)
def test_a_mistyped_key_is_blamed_on_its_source_with_what_was_meant(key, meant):
    with pytest.raises(InputError) as refusal:
        load_settings("NG", overrides={key: 1})
    assert {problem.source for problem in refusal.value.problems} == {"--set"}
    assert all(problem.remedy.endswith(meant) for problem in refusal.value.problems)


@pytest.mark.parametrize("key", ["grid.hours_per_day", "grid.availability"])
def test_an_impossible_value_carries_its_key(key):
    with pytest.raises(InputError) as refusal:
        load_settings("NG", overrides={key: 25})
    assert {problem.setting for problem in refusal.value.problems} == {key}


def test_a_config_may_cite_a_value_and_hold_values_by_country(tmp_path):
    (config := tmp_path / "mine.toml").write_text(
        'pv.cost_per_kwp = { value = 300, source = "Our tender, 2026" }\n'
        "[by_country.TZ]\npv.cost_per_kwp = 400\n"
    )
    assert [load_settings(code, config).pv.cost_per_kwp for code in ("NG", "TZ")] == [300, 400]
