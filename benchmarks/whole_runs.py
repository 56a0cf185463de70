"""Time and peak memory of whole `lastpole` processes: `python -m benchmarks.whole_runs [case...]`.

Memory is the largest sum, over the run, of the resident sets of the process and its workers.
`side_by_side` sets the main studies against another checkout.
"""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import geopandas as gpd
import numpy as np
import pandas as pd
import psutil

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
HIGH_DEMAND = "demand.kwh_per_household_year=3000"


@dataclass(frozen=True)
class Usage:
    seconds: float
    gigabytes: float
    stolen: float


def measure(scratch: Path, *arguments: object, checkout: Path | None = None) -> Usage:
    """Runs `lastpole`, or that of another checkout, in a folder, and echoes its stage times."""
    path = {"PYTHONPATH": str(checkout / "pipeline")} if checkout else {}
    command = [sys.executable, "-m", "lastpole", *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as log:
        began, peak, before = time.perf_counter(), 0, psutil.cpu_times()
        process = psutil.Popen(
            command, cwd=scratch, env=os.environ | path, stdout=log, stderr=subprocess.STDOUT
        )
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            with contextlib.suppress(psutil.TimeoutExpired):
                process.returncode = process.wait(0.1)
        seconds = time.perf_counter() - began
        stolen = _stolen_share(before, psutil.cpu_times())
        log.seek(0)
        lines = log.read().splitlines()
    if process.returncode:
        sys.exit("\n".join(lines))
    if stages := [" ".join(line.split()) for line in lines if line.endswith(" s")]:
        print(f"  ({', '.join(stages)})")
    return Usage(seconds, peak / 1e9, stolen)


def _stolen_share(before, after) -> float:
    """The share of the CPU time asked for that a virtual machine's host gave to others."""
    stolen, user, system = (
        getattr(after, name, 0) - getattr(before, name, 0) for name in ("steal", "user", "system")
    )
    return stolen / max(stolen + user + system, 1e-9)


def report(work: str, usage: Usage, seconds: float, gigabytes: float | None = None) -> None:
    met = usage.seconds <= seconds and usage.gigabytes <= (gigabytes or np.inf)
    target = f"{seconds:g} s" + (f", {gigabytes:g} GB" if gigabytes else "")
    figures = f"{usage.seconds:.2f} s, {usage.gigabytes:.2f} GB, {usage.stolen:.0%} of CPU stolen"
    print(f"{work}: {figures}; target {target}: {'met' if met else 'MISSED'}", flush=True)


def report_growth(work: str, small: Usage, large: Usage) -> None:
    slower, larger = large.seconds / small.seconds, large.gigabytes / small.gigabytes
    verdict = "met" if slower <= 13 and larger <= 10 else "MISSED"
    figures = f"{slower:.1f} times the time, {larger:.1f} times the memory"
    print(f"Ten times the {work}: {figures}; target 13 and 10: {verdict}", flush=True)


def tiled_djibouti(scratch: Path, copies: int) -> Path:
    """Copies side by side, westward and southward over land, so that none overlaps another."""
    table = pd.read_csv(DATA / "djibouti" / "settlements.csv")
    tiles = [
        table.assign(X_deg=table.X_deg - 2.0 * (k % 9), Y_deg=table.Y_deg - 2.0 * (k // 9))
        for k in range(copies)
    ]
    tiled = pd.concat(tiles, ignore_index=True)
    path = scratch / "tiled.csv"
    tiled.assign(id=tiled.index + 1).to_csv(path, index=False)
    return path


def tiled_zambia(scratch: Path, buildings: int) -> Path:
    """A layers folder of the Zambian villages and their roads, repeated every 0.12 degrees."""
    homes = gpd.read_file(DATA / "zambia" / "households.gpkg").to_crs(4326)
    roads = gpd.read_file(DATA / "zambia" / "roads.gpkg").to_crs(4326)
    points = homes.get_coordinates().to_numpy()
    copies = buildings // len(points) + 1
    across = max(9, round(copies**0.5))
    way = 1 if across == 9 else -1  # a large tiling must run west and south to stay on land
    shifts = [(way * 0.12 * (k % across), way * 0.12 * (k // across)) for k in range(copies)]
    folder = scratch / f"zambia_{buildings}"
    folder.mkdir()
    tiled = np.concatenate([points + shift for shift in shifts])[:buildings]
    pd.DataFrame(tiled, columns=["lon", "lat"]).to_parquet(folder / "households.parquet")
    moved = pd.concat([roads.geometry.translate(*shift) for shift in shifts], ignore_index=True)
    gpd.GeoDataFrame(geometry=moved).to_parquet(folder / "roads.parquet")
    return folder


def start(scratch: Path) -> None:
    report("lastpole --help", measure(scratch, "--help"), 0.5)
    with mock.patch.dict(os.environ, NUMBA_CACHE_DIR=str(scratch / "compiled")):
        first, second = (measure(scratch, "screen", "NG", "--verbose") for _ in range(2))
    print(f"Starter set: {first.seconds:.1f} s at first, to compile; then {second.seconds:.1f} s")


def high_demand(scratch: Path) -> None:
    study = ("screen", "DJ", "--settlements", tiled_djibouti(scratch, 68), "--verbose")
    report("Djibouti at high demand", measure(scratch, *study, "--set", HIGH_DEMAND), 30)


def growth(scratch: Path) -> None:
    study = ("screen", "NG", "--layers", DATA / "nigeria", "--verbose")
    cells = pd.read_parquet(DATA / "nigeria" / "settlements.parquet")
    cells.nsmallest(len(cells) // 10, "lon").to_parquet(scratch / "west.parquet")
    tenth = measure(scratch, *study, "--settlements", "west.parquet")
    report_growth("settlements", tenth, measure(scratch, *study))


def ten_million(scratch: Path) -> None:
    """Takes about a quarter of an hour, so it runs only when named."""
    one, ten = (
        measure(scratch, "screen", "ZM", "--layers", tiled_zambia(scratch, n), "--verbose")
        for n in (10**6, 10**7)
    )
    report("10,000,000 buildings", ten, round(12 * one.seconds), 6)


USUAL = (start, high_demand, growth)
CASES: dict[str, Callable[[Path], None]] = {case.__name__: case for case in (*USUAL, ten_million)}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for case in [CASES[name] for name in sys.argv[1:]] or USUAL:
            case(Path(folder))
