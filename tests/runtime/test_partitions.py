"""However a study is cut up, run or interrupted, the result is the same."""

import loky
import psutil
import pytest
from distributed import LocalCluster

import lastpole
from lastpole import inputs, study
from lastpole.communities.homes import tiling
from lastpole.offgrid import partitions as sizing
from lastpole.runtime import workspace
from lastpole.runtime.cores import Cores
from lastpole.runtime.progress import Progress
from lastpole.runtime.workspace import Workspace, open_workspace
from lastpole.settings.countries import find_country
from lastpole.settings.load import load_settings, with_changes
from tests import district


class When(Progress):
    """Acts once, when the first partition of a stage is finished."""

    def __init__(self, stage, act):
        self.wanted, self.act, self.current, self.acted = stage, act, None, False

    def stage(self, name):
        self.current = name

    def advance(self, done, total):
        if self.current == self.wanted and done < total and not self.acted:
            self.acted = True
            self.act()


def interrupt():
    raise KeyboardInterrupt


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    tables = {"settlements": district.settlements(), "households": district.homes(8, 80)}
    return district.write(tmp_path_factory.mktemp("layers"), **tables)


@pytest.fixture(scope="module")
def in_one_piece(folder, tmp_path_factory):
    return lastpole.screen("NG", layers=folder, out=tmp_path_factory.mktemp("out"), workers=1)


@pytest.fixture
def small_partitions(in_one_piece, monkeypatch):
    monkeypatch.setattr(tiling, "HOMES_PER_PARTITION", 50)
    monkeypatch.setattr(sizing, "_FEWEST_SITES", 10)
    monkeypatch.setattr(sizing, "_MOST_SITES", 20)


def test_dask_gives_the_same_result_though_a_worker_is_killed_midway(
    folder, in_one_piece, small_partitions, tmp_path
):
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with LocalCluster(n_workers=2, threads_per_worker=1, memory_limit=None, **options) as cluster:
        study_ = {"layers": folder, "scheduler": cluster.scheduler_address}
        district.assert_same(lastpole.screen("NG", out=tmp_path / "a", **study_), in_one_piece)
        assert cluster.scheduler.n_tasks > 16

        kill = When("Distribution", psutil.Process(cluster.workers[0].pid).kill)
        slower = {"distribution.max_span_m": 45}
        survived = lastpole.screen(
            "NG", out=tmp_path / "b", settings=slower, progress=kill, **study_
        )
    assert kill.acted
    alone = lastpole.screen("NG", layers=folder, out=tmp_path / "c", settings=slower, workers=1)
    district.assert_same(survived, alone)


def test_local_processes_give_the_same_result(
    folder, in_one_piece, small_partitions, tmp_path, monkeypatch
):
    monkeypatch.setattr(workspace, "ROWS_WORTH_PROCESSES", 1)
    monkeypatch.setattr(Cores, "submit", Cores.delegate)
    monkeypatch.setattr(loky, "cpu_count", lambda: 2)
    district.assert_same(lastpole.screen("NG", layers=folder, out=tmp_path), in_one_piece)


def test_an_interrupted_run_resumes(folder, in_one_piece, small_partitions, tmp_path, monkeypatch):
    study_ = {"layers": folder, "out": tmp_path, "workers": 1}
    with pytest.raises(KeyboardInterrupt):
        lastpole.screen("NG", progress=When("Off-grid supply", interrupt), **study_)
    opened = []
    monkeypatch.setattr(Workspace, "shelf", spy(Workspace.shelf, opened))
    district.assert_same(lastpole.screen("NG", **study_), in_one_piece)
    assert set(opened[0].computed) == {"size_partition", "plan_lines"}
    assert "size_partition" in opened[0].reused


def spy(method, selves):
    return lambda self: selves.append(self) or method(self)


def test_a_changed_input_is_not_served_from_an_interrupted_run(small_partitions, tmp_path):
    layers = district.write(tmp_path / "layers", households=district.homes(4, 80))
    with pytest.raises(KeyboardInterrupt):
        lastpole.screen("NG", layers=layers, out=tmp_path, progress=When("Distribution", interrupt))
    district.write(layers, households=district.homes(4, 80, seed=9))
    resumed = lastpole.screen("NG", layers=layers, out=tmp_path)
    district.assert_same(resumed, lastpole.screen("NG", layers=layers, out=tmp_path / "fresh"))


@pytest.mark.parametrize(
    ("change", "redone"),
    [
        ({"grid.mv_cost_per_km": 30_000}, {"plan_lines"}),
        ({"diesel.price_per_litre": 2}, {"size_partition", "plan_lines"}),
    ],
)
def test_a_setting_redoes_only_the_stages_that_it_touches(folder, tmp_path, change, redone):
    country, settings = find_country("NG"), load_settings("NG")
    layers = inputs.read(country, folder, {}, settings)
    with open_workspace(tmp_path / "work") as work:
        study.run(work, country, layers, settings)
        work.computed.clear()
        study.run(work, country, layers, with_changes(settings, change))
    assert set(work.computed) == redone
