import dataclasses
import re

import openpyxl
import pytest

from lastpole.publish.tables import LAYERS
from lastpole.publish.workbook import prepare_workbook
from lastpole.settings.load import load_settings
from tests.publish import sample


def written(folder, short_listed=2, **overrides):
    programme = sample.findings().programme
    result = sample.result(
        notes=(sample.note("<b>Ọ̀yọ́</b> has no sun."), sample.warning("Many depend on this.")),
        settings=load_settings("NG", overrides=overrides),
        programme=dataclasses.replace(programme, short_list=programme.short_list[:short_listed]),
    )
    (folder / "NG.xlsx").write_bytes(prepare_workbook(result)())
    return openpyxl.load_workbook(folder / "NG.xlsx")


def limits(whole, rows):
    return {"publish.workbook_whole_communities": whole, "publish.workbook_rows": rows}


def column(sheet, heading):
    headings, *rows = sheet.iter_rows(min_row=3, values_only=True)
    return [row[headings.index(heading)] for row in rows]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    return written(
        tmp_path_factory.mktemp("book"), **{"finance.discount_rate": 0.07}, **limits(7, 3)
    )


def test_totals_are_numbers_and_what_does_not_apply_is_blank(book):
    sheet = book["Totals"]
    assert column(sheet, "Technology")[-2:] == ["Home systems", "Total"]
    assert column(sheet, "Investment ($)") == [1000, 50000, 110000, 1100, 162100]
    assert column(sheet, "PV (kWp)") == [None, None, 65, None, 65]
    assert sum(column(book["Summary"], "Investment ($)")) == 162100
    assert sum(column(book["Bills of materials"], "Cost ($)")) == 110000


def test_names_stay_text(book):
    assert set(column(book["Communities"], "Name")) == set(sample.NAMES)
    assert column(book["Bills of materials"], "Name")[1:3] == ["https://x.example", "Mai'adua"]
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)


def test_assumptions_inputs_and_warnings_are_there(book):
    sheet = book["Assumptions"]
    settings = dict(zip(column(sheet, "Setting"), column(sheet, "Value"), strict=True))
    assert settings["finance.discount_rate"] == 0.07
    assert settings["distribution.connect_all"] is False
    assert column(book["Inputs"], "Credit") == ["A, CC0"]
    assert "<b>Ọ̀yọ́</b> has no sun." in column(book["Warnings"], "Text")
    assert all(sheet["A2"].value.startswith("Modelled data") for sheet in book)
    assert not any("Only" in sheet["A2"].value for sheet in book)


def test_the_programme_has_its_sheets_and_warnings_come_next_to_the_totals(book):
    assert book.sheetnames[:2] == ["Totals", "Warnings"]
    assert column(book["Warnings"], "Kind") == ["Warning", "Note"]
    assert "sheet Warnings" in book["Totals"]["A2"].value
    assert column(book["Totals"], "Backup investment ($)") == [400, 3000, None, None, 3400]
    assert sum(column(book["Financing"], "Investment ($)")) == 162100
    assert sum(column(book["Lot bills"], "Cost ($)")) == 162100
    assert column(book["Who pays"], "Capital grant ($)")[:5] == [500, 25000, 55000, 550, 81050]
    assert column(book["Access targets"], "People short") == [369, 0]
    assert column(book["Interconnected mini-grids"], "Name") == ["Ọ̀yọ́"]


def test_a_long_table_keeps_its_chief_rows_and_says_where_the_rest_is(tmp_path):
    book = written(tmp_path, short_listed=0, **limits(6, 3))
    assert column(book["Communities"], "Community") == [70, 40, 30]
    assert "Only 3 of 7 rows" in book["Communities"]["A2"].value
    assert column(book["Bills of materials"], "Community") == [70, 70]
    assert "Only 2 of 4 rows" in book["Bills of materials"]["A2"].value
    assert sum(column(book["Summary"], "Communities")) == 7
    assert "Only" not in book["Summary"]["A2"].value
    assert sum(column(book["Financing"], "Investment ($)")) == 162100


def test_short_listed_sites_are_whole_whatever_the_limit(tmp_path):
    book = written(tmp_path, **limits(6, 1))
    assert column(book["Bills of materials"], "Community") == [70, 70, 40, 40]
    assert column(book["Mini-grids"], "Community") == [70, 40]


def test_all_money_is_in_the_local_currency_where_one_is_set(tmp_path):
    book = written(tmp_path, **{"currency.code": "NGN", "currency.per_usd": 1500})
    assert column(book["Totals"], "Investment (NGN)")[-1] == 162_100 * 1500
    assert column(book["Totals"], "New connections")[-1] == 487
    assert column(book["Tariffs"], "Tariff in the plan (NGN/kWh)")[1] == 675
    assert not [cell.value for sheet in book for cell in sheet[3] if "$" in (cell.value or "")]


def test_the_sign_of_a_dollar_marks_every_column_of_money():
    """The workbook converts by it."""
    money = re.compile(r"_usd|(?<!kwh_)per_kwh|lcoe(?!_margin)")
    for layer in LAYERS.values():
        for name, one in layer.columns.items():
            assert "$" in one.label or "_local" in name or not money.search(name), name
