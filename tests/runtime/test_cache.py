"""The user's cache folder: where it is, what it keeps, and its limit."""

import os
import pickle
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from lastpole import InputError
from lastpole.runtime import cache
from lastpole.runtime.workspace import open_workspace


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path / "cache"))
    return tmp_path / "cache"


def kilobyte_of(letter):
    return letter * 1000


def run(letters, output, *, keep=True):
    """Returns the letters that had to be worked out."""
    with open_workspace(cache.work_folder(output), workers=1, keep=keep) as work:
        new = ""
        for letter in letters:
            before = len(work.computed)
            assert work.call(kilobyte_of, letter) == letter * 1000
            new += letter * (len(work.computed) - before)
    return new


def test_only_runs_that_keep_work_share_it(tmp_path):
    assert run("ab", tmp_path / "one", keep=False) == "ab"
    assert run("ab", tmp_path / "one") == "ab"
    assert run("bc", tmp_path / "sibling") == "c"
    assert run("bc", tmp_path / "sibling", keep=False) == "bc"
    assert [path.name for path in tmp_path.iterdir()] == ["cache"]


def test_the_work_unused_for_longest_goes_first(tmp_path, monkeypatch):
    monkeypatch.setenv(cache.LIMIT_VARIABLE, str(3500 / 1e9))
    run("abc", tmp_path)
    for file in cache.kept_folder().iterdir():
        age = {"a": 1, "b": 2, "c": 3}[pickle.loads(file.read_bytes())[0]]
        os.utime(file, (time.time() - 100 + age,) * 2)
    assert run("ad", tmp_path) == "d"
    assert sum(file.stat().st_size for file in cache.kept_folder().iterdir()) <= 3500
    assert run("acdb", tmp_path) == "b"


def test_work_that_is_long_unused_goes_whatever_the_room(tmp_path):
    run("a", tmp_path)
    os.utime(next(cache.kept_folder().iterdir()), (0, 0))
    assert run("a", tmp_path) == "a"


def test_trimming_never_harms_a_run_but_clears_an_abandoned_one(tmp_path, monkeypatch):
    run("a", tmp_path)
    abandoned = cache.work_folder(tmp_path / "abandoned")
    abandoned.mkdir()
    (abandoned / "part").write_text("x")
    for path in (abandoned / "part", abandoned):
        os.utime(path, (0, 0))
    with open_workspace(cache.work_folder(tmp_path), workers=1, keep=True) as work:
        saved = work.map(kilobyte_of, [("a",), ("b",)], 2)
        monkeypatch.setenv(cache.LIMIT_VARIABLE, "0")
        cache.trim()
        assert not list(cache.kept_folder().iterdir()) and not abandoned.exists()
        assert [one.load()[0] for one in saved] == ["a", "b"]


@pytest.mark.parametrize("links", [True, False])
def test_runs_at_once_share_a_store_that_is_too_small(tmp_path, monkeypatch, links):
    def refuse(*_):
        raise OSError("this disk has no hard links")

    if not links:
        monkeypatch.setattr(os, "link", refuse)
    monkeypatch.setenv(cache.LIMIT_VARIABLE, str(2500 / 1e9))
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda n: run("abcdef", tmp_path / str(n)), range(12)))
    assert len(run("abcdef", tmp_path)) == 4


def test_what_is_remembered_can_be_replaced_and_outlasts_the_run(tmp_path):
    for before, value in ((None, 1), (1, 2), (2, 3)):
        with open_workspace(cache.work_folder(tmp_path), workers=1, keep=True) as work:
            assert work.recall("searches", 5) == before and work.recall("searches", 6) is None
            work.remember(value, "searches", 5)


@pytest.mark.skipif(sys.platform == "win32", reason="its temporary folder is the user's own")
def test_with_no_home_the_cache_is_a_temporary_folder_that_nobody_else_can_write(
    tmp_path, monkeypatch
):
    (tmp_path / "file").touch()
    monkeypatch.setenv(cache.FOLDER_VARIABLE, "")
    monkeypatch.setenv("HOME", str(tmp_path / "file"))
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    spare = cache.cache_folder()
    assert spare.parent == tmp_path and cache.cache_folder() == spare
    spare.chmod(0o777)
    assert cache.cache_folder() != spare and cache.cache_folder().stat().st_mode & 0o077 == 0


def test_a_read_only_install_compiles_into_the_cache(folder, monkeypatch):
    import numba

    monkeypatch.setattr(os, "environ", {cache.FOLDER_VARIABLE: str(folder)})
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    cache.place_library_caches()
    assert "NUMBA_CACHE_DIR" not in os.environ
    monkeypatch.setattr(os, "access", lambda path, _: path == folder)
    cache.place_library_caches()
    assert os.environ["NUMBA_CACHE_DIR"] == numba.config.CACHE_DIR == str(folder / "numba")
    assert os.environ["MPLCONFIGDIR"] == str(folder / "matplotlib")


@pytest.mark.parametrize("variable", [cache.FOLDER_VARIABLE, cache.LIMIT_VARIABLE])
def test_a_variable_that_cannot_be_used_is_named(tmp_path, monkeypatch, variable):
    (tmp_path / "file").touch()
    monkeypatch.setenv(variable, str(tmp_path / "file"))
    with pytest.raises(InputError, match=variable):
        cache.trim()
