"""`lastpole explain`, on a district that is screened once."""

import hashlib
import io
import lzma
import re
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lastpole
from lastpole import cli, publish
from lastpole.economics.options import TECHNOLOGIES
from lastpole.errors import InputError
from lastpole.explain import explain, find_community
from lastpole.publish.report.bidders_page import write_lot_page
from lastpole.publish.report.sheet import sheet_html, write_sheet
from tests import district
from tests.publish import sample
from tests.publish.report.browser import chromium  # noqa: F401
from tests.publish.report.reading import Page, amount, three_digits

STUDY = {
    "grid.hours_per_day": 16,
    "inputs.keep_columns": ["Security <level>"],
}
ODD_NAMES = ["=1+1", "<script>alert(1)</script>", "$x$", "[red]", "Ọ̀yọ́", ":smile: [/b]", "Mai'adua"]


@pytest.fixture(scope="module")
def geopackage(tmp_path_factory):
    """Nothing but the result's file is left, under another name in another folder."""
    folder = tmp_path_factory.mktemp("study")
    places = district.settlements()
    places.loc[1:11, "name"] = [*ODD_NAMES, "Gada", "Gada", "90210", "Ɗanbatta"]
    places["Security <level>"] = "calm"
    layers = district.write(folder / "layers", settlements=places, households=district.homes(1))
    path = lastpole.screen("NG", layers=layers, out=folder / "out", settings=STUDY).path
    alone = shutil.move(path, tmp_path_factory.mktemp("alone") / "my plan.gpkg")
    shutil.rmtree(folder)
    return alone


@pytest.fixture(scope="module")
def result(geopackage):
    return publish.read_result(geopackage)


@pytest.fixture
def run(geopackage, tmp_path, monkeypatch, capsys):
    def explain_in_terminal(community, *options):
        """The exit code, all that was printed, and the site sheet's path."""
        sheet = tmp_path / "sheet.html"
        arguments = [
            geopackage,
            community,
            *(options if "--out" in options else ("--out", sheet, *options)),
        ]
        monkeypatch.setattr(sys, "argv", ["lastpole", "explain", *map(str, arguments)])
        with pytest.raises(SystemExit) as exited:
            cli.main()
        return exited.value.code, "".join(capsys.readouterr()), sheet

    return explain_in_terminal


def largest(result, technology, mapped=False):
    places = result.table("communities").query("technology == @technology and mapped == @mapped")
    return places.loc[places["population"].idxmax()]


def dollars(text):
    return amount(text.removesuffix(" million")) * (1e6 if text.endswith("million") else 1)


@pytest.mark.parametrize("technology", TECHNOLOGIES)
def test_every_kind_of_community_is_explained(run, result, technology):
    place = largest(result, technology)
    code, printed, sheet = run(place["community_id"])
    page = Page(sheet)
    assert code == 0
    for text in (printed, page.text):
        assert place["reason"] in text
        assert not {"nan", "None", "<NA>", "inf"} & set(text.replace("$", " ").split())
    labels = [row[0] for row in page.tables["options"]]
    _, *parts, npc = page.tables["options"][: labels.index("Net present cost") + 1]
    unit = 1e6 if "present cost ($ million)" in page.said else 1
    assert three_digits(place["npc_usd"] / unit) in map(amount, npc[1:])
    for option in range(1, len(npc)):
        known = [amount(part[option]) for part in parts if part[option][0].isdigit()]
        assert sum(known) == pytest.approx(amount(npc[option]), rel=0.01)
    *payers, investment = (dollars(usd) for _, usd in page.tables["funding"][:4])
    assert sum(payers) == pytest.approx(investment, rel=0.01)
    assert investment == three_digits(place["capex_usd"])
    assert ("kits" in page.tables) == (technology == "stand_alone")
    assert "no layout is drawn" in page.text
    assert ("Cash flow" in page.text) == (technology == "mini_grid")


def test_a_routed_mini_grid_shows_its_homes_and_its_bill(run, result):
    place = largest(result, "mini_grid", mapped=True)
    page = Page(run(place["community_id"])[2])
    assert "no layout is drawn" not in page.text
    assert page.tags.count("circle") > place["households"]
    assert amount(page.tables["bill"][-1][-1]) == three_digits(place["capex_usd"])


def test_home_systems_list_their_kits(run, result):
    place = largest(result, "stand_alone")
    _, *kits, total = Page(run(place["community_id"])[2]).tables["kits"]
    assert kits[0][0].startswith("Solar kit, tier")
    assert amount(total[-1]) == three_digits(place["capex_usd"])


def test_a_break_even_of_nothing_is_not_said_to_pay_for_a_line(result):
    site = explain(result, largest(result, "stand_alone")["community_id"])
    row = site.row.copy()
    row["break_even_km"], row["break_even_reliable_km"] = 0.0, 41.6
    html = sheet_html(result, replace(site, row=row))
    assert "pay for" not in html.lower()
    assert "with no new line. If the grid were always on, it would be 41.6 km." in html


def test_an_old_result_has_whole_sentences_and_its_own_meaning_of_the_grant(tmp_path):
    packed = Path(__file__).parent / "released" / "format_2" / "NG.gpkg.xz"
    (tmp_path / "NG.gpkg").write_bytes(lzma.decompress(packed.read_bytes()))
    old = publish.read_result(tmp_path / "NG.gpkg")
    write_lot_page(old, 1, tmp_path / "lot.html")
    lot = (tmp_path / "lot.html").read_text(encoding="utf-8")
    assert "comes from a cash test" in lot and "is the viability gap" not in lot
    ids = old.table("communities").drop_duplicates("technology")["community_id"]
    for html in [lot, *(sheet_html(old, explain(old, int(one))) for one in ids)]:
        said = " ".join(re.findall(r"(?s)<(?:p|li)\b.*?</(?:p|li)>", html))
        assert said and not re.search(r"(?<!\d)\N{EN DASH}", said)


def test_a_mini_grid_shows_its_reliability_its_lot_and_its_finance(run, result):
    community = largest(result, "mini_grid")["community_id"]
    row = result.select("mini_grids", community_id=community).iloc[0]
    tables = Page(run(community)[2]).tables
    facts = dict(tables["project"] + tables["business"])
    assert amount(facts["Hours without full supply in it"]) == three_digits(
        row["hours_without_supply"]
    )
    assert (facts["Rank"], facts["Lot"]) == (str(row["rank"]), str(row["lot_id"]))
    assert facts["Finished in"] == str(row["calendar_year"])
    *sources, raised = (dollars(usd) for _, usd in tables["offer"][:5])
    assert sum(sources) == pytest.approx(raised, rel=0.01)
    assert tables["given"] == [["Security <level>", "calm"]]


def test_a_supplied_town_shows_its_backup_and_its_interconnected_plant(run, result):
    town = largest(result, "existing_grid")
    code, printed, sheet = run(town["community_id"])
    tables = Page(sheet).tables
    backup = next(row for row in tables["options"] if "backup" in row[0])
    assert amount(backup[1]) == three_digits(town["backup_capex_usd"]) > 0
    plant = result.select("interconnected", community_id=town["community_id"]).iloc[0]
    assert dollars(dict(tables["interconnected"])["Investment"]) == three_digits(plant["capex_usd"])
    assert code == 0 and "The grid is on for 16 hours a day." in printed


def test_a_terminal_that_lacks_a_letter_is_no_error(run, monkeypatch):
    terminal = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", terminal)
    code, _, sheet = run("danbatta")
    terminal.seek(0)
    assert code == 0 and "anbatta, " in terminal.read()
    assert "Ɗanbatta" in Page(sheet).text


def test_a_mini_grid_is_rebuilt_as_the_study_had_it(result):
    place = largest(result, "mini_grid")
    rebuilt = explain(result, place["community_id"]).mini_grid
    served = rebuilt.hours["served_kw"].sum() / rebuilt.hours["demand_kw"].sum()
    assert served == pytest.approx(rebuilt.row["served_fraction"], abs=1e-4)
    stored = result.select("cash_flow", community_id=place["community_id"])
    pd.testing.assert_frame_equal(rebuilt.cash_flow, stored, atol=1e-3)


@pytest.fixture(scope="module")
def fullest(result):
    community = largest(result, "mini_grid", mapped=True)["community_id"]
    return explain(result, community, reliability=True)


def test_more_reliability_costs_more(run, result, fullest):
    community, curve = fullest.community_id, fullest.mini_grid.reliability
    assert curve["lcoe"].iloc[-1] > curve["lcoe"].iloc[0]
    plant = fullest.mini_grid.row
    on_curve = np.interp(plant["served_fraction"], curve["reliability"], curve["lcoe"])
    assert on_curve <= plant["lcoe"] * (1 + 1e-6)
    assert np.all(curve["served_fraction"] >= curve["reliability"] - 1e-6)
    assert "Cost against reliability" in Page(run(community, "--reliability")[2]).text
    on_grid = largest(result, "grid_extension")["community_id"]
    assert "no reliability curve" in run(on_grid, "--reliability")[1]


@pytest.mark.parametrize("name", ODD_NAMES)
def test_a_name_stays_that_text(run, name):
    code, printed, sheet = run(name)
    page = Page(sheet)
    assert code == 0
    assert printed.startswith(f"{name}, ")
    assert f"{name}, " in page.text
    assert "script" not in page.tags


@pytest.mark.parametrize(
    ("typed", "name"), [("oyo", "Ọ̀yọ́"), (" PLACE  20", "Place 20"), ("90210", "90210")]
)
def test_a_name_is_found_however_it_is_typed(result, typed, name):
    assert (
        result.select("communities", community_id=find_community(result, typed))["name"][0] == name
    )


def test_a_row_that_was_merged_finds_its_community():
    places = sample.findings().communities
    merged = pd.array([None, "a1; b", "a; b2", *[None] * 4], "string[pyarrow]")
    result = sample.result(communities=places.assign(merged_ids=merged))
    assert [find_community(result, row) for row in ("a", "b", "b2")] == [30, 20, 30]


def test_an_ambiguous_name_lists_its_candidates(run, result):
    code, printed, sheet = run("Gada")
    assert (code, sheet.exists()) == (2, False)
    for community in result.select("communities", name="Gada")["community_id"]:
        assert f" {community}  Gada, " in printed


def test_an_unknown_name_lists_near_ones(run):
    code, printed, _ = run("Maiadwa")
    assert code == 2
    assert "Mai'adua" in printed


@pytest.mark.parametrize("typed", ["99999", "9" * 30, "Zzyzx", ""])
def test_what_is_not_there_is_refused(result, typed):
    with pytest.raises(InputError, match="no community"):
        find_community(result, typed)


def test_the_result_is_never_changed(run, geopackage):
    before = hashlib.sha256(geopackage.read_bytes()).digest()
    assert run(1, "--out", geopackage)[0] == 2
    assert run(1, "--out", geopackage.parent)[0] == 0
    assert hashlib.sha256(geopackage.read_bytes()).digest() == before
    assert {file.name for file in geopackage.parent.glob("[!.]*")} == {
        geopackage.name,
        "my plan-1.html",
    }


def test_the_report_and_a_users_page_are_never_lost(run, tmp_path):
    report = publish.write(sample.result(), tmp_path / "out").with_suffix(".html")
    before = report.read_bytes()
    assert run(1, "--out", report)[0] != 0
    assert report.read_bytes() == before
    (tmp_path / "sheet.html").write_text("My notes", encoding="utf-8")
    run(1)
    assert b"My notes" in [file.read_bytes() for file in tmp_path.rglob("sheet*.html")]


def test_any_lot_has_a_page_with_all_its_sites(run, result):
    lot = result.table("lots").iloc[-1]
    code, _, path = run(f"--lot={lot['lot_id']}")
    sites = result.select("communities", lot_id=int(lot["lot_id"]))["community_id"]
    assert code == 0
    assert sorted(map(int, Page(path).column(f"sites-{lot['lot_id']}", "Id"))) == sorted(sites)
    assert run("--lot=99999")[0] == run(1, "--lot=1")[0] == 2


@pytest.mark.browser
@pytest.mark.parametrize(("technology", "sides"), [("mini_grid", 2), ("existing_grid", 1)])
def test_the_fullest_sheets_print_whole_and_legibly(
    browser, result, fullest, technology, sides, tmp_path, monkeypatch
):
    monkeypatch.setattr(publish.Result, "modelled", "Village sizes are modelled. " * 8)
    site = fullest if sides == 2 else explain(result, largest(result, technology)["community_id"])
    write_sheet(result, site, tmp_path / "sheet.html")
    visit = browser.visit(tmp_path / "sheet.html")
    assert (visit.faults(), visit.printed_pages) == ([], sides)
    assert visit.text.startswith("Modelled data: this is not a plan.")
