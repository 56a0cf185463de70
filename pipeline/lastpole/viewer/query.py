"""Reads what the browser asks for from the address of its request."""

from __future__ import annotations

import math
from functools import cached_property

from flask import abort, request

from lastpole.common.schema import Bools
from lastpole.viewer import colouring
from lastpole.viewer.changes import Changes
from lastpole.viewer.open_results import OpenResult, OpenResults
from lastpole.viewer.places import Filter
from lastpole.viewer.shapes import Window

_DEEPEST_ZOOM = 24
_RANGES = {"people": "population", "connections": "new_connections", "km": "grid_distance_km"}


class Query:
    """One request's result, filter, colouring and window. A value that makes no sense is a 400.

    A request about a run that a later one has replaced is a 409, on which the page starts afresh.
    """

    def __init__(self, results: OpenResults) -> None:
        self._results = results
        self.shown = self._named("result") or self._first()
        if request.args.get("run", self.shown.run) != self.shown.run:
            abort(409, "A later run has replaced this result.")
        self.result, self.places = self.shown.result, self.shown.places

    def chosen(self) -> Bools:
        """Marks the communities that pass the filter."""
        asked = request.args
        ranges = {
            c: (_number(f"min_{name}"), _number(f"max_{name}")) for name, c in _RANGES.items()
        }
        ranges["lot_id"] = _number("lot"), _number("lot")
        chosen = self.places.matching(Filter(asked.get("region") or None, self.ticked(), ranges))
        if asked.get("changed") and self.changes:
            chosen &= self.changes.changed
        if asked.get("in_view"):
            chosen &= self.window().holds(self.places["lon"], self.places["lat"])
        return chosen

    def ticked(self) -> frozenset[str] | None:
        """Returns the technologies that are asked for, or None for all."""
        technologies = request.args.get("technologies")
        return None if technologies is None else frozenset(technologies.split(","))

    @cached_property
    def changes(self) -> Changes | None:
        """How the result differs from the one that it is compared with, if any."""
        other = self._named("against")
        if other is None or other.key == self.shown.key:
            return None
        order = list(self._results.sources)
        later = order.index(self.shown.key) > order.index(other.key)
        return Changes.between(self.shown, other, shown_is_later=later)

    def classes(self) -> colouring.Classes:
        """Sorts the communities into the classes of the legend."""
        colour = request.args.get("colour", colouring.TECHNOLOGY)
        if colour not in colouring.TITLES:
            abort(400, "The map cannot be coloured by that.")
        if colour == colouring.CHANGE and self.changes:
            return colouring.by_change(self.changes)
        if colour in (colouring.TECHNOLOGY, colouring.CHANGE):
            return colouring.by_technology(self.places)
        return colouring.by_quantity(self.places, colour, first=self._first().places)

    def window(self) -> Window:
        """Returns the part of the map on the screen."""
        values = [_number(name) for name in ("west", "south", "east", "north", "zoom")]
        given = [value for value in values if value is not None]
        if len(given) < len(values) or not -2 <= given[-1] <= _DEEPEST_ZOOM:
            abort(400, "Give west, south, east, north and zoom.")
        return Window(*given)

    def _first(self) -> OpenResult:
        if not self._results.sources:
            abort(404, "There is no result yet.")
        return self._results[next(iter(self._results.sources))]

    def _named(self, name: str) -> OpenResult | None:
        if not (key := request.args.get(name)):
            return None
        if key not in self._results.sources:
            abort(409, "No such result is open.")
        return self._results[key]


def _number(name: str) -> float | None:
    if not request.args.get(name):
        return None
    value = request.args.get(name, type=float)
    if value is None or not math.isfinite(value):
        abort(400, f"{name} must be a number.")
    return value
