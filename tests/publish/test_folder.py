"""Kills, full disks, rival runs and open files each leave the last result whole."""

import errno
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from lastpole import publish
from lastpole.errors import OutputError
from lastpole.publish.folder import staging
from tests.conftest import need
from tests.publish import sample

ROOT = Path(__file__).resolve().parents[2]
OUTPUTS = {"NG.gpkg", "NG.qgz", "NG.html", "NG-lots.html", "NG.xlsx"}
OUTPUTS |= {"NG-brief.docx", "NG-lot-sites.csv"}
NEW = dict.fromkeys(OUTPUTS, b"new")
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals or limits")
PRELUDE = """
import os, signal, sqlite3, sys
from pathlib import Path
folder = Path(sys.argv[1])
def wait():
    print("waiting", flush=True)
    sys.stdin.read()
"""


def contents(folder):
    """The visible files and their bytes."""
    return {file.name: file.read_bytes() for file in folder.glob("[!.]*") if file.is_file()}


def leftovers(folder):
    return (
        {file.name for file in folder.iterdir()} - OUTPUTS - {".lastpole.lock", ".lastpole-written"}
    )


def deliver(folder):
    with staging(folder) as stage:
        for name, content in NEW.items():
            (stage / name).write_bytes(content)


@contextmanager
def child(code, folder):
    """Another process, which is killed at the end if it still runs."""
    command = [sys.executable, "-c", PRELUDE + code, folder]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=ROOT, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    monkeypatch.setattr("lastpole.publish.folder.in_use._WAITS_S", (0, 0, 0))


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    return publish.write(sample.result(), tmp_path_factory.mktemp("last")).parent


@pytest.fixture(scope="module")
def last(written):
    return contents(written)


@pytest.fixture
def folder(tmp_path, written):
    return shutil.copytree(written, tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)


def test_a_second_run_replaces_every_file(folder, last, caplog):
    publish.write(sample.result(region="Kano"), folder)
    assert set(contents(folder)) == OUTPUTS and not leftovers(folder) and not caplog.text
    assert all(contents(folder)[name] != last[name] for name in ("NG.gpkg", "NG.html", "NG.xlsx"))


def execute(statements):
    def edit(folder):
        with closing(sqlite3.connect(folder / "NG.gpkg")) as database:
            database.executescript(statements)

    return edit


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        (execute("CREATE TABLE my_notes (a)"), "NG.gpkg"),
        (execute("ALTER TABLE communities ADD COLUMN visited"), "NG.gpkg"),
        (execute("PRAGMA journal_mode = WAL; UPDATE summary SET communities = 2"), "NG.gpkg"),
        (lambda folder: (folder / "NG.xlsx").write_text("my sums"), "NG.xlsx"),
        (lambda folder: (folder / "NG.gpkg").write_text("no database" * 100), "NG.gpkg"),
        (lambda folder: shutil.rmtree(folder / ".lastpole-written"), "NG.gpkg"),  # an old release
    ],
)
def test_the_user_s_work_is_kept_aside_once_and_the_log_says_where(folder, caplog, edit, named):
    edit(folder)
    edited = contents(folder)
    deliver(folder)
    deliver(folder)
    [kept] = leftovers(folder)
    assert contents(folder / kept) == edited and contents(folder) == NEW
    assert str(folder / kept) in caplog.text and named in caplog.text


def test_a_geopackage_that_was_only_opened_is_replaced(folder, last):
    execute("PRAGMA journal_mode = WAL; SELECT * FROM run; PRAGMA journal_mode = DELETE")(folder)
    assert contents(folder) != last
    deliver(folder)
    assert contents(folder) == NEW and not leftovers(folder)


def test_an_input_is_refused_under_any_name(folder, last, tmp_path_factory):
    given = tmp_path_factory.mktemp("layers") / "settlements.xlsx"
    os.link(folder / "NG.xlsx", given)
    refused = pytest.raises(OutputError, match=r"NG\.xlsx: it is an input")
    with refused, publish.claim(folder, "NG", inputs=[given]):
        pass
    with pytest.raises(OutputError, match="an input"), publish.replacing(given, inputs=[given]):
        pass
    with publish.claim(folder, "NG", inputs=[given], endings=[".html"]):
        assert contents(folder) == last


@pytest.mark.parametrize("gone", [".lastpole-written/NG.html.txt", "NG.gpkg"])
def test_a_single_file_never_takes_the_place_of_the_report(folder, last, gone):
    (folder / gone).unlink()
    with (
        pytest.raises(OutputError, match="part of a result"),
        publish.replacing(folder / "NG.html"),
    ):
        pass
    assert contents(folder)["NG.html"] == last["NG.html"]


def test_a_single_file_replaces_its_own_kind_and_keeps_the_user_s(tmp_path):
    page = tmp_path / "page.html"
    page.write_text("mine")
    for text in ("first", "second"):
        with publish.replacing(page) as draft:
            draft.write_text(text)
    assert [file.read_text() for file in tmp_path.glob("kept-*/*")] == ["mine"]
    assert page.read_text() == "second"


def test_a_run_shuts_out_another_and_its_kill_while_writing_harms_nothing(folder, last):
    code = """
from lastpole import publish
from tests.publish import sample
def drawings():
    yield from sample.findings().drawings()
    wait()
publish.write(sample.result(drawings=drawings), folder)
"""
    with child(code, folder) as process:
        assert process.stdout.readline() == "waiting\n"
        with pytest.raises(OutputError, match="another run is writing here"):
            publish.write(sample.result(), folder)
        assert (folder / ".writing" / "NG.gpkg").stat().st_size > 0
    assert contents(folder) == last
    with publish.claim(folder, "NG"):
        assert not leftovers(folder)
    assert contents(folder) == last


@posix
def test_a_kill_between_two_renames_is_made_good_by_the_next_run(folder):
    need(hasattr(signal, "SIGKILL"), "SIGKILL")
    code = """
from lastpole.publish.folder import staging
replace = Path.replace
def replace_then_die(file, target):
    replace(file, target)
    os.kill(os.getpid(), signal.SIGKILL)
Path.replace = replace_then_die
with staging(folder) as stage:
    for name in ("NG.gpkg", "NG.qgz"):
        (stage / name).write_text("new")
"""
    with child(code, folder) as process:
        assert process.wait() == -signal.SIGKILL
    assert contents(folder)["NG.qgz"] != b"new"
    with publish.claim(folder):
        assert contents(folder)["NG.qgz"] == contents(folder)["NG.gpkg"] == b"new"
    assert not leftovers(folder)


@posix
def test_a_disk_that_fills_at_any_point_gives_a_message(folder, last, tmp_path_factory):
    need(sys.platform != "win32", "a limit on file size")
    size = len(last["NG.gpkg"])
    limits = [0, 5000, size // 3, size - 20_000]
    code = f"""
import resource
from lastpole import publish
from lastpole.errors import OutputError
from lastpole.publish import tables
from lastpole.publish.geopackage import storage
from tests.publish import sample
result = sample.result()
for limit in {limits}:
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
    try:
        publish.write(result, folder)
    except OutputError as error:
        print(error)

# Here the rows fit but their spatial index does not, of which GDAL says nothing.
layer = tables.LAYERS["households"]
homes = layer.columns.blank(range(30_000)).assign(lon=8.0, lat=11.0)
spare = Path({str(tmp_path_factory.mktemp("spare"))!r})
resource.setrlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
storage.write_layer(spare / "whole.gpkg", "households", layer, [homes])
resource.setrlimit(resource.RLIMIT_FSIZE, ((spare / "whole.gpkg").stat().st_size * 4 // 5,) * 2)
try:
    storage.write_layer(spare / "cut.gpkg", "households", layer, [homes])
except OSError:
    print("noticed")
"""
    with child(code, folder) as process:
        *messages, index = process.stdout.read().splitlines()
        assert process.wait() == 0
    assert len(messages) == len(limits) and index == "noticed"
    assert all("cannot be written" in text and "disk has room" in text for text in messages)
    assert contents(folder) == last and not leftovers(folder)


@pytest.mark.parametrize("error", [KeyboardInterrupt, ValueError])
def test_a_failure_amid_the_partitions_is_not_taken_for_their_end(folder, last, error):
    def drawings():
        yield from sample.findings().drawings()
        raise error

    with pytest.raises(error):
        publish.write(sample.result(drawings=drawings), folder)
    assert contents(folder) == last and not leftovers(folder)


@pytest.mark.parametrize(
    ("error", "shown"),
    [
        (PermissionError(errno.EACCES, "Denied"), OutputError),
        (KeyboardInterrupt, KeyboardInterrupt),
    ],
)
def test_a_rename_that_fails_puts_the_old_files_back(folder, last, monkeypatch, error, shown):
    replace = Path.replace

    def refuse_the_workbook(file, target):
        if file.match(".ready/NG.xlsx"):
            raise error
        return replace(file, target)

    monkeypatch.setattr(Path, "replace", refuse_the_workbook)
    (folder / "NG.html").unlink()
    with pytest.raises(shown):
        deliver(folder)
    assert contents(folder) == {name: last[name] for name in OUTPUTS - {"NG.html"}}
    assert not leftovers(folder)


def test_a_file_that_windows_holds_for_a_moment_is_waited_for(folder, monkeypatch):
    replace, refused = Path.replace, set()

    def refuse_each_once(path, target):
        if path not in refused:
            refused.add(path)
            raise PermissionError(errno.EACCES, "It is being used by another process")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", refuse_each_once)
    monkeypatch.setattr("lastpole.publish.folder.delivery._RETRY_WAITS_S", (0,))
    deliver(folder)
    assert contents(folder) == NEW and not leftovers(folder)


def test_two_threads_cannot_share_a_folder(folder):
    def enter():
        with publish.claim(folder):
            pass

    with publish.claim(folder), ThreadPoolExecutor(1) as other:
        enter()
        assert "another run" in str(other.submit(enter).exception())


@pytest.mark.parametrize(
    "statements",
    [
        "BEGIN EXCLUSIVE",
        "BEGIN; SELECT * FROM run",
        "PRAGMA journal_mode = WAL; SELECT * FROM run",  # as older QGIS does
    ],
)
def test_a_locked_geopackage_is_refused_before_the_run(folder, statements, monkeypatch):
    monkeypatch.setattr("lastpole.publish.folder.in_use._open_elsewhere", lambda _: False)
    code = f"held = sqlite3.connect(folder / 'NG.gpkg'); held.executescript('{statements}'); wait()"
    refuses_only_while_held(folder, code)


def test_so_is_one_that_is_open_without_a_lock(folder):
    need(sys.platform == "linux", "Linux")
    refuses_only_while_held(folder, "held = open(folder / 'NG.gpkg', 'rb'); wait()")


def test_a_reader_that_soon_lets_go_is_waited_for(folder, monkeypatch):
    answers = iter([True, True])
    monkeypatch.setattr("lastpole.publish.folder.in_use._locked", lambda _: next(answers, False))
    deliver(folder)
    assert contents(folder) == NEW


def refuses_only_while_held(folder, code):
    with child(code, folder) as process:
        assert process.stdout.readline() == "waiting\n"
        refused = pytest.raises(OutputError, match=r"NG\.gpkg: it is open or locked.*QGIS")
        with refused, publish.claim(folder, "NG"):
            pass
        with publish.claim(folder, "ZM"):
            pass
    with publish.claim(folder, "NG"):
        assert publish.read_result(folder / "NG.gpkg").country.code == "NG"


@pytest.mark.parametrize("mark", ["~$NG.xlsx", ".~lock.NG.xlsx#"])
def test_a_result_opened_during_the_run_stays_and_the_new_one_is_kept_too(folder, last, mark):
    with publish.claim(folder, "NG"):
        (folder / mark).touch()
        with pytest.raises(OutputError, match="open in Excel") as caught:
            deliver(folder)
    (folder / mark).unlink()
    assert contents(folder) == last
    kept = caught.value.problems[-1].source
    assert contents(kept) == NEW


def test_the_log_of_a_crashed_editor_is_not_played_into_the_new_result(folder):
    code = """
held = sqlite3.connect(folder / "NG.gpkg")
held.executescript("PRAGMA journal_mode = WAL; DELETE FROM run")
wait()
"""
    with child(code, folder) as process:
        assert process.stdout.readline() == "waiting\n"
    (folder / "NG.gpkg").unlink()
    assert leftovers(folder) == {"NG.gpkg-wal", "NG.gpkg-shm"}
    deliver(folder)
    assert contents(folder) == NEW


def test_a_drive_that_refuses_every_lease_does_not_block_the_run(folder, monkeypatch):
    monkeypatch.setattr("lastpole.publish.folder.in_use._lease_refused", lambda _: True)
    deliver(folder)
    assert contents(folder) == NEW


def test_only_old_drafts_of_single_files_are_cleared(folder):
    for name in (".writing-old", ".writing-new"):
        (folder / name).mkdir()
    os.utime(folder / ".writing-old", (0, 0))
    with publish.claim(folder):
        assert leftovers(folder) == {".writing-new"}


def test_a_place_that_cannot_take_the_result_is_refused_at_once(folder):
    with pytest.raises(OutputError, match="cannot be written"), publish.claim(folder / "NG.qgz"):
        pass
    (folder / "ZM.gpkg").mkdir()
    with pytest.raises(OutputError, match="a folder has the name"), publish.claim(folder, "ZM"):
        pass


def test_a_single_file_is_replaced_only_by_a_finished_one(tmp_path):
    page = tmp_path / "new" / "page.html"
    with publish.replacing(page) as draft:
        draft.write_text("first")
    with pytest.raises(OutputError, match="No space left"), publish.replacing(page) as draft:
        draft.write_text("sec")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert [file.read_text() for file in page.parent.rglob("*.html")] == ["first"]
