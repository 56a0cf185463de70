"""The short credit that a map must carry when it is passed on."""

from __future__ import annotations

import re

from lastpole.publish.result import Result

_OSM = "© OpenStreetMap contributors (ODbL)"
_OSM_FILE = re.compile(r"\.(osm|pbf)\b", re.IGNORECASE)
_CC_BY = re.compile(r"(?P<owner>[^;]*?) *(?P<licence>CC[ -]BY[^;]*)")


def credit_line(result: Result) -> str:
    """Names the sources whose licences ask for it, in no particular language. May be empty."""
    found: list[str] = []
    for name, credit in result.inputs[["name", "credit"]].fillna("").to_numpy():
        if "OpenStreetMap" in credit or _OSM_FILE.search(name):
            found.append(_OSM)
        found += _attributions(credit)
    return "; ".join(dict.fromkeys(found))


def _attributions(credit: str) -> list[str]:
    """Shortens a credit of the form "source (caveat); source. Caveat; licence; date".

    A licence may name its own source, as in "GeoNames CC BY 4.0".
    """
    while (plain := re.sub(r" *\([^()]*\)", "", credit)) != credit:
        credit = plain
    licence = _CC_BY.search(credit)
    if licence is None:
        return []
    if owner := licence["owner"].strip():
        return [f"{owner} ({licence['licence']})"]
    sources = re.split(r"(?<=\w\w)\. ", credit[: licence.start()])[0].split(";")
    names = [source.split(", ")[0].strip() for source in sources]
    others = [name for name in names if name and not re.match("OpenStreetMap|ODbL", name)]
    return [f"{name} ({licence['licence']})" for name in others]
