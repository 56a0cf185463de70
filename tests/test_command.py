"""The command line, run as a user runs it."""

import subprocess
import sys

import geopandas as gpd
import pytest

from lastpole.cli.terminal import show_result
from lastpole.common import words
from lastpole.common.notices import Notice
from lastpole.programme.headline import headline
from tests import district
from tests.publish import sample


def lastpole(folder, *arguments):
    command = [sys.executable, "-m", "lastpole", *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def test_the_starter_set_screens_and_says_in_200_words_that_it_is_modelled(tmp_path):
    run = lastpole(tmp_path, "screen", "NG")
    assert run.returncode == 0, run.stderr
    assert "modelled" in run.stdout and "outputs/NG/NG.gpkg" in run.stdout
    assert len((run.stdout + run.stderr).split()) <= 200
    assert run.stdout.count("Warning:") <= 3 and "Grid extension" in run.stdout
    path = tmp_path / "outputs" / "NG" / "NG.gpkg"
    technologies = set(gpd.read_file(path, layer="communities")["technology"])
    assert technologies == {"existing_grid", "grid_extension", "mini_grid", "stand_alone"}
    assert gpd.read_file(path, layer="run")["value"].str.contains("modelled").any()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--settlements", "nowhere.csv"], "nowhere.csv"),
        (["--settlements", "nameless.csv"], "population"),
        (["--settlements", "metres.csv"], "CRS"),
        (["--set", "finance.discount_rate=12"], "0.12"),
        (["--settlements", "good.csv", "--region", "Eats"], "East"),
    ],
)
def test_bad_input_exits_2_with_its_cause_and_writes_no_result(tmp_path, arguments, message):
    good = district.settlements()
    good.to_csv(tmp_path / "good.csv", index=False)
    good[["lon", "lat"]].to_csv(tmp_path / "nameless.csv", index=False)
    in_metres = {"x": good["lon"] * 5e4, "y": good["lat"] * 1e5}
    good[["population"]].assign(**in_metres).to_csv(tmp_path / "metres.csv", index=False)
    run = lastpole(tmp_path, "screen", "NG", *arguments)
    assert run.returncode == 2
    assert message in run.stderr and "Traceback" not in run.stderr
    assert not list(tmp_path.rglob("*.gpkg"))


def test_a_raster_of_another_country_exits_2(shared, tmp_path):
    raster = shared / "tanzania" / "irradiance.tif"
    run = lastpole(tmp_path, "screen", "NG", "--layers", shared / "banaka", "--irradiance", raster)
    assert run.returncode == 2 and str(raster) in run.stderr


def test_the_terminal_gives_three_warnings_and_counts_the_rest_unless_verbose(capsys):
    warnings = [Notice("stored.warning", {"text": f"Weighs\x1b{n}."}, n) for n in range(5)]
    result = sample.result(notes=(Notice("stored.note", {"text": "Plain."}), *warnings))
    show_result(result)
    brief = " ".join(capsys.readouterr().out.split())
    assert "Total 7 7,380 487 $162,000" in brief and "nan" not in brief
    total = headline(result).total
    assert f"Capital grants: {words.usd(total.capital_grant_usd)}. Operating subsidy" in brief
    assert (
        "Warning: Weighs 4. Warning: Weighs 3. Warning: Weighs 2. 2 more warnings and 1 note"
        in brief
    )
    show_result(result, verbose=True)
    whole = capsys.readouterr().out
    assert whole.count("Warning:") == 5 and "Note: Plain." in whole and "--verbose" not in whole


def test_help_imports_none_of_the_pipeline():
    script = "import sys, lastpole.cli; print({'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
