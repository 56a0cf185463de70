"""Tabulates every size worth buying, in rising order, so that choosing is one binary search.

A size table is an array with a size in each column and the fields of a `Part` in its rows. Its
first size is nothing. A size is listed only if nothing larger costs as little.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import TypeVar

import numpy as np

from lastpole.common.schema import Floats
from lastpole.offgrid.equipment import ratings
from lastpole.offgrid.equipment.tables import Part
from lastpole.settings.sections.equipment import Converter, Equipment, EquipmentSettings, Unit

ANY_BUS = 0.0
PART_ROWS = len(Part._fields)

# Every count up to 100, then steps of 1%.
_COUNTS = np.unique(np.ceil(1.01 ** np.arange(2000)))

Kind = TypeVar("Kind", bound=Unit)
OnBus = TypeVar("OnBus", bound=Converter)


class SizeTables:
    """The size tables of one catalogue, each built when it is first needed."""

    def __init__(self, catalogue: Equipment, pv_per_kwp: float, controller_per_kw: float) -> None:
        self._catalogue = catalogue
        self._array_prices = (pv_per_kwp, controller_per_kw)
        self.array = lru_cache(maxsize=None)(self._array)
        self.battery = lru_cache(maxsize=None)(self._battery)
        self.inverter = lru_cache(maxsize=None)(self._inverter)
        self.genset = _size_table(
            [_choices(place, unit, _counts(unit)) for place, unit in self._stock(catalogue.gensets)]
        )

    def _array(self, bus_volts: float, coldest_c: float) -> Floats:
        """Stacks the rows of the modules on those of their controllers."""
        return _size_table(list(self._arrays(bus_volts, coldest_c)), self._array_prices)

    def _arrays(self, bus_volts: float, coldest_c: float) -> Iterator[Floats]:
        """Yields the possible arrays. Strings are as long as allowed, unless there is only one."""
        catalogue = self._catalogue
        for slot, controller in self._on_bus(catalogue.controllers, bus_volts):
            for place, module in self._stock(catalogue.modules):
                lengths = ratings.string_lengths(module, controller, coldest_c, catalogue)
                for series in lengths:
                    each = ratings.strings_per_controller(module, controller, series, catalogue)
                    strings = _counts(module)[: None if series == lengths[-1] else 1]
                    strings = strings[strings <= each * _counts(controller)[-1]]
                    controllers = _choices(slot, controller, np.ceil(strings / max(each, 1)))
                    yield np.vstack([_choices(place, module, strings, series), controllers])

    def _battery(self, lead_acid: float) -> Floats:
        buses = sorted(self._catalogue.buses, key=lambda bus: bus[1])
        starts_kwh = [0, *(kwh for _, kwh in buses[1:]), np.inf]
        banks = []
        for place, unit in self._stock(self._catalogue.batteries):
            for (volts, _), low, high in zip(buses, starts_kwh, starts_kwh[1:], strict=False):
                series = ratings.batteries_in_series(unit, volts)
                if series and (unit.chemistry == "lead_acid") == bool(lead_acid):
                    sizes_on_sale = _choices(place, unit, _counts(unit), series, volts)
                    banks.append(
                        sizes_on_sale[:, (sizes_on_sale[0] >= low) & (sizes_on_sale[0] < high)]
                    )
        return _size_table(banks)

    def _inverter(self, bus_volts: float) -> Floats:
        units = self._on_bus(self._catalogue.inverters, bus_volts)
        return _size_table([_choices(place, unit, _counts(unit)) for place, unit in units])

    def _on_bus(self, units: Mapping[str, OnBus], bus_volts: float) -> list[tuple[int, OnBus]]:
        return [
            (i, unit) for i, unit in self._stock(units) if bus_volts in (ANY_BUS, unit.bus_volts)
        ]

    def _stock(self, units: Mapping[str, Kind]) -> list[tuple[int, Kind]]:
        """Lists the units that may be bought, with their places in the catalogue."""
        allowed = units.keys() & set(self._catalogue.only or ()) or units.keys()
        return [(i, unit) for i, (name, unit) in enumerate(units.items(), 1) if name in allowed]


def size_tables(settings: EquipmentSettings) -> SizeTables:
    """Returns the tables that all calls with the same catalogue and prices share."""
    prices = (settings.pv.cost_per_kwp, settings.electronics.pv_controller_cost_per_kw)
    return _cached(settings.equipment.as_key(), *prices)


@lru_cache(maxsize=8)
def _cached(catalogue_json: str, pv_per_kwp: float, controller_per_kw: float) -> SizeTables:
    return SizeTables(Equipment.model_validate_json(catalogue_json), pv_per_kwp, controller_per_kw)


def _counts(unit: Unit) -> Floats:
    return _COUNTS if unit.max_parallel is None else _COUNTS[unit.max_parallel >= _COUNTS]


def _choices(
    place: int,
    unit: ratings.RatedUnit,
    parallel: Floats,
    series: int = 1,
    bus_volts: float = ANY_BUS,
) -> Floats:
    size = np.round(ratings.unit_size(unit) * series * parallel, 9)
    volts = getattr(unit, "bus_volts", bus_volts)
    return np.array(
        np.broadcast_arrays(size, size * unit.price_factor, place, series, parallel, volts)
    )


def _size_table(choices: Sequence[Floats], prices: Sequence[float] = (1.0,)) -> Floats:
    """Keeps the choices that no larger one undercuts. Of equals, it keeps the fewest units."""
    sizes_on_sale = np.hstack([np.zeros((PART_ROWS * len(prices), 1)), *choices])
    first = Part(*sizes_on_sale[:PART_ROWS])
    # A trace of the size itself keeps the table whole where a price is 0.
    cost = np.round(np.dot(prices, sizes_on_sale[1::PART_ROWS]) + 1e-3 * first.size, 7)
    order = np.lexsort((first.series * first.parallel, cost, -first.size))
    cheapest_larger = np.minimum.accumulate(np.append(np.inf, cost[order]))[:-1]
    return np.ascontiguousarray(sizes_on_sale[:, order[cost[order] < cheapest_larger][::-1]])
