"""Opens a raster, and checks it against its role and the sites."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from lastpole.geometry import geo
from lastpole.inputs.checks import plausibility
from lastpole.inputs.checks.location_checks import Spots, span
from lastpole.inputs.checks.outlines import outline
from lastpole.inputs.layers import irradiance
from lastpole.inputs.parsing.columns import LayerSpec
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.formats import RASTER_DRIVERS, known_suffix
from lastpole.inputs.parsing.formats.archive import members
from lastpole.inputs.parsing.positions.crs import crs_of, no_crs
from lastpole.inputs.parsing.raster_file import RasterFile, open_dataset

if TYPE_CHECKING:
    from rasterio import DatasetReader

_NAMES = {
    "irradiance": r"^ghi$",
    "wind": r"wind.?speed",
    **dict.fromkeys(("settlements", "population"), r"pop|ppp"),
}
_NO_VALUE = {name: np.iinfo(name).max for name in ("uint16", "int16", "uint32", "int32")}
# Values outside these ranges are nodata that the file does not declare.
_POSSIBLE = {
    "irradiance": (1e-9, 60_000.0),
    "wind": (0.0, 30.0),
    "elevation": (-450.0, 8900.0),
}


def open_raster(log: FileLog) -> RasterFile:
    """Reads the raster's header, and none of its cells."""
    suffixes = frozenset(RASTER_DRIVERS)
    member = members(log, LayerSpec({}, layers=_NAMES.get(log.role, "")), suffixes)[0]
    driver, options = (
        RASTER_DRIVERS[known_suffix(log, member, suffixes, sorted(suffixes))],
        log.options,
    )
    with open_dataset(str(log.path), member.gdal_path, driver) as dataset:
        _check_shape(log, dataset)
        _check_subject(log, f"{member.name.stem} {dataset.tags().get('TIFFTAG_DOCUMENTNAME')}")
        if (crs := crs_of(log, dataset.crs and dataset.crs.to_wkt())) is None:
            raise no_crs(log, *np.reshape(dataset.bounds, (2, 2)).T)
        raster = RasterFile(
            source=str(log.path),
            seal=log.seal,
            gdal_path=member.gdal_path,
            driver=driver,
            crs=None if crs.equals(geo.CRS, ignore_axis_order=True) else crs.to_wkt(),
            transform=dataset.transform,
            height=dataset.height,
            width=dataset.width,
            scale=(options.scale,) * dataset.count if options.scale else dataset.scales,
            offset=dataset.offsets,
            unit=_unit(dataset),
            title=f"{member.name.stem}; {_title(dataset)}",
            nodata=_NO_VALUE.get(dataset.dtypes[0]) if options.nodata is None else options.nodata,
            possible=_POSSIBLE.get(log.role, (0.0, 1e30)),
            reach_km=log.settings.nodata_reach_km if log.role in _POSSIBLE else 0.0,
        )
    if raster.crs is None and np.abs(shapely.bounds(raster.extent())).max() > 361:
        cause = "its CRS is in degrees, but its coordinates look like metres"
        raise log.refusal(cause, f"Set {log.key('crs')}")
    log.fact(
        f"{raster.width:,} by {raster.height:,} cells of about {max(raster.cell_m()):,.0f} m in "
        f"{len(raster.scale)} band(s), spanning {span(raster.extent())}."
    )
    return raster


def fit_to_sites(log: FileLog, raster: RasterFile, sites: Spots | None) -> RasterFile:
    """Checks that the raster covers the sites, and puts it in the units of its role.

    Without `sites`, it must meet the country, and is judged by points spread over itself.
    """
    land = outline(log.country.code)
    if sites is None:
        if land is not None and not land.intersects(raster.extent()):
            cause = f"it is not of {log.country.name}: it spans {span(raster.extent())}"
            raise log.refusal(cause, "Give a raster that covers the study, or none")
        row, col = np.mgrid[0.5:20, 0.5:20].reshape(2, -1) / 20
        sites = Spots(*raster.to_lonlat(row * raster.height, col * raster.width))
    values = raster.lookup(sites.lon, sites.lat).values.mean(axis=1)
    cover = float(np.isfinite(values).mean())
    if cover == 0:
        problem = raster.elsewhere(cover, sites.lon, sites.lat)
        if raster.meets(sites.lon, sites.lat):
            cause = f"it has no possible {log.role} value at any of the sites"
            raise log.refusal(cause, f"Check its place and unit, or set {log.key('scale')}")
        raise log.refusal(problem.cause, problem.remedy)
    log.total(f"It has values for about {cover:.0%} of the sites.")
    typical = float(np.nanmedian(values))
    if log.role == "wind":
        plausibility.check_wind(log, typical, f"{log.key('scale')} = {1 / 3.6:.4f}")
    if log.role != "irradiance":
        log.fact(f"The middle site has {typical:.4g}.")
        return raster
    if cover < (least := log.settings.min_irradiance_cover):
        log.caution("raster_covers_part", share=1 - cover, cover=cover)
    factor = irradiance.to_daily_kwh(log, typical, sites.middle(), len(raster.scale), raster.unit)
    scale, offset = tuple(factor * raster.scale), tuple(factor * raster.offset)
    return replace(
        raster, scale=scale, offset=offset, possible=irradiance.POSSIBLE, min_cover=least
    )


def _unit(dataset: DatasetReader) -> str:
    tags = {name.lower(): text for name, text in (dataset.tags() | dataset.tags(1)).items()}
    return dataset.units[0] or tags.get("units") or tags.get("unit", "")


def _title(dataset: DatasetReader) -> str:
    tags = dataset.tags() | dataset.tags(1)
    said = [text for name, text in tags.items() if re.search("(?i)descr|title|name", name)]
    return "; ".join([dataset.descriptions[0] or "", *said])


def _check_shape(log: FileLog, dataset: DatasetReader) -> None:
    name = "population_cells" if log.role == "settlements" else "raster_cells"
    if (cells := dataset.width * dataset.height) > (limit := getattr(log.settings.limits, name)):
        cause = f"it has {cells:,} cells, over the limit of {limit:,}"
        raise log.refusal(cause, f"Clip it to the country, or raise inputs.limits.{name}")
    if dataset.transform.is_identity or dataset.transform.is_degenerate:
        cause = "it has no CRS and no position: it is a picture, not a map"
        raise log.refusal(cause, "Export it as a GeoTIFF")
    monthly = log.role == "irradiance"
    if dataset.count != 1 and not (monthly and dataset.count == 12):
        remedy = "Give one band of values" + (", or twelve for the months" if monthly else "")
        raise log.refusal(f"it has {dataset.count} bands", remedy)


def _check_subject(log: FileLog, title: str) -> None:
    """Refuses a solar atlas's other maps by their titles, since their values are like GHI's."""
    other = re.search(r"(?<![A-Z])(PVOUT|DNI|DIF|GTI)(?![A-Z])", title.upper())
    if log.role == "irradiance" and other and "GHI" not in title.upper():
        raise log.refusal(f"it is a map of {other[1]}", "Give the map of GHI, on the horizontal")
