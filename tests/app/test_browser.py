"""The app in a real browser, used as a planner would."""

import shlex
import subprocess
import sys
import zipfile

import geopandas as gpd
import pytest

import lastpole
from lastpole.app.server import serving
from lastpole.settings.load import load_settings
from tests import district
from tests.app.conftest import MARKUP, villages
from tests.conftest import need
from tests.inputs.fetch.server import Reply, Server
from tests.viewer.chromium import CHROMIUM, chromium, settle, watched

pytestmark = pytest.mark.browser
REFUSALS = ["status of 4", "ERR_CONNECTION"]  # which the browser logs, and the pages show


@pytest.fixture(scope="module")
def browser():
    need(CHROMIUM, "Chromium")
    with chromium() as browser:
        yield browser


@pytest.fixture
def window(browser):
    with watched(browser, "http://127.0.0.1:", REFUSALS) as context:
        yield context


def opened(window, address):
    page = window.new_page()
    page.goto(address)
    settle(page)
    return page


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()
    settle(page)


def step(page, name):
    with page.expect_navigation():
        page.get_by_role("navigation").get_by_role("link", name=name).click()
    settle(page)


def enter(page, label, value):
    page.get_by_label(label, exact=True).fill(value)
    page.keyboard.press("Tab")
    settle(page)


def drop(page, *paths):
    page.set_input_files("#chooser", paths)
    settle(page)


def choose(page, label, value):
    page.get_by_label(label, exact=True).select_option(value)
    settle(page)


def test_a_whole_study_from_raw_files_is_what_the_command_line_makes(window, tmp_path):
    villages().rename(columns={"population": "Wakazi"}).to_excel(
        tmp_path / "Vijiji.xlsx", index=False
    )
    line = gpd.read_file(district.write(tmp_path / "raw") / "grid.geojson")
    line.assign(status="Awamu 2").to_file(tmp_path / "raw" / "MV lines.shp")
    study = tmp_path / "studies" / "Plan é"
    with serving(study.parent, port=0) as address:
        page = opened(window, address)
        page.get_by_label("Country").select_option(label="Nigeria")
        page.get_by_label("Title").fill(study.name)
        click(page, "Start the study")

        drop(page, tmp_path / "Vijiji.xlsx", *(tmp_path / "raw").glob("MV lines.*"))
        choose(page, "What Vijiji.xlsx holds", "settlements")
        click(page, "Use MV lines.shp")
        click(page, "Use Vijiji.xlsx")
        assert "Cannot be used yet" in page.inner_text("#settlements")
        choose(page, "Meaning of Wakazi", "population")
        assert "30 settlements" in page.inner_text("#settlements .totals")
        assert (
            MARKUP in page.inner_text("#settlements") and page.locator("#settlements svg").count()
        )
        choose(page, "Meaning of the word Awamu 2", "existing")
        assert "40" in page.inner_text("#grid .totals") and "planned" not in page.inner_text(
            "#grid .totals"
        )

        step(page, "Assumptions")
        enter(page, "Grid supply today", "25")
        assert (
            page.inner_text("[id='error-grid.hours_per_day']")
            == "It must be at most 24 hours a day."
        )
        enter(page, "Grid supply today", "24")
        page.get_by_label("Discount rate", exact=True).fill("8")
        step(page, "Run")
        click(page, "Run the study")
        page.close()
        page = opened(window, f"{address}study/{study.name}/run")
        page.wait_for_selector("text=Up to date")
        command = page.text_content("#command-text")

        step(page, "Download")
        for name in page.locator("a[download]").all():
            with page.expect_download() as download:
                name.click()
            assert download.value.path().stat().st_size > 1000
        assert page.locator("a[download]").count() == 6
        with zipfile.ZipFile(download.value.path()) as archive:
            assert archive.namelist() == ["NG.gpkg", "NG.qgz"]
            in_app = lastpole.read_result(archive.extract("NG.gpkg", tmp_path))
    assert in_app.settings.finance.discount_rate == 0.08
    assert in_app.communities["population"].sum() == pytest.approx(villages()["population"].sum())
    assert "grid_extension" in set(in_app.communities["technology"])
    words = [sys.executable, "-m", *shlex.split(command), "--workers", "1"]
    subprocess.run(words, cwd=study, check=True, capture_output=True)
    district.assert_same(in_app, lastpole.read_result(study / "outputs" / "NG" / "NG.gpkg"))


def test_a_corrected_village_and_a_scenario_are_run_and_compared(window, app, study):
    source = (study / "layers" / "NG" / "settlements.csv").read_bytes()
    page = opened(window, f"{app.address}study/East/map/")
    page.fill("#search", "onerror")
    page.press("#search", "Enter")
    click(page, "Correct", "link")
    page.get_by_label("People").fill("4321")
    page.get_by_label("Note").fill("Counted in May")
    click(page, "Save the correction")
    assert (
        f"{MARKUP} (id V1)" in page.inner_text("#corrections") and not page.locator("img").count()
    )
    assert "older than your changes to the corrections" in page.inner_text("#corrections")

    step(page, "Scenarios")
    page.get_by_label("Name").fill("Costly lines")
    click(page, "Make the copy")
    enter(page, "Price of MV line", "2000000")
    step(page, "Scenarios")
    click(page, "Run Costly lines")
    table = page.wait_for_selector("table.compared").inner_text()
    assert "Base case" in table and "$2,000,000/km" in table and "Investment" in table
    assert page.locator(".small-maps svg").count() == 2
    click(page, "See what changes", "link")
    assert "From Base case to Costly lines" in page.inner_text("#legend")
    places = lastpole.read_result(study / "outputs" / "Costly lines" / "NG.gpkg").communities
    assert places.loc[places["source_id"].isin(["V1"]), "population"].sum() == pytest.approx(4321)
    assert (study / "layers" / "NG" / "settlements.csv").read_bytes() == source

    step(page, "Corrections")
    page.get_by_role("button", name="Delete").click()
    click(page, "Delete")
    assert "No corrections yet" in page.inner_text("#corrections")


def test_bad_files_are_explained_and_a_failed_run_keeps_the_result(window, app, study, tmp_path):
    result = (study / "outputs" / "NG" / "NG.gpkg").read_bytes()
    for name, content in {"empty.csv": b"", "half.shp": b"x", "grid.zip": b"PK\3\4 cut"}.items():
        (tmp_path / name).write_bytes(content)
    page = opened(window, f"{app.address}study/East/files")
    drop(page, *(tmp_path / name for name in ("empty.csv", "half.shp", "grid.zip")))
    assert "empty.csv: it is empty" in page.inner_text("#uploads")
    assert "Add its .shx and .dbf too" in page.inner_text("#waiting")
    page.get_by_role("button", name="Use grid.zip").click()
    click(page, "Keep it")
    assert (study / "layers" / "NG" / "grid.geojson").exists()
    page.get_by_role("button", name="Use grid.zip").click()
    click(page, "Replace")
    assert "it is damaged" in page.inner_text("#grid")
    step(page, "Run")
    click(page, "Run again")
    page.wait_for_selector("text=The run failed. The last result is kept.")
    assert page.is_visible("text=New connections") and "it is damaged" in page.inner_text("#job")
    page.locator("#job").get_by_role("link", name="See the file of existing grid").click()
    page.wait_for_url("**/files?scenario=NG#grid")
    assert (study / "outputs" / "NG" / "NG.gpkg").read_bytes() == result


@pytest.fixture
def interrupted_window(browser):
    """A request that is under way when the app stops can fail in any manner."""
    with watched(browser, "http://127.0.0.1:", ["Failed to load resource"]) as context:
        yield context


def test_a_run_is_cancelled_and_a_restart_loses_nothing(interrupted_window, study, held_runs):
    window = interrupted_window
    result = (study / "outputs" / "NG" / "NG.gpkg").read_bytes()
    with serving(study, port=0) as address:
        page = opened(window, f"{address}study/East/assumptions")
        enter(page, "Price of PV", "555")
        step(page, "Run")
        click(page, "Run again")
        page.wait_for_selector("text=held")
        click(page, "Cancel")
        assert "The run was cancelled. The last result is kept." in page.inner_text("#job")
        click(page, "Run again")
    page.wait_for_selector("#trouble >> text=The app has stopped")
    with serving(study, port=0) as address:
        page.goto(f"{address}study/East/run")
        assert "The app was stopped during the last run" in page.inner_text("#job")
        assert "older than your changes to “Price of PV”" in page.inner_text("#job")
    assert (study / "outputs" / "NG" / "NG.gpkg").read_bytes() == result


def test_two_tabs_never_undo_each_other_unawares(window, app, study):
    one, other = (opened(window, f"{app.address}study/East/assumptions") for _ in range(2))
    other.get_by_label("Price of PV", exact=True).fill("700")
    enter(one, "Price of PV", "500")
    enter(one, "Discount rate", "7")
    other.keyboard.press("Tab")
    other.wait_for_selector("text=It was changed elsewhere, to $500/kWp")
    settle(other)
    assert other.get_by_label("Discount rate", exact=True).input_value() == "7"
    assert load_settings("NG", study / "config" / "NG.toml").pv.cost_per_kwp == 500
    other.get_by_label("Price of PV", exact=True).press("Enter")
    settle(other)
    saved = load_settings("NG", study / "config" / "NG.toml")
    assert (saved.pv.cost_per_kwp, saved.finance.discount_rate) == (700, 0.07)


def test_a_warning_leads_to_its_field_and_a_search_finds_the_rest(window, app):
    page = opened(window, f"{app.address}study/East/run")
    link = page.locator("#warnings a", has_text="Change “").first
    label = link.text_content().removeprefix("Change “").removesuffix("”")
    link.evaluate("link => link.click()")
    page.wait_for_url("**/assumptions*")
    settle(page)
    assert page.evaluate("document.activeElement.labels[0].textContent") == label
    page.get_by_label("Search all settings").fill("road factor")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert page.is_visible("[id='routing.road_factor']")


def test_no_page_scrolls_sideways_on_a_phone(window, app):
    page = window.new_page()
    page.set_viewport_size({"width": 390, "height": 800})
    names = ("files", "assumptions", "run", "map/", "corrections", "scenarios", "download")
    for path in ("", *(f"study/East/{name}" for name in names)):
        page.goto(app.address + path)
        settle(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, path


def test_a_page_of_another_origin_cannot_write_even_with_the_secret(window, app, study):
    form = f'<form method="post" action="{app.address}study/East/delete">'
    form += '<button name="confirmed" value="1">'
    with Server() as other:
        other.routes["/"] = Reply(form.encode(), headers={"Content-Type": "text/html"})
        page = window.new_page()
        page.goto(other.url + "/")
        with page.expect_response("**/delete") as answered:
            page.click("button")
    assert answered.value.status == 403 and study.is_dir()
