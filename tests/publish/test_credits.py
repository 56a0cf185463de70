from types import SimpleNamespace

import pandas as pd
import pytest

from lastpole.publish.credits import credit_line

OSM = "© OpenStreetMap contributors (ODbL)"


@pytest.mark.parametrize(
    ("files", "line"),
    [
        ({"villages.csv": None, "sun.tif": "NASA; NASA open data; 2026-01-01"}, ""),
        ({"roads.osm.pbf": None, "grid.gpkg": "OpenStreetMap contributors; ODbL 1.0"}, OSM),
        (
            {"a": "OpenStreetMap and GeoNames; modelled; ODbL 1.0; GeoNames CC BY 4.0; 2026-01-01"},
            f"{OSM}; GeoNames (CC BY 4.0)",
        ),
        (
            {
                "a": "WorldPop, Southampton (smoothed; old). No roads; CC BY 4.0; 2026",
                "b": "OpenStreetMap contributors; gridfinder, Arderne, 2020; ODbL 1.0; CC BY 4.0",
            },
            f"WorldPop (CC BY 4.0); {OSM}; gridfinder (CC BY 4.0)",
        ),
    ],
)
def test_each_source_that_asks_for_credit_is_named_once(files, line):
    inputs = pd.DataFrame(files.items(), columns=["name", "credit"])
    assert credit_line(SimpleNamespace(inputs=inputs)) == line
