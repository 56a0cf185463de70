"""The viewer in a real browser, used as a planner would."""

import io
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image, ImageColor

from lastpole.common import words
from lastpole.publish import palette
from lastpole.viewer import routes
from tests.conftest import need
from tests.viewer.chromium import CHROMIUM, LAPTOP, chromium, settle, watched
from tests.viewer.conftest import HOOKED, MARKUP, NAMESAKE, edited, key_of, serving

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def browser():
    need(CHROMIUM, "Chromium")
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser, address):
    with watched(browser, address) as context:
        page = opened(context, address)
        yield page
        assert page.locator("#error").is_hidden()


def opened(context, address):
    page = context.new_page()
    page.goto(address)
    settle(page)
    return page


def downloaded(page, name):
    settle(page)
    with page.expect_download() as download:
        page.get_by_role("link", name=name).click()
    return download.value.path()


def zoom_of(page):
    settle(page)
    return float(re.search(r"view=([\d.]+)", page.url)[1])


def places_counted(page):
    settle(page)
    return int(page.locator("#totals tfoot td").nth(1).inner_text())


def pixels(page, colour):
    """Counts the pixels of about one colour on the map, without the legend."""
    settle(page)
    hidden = "#legend { display: none }"
    image = Image.open(io.BytesIO(page.locator("#map").screenshot(style=hidden))).convert("RGB")
    gap = np.abs(np.asarray(image, dtype=int) - ImageColor.getrgb(colour))
    return np.count_nonzero(gap.max(axis=2) < 35)


def test_search_leads_to_the_reason_and_the_site_sheet(page, results):
    row = results[0].communities.set_index("name").loc[HOOKED]
    page.fill("#search", "danbatta")
    page.get_by_role("option", name=HOOKED).click()
    settle(page)
    assert page.inner_text("#reason") == row["reason"]
    with page.expect_popup() as sheet:
        page.get_by_role("link", name="Site sheet").click()
    sheet.value.wait_for_load_state()
    assert HOOKED in sheet.value.inner_text("h1") and sheet.value.locator("svg").count() > 1


def test_a_name_is_never_markup(page):
    page.fill("#search", "sons")
    page.press("#search", "Enter")
    page.wait_for_selector("#community h2")
    settle(page)
    assert MARKUP in page.inner_text("#community h2")
    assert MARKUP in page.locator(".place-name").all_inner_texts()
    assert page.locator("img").count() == 0


def test_a_filter_changes_map_totals_and_download_and_is_bookmarked(page, results):
    table = results[0].communities
    assert places_counted(page) == len(table)
    assert pixels(page, palette.COLOURS["stand_alone"]) > 20
    page.get_by_label("Home systems").uncheck()
    page.get_by_label("Fewest people").fill("500")
    page.keyboard.press("Tab")
    page.get_by_label("Region").select_option("East")
    kept = table[table["region"].isin(["East"]) & (table["population"] >= 500)]
    kept = kept[kept["technology"] != "stand_alone"]
    assert 0 < places_counted(page) == len(kept)
    assert pixels(page, palette.COLOURS["stand_alone"]) == 0

    assert set(pd.read_csv(downloaded(page, "CSV"))["community_id"]) == set(kept["community_id"])
    assert downloaded(page, "KML").read_text("utf-8").count("<Placemark>") == len(kept)

    page.get_by_label("Colour by").select_option("lcoe")
    settle(page)
    bookmark, legend = page.url, page.inner_text("#legend")
    page.goto("about:blank")
    page.goto(bookmark)
    assert places_counted(page) == len(kept)
    assert (page.url, page.inner_text("#legend")) == (bookmark, legend) and "LCOE" in legend
    page.get_by_role("button", name="Clear").click()
    assert places_counted(page) == len(table)


def test_a_village_shows_its_network_and_a_click_opens_it(page, address, results):
    village = results[0].mini_grids.query("layout == 'routed'").iloc[0]
    assert "Pole" not in page.inner_text("#legend")
    page.goto(f"{address}/#view=16/{village['lat']}/{village['lon']}")
    page.wait_for_selector("#legend >> text=Pole")
    assert pixels(page, "#009e73") > 500
    page.get_by_label("Mini-grid").uncheck()
    assert pixels(page, "#009e73") == pixels(page, palette.COLOURS["mini_grid"]) == 0
    page.get_by_label("Mini-grid").check()
    settle(page)
    page.locator("#map").click()
    page.wait_for_selector("#community h2")
    assert f"community={village['community_id']}" in page.url


def test_changes_run_from_the_first_result_to_the_second_whichever_is_shown(page, results):
    before, after = (result.communities["technology"] for result in results)
    assert set(before[before != after]) == {"grid_extension"}
    page.get_by_label("Compared with").select_option(label="dear/NG.gpkg")
    page.get_by_label("Only places that change").check()
    for shown in ("base/NG.gpkg", "dear/NG.gpkg"):
        page.select_option("[name=result]", label=shown)
        assert places_counted(page) == (before != after).sum()
        assert "From base/NG.gpkg to dear/NG.gpkg" in page.inner_text("#legend")
        assert pixels(page, palette.COLOURS["mini_grid"]) > 20
        csv = pd.read_csv(downloaded(page, "CSV"))
        assert set(csv["technology in base/NG.gpkg"]) == {"grid_extension"}
        assert csv["technology in dear/NG.gpkg"].tolist() == after[before != after].tolist()


def test_a_place_that_the_other_result_lacks_is_no_change(browser, results, tmp_path):
    part = edited(
        results[0].path,
        tmp_path / "part" / "NG.gpkg",
        "DELETE FROM communities WHERE community_id > 10",
        "UPDATE communities SET technology = 'stand_alone' WHERE technology = 'existing_grid'",
    )
    table = results[0].communities
    with serving(results[0].path, part) as address, watched(browser, address) as context:
        page = opened(context, f"{address}/#against={key_of(part)}")
        assert f"Not in part/NG.gpkg: {len(table) - 10} places" in page.inner_text("#changes")
        page.get_by_label("Only places that change").check()
        assert places_counted(page) == (table["technology"][:10] == "existing_grid").sum()


def test_a_bookmark_shows_its_own_run_or_says_that_it_does_not(browser, results, tmp_path):
    base, dear = (edited(r.path, tmp_path / r.path.parent.name / "NG.gpkg") for r in results)
    with watched(browser, "http://127.0.0.1", expected=["409"]) as context:
        with serving(base, dear) as address:
            page = opened(context, f"{address}/#result={key_of(dear)}&community=1")
            view, totals = page.url.partition("#")[2], page.inner_text("#totals")
        with serving(dear, base) as address:
            page = opened(context, f"{address}/#{view}")
            assert page.inner_text("#totals") == totals and page.is_hidden("#news")
            edited(results[0].path, dear)  # a new run, while the page is open
            page.get_by_label("Colour by").select_option("lcoe")
            settle(page)
            assert "was run again" in page.inner_text("#news") and page.is_hidden("#community")
            page = opened(context, f"{address}/#{view}")
            assert "was run again" in page.inner_text("#news")
        with serving(base) as address:
            assert "which is not open" in opened(context, f"{address}/#{view}").inner_text("#news")


def test_search_counts_namesakes_and_follows_region_and_arrow_keys(page, results, monkeypatch):
    monkeypatch.setattr(routes, "MOST_FOUND", 12)
    named = results[0].communities[
        results[0].communities["name"].str.startswith(NAMESAKE, na=False)
    ]
    west = named[named["region"] == "West"]
    second = named[named["name"] == NAMESAKE].nlargest(2, "population").iloc[1]
    page.fill("#search", "sabon")
    page.wait_for_selector(f"text={len(named)} places found. The first 12 are listed")
    wording = page.locator("#found li").nth(1).inner_text()
    for key in ("ArrowDown", "ArrowDown", "ArrowUp", "Enter"):
        page.press("#search", key)
    settle(page)
    assert f"community={second['community_id']}&" in page.url + "&"
    page.fill("#search", wording)
    page.wait_for_selector(f"#found li:has-text('{wording}')")
    page.fill("#search", "Sabon Gari, west")
    page.wait_for_selector(f"#match-count >> text=/^{len(west)} places? found/")
    page.get_by_label("Region").select_option("West")
    page.fill("#search", "sabon")
    page.wait_for_selector(f"text=found in West. Outside it: {len(named) - len(west)}.")


def test_back_undoes_a_step_and_show_all_returns_to_the_whole(page, results):
    whole = zoom_of(page)
    page.get_by_label("Region").select_option("West")
    assert zoom_of(page) > whole and places_counted(page) < len(results[0].communities)
    page.go_back()
    page.wait_for_function("() => document.querySelector('[name=region]').value === ''")
    assert (zoom_of(page), places_counted(page)) == (whole, len(results[0].communities))
    page.fill("#search", HOOKED)
    page.press("#search", "Enter")
    page.wait_for_selector("#community h2")
    page.get_by_role("button", name="Show all").click()
    assert zoom_of(page) == whole


def test_a_result_of_another_country_comes_into_view(browser, results, tmp_path):
    move = "UPDATE communities SET lon = lon + 25, lat = lat - 17"
    far = edited(results[0].path, tmp_path / "far" / "TZ.gpkg", move)
    with serving(results[0].path, far) as address, watched(browser, address) as context:
        page = opened(context, address)
        page.select_option("[name=result]", key_of(far))
        assert pixels(page, palette.COLOURS["mini_grid"]) > 20


def test_a_typed_filter_on_connections_outlasts_a_zoom(page, results):
    page.get_by_label("Fewest connections").press_sequentially("100")
    page.evaluate("document.querySelector('.maplibregl-ctrl-zoom-out').click()")  # keeps the focus
    page.wait_for_url("**min_connections=100*")
    assert places_counted(page) == (results[0].communities["new_connections"] >= 100).sum()
    assert page.get_by_label("Fewest connections").input_value() == "100"


def test_a_card_gives_an_extension_its_own_line_and_margin(page, address, results):
    grid = results[0].communities.query("technology == 'grid_extension'")
    place = grid.loc[(grid["grid_distance_km"] - grid["paid_line_km"]).idxmax()]
    assert place["paid_line_km"] < place["grid_distance_km"] - 1
    page.goto(f"{address}/#community={place['community_id']}")
    card = page.wait_for_selector("#community table").inner_text()
    assert f"Its part of the new lines\t{round(place['paid_line_km'], 1):g} km" in card
    assert f"share its feeder\t{place['feeder_communities']}" in card
    assert f"Margin over the next option\t{words.share(place['lcoe_margin'])}" in card


def test_downloads_suit_a_phone_and_a_french_excel_and_give_credit(browser, address, results):
    table = results[0].communities
    with watched(browser, address, locale="fr-FR") as context:
        page = opened(context, address)
        csv = pd.read_csv(downloaded(page, "CSV"), sep=";", decimal=",")
        kml = ElementTree.parse(downloaded(page, "KML"))
        on_the_map = page.inner_text("#credit")
    np.testing.assert_allclose(csv["lon"], table["lon"], atol=1e-5)
    credit, *pins = (found.text for found in kml.iterfind(".//{*}description"))
    assert "OpenStreetMap contributors" in credit == csv["data_credit"][0] == on_the_map
    for text, reason in zip(pins, table["reason"], strict=True):
        assert reason in text and "Population: " in text


def test_the_base_map_is_asked_for_only_when_turned_on_and_says_if_it_fails(page):
    """The tiles are answered inside the browser, so nothing leaves it."""
    tile = io.BytesIO()
    Image.new("RGB", (256, 256), "#202020").save(tile, "png")
    context = page.context.browser.new_context(viewport=LAPTOP)
    reply = {"body": tile.getvalue(), "headers": {"Access-Control-Allow-Origin": "*"}}
    context.route("https://tile.openstreetmap.org/**", lambda route: route.fulfill(**reply))
    other = context.new_page()
    other.goto(page.url)
    plain = pixels(other, "#202020")
    other.get_by_label("Base map").check()
    assert pixels(other, "#202020") > plain + 300_000 and other.is_hidden("#tiles")
    context.route("https://tile.openstreetmap.org/**", lambda route: route.abort())
    other.get_by_role("button", name="Zoom in").click()
    other.wait_for_selector("text=The base map could not be loaded")
    settle(other)
    other.get_by_label("Base map").uncheck()
    settle(other)
    assert other.is_hidden("#tiles")
    context.close()
