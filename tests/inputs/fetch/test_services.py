"""Each service: what is made of its replies, and that a wrong reply never passes for a layer."""

import gzip
from urllib.parse import unquote

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely

from lastpole.inputs import read_layer
from lastpole.inputs.fetch.request import LayerRequest
from lastpole.settings.countries import find_country
from lastpole.settings.sections.inputs import InputSettings
from tests.inputs.fetch import pbf
from tests.inputs.fetch import services as fake
from tests.inputs.fetch.helpers import fetch, layer_files
from tests.inputs.fetch.server import Reply, as_json

ZIP = "/bucket/solar.zip"


def test_an_atlas_in_parts_is_joined(services, tmp_path):
    services.routes |= {
        f"{fake.ATLAS}NGA.json": fake.stac_item("./a.parquet", f"{services.url}/b.parquet"),
        f"{fake.ATLAS}a.parquet": Reply(fake.atlas(0, 4)),
        "/b.parquet": Reply(fake.atlas(4, 6)),
    }
    path = fetch(services, tmp_path, "settlements")["settlements"].path
    assert pd.read_parquet(path).population.tolist() == fake.PEOPLE


def test_an_item_that_links_no_parquet_stands_for_its_namesake(services, tmp_path):
    services.routes[f"{fake.ATLAS}NGA.json"] = fake.stac_item()
    assert fetch(services, tmp_path, "settlements")["settlements"].path.suffix == ".parquet"


@pytest.mark.parametrize(
    ("path", "reply", "cause"),
    [
        ("NGA.parquet", Reply(fake.atlas(0, 4)), "4 rows of the 6 that it lists"),
        ("NGA.parquet", Reply(fake.atlas(), cut_at=900, sized=False), "damaged"),
        ("NGA.parquet", Reply(fake.atlas(east=25)), "only 0% of what it sent lies in Nigeria"),
        ("NGA.parquet", Reply(fake.written(pd.DataFrame({"a": range(6)}).to_parquet)), "cannot be"),
        ("NGA.json", as_json({"message": "moved"}), "not laid out as expected"),
        ("NGA.json", Reply(b'{"assets": {'), "not laid out as expected"),
        ("NGA.json", Reply(status=404), "404"),
    ],
)
def test_a_bad_atlas_gives_way_to_worldpop(services, tmp_path, path, reply, cause):
    services.routes[fake.ATLAS + path] = reply
    outcome = fetch(services, tmp_path, "settlements")["settlements"]
    assert cause in outcome.failures[0] and "WorldPop" in outcome.record["source"]
    assert layer_files(tmp_path) == ["boundaries.geojson", "settlements.tif", "sources.json"]


def test_a_population_raster_that_ends_early_is_no_layer(services, tmp_path):
    services.routes[fake.WORLDPOP] = Reply(fake.population(), cut_at=40_000, sized=False)
    outcomes = fetch(services, tmp_path, "settlements", **{"order.settlements": ["worldpop"]})
    assert outcomes["settlements"].state == "missing"


@pytest.mark.parametrize(
    "unsafe", ["../../GHI.tif", "a/../../../evil.txt", "{root}/GHI.tif", "..\\evil", "C:\\evil"]
)
def test_a_zip_with_an_unsafe_path_is_refused_and_nothing_escapes(services, tmp_path, unsafe):
    files = {unsafe.format(root=tmp_path): fake.ghi(), "data/GHI.tif": fake.ghi()}
    services.routes[ZIP] = Reply(fake.solar_zip(files))
    outcome = fetch(services, tmp_path / "a" / "NG", "irradiance")["irradiance"]
    assert "unsafe path" in outcome.failures[0] and "POWER" in outcome.record["source"]
    assert not [file for file in tmp_path.rglob("*") if "evil" in file.name or "GHI" in file.name]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (fake.solar_zip()[:-30], "damaged"),
        (fake.solar_zip({"PVOUT.tif": fake.ghi()}), "0 files named GHI.tif"),
        (fake.solar_zip({"GHI.tif": b"<html>Error</html>"}), "web page"),
        (fake.solar_zip({"GHI.tif": fake.ghi()[:-300]}), "damaged"),
        (fake.solar_zip({"GHI.tif": fake.ghi(west=33)}), "not of Nigeria"),
        (fake.solar_zip({"GHI.tif": fake.ghi(west=11)}), "covers only 0% of the country"),
        (fake.solar_zip({"GHI.tif": bytes(2_000_000)}), "larger than fetch.max_download_mb"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_solar_atlas_gives_way_to_nasa_power(services, tmp_path, body, cause):
    services.routes[ZIP] = Reply(body)
    outcome = fetch(services, tmp_path, "irradiance", max_download_mb=1)["irradiance"]
    assert cause in outcome.failures[0] and "POWER" in outcome.record["source"]


def test_nasa_power_tiles_become_one_monthly_raster(services, tmp_path):
    services.routes["/ADM1.geojson"] = fake.boundaries({"Across tiles": (8, 8, 11, 12)})
    outcomes = fetch(services, tmp_path, "irradiance", **{"order.irradiance": ["nasa_power"]})
    with rasterio.open(outcomes["irradiance"].path) as raster:
        north_west, south_east, gap = raster.sample([(8.1, 11.9), (10.9, 8.1), (0.5, 10.5)])
    assert services.count(fake.POWER) == 4
    np.testing.assert_allclose(north_west, 4 + 1.15 + 0.085 + np.arange(12) / 10, rtol=1e-6)
    assert south_east[0] == pytest.approx(4 + 0.85 + 0.105) and np.isnan(gap).all()


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (lambda asked: fake.power(asked, "MJ/m^2/day"), "is in MJ/m^2/day"),
        (as_json({"features": []}), "no points"),
    ],
)
def test_nasa_power_in_other_units_or_empty_is_refused(services, tmp_path, reply, cause):
    services.routes[fake.POWER] = reply
    outcomes = fetch(services, tmp_path, "irradiance", **{"order.irradiance": ["nasa_power"]})
    assert outcomes["irradiance"].path is None and cause in outcomes["irradiance"].failures[0]


@pytest.mark.parametrize(
    ("layer", "starts"),
    [
        (fake.wfs(), [0, 3, 6]),
        (fake.wfs(most=2), [0, 2, 4, 6]),
        (fake.wfs(matched="unknown"), [0, 3, 6, 7]),
    ],
)
def test_a_feature_service_is_paged_to_its_end(services, tmp_path, layer, starts):
    services.routes[fake.WFS] = layer
    lines = gpd.read_file(fetch(services, tmp_path, "grid", page_rows=3)["grid"].path)
    assert [int(a.query["startIndex"]) for a in services.asked if a.path == fake.WFS] == starts
    assert [list(map(list, line.coords)) for line in lines.geometry] == fake.SURVEYED
    assert lines.voltage.fillna("").tolist()[:3] == ["33000", "11000", ""]


@pytest.mark.parametrize(
    "paged",
    [
        Reply(b"<ows:ExceptionReport>Cannot do natural order without a primary key", 400),
        Reply(b"<ows:ExceptionReport>Cannot do natural order without a primary key"),
        lambda asked: fake.wfs()(type(asked)("", asked.query | {"startIndex": 0}, {})),
    ],
    ids=["refused", "exception as 200", "start ignored"],
)
def test_a_layer_that_cannot_be_paged_is_asked_for_whole(services, tmp_path, paged):
    services.routes[fake.WFS] = lambda asked: paged if "count" in asked.query else fake.wfs()
    outcome = fetch(services, tmp_path, "grid", page_rows=3)["grid"]
    assert not outcome.failures and len(gpd.read_file(outcome.path)) == 7


@pytest.mark.parametrize(
    ("layer", "cause"),
    [
        (fake.wfs(matched=9), "sent 7 of its 9 features"),
        (fake.wfs([]), "holds no grid in Nigeria"),
        (fake.wfs([[[y, x] for x, y in line] for line in fake.SURVEYED]), "holds no grid"),
        (fake.wfs([*fake.SURVEYED, [[1, 1], [2, 2]]]), "1 of its 8 lines lie outside"),
        (as_json({"features": [{"id": 1}, {"id": 1}], "numberMatched": 2}), "sent 1 of its 2"),
    ],
)
def test_an_incomplete_survey_gives_way_to_predicted_lines(services, tmp_path, layer, cause):
    services.routes[fake.WFS] = layer
    outcome = fetch(services, tmp_path, "grid", page_rows=3)["grid"]
    assert cause in outcome.failures[0] and "predicted" in outcome.record["source"]
    assert gpd.read_file(outcome.path).geometry.to_wkt().tolist() == [
        "LINESTRING (7.6 11.6, 7.8 11.6)"
    ]


def test_broken_lines_are_counted(services, tmp_path):
    services.routes[fake.WFS] = fake.wfs([*fake.SURVEYED, [[7.7, 11.7]]])
    outcome = fetch(services, tmp_path, "grid")["grid"]
    assert "broken or foreign lines left out: 1" in outcome.record["source"]


def test_a_users_own_source_of_a_grid_file_is_taken_as_it_is(services, tmp_path):
    body = gzip.compress(b'kv,wkt\n11,"LINESTRING (7.6 11.6, 7.7 11.6)"\n')
    services.routes["/v1.2/NG.lines.csv.gz"] = Reply(body)
    source = {"service": "file", "credit": "The utility", "licence": "CC0"}
    source["url"] = services.url + "/v1.2/{ISO2}.lines.csv.gz"
    own = {"sources.utility": source, "order.grid": ["utility"]}
    outcome = fetch(services, tmp_path, "grid", "transmission", **own)["grid"]
    assert (outcome.path.name, outcome.path.read_bytes()) == ("grid.csv.gz", body)
    assert outcome.record["source"] == "The utility" and not services.count(fake.INDEX)


def test_one_extract_gives_roads_power_and_facilities_within_the_country(services, tmp_path):
    outcomes = fetch(services, tmp_path, "transmission", "roads", "facilities")
    grid, roads, sites = (gpd.read_file(outcomes[r].path) for r in ("grid", "roads", "facilities"))
    assert services.count(fake.EXTRACT) == 1
    assert roads.highway.tolist() == ["trunk", "primary_link"]
    assert grid.voltage.tolist() == ["330000;132000", "132000;33000"]
    assert grid.geom_type.tolist() == ["LineString", "Point"]
    assert dict(zip(sites.kind, sites.geometry.x.round(2), strict=True)) == {
        "clinic": 8.3,
        "school": 8.4,
    }


@pytest.mark.parametrize("lacking", [1, 40, 300])
def test_an_extract_that_ends_early_is_no_layer(services, tmp_path, lacking):
    services.routes[fake.EXTRACT] = Reply(fake.extract()[:-lacking])
    outcome = fetch(services, tmp_path, "facilities")["facilities"]
    assert outcome.state == "missing" and "cut short" in outcome.failures[0]


def test_an_extract_with_a_damaged_block_is_no_layer(services, tmp_path):
    body = bytearray(fake.extract())
    body[-30] ^= 0xFF
    services.routes[fake.EXTRACT] = Reply(bytes(body))
    outcome = fetch(services, tmp_path, "roads")["roads"]
    assert outcome.state == "missing" and "damaged" in outcome.failures[0]


def test_an_extract_of_several_countries_is_found_by_its_codes(services, tmp_path):
    shared = {"id": "two", "iso3166-1:alpha2": ["NE", "NG"], "urls": {"pbf": fake.EXTRACT}}
    services.routes[fake.INDEX] = as_json({"features": [{"properties": shared}]})
    assert fetch(services, tmp_path, "roads")["roads"].state == "fetched"


def test_the_comoros_are_found_under_geofabrik_s_own_name(services, tmp_path):
    comores = {"id": "comores", "urls": {"pbf": "/africa/comores-latest.osm.pbf"}}
    services.routes[fake.INDEX] = as_json({"features": [{"properties": comores}]})
    road = ({"highway": "primary"}, [(43.26, -11.7), (43.3, -11.75)])
    services.routes[comores["urls"]["pbf"]] = Reply(pbf.extract([road]))
    statuses = fetch(services, tmp_path, "roads", country="KM")
    assert (statuses["roads"].state, statuses["exclusions"].state) == ("fetched", "empty")


def test_a_country_without_an_extract_takes_the_smallest_that_holds_it(services, tmp_path):
    def entry(path, *box):
        properties = {"id": path, "urls": {"pbf": path}}
        return {"properties": properties, "geometry": shapely.box(*box).__geo_interface__}

    entries = [entry("/world", -20, -30, 50, 35), entry("/half", 8, 11, 9, 13)]
    entries.append(entry(fake.EXTRACT, 0, 5, 15, 20))
    services.routes["/index-v1.json"] = as_json({"features": entries})
    services.routes[fake.INDEX] = as_json({"features": [e | {"geometry": None} for e in entries]})
    assert fetch(services, tmp_path, "roads")["roads"].state == "fetched"


def test_water_comes_with_the_roads_as_exclusions(services, tmp_path):
    """Not the pond, the wood, the lake abroad, or the island."""
    path = fetch(services, tmp_path, "roads")["exclusions"].path
    read = read_layer("exclusions", path, find_country("NG"), services.settings())
    water = read.exclusions
    assert water["kind"].tolist() == ["water"] * 3 and services.count(fake.EXTRACT) == 1
    degrees2 = sorted(shapely.area(water["geometry"].to_numpy()))
    assert degrees2 == pytest.approx([0.01**2, 0.02**2, 0.1**2 - 0.05**2])
    assert "exclusions" not in fetch(services, tmp_path / "dry", "roads", water=False)


def test_another_country_has_its_own_addresses_and_skips_nigerias_survey(services, tmp_path):
    outcomes = fetch(services, tmp_path, country="CI")
    asked = [one.path for one in services.asked]
    assert {outcome.state for outcome in outcomes.values()} == {"missing", "fetched"}
    assert "no extract of Côte d'Ivoire" in outcomes["roads"].failures[0]
    assert fake.WORLDPOP.replace("NGA", "CIV").replace("nga", "civ") in asked
    assert any(path.startswith("/download/Cote%20d%20Ivoire/Cote-d-Ivoire_GIS") for path in asked)
    assert fake.WFS not in asked


LINE = ({"power": "line", "voltage": "33000"}, [(7.6, 11.6), (7.7, 11.6)])
SOUND = [
    LINE,
    ({"power": "line", "voltage": "11000"}, [(7.6, 11.8), (7.7, 11.8)]),
    ({"highway": "trunk"}, [(7.55, 11.61), (8.45, 12.41)]),
    ({"amenity": "school"}, [(8.3, 12.2)]),
    ({"natural": "water"}, fake.square(7.7, 12.0, 0.02)),
]


def from_osm(services, folder, features):
    services.routes[fake.EXTRACT] = Reply(pbf.extract(features))
    outcomes = fetch(services, folder, "transmission", "roads", "facilities")
    reading = services.settings().only(InputSettings)
    return {
        role: getattr(read_layer(role, outcomes[role].path, find_country("NG"), reading), role)
        for role in ("grid", "roads", "facilities", "exclusions")
    }


def test_no_odd_object_loses_a_layer(services, tmp_path):
    a, b, c, d = (8.0, 12.0), (8.01, 12.0), (8.0, 12.01), (8.01, 12.01)
    tags = [
        {"amenity": "school"},
        {"power": "substation"},
        {"natural": "water"},
        {"highway": "trunk"},
    ]
    shapes = [[a, b, a], [a, a], [a, a, a, a], [a, b, c, d, a]]
    odd = [(t | area, s) for t in tags for area in ({}, {"area": "yes"}) for s in shapes]
    voltages = ["3300000", "9" * 400, "-1", "high", "0", ";"]
    odd += [
        ({"power": "line", "voltage": v}, [(8.2, 12 + n / 99), (8.3, 12)])
        for n, v in enumerate(voltages)
    ]
    found = from_osm(services, tmp_path, [*SOUND, *odd])
    assert {33, 11} <= set(found["grid"]["voltage_kv"])
    assert found["grid"]["voltage_kv"].max() == 33
    assert 8.3 in set(found["facilities"]["lon"].round(3))
    assert min(len(found["roads"]), len(found["exclusions"])) >= 1


def test_what_is_not_in_use_is_no_source_and_every_clinic_is_taken(services, tmp_path):
    more = [
        (LINE[0] | {"disused": "yes"}, [(8.0, 12.0), (8.1, 12.0)]),
        (LINE[0] | {"construction": "yes"}, [(8.0, 12.1), (8.1, 12.1)]),
        ({"healthcare": "centre"}, [(8.2, 12.3)]),
        ({"amenity": "health_post"}, [(8.21, 12.3)]),
        ({"amenity": "clinic", "disused": "yes"}, [(8.22, 12.3)]),
    ]
    found = from_osm(services, tmp_path, [*SOUND, *more])
    assert list(found["grid"]["planned"]) == [False, False, True]
    assert sorted(found["facilities"]["kind"]) == ["clinic", "clinic", "school"]


@pytest.mark.parametrize(
    ("code", "name"),
    [
        ("GM", "The%20Gambia/The-Gambia_"),
        ("SY", "Syrian%20Arab%20Republic/Syrian-Arab-Republic_"),
        ("KP", "Democratic%20Peoples%20Republic%20of%20Korea/"),
        ("CV", "Cabo%20Verde/Cabo-Verde_"),
    ],
)
def test_the_solar_atlas_is_asked_by_its_own_names(services, code, name):
    settings = services.settings().fetch
    source = settings.sources["global_solar_atlas"]
    assert name in LayerRequest("irradiance", find_country(code), source, settings, *[None] * 3).url


def test_a_country_that_a_service_does_not_know_is_asked_for_by_its_other_names(services, tmp_path):
    official = "Federal%20Republic%20of%20Nigeria/Federal-Republic-of-Nigeria"
    address = fake.SOLAR.replace("Nigeria/Nigeria", official)
    services.routes[address] = services.routes[unquote(address)] = services.routes.pop(fake.SOLAR)
    record = fetch(services, tmp_path, "irradiance")["irradiance"].record
    assert record["fetched_from"] == {"global_solar_atlas": services.url + address}
