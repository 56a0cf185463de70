import base64
import io
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
import shapely
from PIL import Image

from lastpole.geometry import geo
from lastpole.publish.drawing import Chart, Map
from lastpole.publish.drawing.outlines import backdrop

RED, BLUE = (255, 0, 0, 255), (0, 0, 255, 255)
NAMES = ["$x^2$", "<script>alert(1)</script>", "Ɗanbatta & Ọ̀yọ́", "አዲስ", r"\frac{"]


def blank_map():
    return Map([8.0], [11.0], 100, (100, 100), "")


def picture(chart):
    """The chart's one picture, north up, at two cells to a pixel."""
    (encoded,) = re.findall(r"base64,([^\"]+)", chart.__html__())
    return Image.open(io.BytesIO(base64.b64decode(encoded))).transpose(Image.FLIP_TOP_BOTTOM)


def named_chart():
    with Chart(400, 200, NAMES[1]) as chart:
        chart.axes.barh(NAMES, range(5))
        chart.dots(np.ones((5, 2)), 3, np.zeros(5, dtype=int), ["red"], NAMES)
    return chart.__html__()


def test_names_stay_text():
    svg = ElementTree.fromstring(named_chart().replace("xlink:", ""))
    assert set(NAMES) < {text.text for text in svg.iter("text")}
    assert [title.text for title in svg.iter("title")] == NAMES
    assert svg.get("aria-label") == NAMES[1] and not list(svg.iter("style"))


def test_neither_the_users_style_nor_other_threads_change_a_chart():
    plain = named_chart()
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "black"}):
        with ThreadPoolExecutor(3) as threads:
            assert set(threads.map(lambda _: named_chart(), range(3))) == {plain}
        assert matplotlib.rcParams["text.usetex"]


def test_matplotlib_is_imported_only_to_draw():
    code = "import sys, lastpole.publish, lastpole.explain; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_very_many_dots_become_a_small_picture_with_later_ones_on_top():
    count = 20_000
    xy, kind = np.tile([20.0, 10.0], (count, 1)), np.zeros(count, dtype=int)
    xy[0], kind[count // 2 :] = (80, 40), 1
    with blank_map() as view:
        view.dots(xy, 2.0, kind, ["red", "blue"])
    drawn = picture(view)
    assert drawn.size == pytest.approx((128, 68), abs=3)
    assert [drawn.getpixel(spot) for spot in ((4, 4), (124, 64))] == [BLUE, RED]
    assert len(view.__html__()) < 3000


def test_very_many_lines_are_drawn_but_not_joined_to_each_other():
    lines = shapely.linestrings([[(7.9995, 11), (7.9998, 11)], [(8.0002, 11), (8.0005, 11)]])
    with blank_map() as view:
        view.lines(np.repeat(lines, 7000), "red", 1)
    opacity = np.asarray(picture(view))[..., 3].max(axis=0)
    assert [opacity[int(share * len(opacity))] > 0 for share in (0.1, 0.5, 0.9)] == [1, 0, 1]


@pytest.mark.parametrize("lon", [[8.0, 8.4], [179.8, -179.8]])
def test_a_map_is_true_to_scale_with_north_up(lon):
    lat = [45.0, 45.2]
    view = Map(lon, lat, 400, (100, 400), "")
    (west, south), (east, north) = view.at(lon, lat)
    assert 0 < west < east < 400
    assert 0 < north < south < view.height
    drawn_m = np.hypot(east - west, north - south) * view.metres_per_pixel
    assert drawn_m == pytest.approx(geo.distance_m(lon[0], lat[0], lon[1], lat[1]), rel=0.005)


def test_a_line_is_cut_at_the_edge_of_a_map():
    lines = [shapely.LineString([(7, 11), (9, 11)]), shapely.LineString([(7, 12), (9, 12)]), None]
    with blank_map() as view:
        view.lines(lines, "red", 1)
    assert view.axes.lines[0].get_xydata().tolist() == [[-4, 50], [104, 50]]


@pytest.mark.parametrize(
    ("code", "box", "town", "km2", "abroad"),
    [
        ("NG", (2, 3, 15, 14.5), (8.52, 12.0), 923_768, (9.7, 4.05)),
        ("ZM", (21, -19, 34, -8), (28.3, -15.4), 752_612, (27.5, -11.66)),
        ("ZA", (16, -35, 33, -22), (28.0, -26.2), 1_221_037, (28.2, -29.5)),
        ("FJ", (176, -20, 182, -15), (178.44, -18.1), 18_274, (180.0, -19.9)),
    ],
)
def test_the_outline_is_that_of_the_country(code, box, town, km2, abroad):
    country = backdrop(code, shapely.box(*box), *np.transpose([town])).country
    assert geo.area_m2(country).sum() / 1e6 == pytest.approx(km2, rel=0.03)
    assert shapely.intersects_xy(country, *town).any()
    assert not shapely.intersects_xy(country, *abroad).any()


def test_lines_on_both_sides_of_180_degrees_meet():
    halves = shapely.linestrings([[(179.9, -17), (180, -17)], [(-180, -17), (-179.9, -17)]])
    with Map([179.9, -179.9], [-17, -17], 110, (100, 100), "") as view:
        view.lines(halves, "red", 1)
    x = view.axes.lines[0].get_xdata()
    assert sorted(x[np.isfinite(x)]) == [5, 55, 55, 105]
