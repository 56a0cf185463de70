"""Tells a planner which of a study's values are the country's own, and which are only assumed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from lastpole.common import shipped
from lastpole.settings.base import Value
from lastpole.settings.citations import citations
from lastpole.settings.countries import Country, country_figures
from lastpole.settings.files import read_toml
from lastpole.settings.model import Settings
from lastpole.settings.reference import describe

SENSITIVITIES = shipped.CONFIG / "sensitivities.toml"

# The settings that differ most between countries, in a planner's words.
LOCAL = {
    "communities.rural_household_size": "household size",
    "grid.loss_fraction": "grid losses",
    "grid.co2_kg_per_kwh": "grid emissions",
    "grid.generation_cost_per_kwh": "the price of grid energy",
    "diesel.price_per_litre": "the price of diesel",
    "grid.mv_cost_per_km": "the price of MV line",
    "finance.discount_rate": "the discount rate",
    "demand.rural_tier_shares": "demand",
}


class Assumption(NamedTuple):
    """A value for which no source was found.

    `effect` is the share by which the plan's present cost changes, up or down, if it is 10% off.
    """

    key: str
    value: Value
    meaning: str
    effect: float


def country_note(country: Country, settings: Settings) -> str:
    """Says which values are the country's own, which the user's, and which are general."""
    cited = citations(settings, country.code)
    national = [label for key, label in LOCAL.items() if key in cited and cited[key].national]
    general = [label for key, label in LOCAL.items() if key in cited and not cited[key].national]
    configured = [label for key, label in LOCAL.items() if key not in cited]
    figures = country_figures(country.code).values()
    in_use = [one for one in figures if any(key in cited for key in one.keys)]
    national += [one.label for one in in_use if one.label not in national]
    told = {*LOCAL, *(key for one in figures for key in one.keys)}
    if any(cited[key].national for key in cited.keys() - told):
        national.append(f"the rest of {country.code}.toml")
    sentences = [
        f"Values for {country.name} itself: {', '.join(national) or 'none'}.",
        *([f"From your config: {', '.join(configured)}."] if configured else []),
        f"General values, not checked for {country.name}: {', '.join([*general, 'all else'])}.",
    ]
    return " ".join(sentences)


def weightiest_assumptions(
    settings: Settings, code: str, npc_usd: Mapping[str, float], count: int = 5
) -> list[Assumption]:
    """Estimates the assumed values to which a plan's cost is most sensitive, the greatest first.

    `npc_usd` is the plan's present cost by technology. It weighs the effects on each technology
    that were measured on two real studies, so nothing is run again.
    """
    measured, total = read_toml(SENSITIVITIES)["effects"], sum(npc_usd.values())
    found: dict[str, Assumption] = {}
    for entry in describe(settings, code):
        effects = measured.get(entry.family)
        if effects and total > 0 and entry.citation and entry.citation.assumed:
            effect = abs(sum(usd * effects.get(name, 0) for name, usd in npc_usd.items())) / total
            value = entry.value if entry.key == entry.family else "see the entries"
            found[entry.family] = Assumption(entry.family, value, entry.meaning, effect)
    ranked = sorted(found.values(), key=lambda assumption: -assumption.effect)
    return [assumption for assumption in ranked[:count] if assumption.effect > 0]
