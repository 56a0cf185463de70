"""Recognises the tables of OnSSET, the DRE Atlas and GRID3, and picks among their columns."""

from __future__ import annotations

import re
from collections.abc import Sequence

from lastpole.inputs.parsing.columns import name_key
from lastpole.inputs.parsing.rows import Rows

ONSSET, DRE_ATLAS, GRID3 = "OnSSET", "the DRE Atlas", "GRID3"

# A table is a publisher's if it has two of these columns.
_OWN_COLUMNS = {
    ONSSET: r"[xy]deg|gridcellarea|elecpop(calib)?|currentmvlinedist|popstartyear|elecstart"
    r"|finaleleccode\d+",
    DRE_ATLAS: "geohash|pvvalue|distancetogridlighttargets|numconnections|hullarea|admincgaz1"
    "|distanceto.*transmissionlines|demandconnection|hasnightlight|distmainroadkm",
    GRID3: "mgrscode|buildingcount|popunadj|type|setname",
}
# What the publisher's own model has worked out, and a screening works out afresh.
_MODELLED = {
    ONSSET: r".*demand.*|tier|(final)?eleccode\d+|elec(status|order|start|pop).*"
    r"|electrificationorder|pop(startyear|\d{4})?|.*(connections|energy|lcoe|investment|capacity|overall).*"
    r"|min.*dist.*|mvconnectdist|(grid|mg|sa)[a-z]*\d{4}",
    DRE_ATLAS: "demand.*",
}


def publisher_of(headings: Sequence[str]) -> str | None:
    """Tells whose table has these headings."""
    names = set(map(name_key, headings))
    for publisher, own in _OWN_COLUMNS.items():
        if sum(bool(re.fullmatch(own, name)) for name in names) > 1:
            return publisher
    return None


def preferred_headings(headings: Sequence[str]) -> dict[str, str]:
    """Picks the headings that the usual ones would get wrong; "" leaves a field unread."""
    by_name, publisher = {name_key(h): h for h in headings}, publisher_of(headings)
    chosen = _of_one_year(by_name, any_year_will_do=publisher == ONSSET)
    if publisher == ONSSET:
        chosen["tier"] = ""  # a scenario's target
        codes, people = _by_year(by_name, "finaleleccode"), _by_year(by_name, "pop")
        if codes and min(codes) <= min(people, default=0):  # a later year's is a plan
            chosen["onsset_code"] = codes[min(codes)]
    if publisher == DRE_ATLAS and "numconnections" in by_name:
        chosen["buildings"] = by_name["numconnections"]  # those of 15 m2 or more
    return chosen


def recognise(rows: Rows) -> str | None:
    """Says whose table this is, and which of its columns are passed over on purpose."""
    sheet, log = rows.sheet, rows.log
    publisher = publisher_of(sheet.table.headings)
    if publisher:
        log.fact(f"Recognised as a table of {publisher}.")
    modelled = _MODELLED.get(publisher or "", "(?!)")
    sheet.passed_over |= {h for h in sheet.unused() if re.fullmatch(modelled, name_key(h))}
    of_demand = [h for h in sheet.unused() if re.search("demand|^tier$", name_key(h))]
    if of_demand := [heading for heading in of_demand if heading in sheet.passed_over]:
        tier = next((h for h in of_demand if name_key(h) == "tier"), None)
        said = {"publisher": publisher, "headings": of_demand, "setting": log.key("columns")}
        log.note("modelled_tier" if tier else "modelled_demand", tier=tier, **said)
    if publisher == ONSSET and rows.has("population") and rows.has("electrified_population"):
        people, supplied = rows.heading("population"), rows.heading("electrified_population")
        if (name_key(people), name_key(supplied)) not in _pairs(sheet.table.headings):
            log.caution("different_years", headings=[people, supplied], setting=log.key("columns"))
    return publisher


def _pairs(headings: Sequence[str]) -> list[tuple[str, str]]:
    """Lists the names of people and of people with supply that are of one year, best first.

    ElecPopCalib is of the start year: that of the first FinalElecCode, unless that comes later
    than the first population.
    """
    names = {name_key(heading): heading for heading in headings}
    people, supplied = _by_year(names, "pop(?:ulation)?"), _by_year(names, "elecpop")
    pairs = [("popstartyear", "elecpopcalib")]
    years = [*people, *_by_year(names, "finaleleccode")]
    if years and min(years) in people and "popstartyear" not in names:
        pairs.append((name_key(people[min(years)]), "elecpopcalib"))
    dated = [(name_key(people[y]), name_key(supplied[y])) for y in sorted(people) if y in supplied]
    at_start = dated[:1] if dated and min(supplied) == min(years) else []
    pairs += [*at_start, ("pop", "elecpop"), *dated]
    return [pair for pair in pairs if names.keys() >= set(pair)]


def _of_one_year(by_name: dict[str, str], *, any_year_will_do: bool) -> dict[str, str]:
    if pairs := _pairs(list(by_name.values())):
        people, supplied = pairs[0]
        return {"population": by_name[people], "electrified_population": by_name[supplied]}
    people_by_year = _by_year(by_name, "pop(?:ulation)?")
    if any_year_will_do and people_by_year and not by_name.keys() & {"popstartyear", "pop"}:
        return {"population": people_by_year[min(people_by_year)]}
    return {}


def _by_year(by_name: dict[str, str], stem: str) -> dict[int, str]:
    found = ((re.fullmatch(rf"{stem}((?:19|20)\d\d)", name), h) for name, h in by_name.items())
    return {int(year[1]): heading for year, heading in found if year}
