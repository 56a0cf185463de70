"""Tells the unit of irradiance from the size of its values."""

from __future__ import annotations

import numpy as np

from lastpole.common.schema import DAYS_IN_MONTH, DAYS_PER_YEAR, Floats
from lastpole.inputs.checks import plausibility
from lastpole.inputs.parsing.columns import name_key
from lastpole.inputs.parsing.file_log import FileLog

_KWH_PER_DAY = {
    "kWh/m2/day": 1.0,
    "kWh/m2/month": 12 / DAYS_PER_YEAR,
    "kWh/m2/year": 1 / DAYS_PER_YEAR,
    "W/m2": 24 / 1000,
    "Wh/m2/day": 1 / 1000,
    "MJ/m2/day": 1 / 3.6,
}
# Yearly means in kWh/m2/day: what a country's middle site can have, and what any one site can.
_USUAL = (2.2, 7.7)
POSSIBLE = (0.5, 10.0)


def to_daily_kwh(
    log: FileLog, typical: float, at: tuple[float, float], bands: int = 1, declared: str = ""
) -> Floats:
    """Finds the factor for each band that gives kWh/m2/day, from a `typical` value."""
    unit: str | None = log.settings.irradiance_unit
    if unit == "auto":
        spelt = name_key(declared.replace("per", "").replace("-2", "2").replace("-1", ""))
        unit = next((name for name in _KWH_PER_DAY if name_key(name) == spelt), None)
    unit = unit or _detect(log, typical, bands)
    daily = typical * _KWH_PER_DAY[unit]
    if not POSSIBLE[0] <= daily <= POSSIBLE[1]:
        cause = f"irradiance of {typical:g} {unit} is impossible"
        raise log.refusal(cause, "Correct inputs.irradiance_unit, or the file")
    plausibility.check_sunshine(log, daily * DAYS_PER_YEAR, *at, "inputs.irradiance_unit")
    log.fact(f"Irradiance in {unit}: typically {typical:.4g}, or {daily:.2f} kWh/m2 a day.")
    if unit == "kWh/m2/month" and bands == len(DAYS_IN_MONTH):
        return 1 / DAYS_IN_MONTH
    return np.full(bands, _KWH_PER_DAY[unit])


def _detect(log: FileLog, typical: float, bands: int) -> str:
    fitting = [
        u for u, factor in _KWH_PER_DAY.items() if _USUAL[0] <= typical * factor <= _USUAL[1]
    ]
    # One band is no single month. Few places have under 2.8 kWh a day, and many over 2,200 a year.
    ruled_out = {"kWh/m2/month"} if bands == 1 else set()
    if "kWh/m2/year" in fitting:
        ruled_out.add("Wh/m2/day")
    fitting = [unit for unit in fitting if unit not in ruled_out]
    if len(fitting) == 1 and fitting[0] in ("kWh/m2/day", "kWh/m2/month", "kWh/m2/year", "W/m2"):
        return fitting[0]
    if fitting:
        cause = f"irradiance of about {typical:.4g} may be in {' or '.join(fitting)}"
        raise log.refusal(cause, f'Say so with inputs.irradiance_unit, such as "{fitting[0]}"')
    cause = f"values of about {typical:.4g} are not irradiance in any usual unit"
    raise log.refusal(cause, f"Check that it is GHI, or set {log.key('scale')}")
