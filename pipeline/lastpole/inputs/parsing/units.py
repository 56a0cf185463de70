"""Reads the unit in a column's heading, and converts values to the unit of their field."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from lastpole.common.schema import DAYS_PER_YEAR, Floats
from lastpole.inputs.vocabulary.words import as_words


@dataclass(frozen=True)
class Unit:
    """A value in this unit, times `size` plus `zero`, is in the first unit of its `quantity`."""

    name: str
    quantity: str
    size: float
    spelt: str  # a regular expression over a heading's last words, joined
    zero: float = 0.0

    def convert(self, values: Floats, to: Unit) -> Floats:
        """Converts values. An energy with no period is taken to be for the other's period."""
        if self.quantity == ENERGY:
            return values * self.size / UNITS[to.name.partition("/")[0]].size
        return values if self == to else values / (to.size / self.size) + self.zero - to.zero


SUN, POWER, ENERGY, YEARLY_ENERGY = "sunshine", "power", "energy", "energy in a period"
_WH = {
    "kWh": (1, "kwh|kilowatthours?"),
    "Wh": (1e-3, "wh|watthours?"),
    "MWh": (1e3, "mwh"),
    "GWh": (1e6, "gwh"),
}
_PERIODS = {
    "year": (1, "year|yr|annum|a|an|ano"),
    "month": (12, "month|mo|mois|mes"),
    "week": (DAYS_PER_YEAR / 7, "week|wk|semaine|semana"),
    "day": (DAYS_PER_YEAR, "day|d|jour|j|dia"),
}
_HOURS = "(h|hrs?|hours?|heures?|horas?)"
_QUANTITIES: dict[str, dict[str, tuple[float, str] | tuple[float, str, float]]] = {
    "length": {
        "km": (1, "kms?|kilomet(er|re|ro)s?"),
        "m": (1e-3, "m|met(er|re|ro)s?"),
        "miles": (1.609344, "mi|miles?|mil[hl]as?"),
        "feet": (3.048e-4, "ft|feet|pieds|pies"),
    },
    "area": {
        "km2": (1, "km2|sqkm"),
        "ha": (0.01, "has?|hectarea?s?"),
        "m2": (1e-6, "m2|sqm"),
        "acres": (0.00404686, "acres?"),
        "square miles": (2.589988, "mi2|sq(uare)?mi(les?)?"),
        "square feet": (9.290304e-8, "ft2|sq(uare)?(ft|feet)"),
    },
    # Apparent power is taken at a power factor of 1.
    POWER: {
        "kW": (1, "kw[pc]?|kva|kilowatts?"),
        "W": (1e-3, "w[pc]?|va|watts?"),
        "MW": (1e3, "mw[pc]?|mva|megawatts?"),
        "hp": (0.7457, "hp|cv|horsepower"),
    },
    ENERGY: {**_WH},
    YEARLY_ENERGY: {
        f"{energy}/{period}": (size * times, f"({spelt})({per})")
        for energy, (size, spelt) in _WH.items()
        for period, (times, per) in _PERIODS.items()
    },
    "hours of supply": {
        f"h/{period}": (times, f"{_HOURS}({per})") for period, (times, per) in _PERIODS.items()
    },
    "speed": {
        "m/s": (1, "ms1?|mps|msec"),
        "km/h": (1 / 3.6, "kmhr?1?|km?ph"),
        "knots": (0.514444, "kn|kts?|knots?|n(oe|œ)uds|nudos|nos"),
        "mph": (0.44704, "mph"),
    },
    "temperature": {
        "C": (1, "(deg(rees?)?|o)?c|celsius"),
        "F": (5 / 9, "(deg(rees?)?|o)?f|fahrenheit", -160 / 9),
        "K": (1, "k|kelvin", -273.15),
    },
    # All but the first two are energy in each step, which the reader of the steps divides.
    SUN: {
        "W/m2": (1, "w(atts?)?m2"),
        "kW/m2": (1e3, "kwm2"),
        "Wh/m2": (1, "whm2"),
        "kWh/m2": (1e3, "kwhm2"),
        "J/m2": (1 / 3600, "jm2"),
        "kJ/m2": (1 / 3.6, "kjm2"),
        "MJ/m2": (1e3 / 3.6, "mjm2"),
        "J/cm2": (1e4 / 3600, "jcm2"),
    },
    "flow": {
        "m3/s": (1, "m3s1?|cumecs?"),
        "l/s": (1e-3, "ls1?|lps"),
        "m3/h": (1 / 3600, "m3h1?"),
        "cfs": (0.0283168, "cfs|cusecs?|ft3s"),
    },
}
UNITS = {
    name: Unit(name, quantity, *about)
    for quantity, units in _QUANTITIES.items()
    for name, about in units.items()
}
_SPELT = re.compile("|".join(f"(?P<u{n}>{unit.spelt})" for n, unit in enumerate(UNITS.values())))
_OF_FIELD = {"wind": "m/s", "wind_m_s": "m/s", "temperature": "C", "grid_hours": "h/day"}
_OF_FIELD |= dict.fromkeys(("sun", "in_plane", "beam", "diffuse", "reflected"), "W/m2")
_FILLERS = {"per", "par", "por", "in", "en", "em", "unit", "units"}
_MOST_WORDS = 4


def of_field(field: str, role: str) -> Unit | None:
    """Returns the unit in which a field is kept, which most fields end with."""
    if name := _OF_FIELD.get("sun" if (field, role) == ("ghi", "weather") else field):
        return UNITS[name]
    return None if "_per_" in field or field == "ghi" or "_" not in field else split(field)[1]


def choices(unit: Unit) -> list[str]:
    """Names the units that can be converted to this one."""
    return [name for name, other in UNITS.items() if other.quantity == unit.quantity]


def fits(given: Unit, wanted: Unit) -> bool:
    """Tells whether one unit can be converted to the other."""
    return wanted.quantity == (YEARLY_ENERGY if given.quantity == ENERGY else given.quantity)


@lru_cache(maxsize=4096)
def split(heading: str) -> tuple[str, Unit | None]:
    """Parts a heading into its words, and the unit that ends it or stands in brackets."""
    inside = in_brackets(heading)
    # A remark may follow a rate, as in (m/s at 10 m).
    for text in (inside, *re.findall(r"^(\S+/\S+?),? ", inside)):
        if text and (whole := split(f"x {text}"))[1] and whole[0] == "x":
            return " ".join(_words(heading.replace(inside, " "))), whole[1]
    words = _words(heading)
    for start in range(max(len(words) - _MOST_WORDS, 0), len(words)):
        ending = "".join(words[start:])
        # The 10m of wind_speed_10m is a height, and no unit.
        if (found := _SPELT.fullmatch(ending)) and not (
            ending == "m" and words[start - 1].isdigit()
        ):
            return " ".join(words[:start]), [*UNITS.values()][int(str(found.lastgroup)[1:])]
    return " ".join(words), None


def in_brackets(heading: str) -> str:
    """Returns what the heading's last brackets hold."""
    found = re.findall(r"[(\[]([^()\[\]]*)[)\]]", heading)
    return found[-1].strip() if found else ""


def respelt(heading: str) -> list[str]:
    """Writes a heading as it would be in each of the units in which fields are kept."""
    stem, unit = split(heading)
    if unit is None:
        return []
    kept = "kwh" if unit.quantity == ENERGY else choices(unit)[0].lower().replace("/", "")
    others = {"length": ["m"], "area": ["m2"], "hours of supply": ["hours", "hoursperday"]}
    return [f"{stem} {name}" for name in (kept, *others.get(unit.quantity, ()))]


def _words(text: str) -> list[str]:
    return [word for word in as_words([text])[0].as_py().split() if word not in _FILLERS]
