"""From tender to the field and back: pinned lots stay while other villages are corrected."""

import pandas as pd
import pytest

import lastpole
from lastpole import cli
from lastpole.compare import compare
from lastpole.inputs.corrections_file import write_rows
from lastpole.screening.pins import pins
from tests import district

SETTINGS = {"lots.max_sites": 4, "rollout.budget_per_year": 6e5}


def screen(layers, out):
    return lastpole.screen(
        "NG", layers=layers, out=out, settings=SETTINGS, workers=1, keep_work=True
    )


def sites_of(result, lots):
    sites = result.table("communities", ["lot_id", "name", "origin", "technology", "calendar_year"])
    return sorted(sites[sites["lot_id"].isin(lots)].to_numpy().tolist())


@pytest.fixture(scope="module")
def tendered(tmp_path_factory):
    desk = tmp_path_factory.mktemp("pins")
    places = district.settlements().assign(id=range(100, 160))
    return screen(district.write(desk / "layers", settlements=places), desk / "tendered")


def test_two_pinned_lots_keep_their_numbers_sites_and_years(tendered):
    desk, lots = tendered.path.parents[1], [1, 2]
    places = tendered.table("communities")
    pinned = places.loc[places["lot_id"].isin(lots), "name"]
    free = places[~places["name"].isin(pinned) & places["technology"].isin(["mini_grid"])]
    others = free.dropna(subset="source_id").drop_duplicates("source_id").head(10)
    corrections = pd.DataFrame(
        {"source_id": others["source_id"], "population": others["population"].round() * 4}
    )
    write_rows(desk / "layers", corrections.to_dict("records"))
    assert len(corrections) == 10 and len(pinned) > 2
    assert sites_of(screen(desk / "layers", desk / "free"), lots) != sites_of(tendered, lots)

    command = ["pin", str(tendered.path), "1", "2", "--out", str(desk / "layers")]
    cli.app(command, standalone_mode=False)
    later = screen(desk / "layers", desk / "pinned")
    assert sites_of(later, lots) == sites_of(tendered, lots)
    assert any("pin" in notice.code for notice in later.notices)
    changes = compare(tendered, later)
    assert set(changes.communities.dropna(subset="inputs_changed")["name"]) == set(others["name"])
    assert len(changes.lots) and not changes.lots["lot_id"].isin(lots).any()


def test_a_lot_that_the_result_lacks_is_refused(tendered):
    with pytest.raises(lastpole.InputError, match=r"no lot 999\. Give numbers from 1 to"):
        pins(tendered, [1, 999])
