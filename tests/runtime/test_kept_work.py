"""Kept work is never stale, and a small change redoes little."""

import numpy as np
import pandas as pd
import pytest
import rasterio

from lastpole import InputError, publish, study
from lastpole.communities.homes import tiling
from lastpole.runtime import cache
from lastpole.runtime.workspace import open_workspace
from lastpole.screening.job import Job
from lastpole.settings.load import load_settings
from lastpole.settings.schema import describe
from tests import district

BASE = {"grid.availability": 0.6}  # so that lines and backups both matter
SETTINGS_PER_STEP = 6


@pytest.fixture(autouse=True)
def store(tmp_path, monkeypatch):
    monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path / "cache"))


@pytest.fixture
def layers(tmp_path):
    tables = {"settlements": district.settlements()[:24], "households": district.homes(3, 40)}
    folder = district.write(tmp_path / "layers", **tables)
    write_sun(folder, 5.5)
    return folder


def write_sun(folder, kwh_m2_day):
    place = {"crs": 4326, "transform": rasterio.Affine(1, 0, 7, 0, -1, 13)}
    shape = {"count": 1, "height": 4, "width": 4, "dtype": "float32"}
    with rasterio.open(folder / "irradiance.tif", "w", "GTiff", **shape, **place) as file:
        file.write(np.full((1, 4, 4), kwh_m2_day, dtype="float32"))


def run(layers, changes, *, keep=True):
    """Returns every layer but the run's record, and the calls that were not reused."""
    job = Job.of("NG", layers, None, None, BASE | changes, {})
    with open_workspace(cache.work_folder(layers), workers=1, keep=keep) as work:
        result = publish.assemble(
            study.run(work, job.country, job.read(job.settings), job.settings)
        )
        tables = {name: result.table(name) for name in result if name != "run"}
    return tables | {"notes": pd.DataFrame({"text": result.notes})}, work.computed


def assert_identical(one, other):
    for name, table in one.items():
        pd.testing.assert_frame_equal(table, other[name], check_exact=True, obj=name)


def edit_one_value(path, column, change, random):
    table = pd.read_csv(path)
    row = random.integers(len(table))
    table.loc[row, column] = change(table.loc[row, column])
    table.to_csv(path, index=False)


def edit_the_grid(folder, _):
    path = folder / "grid.geojson"
    path.write_text(path.read_text().replace("33000", "11000"))


EDITS = (
    lambda folder, random: write_sun(folder, random.uniform(4.5, 6.5)),
    lambda folder, random: edit_one_value(
        folder / "households.csv", "lon", lambda lon: lon + 3e-4, random
    ),
    lambda folder, random: edit_one_value(
        folder / "settlements.csv", "population", lambda people: people + 50, random
    ),
    edit_the_grid,
)


def nudged_settings(random):
    """Changes a few numbers, taken from all the settings there are."""
    numbers = [one for one in describe(load_settings("NG")) if one.kind == "number" and one.value]
    changes = {}
    for place in random.permutation(len(numbers)):
        tried = changes | {numbers[place].key: numbers[place].value * random.uniform(0.8, 0.95)}
        try:
            load_settings("NG", None, BASE | tried)
        except InputError:
            continue
        if len(changes := tried) == SETTINGS_PER_STEP:
            break
    return changes


def test_after_any_edit_kept_work_gives_the_result_of_a_run_from_nothing(layers):
    random = np.random.default_rng(0)
    before, _ = run(layers, {})
    for edit in EDITS:
        edit(layers, random)
        kept, _ = run(layers, {})
        assert_identical(kept, run(layers, {}, keep=False)[0])
        assert not all(table.equals(before[name]) for name, table in kept.items())
        before = kept


def test_so_it_does_after_any_change_of_settings(layers):
    random = np.random.default_rng(1)
    _, everything = run(layers, {})
    saved = 0
    for _ in range(3):
        changes = nudged_settings(random)
        kept, redone = run(layers, changes)
        assert_identical(kept, run(layers, changes, keep=False)[0])
        saved += len(everything) - len(redone)
    assert saved > 0


def test_a_tariff_budget_or_lot_size_redoes_no_kept_work(layers):
    run(layers, {})
    changes = {
        "business.tariff_per_kwh": 0.4,
        "financing.grid_tariff_per_kwh": 0.11,
        "rollout.budget_per_year": 3e5,
        "rollout.public_budget_per_year": 2e5,
        "lots.max_sites": 2,
        "lots.max_connections": 500,
    }
    kept, redone = run(layers, changes)
    assert redone == []
    assert_identical(kept, run(layers, changes, keep=False)[0])


def test_one_moved_home_redoes_only_its_own_village_s_network(layers, monkeypatch):
    monkeypatch.setattr(tiling, "HOMES_PER_PARTITION", 30)
    _, everything = run(layers, {})
    homes = pd.read_csv(layers / "households.csv")
    homes.loc[50, "lon"] += 1e-4
    homes.to_csv(layers / "households.csv", index=False)
    _, redone = run(layers, {})
    assert redone.count("design_networks") == 1 < everything.count("design_networks") - 1
