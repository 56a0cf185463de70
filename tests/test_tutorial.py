"""The tutorial's commands run as written, on data that ship, and give what it says."""

import re
import shlex
import shutil
from pathlib import Path

import lastpole
from lastpole import cli

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
BLOCK = re.compile(r"(?:save this as `([\w.]+)`:\s+)?```(\w+)\n(.*?)```", re.DOTALL)


def test_a_reader_can_follow_it(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "layers" / "tutorial", tmp_path / "layers" / "tutorial")
    monkeypatch.chdir(tmp_path)
    for name, kind, text in BLOCK.findall(PAGE):
        if kind != "sh":
            Path(name).write_text(text, encoding="utf-8")
        for line in text.replace("\\\n", " ").splitlines() if kind == "sh" else ():
            assert not cli.app(shlex.split(line)[1:], standalone_mode=False), line

    printed = " ".join(capsys.readouterr().out.split())
    for quoted in ("24 settlements with 29,370 people", "39.8 km", "33.0%", "Akwai wuta"):
        assert quoted in printed and quoted in PAGE
    first, second = (lastpole.read_result(f"outputs/{run}/NG.gpkg") for run in ("first", "second"))
    before, after = (one.table("communities").set_index("name") for one in (first, second))
    assert first.notices[0].code == "communities.assumed_compact"
    assert before.groupby("technology")["new_connections"].sum().idxmax() == "mini_grid"
    kanya = before.loc["Dutsen Kanya"]
    assert round(kanya["grid_distance_km"]) == 19 > 3 * kanya["break_even_km"]
    assert after.loc["Rafin Dorawa", "technology"] == "grid_extension"
    assert after.loc["Dutsen Gawo", "new_connections"] == 0
    years = [one.loc[one["lot_id"].isin([1]), "calendar_year"].to_dict() for one in (before, after)]
    assert years[0] == years[1] != {}
