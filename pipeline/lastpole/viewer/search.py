"""Finds communities by name or number."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from lastpole.common.schema import Ints
from lastpole.common.spelling import plain_name
from lastpole.viewer.places import Places

_PEOPLE = re.compile(r"\s*\([^()]* people\)$")
_NUMBER = re.compile(r"(?:community )?([0-9]{1,15})")


def find(places: Places, typed: str) -> Ints:
    """Returns the rows that match: whole names first, then the most populous.

    It also reads the wording of its own list, "Konwa, Zamfara (1,200 people)".
    """
    wanted = _PEOPLE.sub("", plain_name(typed))
    name, comma, region = (part.strip() for part in wanted.rpartition(","))
    rows = _by_name(places, wanted)
    if comma:
        codes = [n for n, one in enumerate(places.regions.categories) if region in plain_name(one)]
        named = _by_name(places, name)
        inside = named[np.isin(places.regions.codes[named], codes)] if region else named
        rows = np.concatenate([rows, inside])
    return pd.unique(rows)


def _by_name(places: Places, wanted: str) -> Ints:
    if not wanted:
        return np.empty(0, dtype=int)
    found = places.plain_names[places.plain_names.str.contains(wanted, regex=False)]
    people = places["population"][found.index]
    order = np.lexsort((-people, ~found.str.startswith(wanted), found != wanted))
    number = _NUMBER.fullmatch(wanted)
    numbered = np.flatnonzero(places["community_id"] == (int(number[1]) if number else -1))
    return np.concatenate([numbered, found.index[order]]).astype(int)
