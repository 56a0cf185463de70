"""Notices in words, and their order."""

import ast
import re
from pathlib import Path

import pytest

import lastpole
from lastpole import messages
from lastpole.common import words
from lastpole.common.notices import notice
from lastpole.messages import wording
from lastpole.messages.wording import Message
from lastpole.settings.load import flatten, load_settings


@pytest.mark.parametrize(
    ("value", "plain", "dollars"),
    [
        (0, "0", "$0"),
        (0.04617, "0.0462", "$0.0462"),
        (2.5, "2.5", "$2.50"),
        (41.64, "41.6", "$41.60"),
        (999.7, "1,000", "$1,000"),
        (21_027, "21,000", "$21,000"),
        (999_999, "1 million", "$1 million"),
        (31_513_609, "31.5 million", "$31.5 million"),
        (-21_192_795_072, "-21.2 billion", "-$21.2 billion"),
    ],
)
def test_figures_are_rounded_to_three_digits(value, plain, dollars):
    assert (words.rounded(value), words.usd(value)) == (plain, dollars)


@pytest.fixture
def made_up(monkeypatch):
    entries = {
        "a.assumed": Message("assumed", "{n:site|sites} for {cost:usd}.", "Set {setting}."),
        "a.slight": Message("assumed", "", weight=0.1),
        "a.misread": Message("misread", "{names} in {year:exact}: {part:%}."),
        "a.note": Message("note", ""),
    }
    monkeypatch.setattr(wording, "catalogue", lambda: entries)


def test_a_director_gets_the_matter_and_an_analyst_the_setting_too(made_up):
    one = notice("a.assumed", setting="pv.cost_per_kwp", n=1, cost=1_234_567)
    assert messages.says(one) == "1 site for $1.23 million."
    assert messages.for_analyst(one) == "1 site for $1.23 million. Set pv.cost_per_kwp."
    many = notice("a.misread", names=list("ABCDEFG"), year=2031, part=0.9999)
    assert messages.says(many) == "A, B, C, D, E and 2 more in 2031: over 99.9%."


def test_under_one_connection_in_a_hundred_makes_a_note_unless_a_file_may_be_misread(made_up):
    given = [
        notice("a.note", 900),
        notice("a.assumed", 9),
        notice("a.misread", 1),
        notice("a.slight", 500),
        notice("a.assumed", 60),
        notice("a.assumed", 60),
    ]
    ranked = [(one.connections, one.is_warning) for one in messages.ranked(given, 1000)]
    assert ranked == [(60, True), (500, True), (1, True), (900, False), (9, False)]


def test_what_a_director_reads_names_no_setting():
    keys = "|".join(map(re.escape, flatten(load_settings("NG"))))
    named = re.compile(rf"\b({keys})\b|\{{setting\}}")
    assert [code for code, one in wording.catalogue().items() if named.search(one.says)] == []


def test_every_code_in_the_source_has_words_for_the_figures_that_it_is_given():
    faults = []
    for file in Path(lastpole.__file__).parent.rglob("*.py"):
        for call in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if getattr(getattr(call, "func", None), "id", None) != "notice":
                continue
            given = {keyword.arg for keyword in call.keywords}
            if isinstance(call.args[0], ast.Constant) and None not in given:
                message = wording.catalogue()[call.args[0].value]
                wanted = set(re.findall(r"\{(\w+)", message.says + message.advice))
                faults += [(call.args[0].value, name) for name in wanted - given - {"connections"}]
    assert faults == []
