"""`lastpole check` and `lastpole init`."""

import sys

import pytest

from lastpole.cli import main
from tests.inputs.files import CASES


@pytest.fixture
def run(desk, monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["lastpole", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return run


def test_check_says_how_each_file_is_read(desk, run):
    path = desk.write("villages.csv", "Survey\nY;X;Pop;Chief\n12,1;8,5;1 200;A\n12,2;8,6;0;B\n")
    code, out, _ = run("check", "NG", "--settlements", path)
    assert code == 0
    for said in ("semicolons", "line 2", "lat = Y", "Not used: Chief", "1,200 people", "no people"):
        assert said in out


def test_check_lists_the_problems_of_settings_and_files_together(desk, run):
    desk.write("settlements.csv", "lat,lon\n12,8")
    code, _, err = run("check", "NG", "--layers", desk.folder, "--set", "finance.discount_rate=12")
    assert code == 2
    assert "write 0.12" in err
    assert "no column for population" in err


def test_init_never_overwrites(desk, run):
    path = desk.write("mine.toml", "# my work")
    code, _, err = run("init", "TZ", "--out", path)
    assert (code, path.read_text()) == (2, "# my work")
    assert "exists already" in err


@pytest.mark.parametrize(
    ("case", "lines"),
    [
        ("status-words", ["Status 'Existing' (1): built.", "'Prévu' (1)", "(1): planned."]),
        ("kml-village-pins", ["Kind 'Alpha' (1), ", "'Gravel road' (1): left out."]),
        ("ht-lt", ["Voltage 'HT Line' (1): HV.", "Voltage 'LT Line' (1): LV."]),
        ("pole-mounted", ["'H-Pole' (1), 'Pole Mounted' (2): transformer."]),
        ("river-forbidden", ["Kind 'riverbank' (1): lines cost 10 times as much"]),
        ("site-demand", ["Kind 'telecom tower' (1): mast."]),
    ],
)
def test_check_shows_every_kind_and_status_with_its_treatment(run, case, lines):
    code, out, _ = run("check", "ZM", "--layers", CASES / case)
    assert code == 0
    assert [line for line in lines if line not in out] == []
