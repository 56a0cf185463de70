"""The sources and ranges of the shipped values, and what a run says of them."""

import re
import shutil

import pytest

from lastpole.common import shipped
from lastpole.settings import files, provenance
from lastpole.settings.citations import Range, citations
from lastpole.settings.countries import TABLE, country_figures, find_country
from lastpole.settings.load import load_settings
from lastpole.settings.provenance import country_notice
from lastpole.settings.schema import describe


@pytest.mark.parametrize("code", [None, "NG", "TZ"])
def test_every_default_names_its_source_year_and_basis_or_is_an_assumption(code):
    entries = describe(load_settings(code), code)
    figures = [e for e in entries if e.value is not None and not e.key.startswith("fetch.")]
    assert [e.key for e in figures if not e.citation] == []
    year_then_basis = re.compile(r"\w.*\b(19|20)\d\d\b.*\b(data|original|second-hand|tool)\b")
    sourced = [e for e in figures if not e.citation.assumed]
    faulty = [e for e in sourced if not year_then_basis.search(e.citation.source)]
    assert {e.key: e.citation.source for e in faulty} == {}


@pytest.mark.parametrize("code", [None, "NG"])
def test_every_range_is_read_and_holds_its_default(code):
    entries = [entry for entry in describe(load_settings(code), code) if entry.citation]
    ranged = [(e.key, e.value, e.citation.range) for e in entries if e.citation.range]
    assert len(ranged) > 30
    for key, value, ends in ranged:
        assert ends.low <= (1 if ends.relative else value) <= ends.high > ends.low, key


@pytest.fixture
def config_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(shipped, "CONFIG", shutil.copytree(shipped.CONFIG, tmp_path / "config"))
    return shipped.CONFIG


def test_each_form_of_range_is_read(config_folder):
    (config_folder / "MW.toml").write_text(
        "[grid]\n"
        'mv_cost_per_km = { value = 9000, source = "A utility, 2020", range = [7000, 12000.5] }\n'
        "[demand]\n"
        "tier_kwh_year = { value = [1, 2, 3, 4, 5], factors = [0.5, 2] }\n"
        "[home_systems.kits]\n"
        "tier_1 = { life_years = { value = 3, range = [2, 4] }, ac_share = 0.1 }\n"
    )
    cited = citations(load_settings("MW"), "MW")
    line, tiers = cited["grid.mv_cost_per_km"], cited["demand.tier_kwh_year"]
    assert (line.source, line.range) == ("A utility, 2020", Range(7000, 12000.5))
    assert line.national and tiers.assumed and not line.assumed
    assert tiers.range == Range(0.5, 2, relative=True)
    life, ac = (cited[f"home_systems.kits.tier_1.{name}"] for name in ("life_years", "ac_share"))
    assert (life.range, ac.range) == (Range(2, 4), None)


def test_a_changed_value_has_no_citation():
    cited = citations(load_settings("NG", overrides={"pv.cost_per_kwp": 500}), "NG")
    assert "pv.cost_per_kwp" not in cited and "pv.life_years" in cited


def test_the_table_lies_between_the_defaults_and_the_countrys_file():
    kenya, nigeria = load_settings("KEN"), load_settings("NG")
    assert kenya.communities.rural_household_size == kenya.communities.urban_household_size == 3.64
    assert (kenya.grid.loss_fraction, kenya.grid.co2_kg_per_kwh) == (0.235, 0.085)
    assert (kenya.inputs.access.national_rate, kenya.timeline.rural_growth_per_year) == (
        0.762,
        0.0193,
    )
    assert nigeria.communities.rural_household_size == 5.42
    assert load_settings("SO").communities == load_settings().communities
    assert country_figures("NA")["access"].source == "World Bank WDI, 2023, second-hand"


def test_every_country_of_the_table_loads():
    codes = list(files.read_toml(TABLE)["countries"])
    assert len(codes) == 58 and [find_country(code).code for code in codes] == codes
    assert len({load_settings(code).as_key() for code in codes}) == 58


def test_the_first_release_keeps_a_planners_own_country_file(config_folder):
    (config_folder / "MW.toml").write_text("[pv]\ncost_per_kwp = 777\n")
    settings = load_settings("MW", "first_release")
    assert (settings.pv.cost_per_kwp, settings.battery.cost_per_kwh) == (777, 314)


def whose(code, **overrides):
    return country_notice(find_country(code), load_settings(code, overrides=overrides)).figures


def test_a_run_says_which_values_are_the_countrys():
    assert {"Rural household size", "Price of diesel"} <= set(whose("SO")["general"])
    assert "Price of diesel" in whose("NG")["national"]
    assert "Price of MV line" in whose("NG")["general"]
    assert whose("NP")["national"] == []
    own = whose("NG", **{"diesel.price_per_litre": 2})
    assert "Price of diesel" not in own["national"] + own["general"]


def test_assumptions_are_ranked_by_their_effect_on_this_plans_technologies(tmp_path, monkeypatch):
    (measured := tmp_path / "sensitivities.toml").write_text(
        "[effects]\n"
        '"mini_grid.reliability" = { mini_grid = 0.04 }\n'
        '"grid.transmission_cost_per_kwh" = { grid_extension = 0.02 }\n'
        '"home_systems.kits.NAME.efficiency" = { stand_alone = -0.1 }\n'
        '"battery.cost_per_kwh" = { mini_grid = 0.5 }\n'
    )
    monkeypatch.setattr(provenance, "SENSITIVITIES", measured)

    def ranked(npc_usd, **overrides):
        found = provenance.weightiest_assumptions(
            load_settings(None, None, overrides), "NP", npc_usd
        )
        return [(one.key.rpartition(".")[2], round(one.effect, 6)) for one in found]

    plan = {"grid_extension": 60, "mini_grid": 20, "stand_alone": 20}
    assert ranked(plan) == [
        ("efficiency", 0.02),
        ("transmission_cost_per_kwh", 0.012),
        ("reliability", 0.008),
    ]
    assert ranked({"mini_grid": 5}) == [("reliability", 0.04)]
    assert ranked({"mini_grid": 5}, **{"mini_grid.reliability": 0.9}) == ranked({}) == []


def test_most_of_the_defaults_that_move_a_plan_most_have_a_source():
    measured = list(files.read_toml(provenance.SENSITIVITIES)["effects"])
    cited = {entry.family: entry.citation for entry in describe(load_settings())}
    assert len(measured) > 25 and set(measured) <= set(cited)
    assert sum(not cited[family].assumed for family in measured[:25]) >= 20
