import contextlib
import os
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import psutil
import pytest
import shapely

from lastpole import InputError
from lastpole.runtime.cores import Cores
from lastpole.runtime.fingerprint import Hint, fingerprint
from lastpole.runtime.pools import open_pool
from lastpole.runtime.workspace import Progress, Workspace, open_workspace
from lastpole.settings.load import with_changes
from tests.builders import communities


def reciprocal(number):
    return 1 / number


def test_an_interrupted_run_resumes_from_what_it_had_finished(tmp_path):
    folder = tmp_path / "work"
    with pytest.raises(KeyboardInterrupt), open_workspace(folder, workers=1) as work:
        work.map(reciprocal, [(1,), (2,)], 2)
        raise KeyboardInterrupt
    with open_workspace(folder, workers=1) as work:
        results = [saved.load() for saved in work.map(reciprocal, [(1,), (4,), (2,)], 3)]
    assert results == [1, 0.25, 0.5]
    assert (len(work.reused), len(work.computed)) == (2, 1)
    assert not folder.exists()


def test_a_file_cut_short_is_worked_out_again(tmp_path):
    with open_workspace(tmp_path / "work", workers=1) as work:
        [saved] = work.map(reciprocal, [(8,)], 1)
        saved.path.write_bytes(saved.path.read_bytes()[:-3])
        assert work.call(reciprocal, 8) == 0.125
        assert not work.reused


def test_a_task_s_error_reaches_the_caller(tmp_path):
    with pytest.raises(ZeroDivisionError), open_workspace(tmp_path / "work") as work:
        work.map(reciprocal, [(1,), (0,)], 2)


def test_any_change_of_content_changes_the_fingerprint(settings):
    def table(**columns):
        return communities([5, 6], **{"name": ["ab", "c"], **columns})

    variants = [
        table(),
        table(name=["a", "bc"]),
        table(name=["ab", None]),
        table(name=["ab", ""]),
        table(population=[25, 30 + 1e-9]),
        table().set_axis([1, 3]),
        table().rename(columns={"lon": "x"}),
        pd.DataFrame({"geometry": [shapely.Point(1, 2)]}),
        pd.DataFrame({"geometry": [shapely.Point(1, 2 + 1e-12)]}),
        pd.DataFrame({"geometry": [None, shapely.Point(1, 2)]}),
        pd.DataFrame({"geometry": [None, shapely.Point(1, 2 + 1e-12)]}),
        pd.Series([2**60], dtype="Int64"),
        pd.Series([2**60 + 1], dtype="Int64"),
        pd.Series([np.arange(5000.0), None]),
        pd.Series([np.where(np.arange(5000) == 2500, 0, np.arange(5000.0)), None]),
        {"a": 1, "b": 2},
        {"b": 2, "a": 1},
        np.zeros((2, 3)),
        np.zeros((3, 2)),
        settings,
        with_changes(settings, {"finance.discount_rate": 0.11}),
        (1, 23),
        (12, 3),
    ]
    assert len({fingerprint(reciprocal, (v,)) for v in variants}) == len(variants)
    assert fingerprint(reciprocal, (table(),)) == fingerprint(reciprocal, (table().iloc[[0, 1]],))
    assert fingerprint(reciprocal, (1, Hint(2))) == fingerprint(reciprocal, (1, Hint(3)))
    assert fingerprint(reciprocal, (1,)) != fingerprint(communities, (1,))


def test_a_shelf_gives_back_each_partition_whole_and_in_order(tmp_path):
    with open_workspace(tmp_path / "work", workers=1) as work:
        shelf = work.shelf()
        shelf.add(pd.DataFrame({"n": [1, 2, 3]}), np.array([10, 9, 10]))
        shelf.add(pd.DataFrame({"n": [4]}), np.array([9]))
        assert [part["n"].tolist() for part in shelf] == [[2, 4], [1, 3]]
        del shelf
        assert not list((tmp_path / "work").glob("shelves/*"))


def where(_):
    time.sleep(0.05)
    return os.getpid()


def test_another_process_joins_in_only_when_called_and_ready():
    with contextlib.closing(Cores(2)) as cores:
        assert {cores.submit(where, n).result() for n in range(3)} == {os.getpid()}
        cores.prepare(__name__)
        assert any(cores.submit(where, n).result() != os.getpid() for n in range(2400))


def test_a_call_that_is_begun_runs_elsewhere_is_kept_and_passes_its_error_on(tmp_path):
    (kept := tmp_path / "kept").mkdir()
    with contextlib.closing(Cores(2)) as cores:
        alone = Workspace(tmp_path / "alone", cores, Progress())
        assert alone.begin(where, 0)() == os.getpid()
        cores.prepare(__name__)
        first, later = (Workspace(tmp_path / name, cores, Progress(), kept) for name in "ab")
        process = first.begin(where, 0)()
        assert process != os.getpid()
        assert later.begin(where, 0)() == process and later.reused == ["where"]
        failing = later.begin(reciprocal, 0)
        with pytest.raises(ZeroDivisionError):
            failing()


def test_workers_and_a_scheduler_together_are_refused():
    with pytest.raises(InputError, match="one of the two"), open_pool(2, "tcp://127.0.0.1:1"):
        pass


def test_workers_start_from_a_script_with_no_main_guard(tmp_path):
    script = tmp_path / "my study é.py"
    script.write_text(
        "import os, sys\n"
        "from lastpole.runtime.pools import open_pool\n"
        "print('once')\n"
        "with open_pool(workers=2) as pool:\n"
        "    pool.prepare()\n"
        "    print(pool.width, pool.delegate(os.getpid).result() != os.getpid())\n"
        "print('distributed' in sys.modules)\n"
    )
    printed = subprocess.check_output([sys.executable, script], text=True, timeout=300)
    assert printed.split() == ["once", "2", "True", "False"]


def die_unless_in(process):
    if os.getpid() != process:
        psutil.Process().kill()
    return "done"


@pytest.mark.parametrize("way", ["submit", "delegate"])
def test_a_killed_worker_s_task_is_done_again_and_one_line_says_so(way, caplog, capfd):
    with contextlib.closing(Cores(2)) as cores:
        cores.prepare()
        for _ in range(6000):  # until the worker has joined in
            assert getattr(cores, way)(die_unless_in, os.getpid()).result() == "done"
            if caplog.messages:
                break
            time.sleep(0.02)
        assert cores.submit(os.getpid).result() == cores.delegate(os.getpid).result() == os.getpid()
    assert len(caplog.messages) == 1 and "was killed" in caplog.text
    assert "Traceback" not in capfd.readouterr().err
