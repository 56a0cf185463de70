"""Numbers and names for the analyst, in English. What does not apply is a dash."""

from __future__ import annotations

import calendar
import re
from typing import TypeAlias, TypeGuard

import pandas as pd
from pandas.api.typing import NAType

from lastpole.common.words import three_figures

Amount: TypeAlias = float | NAType | None
Text: TypeAlias = str | NAType | None

DASH = "\N{EN DASH}"

_SCALES = ((1e12, " tn"), (1e9, " bn"), (1e6, " M"), (1e3, " k"))
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_WORDS = {"pv": "PV", "ac": "AC", "dc": "DC", "mv": "MV", "hv": "HV", "swer": "SWER"}


def is_known(value: Amount) -> TypeGuard[float]:
    """Tells a number from NaN, NA and None."""
    return bool(pd.notna(value))


def number(value: Amount, decimals: int = 0) -> str:
    """Formats a number with thousands separators."""
    return f"{value:z,.{decimals}f}" if is_known(value) else DASH


def figure(value: Amount) -> str:
    """Formats a number to three significant digits, and at most three decimals."""
    if not is_known(value):
        return DASH
    return f"{three_figures(value):z,.3f}".rstrip("0").rstrip(".")


def dollars(value: Amount, decimals: int = 0) -> str:
    """Formats money, as in $1,234."""
    return DASH if pd.isna(value) else f"${number(value, decimals)}".replace("$-", "-$")


def brief(value: Amount) -> str:
    """Shortens a number, as in 1.23 M, for headlines and axes."""
    if not is_known(value):
        return DASH
    rounded = three_figures(value)
    size, suffix = next((scale for scale in _SCALES if abs(rounded) >= scale[0]), (1, ""))
    return figure(rounded / size) + suffix


def month(number_in_year: Amount) -> str:
    """Names a month from its number, 1 to 12."""
    return calendar.month_name[int(number_in_year)] if is_known(number_in_year) else DASH


def percent(part: Amount, decimals: int = 0) -> str:
    """Formats a share as a percentage."""
    return DASH if pd.isna(part) else f"{part:z,.{decimals}%}"


def words(code: Text) -> str:
    """Puts a code such as `pv_battery` in plain words."""
    return (
        DASH if pd.isna(code) else " ".join(_WORDS.get(word, word) for word in str(code).split("_"))
    )


def place_name(name: Text, community_id: int) -> str:
    """Returns a community's own name, or else its number."""
    return f"Community {community_id}" if pd.isna(name) else str(name)


def printable(text: str) -> str:
    """Replaces with spaces the characters that a terminal would obey, or that XML cannot hold."""
    return _UNPRINTABLE.sub(" ", text)
