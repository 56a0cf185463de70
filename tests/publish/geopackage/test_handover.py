import pickle
import sqlite3
import threading
from contextlib import closing
from types import SimpleNamespace

import pytest

from lastpole import publish
from lastpole.errors import OutputError
from lastpole.publish import stage
from lastpole.publish.geopackage import handover, storage
from tests.publish import sample


class Helper:
    """A pool whose worker is the calling thread."""

    has_local_workers = True

    def __init__(self):
        self.calls = 0

    def delegate(self, call):
        self.calls += 1
        content = pickle.loads(pickle.dumps(call))()
        return SimpleNamespace(result=lambda: content)


def everything(path):
    """Each object's definition and each table's rows, without the times of writing."""
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        database.execute("UPDATE gpkg_contents SET last_change = ''")
        database.execute("UPDATE layer_styles SET update_time = ''")
        database.execute("DELETE FROM run WHERE key = 'date'")
        database.execute("DELETE FROM sqlite_sequence")
        objects = set(database.execute("SELECT type, name, sql FROM sqlite_master"))
        tables = [name for kind, name, _ in objects if kind == "table"]
        return objects, {name: set(database.execute(f"SELECT * FROM {name}")) for name in tables}


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    return publish.write(sample.result(), tmp_path_factory.mktemp("alone"))


def test_a_worker_makes_the_same_files(tmp_path, alone):
    helped = publish.write(sample.result(), tmp_path / "Ọ̀yọ́ two", helper := Helper())
    assert helper.calls >= 4 and everything(helped) == everything(alone)
    assert {f.name for f in helped.parent.iterdir()} == {f.name for f in alone.parent.iterdir()}


def test_what_a_slow_worker_has_not_begun_is_written_here(tmp_path, alone, monkeypatch):
    class SlowWithTheWorkbook(Helper):
        def delegate(self, call):
            if self.calls == handover.LARGE_CALLS:
                at_the_workbook.set()
                assert layers_are_done.wait(300)
            return super().delegate(call)

    def write_brief(*arguments):
        assert at_the_workbook.wait(300)
        brief(*arguments)

    def write_styles(*arguments):
        styles(*arguments)
        layers_are_done.set()

    at_the_workbook, layers_are_done = threading.Event(), threading.Event()
    brief, styles = stage.write_brief, storage.write_styles
    monkeypatch.setattr(stage, "write_brief", write_brief)
    monkeypatch.setattr(storage, "write_styles", write_styles)
    helped = publish.write(sample.result(), tmp_path, helper := SlowWithTheWorkbook())
    assert helper.calls == handover.LARGE_CALLS + 1 and everything(helped) == everything(alone)
    assert helped.with_suffix(".xlsx").stat().st_size > 0


def test_writing_goes_on_where_a_killed_worker_was(tmp_path, monkeypatch):
    def die_after_a_part_of_the_bill(path, name, layer, batches):
        write(path, name, layer, (batch[:1] if name == "bill" else batch for batch in batches))
        if name == "bill":
            raise SystemExit

    write, result, path = storage.write_batches, sample.result(), tmp_path / "a.gpkg"
    first, _, small, *_ = handover.layer_writers(result, path, tmp_path)
    first()
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(storage, "write_batches", die_after_a_part_of_the_bill)
        small()
    small()
    stored = publish.read_result(path)
    assert (len(stored.bill), len(stored.communities)) == (4, 7)


def test_the_workers_failure_leaves_no_result(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(storage, "write_batches", refuse)
    with pytest.raises(OutputError, match="No space left"):
        publish.write(sample.result(), tmp_path, Helper())
    assert not list(tmp_path.glob("[!.]*"))
