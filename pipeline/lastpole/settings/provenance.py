"""Tells a planner which of a study's values are the country's own, and which are only assumed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from lastpole.common import shipped
from lastpole.common.notices import Notice, notice
from lastpole.settings.base import Value
from lastpole.settings.countries import Country
from lastpole.settings.files import read_toml
from lastpole.settings.model import Settings
from lastpole.settings.schema import describe

SENSITIVITIES = shipped.CONFIG / "sensitivities.toml"


class Assumption(NamedTuple):
    """A value for which no source was found.

    `effect` is the share by which the plan's present cost changes, up or down, if it is 10% off.
    """

    key: str
    value: Value
    meaning: str
    effect: float
    label: str


def country_notice(country: Country, settings: Settings) -> Notice:
    """Says which figures among the basic settings are the country's own, and which are general."""
    basic = [one for one in describe(settings, country.code) if one.basic]
    cited = [(one.label, one.citation) for one in basic if one.kind == "number" and one.value]
    national = [label for label, citation in cited if citation and citation.national]
    general = [label for label, citation in cited if citation and not citation.national]
    code = "settings.some_national" if national else "settings.none_national"
    return notice(code, country=country.name, national=national, general=general)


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
            found[entry.family] = Assumption(
                entry.family, value, entry.meaning, effect, entry.full_label
            )
    ranked = sorted(found.values(), key=lambda assumption: -assumption.effect)
    return [assumption for assumption in ranked[:count] if assumption.effect > 0]
