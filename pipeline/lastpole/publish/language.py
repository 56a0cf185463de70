"""Sentences, numbers and money in the reader's language.

The translations are gettext catalogues in `locale/`, read as they are, with no build step. A
message is a whole sentence or heading, with its figures in braces. `scripts/translations.py` finds
them by the calls `say(...)`, `say.plural(...)` and `translatable(...)`.
"""

from __future__ import annotations

import datetime
import gettext
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from lastpole.common import words
from lastpole.publish.formats import DASH, Amount, is_known
from lastpole.settings.model import Settings

CATALOGUES = Path(__file__).with_name("locale")

# Portuguese-speaking Africa writes as Portugal does: a billion is "mil milhões", not "bilhão".
_LOCALES = {"en": "en_GB", "fr": "fr_FR", "pt": "pt_PT"}
_MILLION, _BILLION = 1e6, 1e9
_SCALES = {None: 1.0, "million": _MILLION, "billion": _BILLION}
_DOLLARS = re.compile(r"\$(\d(?:[\d,.]*\d)?)(?: (million|billion))?")


def translatable(message: str) -> str:
    """Marks a message for the catalogues where it is written down, to be said later."""
    return message


# The largest sum from which a table takes each unit.
_UNITS = (
    (100 * _BILLION, _BILLION, translatable("{currency} billion")),
    (10 * _MILLION, _MILLION, translatable("{currency} million")),
    (0.0, 1.0, "{currency}"),
)
_NO_OPTION = translatable("No option")
_TECHNOLOGIES = {
    "grid": translatable("Grid"),
    "existing_grid": translatable("Existing grid"),
    "grid_extension": translatable("Grid extension"),
    "mini_grid": translatable("Mini-grids"),
    "stand_alone": translatable("Home systems"),
}


@dataclass(frozen=True)
class Language:
    """Writes for one reader. Call it with an English message, and the values of its braces.

    Figures are rounded to three digits. Money is given in dollars, and is written in `currency`,
    of which a dollar buys `per_usd`.
    """

    code: str = "en"
    currency: str = "USD"
    per_usd: float = 1.0

    @classmethod
    def of(cls, settings: Settings, *, translated: bool = False) -> Language:
        """Takes a study's currency. It is English, unless `translated` asks for the study's own."""
        code, money = settings.publish.language if translated else "en", settings.currency
        if money.per_usd is None:
            return cls(code)
        return cls(code, money.code or "LCU", money.per_usd)  # local currency units

    def __call__(self, message: str, /, **values: object) -> str:
        return _catalogue(self.code).gettext(message).format(**values)

    def plural(self, one: str, many: str, count: float, /, **values: object) -> str:
        """Says the form that suits a count, which it writes in place of `{count}`."""
        message = _catalogue(self.code).ngettext(one, many, round(count))
        return message.format(count=self.count(count), **values)

    def term(self, english: str) -> str:
        """Translates a name from the data, such as an item of a bill. An unknown one stays."""
        return _catalogue(self.code).gettext(english) if english else english

    def technology(self, name: str) -> str:
        """Names a technology, or a kind of supply."""
        return self(_TECHNOLOGIES.get(name, _NO_OPTION))

    def country(self, code: str, english: str) -> str:
        """Names a country."""
        if self.code == "en":
            return english
        from babel import Locale

        return Locale.parse(self.locale).territories.get(code, english)

    def date(self, iso: str) -> str:
        """Writes the day of an ISO 8601 time."""
        from babel.dates import format_date

        return format_date(datetime.date.fromisoformat(iso[:10]), "long", self.locale)

    def years(self, first: object, last: object) -> str:
        """Writes a span of calendar years."""
        return str(first) if first == last else f"{first}{DASH}{last}"

    def listed(self, items: Sequence[str]) -> str:
        """Joins names, as in "a, b and c"."""
        from babel.lists import format_list

        return format_list(items, locale=self.locale)

    def figure(self, value: Amount) -> str:
        """Writes a number in digits: 0.0462, 41.6, 31,500,000."""
        if not is_known(value):
            return DASH
        return self._digits(words.three_figures(value))

    def padded(self, value: float) -> str:
        """Writes all three digits, as in 69.0 and 0.380, so that a column's figures match."""
        value = words.three_figures(value)
        decimals = sum(abs(value) < limit for limit in (1, 10, 100)) if value else 0
        return self._digits(round(value, 3) or value, decimals)

    def exact(self, value: float) -> str:
        """Writes a given number, such as a rate of exchange, with all its digits."""
        return self._digits(value)

    def whole(self, value: Amount) -> str:
        """Writes a count in digits, also where the model's is not a whole number."""
        return self.figure(round(value)) if is_known(value) else DASH

    def count(self, value: Amount) -> str:
        """Writes a count for a sentence. Only English can put "million" straight before a noun."""
        if self.code == "en" and is_known(value):
            return words.rounded(round(value)).replace(" ", "\N{NO-BREAK SPACE}")
        return self.whole(value)

    def share(self, part: Amount) -> str:
        """Writes a percentage. Only nothing is 0%, and only everything is 100%."""
        if not is_known(part):
            return DASH
        english = words.share(part)
        if self.code == "en":
            return english
        bound, _, number = english.rstrip("%").replace(",", "").rpartition(" ")
        return {"under": "< ", "over": "> ", "": ""}[bound] + self.percent(float(number) / 100)

    def percent(self, part: Amount) -> str:
        """Writes a rate to three figures, as in 7.5%."""
        if not is_known(part):
            return DASH
        from babel.numbers import format_percent

        shown = words.three_figures(round(part, 4))
        return format_percent(shown, locale=self.locale, decimal_quantization=False)

    def money(self, usd: Amount) -> str:
        """Writes money for a sentence: $0.045, $21.2 billion, NGN 675; 21,2 milliards $US."""
        if not is_known(usd):
            return DASH
        amount = words.three_figures(usd * self.per_usd)
        if self.code != "en":
            text = f"{self._in_words(amount)} {self.symbol}"
        elif self.currency == "USD":
            text = words.usd(amount)
        else:
            text = f"{self.currency} {words.usd(amount).replace('$', '')}"
        return text.replace(" ", "\N{NO-BREAK SPACE}")

    def converted(self, english: str) -> str:
        """Rewrites the dollars in a sentence that the result holds as finished text."""

        def local(found: re.Match[str]) -> str:
            return self.money(float(found[1].replace(",", "")) * _SCALES[found[2]])

        return english if self.currency == "USD" else _DOLLARS.sub(local, english)

    def amount(self, usd: Amount) -> str:
        """Writes money in digits, for a table whose heading names the currency."""
        return self.padded(usd * self.per_usd) if is_known(usd) else DASH

    def unit(self, usd: Iterable[Amount]) -> MoneyUnit:
        """Chooses one unit for a table's sums of money, so that they can be compared."""
        largest = self.per_usd * max((abs(sum_) for sum_ in usd if is_known(sum_)), default=0)
        size, label = next((size, label) for least, size, label in _UNITS if largest >= least)
        named = self(label, currency=self.symbol).replace("$ ", "$\N{NO-BREAK SPACE}")
        return MoneyUnit(self, size, named)

    @property
    def symbol(self) -> str:
        """The currency's sign."""
        if self.code == "en":
            return "$" if self.currency == "USD" else self.currency
        from babel.numbers import get_currency_symbol

        return get_currency_symbol(self.currency, self.locale)

    @property
    def locale(self) -> str:
        """Whose numbers and dates it writes."""
        return _LOCALES[self.code]

    def _digits(self, value: float, least_decimals: int = 0) -> str:
        decimals = len(f"{value:.6f}".rstrip("0").partition(".")[2])
        decimals = max(decimals, least_decimals)
        if self.code == "en":
            return f"{value:z,.{decimals}f}"
        return _local_digits(value + 0.0, decimals, self.locale)

    def _with_cents(self, amount: float) -> str:
        amount = words.three_figures(amount)
        return self._digits(amount, 2 if abs(amount) < 10 and amount % 1 else 0)

    def _in_words(self, amount: float) -> str:
        """Stops at thousands of millions, since "billion" means more in French and Portuguese."""
        from babel.numbers import format_compact_decimal

        def spelled(value: float) -> str:
            return format_compact_decimal(
                value, format_type="long", locale=self.locale, fraction_digits=2
            )

        if abs(amount) >= 1000 * _BILLION:
            return spelled(5 * _BILLION).replace("5", self._digits(amount / _BILLION))
        return spelled(amount) if abs(amount) >= _MILLION else self._with_cents(amount)


@dataclass(frozen=True)
class MoneyUnit:
    """Writes dollars as so many of a unit, such as "$ million". Call it with a sum."""

    say: Language
    size: float
    label: str

    def __call__(self, usd: Amount) -> str:
        if not is_known(usd):
            return DASH
        amount = usd * self.say.per_usd / self.size
        least = 1 if self.size == 1 else 0.001
        if abs(usd) > 0.5 and abs(amount) < least:
            return f"<{self.say.figure(least)}"
        return self.say.whole(amount) if self.size == 1 else self.say.padded(round(amount, 3))


ENGLISH = Language()


@lru_cache(maxsize=10_000)  # rounded figures repeat, and Babel is slow
def _local_digits(value: float, decimals: int, locale: str) -> str:
    from babel.numbers import format_decimal

    return format_decimal(value, f"#,##0.{'0' * decimals}".rstrip("."), locale)


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    if code == "en":
        return gettext.NullTranslations()
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    with (CATALOGUES / code / "LC_MESSAGES" / "messages.po").open("rb") as file:
        mofile.write_mo(compiled, pofile.read_po(file))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)
