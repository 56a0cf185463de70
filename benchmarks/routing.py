"""Cost and CPU time of routing the Zambian villages: `python -m benchmarks.routing [CHECKOUT]`.

CHECKOUT is a folder that holds commit 32f3b52, to compare with. Both run under that commit's
settings, each in a process of its own. They take turns, a few villages at a time, so that a busy
machine slows both alike. The time includes the search for remote homes, though all are then wired.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import geopandas as gpd
import pandas as pd

from benchmarks import real_villages
from lastpole.settings.load import load_settings

MOST_COST, MOST_TIME = 1.005, 1.2
REPEATS, BATCHES = 3, 4
CASES = ("without roads", "with roads")
HERE = Path(__file__).resolve().parents[1]


def serve(folder: Path, config: str | None) -> None:
    """Routes each batch of villages that is asked for, with whichever lastpole is on the path."""
    settings = load_settings(config=config)
    everyone, roads = (pd.read_pickle(folder / name) for name in ("homes", "roads"))
    for line in sys.stdin:
        case, batch = json.loads(line)
        homes = everyone[everyone["community_id"] % BATCHES == batch]
        began = time.process_time()
        networks, _ = real_villages.design(homes, settings, roads=roads if case else None)
        totals = {"CPU s": time.process_time() - began}
        for name, table in {"mini-grid": networks.mini_grid, "grid": networks.grid}.items():
            lifetime_usd = table[["trunk_and_branch_usd", "hub_and_spoke_usd"]].min(axis=1)
            totals[f"{name}, lifetime $"] = lifetime_usd.sum(skipna=False)
            totals[f"{name}, investment $"] = table["network_capex_usd"].sum(skipna=False)
        print(json.dumps(totals), flush=True)


def start(checkout: Path, folder: Path, *config: str) -> subprocess.Popen:
    paths = [checkout / "pipeline", checkout, os.environ.get("PYTHONPATH", "")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, paths))}
    if checkout != HERE:  # Its compiled code is kept apart from ours.
        environment = {k: v for k, v in environment.items() if not k.startswith("NUMBA_CACHE")}
        environment["NUMBA_CACHE_DIR"] = str(folder)
    command, pipe = [sys.executable, __file__, "--serve", str(folder), *config], subprocess.PIPE
    return subprocess.Popen(command, env=environment, stdin=pipe, stdout=pipe, text=True)


def measure(routers: dict[str, subprocess.Popen]) -> pd.DataFrame:
    """Sums the batches, each at its quickest, which leaves out the time to import and compile."""
    rows = []
    for case, label in enumerate(CASES):
        for batch in [*range(BATCHES)] * REPEATS:
            for name, router in routers.items():
                print(json.dumps([case, batch]), file=router.stdin, flush=True)
                found = json.loads(router.stdout.readline())
                rows.append({"code": name, "case": label, "batch": batch, **found})
    least = pd.DataFrame(rows).groupby(["code", "case", "batch"], sort=False).min()
    return least.groupby(["code", "case"], sort=False).sum().stack().unstack("code")


def main() -> None:
    buildings = real_villages.buildings("zambia/households.gpkg")
    homes = real_villages.clustered(buildings, load_settings(config="first_release"))
    roads = gpd.read_file(real_villages.DATA / "zambia" / "roads.gpkg").to_crs(4326)
    print(f"{len(homes):,} homes in {homes['community_id'].nunique()} villages")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        homes.to_pickle(folder / "homes")
        pd.DataFrame({"geometry": list(roads.explode().geometry)}).to_pickle(folder / "roads")
        routers = {"this": stack.enter_context(start(HERE, folder, "first_release"))}
        if sys.argv[1:]:
            routers["32f3b52"] = stack.enter_context(start(Path(sys.argv[1]).resolve(), folder))
        table = measure(routers)
    if sys.argv[1:]:
        table["ratio"] = (table["this"] / table["32f3b52"]).map("{:.4f}".format)
    print(table.to_string(float_format="{:,.2f}".format))
    print(f"Targets: ratios of at most {MOST_COST} in cost and {MOST_TIME} in time.")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--serve"]:
        serve(Path(sys.argv[2]), sys.argv[3] if sys.argv[3:] else None)
    else:
        main()
