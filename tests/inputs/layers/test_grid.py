"""What is grid, what is built, and at which level."""

import numpy as np
import pytest
from shapely import LineString, Point

from lastpole.geometry import geo
from lastpole.inputs.tables import is_joinable
from tests.inputs.files import CASES, case, kml, warning

FAR, NEAR = "30.6,-12.5 30.7,-12.4", "30.7,-12.4 31.1,-12.1"
WKT = '"LINESTRING (30.7 -12.4, 31.1 -12.1)"'
LINE = LineString([(30.7, -12.4), (31.1, -12.1)])


@pytest.fixture
def desk(desk):
    desk.write("settlements.csv", (CASES / "ht-lt/settlements.csv").read_text())  # 1,850 people
    return desk


def lines(desk, header, *rows, name="grid.csv"):
    desk.write(name, "\n".join([f"{header},geometry", *(f"{row},{WKT}" for row in rows)]))
    return desk.read("ZM")


@pytest.mark.parametrize(
    "name", ["status-words", "kml-proposed-name", "kml-village-pins", "gpx-track"]
)
def test_cases_leave_the_villages_55_to_71_km_from_the_grid(name):
    layers = case(name)
    built, places = layers.grid[is_joinable(layers.grid)], layers.settlements
    assert built[["kind", "voltage_kv"]].to_numpy().tolist() == [["line", 33]]
    km = geo.LineIndex(built["geometry"]).nearest(places["lon"], places["lat"]).distance_m / 1000
    assert (round(km.min()), round(km.max())) == (55, 71)


def test_case_status_words_are_all_understood():
    layers = case("status-words")
    assert (list(layers.grid["planned"]), layers.notes) == ([False] + [True] * 8, ())


def test_case_pins_and_a_road_are_counted():
    layers = case("kml-village-pins")
    assert layers.rejected["reason"].value_counts().to_dict() == {
        "a village or the like is no part of the grid": 3,
        "a road or the like is no power line": 1,
    }
    assert warning(layers, "'Alpha', 'Bravo' and 'Charlie'").people == 1850


def test_case_ht_is_warned_of_and_lt_is_low():
    layers = case("ht-lt")
    assert list(layers.grid["level"]) == ["hv", "lv"]
    assert layers.notes[0] is warning(layers, "inputs.voltage.high_tension")
    assert layers.notes[0].people == 1850
    assert list(case("ht-lt", voltage__high_tension="mv").grid["level"]) == ["mv", "lv"]


def test_case_pole_mounted_transformers():
    grid = case("pole-mounted").grid
    assert grid[["kind", "level"]].to_numpy().tolist() == [["transformer", "mv"]] * 4


def test_case_mini_grids_under_their_own_name_or_the_grids(desk):
    desk.write("grid.csv", (CASES / "minigrids-file/minigrids.csv").read_text())
    desk.write("settlements.csv", (CASES / "minigrids-file/settlements.csv").read_text())
    for layers in (case("minigrids-file", "NG"), desk.read()):
        assert layers.grid is None
        (site,) = layers.mini_grids.drop(columns="connections").to_numpy().tolist()
        assert site == [8.9, 11.3, "Solar village", 20, False]


@pytest.mark.parametrize(
    ("header", "built", "unbuilt"),
    [
        ("Built", "Yes", "No"),
        ("Construit ?", "oui", "non"),
        ("Is the line built?", "yes", "no"),
        ("Commissioned", "2005", "2095"),
        ("Commissioning year", "2005", "2095"),
        ("energised", "1", "0"),
        ("Proposed", "N", "Y"),
        ("Existente", "Sim", "Não"),
        ("Etat", "En service", "En projet"),
        ("ESTADO_LIN", "Existente", "Proyectada"),
        ("Ex_Pl", "Existing", "Planned"),
        ("type", "Existing MV line", "Proposed MV line"),
        ("Layer", "EXISTING_33KV", "PROPOSED_33KV"),
        ("remarks", "surveyed in May", "still under construction"),
        ("power", "minor_line", "proposed"),
        ("construction:power", "", "line"),
        ("nom", "Départ Nord", "Ligne projetée Nord"),
        ("status,built", "Existing,yes", "Existing,no"),
        ("status,name", "Existing,Proposed spur", "Planned,Existing road spur"),
    ],
)
def test_status_from_any_column(desk, header, built, unbuilt):
    layers = lines(desk, f"kv,{header}", f"33,{built}", f"33,{unbuilt}")
    assert (list(layers.grid["planned"]), layers.notes) == ([False, True], ())


def test_a_state_is_no_status(desk):
    layers = lines(desk, "kv,state,phase", "33,Luapula,3", "33,Northern,3")
    assert (list(layers.grid["planned"]), layers.notes) == ([False, False], ())


@pytest.mark.parametrize(
    ("header", "word"), [("status", "Phase 2"), ("built", "partly"), ("Etat", "B")]
)
def test_a_status_that_is_not_understood_is_listed_and_can_be_mapped(desk, header, word):
    layers = lines(desk, f"kv,{header}", f"33,{word}")
    note = warning(layers, word)
    assert (layers.grid["planned"][0], note.people) == (True, 1850)
    mapped = desk.following(note, "ZM")
    assert (mapped.grid["planned"][0], mapped.notes) == (False, ())


def test_blank_statuses_are_warned_of_only_beside_existing_ones(desk):
    assert lines(desk, "kv,status", "33,", "33,Planned").notes == ()
    assert "blank in 1 row" in lines(desk, "kv,status", "33,", "33,Existing").notes[0]


def test_every_enclosing_folder_counts_and_the_innermost_first(desk):
    table = "<table><tr><td>Status</td><td>Planned</td></tr></table>"
    desk.write(
        "grid.kml",
        kml(
            ("Existing", ("11 kV", ("Lines", ("a", FAR), ("b", FAR, table)))),
            ("Projetées", ("33 kV", ("Lines", ("c", NEAR), ("Existing link", NEAR)))),
            ("Other", ("d", NEAR)),
            name="Proposed electrification",
        ),
    )
    grid = desk.read("ZM").grid.set_index("name")
    assert grid["planned"].to_dict() == {
        **{"a": False, "b": True, "c": True, "Existing link": False, "d": True}
    }
    assert list(grid["voltage_kv"].fillna(0)) == [11, 11, 33, 33, 0]
    desk.zip("grid.kmz", "grid.kml")
    assert list(desk.read("ZM").grid["planned"]) == list(grid["planned"])


def test_layers_and_zipped_folders_give_a_status(desk):
    for layer in ("Réseau existant", "Lignes prévues"):
        desk.map("grid.gpkg", [LINE], layer=layer, kv=[33])
    assert list(desk.read("ZM").grid["planned"]) == [False, True]
    (desk.folder / "grid.gpkg").unlink()
    desk.map("lines.shp", [LINE], kv=[33])
    desk.zip("grid.zip", "lines.*", inside="Proposed/")
    assert list(desk.read("ZM").grid["planned"]) == [True]


def test_pins_among_lines_are_grid_only_if_something_says_so(desk):
    pins = [(name, "31.1,-12.1") for name in ("Alpha", "Alpha transformer", "Pole 7", "Mpika S/S")]
    desk.write("grid.kml", kml(("33kV network", ("Main", FAR), *pins)))
    assert list(desk.read("ZM").grid["kind"]) == ["line", "transformer", "substation"]
    names = ["33kV line", "Chipata Road", "Alpha"]
    (desk.folder / "grid.kml").unlink()
    desk.map("grid.geojson", [LINE, LINE, Point(31.1, -12.1)], name=names)
    layers = desk.read("ZM")
    assert list(layers.grid["name"]) == names[:1]
    assert list(desk.following(warning(layers, "'Alpha'"), "ZM").grid["name"]) == names[:2]
    mapped = desk.read("ZM", meanings__asset={"Alpha": "substation"})
    assert list(mapped.grid["kind"]) == ["line", "substation"]


def test_a_file_of_bare_points_or_feeder_names_is_grid_with_a_caution(desk):
    desk.write("grid.csv", "name,lon,lat\nMpika,31.1,-12.1\nKasama,31.2,-12\n")
    layers = desk.read("ZM")
    assert list(layers.grid["kind"]) == ["substation"] * 2
    assert list(desk.following(warning(layers, "'Mpika'"), "ZM").grid["name"]) == ["Kasama"]
    assert len(lines(desk, "name", "Zaria Road", "Hotoro").grid) == 2
    assert lines(desk, "feeder,kv", "Zaria Road,11", "Access road,11").notes == ()


@pytest.mark.parametrize(
    ("header", "row", "kinds"),
    [
        ("type", "Pole", ["transformer"]),
        ("type,kva", "Village,50", ["substation"]),
        ("name,voltage", "Kainji Dam,330", ["substation"]),
        ("name,voltage", "Pole 14,11/0.415", ["transformer"]),
        ("power", "pole", []),
        ("type", "Mini-réseau", []),
    ],
)
def test_a_file_of_substations(desk, header, row, kinds):
    desk.write("substations.csv", f"lon,lat,{header}\n31.1,-12.1,{row}\n")
    grid = desk.read("ZM").grid
    assert ([] if grid is None else list(grid["kind"])) == kinds


def test_roads_and_a_mini_grids_wires_are_no_grid(desk):
    layers = lines(desk, "type,highway,kv", "Ligne,,33", "Piste,,", ",track,", "Mini-grid line,,11")
    assert (len(layers.grid), len(layers.rejected)) == (1, 3)


def test_levels_from_words_and_the_config(desk):
    rows = ["Ligne BT,", "Ligne HTA,", "Ligne HTB,", ",LT street 4", "Primary,"]
    layers = lines(desk, "type,name", *rows)
    assert list(layers.grid["level"]) == ["lv", "mv", "hv", "lv", "mv"]
    assert warning(layers, "1 line of unknown voltage").is_warning
    assert desk.read("ZM", meanings__level={"primary": "hv"}).grid["level"][4] == "hv"
    assert desk.read("ZM", voltage__unknown_line="lv").grid["level"][4] == "lv"


def test_headroom_and_lines_abroad(desk):
    two = '"MULTILINESTRING ((31 -12, 31 -12.1), (31 -12.2, 31 -12.5))"'
    desk.write(
        "grid.csv",
        "kv,Spare capacity (MW),country,geometry\n"
        f"33,2,Zambie,{two}\n33,0,Malawi,{WKT}\n33,,,{WKT}",
    )
    grid = desk.read("ZM").grid
    np.testing.assert_allclose(grid["headroom_kw"], [500, 1500, 0, np.nan], rtol=1e-3)
    assert list(grid["abroad"]) == [False, False, True, False]


def test_mini_grids_run_or_are_committed_or_are_left_out(desk):
    statuses = ["Operational", "Under construction", "Proposed", "Abandoned", "Lot 3"]
    rows = [f"31.1,-12.1,40 kWp,120,{status}" for status in statuses]
    desk.write("Mini-grids.csv", "\n".join(["lon,lat,Capacity (kWp),customers,status", *rows]))
    layers = desk.read("ZM")
    found = layers.mini_grids[["power_kw", "connections", "committed"]].to_numpy().tolist()
    assert found == [[40, 120, False], [40, 120, True]]
    assert (len(layers.rejected), warning(layers, "proposed_mini_grids").people) == (3, 600)
    assert len(desk.following(warning(layers, "'Lot 3'"), "ZM").mini_grids) == 3


def test_case_a_riverbank_is_water_and_other_kinds_are_warned_of(desk):
    assert case("river-forbidden").notes == ()
    area = Point(31.1, -12.1).buffer(0.01)
    desk.map("exclusions.gpkg", [area] * 3, type=["Military", "Marais", None], name=["", "", "Lac"])
    layers = desk.read("ZM")
    assert list(layers.exclusions["kind"]) == ["Military", "Marais", "water"]
    assert warning(layers, "'Military'").people == warning(layers, "'Marais'").people == 600


def test_a_road_that_is_not_built_is_left_out(desk):
    assert len(lines(desk, "status", "Paved", "Projetée", name="roads.csv").roads) == 1


def test_statuses_among_words_under_any_heading(desk):
    layers = lines(desk, "kv,Batch", "33,Existing", "33,Lot 2", "33,Lot 3")
    assert list(layers.grid["planned"]) == [False, True, True]
    assert "'Lot 2' and 'Lot 3'" in layers.notes[0]
    layers = lines(desk, "kv,Désignation", "33,Ligne A", "33,Ligne future B")
    assert list(layers.grid["planned"]) == [False, True]
    assert not desk.following(layers.notes[0], "ZM").grid["planned"].any()
    assert list(lines(desk, "kv,built", "33,x", "33,").grid["planned"]) == [False, True]


@pytest.mark.parametrize(
    ("header", "rows", "kinds"),
    [
        ("Asset category", ["Substation", "Village", "Off-grid site", "Dam"], ["substation"]),
        ("type,kv", ["Village,33", "Substation,33"], ["substation"]),
        ("tipo", ["Poste", "Transformador"], ["transformer"]),
        ("type", ["Poste", "Tower mounted"], ["substation", "transformer"]),
        ("pv_kwp,battery_kwh", ["40,100"], []),
    ],
)
def test_points_of_a_grid_file(desk, header, rows, kinds):
    desk.write("grid.csv", "\n".join([f"lon,lat,{header}", *(f"31,-12,{row}" for row in rows)]))
    grid = desk.read("ZM").grid
    assert ([] if grid is None else list(grid["kind"])) == kinds


def test_a_walked_line_from_a_paused_gps_or_a_survey(desk):
    track = (CASES / "gpx-track/grid.gpx").read_text()
    lone = '<trkseg><trkpt lat="-12" lon="31"/></trkseg></trk>'
    desk.write("grid.gpx", track.replace("</trk>", lone))
    points = "-12.5 30.6 0 4;-12.45 30.65 0 4;-12.4 30.7 0 4"
    desk.write("planned_grid.csv", f'Walk the line;_uuid\n"{points}";u')
    walked, surveyed = desk.read("ZM").grid["geometry"]
    assert walked == surveyed == LineString([(30.6, -12.5), (30.65, -12.45), (30.7, -12.4)])
