import re
from string import Formatter
from typing import get_args

import numpy as np
import pytest
from babel.messages import pofile

from lastpole.publish.language import CATALOGUES, Language
from lastpole.settings.sections.publish import Publish
from scripts.translations import in_the_code

EN, FR, PT = (Language(code) for code in ("en", "fr", "pt"))
CFA = Language("fr", "XOF", 600)
TRANSLATED = set(get_args(Publish.model_fields["language"].annotation)) - {"en"}


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (EN.money(21_192_795_072), "$21.2 billion"),
        (FR.money(21_192_795_072), "21,2 milliards $US"),
        (PT.money(21_192_795_072), "21,2 mil milhões US$"),
        (FR.money(1_250_000), "1,25 million $US"),
        (FR.money(999_700), "1 million $US"),
        (FR.money(162_100), "162 000 $US"),
        (FR.money(0.045), "0,045 $US"),
        (FR.money(2.5), "2,50 $US"),
        (CFA.money(21.2e9), "12 700 milliards F CFA"),
        (Language("en", "NGN", 1500).money(21.2e9), "NGN 31.8 trillion"),
        (Language("pt", "Meticais", 64).money(100), "6 400 Meticais"),
        (EN.count(31_513_609), "31.5 million"),
        (FR.count(31_513_609), "31 500 000"),
        (EN.figure(0.04617), "0.0462"),
        (PT.figure(41.64), "41,6"),
        (FR.amount(0.38), "0,380"),
        (EN.amount(68.97), "69.0"),
        (FR.share(0.666), "67 %"),
        (FR.share(0.9996), "> 99,9 %"),
        (PT.share(0.004), "0,4%"),
        (EN.percent(0.1225001), "12.2%"),
        (FR.date("2026-12-24T20:50"), "24 décembre 2026"),
        (PT.country("MZ", "Mozambique"), "Moçambique"),
        (FR.money(np.nan), "\N{EN DASH}"),
        (FR.plural("lot", "lots", 0), "lot"),
        (PT.plural("lot", "lots", 0), "lotes"),
        (PT.plural("lot", "lots", 1), "lote"),
    ],
)
def test_each_language_has_its_own_numbers(shown, expected):
    assert re.sub(r"\s", " ", shown) == expected


def test_a_table_has_one_unit_and_shows_no_small_sum_as_nothing():
    unit = EN.unit([21.2e9, np.nan, 300])
    assert unit.label.split() == ["$", "million"]
    assert [unit(usd) for usd in (21_192_795_072, 35_140, 300, 0)] == [
        "21,200",
        "0.035",
        "<0.001",
        "0",
    ]


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def fields(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


@pytest.fixture(scope="module")
def wanted():
    return {message.id for message in in_the_code() if message.id}


@pytest.mark.parametrize("code", sorted(TRANSLATED))
def test_every_message_is_translated_with_the_same_figures(code, wanted):
    with (CATALOGUES / code / "LC_MESSAGES" / "messages.po").open("rb") as file:
        catalogue = pofile.read_po(file)
    messages = [message for message in catalogue if message.id]
    assert {message.id for message in messages} == wanted, "run scripts/translations.py"
    assert "model-made" in catalogue.header_comment
    for message in messages:
        assert not message.fuzzy
        for english, translated in zip(forms(message.id), forms(message.string), strict=True):
            assert translated and fields(translated) == fields(english), english
