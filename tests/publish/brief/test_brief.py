"""The brief of a district that is screened once, against its GeoPackage."""

import dataclasses
import re
import sqlite3
from contextlib import closing
from fnmatch import filter as matching

import docx
import pytest

import lastpole
from lastpole.common.notices import notice
from lastpole.messages.wording import catalogue
from lastpole.publish.brief import write_brief
from lastpole.publish.language import Language
from lastpole.publish.report.lots.bill import NAMES
from lastpole.publish.report.study.risks import TOPICS, risks
from lastpole.settings.load import with_changes
from tests import district
from tests.publish import sample
from tests.publish.report.reading import amount, three_digits

SCALES = {"": 1, "million": 1e6}


class Read:
    """A brief's text, with plain spaces, and its tables by their first heading."""

    def __init__(self, path):
        self.document = document = docx.Document(path)
        rows = [[[plain(c.text) for c in row.cells] for row in t.rows] for t in document.tables]
        self.tables = {table[0][0]: table for table in rows}
        cells = [cell for table in rows for row in table for cell in row]
        self.text = " ".join([*(plain(one.text) for one in document.paragraphs), *cells])


def plain(text):
    return " ".join(text.replace("\N{BLACK CIRCLE}", "").split())


def of_sample(folder, changes=None, **findings):
    settings = with_changes(sample.findings().settings, changes or {})
    write_brief(sample.result(settings=settings, **findings), folder / "brief.docx")
    return Read(folder / "brief.docx")


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    folder = tmp_path_factory.mktemp("brief")
    layers = district.write(folder / "layers", settlements=district.settlements())
    settings = {"grid.hours_per_day": 16, "publish.title": "Power for Gada"}
    return lastpole.screen("NG", layers=layers, out=folder / "out", settings=settings)


@pytest.fixture(scope="module")
def brief(result):
    return Read(result.path.with_name("NG-brief.docx"))


def query(result, sql):
    with closing(sqlite3.connect(result.path)) as database:
        return database.execute(sql).fetchall()


def stated(brief, before):
    number, scale = re.search(before + r" \$?([\d,.]*\d) ?(million|)", brief.text).groups()
    return amount(number) * SCALES[scale]


@pytest.mark.parametrize(
    ("before", "column"),
    [
        ("brings electricity to", "new_connections"),
        ("for an investment of", "capex_usd"),
        ("A capital grant pays", "capital_grant_usd"),
        ("utility finance", "private_usd"),
        ("customers' fees", "fees_usd"),
        ("needs a subsidy of", "operating_subsidy_usd_year"),
        ("and comes to", "grant_needed_usd"),
        ("Of the investment,", "backup_usd"),
        ("communities, with", "population"),
    ],
)
def test_its_sums_are_those_of_the_communities(result, brief, before, column):
    [(total,)] = query(result, f"SELECT sum({column}) FROM communities")
    assert stated(brief, before) == pytest.approx(three_digits(total)) and total > 0


def test_its_tables_are_those_of_the_geopackage(result, brief):
    sql = "SELECT sum(new_connections), sum(capex_usd) FROM communities GROUP BY technology"
    headings, *rows, _ = brief.tables["Technology"]
    unit = 1e6 if "million" in headings[3] else 1
    for row, (homes, usd) in zip(rows, query(result, f"{sql} ORDER BY technology"), strict=True):
        assert amount(row[1]) == three_digits(homes)
        assert amount(row[3]) == pytest.approx(usd / unit, rel=0.005, abs=0.0005)
    sql = "SELECT calendar_year, access_share, connected_share FROM rollout ORDER BY year DESC"
    year, reached, connected = query(result, sql)[0]
    last = brief.tables["Year"][-1]
    assert (last[0], last[-2], last[-1]) == (str(year), f"{reached:.0%}", f"{connected:.0%}")


def test_it_has_the_users_title_a_map_and_no_name_from_the_code(brief):
    titles = [one.text for one in brief.document.paragraphs if one.style.name == "Title"]
    assert titles == ["Power for Gada"]
    assert len(brief.document.inline_shapes) == 1
    assert not re.findall(r"\w+_\w+|[a-z]+\.[a-z]+|\bnan\b|[{}]", brief.text)


def test_every_item_of_a_real_bill_can_be_translated(result):
    items = {item.partition(", ")[0] for item in result.table("lot_bill")["item"]}
    assert len(items) > 10 and items - {*NAMES, "Solar kit"} == set()


@pytest.mark.parametrize(
    ("language", "sentence"),
    [
        (
            "fr",
            "à 487 ménages d\u2019ici à fin 2028, pour un investissement de 97,3 millions F CFA.",
        ),
        ("pt", "a 487 famílias até ao fim de 2028, com um investimento de 97,3 milhões F CFA."),
    ],
)
def test_it_is_translated_whole(tmp_path, language, sentence):
    changes = {"publish.language": language, "currency.code": "XOF", "currency.per_usd": 600}
    brief = of_sample(tmp_path, changes, notes=(notice("choice.always_on", 100, setting="a.b"),))
    assert sentence in brief.text
    assert re.search("par un modèle|por um modelo", brief.text)
    assert not re.findall(r"\b(?:the|and|of|is|grid)\b|\$", brief.text, re.IGNORECASE)


def test_the_default_title_names_the_region(tmp_path):
    brief = of_sample(tmp_path, {"publish.language": "pt"}, region="Ka\x07no")
    assert brief.document.core_properties.title == "Ka no, Nigéria"


def test_only_a_modelled_study_has_the_warning_on_every_page(tmp_path, brief):
    heads = [
        one.document.sections[0].header.paragraphs[0].text for one in (of_sample(tmp_path), brief)
    ]
    assert heads == ["Modelled data: this is not a plan.", ""]


def test_every_topic_has_a_warning():
    for pattern in " ".join(TOPICS).split():
        assert matching(catalogue(), pattern), pattern


def test_doubtful_data_are_said_however_many_topics_come_first():
    first = ["choice.always_on", "choice.no_grid", "choice.grid_risk", "offgrid.small_sites"]
    codes = [*first, "grid.headroom_modelled", "inputs.unknown_load"]
    result = sample.result()
    result.notices = [dataclasses.replace(notice(code), is_warning=True) for code in codes]
    said = " ".join(risks(result, Language()))
    assert "looks doubtful" in said and "spare capacity" not in said
    assert "gives 6 warnings" in said
