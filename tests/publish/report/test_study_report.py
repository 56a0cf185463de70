import dataclasses
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest

from lastpole import publish
from lastpole.common.notices import notice
from lastpole.programme.tables import ROLLOUT
from lastpole.publish.report import write_report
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
    listed = findings.programme.short_list.assign(name=NAMES[:2], customers=12_345)
    renamed = dataclasses.replace(
        findings,
        communities=findings.communities.assign(name=names, region=names),
        programme=dataclasses.replace(findings.programme, short_list=listed),
        region=NAMES[1],
        notes=tuple(map(sample.note, NAMES)),
    )
    return written(publish.assemble(renamed), tmp_path_factory.mktemp("report"))


def with_programme(folder, **tables):
    programme = dataclasses.replace(sample.findings().programme, **tables)
    return Page(written(sample.result(programme=programme), folder))


def with_settings(folder, changes):
    return Page(written(sample.result(settings=load_settings("NG", overrides=changes)), folder))


def test_the_totals_are_those_of_the_communities_to_three_figures(report):
    tables = Page(report).tables
    assert tables["technologies"][3][:5] == ["Mini-grids", "2", "1,600", "320", "110,000"]
    for _, *rows, total in (tables["technologies"], tables["regions"]):
        assert total[:5] == ["Total", "7", "7,380", "487", "162,000"]
        for column in range(1, 5):
            added = sum(amount(row[column]) for row in rows)
            assert added == pytest.approx(amount(total[column]), rel=0.005)


def test_regions_beyond_the_largest_are_added_up(tmp_path, monkeypatch):
    monkeypatch.setattr("lastpole.publish.report.study.tables._MOST_REGIONS", 1)
    regions = Page(written(sample.result(), tmp_path)).tables["regions"]
    assert [(row[0], row[4]) for row in regions[1:]] == [
        ("=East", "140,000"),
        ("(all other regions)", "21,600"),
        ("Total", "162,000"),
    ]


def test_it_gives_warnings_credits_and_the_short_list(report):
    page = Page(report)
    assert "<b>Ọ̀yọ́</b> has no sun." in page.text
    assert "A, CC0" in page.text
    assert page.tables["unused-columns"][1] == ["typ", "villages.csv", "<a>; b"]
    assert [row[1] for row in page.tables["short-list"][1:]] == ["https://x.example", "Mai'adua"]


@pytest.mark.parametrize(
    "sentence",
    [
        "The plan brings electricity to 487 households by the end of 2028, for an investment of "
        "$162,000. The grid serves 33% of them, mini-grids 66% and home systems 1%.",
        "100% of the 7,380 people in the study, against 67% today. A modelled 88% are connected by "
        "then, and 94% once",
        "reaching 90% by 2027 is missed by 369 people. The target of reaching 100% by 2028 is met.",
        "It would take $120,000 a year.",
        "$81,000 of the investment, private or utility finance $72,900 and customers' fees $8,100.",
        "Running it needs a subsidy of $2,500 a year, on average over 20 years. "
        "Interim home systems for those who wait longest cost $9,000 more.",
        "Grid: sales of $3,000 a year do not cover running costs of $5,000. Without the subsidy, "
        "the utility loses $2,000 a year.",
        "Mini-grids: sales of $6,000 a year cover running costs of $4,000 in total, but some",
        "Home systems: sales of $200 a year cover running costs of $100. Of the investment, $3,400",
        "comes to $97,300 at this plan's tariffs",
        "This applies to: home systems. Costs and incomes differ",
        "at its own. The grid's backups account for $4,200",
        "a modelled 40 more households would join. Paying it lowers the viability gap by $1,200.",
        "990 from the grid and 25 from mini-grids",
        "change the technology of 1 community, with 200 new connections",
        "add $1,400 to the present cost, and take $2 million off the investment",
        "unserved in 400 hours of its hardest year, and the worst in 500",
        "most often August. In its worst month the median one serves 75% of demand",
        "44% of the connections away from today's grid are near ties",  # (90 + 120) / 477
        "1 off-grid community, with 120 connections, could pay for an own line",
        "serve 1,080 customers for $900,000, and save $7,000 a year. Of that investment, $400",
        "grid distance 1, facilities 1, grant needed 2.",  # no site has a road
    ],
)
def test_it_answers_a_director(report, sentence):
    assert sentence in Page(report).said


def test_the_backup_and_the_power_plants_stand_apart_from_the_wires(report):
    _, *rows, plants = Page(report).tables["grid"]
    assert [amount(row[1]) for row in rows] == [35_000, 12_000, 600, 3400, 51_000]
    assert "0.02 MW" in plants[0]
    assert amount(plants[1]) == 20 * sample.findings().settings.grid.plant_cost_per_kw


def test_each_payer_has_a_line(report):
    assert [row[:2] for row in Page(report).tables["payers"]] == [
        ["2027\N{EN DASH}2028 ($)", "Grid"],
        ["Investment", "51,000"],
        ["to connect", "47,600"],
        ["backups for the grid's outages", "3,400"],
        ["Paid by capital grant", "25,500"],
        ["Paid by private or utility finance", "23,000"],
        ["Paid by customers' fees", "2,550"],
        ["Operating subsidy, each year", "2,000"],
        ["Interim home systems, on top of the investment", "9,000"],
    ]


def test_three_tariffs_have_the_gap_at_each(report):
    assert Page(report).column("tariffs", "Grid") == [
        "0.310",
        "0",
        "0.045",
        "30,600",
        "0.250",
        "9,000",
    ]


def test_tiers_sizes_and_lots_are_set_out(report):
    page = Page(report)
    assert page.column("tiers", "Total") == ["7", "360", "120"]
    assert page.column("sizes", "Real sites")[2] == "438"
    customers = sample.result().table("mini_grids")["customers"]
    assert page.column("sizes", "This plan")[::4] == [str(customers.min()), str(customers.max())]
    assert page.column("lots", "Investment ($)") == ["110,000", "51,000", "1,100", "162,000"]


def test_a_roll_out_that_stops_short_keeps_to_one_scope_and_says_so(tmp_path):
    made = sample.findings().programme
    page = with_programme(
        tmp_path, rollout=made.rollout[:2], financing=made.financing.query("year == 1")
    )
    assert "The map shows the whole plan." in page.said
    first_screen = page.said.partition("Each dot")[0]
    assert "$91,000 investment, 2027 $45,500 of it as capital grant" in first_screen
    assert (
        "stops short of the whole plan, which reaches 487 households for $162,000" in first_screen
    )


@pytest.mark.parametrize(("served", "left_out"), [([10, 20, 30, 40, 70], 7), ([], 487)])
def test_households_that_no_option_serves_are_not_in_the_plan(tmp_path, served, left_out):
    made = sample.findings().programme
    usd = made.community_money["capex_usd"]
    money = made.community_money.assign(capex_usd=usd.where(usd.index.isin(served)))
    said = with_programme(tmp_path, community_money=money).said
    assert f"The plan leaves out {left_out} households" in said
    assert "has supply already" not in said


def test_a_share_is_not_set_beside_the_people_of_a_later_year(tmp_path):
    said = with_settings(tmp_path, {"timeline.target_year": 2040}).said
    assert "Supply then reaches 100% of the people in the study" in said


def test_backups_that_are_not_bought_are_said_to_count_in_the_lcoe(tmp_path):
    money = sample.findings().programme.community_money
    sentence = "Its investment does not, as the programme buys none."
    for usd in (np.nan, 500.0):
        page = with_programme(tmp_path, community_money=money.assign(unfunded_backup_usd=usd))
        assert (sentence in page.said) == (usd > 0)


def test_the_later_years_of_a_long_roll_out_are_added_up(tmp_path):
    years = np.arange(18)
    rollout = sample.filled(
        ROLLOUT, 18, year=years, calendar_year=2026 + years, capex_usd=1.0, access_share=years / 20
    )
    page = with_programme(tmp_path, rollout=rollout)
    shown = [page.column("rollout", h)[9:] for h in ("Year", "Investment ($)", "People reached")]
    assert shown == [
        ["2036", "2037\N{EN DASH}2041", "2042\N{EN DASH}2043"],
        ["1", "5", "2"],
        ["50%", "75%", "85%"],
    ]


def test_a_director_gets_three_plain_warnings_and_the_analyst_the_rest(tmp_path):
    always_on = notice("choice.always_on", 500, setting="grid.hours_per_day")
    notes = (sample.note("So."), *(sample.warning(f"Of {n}.", n) for n in (1, 99, 50)), always_on)
    text = Page(written(sample.result(notes=notes), tmp_path)).said
    front, _, annex = text.partition("Annex for the analyst")
    order = ["The plan brings", "always on", "Of 99.", "Of 50.", "Who is reached, and when"]
    assert sorted(order, key=front.index) == order
    for analysts in ("Of 1.", "So.", "grid.hours_per_day"):
        assert analysts in annex and analysts not in front


def test_all_money_is_in_the_local_currency_where_one_is_set(tmp_path):
    money = {"currency.code": "NGN", "currency.per_usd": 1500}
    page = with_settings(tmp_path, money)
    front = page.said.partition("Annex for the analyst")[0]
    assert "investment of NGN 243 million" in front
    assert page.column("tariffs", "Mini-grids")[2] == "675"
    assert "It would take NGN 180 million a year." in front
    assert "$" not in front


def test_the_title_is_the_users(tmp_path):
    page = with_settings(tmp_path, {"publish.title": "Light for <Gulu>"})
    assert "electrification planLight for <Gulu>=East and West, Nigeria" in page.said


def test_the_assumptions_that_matter_most_are_listed(tmp_path, monkeypatch):
    def weightiest(_settings, _code, npc_usd):
        return [Assumption("a.key", 2.0, "Its `meaning`.", npc_usd["mini_grid"] / 1e7, "Label ")]

    monkeypatch.setattr("lastpole.publish.report.study.annex.weightiest_assumptions", weightiest)
    _, row = Page(written(sample.result(), tmp_path)).tables["weightiest"]
    assert row == ["Label a.key", "2", "2.2%"]


def test_only_a_modelled_study_carries_the_warning(report, tmp_path):
    assert "Modelled data: this is not a plan. Village sizes are modelled." in Page(report).text
    real = dataclasses.replace(sample.findings().layers, modelled=None)
    assert "not a plan" not in Page(written(sample.result(layers=real), tmp_path)).text


def test_a_changed_setting_comes_first(report, tmp_path):
    assert "Your settings" not in Page(report).text
    first = with_settings(tmp_path, {"business.loan_years": 12}).tables["settings"][1]
    assert first[0].endswith("business.loan_years")
    assert first[1:] == ["12 years", "Your settings"]


def test_names_stay_text(oddly_named):
    page = Page(oddly_named)
    assert "script" not in page.tags
    assert {row[0] for row in page.tables["regions"][1:-1]} == set(NAMES)
    assert [row[1] for row in page.tables["short-list"][1:]] == NAMES[:2]


@pytest.mark.browser
def test_it_fits_a_laptop_a_phone_and_paper(browser, oddly_named):
    visit = browser.visit(oddly_named)
    assert visit.faults() == []
    assert visit.laptop.on_first_screen == 2
    assert visit.text.startswith("Modelled data: this is not a plan.")
    assert all(name in visit.text for name in NAMES)


@pytest.mark.browser
def test_that_check_catches_each_fault(browser, report, tmp_path):
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/logo.png"
        faults = f'<img src="{address}"><script>console.error("broken")</script>'
        faults += '<p id="wide" style="width:500px;font-size:5px">Small print</p>'
        (tmp_path / "plain.html").write_text(faults)
        (tmp_path / "ours.html").write_bytes(report.read_bytes() + faults.encode())
        plain, ours = (browser.visit(tmp_path / name) for name in ("plain.html", "ours.html"))
        server.shutdown()
    assert plain.requests == [address]
    assert "broken" in str(plain.errors)
    assert {"phone: P wide", "paper: text of 5.0 px"} < set(map(str, plain.faults()))
    # The report's own policy blocks both, and that is an error too.
    assert "Content Security Policy" in str(ours.errors)
    assert asked == ["/logo.png"]
