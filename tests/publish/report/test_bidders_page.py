import dataclasses

import pandas as pd
import pytest

from lastpole.publish.report.bidders_page import write_lots_page
from lastpole.settings.load import with_changes
from tests.publish import sample
from tests.publish.report.browser import chromium  # noqa: F401
from tests.publish.report.reading import Page


def write(path, changes=None, ruled_out=0):
    """Two lots of one site each; the first one's region and its bill hold markup."""
    findings = sample.findings()
    made = findings.programme
    lots = pd.concat([made.lots] * 2, ignore_index=True).assign(
        lot_id=[1, 2], sites=1, region=["<script>", "East"], ruled_out_sites=[0, ruled_out]
    )
    risk = pd.array([None, True], dtype="boolean")
    business = made.business.assign(lot_id=[1, 2], grid_risk=risk, affordable_local_per_kwh=675.0)
    bill = made.lot_bill.assign(item=["<b>PV</b>", "Pole"])
    programme = dataclasses.replace(made, lots=lots, business=business, lot_bill=bill)
    settings = with_changes(findings.settings, changes or {})
    write_lots_page(sample.result(programme=programme, settings=settings), path)
    return Page(path)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("lots") / "lots.html"


@pytest.fixture(scope="module")
def page(path):
    return write(path, {"currency.code": "NGN", "currency.per_usd": 1500})


def test_each_lot_has_its_figures_a_map_its_sites_and_its_bill(page):
    heading, first, _ = page.tables["lots"]
    figures = dict(zip(heading, first, strict=True))
    assert [figures[name] for name in ("Connections", "Investment ($)", "Grant needed ($)")] == [
        "350",
        "110,000",
        "60,000",
    ]
    assert figures["Built"] == "2026 to 2027"
    assert page.tags.count("svg") == 3
    assert [row[1] for row in page.tables["sites-1"][1:]] == ["Mai'adua"]
    assert [row[-1] for row in page.tables["bill-1"][1:]] == ["80,000", "30,000", "110,000"]


def test_a_site_that_was_not_checked_is_not_called_safe(page):
    assert [page.tables[f"sites-{lot}"][1][-1] for lot in (1, 2)] == ["?", "yes"]


def test_tariffs_are_in_local_money_where_a_rate_is_given(page):
    heading, site = page.tables["sites-1"]
    assert site[heading.index("Affordable tariff (NGN/kWh)")] == "675"


def test_names_stay_text(page):
    assert "script" not in page.tags
    assert "Lot 1: <script>" in page.text
    assert "<b>PV</b>" in page.text


def test_lots_beyond_the_limit_are_listed_and_counted(tmp_path):
    page = write(tmp_path / "lots.html", {"lots.on_page": 1})
    assert len(page.tables["lots"]) == 3
    assert "sites-2" not in page.tables
    assert "describes the first 1 of the 2 lots" in page.text


def test_sites_that_are_ruled_out_are_not_shown_to_bidders(tmp_path):
    page = write(tmp_path / "lots.html", ruled_out=1)
    assert sample.NAMES[6] not in page.text
    assert "1 more lot, whose sites the planner has ruled out" in page.text


@pytest.mark.browser
@pytest.mark.usefixtures("page")
def test_chromium_shows_and_prints_it_with_no_error_and_no_request(browser, path):
    visit = browser.visit(path)
    assert (visit.errors, visit.requests, visit.scripts, visit.cut_off) == ([], [], 0, [])
