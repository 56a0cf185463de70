"""Places outside the boundaries, and facilities that lie alone."""

from pathlib import Path

import pandas as pd
import pytest

import lastpole

CASES = Path(__file__).parents[1] / "cases"


@pytest.mark.parametrize("region", ["Mine", None])
def test_a_town_well_outside_the_boundary_is_left_out_and_counted(region, tmp_path):
    layers = CASES / "outside-boundary"
    result = lastpole.screen("UG", layers=layers, region=region, out=tmp_path, workers=1)
    assert list(result.communities["name"]) == ["In"]
    (left_out,) = (n for n in result.notices if n.code == "surroundings.outside_boundaries")
    assert (left_out.figures["places"], left_out.is_warning) == (1, True)


def test_a_lone_clinic_joins_a_line_that_passes_it_and_a_far_one_does_not(tmp_path):
    (layers := tmp_path / "layers").mkdir()
    village = {"name": ["Village"], "lon": 32.0, "lat": 2.0, "households": 200}
    clinics = {"name": ["Near", "Far"], "lon": [32.0505, 31.95], "lat": 2.0, "kind": "clinic"}
    line = {"voltage_kv": [33], "wkt": ["LINESTRING (32.05 1.9, 32.05 2.1)"]}
    for name, rows in {"settlements": village, "facilities": clinics, "grid": line}.items():
        pd.DataFrame(rows).to_csv(layers / f"{name}.csv", index=False)
    result = lastpole.screen("UG", layers=layers, out=tmp_path, workers=1)
    near, far = (result.communities.set_index("name").loc[name] for name in ("Near", "Far"))
    assert (near["technology"], far["technology"]) == ("grid_extension", "stand_alone")
    assert near["lcoe"] < near["lcoe_stand_alone"]
    assert "break-even" in far["reason"]
    network = result.table("grid_networks").set_index("community_id").loc[near["community_id"]]
    assert network["transformer_kva"] > near["peak_kw"]
    parts = network["network_capex_usd"] + near["line_capex_usd"] + near["reinforcement_usd"]
    assert near["capex_usd"] == pytest.approx(parts)
