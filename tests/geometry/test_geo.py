import numpy as np
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from lastpole.geometry import geo

GEOD = pyproj.Geod(ellps="WGS84")
places = st.tuples(st.floats(-180, 180), st.floats(-75, 75))


@given(places, st.floats(0, 360), st.floats(1, 1e6))
def test_distances_are_geodesic(place, bearing, metres):
    lon, lat, _ = GEOD.fwd(*place, bearing, metres)
    assert geo.distance_m(*place, lon, lat) == pytest.approx(metres, rel=1e-4)


@given(places, st.floats(0, 360), st.floats(1, 50_000))
def test_the_plane_keeps_lengths_and_bearings_and_comes_back(place, bearing, metres):
    lon, lat, _ = GEOD.fwd(*place, bearing, metres)
    plane = geo.Plane(*place)
    xy = plane.to_metres(lon, lat)
    expected = metres * np.array([np.sin(np.radians(bearing)), np.cos(np.radians(bearing))])
    assert xy == pytest.approx(expected, abs=1e-4 * metres)
    assert geo.distance_m(*plane.to_lonlat(xy), lon, lat) < 0.05


@pytest.mark.parametrize("lat", [0, 13, -55])
def test_lengths_and_areas_match_pyproj(lat):
    square = shapely.box(9, lat, 9.05, lat + 0.04)
    area, perimeter = GEOD.geometry_area_perimeter(square)
    assert geo.area_m2(np.array([square]))[0] == pytest.approx(abs(area), rel=1e-5)
    assert geo.length_m([square.exterior, None]) == pytest.approx([perimeter, 0], rel=1e-5)


def test_the_nearest_spot_may_lie_between_vertices_or_be_a_point():
    index = geo.LineIndex([shapely.LineString([(8, 0), (10, 0)]), shapely.Point(9, 1)])
    found = index.nearest([8.7321, 9, 9.5], [0.1, 0.99, 0])
    assert found.which.tolist() == [0, 1, 0]
    assert found.lon == pytest.approx([8.7321, 9, 9.5], abs=1e-6)
    assert found.distance_m == pytest.approx([11_057.4, 1_105.7, 0], abs=0.2)


def test_a_line_of_no_length_is_a_point():
    index = geo.LineIndex([shapely.LineString([(9, 1), (9, 1)])])
    assert index.nearest([9], [0.99]).distance_m == pytest.approx([1_105.7], abs=0.2)
