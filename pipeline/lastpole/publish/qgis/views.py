"""The ways of colouring communities: by technology, LCOE, distance, margin or year."""

from __future__ import annotations

from collections.abc import Callable
from decimal import ROUND_CEILING, Context
from functools import partial
from itertools import pairwise
from xml.etree.ElementTree import Element

import numpy as np
import pandas as pd

from lastpole.common.schema import Floats
from lastpole.economics.options import TECHNOLOGIES
from lastpole.publish import palette
from lastpole.publish.palette import ALERT, COLOURS
from lastpole.publish.qgis.symbols import categories, rules

ColouredSymbol = Callable[[str], Element]
Describe = Callable[[float, float], str]  # names a class from its two limits

TECHNOLOGY, LCOE, BREAK_EVEN, BUILD_YEAR = "Technology", "LCOE", "Break-even distance", "Build year"
MARGIN = "Near ties"


def view_renderers(
    communities: pd.DataFrame, base_year: int
) -> dict[str, Callable[[ColouredSymbol], Element]]:
    """Makes, for each view, a call that builds its renderer from one kind of symbol."""

    def by_amount(column: str, describe: Describe) -> Callable[[ColouredSymbol], Element]:
        values = communities[column].dropna().to_numpy(float)
        return partial(_by_amount, column, _limits(values), describe)

    return {
        TECHNOLOGY: by_technology,
        LCOE: by_amount("lcoe", partial(_range, "$/kWh")),
        BREAK_EVEN: by_amount("break_even_km", partial(_range, "km")),
        MARGIN: _by_margin,
        BUILD_YEAR: by_amount("build_year", partial(_years, base_year)),
    }


def by_technology(dot: ColouredSymbol) -> Element:
    classes = {name: (palette.LABELS[name], dot(COLOURS[name])) for name in TECHNOLOGIES}
    return categories("technology", classes)


def _by_amount(
    column: str, limits: list[float], describe: Describe, dot: ColouredSymbol
) -> Element:
    """Builds a class up to each of the limits; darker is more."""
    field = f'"{column}"'
    steps = np.rint(np.linspace(0, len(palette.RAMP) - 1, len(limits))).astype(int)
    classes = {
        f"{field} > {low} AND {field} <= {high}": (
            describe(max(low, 0), high),
            dot(palette.RAMP[step]),
        )
        for (low, high), step in zip(pairwise([-1.0, *limits]), steps, strict=True)
    }
    return rules(classes | {f"{field} IS NULL": ("Does not apply", dot(palette.FAINT))})


def _by_margin(dot: ColouredSymbol) -> Element:
    """Builds classes of the runner-up's extra cost; darker is closer."""
    classes = {
        f'"lcoe_margin" >= {low} AND "lcoe_margin" < {high}': (label, dot(colour))
        for low, high, label, colour in (
            (-1, 0, "Forced or supplied: not the cheapest", ALERT),
            (0, 0.05, "Next option costs under 5% more", palette.RAMP[5]),
            (0.05, 0.1, "5% to 10% more", palette.RAMP[3]),
            (0.1, 0.25, "10% to 25% more", palette.RAMP[1]),
            (0.25, 1e9, "Over 25% more", palette.RAMP[0]),
        )
    }
    return rules(classes | {'"lcoe_margin" IS NULL': ("No other option", dot(palette.FAINT))})


def _limits(values: Floats) -> list[float]:
    """Finds quantiles, rounded up to two digits. Zero is a class of its own where it occurs."""
    zero, above = [0.0] * bool((values <= 0).any()), values[values > 0]
    shares = np.linspace(0, 1, len(palette.RAMP) + 1 - len(zero))[1:]
    found: list[float] = np.quantile(above, shares, method="lower").tolist() if len(above) else []
    upward = Context(prec=2, rounding=ROUND_CEILING)
    return sorted({*zero, *(float(upward.create_decimal(f"{limit}")) for limit in found)})


def _range(unit: str, low: float, high: float) -> str:
    if not high:
        return f"0 {unit}"
    return f"{low:g} to {high:g} {unit}" if low else f"Up to {high:g} {unit}"


def _years(base_year: int, after: float, last: float) -> str:
    first, last = base_year + after + 1, base_year + last
    return f"{last:g}" if last == first else f"{first:g} to {last:g}"
