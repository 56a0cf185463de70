"""Whole sweeps of a small district."""

import sys

import pandas as pd
import pytest

import lastpole
from lastpole import InputError, cli
from lastpole.runtime.workspace import Workspace
from lastpole.settings.load import load_settings
from lastpole.sweep import draws, sweep
from lastpole.sweep.sampling import drawn_settings, sample
from tests import district


@pytest.fixture(scope="module")
def layers(tmp_path_factory):
    tables = {"settlements": district.settlements(), "households": district.homes(1, 40)}
    return district.write(tmp_path_factory.mktemp("layers"), **tables)


def test_a_scenario_is_the_screening_with_that_setting(layers, tmp_path):
    vary = ["demand=3", "line_price=-60%", "wind_price"]
    study = {"layers": layers, "out": tmp_path, "config": "first_release"}
    found = sweep("NG", vary=vary, **study)
    changes = found.changes[-1]
    alone = lastpole.screen("NG", settings=changes, **study).communities
    assert len(found.changes) == 4 and len(changes) == 2
    assert found.notes == ("wind.cost_per_kw is not varied: the layers hold no wind speeds.",)
    assert found.scenarios.capex_usd[3] == pytest.approx(alone.capex_usd.sum())
    both = found.robustness.dropna(subset="name").merge(alone, on="name")
    assert len(both) == 60 and both.scenario_3.tolist() == both.technology_y.tolist()
    assert found.robustness.hold_share.min() < 1 == found.robustness.hold_share.max()
    base, busier, cheaper, _ = found.scenarios.to_dict("records")
    assert busier["lcoe"] < base["lcoe"] and cheaper["npc_usd"] < base["npc_usd"]
    assert {"NG.gpkg", "NG-sweep.gpkg"} <= {file.name for file in tmp_path.iterdir()}


def test_the_command_redoes_only_the_stages_that_a_setting_touches(
    layers, tmp_path, monkeypatch, capsys
):
    workspaces, start = [], Workspace.__init__
    monkeypatch.setattr(Workspace, "__init__", lambda w, *a: workspaces.append(w) or start(w, *a))
    flags = ["--layers", str(layers), "--out", str(tmp_path), "--vary", "line_price"]
    monkeypatch.setattr(sys, "argv", ["lastpole", "sweep", "NG", *flags])
    with pytest.raises(SystemExit) as end:
        cli.main()
    assert end.value.code == 0 and "NG-sweep.html" in capsys.readouterr().out
    computed = workspaces[0].computed
    assert computed[computed.index("plan_lines") :] == ["plan_lines"] * 3
    assert len(pd.read_csv(tmp_path / "NG-sweep.csv")) == 3


def test_a_setting_of_the_inputs_makes_them_be_read_again(layers, tmp_path):
    vary = ["inputs.voltage.mv_up_to_kv=20"]
    found = sweep("NG", vary=vary, layers=layers, out=tmp_path, config="first_release")
    assert found.scenarios.switched_communities[1] > 0


def test_a_sweep_of_what_cannot_matter_is_refused(layers, tmp_path):
    with pytest.raises(InputError, match=r"no wind speeds.*diesel\.enabled is false.*its own, 1,"):
        sweep(
            "NG",
            vary=["wind_price", "diesel_price", "demand=1"],
            settings={"diesel.enabled": False},
            layers=layers,
            out=tmp_path,
        )


@pytest.mark.parametrize("most_rows", [0, draws.MOST_ROWS_SIDE_BY_SIDE])
def test_with_every_range_shut_the_draws_equal_the_plain_run(
    layers, tmp_path, monkeypatch, most_rows
):
    monkeypatch.setattr(draws, "MOST_ROWS_SIDE_BY_SIDE", most_rows)
    shut = {"sweep.spread": 0}
    found = sweep(
        "NG",
        vary=["line_price=-1%"],
        draws=1,
        settings=shut,
        layers=layers,
        out=tmp_path,
        workers=1,
    )
    plain, odds = found.base.communities, found.monte_carlo.odds
    assert odds.likeliest.tolist() == plain.technology.tolist() and plain.technology.nunique() > 2
    assert (odds.likeliest_probability == 1).all()
    spread = found.monte_carlo.percentiles
    assert spread.p10.equals(spread.base) and spread.p90.equals(spread.base)


def test_a_draw_is_the_screening_with_its_settings(layers, tmp_path):
    found = sweep("NG", vary=["line_price=-1%"], draws=2, layers=layers, out=tmp_path).monte_carlo
    settings = load_settings("NG")
    changes = sample(drawn_settings(settings, "NG"), 2, settings)[1]
    alone = lastpole.screen("NG", layers=layers, out=tmp_path, settings=changes).communities
    assert found.draws.capex_usd[1] == pytest.approx(alone.capex_usd.sum())
    assert found.draws["battery.cost_per_kwh"][1] == changes["battery.cost_per_kwh"]
    assert found.draws.capex_usd[0] != found.draws.capex_usd[1]
    assert found.odds.filter(regex="^probability_").sum(axis=1).tolist() == [1] * len(found.odds)
