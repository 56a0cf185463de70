"""Opens a table or vector file of any known format."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath

import pyarrow as pa

from lastpole.inputs.parsing.columns import LayerSpec
from lastpole.inputs.parsing.file_log import FileLog, listed
from lastpole.inputs.parsing.formats.archive import Member, members
from lastpole.inputs.parsing.formats.delimited import open_delimited
from lastpole.inputs.parsing.formats.json_records import open_json
from lastpole.inputs.parsing.formats.parquet import open_parquet
from lastpole.inputs.parsing.formats.spatial import open_osm, open_spatial
from lastpole.inputs.parsing.formats.table_reader import RawTable
from lastpole.inputs.parsing.formats.weather_files import open_weather_file
from lastpole.inputs.parsing.formats.workbook import open_workbook

_SPATIAL = ".gpkg .shp .geojson .geojsonl .geojsons .kml .kmz .fgb .gdb .gpx .mif .mapinfo"
_OPENERS = {
    **dict.fromkeys((".csv", ".tsv", ".txt", ".tab", ".epw"), open_delimited),
    **dict.fromkeys((".json", ".jsonl", ".ndjson"), open_json),
    **dict.fromkeys((".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"), open_workbook),
    **dict.fromkeys((".parquet", ".geoparquet", ".pq"), open_parquet),
    **dict.fromkeys(_SPATIAL.split(), open_spatial),
    **dict.fromkeys((".osm", ".pbf"), open_osm),
}
TABLE_SUFFIXES = frozenset(_OPENERS)
RASTER_DRIVERS = {".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid", ".img": "HFA"}


def open_tables(log: FileLog, spec: LayerSpec) -> list[RawTable]:
    """Opens the layers or sheets that hold this role."""
    spec = spec.with_headings(log.options.columns or {})
    tables = []
    for member in members(log, spec, TABLE_SUFFIXES):
        opener = _OPENERS[known_suffix(log, member, TABLE_SUFFIXES, _advised(log, spec))]
        standard = (
            open_weather_file(log, member)
            if log.role == "weather" and opener is open_delimited
            else None
        )
        opened = [standard] if standard else opener(log, member, spec)
        folders = PurePosixPath(member.inner).parent.parts[::-1]
        files = (member.name.stem, *folders, log.path.name.partition(".")[0])
        tables += [replace(table, around=(*table.around, *files)) for table in opened]
    return tables


def _advised(log: FileLog, spec: LayerSpec) -> list[str]:
    """Lists the usual formats that suit a role."""
    own = [".gpkg", ".shp", ".geojson", ".kml", ".kmz", ".tab"] if spec.shapes else [".json"]
    return [".csv", ".xlsx", ".parquet", *own, *([".epw"] if log.role == "weather" else [])]


def known_suffix(log: FileLog, member: Member, suffixes: frozenset[str], advised: list[str]) -> str:
    """Returns the member's suffix, which must be one of these."""
    if member.suffix not in suffixes:
        cause = f"{log.role} cannot be read from a '{member.suffix}' file"
        raise log.refusal(cause, f"Save it as one of {listed(advised)}")
    return member.suffix


@contextmanager
def refusing_damage(log: FileLog) -> Iterator[None]:
    """Turns what the libraries raise over a damaged or locked file into a refusal."""
    try:
        yield
    except PermissionError:
        remedy = "Close it in other programs, and check its permissions"
        raise log.refusal("it may not be read", remedy) from None
    except (
        OSError,
        EOFError,
        UnicodeError,
        NotImplementedError,
        zipfile.BadZipFile,
        zlib.error,
        pa.ArrowException,
    ) as error:
        cause = f"it is damaged, or not what its name says ({str(error).strip()[:200]})"
        raise log.refusal(cause, "Export or download it again") from None
