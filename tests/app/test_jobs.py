"""Runs and downloads in their own processes, and the command that starts the app."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from lastpole.app.config_file import with_values
from lastpole.app.server import serving
from lastpole.settings.load import load_settings
from tests.app.conftest import Client
from tests.inputs.fetch.server import Server
from tests.inputs.fetch.services import publish_everything


def test_a_result_is_up_to_date_until_a_setting_a_file_or_the_region_changes(app, study):
    assert "Up to date" in app.get("study/East/run").text
    app.post("study/East/region", region="West")
    app.post("study/East/files/remove", role="grid", confirmed=1)
    app.ask("POST", "study/East/assumptions", json={"publish.title": {"was": "", "value": "A"}})
    changes = "the region, the existing grid and “Title of the study”"
    assert f"older than your changes to {changes}" in app.get("study/East/download").text


def test_public_data_are_fetched_beside_the_planners_own(app, study, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    own = (study / "layers" / "NG" / "settlements.csv").read_bytes()
    with Server() as server:
        publish_everything(server)
        values = {**server.overrides(), "fetch.cache_folder": str(tmp_path / "outside")}
        (study / "config").mkdir()
        config = study / "config" / "NG.toml"
        config.write_text(with_values("", {tuple(k.split(".")): v for k, v in values.items()}))
        sources = load_settings("NG", config).fetch.sources.values()
        assert all(source.url.startswith(server.url) for source in sources)
        assert app.post("study/East/files/fetch").ok
        page = app.wait_for("study/East/files", "Fetch the public data")
    assert 'id="boundaries"' in page and 'id="irradiance"' in page and "could not" not in page
    assert (study / "layers" / "NG" / "settlements.csv").read_bytes() == own
    assert not (tmp_path / "outside").exists()


def test_files_wait_for_a_run_and_a_killed_run_is_explained(app, study, held_runs):
    app.post("study/East/run")
    app.wait_for("study/East/run", "held")
    refusal = app.post("study/East/files/remove", role="grid", confirmed=1)
    assert "is using its files" in refusal.text
    (run,) = (p for p in psutil.Process().children() if str(study.parents[1]) in p.cmdline()[-1])
    run.kill()
    assert "The last result is kept" in app.wait_for("study/East/run", "stopped unexpectedly")


def test_the_command_opens_one_study_and_its_run_ends_if_it_is_killed(study):
    (study / "json.py").write_text("raise SystemExit('code in a study was run')")
    command = [sys.executable, "-P", "-m", "lastpole", "app", ".", "--no-browser", "--port", "0"]
    (study / "outputs" / "NG" / "NG.gpkg").unlink()
    with subprocess.Popen(command, cwd=study, stdout=subprocess.PIPE, text=True) as started:
        try:
            app = Client(started.stdout.readline().split()[-1])
            assert "Start a study" not in app.get("").text
            app.post("study/East/run")
            app.wait_for("study/East/run", "Inputs")
            runs = psutil.Process(started.pid).children()
        finally:
            started.kill()
    assert runs and psutil.wait_procs(runs, timeout=120, callback=None)[1] == []
    with serving(study, port=0) as address:
        assert "Not run yet" in Client(address).get("").text


@pytest.mark.skipif(os.name == "nt", reason="needs a Unix shell")
def test_the_file_to_double_click_starts_the_app_from_any_folder(tmp_path):
    (copy := tmp_path / "last pole" / "scripts").mkdir(parents=True)
    (copy / "run.py").write_text("import os, sys; print(os.getcwd(), *sys.argv[1:])")
    launcher = shutil.copy(Path(__file__).parents[2] / "lastpole-app.command", copy.parent)
    said = subprocess.run([launcher], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert said.stdout == f"{copy.parent} app\n"
