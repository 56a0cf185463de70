"""Which files are read, their credits and checksums, and the limits."""

import gzip
import hashlib
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from lastpole.common import shipped
from lastpole.errors import InputError
from tests.inputs.files import CSV, assert_villages, read

STARTER = shipped.STARTER / "NG"


def test_starter_set_only_when_there_is_no_other_layer(desk):
    starter = read("NG")
    assert "modelled" in starter.modelled
    assert all(file.credit for file in starter.files)
    own = read("NG", files={"settlements": desk.write("villages.csv")})
    assert (own.grid, own.irradiance, own.modelled) == (None, None, None)
    with pytest.raises(InputError, match="no settlements or households file"):
        read("NG", files={"grid": STARTER / "grid.geojson"})
    with pytest.raises(InputError, match="lastpole layers ZM"):
        read("ZM")


def test_the_countrys_folder_is_the_default_and_a_flag_overrides_it(desk):
    Path("layers/NG").mkdir(parents=True)
    Path("layers/NG/Settlement.csv").write_text("lon,lat,pop\n8,12,5")
    with pytest.raises(InputError, match=r"name it settlements\.csv"):
        read("NG")
    Path("layers/NG/Settlement.csv").rename("layers/NG/Settlements.CSV")
    assert len(read("NG").settlements) == 1
    assert_villages(read("NG", files={"settlements": desk.write("other.csv")}))


def test_a_named_folder_must_hold_layers(desk):
    assert "no settlements or households" in desk.refusal()
    with pytest.raises(InputError, match="no such folder"):
        read("NG", Path("absent"))


def test_a_copied_starter_file_is_still_called_modelled(desk):
    desk.write("settlements.csv")
    shutil.copy(STARTER / "grid.geojson", desk.folder)
    assert "modelled" in desk.read().modelled


def test_rivals_are_refused_sidecars_are_not_and_strangers_are_noted(desk):
    desk.villages("settlements.shp")
    for name in ("settlements.qml", "settlements.shp.xml", "README.md", ".DS_Store", "raods.csv"):
        desk.write(name)
    assert desk.read().notes == (
        "raods.csv is not read, because its name is no layer's. To use it, name it roads.csv.",
    )
    desk.write("settlements.csv")
    assert "2 settlements files" in desk.refusal()


def test_all_problems_of_all_files_come_at_once(desk):
    desk.write("settlements.csv", "lat,folk\n12,5")
    desk.write("facilities.csv", "lat,lon\n12,8")
    desk.write("roads.docx")
    desk.raster("irradiance.tif", np.full((2, 2), 6.0), west=30, north=-2)
    with pytest.raises(InputError) as caught:
        read("NG", desk.folder, {"grid": Path("gone.shp")})
    assert [Path(problem.source).stem for problem in caught.value.problems] == [
        *("gone", "settlements", "settlements", "irradiance", "roads", "facilities")
    ]


def test_credit_needs_the_checksum_to_match(desk):
    sha256 = hashlib.sha256(desk.write("settlements.csv").read_bytes()).hexdigest()
    entry = {"source": "A census", "licence": "CC0", "date": "2024-05-01", "sha256": sha256}
    desk.write("sources.json", json.dumps({"files": {"settlements.csv": entry}}))
    (file,) = desk.read().files
    assert (file.sha256, file.rows, file.credit) == (sha256, 3, "A census; CC0; 2024-05-01")
    desk.write("settlements.csv", CSV.replace("95", "96"))
    assert desk.read().files[0].credit is None


def test_statistics_that_qgis_leaves_beside_a_raster_do_not_cost_it_its_credit(desk):
    desk.write("settlements.csv")
    shutil.copy(STARTER / "irradiance.tif", desk.folder)
    desk.write("irradiance.tif.aux.xml", "<PAMDataset></PAMDataset>")
    assert "NASA" in desk.read().files[1].credit


def test_checksum_covers_a_shapefiles_table(desk):
    table = desk.villages("settlements.shp").with_suffix(".dbf")
    before = desk.read().files[0].sha256
    table.write_bytes(table.read_bytes().replace(b"1250", b"1251"))
    assert desk.read().files[0].sha256 != before


def test_row_limit(desk):
    path = desk.write("settlements.csv")
    assert_villages(desk.read(limits__rows=3))
    assert "limit of 2 rows" in desk.refusal(limits__rows=2)
    path.unlink()
    desk.villages("households.gpkg")
    assert "inputs.limits.buildings" in desk.refusal(limits__buildings=2)


def test_a_long_text_file_is_refused_before_it_is_parsed(desk):
    desk.write("settlements.csv", "no,such,columns\n" + "1,2,3\n" * 5000)
    assert "limit of 1,000 rows" in desk.refusal(limits__rows=1000)


def test_raster_limits(desk):
    desk.raster("settlements.tif", np.ones((3, 6)))
    desk.raster("wind.tif", np.ones((3, 6)))
    message = desk.refusal(limits__raster_cells=17, limits__population_cells=16)
    assert "18 cells, over the limit of 17" in message
    assert "18 cells, over the limit of 16" in message


@pytest.mark.parametrize("suffix", ["zip", "csv.gz", "xlsx"])
def test_unzipped_size_limit(desk, suffix):
    long = CSV + " " * 2_000_000
    if suffix == "csv.gz":
        desk.write("settlements.csv.gz", gzip.compress(long.encode()))
    else:
        desk.write("inner.csv", long)
        desk.zip(f"settlements.{suffix}", "inner.csv")
    message = desk.refusal(limits__unzipped_gb=0.001, limits__workbook_gb=0.001)
    assert "unzips to more than the limit of 0.001 GB" in message
