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
from lastpole.publish.drawing import Canvas, Chart, Label, Map
from lastpole.publish.drawing.outlines import backdrop

RED, BLUE = (255, 0, 0, 255), (0, 0, 255, 255)
NAMES = ["$x^2$", "<script>alert(1)</script>", "Ɗanbatta & Ọ̀yọ́", "አዲስ", r"\frac{"]


def blank_map():
    return Map([8.0], [11.0], 100, (100, 100), "")


def picture(chart):
    """The chart's one picture, at two cells to a pixel."""
    (encoded,) = re.findall(r"base64,([^\"]+)", chart.__html__())
    return Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGBA")


def named_chart():
    with Chart(400, 200, NAMES[1]) as chart:
        chart.axes.barh(NAMES, range(5))
    return chart.__html__()


def test_names_stay_text():
    canvas = Canvas(100, 100, NAMES[1])
    canvas.dots(np.ones((5, 2)), 3, np.zeros(5, dtype=int), ["red"], NAMES)
    canvas.labels = [Label(0, 0, name) for name in NAMES]
    for drawing in (named_chart().replace("xlink:", ""), canvas.__html__()):
        svg = ElementTree.fromstring(drawing)
        assert set(NAMES) <= {text.text for text in svg.iter("text")}
        assert svg.get("aria-label") == NAMES[1] and not list(svg.iter("style"))
    assert [title.text for title in svg.iter("title")] == NAMES


def test_a_picture_shows_a_polygon_its_hole_and_an_island_in_that():
    def square(half):
        return shapely.box(8 - half, 11 - half, 8 + half, 11 + half)

    with blank_map() as view:  # 165 m, or 0.0015 degrees, across
        view.areas([square(6e-4).difference(square(4e-4)), square(2e-4)], fill="red")
    drawn = Image.open(io.BytesIO(view.png(1)))
    red = [drawn.getpixel((x, 50)) == RED[:3] for x in (3, 17, 30, 50)]
    assert red == [False, True, False, True]


def test_neither_the_users_style_nor_other_threads_change_a_chart():
    plain = named_chart()
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "black"}):
        with ThreadPoolExecutor(3) as threads:
            assert set(threads.map(lambda _: named_chart(), range(3))) == {plain}
        assert matplotlib.rcParams["text.usetex"]


def test_a_study_is_published_without_importing_matplotlib(tmp_path):
    code = f"""
import sys
from lastpole import explain, publish
from tests.publish import sample
publish.write(sample.result(), {str(tmp_path)!r})
sys.exit("matplotlib" in sys.modules)"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_very_many_dots_become_a_small_picture_with_later_ones_on_top():
    count = 20_000
    xy, kind = np.tile([20.0, 10.0], (count, 1)), np.zeros(count, dtype=int)
    xy[0], kind[count // 2 :] = (80, 40), 1
    with blank_map() as view:
        view.dots(xy, 2.0, kind, ["red", "blue"])
    drawn = picture(view)
    assert [drawn.getpixel(spot) for spot in ((40, 20), (160, 80))] == [BLUE, RED]
    assert len(view.__html__()) < 3000


def test_very_many_lines_are_drawn_but_not_joined_to_each_other():
    lines = shapely.linestrings([[(7.9995, 11), (7.9998, 11)], [(8.0002, 11), (8.0005, 11)]])
    with blank_map() as view:
        view.lines(np.repeat(lines, 7000), "red", 1)
    opacity = np.asarray(picture(view))[..., 3].max(axis=0)
    assert [opacity[int(share * len(opacity))] > 0 for share in (0.25, 0.5, 0.75)] == [1, 0, 1]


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
    assert view.shapes[0].xy.tolist() == [[-4, 50], [104, 50]]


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
    assert sorted(view.shapes[0].xy[:, 0]) == [5, 55, 55, 105]
