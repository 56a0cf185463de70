import sqlite3
from contextlib import closing

import pytest

from lastpole import publish
from lastpole.errors import OutputError
from lastpole.publish.geopackage import two_writers
from lastpole.runtime.pools import open_pool
from tests.publish import sample


@pytest.fixture
def pool(monkeypatch):
    monkeypatch.setattr(two_writers, "ROWS_WORTH_PROCESSES", 0)
    with open_pool() as opened:
        opened.width = 2
        yield opened


def everything(path):
    """Each object's definition and each table's rows, without the times of writing."""
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        database.execute("UPDATE gpkg_contents SET last_change = ''")
        database.execute("UPDATE layer_styles SET update_time = ''")
        database.execute("DELETE FROM run WHERE key = 'date'")
        objects = set(database.execute("SELECT type, name, sql FROM sqlite_master"))
        tables = [name for kind, name, _ in objects if kind == "table"]
        return objects, {name: set(database.execute(f"SELECT * FROM {name}")) for name in tables}


def test_two_writers_make_the_same_file_as_one(tmp_path, pool, monkeypatch):
    copied, copy = [], two_writers._copy_layers
    monkeypatch.setattr(two_writers, "_copy_layers", lambda *files: copied.append(copy(*files)))
    one = publish.write(sample.result(), tmp_path / "one")
    two = publish.write(sample.result(), tmp_path / "Ọ̀yọ́ two", pool)
    assert len(copied) == 1 and everything(one) == everything(two)
    assert {file.name for file in one.parent.iterdir()} == {f.name for f in two.parent.iterdir()}
    lines = publish.read_result(two).within("mv_lines", sample.box(3, 1, 13, 6).bounds)
    assert lines["to_node"].tolist() == ["20"]


def test_a_cluster_that_cannot_see_the_disk_is_given_no_file(tmp_path, pool, monkeypatch):
    def elsewhere(*_):
        raise FileNotFoundError("another machine has no such folder")

    monkeypatch.setattr(two_writers, "_write_staged", elsewhere)
    pool.shares_disk = False
    written = publish.write(sample.result(), tmp_path / "cluster", pool)
    assert everything(written) == everything(publish.write(sample.result(), tmp_path / "alone"))


def test_the_workers_failure_leaves_no_result(tmp_path, pool, monkeypatch):
    def refuse(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(two_writers, "_write_staged", refuse)
    with pytest.raises(OutputError, match="No space left"):
        publish.write(sample.result(), tmp_path, pool)
    assert not list(tmp_path.glob("[!.]*"))
