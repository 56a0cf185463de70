"""The layers folder: what is recorded, what is never replaced, and that it then screens."""

import errno
import hashlib
import json
import re
import sys
from datetime import UTC, datetime
from pathlib import Path

import pytest

import lastpole
from lastpole import InputError, OutputError, cli
from lastpole.inputs.fetch.folder import lock_folder
from lastpole.settings.load import load_settings
from tests.inputs.fetch import services as fake
from tests.inputs.fetch.helpers import fetch, layer_files
from tests.inputs.fetch.server import Reply

PARQUET = f"{fake.ATLAS}NGA.parquet"
FIRST_SOURCES = (fake.STATES, PARQUET, fake.WFS, fake.SOLAR)


def contents(folder):
    return {name: (folder / name).read_bytes() for name in layer_files(folder)}


def run_command(server, monkeypatch, *arguments):
    """The exit code of `lastpole layers NG`."""
    moved = [f"--set={key}={value}" for key, value in server.overrides().items()]
    monkeypatch.setattr(sys, "argv", ["lastpole", "layers", "NG", *moved, *arguments])
    with pytest.raises(SystemExit) as end:
        cli.main()
    return end.value.code


def test_the_command_fills_the_countrys_folder_which_then_screens(
    services, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    assert run_command(services, monkeypatch) == 0
    printed = capsys.readouterr().out
    assert "settlements.parquet" in printed and " kB" in printed and "lastpole screen NG" in printed

    asked = len(services.asked)
    result = lastpole.screen("NG")
    places = result.communities.set_index("name")
    assert len(services.asked) == asked and result.modelled is None
    assert places.population.sum() == pytest.approx(sum(fake.PEOPLE))
    assert places.ghi_kwh_m2_year.tolist() == pytest.approx([fake.GHI_KWH_M2_YEAR] * 6, rel=0.001)
    assert places.technology["Birni"] == "existing_grid"
    assert places.grid_distance_km["Gabas"] == 2  # The table says 2 km; the lines are 2.2 away.
    assert sorted(result.existing_grid.level) == ["hv", *["mv"] * 7]
    assert result.inputs.credit.notna().tolist() == [True] * 7


def test_what_second_sources_gave_screens_too(services, tmp_path):
    services.routes |= dict.fromkeys(FIRST_SOURCES, Reply(status=403))
    fetch(services, tmp_path / "layers")
    result = lastpole.screen("NG", layers=tmp_path / "layers", out=tmp_path / "out")
    credits = result.inputs.set_index("role").credit
    assert result.communities.population.sum() == pytest.approx(sum(fake.PEOPLE))
    assert result.communities.lcoe.notna().all()
    assert "predicted from night light" in credits["grid"] and "WorldPop" in credits["settlements"]


def test_only_its_own_command_and_the_app_s_job_import_the_fetcher():
    package = Path(lastpole.__file__).parent
    importers = {
        module.relative_to(package).as_posix()
        for module in package.rglob("*.py")
        if module.parent.name != "fetch"
        and re.search(r"inputs\.fetch|inputs import .*fetch", module.read_text(encoding="utf-8"))
    }
    assert importers == {"cli/layers.py", "app/job_process.py"}


def test_source_date_licence_and_checksum_are_recorded(services, tmp_path):
    began = datetime.now(UTC).date().isoformat()
    fetch(services, tmp_path)
    sources = json.loads((tmp_path / "sources.json").read_text())
    assert list(sources) == ["files"] and len(sources["files"]) == 7
    for name, record in sources["files"].items():
        assert record["sha256"] == hashlib.sha256((tmp_path / name).read_bytes()).hexdigest()
        assert record["source"] and record["date"] >= began
    assert sources["files"]["boundaries.geojson"]["licence"] == "CC BY 3.0"
    assert sources["files"]["grid.gpkg"]["licence"] == "none stated; ODbL 1.0"


def test_a_second_run_asks_nothing_and_remakes_a_deleted_layer_from_the_cache(services, tmp_path):
    fetch(services, tmp_path)
    asked = len(services.asked)
    (tmp_path / "roads.gpkg").unlink()
    (tmp_path / "irradiance.tif.aux.xml").write_text("<PAMDataset/>")
    states = {role: outcome.state for role, outcome in fetch(services, tmp_path).items()}
    assert states == dict.fromkeys(states, "kept") | {"roads": "fetched"}
    assert len(services.asked) == asked


def test_a_users_file_is_never_replaced_or_joined_by_another(services, tmp_path):
    fetch(services, tmp_path, "irradiance")
    for name in ("Settlements.CSV", "grid.gpkg", "irradiance.tif", "boundaries.geojson"):
        (tmp_path / name).write_text(f"my {name}")
    before = contents(tmp_path)
    outcomes = fetch(services, tmp_path, "settlements", "grid", "irradiance", refresh=True)
    assert {outcome.state for outcome in outcomes.values()} == {"yours"}
    assert contents(tmp_path) == before


def test_a_users_boundaries_do_not_cut_the_other_layers(services, tmp_path):
    (tmp_path / "boundaries.geojson").write_bytes(fake.boundaries({"A": (3, 7, 4, 8)}).body)
    assert fetch(services, tmp_path, "grid")["grid"].state == "fetched"


def test_a_file_that_the_user_adds_during_the_download_is_kept(services, tmp_path):
    def meanwhile(asked):
        (tmp_path / "settlements.parquet").write_text("mine")
        return Reply(fake.atlas())

    services.routes[PARQUET] = meanwhile
    assert fetch(services, tmp_path, "settlements")["settlements"].state == "yours"
    assert (tmp_path / "settlements.parquet").read_text() == "mine"


def test_a_failed_refresh_keeps_the_old_layer_not_a_second_best(services, tmp_path):
    fetch(services, tmp_path, "settlements")
    before = contents(tmp_path)["settlements.parquet"]
    services.routes[PARQUET] = Reply(fake.atlas(), cut_at=500)
    outcome = fetch(services, tmp_path, "settlements", refresh=True)["settlements"]
    assert outcome.state == "kept" and "was cut" in outcome.failures[0]
    assert outcome.path.read_bytes() == before and not services.count(fake.WORLDPOP)


def test_a_bad_download_is_forgotten_and_the_better_source_then_takes_over(services, tmp_path):
    services.routes[PARQUET] = Reply(fake.atlas()[:-50])
    assert fetch(services, tmp_path, "settlements")["settlements"].path.suffix == ".tif"
    assert not list((tmp_path / ".downloads").glob("*.parquet"))
    services.routes[PARQUET] = Reply(fake.atlas())
    fetch(services, tmp_path, "settlements", refresh=True)
    recorded = json.loads((tmp_path / "sources.json").read_text())["files"]
    assert [*recorded, "sources.json"] == layer_files(tmp_path)
    assert list(recorded) == ["boundaries.geojson", "settlements.parquet"]


def test_a_grid_without_medium_voltage_says_so_and_is_completed_later(
    services, tmp_path, monkeypatch, capsys
):
    services.routes |= dict.fromkeys((fake.WFS, fake.GRIDFINDER), Reply(status=404))
    assert run_command(services, monkeypatch, "--layers", str(tmp_path)) == 2
    printed = capsys.readouterr()
    assert "No medium-voltage lines" in printed.out and "only a part of this layer" in printed.err
    fake.publish_everything(services)
    assert "No medium" not in fetch(services, tmp_path)["grid"].record["source"]


def test_with_every_service_down_each_cause_is_named_and_no_layer_is_left(
    server, tmp_path, monkeypatch, capsys
):
    assert run_command(server, monkeypatch, "--layers", str(tmp_path)) == 2
    errors = capsys.readouterr().err.splitlines()
    assert len(errors) == 7 and all("404 Not Found" in error for error in errors)
    assert "dre_atlas" in errors[1] and "worldpop" in errors[1]
    assert layer_files(tmp_path) == [] and server.count(fake.INDEX) == 1


def test_two_runs_cannot_share_a_folder(services, tmp_path):
    with lock_folder(tmp_path), pytest.raises(OutputError, match="another run is fetching"):
        fetch(services, tmp_path)


def test_a_full_disk_leaves_the_layers_as_they_were(services, tmp_path, monkeypatch):
    fetch(services, tmp_path, "settlements")
    before = contents(tmp_path)

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(OutputError, match="No space left"):
        fetch(services, tmp_path, "settlements", refresh=True)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("text", "cause"), [('{"modelled": "All of it."}', "never mixed"), ("[1]", "not a record")]
)
def test_a_folder_with_other_records_is_left_alone(services, tmp_path, text, cause):
    (tmp_path / "sources.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        fetch(services, tmp_path)
    assert [file.name for file in tmp_path.iterdir()] == ["sources.json"] and not services.asked


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("order.roads", ["osm"], "order.roads names osm"),
        ("order.transmission", ["gridfinder"], "only geofabrik"),
        ("sources.worldpop.url", "pop.tif", "must start with https://"),
        ("sources.worldpop.url", "http://127.0.0.1/{code}.tif", "{code} is none of"),
        ("sources.worldpop.service", "zip", "needs an item"),
    ],
)
def test_impossible_sources_are_refused_by_name(key, value, cause):
    with pytest.raises(InputError) as refusal:
        load_settings(overrides={f"fetch.{key}": value})
    assert cause in str(refusal.value)
