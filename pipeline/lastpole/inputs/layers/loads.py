"""Reads what kind of customer a facility or a building is, and its own energy and power."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from lastpole.common.schema import DAYS_PER_YEAR, Floats
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.vocabulary.loads import HOME, LOADS
from lastpole.inputs.vocabulary.words import Texts, as_words

_ENERGY = "(demand|energy|consumption|load|consommation|demande|consumo|demanda|energi[ae])"
_PERIODS = {
    "year": ("(per|par|por)?(year|yr|annum|a|an|ano)", "(annual|yearly|annuelle|anual)", 1),
    "month": ("(per|par|por)?(month|mo|mois|mes)", "(monthly|mensuelle|mensu?al)", 12),
    "day": ("(per|par|por)?(day|d|jour|j|dia)", "(daily|journaliere|diari[ao])", DAYS_PER_YEAR),
}
_PEAK = "(peak|max|maximum|rated|installed|pointe|pico|maxima)"
_POWER = "(load|demand|power|puissance|potencia|demanda)"


def energy_fields(prefix: str = "") -> dict[str, str]:
    """Lists the fields of a demand for energy. Each of its headings names the unit and period."""

    def headings(unit: str, per: str, every: str) -> str:
        return f"{_ENERGY}?{unit}{per} {every}{_ENERGY}?{unit}({per})? {_ENERGY}{every}{unit}"

    fields = {f"{prefix}kwh_{name}": headings("kwh", *p[:2]) for name, p in _PERIODS.items()}
    return {**fields, f"{prefix}mwh_year": headings("mwh", *_PERIODS["year"][:2])}


FIELDS = {
    **energy_fields(),
    "peak_kw": f"{_PEAK}{_POWER}?kw {_POWER}(de)?{_PEAK}?kw kw{_PEAK}?",
    "appliances": "custom_specification",
}
LOOK_ALIKES = {
    "kwh|demand|consum(ption|o)|consommation": tuple(energy_fields()),
    "kw$|kva|peak|^load$|^power$|puissance|potencia": ("peak_kw",),
}

NO_CUSTOMER = "its kind is no customer, by inputs.meanings.load"

_APPLIANCE = re.compile(r"(?i)(?:(\d+) ?x [^;]*?)?(\d+(?:\.\d+)?) ?kW(?!h)")
# A second column may say more exactly what the first says in general.
_GENERAL = ("shop", "public")


def kwh_year(rows: Rows, prefix: str = "") -> Floats:
    """Reads the demand in kWh a year; NaN where it is blank or 0."""
    factors = {f"{prefix}kwh_{name}": period[2] for name, period in _PERIODS.items()}
    found = rows.in_one_unit({**factors, f"{prefix}mwh_year": 1000})
    return np.where(found > 0, found, np.nan) if rows.has(*energy_fields(prefix)) else found


def peak_kw(rows: Rows) -> Floats:
    """Reads the peak power in kW, else sums such as "2 x mill (7.5 kW)"; NaN if blank or 0."""
    found = rows.number("peak_kw")
    if rows.has("appliances"):
        codes, texts = pd.factorize(rows.text("appliances").fillna(""))
        sums = [sum(int(n or 1) * float(kw) for n, kw in _APPLIANCE.findall(t)) for t in texts]
        found = np.where(found > 0, found, np.array(sums)[codes])
    return np.where(found > 0, found, np.nan) if rows.has("peak_kw", "appliances") else found


def kinds(rows: Rows, columns: Iterable[pd.Series], hints: Iterable[pd.Series] = ()) -> Texts:
    """Reads each row's kind from its first text that names one; "" if none does.

    `hints`, such as names, do not make a hospital of a clinic: many small ones are called so.
    """
    found = np.full(rows.count, "", dtype=object)
    for texts, trusted in ((columns, True), (hints, False)):
        for words in texts:
            vague = (found == "") | (found == _GENERAL[0]) | (found == _GENERAL[1])
            meaning = rows.meanings(words if trusted else words.where(vague), LOADS)
            exact = (meaning != "") & ~pd.Series(meaning).isin([*_GENERAL, HOME]).to_numpy()
            hospital = (found == "clinic") & (meaning == "hospital")
            found = np.where((found == "") | (vague & exact) | hospital, meaning, found)
    return found


def own_kinds(words: pd.Series) -> Texts:
    """Spells kinds that no vocabulary knows as a catalogue would: "Ice plant" is `ice_plant`.

    A bare number is a code, and names no kind.
    """
    codes, distinct = pd.factorize(words)
    spelt = [text.replace(" ", "_") for text in as_words(distinct).to_pylist()]
    spelt = ["" if text.replace("_", "").isdigit() else text for text in spelt]
    return np.array([*spelt, ""], dtype=object)[codes]
