"""What a settlement table's columns mean, and which rows are left out."""

import numpy as np
import pytest
from shapely import Point, box

from tests.inputs.files import CSV, read


def table(desk, **columns):
    """Writes rows of 200 people that have these further columns."""
    rows = zip(*columns.values(), strict=True)
    lines = [f"12,8.{at},200," + ",".join(map(str, row)) for at, row in enumerate(rows, 1)]
    desk.write("settlements.csv", "\n".join([",".join(["lat,lon,pop", *columns]), *lines]))


def test_absent_columns_are_unknown_and_never_zero(desk):
    desk.write("settlements.csv")
    rest = desk.read().settlements.drop(columns=["lon", "lat", "name", "population", "is_cell"])
    assert rest.isna().all(axis=None)


def test_rows_left_out_keep_their_people_and_reason(desk):
    bad = "A,12,8,0\nB,,8,10\nC,0,0,20\nD,12,8.1,many\nE,12,8.2,-5\nF,95,8,30\n"
    desk.write("settlements.csv", CSV + bad + "Dan'Amar,12.125,8.8,95\nTwin,12.125,8.8,40\n")
    layers = desk.read()
    assert layers.settlements["population"].sum() == 1250 + 12400 + 95 + 40
    assert dict(zip(layers.rejected["row"], layers.rejected["reason"], strict=True)) == {
        4: "no people",
        5: "no coordinates",
        6: "coordinates 0, 0 stand for no position",
        7: "the population is not a number",
        8: "impossible population",
        9: "coordinates out of range",
        10: "repeats an earlier row",
    }
    assert layers.rejected["population"].sum() == 10 + 20 + 30 + 95
    assert sum("left out" in note for note in layers.notes) == 7
    assert any(note.code == "same_position" for note in layers.notes)
    assert "5 of 11 rows cannot be read" in desk.refusal(max_faulty_share=0.4)


@pytest.mark.parametrize(
    ("columns", "shares"),
    [
        ({"population_electrified": [50, 0, "", 900]}, [0.25, 0, np.nan, 1]),
        ({"hh": [40, 40], "connected households": [10, 40]}, [0.25, 1]),
        ({"electrification rate": [0.12, "12%", 1]}, [0.12, 0.12, 1]),
        ({"Electrified (%)": [12, 0.5, "100 %"]}, [0.12, 0.005, 1]),
        ({"Served": ["Yes", "n", "", "TRUE", "oui", "off-grid"]}, [1, 0, np.nan, 1, 1, 0]),
        ({"electrified": [0.4, 1, 0]}, [0.4, 1, 0]),
        ({"ElecPop": [0, 60, 60], "served": ["yes", "yes", ""]}, [1, 0.3, 0.3]),
    ],
)
def test_who_has_supply(desk, columns, shares):
    table(desk, **columns)
    np.testing.assert_allclose(desk.read().settlements["electrified_share"], shares)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (
            {"electrified_share": [0.5, 12]},
            "'12' in column electrified_share, row 2, is not a share",
        ),
        ({"electrified": [12, 0]}, "neither yes, no nor a share"),
        ({"electrified": ["partly"]}, "'partly'"),
        ({"electrified_pct": [0.12, 0.5]}, "says percent"),
        ({"area_km2": [20_000]}, "too large for its unit"),
        ({"tier": [7]}, "no tier"),
        ({"grid_km": [14_000]}, "too far to be in km"),
        ({"ghi": [2000, 2100, 5.5]}, "not in the others' unit"),
    ],
)
def test_doubtful_values_are_refused(desk, columns, cause):
    table(desk, **columns)
    assert cause in desk.refusal()


def test_a_column_can_be_ignored_and_a_likely_one_is_pointed_out(desk):
    table(desk, tier=["gold"], elec_2019=[1], dist_grid=[4])
    layers = desk.read(files__settlements__columns={"tier": ""})
    assert "elec_2019" in layers.notes[0]
    assert "dist_grid" in layers.notes[1]


def test_other_columns(desk):
    table(
        desk, State=["Kano", "KANO ", "Kano"], tier=["Tier 2", 0, 5], urban=["Urban", "rural", ""]
    )
    found = desk.read().settlements
    assert set(found["region"]) == {"Kano"}
    np.testing.assert_array_equal(found[["tier", "urban"]].T, [[2, np.nan, 5], [1, 0, np.nan]])


def test_onsset_table(desk):
    desk.write(
        "settlements.csv",
        "X_deg,Y_deg,Pop,ElecPop,IsUrban,GHI,WindVel,Admin_1,CurrentMVLineDist,SubstationDist,"
        "TransformerDist,CurrentHVLineDist,Hydropower,HydropowerDist,HydropowerFID,HealthDemand\n"
        "8.1,12,100,25,2,2190,4.5,Kano,7,3,9999,1,40,2.5,17,800\n"
        "8.2,12,50,0,1,2000,5,Kano,9999,9999,9999,2,0,99,0,0\n",
    )
    first, second = desk.read().settlements.to_dict("records")
    expected = {
        "electrified_share": 0.25,
        "urban": 1,
        "region": "Kano",
        "clinics": 1,
        "given_ghi_kwh_m2_year": 2190,
        "given_wind_m_s": 4.5,
        "given_grid_km": 3,
        "given_hv_km": 1,
        "given_hydro_kw": 40,
        "given_hydro_km": 2.5,
        "given_hydro_site": "17",
    }
    assert {name: first[name] for name in expected} == expected
    assert (second["urban"], second["clinics"]) == (0, 0)
    assert np.isnan([second["given_grid_km"], second["given_hydro_km"], second["schools"]]).all()


def test_dre_atlas_table(desk):
    desk.write(
        "settlements.csv",
        "geohash,lat,lon,village_name,admin_cgaz_1,population,num_connections,hull_area,pv_value,"
        "has_nightlight,has_health_facility,distance_to_existing_transmission_lines,"
        "distance_to_existing_hv_transmission_lines,distance_to_gridlight_targets\n"
        "a,12,8.1,A,Kano,470,100,0.2,1650.5,True,True,0.5,30,1\n"
        "b,12,8.2,B,Kano,470,100,0.2,1650.5,True,False,1,1,9\n"
        "c,12,8.3,C,Kano,470,100,0.2,1650.5,False,False,0,30,0\n",
    )
    layers = desk.read(access__connected_share=0.6)
    found = layers.settlements
    assert list(found["given_grid_km"]) == [0.5, 9, 0]  # b's nearest line is high voltage
    assert list(found["electrified_share"]) == [0.6, 0, 0]
    assert list(found["clinics"]) == [1, 0, 0]
    assert found["given_pv_kwh_kwp_year"][0] == 1650.5
    assert found["households"].isna().all()  # its connections are buildings
    assert any("Who has supply is assumed: 60%" in note for note in layers.notes)


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized")
@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_grid3_extents(desk, suffix):
    desk.map(
        f"settlements.{suffix}",
        [box(8, 12, 8.01, 12.01), box(8.1, 12, 8.101, 12.001)],
        mgrs_code=["32PLU1", "32PLU2"],
        building_count=[4000, 12],
        building_area=[9e4, 300],
        type=["Built-up Area", "Hamlet"],
    )
    layers = desk.read()
    found = layers.settlements[["source_id", "households", "urban"]].to_numpy().tolist()
    assert found == [["32PLU1", 4000, 1], ["32PLU2", 12, 0]]
    assert layers.notes[0].code == "buildings_as_households"


def test_swapped_axes_are_refused_or_mended_on_request(desk):
    desk.write("settlements.csv", CSV.replace("lat,lon", "lon,lat"))
    assert "look swapped" in desk.refusal()
    assert desk.read(files__settlements__axes="swapped").settlements["lon"][0] == 8.5125
    assert desk.read(files__settlements__axes="as_given").settlements["lon"][0] == 11.9875


@pytest.mark.parametrize("rows", ["23.7,90.4,5\n23.8,91.0,5", "23°42'N,89°24'E,5"])
def test_swap_shown_by_the_values_themselves(desk, rows):
    desk.write("settlements.csv", f"lon,lat,pop\n{rows}")
    assert "look swapped" in desk.refusal("BD")


@pytest.mark.parametrize("witness", ["grid", "raster", "region"])
def test_swapped_kano_lies_in_nigeria_but_other_layers_tell(desk, witness):
    desk.write("settlements.csv", "lon,lat,pop,state\n11.8,8.5,100,Kano\n11.9,8.6,50,Kano\n")
    assert desk.read().notes == ()
    if witness == "grid":
        desk.write("grid.csv", 'wkt\n"LINESTRING (8.4 11.7, 8.7 12)"')
    elif witness == "raster":
        desk.raster("irradiance.tif", np.full((2, 2), 6.0), west=8, north=13)
    else:
        areas = [box(8, 11, 9, 12.5), box(10, 7, 12, 9)]
        desk.map("boundaries.gpkg", areas, name=["Kano", "Taraba"])
    (problem,) = desk.refusal().splitlines()
    assert "settlements.csv: latitude and longitude look swapped" in problem


def test_one_swapped_row_is_left_out(desk):
    rows = [f"-13.{n},28,10" for n in range(5)]
    desk.write("settlements.csv", "\n".join(["lat,lon,pop", *rows, "28,-13.5,10"]))
    assert list(desk.read("ZM").rejected["reason"]) == ["latitude and longitude look swapped"]


def test_data_abroad_are_read_with_a_warning(desk):
    desk.map("settlements.gpkg", [Point(39.2, -9.6), Point(8, 12)], pop=[5, 5])
    layers = desk.read()
    assert len(layers.settlements) == 2
    assert "50% of it lies outside Nigeria" in layers.notes[0]


def test_real_nigeria(shared, desk):
    layers = read("NG", shared / "nigeria")
    assert layers.settlements["population"].sum() == 257_851_541
    assert (layers.rejected["reason"] == "no people").sum() == 2534
    assert (len(layers.facilities), len(layers.boundaries)) == (91_995, 37)
    cells = layers.settlements[::50]
    desk.write("settlements.csv", cells.rename(columns={"lon": "lat", "lat": "lon"}).to_csv())
    assert "look swapped" in desk.refusal()


def test_real_onsset_and_dre_atlas_tables(shared):
    djibouti = read("DJ", shared / "djibouti")
    (note,) = djibouti.notes
    assert (len(djibouti.settlements), "AgriDemand" in note) == (1473, True)
    assert djibouti.settlements["given_hydro_kw"].isna().all()
    towns = read("NG", files={"settlements": shared / "nigeria-extra/dre_atlas_towns.csv"})
    assert (len(towns.settlements), towns.settlements["region"].nunique()) == (1480, 37)
