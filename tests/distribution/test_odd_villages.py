"""No legal village or load ends a study."""

import numpy as np
import pandas as pd
import pytest

import lastpole
from lastpole.distribution import networks
from tests import builders
from tests.distribution.villages import ring, run, scatter, street, tables

SHAPES = {
    "one spot": lambda count, _: np.zeros((count, 2)),
    "two spots": lambda count, gap_m: street(2, gap_m)[np.arange(count) % 2],
    "line": street,
    "ring": ring,
    "lattice": lambda count, gap_m: np.column_stack(np.divmod(np.arange(count), 5)) * gap_m,
    "speck": lambda count, _: scatter(count, 0.01),
    "scatter": lambda count, gap_m: scatter(count, gap_m * count**0.5),
}
KW = [0.001, 5, 60, 400, 2000, 50_000]


def table(xy, **columns):
    lon, lat = builders.PLANE.to_lonlat(np.asarray(xy, dtype=float))
    return pd.DataFrame({"lon": lon, "lat": lat, **columns})


def screen(folder, **layers):
    for role, rows in layers.items():
        rows.to_csv(folder / f"{role}.csv", index=False)
    result = lastpole.screen("NG", layers=folder, out=folder / "out", workers=1)
    assert result.communities["technology"].notna().all()
    return result


@pytest.fixture(autouse=True)
def no_fault_is_hidden(monkeypatch):
    monkeypatch.setattr(networks, "ROUTING_FAULTS", ())


@pytest.mark.parametrize("seed", range(2))
def test_odd_villages_and_loads_get_a_plan(tmp_path, seed):
    random, homes, loads = np.random.default_rng(seed), [], []
    for number, shape in enumerate([*SHAPES.values()] * 2):
        xy = shape(random.choice([1, 2, 4, 5, 9, 33]), random.choice([0.5, 8.0, 40.0, 95.0]))
        homes.append(xy + np.array([0, 5000 * number]))
        for _ in range(random.integers(4)):
            at = homes[-1][0] + random.choice([0, 3, 900]) * random.normal(size=2)
            peak_kw = random.choice(KW)
            kwh_year = peak_kw * random.choice([1, 2500, 8760])
            loads.append(table([at], kind="mill", peak_kw=peak_kw, kwh_year=kwh_year))
    homes = table(np.concatenate(homes))
    result = screen(tmp_path, households=homes, facilities=pd.concat(loads))
    assert result.communities["households"].sum() == len(homes)


def test_heavy_loads_and_crowds_get_an_estimated_network(tmp_path):
    villages = [scatter(40, 500), scatter(40, 500) + 9000, np.full((3000, 2), -9000)]
    peak_kw = np.array([2000, 400, 400, 400])
    at = [[20, 20], *[[9000, 9000]] * 3]
    loads = table(at, kind="mill", peak_kw=peak_kw, kwh_year=2500 * peak_kw, name=[*"ABCD"])
    result = screen(tmp_path, households=table(np.concatenate(villages)), facilities=loads)
    assert result.communities["households"].sum() == 3080
    (unrouted,) = (one for one in result.notices if one.code == "distribution.not_routed")
    assert unrouted.figures["communities"] >= 2 and unrouted.connections > 3000


def test_a_village_that_defeats_the_router_is_estimated_and_counted(settings, monkeypatch):
    monkeypatch.undo()
    monkeypatch.setattr(networks, "route", lambda *_: 1 / 0)
    found, _ = run(*tables(scatter(20, 200)), settings)
    assert found.grid["layout"].tolist() == ["estimated"]
    assert [note.code for note in found.notes] == ["distribution.not_routed"]
