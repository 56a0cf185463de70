"""The result of a study, in memory or in its GeoPackage."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from lastpole.common import words
from lastpole.common.notices import Notice
from lastpole.common.schema import Table, real, text
from lastpole.errors import InputError, Problem
from lastpole.geometry import geo, wkb
from lastpole.inputs.tables import Bounds
from lastpole.publish import graphs
from lastpole.publish.columns import RUN
from lastpole.publish.geopackage import reading, run_record, upgrade
from lastpole.publish.tables import FORMAT_VERSION, LAYERS, POINT, Layer
from lastpole.settings.countries import Country, find_country
from lastpole.settings.load import stored_settings
from lastpole.settings.model import Settings

if TYPE_CHECKING:
    import networkx as nx

Stream = Callable[[], Iterable[pd.DataFrame]]

_READABLE = [str(version) for version in range(1, FORMAT_VERSION + 1)]
_NAMED_SHARE = 0.99
_PASSED_THROUGH = "As in the settlements file."
_REMEDY = "Give the .gpkg file that `lastpole screen` wrote"


class Result(Mapping[str, pd.DataFrame]):
    """The layers by name, or as attributes: `result["communities"]` or `result.communities`.

    A layer with geometry is a GeoDataFrame in EPSG:4326. `path` is the GeoPackage, once there is
    one; what is not in memory is read from it when first asked for.
    """

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __init__(
        self,
        tables: Mapping[str, pd.DataFrame],
        streams: Mapping[str, Stream] | None = None,
        path: Path | None = None,
    ) -> None:
        self.path = path
        self._absolute = path and path.absolute()
        self._tables = dict(tables)
        self._streams = dict(streams or {})
        self._frames: dict[str, pd.DataFrame] = {}
        self._records: dict[str, dict[str, str | None]] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._frames:
            self._frames[name] = _with_geometry(name, self.table(name))
        return self._frames[name]

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name not in LAYERS:
            raise AttributeError(f"a result has no '{name}'; its layers are {', '.join(LAYERS)}")
        return self[name]

    def __contains__(self, name: object) -> bool:
        return name in LAYERS

    def __iter__(self) -> Iterator[str]:
        return iter(LAYERS)

    def __len__(self) -> int:
        return len(LAYERS)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *LAYERS]

    def __repr__(self) -> str:
        return f"<Result for {self.facts['country_name']}: {self.path or 'not written'}>"

    def layer(self, name: str) -> Layer:
        """Describes a layer, with any columns that this study passed through from its input."""
        layer, headings = LAYERS[name], self._recorded(run_record.COLUMN)
        if not headings or name in self._streams:
            return layer
        if self._absolute is not None and self._is_stored(name):
            dtypes = reading.stored_columns(self._absolute, name)
        else:
            dtypes = self._tables[name].dtypes.to_dict()
        kept = {
            column: (real if dtypes[column] == "float64" else text)(str(heading), _PASSED_THROUGH)
            for column, heading in headings.items()
            if column in dtypes
        }
        return replace(layer, columns=Table(**layer.columns, **kept))

    def table(self, name: str, columns: Sequence[str] | None = None) -> pd.DataFrame:
        """Returns a layer as a plain table, which is quicker: points are just `lon` and `lat`."""
        if self._is_stored(name):
            return self._read(name, columns)
        if name in self._streams:
            parts = map(wkb.unpacked, self.parts(name))
            whole = pd.concat([LAYERS[name].blank(), *parts], ignore_index=True)
        else:
            whole = self._tables[name]
        return whole if columns is None else whole[list(columns)]

    def select(self, name: str, /, **equal: int | str) -> pd.DataFrame:
        """Returns the rows of `table(name)` that hold these values, such as `community_id=7`."""
        if self._is_stored(name):
            return self._read(name, equal=equal)
        table = self.table(name)
        for column, value in equal.items():
            table = table[table[column].isin([value])]
        return table.reset_index(drop=True)

    def within(
        self, name: str, bounds: Bounds, columns: Sequence[str] | None = None
    ) -> pd.DataFrame:
        """Returns the rows that meet a box, given in degrees as west, south, east, north."""
        if self._is_stored(name):
            return self._read(name, columns, bounds=bounds)
        meets = shapely.intersects(self[name].geometry.to_numpy(), shapely.box(*bounds))
        return self.table(name, columns)[meets].reset_index(drop=True)

    def network(self, community_id: int) -> nx.DiGraph:
        """Returns a village's `lv_lines` as a graph from the source `S`; edges have `length_m`."""
        community_id = int(community_id)
        lines = self.select("lv_lines", community_id=community_id)
        if lines.empty:
            raise InputError(Problem(self.path or self.title, *self._why_undrawn(community_id)))
        poles = self.select("poles", community_id=community_id)
        return graphs.village_network(community_id, lines, poles)

    def feeder(self, name: str) -> nx.DiGraph:
        """Returns a feeder's `mv_lines` as a graph from the node `grid`; edges have `length_m`."""
        lines = self.select("mv_lines", feeder=str(name))
        if lines.empty:
            known = self.table("mv_lines", ["feeder"])["feeder"].unique()
            remedy = "The plan builds no MV line"
            if len(known):
                remedy = f"Give a name from the column feeder of mv_lines, such as {known[0]}"
            raise InputError(Problem(self.path or self.title, f"it has no feeder {name}", remedy))
        return graphs.feeder(str(name), lines)

    def parts(self, name: str) -> Iterable[pd.DataFrame]:
        """Returns `table(name)` in pieces, for writing. Their geometry may be packed as WKB."""
        return self._streams[name]() if name in self._streams else [self.table(name)]

    def written_to(self, path: Path) -> None:
        """Records the GeoPackage, from which village lines, poles and homes are then read."""
        self.path, self._absolute = path, path.absolute()
        self._streams.clear()

    @property
    def facts(self) -> dict[str, str | None]:
        """`version`, `country`, `region`, `date` and the like."""
        return self._recorded(run_record.STUDY)

    @property
    def country(self) -> Country:
        """The country studied."""
        return find_country(str(self.facts["country"]))

    @cached_property
    def region(self) -> str | None:
        """The region asked for, or else the few regions that hold nearly all the people."""
        if self.facts["region"]:
            return self.facts["region"]
        summary = self.table("summary", ["region", "population"])
        people = summary.groupby("region")["population"].sum()
        nearly_all = people.sum() >= _NAMED_SHARE * summary["population"].sum()
        return words.listed(list(people.index)) if nearly_all and 0 < len(people) <= 3 else None

    @property
    def title(self) -> str:
        """The study's `publish.title`, or else the place, such as "Kano, Nigeria"."""
        own = json.loads(self._recorded(run_record.SETTING).get("publish.title") or "null")
        return own or ", ".join(filter(None, (self.region, self.facts["country_name"])))

    @property
    def modelled(self) -> str | None:
        """What is not real in the inputs, if they are the starter set."""
        return self.facts["modelled"]

    @cached_property
    def notices(self) -> tuple[Notice, ...]:
        """The `notes` as data, in the same order: each has a code, its figures and its remedy."""
        sentences, data = self._recorded(run_record.WARNING), self._recorded(run_record.NOTICE)
        return run_record.stored_notices(sentences, data)

    @property
    def notes(self) -> tuple[str, ...]:
        """All that the run told the planner, with the `cautions` first."""
        return tuple(filter(None, self._recorded(run_record.WARNING).values()))

    @property
    def cautions(self) -> tuple[str, ...]:
        """The notes that can change the plan, those on which most connections depend first."""
        notes = self._recorded(run_record.WARNING).items()
        return tuple(str(note) for key, note in notes if key.startswith(run_record.CAUTION))

    @property
    def inputs(self) -> pd.DataFrame:
        """The `role`, `name`, `sha256`, `rows` and `credit` of each file that was read."""
        facts = self._recorded(run_record.INPUT)
        roles = dict.fromkeys(key.split(".")[1] for key in facts)
        rows = [
            [r, *(facts[f"input.{r}.{fact}"] for fact in run_record.INPUT_FACTS)] for r in roles
        ]
        table = pd.DataFrame(rows, columns=["role", *run_record.INPUT_FACTS])
        return table.astype({"rows": "Int64"})

    @property
    def unused_columns(self) -> pd.DataFrame:
        """The `role` and `name` of the file, the `heading` and some `samples` of each."""
        rows = [
            {"role": key.split(".")[1], **json.loads(str(value))}
            for key, value in self._recorded(run_record.UNUSED).items()
        ]
        return pd.DataFrame(rows, columns=["role", "name", "heading", "samples"])

    @cached_property
    def settings(self) -> Settings:
        """The settings that the study ran with, also those that its release did not have."""
        recorded = self._recorded(run_record.SETTING)
        return stored_settings({key: json.loads(str(v)) for key, v in recorded.items()})

    def _why_undrawn(self, community_id: int) -> tuple[str, str]:
        """Gives the cause and the remedy for a community that has no lines."""
        place, plant, network = (
            self.select(name, community_id=community_id)
            for name in ("communities", "mini_grids", "grid_networks")
        )
        if place.empty:
            remedy = "Give a community_id from the layer communities"
            return f"it has no community {community_id}", remedy
        if plant.empty and network.empty:
            cause = f"the plan builds no network in community {community_id}"
            remedy = "Choose one that is in the layer lv_lines"
            return f"{cause} ({place['technology'].item()})", remedy
        remedy = "Only a village that has no supply yet, and whose homes are mapped, is drawn"
        if not place["mapped"].item():
            remedy = "Give its buildings in a households file, and screen again"
        return f"the network of community {community_id} is estimated, not drawn", remedy

    def _is_stored(self, name: str) -> bool:
        return name not in self._tables and name not in self._streams

    def _recorded(self, kind: str) -> dict[str, str | None]:
        if kind not in self._records:
            self._records[kind] = _recorded(self._tables["run"], kind)
        return dict(self._records[kind])

    def _read(
        self,
        name: str,
        columns: Sequence[str] | None = None,
        equal: Mapping[str, int | str] | None = None,
        bounds: Bounds | None = None,
    ) -> pd.DataFrame:
        path = self._absolute
        if path is None or name not in LAYERS:
            raise KeyError(name)
        if _recorded(_read_run(path), run_record.STUDY) != self.facts:
            remedy = f"Ask for {name} before running again, or give each run its own folder"
            raise InputError(Problem(path, "a later run has replaced this result", remedy))
        try:
            return upgrade.read_layer(
                path, name, columns, settings=lambda: self.settings, equal=equal, bounds=bounds
            )
        except (DataLayerError, DataSourceError, OSError) as error:
            cause = f"its layer {name} cannot be read ({error})"
            raise InputError(Problem(path, cause, "Run `lastpole screen` again")) from error


def read_result(path: str | PathLike[str]) -> Result:
    """Opens a result from its GeoPackage. Layers are read when they are asked for."""
    return Result({"run": _read_run(Path(path))}, path=Path(path))


def _read_run(path: Path) -> pd.DataFrame:
    if not path.is_file():
        cause = "this is a folder" if path.is_dir() else "there is no such file"
        raise InputError(Problem(path, cause, _REMEDY))
    try:
        with closing(sqlite3.connect(reading.read_only_uri(path.absolute()), uri=True)) as database:
            rows = database.execute(f"SELECT {', '.join(RUN)} FROM run").fetchall()
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorname.startswith("SQLITE_BUSY"):
            problem = Problem(path, "another program has locked it", "Close it there")
        else:
            problem = Problem(path, f"this is not a lastpole result ({error})", _REMEDY)
        raise InputError(problem) from None
    run = RUN.frame(pd.DataFrame(rows, columns=list(RUN)))
    if (found := _recorded(run, run_record.STUDY).get("format_version")) not in _READABLE:
        cause = f"its format is {found or 'unknown'}, and this lastpole reads 1 to {FORMAT_VERSION}"
        raise InputError(Problem(path, cause, "Upgrade lastpole, or run `lastpole screen` again"))
    return run


def _recorded(run: pd.DataFrame, kind: str) -> dict[str, str | None]:
    rows = run[run["kind"].isin([kind])]
    return dict(zip(rows["key"], rows["value"].to_numpy(object, na_value=None), strict=True))


def _with_geometry(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """Copies a table and adds its geometry, so that a user cannot change what is written."""
    coded = [column for column, values in table.items() if values.dtype == "category"]
    table = table.astype(dict.fromkeys(coded, "string[pyarrow]"))
    if LAYERS[name].geometry is None:
        return table
    if LAYERS[name].geometry == POINT:
        points = shapely.points(table["lon"].to_numpy(), table["lat"].to_numpy())
        shapes = np.where(reading.has_position(table), points, np.array(None))
    else:
        shapes = table.pop("geometry").to_numpy()
    return gpd.GeoDataFrame(table, geometry=gpd.array.from_shapely(shapes, crs=geo.CRS))
