"""Hemispheres, one column, a CRS that the file states, and 180 degrees."""

import re

import numpy as np
import pandas as pd
import pytest
import shapely

from lastpole.geometry import geo
from tests.inputs.files import case, warning


def first(desk, text, country="ZM", **changes):
    desk.write("settlements.csv", text)
    layers = desk.read(country, **changes)
    assert layers.notes == ()
    return tuple(layers.settlements.loc[0, ["lon", "lat"]])


def test_case_hemisphere_column():
    found = case("hemisphere-column", "KE").settlements
    assert (list(found["lat"]), list(found["lon"])) == ([-1.1, -1.3, -1.45], [37.9, 38.1, 38.2])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("lat,lat_dir,lon,lon_dir", "12.5,S,70.25,W"),
        ("Latitud,Hemisferio,Longitud,Hemisferio", "12.5,Sur,70.25,Oeste"),
        ("lat,,lon,", "12.5,S,70.25,O"),
        ("GPSLatitude,GPSLatitudeRef,GPSLongitude,GPSLongitudeRef", "12.5,South,70.25,West"),
        ("Latitude (°S),Longitude (°W)", "12.5,70.25"),
        ("Latitud Sur,Longitud Oeste", "-12.5,-70.25"),
        ("Lat_D,Lat_M,Lat_S,N/S,Lon_D,Lon_M,Lon_S,E/W", "12,29,60,S,70,15,0,W"),
        ("lat_deg,lat_min,lon_deg,lon_min", "-12,30,-70,15"),
        ("lat,lon,lat_min,S/N,Zone", "-12.5,-70.25,-13,1,South"),
        ("lat,lon", "-12.5,289.75"),
        ("Coordinates", '"-12.5, -70.25"'),
        ("where", "-12.5 -70.25 210 4.5"),
        ("gps", '"-12,5; -70,25"'),
        ("Location", "12°30'S 70°15'W"),
        ("Location", "W 70 15 S 12 30"),
        ("lon_lat", "-70.25 -12.5"),
        ("coordinates", '"[-70.25, -12.5]"'),
        ("coordinates", '"-70.25,-12.5,0"'),
        ("Location,site", "Iñapari,POINT (-70.25 -12.5)"),
    ],
)
def test_ways_to_write_one_position(desk, header, row):
    assert first(desk, f"pop,{header}\n5,{row}\n", "PE") == pytest.approx((-70.25, -12.5))


def test_a_row_without_its_hemisphere_is_left_out(desk):
    rows = ["1.1,S", "0.5,N", "1.2,S", "1.3,", "-1.4,N"]
    desk.write("settlements.csv", "\n".join(["lon,pop,lat,N/S", *(f"37,5,{row}" for row in rows)]))
    layers = desk.read("KE")
    assert list(layers.settlements["lat"]) == [-1.1, 0.5, -1.2]
    assert list(layers.rejected["row"]) == [4, 5]


def test_odd_rows_in_decimal_degrees_do_not_cost_the_others_their_minutes(desk):
    rows = [*(f"12,{minutes}" for minutes in range(3, 25, 3)), "12.5,", "12.5,30"]
    lines = ["lon,pop,lat_deg,lat_min", *(f"8,5,{row}" for row in rows)]
    desk.write("settlements.csv", "\n".join(lines))
    layers = desk.read()
    expected = [12.05, 12.1, 12.15, 12.2, 12.25, 12.3, 12.35, 12.4, 12.5]
    assert list(layers.settlements["lat"]) == pytest.approx(expected)
    assert list(layers.rejected["row"]) == [10]


def test_one_minus_sign_under_a_southern_heading_does_not_move_the_others_north(desk):
    lines = ["lon,pop,Latitude (S)", *(f"37,5,{lat}" for lat in (1.1, 1.2, -1.3, 1.4, 1.5))]
    desk.write("settlements.csv", "\n".join(lines))
    assert list(desk.read("KE").settlements["lat"]) == [-1.1, -1.2, -1.3, -1.4, -1.5]


def test_a_lost_minus_sign_is_pointed_out(desk):
    desk.write("settlements.csv", "lon,lat,pop\n31.1,12.1,600")
    assert warning(desk.read("ZM"), "latitudes lack a minus sign").people == 600


def test_case_a_crs_on_line_1():
    # 160 km west of zone 28's meridian, at 15 W; 1,740 km north of the equator.
    assert tuple(case("proj4-line", "SN").settlements.loc[0, ["lon", "lat"]]) == pytest.approx(
        (-16.493, 15.734), abs=2e-3
    )


@pytest.mark.parametrize(
    "text",
    [
        "# crs: EPSG:32736\nx,y,pop\n500000,8673446.4,5",
        "Coordinates in WGS 84 / UTM zone 36S\nEasting,Northing,pop\n500000,8673446.4,5",
        "Coordonnées UTM fuseau 36 Sud\nX;Y;pop\n500 000;8 673 446,4;5",
        "Easting (UTM 36S),Northing (UTM 36S),pop\n500000,8673446.4,5",
        "x,y,zone,pop\n500000,8673446.4,36L,5\n700000,8673446.4,35L,5",
        "x,y,UTM zone,pop\n500000,8673446.4,36,5",
        "x,y,epsg,pop\n500000,8673446.4,32736,5",
        "geom,pop\nSRID=32736;POINT(500000 8673446.4),5",
        "lon,lat,zone,pop\n33,-12,36L,5",
    ],
)
def test_a_crs_that_the_file_states(desk, text):
    # Zone 36's meridian is 33 degrees east, and 12 degrees south is 10,000 km less 1,326,553.6 m.
    assert first(desk, text) == pytest.approx((33, -12), abs=1e-5)


def test_a_prj_file_and_a_local_datum(desk):
    from pyproj import CRS

    prj = desk.write("settlements.prj", CRS(32736).to_wkt("WKT1_ESRI"))
    assert first(desk, "x,y,pop\n500000,8673446.4,5") == pytest.approx((33, -12), abs=1e-5)
    prj.unlink()
    moved = first(desk, "Arc 1950 UTM 36S\nx,y,pop\n500000,8673446.4,5")
    assert moved == first(desk, "x,y,pop\n500000,8673446.4,5", files__settlements__crs=20936)


def test_every_crs_that_a_refusal_offers_puts_the_rows_in_the_country(desk):
    desk.write("settlements.csv", "x,y,pop\n300000,8673446.4,5")
    codes = re.findall(r"EPSG:\d+", desk.refusal("ZM"))
    assert "EPSG:32736" in codes
    assert all(desk.read("ZM", files__settlements__crs=code).notes == () for code in codes)


def test_case_longitudes_beyond_180():
    found = case("fiji-over-180", "FJ").settlements
    assert found["population"].sum() == 5600
    np.testing.assert_allclose(found["lon"], [179.93, 179.98, -179.98, -179.93])


def test_a_slip_is_not_taken_for_a_longitude_beyond_180(desk):
    desk.write("settlements.csv", "lon,lat,pop\n31.1,-12,5\n31.2,-12,5\n311.0,-12,5")
    assert list(desk.read("ZM").rejected["reason"]) == ["coordinates out of range"]


@pytest.mark.parametrize("east", [180.1, -179.9])
def test_shapes_across_180_go_the_short_way(desk, east):
    square = f"POLYGON ((179.9 -17, {east} -17, {east} -16.8, 179.9 -16.8, 179.9 -17))"
    desk.write("settlements.csv", f'pop,wkt\n5,"{square}"')
    desk.write("exclusions.csv", f'kind,wkt\npark,"{square}"')
    desk.write("grid.csv", f'kv,wkt\n11,"LINESTRING (179.9 -16.9, {east} -16.9)"')
    layers = desk.read("FJ")
    place = layers.settlements.iloc[0]
    # A fifth of a degree is 21.3 km along this parallel, and 22.1 km across it.
    assert (abs(place.lon), place.area_km2) == pytest.approx((180, 21.3 * 22.13), rel=2e-3)
    assert shapely.area(layers.exclusions["geometry"][0]) == pytest.approx(0.04)
    assert shapely.length(layers.grid["geometry"]).sum() == pytest.approx(0.2)
    assert geo.length_m(layers.grid["geometry"]).sum() == pytest.approx(21_300, rel=2e-3)


@pytest.mark.parametrize("spatial", [False, True])
def test_parquet_skips_what_lies_outside_the_bounds_and_keeps_row_numbers(desk, spatial):
    import geopandas as gpd

    points, path = pd.DataFrame({"lon": 4 + np.arange(60) / 10, "lat": 12.0}), "households.parquet"
    if spatial:
        shapes = gpd.GeoDataFrame(geometry=gpd.points_from_xy(points.lon, points.lat), crs=4326)
        shapes.to_parquet(desk.folder / path, row_group_size=10, write_covering_bbox=True)
    else:
        points.to_parquet(desk.folder / path, row_group_size=10)
    batches = desk.read().households.batches((6.25, 11, 6.55, 13))
    assert list(pd.concat(batch.buildings for batch in batches)["row"]) == list(range(21, 31))
