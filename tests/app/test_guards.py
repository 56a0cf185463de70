"""What the app refuses."""

import io
import zipfile

import pytest

from lastpole.app import uploads
from lastpole.app.server import serving
from tests.app.conftest import Client


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def zipped(**files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def test_nothing_is_served_without_the_secret_of_this_start(app, study):
    with serving(study.parent, port=0) as other:
        secret = other.split("/")[3]
    assert len(secret) >= 24 and app.origin.startswith("http://127.0.0.1:")
    for start in ("/", f"/{secret}/", "/é/"):
        for path in ("", "study/East/run", "static/app.js"):
            assert Client(app.origin + start).get(path).status_code == 403
    assert app.get("study/East/run").ok


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": None},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "http://planner.example", "Host": "planner.example"},
    ],
)
def test_a_write_needs_the_apps_own_origin_and_host(app, study, headers):
    before = contents(study.parent)
    assert app.ask("POST", "study/East/delete", headers, data={"confirmed": 1}).status_code == 403
    assert (
        app.ask("PUT", "study/East/files/upload?name=a.csv", headers, data="a").status_code == 403
    )
    assert contents(study.parent) == before


@pytest.mark.parametrize(
    "name", ["../../a.csv", "..\\..\\a.csv", "/a.csv", "..", "NUL.csv", "a\0.csv"]
)
def test_no_name_leads_out_of_its_folder(app, study, name):
    before = contents(study.parents[1])
    assert app.upload(name, b"x").ok
    app.post("study/East/scenarios", **{"from": "NG", "name": name})
    new = contents(study.parents[1]).keys() - before.keys()
    assert {path.parent for path in new} <= {study / "incoming", study / "config"} and new
    app.post("studies", country="TZ", title=name)
    assert {path.name for path in study.parents[1].iterdir()} == {study.parent.name}


def test_a_passed_on_study_cannot_reach_outside_itself(app, study, tmp_path):
    (outside := tmp_path / "private.toml").write_text("[finance]\ndiscount_rate = 0.0777\n")
    (study / "config").mkdir()
    (study / "config" / "Far.toml").write_text(f"builds_on = ['{outside}']")
    page = app.get("study/East/assumptions", scenario="Far").text
    assert "leads outside the study" in page and "7.77" not in page
    assert app.post("study/East/run?scenario=Far").status_code == 422
    for link in ("outputs/NG/NG.xlsx", "layers/NG/roads.csv"):
        (study / link).unlink(missing_ok=True)
        (study / link).symlink_to(outside)
    assert "leads outside the study" in app.get("study/East/download/workbook").text
    assert "leads outside the study" in app.post("study/East/run").text
    assert app.get("study/East/run", scenario="../../../private").status_code == 404
    saved = app.ask(
        "POST", "study/East/assumptions", json={"fetch.cache_folder": {"value": "x", "was": ""}}
    )
    assert saved.json()["errors"] and not (study / "config" / "NG.toml").exists()


def test_uploads_and_archives_have_limits(app, study, monkeypatch):
    monkeypatch.setattr(uploads, "MOST_GB", 2e-6)
    monkeypatch.setattr(uploads, "MOST_UNZIPPED_GB", 1e-4)
    monkeypatch.setattr(uploads, "MOST_ZIPPED_FILES", 2)
    for content in (b"x" * 2001, zipped(a="x" * 100_001), zipped(a="", b="", c="")):
        assert "than the limit of" in app.upload("big.zip", content).text
    assert "it is empty" in app.upload("none.csv", b"").text
    assert contents(study / "incoming") == {}
    assert app.upload("small.zip", zipped(**{"../a.csv": "x"})).ok
    assert list(contents(study / "incoming")) == [study / "incoming" / "small.zip"]


@pytest.mark.parametrize(
    ("path", "data"),
    [("delete", {}), ("files/remove", {"role": "grid"}), ("scenarios/delete", {"name": "Low"})],
)
def test_deleting_asks_first_and_erases_nothing(app, study, path, data):
    app.post("study/East/scenarios", **{"from": "NG", "name": "Low"})
    before = contents(study.parent)
    assert app.post(f"study/East/{path}", **data).json()["ask"]
    assert contents(study.parent) == before
    assert app.post(f"study/East/{path}", **data, confirmed=1).ok
    after = contents(study.parent)
    assert after.keys() != before.keys() and sorted(after.values()) == sorted(before.values())
