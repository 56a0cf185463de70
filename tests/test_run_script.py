"""The script that sets up and runs lastpole where there is no `make`."""

import os
import sys

import pytest

from scripts import run

posix = pytest.mark.skipif(os.name == "nt", reason="the stand-in Pythons are shell scripts")


def stand_in(folder, name, version):
    (folder / name).write_text(f"#!/bin/sh\necho {version}\n")
    (folder / name).chmod(0o755)


@posix
def test_a_python_with_wheels_is_picked(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    stand_in(tmp_path, "python3", "3.15")
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 to 3\.14"):
        run.find_python(["python3"])
    stand_in(tmp_path, "python3.12", "3.12")
    assert run.find_python(["python3"]) == ["python3.12"]
    assert run.find_python() == [sys.executable]


@posix
@pytest.mark.parametrize(
    ("build", "advice"),
    [("3.14 macosx-10.15-universal2 x86_64", "Python 3.13"), ("3.12 win-arm64 ARM64", "x86-64")],
)
def test_a_python_that_would_need_a_compiler_is_passed_over(tmp_path, monkeypatch, build, advice):
    monkeypatch.setenv("PATH", str(tmp_path))
    stand_in(tmp_path, "python3", build)
    with pytest.raises(SystemExit, match=advice):
        run.find_python(["python3"])
    stand_in(tmp_path, "python3.13", "3.13 macosx-10.13-universal2 x86_64")
    assert run.find_python(["python3"]) == ["python3.13"]


@pytest.fixture
def calls(tmp_path, monkeypatch):
    """The commands that the script gives in an empty checkout, none of which is run."""
    for name in ("pyproject.toml", "constraints.txt", ".venv/python", "pipeline/a.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("")
    for name, path in {"ROOT": "", "VENV": ".venv", "PYTHON": ".venv/python"}.items():
        monkeypatch.setattr(run, name, tmp_path / path)
    calls = []
    monkeypatch.setattr(run.subprocess, "call", lambda command, **_: calls.append(command))
    return calls


def test_it_installs_once_and_again_when_the_pins_change(calls, tmp_path):
    for extra in ("dev", "dev", "dask"):
        run.install(extra)
    assert len(calls) == 1 and "constraints.txt" in calls[0]
    (tmp_path / "constraints.txt").write_text("numpy==2")
    run.install("dask")
    assert len(calls) == 2


def test_where_a_pin_has_no_wheel_others_are_taken_and_nothing_is_compiled(calls, monkeypatch):
    def pip(command, **_):
        calls.append(command)
        return "constraints.txt" in command

    monkeypatch.setattr(run.subprocess, "call", pip)
    run.install("dask")
    assert ["constraints.txt" in command for command in calls] == [True, False]
    assert all("--only-binary :all:" in " ".join(command) for command in calls)
    monkeypatch.setattr(run.subprocess, "call", lambda *_, **__: 1)
    with pytest.raises(SystemExit, match="install Python"):
        run.install("dev")


def test_compiled_kernels_go_when_any_source_changes(calls, tmp_path):
    kernel = tmp_path / "pipeline" / "kernel.nbi"
    run.drop_stale_kernels()
    kernel.touch()
    run.drop_stale_kernels()
    assert kernel.exists()
    (tmp_path / "pipeline" / "a.py").write_text("changed = True")
    run.drop_stale_kernels()
    assert not kernel.exists()
