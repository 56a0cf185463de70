"""Reads what the browser asks for from the address of its request."""

from __future__ import annotations

import math

import numpy as np
from flask import abort, request

from lastpole.common.schema import Bools, Ints
from lastpole.viewer import colouring
from lastpole.viewer.open_results import ABSENT, OpenResults
from lastpole.viewer.places import Filter
from lastpole.viewer.shapes import Window

_DEEPEST_ZOOM = 24


class Query:
    """One request's result, filter, colouring and window. A value that makes no sense is a 400."""

    def __init__(self, results: OpenResults) -> None:
        self._results = results
        self.number = self._result_number("result") or 0
        self.result = results.results[self.number]
        self.places = results.places(self.number)

    def chosen(self) -> Bools:
        """Marks the communities that pass the filter."""
        asked = request.args
        technologies = asked.get("technologies")
        chosen = self.places.matching(
            Filter(
                region=asked.get("region") or None,
                lot=_number("lot"),
                technologies=None if technologies is None else frozenset(technologies.split(",")),
                min_people=_number("min_people"),
                max_people=_number("max_people"),
                min_km=_number("min_km"),
                max_km=_number("max_km"),
            )
        )
        if asked.get("changed") and (before := self.technology_before()) is not None:
            chosen &= before != self.places.technology
        if asked.get("in_view"):
            chosen &= self.window().holds(self.places["lon"], self.places["lat"])
        return chosen

    def technology_before(self) -> Ints | None:
        """Returns each community's technology in the result that it is compared with, if any."""
        other = self._result_number("against")
        if other is None or other == self.number:
            return None
        return self._results.technology_in(other, of=self.number)

    def classes(self) -> colouring.Classes:
        """Sorts the communities into the classes of the legend."""
        colour = request.args.get("colour", colouring.TECHNOLOGY)
        if colour not in colouring.TITLES:
            abort(400, "The map cannot be coloured by that.")
        if colour == colouring.TECHNOLOGY:
            return colouring.by_technology(self.places)
        if colour == colouring.CHANGE:
            before = self.technology_before()
            return colouring.by_change(
                self.places, self.places.technology if before is None else before
            )
        return colouring.by_quantity(self.places, colour, first=self._results.places(0))

    def changes(self, chosen: Bools) -> dict[str, float] | None:
        """Counts the chosen communities, and their people, whose technology has changed."""
        if (before := self.technology_before()) is None:
            return None
        changed = chosen & (before != self.places.technology) & (before != ABSENT)
        people = float(np.nansum(self.places["population"][changed]))
        return {"communities": int(changed.sum()), "population": people}

    def window(self) -> Window:
        """Returns the part of the map on the screen."""
        values = [_number(name) for name in ("west", "south", "east", "north", "zoom")]
        given = [value for value in values if value is not None]
        if len(given) < len(values) or not -2 <= given[-1] <= _DEEPEST_ZOOM:
            abort(400, "Give west, south, east, north and zoom.")
        return Window(*given)

    def _result_number(self, name: str) -> int | None:
        if (number := _number(name)) is None:
            return None
        if number not in range(len(self._results.results)):
            abort(400, "No such result is open.")
        return int(number)


def _number(name: str) -> float | None:
    if not request.args.get(name):
        return None
    value = request.args.get(name, type=float)
    if value is None or not math.isfinite(value):
        abort(400, f"{name} must be a number.")
    return value
