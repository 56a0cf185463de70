import dataclasses

import pandas as pd
import pytest

from lastpole.common.notices import Notice
from lastpole.publish.report.bidders_page import write_lots_page
from lastpole.publish.report.lot_sites import write_lot_sites
from lastpole.settings.load import with_changes
from tests.publish import sample
from tests.publish.report.browser import chromium  # noqa: F401
from tests.publish.report.reading import Page

NAIRA = {"currency.code": "NGN", "currency.per_usd": 1500}


def study(changes=None, ruled_out=0, **of_lots):
    """The sample, with lot 4 for its second mini-grid. A region and a bill hold markup."""
    findings = sample.findings()
    made = findings.programme
    lots = pd.concat([made.lots] * 2, ignore_index=True).assign(
        lot_id=[1, 4], sites=1, region=["<script>", "East"], ruled_out_sites=[0, ruled_out]
    )
    plants = {"pv_kwp": 1250.0, "battery_kwh": 12_500.0, "genset_kw": 400.0}
    programme = dataclasses.replace(
        made,
        lots=lots.assign(pv_kwp=12_500.0, **of_lots),
        community_money=made.community_money.assign(lot_id=[2, 2, 2, 1, 3, 3, 4]),
        business=made.business.assign(
            lot_id=[1, 4], grid_risk=pd.array([None, True], "boolean"), joined_share=0.66
        ),
        lot_bill=made.lot_bill.replace({"item": {"Poles": "<b>Poles</b>"}}),
    )
    drawn = dataclasses.replace(findings.layers.files[0], credit="OpenStreetMap contributors; ODbL")
    return sample.result(
        programme=programme,
        off_grid=dataclasses.replace(
            findings.off_grid, plants=findings.off_grid.plants.assign(**plants)
        ),
        layers=dataclasses.replace(findings.layers, files=(drawn,)),
        settings=with_changes(findings.settings, changes or {}),
    )


def written(folder, changes=None, ruled_out=0):
    write_lots_page(study(changes, ruled_out), folder / "lots.html")
    return Page(folder / "lots.html")


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    return written(tmp_path_factory.mktemp("lots"))


def test_a_lot_shows_the_grant_on_offer_beside_the_grant_needed(page):
    heading, first, _ = page.tables["lots"]
    assert list(zip(heading, first, strict=True))[-4:] == [
        ("Investment ($)", "110,000"),
        ("Grant needed ($)", "66,000"),
        ("Grant on offer ($)", "52,500"),
        ("Built", "2027\N{EN DASH}2028"),
    ]
    assert "$66,000 grant needed $52,500 grant on offer" in page.said


def test_lots_of_every_kind_have_a_map_their_sites_and_a_bill(page):
    assert page.column("grid_lots", "New MV lines (km)") == ["7.5"]
    assert page.column("home_system_lots", "Solar kits") == ["4"]
    assert page.tags.count("figure") == 3 + 4
    assert [page.column(f"sites-{lot}", "Id") for lot in (1, 2, 3)] == [
        ["40"],
        ["30", "20", "10"],
        ["60", "50"],
    ]
    site = sample.result().select("communities", community_id=40).iloc[0]
    assert page.tables["sites-1"][1][1] == f"Mai'adua{site['lat']:.4f}, {site['lon']:.4f}"
    assert page.column("bill-1", "Cost ($)") == ["80,000", "30,000", "110,000"]
    assert page.tables["bill-2"][1] == ["Medium-voltage line", "7.5 km", "6,800", "51,000"]


def test_a_site_that_was_not_checked_is_not_called_safe(page):
    assert [page.column(f"sites-{lot}", "Grid risk") for lot in (1, 4)] == [["?"], ["yes"]]


def test_the_data_are_credited(page):
    assert "Data: © OpenStreetMap contributors (ODbL). Coasts" in page.said


def test_bidders_are_told_if_the_villages_are_not_real(page, tmp_path):
    result = study()
    result.notices = [Notice("communities.smoothed", is_warning=True)]
    write_lots_page(result, tmp_path / "lots.html")
    assert "Do not tender them." in Page(tmp_path / "lots.html").said
    assert "Do not tender them." not in page.said


def test_a_lot_that_the_roll_out_does_not_build_says_so(page, tmp_path):
    years = pd.array([2027, None], "Int64")
    write_lots_page(study(first_year=years, last_year=years), tmp_path / "lots.html")
    short = Page(tmp_path / "lots.html")
    assert short.column("lots", "Built") == ["2027", "no year"]
    assert "is not finished within" in short.said
    assert "is not finished within" not in page.said


def test_names_stay_text(page):
    assert "script" not in page.tags
    assert "Lot 1 · Mini-grids · <script>" in page.text
    assert "<b>Poles</b>" in page.text


def test_it_speaks_the_studys_language_in_its_currency(tmp_path):
    page = written(tmp_path, {"publish.language": "fr", **NAIRA})
    assert page.column("sites-1", "Tarif (NGN/kWh)") == ["675"]
    assert page.tables["bill-2"][1] == ["Ligne moyenne tension", "7,5 km", "10 200 000", "76,5"]
    assert "99 millions NGN subvention requise" in page.said
    assert "produite par un modèle" in page.said
    assert "$" not in page.text


def test_lots_beyond_the_limit_are_listed_and_their_sites_can_be_had(tmp_path):
    page = written(tmp_path, {"lots.on_page": 1})
    assert page.column("lots", "Lot") == ["1", "4"]
    assert "sites-4" not in page.tables
    assert "NG-lot-sites.csv" in page.text

    write_lot_sites(study({"lots.on_page": 1, **NAIRA}), tmp_path / "sites.csv")
    sites = pd.read_csv(tmp_path / "sites.csv", index_col="community_id")
    assert sites["lot_id"].to_dict() == {40: 1, 30: 2, 20: 2, 10: 2, 60: 3, 50: 3, 70: 4}
    assert sites["capex_ngn"].sum() == 162_100 * 1500
    assert sites[["lon", "lat"]].notna().all(axis=None)
    assert (sites["name"][10], sites["name"][20]) == ("Ọ̀yọ́", "'=1+1")


def test_sites_that_are_ruled_out_are_not_shown_to_bidders(tmp_path):
    page = written(tmp_path, ruled_out=1)
    write_lot_sites(study(ruled_out=1), tmp_path / "sites.csv")
    assert sample.NAMES[6] not in page.text + (tmp_path / "sites.csv").read_text(encoding="utf-8")
    assert "1 more lot, whose sites the planner has ruled out" in page.text


@pytest.mark.browser
@pytest.mark.parametrize("language", ["en", "fr", "pt"])
def test_it_fits_a_laptop_a_phone_and_paper(browser, tmp_path, language):
    written(tmp_path, {"publish.language": language, **NAIRA})
    assert browser.visit(tmp_path / "lots.html").faults() == []
