"""The form's fields, and the configs that it writes."""

import tomllib

import pytest

from lastpole.app import wording
from lastpole.app.config_file import with_values
from lastpole.app.fields import Field
from lastpole.settings.load import load_settings

SHIPPED = wording.shipped_settings("NG")


def save(app, scenario="NG", **typed):
    """Sends fields, as `section__name=(was, value)`, and returns the errors."""
    sent = {k.replace("__", "."): {"was": was, "value": v} for k, (was, v) in typed.items()}
    return app.ask("POST", f"study/East/assumptions?scenario={scenario}", json=sent).json()[
        "errors"
    ]


def test_every_setting_comes_back_from_its_field_as_it_went_in():
    for key, setting in SHIPPED.items():
        if not key.startswith(("fetch.", "sweep.")):
            assert Field(setting).parse(Field(setting).text) == setting.value, key


@pytest.mark.parametrize(("typed", "value"), [("8", 0.08), ("8,5", 0.085), (" 7.1 %", 0.071)])
def test_a_share_is_typed_as_a_percentage(typed, value):
    assert Field(SHIPPED["finance.discount_rate"]).parse(typed) == value


@pytest.mark.parametrize("typed", ["", "many", "nan", "1e999", "12,000"])
def test_what_is_not_plainly_a_number_is_refused(typed):
    with pytest.raises(ValueError, match=r"number|comma"):
        Field(SHIPPED["grid.mv_cost_per_km"]).parse(typed)


@pytest.mark.parametrize(
    "text",
    [
        "# mine\n",
        "# mine\n[a]\nx = 1\n[other]\nz = 2\n",
        "# mine\na.x = 1\n[other]\nz = 2\n",
        "# mine\na = { x = 1, b = { y = 2 } }\n",
        "# mine\n[a.b]\ny = 2\n[other]\nz = 2\n[a]\nx = { value = 1, source = 'Survey' }\n",
        "# mine\n[a.d]\ny = 2\n[other]\nz = 2\n[a.e]\ny = 2\n",
    ],
)
def test_an_edit_changes_its_keys_alone_however_the_file_is_laid_out(text):
    wanted = tomllib.loads(text)
    wanted["top"] = ["q"]
    wanted.setdefault("a", {})["x"] = 5
    wanted["a"].setdefault("b", {})["c"] = {"Pop. 2025": "é"}
    text = with_values(text, {("a", "x"): 5, ("a", "b", "c", "Pop. 2025"): "é", ("top",): ["q"]})
    assert tomllib.loads(text) == wanted and "# mine" in text
    del wanted["a"]["x"]
    assert tomllib.loads(with_values(text, {("a", "x"): None, ("no", "such"): None})) == wanted


def test_good_fields_are_saved_and_bad_ones_explained(app, study):
    (study / "config").mkdir()
    config = study / "config" / "NG.toml"
    config.write_text(
        "[pv]\ncost_per_kwp = 500  # our tender\n[by_country.NG]\nrollout.years = 4\n"
    )
    reliability = Field(SHIPPED["mini_grid.reliability"]).text
    errors = save(
        app,
        pv__cost_per_kwp=("500", "450"),
        rollout__years=("4", "6"),
        mini_grid__reliability=(reliability, "120"),
    )
    assert errors == {"mini_grid.reliability": "It must be at most 100%."}
    settings = load_settings("NG", config)
    assert (settings.pv.cost_per_kwp, settings.rollout.years) == (450, 6)
    assert "# our tender" in config.read_text("utf-8")
    assert save(app, pv__cost_per_kwp=("450", None)) == {}
    assert load_settings("NG", config).pv == load_settings("NG").pv


def test_a_scenario_follows_the_base_case_but_for_its_own_changes(app, study):
    app.post("study/East/scenarios", **{"from": "NG", "name": "Low", "ready_made": "tier_1"})
    years, price = (Field(SHIPPED[key]).text for key in ("rollout.years", "pv.cost_per_kwp"))
    save(app, "Low", rollout__years=(years, "3"))
    app.post("study/East/scenarios", **{"from": "Low", "name": "Lower"})
    save(app, rollout__years=(years, "7"), pv__cost_per_kwp=(price, "999"))
    wanted = load_settings("NG", "tier_1", {"rollout.years": 3, "pv.cost_per_kwp": 999})
    assert load_settings("NG", study / "config" / "Lower.toml") == wanted
    assert "is taken" in app.post("study/East/scenarios", **{"from": "NG", "name": "low"}).text
    assert not app.post("study/East/scenarios/delete", name="NG", confirmed=1).ok


def test_a_config_that_cannot_be_read_is_named_and_left_alone(app, study):
    (study / "config").mkdir()
    (config := study / "config" / "NG.toml").write_text("[grid\n")
    for page in ("files", "assumptions", "run"):
        assert "not valid TOML" in app.get(f"study/East/{page}").text
    assert "Needs attention" in app.get("").text
    assert not app.post("study/East/files/option", setting="inputs.min_confidence", value=1).ok
    assert config.read_text() == "[grid\n"
