"""Reads who already has supply, from counts, shares, marks or night light."""

from __future__ import annotations

import copy
from collections.abc import Mapping

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Floats
from lastpole.economics.options import MINI_GRID
from lastpole.inputs.checks.cautions import PEOPLE_PER_HOUSEHOLD
from lastpole.inputs.parsing import values
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.vocabulary.loads import GRID, NO_SUPPLY, SUPPLY
from lastpole.inputs.vocabulary.status import CLOSED, PLANNED, PROPOSED, STATUS_IN_NAME
from lastpole.inputs.vocabulary.words import Texts, first_known

NUMBER_OF = "(num|no|n|nb|number|total)?(of)?"
_ACCESS = "(electrified|electrification|elec|access|electricityaccess|connected|acces|acc?eso)"
_ELECTRIFIED = "(electrified|electrifiee?s?|elec?trificad[ao]s?)"
_CONNECTED = "(connected|raccordee?s?|connectee?s?|conectad[ao]s?|ligad[ao]s?)"
_NETWORK = "(electric|electricity|power)?(grid|reseau|rede?)(electrique|elec?trica)?"
_HAS_SUPPLY = f"({_ELECTRIFIED}|{_CONNECTED}({_NETWORK})?|electricity|electricite|elec)"
_HOMES = "(households|hhs?|homes|menages|hogares|viviendas|agregados|familias)"
_PEOPLE = "(pop|population|people|populacao|poblacion)"
_HOURS = "(hours|hrs|heures|horas)"
SHARE_FIELDS = {
    "electrified_population": "elec_pop_calib elec_pop pop(ulation)?(electrified|elec|connected) "
    f"(electrified|elec|connected)(pop|population|people) {NUMBER_OF}{_PEOPLE}{_HAS_SUPPLY}",
    "electrified_share": f"{_ACCESS}(share|rate|fraction|ratio) (share|fraction){_ACCESS} "
    "(taux|taxa|tasa)(electrification|acces|elec?trificac(ao|ion))",
    "electrified_percent": f"{_ACCESS}(rate|share)?(pct|percent|percentage) (pct|percent){_ACCESS} "
    "(taux|taxa|tasa)(electrification|acces|elec?trificac(ao|ion))pct",
}
FIELDS = {
    **SHARE_FIELDS,
    "electrified_households": "(electrified|elec|connected)(households|hhs?) "
    "(households|hhs?)(electrified|elec|connected) existing_connections "
    f"{NUMBER_OF}{_HOMES}{_HAS_SUPPLY} {NUMBER_OF}{_HAS_SUPPLY}{_HOMES} vph_c_elec",
    "electrified": "(is|already)?(electrified|served|supplied|connected) grid_connected on_grid "
    "has_(grid|electricity|power|supply) electricity (electrification|elec)_status elec_start "
    f"existing_grid {_ELECTRIFIED} {_CONNECTED}({_NETWORK})? {_NETWORK}(connection|access) "
    f"access({_NETWORK}|electricity) (acces)?electricite elec?tricidade?",
    "supplied_by": "(supply|electricity|electrification|power)_(type|source) electrified_by "
    "source_(of)?_(supply|electricity|power|electricite) (current|existing)_(supply|technology) "
    "(mode|source|type)_(alimentation|electrification) (fonte|fuente)_elec?tricidade?",
    "onsset_code": "",
    "grid_hours": f"(daily|avg|average|mean)?(grid|supply|electricity|power){_HOURS}(per)?(day)? "
    f"n?{_HOURS}(of)?(grid|supply|electricity|power|gridsupply|fourniture|electricite|service"
    "|suministro|servicio|fornecimento|elec?tricidade?)(per|par|por)?(day|jour|dia)? "
    f"{_HOURS}(per|par|por)(day|jour|dia)",
    "has_night_light": "nightlight_signal lit",
    "night_light": "night_lights ntl",
}
LOOKS_LIKE_SUPPLY = (
    "^elec(?!tion|tor)|electri|eletri|served|connect(ed|ee)|raccord|conectad|(?<!road)access$"
    "|^(has|is.*|on)?grid(status)?$"
)
LOOKS_LIKE_HOURS = (
    "(?<!travel)(?<!sun)hours(?!to)|heures|^horas|outage|blackout|reliab|availability|delestage"
)
STATED = ("electrified", *SHARE_FIELDS, "electrified_households")

SUPPLIED = (
    *("electrified", "served", "supplied", "connected", "électrifié", "électrifiée", "raccordé"),
    *("raccordée", "electrificado", "electrificada", "eletrificado", "eletrificada"),
    *("conectado", "conectada", "ligado", "ligada"),
)
UNSUPPLIED = tuple(f"{no}{word}" for no in ("un", "not", "non", "no", "não") for word in SUPPLIED)
_NONE = ("", NO_SUPPLY)
_AT_A_MINI_GRID_KM = 1.0
_ONSSET_MINI_GRIDS = (4, 9)


def who_has_supply(
    rows: Rows, population: Floats, households: Floats, distances: Mapping[str, Floats]
) -> dict[str, Floats | pd.Series | None]:
    """Reads `electrified_share` and `supplied_by`, with what calibration and night light need."""
    has_figures = rows.has(*SHARE_FIELDS, "electrified_households")
    share = stated_share(rows, population)
    if rows.has("electrified_households"):
        connected = rows.number("electrified_households", counts=True)
        share = _first(share, _part(rows, "electrified_households", connected, households))
    marked, source = marks(rows)
    # Yes beside a count leaves the rest of the place still to be connected.
    share = np.where((marked > 0) & ~(share > 0), marked, _first(share, marked))
    supplied_by = rows.text("supplied_by")
    if source is not None or rows.has("supplied_by", "onsset_code", "mini_grid_km", "mini_grid_m"):
        supplied_by, said = _supplied_by(rows, source, share, distances)
        if not has_figures:
            # "Not on the grid" and "a mini-grid" may both be true.
            share = np.where((said == 1) & (supplied_by != GRID) & (share == 0), 1, share)
        share, marked = _first(share, said), np.fmax(marked, said)
        supplied_by = pd.Series(supplied_by).where((share > 0) & ~np.isin(supplied_by, _NONE))
    lit = is_lit(rows)
    rows.log.says_who_has_supply = bool(np.isfinite(marked).any())
    return {
        "electrified_share": share,
        "supplied_by": supplied_by,
        "night_light": _first(rows.number("night_light", low=-np.inf), lit),
        "lit": np.broadcast_to(np.nan, rows.count) if has_figures else lit,
        "marked": marked,
    }


def has_supply(rows: Rows) -> Bools:
    """Marks the facilities that say yes, or name a source. Any other word is warned of."""
    found = np.zeros(rows.count, dtype=bool)
    for field in filter(rows.has, ("electrified", "supplied_by")):
        answers, unknown = _answers(rows, field)
        words = rows.text(field)
        source = _sources(rows, words.where(unknown))
        has = (answers == 1) | ~np.isin(source, _NONE)
        rows.log.tally(
            "Supply", words[rows.kept], np.where(has, "supplied", "a new load")[rows.kept]
        )
        as_homes = copy.copy(rows)  # each weighs as one household
        as_homes.people = np.broadcast_to(PEOPLE_PER_HOUSEHOLD, rows.count)
        _warn_of_sources(as_homes, unknown & (source == ""), words)
        found |= has
    return found


def is_lit(rows: Rows) -> Floats:
    """Reads 1 or 0 for whether there is night light."""
    return rows.answer("has_night_light", ["nightlight_detected"], ["no_nightlight_detected"])


def grid_hours(rows: Rows) -> Floats:
    """Reads the hours of supply a day."""
    return rows.number("grid_hours", high=24)


def is_at_a_mini_grid(mini_grid_km: Floats, grid_km: Floats, lit_within_km: float) -> Bools:
    """Tells the places whose supply, if they have any, must come from a mini-grid."""
    return (mini_grid_km <= _AT_A_MINI_GRID_KM) & ~(grid_km <= lit_within_km)


def _answers(rows: Rows, field: str) -> tuple[Floats, Bools]:
    """Reads 1 or 0, and marks the other words. The config may give any word or code a meaning."""
    answers, unknown = values.parse_answers(rows.column(field), SUPPLIED, UNSUPPLIED)
    mapped = _is_mapped(rows, rows.text(field)) if rows.log.settings.meanings.supply else False
    return np.where(mapped, np.nan, answers), unknown | mapped


def _is_mapped(rows: Rows, words: pd.Series) -> Bools:
    return rows.meanings(words, SUPPLY, by_rules=False) != ""


def _sources(rows: Rows, words: pd.Series) -> Texts:
    """Reads sources of supply. A "planned mini-grid" or an "abandoned" one supplies nobody."""
    unbuilt = np.isin(STATUS_IN_NAME.meanings(words), (PLANNED, PROPOSED, CLOSED))
    mapped = rows.meanings(words, SUPPLY, by_rules=False)
    return first_known(mapped, np.where(unbuilt, NO_SUPPLY, rows.meanings(words, SUPPLY)))


def _warn_of_sources(rows: Rows, unknown: Bools, words: pd.Series) -> None:
    rows.caution("unknown_supply", unknown, words=words, setting="inputs.meanings.supply")


def _supplied_by(
    rows: Rows, source: Texts | None, share: Floats, distances: Mapping[str, Floats]
) -> tuple[Texts, Floats]:
    """Reads what supplies each place, and 1 or 0 where its own words say that anything does."""
    words = rows.text("supplied_by")
    found = _sources(rows, words)
    if rows.has("supplied_by"):
        unknown = (found == "") & ~values.is_blank(rows.column("supplied_by")) & rows.kept
        if rows.is_named("supplied_by"):
            remedy = "Correct it, or say what it means in inputs.meanings.supply"
            what = "is none of grid, mini_grid, stand_alone and none"
            rows.refuse_any("supplied_by", unknown, what, remedy)
        else:
            _warn_of_sources(rows, unknown, words)
        rows.log.tally("Supply", words[rows.kept], first_known(found, "not said")[rows.kept])
    said = np.where(found == "", np.nan, found != NO_SUPPLY)
    code, reach_km = rows.number("onsset_code"), rows.log.settings.access.lit_within_km
    isolated = (code >= _ONSSET_MINI_GRIDS[0]) & (code <= _ONSSET_MINI_GRIDS[1])
    isolated |= is_at_a_mini_grid(distances["mini_grid_km"], distances["given_grid_km"], reach_km)
    by_distance = np.where(isolated & (share > 0), MINI_GRID, "")
    return first_known(found, "" if source is None else source, by_distance), said


def stated_share(rows: Rows, population: Floats) -> Floats:
    """Reads the share with supply, from a count of people, a share or a percentage."""
    people = rows.number("electrified_population", counts=True)
    share = _part(rows, "electrified_population", people, population)
    return _first(
        _first(share, rows.share("electrified_share")), rows.percent("electrified_percent")
    )


def _part(rows: Rows, field: str, part: Floats, whole: Floats) -> Floats:
    if not rows.has(field):
        return part
    total = field.removeprefix("electrified_")
    rows.refuse_any(field, (part > 0) & np.isnan(whole), f"has no {total} beside it", "Add that")
    exceeds = part > whole * 1.01 + 1
    rows.caution("more_supplied_than_all", exceeds, heading=rows.heading(field), column=field)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.minimum(part / whole, 1)


def marks(rows: Rows) -> tuple[Floats, Texts | None]:
    """Reads `electrified` as yes or no, and the source of supply if any answer names one.

    Shares under this heading are taken as such, but 12 is refused.
    """
    if not rows.has("electrified"):
        return rows.number("electrified"), None
    answers, unknown = _answers(rows, "electrified")
    if not np.any(unknown & rows.kept):
        return answers, None
    numbers = values.parse_numbers(rows.column("electrified"))
    percent = numbers.percent if numbers.percent is not None else False
    shares = numbers.values / np.where(percent, 100, 1)
    words = rows.text("electrified")
    source = _sources(rows, words.where(unknown & (numbers.unreadable | _is_mapped(rows, words))))
    wrong = unknown & (source == "") & ~((shares >= 0) & (shares <= 1))
    remedy = (
        f"If it is a count or a percentage, rename it {' or '.join(list(SHARE_FIELDS)[::2])}. "
        'If it is a word or a code, say for each whether it means "grid" or "none", as in '
        f'inputs.meanings.supply = {{ "{words.iloc[np.argmax(wrong & rows.kept)]}" = "grid" }}'
    )
    rows.refuse_any("electrified", wrong, "is neither yes, no nor a share from 0 to 1", remedy)
    named = np.where(source == "", shares, source != NO_SUPPLY)
    return _first(answers, named), source


def _first(best: Floats, other: Floats) -> Floats:
    return np.where(np.isnan(best), other, best)
