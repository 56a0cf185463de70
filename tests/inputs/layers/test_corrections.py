"""Reading the corrections. What they do to a study is tested with the communities."""

import pytest

TABLE = """id,name,state,lon,lat,population
a1,Kura,Kano,8.5,12.0,900
a2,Sabon Gari,Kano,8.6,12.0,300
a3,Sabon Gari,Sokoto,5.2,13.0,500
"""


def corrected(desk, text):
    desk.write("settlements.csv", TABLE)
    desk.write("facilities.csv", "name,kind,lon,lat\nFar Clinic,clinic,9,11\n")
    desk.write("corrections.csv", text)


@pytest.mark.parametrize(
    ("text", "source_id"),
    [
        ("source_id,population\na2,5", "a2"),
        ("name,population\n KURA ,5", "a1"),
        ("name,region,population\nSabon Gari,sokoto,5", "a3"),
        ("Nom;Longitude;Latitude;Ménages\nSabon Gari;8,61;12,0;5", "a2"),
    ],
)
def test_a_row_is_named_by_its_id_or_its_name(desk, text, source_id):
    corrected(desk, text)
    layers = desk.read()
    (row,) = layers.corrections.table.itertuples()
    assert (row.in_table, row.at_id, layers.notes) == (True, source_id, ())
    assert list(layers.settlements["population"]) == [900, 300, 500]


def test_a_lone_facility_is_named_by_its_name(desk):
    corrected(desk, "name,lot\nFar clinic,4")
    (row,) = desk.read().corrections.table.itertuples()
    assert (row.part, row.at_lon, row.at_lat, row.lot) == ("facility", 9, 11, 4)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "name,population\nKurra,5",
            "matches no settlement. Spell it as the settlements do, such as Kura",
        ),
        ("source_id,population\nb9,5", "'b9', which matches no settlement"),
        ("name,population\nSabon Gari,5", "as 2 places are called"),
        ("name,population\nKura,5\n,7", "row 2 names no place"),
        ("name,population\nKura,many", "'many' in column population, row 1, is not a number"),
        ("name,population\nKura,0", "action remove"),
        ("name,action\nKura,burn", "is none of remove, add, change"),
        ("name,technology\nKura,wind", "is none of grid_extension"),
        ("name,lot\nKura,1.5", "no whole number"),
        ("name,year\nKura,27", "is below"),
        ("name,action,population\nNew,add,50", "no position"),
        ("id,add,lon,lat,population\na1,yes,8,12,50", "has already"),
        ("name,remove,lot\nKura,yes,1", "both removes"),
        ("name,lon,lat,population\nKura,8.5,,5", "no coordinates"),
        ("name,part,population\nKura,scattered,5", "only be pinned"),
    ],
)
def test_a_correction_that_cannot_be_used_is_an_error(desk, text, said):
    corrected(desk, text)
    assert said in desk.refusal()
