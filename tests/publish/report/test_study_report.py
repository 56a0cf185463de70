import dataclasses
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest

from lastpole import publish
from lastpole.common.notes import Caution
from lastpole.programme.tables import ROLLOUT
from lastpole.publish.report import study_facts, write_report
from lastpole.settings.load import load_settings
from lastpole.settings.provenance import Assumption
from tests.publish import sample
from tests.publish.report.browser import chromium  # noqa: F401
from tests.publish.report.reading import Page, amount

NAMES = ["=1+1", "<script>alert(1)</script>", "$x$", "[red]", "Ọ̀yọ́", "{{ 7 * 7 }}", "</svg>&amp;"]


def written(result, folder):
    write_report(result, folder / "report.html")
    return folder / "report.html"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return written(sample.result(), tmp_path_factory.mktemp("report"))


@pytest.fixture(scope="module")
def oddly_named(tmp_path_factory):
    findings = sample.findings()
    names = findings.communities["name"].copy()
    names[:] = NAMES
    listed = findings.programme.short_list.assign(name=NAMES[:2])
    renamed = dataclasses.replace(
        findings,
        communities=findings.communities.assign(name=names, region=names),
        programme=dataclasses.replace(findings.programme, short_list=listed),
        region=NAMES[1],
        notes=tuple(NAMES),
    )
    return written(publish.assemble(renamed), tmp_path_factory.mktemp("report"))


def test_the_totals_are_those_of_the_communities(report):
    tables = Page(report).tables
    assert tables["technologies"][3][:5] == ["Mini-grid", "2", "1,600", "320", "110,000"]
    for _, *rows, total in (tables["technologies"], tables["regions"]):
        assert total[:5] == ["Total", "7", "7,385", "487", "162,100"]
        for column in range(1, 5):
            assert sum(amount(row[column]) for row in rows) == amount(total[column])


def test_regions_beyond_the_largest_are_added_up(tmp_path, monkeypatch):
    monkeypatch.setattr("lastpole.publish.report.study_facts._MOST_REGIONS", 1)
    regions = Page(written(sample.result(), tmp_path)).tables["regions"]
    assert [(row[0], row[4]) for row in regions[1:]] == [
        ("=East", "140,500"),
        ("(all other regions)", "21,600"),
        ("Total", "162,100"),
    ]


def test_it_gives_warnings_credits_and_the_short_list(report):
    page = Page(report)
    assert "<b>Ọ̀yọ́</b> has no sun." in page.text
    assert "A, CC0" in page.text
    assert [row[1] for row in page.tables["short-list"][1:]] == ["https://x.example", "Mai'adua"]


def said(path):
    return " ".join(Page(path).text.split())


@pytest.mark.parametrize(
    "sentence",
    [
        "The plan connects 487 households for an investment of $162,100: 2% in places that have "
        "the grid, 31% by new lines, 66% by mini-grids and 1% by home systems.",
        "Among the study's 7,385 people, access rises from 67% to 100% by the end of 2027.",
        "The target of 90% by 2026 is missed by 369 people. The target of 100% by 2027 is met.",
        "It would take $120,000 a year.",
        "the projects of 2026 to 2027 for grants of $75,000.",
        "Interim home systems for those who wait cost $9,000 more.",
        "subsidy of $170,100 in 2026 to 2027",
        "earns $1,500 where they do not",
        "1,015 households have supply: 990 from the grid and 25 from mini-grids",
        "change the technology of 1 community, with 200 new connections",
        "add $1,400 to the present cost, and take $2 million off the investment",
        "unserved in 400 hours of its hardest year (1.1 a day, on average), and the worst in 500",
        "most often August. In its worst month the median one serves 75% of demand",
        "44% of the connections away from today's grid are near ties",  # (90 + 120) / 477
        "1 off-grid community, with 120 connections, could pay for an own line",
        "serve 1,080 customers for $900,000, and save $7,000 a year",
        "grid distance 1, facilities 1, grant needed 2.",  # no site has a road
        "Values for Nigeria itself: household size",
    ],
)
def test_it_answers_a_director(report, sentence):
    assert sentence in said(report)


def test_the_backup_and_the_power_plants_stand_apart_from_the_wires(report):
    _, *rows, plants = Page(report).tables["grid"]
    investment = [amount(row[1]) for row in rows]
    assert investment == [47_600, 35_000, 12_000, 600, 3400, 51_000]
    assert [amount(rows[n][2]) for n in (0, 4, 5)] == [93_100, 8900, 102_000]
    assert "0.02 MW" in plants[0]
    assert amount(plants[1]) == 20 * sample.findings().settings.grid.plant_cost_per_kw


def test_financing_adds_up_by_technology_and_by_year(report):
    _, grid, mini_grid, total, first, second = Page(report).tables["financing"]
    assert total[1:] == ["162,100", "3,000", "9,000", "4,000", "170,100", "75,000"]
    assert (first[0], second[0]) == ("in 2026", "in 2027")
    for one, other in ((grid, mini_grid), (first, second)):
        sums = [amount(a) + amount(b) for a, b in zip(one[1:], other[1:], strict=True)]
        assert sums == list(map(amount, total[1:]))


def test_the_later_years_of_a_long_roll_out_are_added_up():
    years = np.arange(18)
    rollout = sample.filled(
        ROLLOUT, 18, year=years, calendar_year=2025 + years, capex_usd=1.0, access_share=years / 20
    )
    periods = study_facts.rollout_periods(rollout)
    assert [(name, row["capex_usd"], row["access_share"]) for name, row in periods.items()][9:] == [
        ("2035", 1, 0.5),
        ("2036 to 2040", 5, 0.75),
        ("2041 to 2042", 2, 0.85),
    ]


def test_cautions_come_before_every_table_and_notes_after(tmp_path):
    notes = ("Just so you know.", Caution("Few depend.", 1), Caution("Many depend.", 99))
    text = said(written(sample.result(notes=notes), tmp_path))
    order = ["Many depend.", "Few depend.", "Who is connected", "Assumptions", "Just so you know."]
    assert sorted(order, key=text.index) == order


def test_tariffs_are_also_in_local_money(tmp_path):
    money = {"currency.code": "NGN", "currency.per_usd": 1500, "business.tariff_per_kwh": 0.4}
    text = said(written(sample.result(settings=load_settings("NG", overrides=money)), tmp_path))
    assert "mini-grid customers $0.400 a kWh (600 NGN)" in text
    assert "Lowest tariff (NGN/kWh)" in text


def test_the_assumptions_that_matter_most_are_listed(tmp_path, monkeypatch):
    def weightiest(_settings, _code, npc_usd):
        return [Assumption("a.key", 2.0, "Its `meaning`.", npc_usd["mini_grid"] / 1e7)]

    monkeypatch.setattr("lastpole.publish.report.study_report.weightiest_assumptions", weightiest)
    _, row = Page(written(sample.result(), tmp_path)).tables["weightiest"]
    assert row == ["a.key", "2", "Its meaning.", "2.2%"]


def test_only_a_modelled_study_carries_the_warning(report, tmp_path):
    assert "Modelled data: this is not a plan. Village sizes are modelled." in Page(report).text
    real = dataclasses.replace(sample.findings().layers, modelled=None)
    assert "not a plan" not in Page(written(sample.result(layers=real), tmp_path)).text


def test_a_changed_setting_stands_out(report, tmp_path):
    assert "(changed)" not in Page(report).text
    settings = load_settings("NG", overrides={"business.loan_years": 12})
    text = Page(written(sample.result(settings=settings), tmp_path)).text
    assert text.index("12 (changed)") < text.index("finance.discount_rate")


def test_names_stay_text(oddly_named):
    page = Page(oddly_named)
    assert "script" not in page.tags
    assert {row[0] for row in page.tables["regions"][1:-1]} == set(NAMES)
    assert [row[1] for row in page.tables["short-list"][1:]] == NAMES[:2]


@pytest.mark.browser
def test_chromium_shows_it_with_no_error_and_no_request(browser, oddly_named):
    visit = browser.visit(oddly_named)
    assert (visit.errors, visit.requests, visit.scripts) == ([], [], 0)
    assert visit.text.startswith("Modelled data: this is not a plan.")
    assert all(name in visit.text for name in NAMES)


@pytest.mark.browser
def test_that_check_catches_an_error_and_a_request(browser, report, tmp_path):
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/logo.png"
        faults = f'<img src="{address}"><script>console.error("broken")</script>'
        (tmp_path / "plain.html").write_text(faults)
        (tmp_path / "ours.html").write_bytes(report.read_bytes() + faults.encode())
        plain, ours = (browser.visit(tmp_path / name) for name in ("plain.html", "ours.html"))
        server.shutdown()
    assert plain.requests == [address]
    assert "broken" in str(plain.errors)
    # The report's own policy blocks both, and that is an error too.
    assert "Content Security Policy" in str(ours.errors)
    assert asked == ["/logo.png"]
