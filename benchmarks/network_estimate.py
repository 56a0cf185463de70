"""The estimate's error against the router: `python -m benchmarks.network_estimate [--fit]`.

Real places take turns, from west to east: one to fit to, the next to be held out. `--fit` prints
the coefficients of `distribution/typical_layout.py`, from the former alone.
"""

from __future__ import annotations

import sys

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from benchmarks import real_villages
from lastpole.distribution.loads import GroupLoad
from lastpole.distribution.routing.poles import PolePlacer
from lastpole.distribution.routing.topologies import hub_and_spoke, load_centres, trunk_and_branch
from lastpole.distribution.rules import DesignRules
from lastpole.distribution.typical_layout import FIT, HomeSpacing, MeanSpan
from lastpole.distribution.villages import Customers, villages
from lastpole.settings.load import load_settings
from lastpole.settings.sections.distribution import DistributionSettings

TARGET = 0.15
CASES = {
    "defaults": {},
    "drops of 70 m, any number": {
        "distribution.max_service_m": 70,
        "distribution.max_customers_per_pole": 1000,
    },
    "drops of 25 m, 5 a pole, spans of 35 m": {
        "distribution.max_service_m": 25,
        "distribution.max_customers_per_pole": 5,
        "distribution.max_span_m": 35,
    },
    "1,241 kWh a home": {"demand.kwh_per_household_year": 1241},
    # Shorter links part the villages into hamlets, which are otherwise few in the data.
    "hamlets (homes within 50 m)": {"communities.cluster_distance_m": 50},
}
COMPARED = {
    "lv_km": "LV km",
    "all_km": "with drops",
    "poles": "poles",
    "network_capex_usd": "investment",
    "max_voltage_drop_pct": "drop",
    "loss_fraction": "losses",
}


def errors(points: pd.DataFrame, changes: dict) -> pd.DataFrame:
    """Each village's estimate over its routed network, less one."""
    settings = load_settings(overrides=changes)
    homes = real_villages.clustered(points, settings)
    routed, estimated = (
        real_villages.design(homes, settings, mapped=mapped)[0].mini_grid.eval(
            "all_km = lv_km + service_km"
        )
        for mapped in (True, False)
    )
    ratio = estimated[list(COMPARED)].astype(float) / routed[list(COMPARED)].astype(float)
    return ratio.fillna(1.0).rename(columns=COMPARED) - 1


def measure(points: pd.DataFrame) -> pd.DataFrame:
    """What the router lays out for each village and hamlet, under several limits."""
    rows = []
    for link_m in (100, 60):
        for changes in list(CASES.values())[:3]:
            settings = load_settings(
                overrides={**changes, "communities.cluster_distance_m": link_m}
            )
            homes = real_villages.clustered(points, settings)
            places, rules = (
                real_villages.communities(homes),
                DesignRules(settings.only(DistributionSettings)),
            )
            for village in villages(places, homes, np.ones(len(places), dtype=bool)):
                rows.append(_shape(village.xy, places["area_km2"].iloc[village.row] * 1e6, rules))
    return pd.DataFrame(rows)


def _shape(xy: np.ndarray, area_m2: float, rules: DesignRules) -> dict:
    construction, limits = rules.constructions[0], rules.settings
    one = np.ones(len(xy))
    load = GroupLoad(one, one, 0.25 * one, 0.25**2 * one, 0 * one, 350 * one, 0.35, 0.15)
    customers = Customers(xy, load, len(xy))
    placer, centre = PolePlacer(customers, construction, rules), load_centres(customers, 1)
    poles = placer.refine(placer.place(np.zeros((0, 2))), centre, 0.25)
    layout = trunk_and_branch(customers, poles, centre, 0.25)
    quantities = layout.quantities()
    size = (np.array([float(len(xy))]), np.array([area_m2]))
    return {
        "spread": HomeSpacing(*size, limits.max_service_m, limits.max_customers_per_pole),
        "homes": len(xy),
        "line": quantities.line_m,
        "service": quantities.service_m,
        "service_poles": quantities.service_poles,
        "spans": quantities.poles - 1,
        "span_limit_m": limits.max_span_m,
        "path": layout.depth_m[: layout.first_home].max(),
        "spoke": hub_and_spoke(customers, 1, construction).length_m[1:].mean(),
    }


def fit(measured: pd.DataFrame, name: str) -> np.ndarray:
    """Robust least squares on logarithms. Larger villages, which are fewer, weigh more."""
    rows = measured[measured[name] > 0]
    terms = np.hstack([spread.terms for spread in rows["spread"]]).T
    scale = np.hstack([spread.scale(name) for spread in rows["spread"]])
    target, weight = np.log(rows[name].to_numpy() / scale), np.log(rows["homes"].to_numpy()) / 5
    start = np.zeros(terms.shape[1])
    return least_squares(
        lambda c: weight * (terms @ c - target), start, loss="soft_l1", f_scale=0.1
    ).x


def fit_span(measured: pd.DataFrame) -> np.ndarray:
    """The same for the mean span, in villages with enough spans to have one."""
    rows = list(measured[measured["spans"] >= 5].itertuples())
    seen = np.array([row.line / row.spans for row in rows])

    def misfit(trial: np.ndarray) -> np.ndarray:
        return np.log(
            np.hstack([r.spread.span_m(r.span_limit_m, MeanSpan(*trial)) for r in rows]) / seen
        )

    return least_squares(misfit, np.ones(2), bounds=(0.1, [1, 10]), loss="soft_l1", f_scale=0.1).x


def main() -> None:
    points = real_villages.buildings(*real_villages.FILES)
    held_out = points["place"] % 2 == 1
    if "--fit" in sys.argv:
        measured = measure(points[~held_out])
        for name in FIT:
            print(f'    "{name}": Coefficients{tuple(fit(measured, name).round(3).tolist())},')
        print(f"SPAN = MeanSpan{tuple(fit_span(measured).round(3).tolist())}")
        return
    print("Median error on held-out villages, with the median bias in brackets.")
    print(f"Target: at most {TARGET:.0%} in length.")
    for case, changes in CASES.items():
        error = errors(points[held_out], changes)
        figures = (f"{k} {v.abs().median():.1%} ({v.median():+.0%})" for k, v in error.items())
        print(f"{case}, {len(error)} villages:\n  {', '.join(figures)}")


if __name__ == "__main__":
    main()
