"""The vector dispatch against the plain one, and the fall back from one to the other."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pytest

from lastpole import messages
from lastpole.offgrid.dispatch import columns as c
from lastpole.offgrid.dispatch import kernel, plain, vector
from lastpole.offgrid.sizing import nodes
from tests.offgrid.sites import case

PLANTS = 45  # more than one block of lanes, and not a whole number of them
RANGES = {
    c.PV: (0, 8),
    c.AC_TO_DC: (0.7, 1),
    c.CAPACITY: (0, 20),
    c.POWER: (0.5, 4),
    c.ROUND_TRIP: (0.8, 1),
    c.HYDROGEN_TRIP: (0.2, 0.4),
    c.NOTICED: (1e-3, 1e-3),
}
ENGINE = {c.ENGINE: (0.5, 2), c.ENGINE_MIN: (0, 0.5), c.ENGINE_CHARGE: (0.5, 2), c.SETPOINT: (0, 1)}
TURBINES = {c.WIND: (0, 1), c.HYDRO: (0, 0.7)}
GRID = {c.GRID_SHARE: (0, 1), c.IMPORT_LIMIT: (1, 3)}
CYCLING = c.WITH_ENGINE + c.WITH_CYCLING
VARIANTS = {
    "battery": (c.BATTERY_ONLY, {}),
    "turbines": (c.BATTERY_ONLY, TURBINES),
    "load following": (c.WITH_ENGINE, ENGINE | TURBINES),
    "cycle charging": (CYCLING, ENGINE | TURBINES),
    "hydrogen": (
        CYCLING + c.WITH_HYDROGEN,
        ENGINE | {c.ELECTROLYSER: (0, 2), c.TANK: (1, 99), c.FUEL_CELL: (0, 1)},
    ),
    "grid": (c.WITH_GRID, GRID),
    "grid and engine": (c.WITH_GRID + c.WITH_ENGINE, ENGINE | GRID),
    "grid and cycling": (c.WITH_GRID + CYCLING, ENGINE | GRID),
}
RUN_VECTOR_CODE = """
import pickle, sys, lastpole.offgrid
assert "lastpole.offgrid.dispatch.simd" not in sys.modules, "a fault there could not be caught"
from lastpole.offgrid.dispatch import vector
variant, *arguments = pickle.load(sys.stdin.buffer)
vector.compiled(variant)(*arguments)
pickle.dump(arguments[-1], sys.stdout.buffer)
"""


def random_plants(name, period):
    """The variant of the vector code, and its arguments without the totals."""
    (variant, ranges), random = VARIANTS[name], np.random.default_rng(period)
    plants = np.zeros((PLANTS, c.PLANT_COLUMNS), np.float32)
    for column, (low, high) in (RANGES | ranges).items():
        plants[:, column] = random.uniform(low, high, PLANTS)
    plants[::4, [c.ENGINE, c.ENGINE_MIN]] = 0
    plants[:, c.CYCLING] = (random.random(PLANTS) < 0.5) & (plants[:, c.ENGINE] > 0)
    plants[:, c.CYCLING] *= bool(variant & c.WITH_CYCLING)
    plants[:, c.SETPOINT] *= 0.9 * plants[:, c.CAPACITY] * plants[:, c.CYCLING]
    sun = np.outer(random.uniform(0.1, 0.9, 365), np.sin((np.arange(24) - 6) / 12 * np.pi).clip(0))
    wind = random.random(8760) * (c.WIND in ranges)
    hours = [kernel.single(x) for x in (sun.ravel(), wind, random.random(1460).repeat(6))]
    shapes = kernel.LoadShapes.of(random.uniform(0.2, 1.8, (3, period)))
    return variant, (plants, kernel.single(random.random((PLANTS, 3))), *shapes, *hours, 96)


def assert_as_plain(arguments, fast):
    slow = np.empty_like(fast)
    plain.run(*arguments, slow)
    # Single precision can tip one of an engine's starts, and the hours after it.
    np.testing.assert_allclose(fast[:, : c.WORST_UNSERVED], slow[:, : c.WORST_UNSERVED], 2e-3, 3)
    np.testing.assert_allclose(fast[:, c.WORST_UNSERVED], slow[:, c.WORST_UNSERVED], atol=2e-3)
    noticed = slow[:, c.WORST_UNSERVED] > 1e-3
    assert noticed.sum() > 10
    assert (fast[noticed, c.WORST_MONTH] == slow[noticed, c.WORST_MONTH]).all()


@pytest.mark.parametrize("period", [24, 8760])
@pytest.mark.parametrize("name", VARIANTS)
def test_the_vector_code_does_what_the_plain_code_does(name, period):
    variant, arguments = random_plants(name, period)
    totals = np.empty((PLANTS, c.TOTAL_COLUMNS), np.float32)
    vector.compiled(variant)(*arguments, totals)
    assert_as_plain(arguments, totals)


@pytest.mark.parametrize("name", VARIANTS)
def test_a_plant_alone_takes_every_short_cut_and_does_just_what_it_does_among_others(name):
    variant, (plants, class_kw, *rest) = random_plants(name, 24)
    plants[1:3, c.GRID_SHARE] = 0, 1
    together, alone = np.empty((2, PLANTS, c.TOTAL_COLUMNS), np.float32)
    vector.compiled(variant)(plants, class_kw, *rest, together)
    for row in (slice(n, n + 1) for n in range(PLANTS)):
        vector.compiled(variant)(plants[row], class_kw[row], *rest, alone[row])
    np.testing.assert_array_equal(alone, together)


def test_they_agree_on_a_processor_with_no_wide_registers(tmp_path):
    generic = {
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_CACHE_DIR": str(tmp_path),
    }
    variant, arguments = random_plants("grid and cycling", 24)
    totals = np.zeros((PLANTS, c.TOTAL_COLUMNS), np.float32)
    command, job = (
        [sys.executable, "-c", RUN_VECTOR_CODE],
        pickle.dumps((variant, *arguments, totals)),
    )
    done = subprocess.run(
        command, input=job, env=os.environ | generic, stdout=subprocess.PIPE, check=True
    )
    assert_as_plain(arguments, pickle.loads(done.stdout))


@pytest.fixture
def fresh(monkeypatch):
    """Forgets afterwards which dispatch was chosen, and what it found."""
    monkeypatch.setattr(kernel, "_failures", [])
    yield
    kernel._fastest.cache_clear()
    nodes.clear_cache()


def _wrong_answer(_):
    return lambda *arguments: arguments[-1].fill(1)


def _no_compiler(_):
    raise RuntimeError("LLVM IR parsing error")


@pytest.mark.parametrize("fault", ["import", _no_compiler, _wrong_answer])
def test_the_plain_code_takes_over_by_itself(settings, monkeypatch, fresh, fault):
    village = case(150, settings).changed({"diesel.enabled": False})
    usual = village.supply()
    kernel._fastest.cache_clear()
    nodes.clear_cache()
    if fault == "import":
        monkeypatch.setitem(sys.modules, vector.__name__, None)
    else:
        monkeypatch.setattr(vector, "compiled", fault)
    found = village.supply()
    assert found.mini_grid["lcoe"].item() == pytest.approx(usual.mini_grid["lcoe"].item(), rel=1e-3)
    assert not usual.notes and "the plain one sized the plants" in messages.says(found.notes[0])
