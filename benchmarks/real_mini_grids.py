"""Our mini-grids beside real ones: `python -m benchmarks.real_mini_grids [--chart]`.

Each of 243 Nigerian sites becomes a settlement with its real number of customers, and gets a
mini-grid under Nigeria's defaults. `--chart` also draws docs/real_mini_grids.png.
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import lastpole
from benchmarks.whole_runs import DATA
from lastpole.economics.options import MINI_GRID
from lastpole.publish.palette import COLOURS, INK, MUTED
from lastpole.settings.load import load_settings

CHART = Path(__file__).resolve().parents[1] / "docs" / "real_mini_grids.png"

# For each figure: its title, and the published values, of which none is known site by site.
FIGURES = {
    "watts": ("PV per connection (W)", {}),
    "capex": ("Investment per connection ($)", {"AMDA 2020": 733, "AMDA 2024, West": 1046}),
    "running": ("Running cost per connection ($ a year)", {"AMDA, low": 16, "AMDA, high": 26}),
    "lcoe": ("LCOE ($/kWh)", {"ESMAP 2022": 0.38, "ESMAP 2018": 0.55}),
}
EXPECTED = {"watts": (100, 220), "capex": (600, 1500)}


def size(sites: pd.DataFrame, config: str | None = None) -> pd.DataFrame:
    """Screens the sites with no grid and no home systems, and returns FIGURES for each."""
    settings = load_settings("NG", config)
    households = (sites["connections"] / (1 + settings.demand.businesses_per_household)).round()
    table = sites[["lon", "lat"]].assign(
        name=[f"Site {n}" for n in sites.index], households=households
    )
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(path := Path(folder, "settlements.csv"), index=False)
        result = lastpole.screen(
            "NG",
            settlements=path,
            irradiance=DATA / "nigeria" / "irradiance.tif",
            out=folder,
            config=config,
            settings={"distribution.connect_all": True, "communities.merge_distance_m": 0},
            workers=1,
        )
        plants = result.table("mini_grids")
    assert len(plants) == len(sites), "every site must get its own mini-grid"
    upkeep = plants["network_capex_usd"] * settings.distribution.prices.upkeep_share
    running = plants["running_usd_grown"] + plants["fuel_usd_grown"].fillna(0) + upkeep
    amounts = {
        "watts": 1000 * plants["pv_kwp"],
        "capex": plants["capex_usd"],
        "network": plants["network_capex_usd"],
        "running": running,
        "kwh_month": plants["demand_kwh_year"] / 12,
        "sold_kwh_month": plants["sold_kwh_grown"] / 12,
    }
    return (
        pd.DataFrame(amounts)
        .div(plants["customers"], axis=0)
        .assign(lcoe=plants["lcoe"], capex_per_kwp=plants["capex_usd"] / plants["pv_kwp"])
    )


def draw(ours: pd.DataFrame, real_watts: pd.Series) -> None:
    """Draws how each figure is spread over the sites, beside the published values."""
    from matplotlib.figure import Figure

    figure = Figure((9, 5.2), layout="constrained")
    panels = figure.subplots(2, 2).flat
    for axes, (name, (title, published)) in zip(panels, FIGURES.items(), strict=True):
        real = real_watts if name == "watts" else pd.Series(published)
        bins = np.linspace(0, 1.1 * max(ours[name].max(), real.max()), 36)
        axes.hist(ours[name], bins, color=COLOURS[MINI_GRID], label="lastpole (modelled)")
        if name == "watts":
            axes.hist(real, bins, histtype="step", color=INK, label="Real sites and applications")
            axes.legend(frameon=False, fontsize=8)
        for label, value in published.items():
            axes.axvline(value, color=INK, lw=1)
            place = {"transform": axes.get_xaxis_transform(), "ha": "right", "va": "top"}
            axes.text(value, 0.98, label, rotation=90, fontsize=8, **place)
        axes.set(xlabel=title, ylabel="Sites", xlim=(0, bins[-1]))
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set_color(MUTED)
    figure.savefig(CHART, dpi=100)


if __name__ == "__main__":
    sites = pd.read_csv(DATA / "evidence" / "ng_mini_grids.csv")
    real_watts = 1000 * sites["kw"] / sites["connections"]
    ours = size(sites)
    print(ours.assign(real_watts=real_watts).quantile([0.1, 0.5, 0.9]).T.round(2))
    running = real_watts[sites["status"] == "operational"]
    print(f"The {len(running)} real sites that run have a median of {running.median():.0f} W.")
    for name, (low, high) in EXPECTED.items():
        verdict = "met" if low <= ours[name].median() <= high else "MISSED"
        print(f"{FIGURES[name][0]}: {ours[name].median():.0f}; expected {low} to {high}: {verdict}")
    if "--chart" in sys.argv:
        draw(ours, real_watts)
