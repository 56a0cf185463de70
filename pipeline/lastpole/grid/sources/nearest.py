"""Finds the nearest spots at which the grid can be joined."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import cKDTree

from lastpole.common.schema import Floats, Ints
from lastpole.geometry import geo
from lastpole.grid.records import Records
from lastpole.grid.sources.headroom import UNLIMITED, Headroom
from lastpole.grid.sources.listing import AddedLoads
from lastpole.grid.sources.tap_points import HIGH_VOLTAGE, KINDS, nearer, no_tap_points
from lastpole.settings.sections.extension import ExtensionSettings

# A source above this voltage is a substation's high side; its MV side is not known.
_HIGHEST_MV_KV = 50.0
_ON_THE_SPOT_M = 1.0
# A supplied community this near a mapped line hangs on it, and has no headroom of its own.
_ON_A_LINE_KM = 2.0
# Sources with at least these headrooms are offered beside the nearest.
_STRONGER_KW = (30.0, 300.0, 3000.0)
_BY_STRETCH = -1


class GridSources:
    """MV lines, substations, transformers and supplied communities; and high-voltage lines.

    A table's own distances count too, where they are shorter. `supplied` has each community's
    position, `supplied_households`, and `added_kw` for its remaining homes. These `own_loads` come
    first; `own_reinforcement_usd` is the present cost of what they need beyond the headroom.
    """

    def __init__(
        self, layer: pd.DataFrame, supplied: pd.DataFrame, settings: ExtensionSettings
    ) -> None:
        self._grid = grid = settings.grid
        layer = _usable(layer, grid.planned_lines, grid.source_kv)
        substation, line = (layer["kind"].isin([k]).to_numpy(bool) for k in ("substation", "line"))
        mv, hv = (layer["level"].isin([level]).to_numpy(bool) for level in ("mv", "hv"))
        planned, given = layer["planned"].to_numpy(), layer["headroom_kw"].notna().to_numpy()
        self.headroom = Headroom(layer[substation], settings)
        source = np.where(hv & line, UNLIMITED, _BY_STRETCH)
        source[substation] = self.headroom.of_substations
        source[given & ~substation] = self.headroom.of_given(layer[given & ~substation])
        layer = layer.assign(source=source)
        self._joinable = layer[mv | ~line]
        self._built = _Features(layer[(mv | ~line) & ~planned], self.headroom)
        self._planned = _Features(layer[(mv | ~line) & planned], self.headroom)
        self._high = _Features(layer[hv & line], self.headroom, "hv_line")
        self._substations = _Features(layer[substation], self.headroom)

        supplied = supplied.sort_values(["lon", "lat"], kind="stable")
        on_line = self._built.nearest(supplied)
        own = no_tap_points(len(supplied))
        own["lon"], own["lat"], own["community"] = supplied["lon"], supplied["lat"], supplied.index
        own["kv"], own["kind"] = grid.source_kv, KINDS.index("community")
        hangs = on_line["km"] <= _ON_A_LINE_KM
        own["source"] = np.where(hangs, on_line["source"], self.headroom.of_communities(supplied))
        self._supplied, self._communities = own, _SuppliedPlaces(own)
        kw = supplied["added_kw"].to_numpy()
        own_usd = self.headroom.take(own["source"], kw)
        self.own_loads = AddedLoads(np.where(hangs, on_line, own), kw, own_usd)
        self.own_reinforcement_usd = pd.Series(own_usd, supplied.index)

    def today(self, places: pd.DataFrame) -> Records:
        """Finds the nearest TAP_POINT of today's grid, by position or by a given distance."""
        mapped = nearer(self._built.nearest(places), self._communities.nearest(places))
        return self._or_given(mapped, places, "given_grid_km", "given")

    def with_planned(self, places: pd.DataFrame, today: Records) -> Records:
        """Replaces those of `today` with a planned line, where these count and one is nearer."""
        if not self._grid.planned_lines:
            return today
        mapped = nearer(today, self._planned.nearest(places))
        return self._or_given(mapped, places, "given_planned_grid_km", "planned_line")

    def high_voltage(self, places: pd.DataFrame) -> Records:
        """Finds the nearest TAP_POINT on a high-voltage line. Its `kv` is NaN if not known."""
        mapped = self._high.nearest(places)
        if not self._high.empty:
            spots = pd.DataFrame({"lon": mapped["lon"], "lat": mapped["lat"]})
            mapped["substation_km"] = self._substations.nearest(spots)["km"]
        given = no_tap_points(len(places))
        given["km"], given["kind"] = places["given_hv_km"].fillna(np.inf), HIGH_VOLTAGE
        given["kv"] = np.nan
        return nearer(mapped, given)

    def stronger(self, places: pd.DataFrame, nearest: Records) -> tuple[Ints, Records]:
        """Finds farther sources with more headroom than `nearest`. Returns rows, and TAP_POINTs."""
        rows, supplied, options = self._joinable, self._supplied, []
        by_stretch = (rows["source"] == _BY_STRETCH).to_numpy()
        if by_stretch.all():
            options += [self._built.nearest(places)]
        else:
            options += [_Features(rows[by_stretch], self.headroom).nearest(places)]
        for least_kw in _STRONGER_KW:
            strong = self.headroom.table["headroom_kw"] >= least_kw
            features = _Features(rows[~by_stretch & strong[rows["source"]]], self.headroom)
            communities = _SuppliedPlaces(supplied[strong[supplied["source"]]])
            options += [features.nearest(places), communities.nearest(places)]
        found = np.column_stack([nearest, *options])
        found[:, 1:] = np.take_along_axis(found[:, 1:], found["km"][:, 1:].argsort(axis=1), axis=1)
        kw = self.headroom.table["headroom_kw"][found["source"]]
        better = kw[:, 1:] > np.maximum.accumulate(kw, axis=1)[:, :-1]
        row, option = np.nonzero(better & (found["km"][:, 1:] <= self._grid.max_reach_km))
        return row, found[row, option + 1]

    def mapped_km(self, places: pd.DataFrame) -> Floats:
        """Measures the way to the given grid, of any voltage; infinite where none is given."""
        km = np.fmin(self._built.nearest(places)["km"], places["given_grid_km"].to_numpy())
        far = km > _ON_A_LINE_KM
        km[far] = np.minimum(km[far], self.high_voltage(places[far])["km"])
        return km

    def _or_given(self, mapped: Records, places: pd.DataFrame, column: str, kind: str) -> Records:
        if column not in places or not (rows := places[column].to_numpy() < mapped["km"]).any():
            return mapped
        lon, lat, km, substation_km = (
            places[name].to_numpy()[rows] for name in ("lon", "lat", column, "given_substation_km")
        )
        given = no_tap_points(len(km))
        given["km"], given["kv"], given["kind"] = km, self._grid.source_kv, KINDS.index(kind)
        given["source"] = self.headroom.of_stretches(lon, lat, self._grid.source_kv, substation_km)
        mapped[rows] = nearer(mapped[rows], given)
        return mapped


def _usable(layer: pd.DataFrame, planned_too: bool, source_kv: float) -> pd.DataFrame:
    """Selects the GRID rows that count, in an order of their own, and adds the MV side's kV."""
    rows = layer if planned_too else layer[~layer["planned"]]
    rows = rows.iloc[np.argsort(shapely.to_wkb(rows["geometry"].to_numpy()), kind="stable")]
    kv = rows["voltage_kv"].to_numpy()
    mv_kv = np.where((kv > 1) & (kv < _HIGHEST_MV_KV), kv, source_kv)
    return rows.assign(mv_kv=mv_kv).reset_index(drop=True)


class _Features:
    """Some rows of the grid layer, which may be none. `kind` replaces their own."""

    def __init__(self, rows: pd.DataFrame, headroom: Headroom, kind: str | None = None) -> None:
        self.empty, self._rows, self._headroom = rows.empty, rows, headroom
        self._kv = rows["voltage_kv"] if kind == "hv_line" else rows["mv_kv"]
        kinds = rows["kind"].mask(rows["planned"], "planned_line")
        self._kind = pd.Index(KINDS).get_indexer(kinds if kind is None else [kind] * len(rows))

    @cached_property
    def _index(self) -> geo.LineIndex:
        return geo.LineIndex(self._rows["geometry"].to_numpy())

    def nearest(self, places: pd.DataFrame) -> Records:
        """Finds the TAP_POINT on these rows that is nearest to each place."""
        found = no_tap_points(len(places))
        if self.empty or places.empty:
            return found
        near = self._index.nearest(places["lon"].to_numpy(), places["lat"].to_numpy())
        kv, source = self._kv.to_numpy()[near.which], self._rows["source"].to_numpy()[near.which]
        if (rows := source == _BY_STRETCH).any():
            source[rows] = self._headroom.of_stretches(near.lon[rows], near.lat[rows], kv[rows])
        found["lon"], found["lat"], found["kv"], found["source"] = near.lon, near.lat, kv, source
        found["km"] = np.where(near.distance_m < _ON_THE_SPOT_M, 0, near.distance_m / 1000)
        found["kind"] = self._kind[near.which]
        return found


class _SuppliedPlaces:
    """The TAP_POINTs of some supplied communities, which may be none."""

    def __init__(self, points: Records) -> None:
        self._points = points
        self._index = cKDTree(geo.to_xyz(points["lon"], points["lat"]), compact_nodes=False)

    def nearest(self, places: pd.DataFrame) -> Records:
        """Finds the TAP_POINT of the supplied community that is nearest to each place."""
        if not self._index.n:
            return no_tap_points(len(places))
        xyz = geo.to_xyz(places["lon"], places["lat"])
        chord_m, which = self._index.query(xyz, workers=-1)
        found = self._points[which]
        found["km"] = geo.arc_m(chord_m) / 1000
        return found
