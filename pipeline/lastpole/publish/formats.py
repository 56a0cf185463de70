"""Numbers and names as people read them. What does not apply is a dash."""

from __future__ import annotations

import calendar
import unicodedata
from typing import TypeAlias, TypeGuard

import pandas as pd
from pandas.api.typing import NAType

from lastpole.settings.sections.business import Currency

Amount: TypeAlias = float | NAType | None
Text: TypeAlias = str | NAType | None

DASH = "\N{EN DASH}"

_SCALES = ((1e9, " bn"), (1e6, " M"), (1e3, " k"))
_WORDS = {"pv": "PV", "ac": "AC", "dc": "DC", "mv": "MV", "hv": "HV", "swer": "SWER"}


def is_known(value: Amount) -> TypeGuard[float]:
    """Tells a number from NaN, NA and None."""
    return bool(pd.notna(value))


def number(value: Amount, decimals: int = 0) -> str:
    """Formats a number with thousands separators."""
    return f"{value:z,.{decimals}f}" if is_known(value) else DASH


def figure(value: Amount) -> str:
    """Formats a number to three significant digits, or as a whole number if that has more."""
    if not is_known(value) or abs(value) >= 100:
        return number(value)
    return f"{round(value, 3):z.3g}"


def dollars(value: Amount, decimals: int = 0) -> str:
    """Formats money, as in $1,234."""
    return DASH if pd.isna(value) else f"${number(value, decimals)}".replace("$-", "-$")


def brief(value: Amount) -> str:
    """Shortens a number, as in 1.23 M, for headlines and axes."""
    if pd.isna(value):
        return DASH
    rounded = float(f"{value:.3g}")
    size, suffix = next((scale for scale in _SCALES if abs(rounded) >= scale[0]), (1, ""))
    return figure(rounded / size) + suffix


def money(usd: Amount) -> str:
    """Shortens a sum for a sentence, as in $1.23 million."""
    if not is_known(usd) or abs(float(f"{usd:.3g}")) < 1e6:
        return dollars(usd)
    return f"${brief(usd)}".replace("$-", "-$").replace(" M", " million").replace(" bn", " billion")


def local(usd: Amount, currency: Currency) -> str:
    """Converts dollars to the local money, as in 450 NGN; a dash if no rate is set."""
    if not is_known(usd) or currency.per_usd is None:
        return DASH
    return f"{figure(usd * currency.per_usd)} {currency.code or 'in local money'}"


def month(number_in_year: Amount) -> str:
    """Names a month from its number, 1 to 12."""
    return calendar.month_name[int(number_in_year)] if is_known(number_in_year) else DASH


def share(part: Amount) -> str:
    """Formats a share for a sentence. Only nothing is 0%, and only everything is 100%."""
    if is_known(part) and 1e-9 < min(part, 1 - part) < 0.01:
        text = percent(part, 1)
        return {"0.0%": "under 0.1%", "100.0%": "over 99.9%"}.get(text, text)
    return percent(part)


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
    """Replaces control characters, which a terminal would obey, with spaces."""
    return "".join(" " if unicodedata.category(letter) == "Cc" else letter for letter in text)
