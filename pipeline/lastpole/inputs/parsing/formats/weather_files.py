"""Reads the standard formats of weather, through pvlib: EPW, TMY3, NSRDB, PVGIS and CAMS."""

from __future__ import annotations

import io
import re

import pandas as pd
import pyarrow as pa

from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.formats.archive import Member, check_unzipped
from lastpole.inputs.parsing.formats.table_reader import RawTable

_SIGNATURES = {
    "EPW": r"\ALOCATION,",
    "TMY3": r"\A.*\nDate \(MM/DD/YYYY\),Time \(HH:MM\),",
    "NSRDB": r"\ASource,Location ID,",
    "PVGIS typical year": r"\ALatitude \(decimal degrees\)[\s\S]*\ntime\(UTC\),",
    "PVGIS series": r"\ALatitude \(decimal degrees\)[\s\S]*\ntime,",
    "CAMS": r"\n# Observation period;",
}
_HEAD_BYTES = 16 << 10
_TIMES = r"(?i)year|month|day|hour|minute|(date|time|observation period)\b.*"
_EPW_MISSING = {"temp_air": 99.9, "wind_speed": 999}


def open_weather_file(log: FileLog, member: Member) -> RawTable | None:
    """Opens a file of a standard format. None if it is of none, or has been cut or edited.

    It may then still be read as any other table.
    """
    with member.open() as stream:
        head = stream.read(_HEAD_BYTES)
        start = head.decode("latin-1").removeprefix("\xef\xbb\xbf")
        form = next((name for name, mark in _SIGNATURES.items() if re.search(mark, start)), None)
        if form is None:
            return None
        check_unzipped(log, member.size(), "workbook_gb")
        text = (start + stream.read().decode("latin-1")).replace("\r\n", "\n")
    try:
        data = _read(form, text)
        times = data.index.tz_convert("UTC").strftime("%Y-%m-%dT%H:%MZ")
    except (ValueError, LookupError, TypeError, AttributeError):
        log.fact(f"It starts as a file of {form} does, but lacks a part of that format.")
        return None
    log.fact(f"{form}, read by pvlib.")
    data = data.drop(columns=[name for name in data if re.fullmatch(_TIMES, name)])
    data = data.rename(columns={"ghi": "ghi (W/m2)"}).select_dtypes("number")
    chunk = {"time": pa.array(times), **{name: pa.array(column) for name, column in data.items()}}
    preamble = start.partition("\ntime")[0] if form.startswith("PVGIS") else ""
    return RawTable(
        member.name.stem, list(chunk), lambda _: iter([chunk]), len(data), preamble=preamble
    )


def _read(form: str, text: str) -> pd.DataFrame:
    """Reads the hours, each labelled with a time within it or at its start."""
    from pvlib import iotools

    if form == "EPW":
        return iotools.read_epw(io.StringIO(text))[0].replace(_EPW_MISSING, float("nan"))
    if form == "TMY3":
        data = iotools.read_tmy3(io.StringIO(text), map_variables=True)[0]
        return data.set_axis(data.index - pd.Timedelta(hours=1))
    if form == "NSRDB":
        return iotools.read_nsrdb_psm4(io.StringIO(text))[0]
    if form == "CAMS":
        return iotools.read_cams(io.StringIO(text))[0]
    if form == "PVGIS series":
        return iotools.read_pvgis_hourly(io.StringIO(text), "csv", map_variables=False)[0]
    return iotools.read_pvgis_tmy(io.BytesIO(text.encode()), "csv", map_variables=False)[0]
