"""Finds a country by its ISO 3166 code, and its published figures."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import pycountry

from lastpole.common import shipped
from lastpole.errors import InputError, Problem
from lastpole.settings.files import read_toml

TABLE = shipped.CONFIG / "countries.toml"


@dataclass(frozen=True)
class Country:
    """A country's two codes and everyday name."""

    code: str
    alpha_3: str
    name: str


@dataclass(frozen=True)
class Figure:
    """A published figure of one country, and the keys of the settings that it sets."""

    label: str
    value: float
    source: str
    keys: tuple[str, ...]


@cache
def country_figures(code: str) -> dict[str, Figure]:
    """Reads a country's row of config/countries.toml, by the figures' names. It may be empty."""
    table = read_toml(TABLE)
    figures = {}
    for name, (value, year) in table["countries"].get(code, {}).items():
        about = table["figures"][name]
        source = f"{about['source']}, {year}, {about['basis']}"
        figures[name] = Figure(about["label"], value, source, tuple(about["sets"]))
    return figures


def find_country(code: str) -> Country:
    """Finds the country with this two- or three-letter code, in any letter case."""
    letters = code.strip().upper()
    found = pycountry.countries.get(alpha_2=letters) or pycountry.countries.get(alpha_3=letters)
    if found is not None:
        return Country(found.alpha_2, found.alpha_3, getattr(found, "common_name", found.name))
    try:
        meant = pycountry.countries.lookup(code)
        remedy = f"Write {meant.alpha_2} for {meant.name}"
    except LookupError:
        remedy = "Give two or three letters, such as NG or NGA for Nigeria"
    raise InputError(Problem(f"country '{code}'", "this is no ISO 3166 code", remedy))
