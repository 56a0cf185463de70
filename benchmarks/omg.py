"""Our layouts against those of SEforALL's OMG tool, for its customers: `python -m benchmarks.omg`.

Both are measured from their drawings and priced alike. Each of OMG's villages is one network.
"""

from __future__ import annotations

import geopandas as gpd
import pandas as pd

from benchmarks import real_villages
from lastpole.geometry import geo, wkb
from lastpole.settings.load import load_settings

FOLDER = real_villages.DATA / "zambia-extra"
POLE_USD, LINE_USD_PER_M, SERVICE_USD_PER_M = 150.0, 5.0, 1.5
TARGET = 0.25
LIMITS = {
    "distribution.connect_all": True,
    "distribution.max_span_m": 50,
    "distribution.max_service_m": 70,
    "distribution.max_customers_per_pole": 1000,
}


def cost_usd(poles: int, line_m: float, service_m: float) -> float:
    return poles * POLE_USD + line_m * LINE_USD_PER_M + service_m * SERVICE_USD_PER_M


def theirs() -> tuple[int, float, float]:
    """Poles, and metres of pole line and of service line."""
    lines = gpd.read_file(FOLDER / "omg_lines.gpkg")
    service = lines["Type"].str.contains("service", case=False)
    poles = len(gpd.read_file(FOLDER / "omg_poles.gpkg"))
    return poles, lines.length[~service].sum(), lines.length[service].sum()


def ours() -> tuple[int, float, float, float]:
    """The same, and metres of MV. Every span and drop is checked against its limit."""
    homes = pd.read_csv(FOLDER / "omg_customers.csv").rename(columns={"village": "community_id"})
    _, drawings = real_villages.design(homes, load_settings(overrides=LIMITS))
    lines = wkb.unpacked(drawings.lv_lines).query("supply != 'grid'")
    length_m = pd.Series(geo.length_m(lines["geometry"].to_numpy()), lines.index)
    service, mv = lines["kind"] == "service", lines["kind"] == "mv"
    assert length_m[service].max() <= LIMITS["distribution.max_service_m"]
    assert length_m[~service].max() <= LIMITS["distribution.max_span_m"]
    assert lines["to_node"].str.startswith("H").sum() == len(homes)
    poles = len(drawings.poles.query("supply != 'grid'"))
    return poles, length_m[~service & ~mv].sum(), length_m[service].sum(), length_m[mv].sum()


def main() -> None:
    omg, (poles, line_m, service_m, mv_m) = theirs(), ours()
    print(f"{'':38}{'poles':>6}{'line km':>9}{'drop km':>9}{'cost $':>11}{'saving':>8}")
    for name, figures in {
        "OMG": omg,
        "lastpole": (poles, line_m, service_m),
        "lastpole, its MV priced as more line": (poles, line_m + mv_m, service_m),
    }.items():
        usd = cost_usd(*figures)
        lengths = "".join(f"{metres / 1000:9.1f}" for metres in figures[1:])
        print(f"{name:38}{figures[0]:6}{lengths}{usd:11,.0f}{1 - usd / cost_usd(*omg):8.1%}")
    print(f"Target: a saving of at least {TARGET:.0%}.")


if __name__ == "__main__":
    main()
