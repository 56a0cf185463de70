"""How use runs through the day and over the years, and the peaks that follow."""

from __future__ import annotations

import numpy as np

from lastpole.common.schema import HOURS_PER_YEAR, Floats
from lastpole.demand.tables import CLASSES
from lastpole.settings.sections.demand import Demand, DemandSettings


def growth_by_year(demand: Demand, years: int) -> Floats:
    """Computes what the first year's use is multiplied by in each year of the horizon."""
    rates, step = np.atleast_1d(demand.growth_per_year), np.arange(years - 1)
    rate = rates[np.minimum(step, len(rates) - 1)] * (step < demand.growth_years)
    return np.cumprod(np.append(1.0, 1.0 + rate))


def class_shapes(
    classes: tuple[str, ...], measured: Floats | None, settings: DemandSettings
) -> Floats:
    """Builds each class's hourly shape, with a mean of 1.

    A `measured` profile replaces the shapes of the standard classes. The catalogue's keep theirs.
    """
    days = settings.demand.shapes
    standard = [*[days.basic_home] * 2, *[days.home] * 3, days.business, days.school, days.clinic]
    rows = [np.array(day) if measured is None else measured for day in standard]
    rows += [np.resize(settings.loads[k].shape, len(rows[0])) for k in classes[len(CLASSES) :]]
    shapes = np.array(rows, dtype=float)
    return shapes / shapes.mean(axis=1, keepdims=True)


def hourly_peak_kw(kwh: Floats, shapes: Floats) -> Floats:
    """Finds the highest hourly mean of each row of yearly kWh by class.

    That is the peak which very many such customers would have.
    """
    if not np.ptp(shapes[: len(CLASSES)], axis=0).any():
        # A measured year is shared by these classes, so only each hour's highest day can peak.
        shapes = shapes.reshape(len(shapes), -1, 24).max(axis=1)
    peak_kwh = np.zeros(len(kwh))
    for hour in shapes.T:
        np.maximum(peak_kwh, np.einsum("sc,c->s", kwh, hour), out=peak_kwh)
    return peak_kwh / HOURS_PER_YEAR
