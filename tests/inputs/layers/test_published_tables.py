"""The DRE Atlas, OnSSET's results, field surveys, and Microsoft's and Google's buildings."""

import gzip
import json

import numpy as np
import pandas as pd
import pytest

from tests.inputs.files import CASES, case, read, warning
from tests.inputs.layers.test_settlements import table

ANY, HV = "distance_to_existing_transmission_lines", "distance_to_existing_hv_transmission_lines"
LIT_AREA = "distance_to_gridlight_targets"


def atlas(desk, **columns):
    count = len(next(iter(columns.values())))
    table(desk, **{"geohash": range(count), "has_nightlight": ["True"] * count, **columns})
    return desk.read()


def test_case_light_alone_proves_no_grid(desk):
    layers = atlas(desk, **{ANY: [0.5, 111], LIT_AREA: [0, 0]})
    found = layers.settlements[["given_grid_km", "electrified_share"]].to_numpy().tolist()
    assert found == [[0.5, 0.7], [111, 0]]
    assert warning(layers, "light alone").people == 200
    as_high = desk.following(warning(layers, "distance_to_any_line")).settlements
    assert (list(as_high["given_hv_km"]), as_high["given_grid_km"].count()) == ([0.5, 111], 0)


@pytest.mark.parametrize(
    ("columns", "grid_km", "hv_km"),
    [
        ({LIT_AREA: [0]}, np.nan, np.nan),
        ({ANY: [0], HV: [0], LIT_AREA: [0]}, 0, 0),
        ({ANY: [0], HV: [0]}, 0, 0),
        ({ANY: [40], HV: [40], LIT_AREA: [0]}, np.nan, 40),
        ({"distance_to_transmission_lines": [7]}, 7, np.nan),
        ({ANY: [1], "distance_to_existing_mv_transmission_lines": [30]}, 30, 1),
        ({HV: [2], "distance_to_substation": [9], "distance_to_transformer": [4]}, 4, 2),
    ],
)
def test_each_countrys_distances(desk, columns, grid_km, hv_km):
    row = atlas(desk, **columns).settlements.iloc[0]
    np.testing.assert_array_equal([row.given_grid_km, row.given_hv_km], [grid_km, hv_km])
    assert row.electrified_share == (0.7 if grid_km <= 2 else 0)


def test_planned_lines_and_mini_grids_of_the_atlas(desk):
    planned = "distance_to_planned_transmission_lines"
    found = atlas(desk, **{planned: [3, 4], ANY: [50, 1], "distance_to_minigrid": [0.2, 0.2]})
    assert list(found.settlements["given_planned_grid_km"]) == [3, 4]
    assert list(found.settlements["supplied_by"].fillna("")) == ["mini_grid", ""]
    both = atlas(desk, **{planned: [3], "distance_to_planned_mv_transmission_lines": [8]})
    assert both.settlements["given_planned_grid_km"][0] == 8


def test_case_the_tables_distances_and_a_grid_layer_are_used_together(desk):
    desk.write("grid.csv", 'kv,wkt\n33,"LINESTRING (8.2 11.9, 8.2 12.1)"')
    found = atlas(desk, **{ANY: [1, 60, 60], HV: [90] * 3}).settlements
    assert list(found["given_grid_km"]) == [1, 60, 60]
    assert list(found["electrified_share"]) == [0.7, 0.7, 0]  # the layer passes the second


def test_real_atlas_rows_without_their_hv_column(shared, desk):
    towns = pd.read_csv(shared / "nigeria-extra/dre_atlas_towns.csv").drop(columns=HV)
    towns.to_csv(desk.folder / "settlements.csv", index=False)
    layers = desk.read()
    near_and_lit = (towns[ANY] <= 2) & (towns["nightlight_signal"] == "nightlight_detected")
    np.testing.assert_array_equal(layers.settlements["electrified_share"] > 0, near_and_lit)
    np.testing.assert_array_equal(layers.settlements["given_grid_km"], towns[ANY])
    assert layers.settlements["households"].isna().all()
    assert "demand_connection" in warning(layers, "has modelled")


@pytest.mark.parametrize(
    ("columns", "people", "share"),
    [
        ("Pop=80 ElecPop=8 PopStartYear=100 ElecPopCalib=50 Pop2030=140", 100, 0.5),
        ("Pop=80 ElecPop=8 Pop2020=100 Pop2030=140 ElecPopCalib=50 FinalElecCode2020=1", 100, 0.5),
        ("Pop2025=120 Pop2020=100 Pop2030=140 ElecPopCalib=50", 100, 0.5),
        ("Pop=80 ElecPop=8 Pop2030=140 ElecPopCalib=50 FinalElecCode2018=1", 80, 0.1),
        ("Pop=80 ElecPop=8 PopStartYear=100", 80, 0.1),
        ("Pop=80 Pop2020=100 Pop2030=140 ElecPop2020=50 ElecPop2030=140", 100, 0.5),
        ("Pop2020=100 Pop2030=140 ElecStart=1 FinalElecCode2030=5", 100, 1),
    ],
)
def test_onsset_pairs_people_and_supply_of_one_year(desk, columns, people, share):
    headings, values = zip(*(pair.split("=") for pair in columns.split()), strict=True)
    desk.write("settlements.csv", f"X_deg,Y_deg,{','.join(headings)}\n8,12,{','.join(values)}")
    layers = desk.read()
    row = layers.settlements.iloc[0]
    assert (row.population, row.electrified_share, layers.notes) == (people, share, ())
    assert pd.isna(row.supplied_by)


def test_onsset_years_that_cannot_be_paired_its_tier_and_its_mini_grids(desk):
    header = "X_deg,Y_deg,Pop2030,ElecPopCalib,Tier,FinalElecCode2018"
    desk.write("settlements.csv", f"{header}\n8,12,140,50,4,5")
    layers = desk.read()
    assert warning(layers, "different years").people == 140
    assert layers.settlements["supplied_by"][0] == "mini_grid"
    assert np.isnan(layers.settlements["tier"][0])
    assert desk.following(warning(layers, "its tiers")).settlements["tier"][0] == 4


def test_case_kobo_columns():
    layers = case("kobo-columns")
    found = layers.settlements[["name", "lon", "lat", "households", "electrified_share"]]
    assert found.to_numpy().tolist() == [
        ["Alpha", 31.1, -12.1, 120, 1],
        ["Bravo", 31.2, -12, 90, 0],
    ]
    assert layers.notes == ()


SURVEYS = {
    "kobo in french": "Nom du village;Coordonnées GPS;"
    "Combien de ménages y a-t-il dans le village ?;"
    "Le village est-il raccordé au réseau électrique ?;_uuid;_validation_status\n"
    "A;-12.1 31.1 1200 4.5;120;Oui;u;Approuvé\nB;-12.0 31.2 1210 5;90;Non;v;Non approuvé",
    "kobo with groups": "general/village_name,general/_gps_latitude,general/_gps_longitude,"
    "people/num_households,energy/grid_connected,_uuid,_status,_validation_status\n"
    "A,-12.1,31.1,120,yes,u,submitted_via_web,\n"
    "B,-12.0,31.2,90,no,v,submitted_via_web,validation_status_not_approved",
    "odk central": "SubmissionDate,site-name,site-point-Latitude,site-point-Longitude,"
    "site-point-Accuracy,site-households,site-electrified,meta-instanceID,KEY,Status,ReviewState\n"
    "2024-03-01,A,-12.1,31.1,4,120,yes,u,u,,approved\n2024-03-01,B,-12,31.2,4,90,no,v,v,,rejected",
    "portuguese": "Nome da aldeia;Registe o local;1.2 Quantas famílias vivem na aldeia?;"
    "A aldeia está ligada à rede eléctrica?;_validation_status\n"
    "A;-12.1 31.1 0 0;120;Sim;\nB;-12.0 31.2 0 0;90;Não;Não aprovado",
    "spanish": "Nombre de la comunidad;Ubicación;¿Cuántos hogares hay?;"
    "¿La comunidad está conectada a la red?;_validation_status\n"
    "A;-12.1 31.1 0 0;120;Sí;Aprobado\nB;-12.0 31.2 0 0;90;No;No aprobado",
}


@pytest.mark.parametrize("survey", SURVEYS)
def test_surveys_leave_out_and_count_rejected_submissions(desk, survey):
    desk.write("settlements.csv", SURVEYS[survey])
    layers = desk.read("ZM")
    found = layers.settlements[["name", "lon", "lat", "households", "electrified_share"]]
    assert found.to_numpy().tolist() == [["A", 31.1, -12.1, 120, 1]]
    assert list(layers.rejected["reason"]) == ["the submission was rejected"]
    (note,) = layers.notes
    assert (note.code, note.people) == ("people_left_out", 450)


def test_a_question_about_some_households_is_not_their_number(desk):
    header = "lat,lon,How many households?,Number of female-headed households"
    desk.write("settlements.csv", f"{header},Number of households with electricity\n12,8,100,30,20")
    assert tuple(desk.read().settlements.loc[0, ["households", "electrified_share"]]) == (100, 0.2)


def test_a_surveys_own_status_says_nothing_of_a_transformer(desk):
    desk.write("settlements.csv")
    desk.write("substations.csv", "GPS,kv,_uuid,_status\n12.1 8.5 400 5,33,u,submitted_via_web")
    layers = desk.read()
    assert (list(layers.grid["planned"]), layers.notes) == ([False], ())


@pytest.mark.parametrize(
    ("name", "area_m2"), [("microsoft-csv-gz", 30.1), ("headerless-buildings", 40.1)]
)
def test_cases_of_buildings_as_published_unpacked_and_zipped(desk, name, area_m2):
    packed = (CASES / name / "households.csv.gz").read_bytes()
    count = len(gzip.decompress(packed).splitlines())

    def check(layers, tiles=1):
        batches = list(layers.households.batches())
        found = pd.concat(batch.buildings for batch in batches)
        assert (len(found), sum(len(b.rejected) for b in batches)) == (count, (tiles - 1) * count)
        np.testing.assert_allclose(found["area_m2"], area_m2, rtol=0.01)

    check(case(name))
    for ending, content in (
        (".csv", packed),
        (".csv.gz", gzip.decompress(packed)),
        (".gz", packed),
    ):
        path = desk.write(f"part-0{ending}", content)
        check(read("ZM", files={"households": path}))
        path.unlink()
        assert list(desk.folder.iterdir()) == []
    desk.write("19b_buildings.csv.gz", packed)
    desk.write("19d_buildings.csv.gz", packed)
    desk.zip("households.zip", "19*")
    check(desk.read("ZM"), tiles=2)  # the second repeats the first


def test_googles_points_with_no_header_and_geojson_named_as_text(desk):
    desk.write(
        "households.csv", "-13.5,32.5,40.1,0.81,5GRJCGXJ+2222\n-13.6,32.5,9.0,0.5,5GRJCGXJ+33"
    )
    assert desk.buildings("ZM")[0][["lon", "lat"]].to_numpy().tolist() == [[32.5, -13.5]]
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [32.5, -13.5]}}
    desk.write("households.csv", json.dumps({"type": "FeatureCollection", "features": [point]}))
    assert len(desk.buildings("ZM")[0]) == 1
