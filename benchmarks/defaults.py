"""Which defaults move a plan's cost most: `python -m benchmarks.defaults [--write]`.

Each numeric default, or field of a catalogue, is moved by a tenth in part of Kano and in all
Tanzania. The defaults of one table are first moved together, and skipped if that changes next to
nothing. `--write` stores the effects in config/sensitivities.toml, which reports read.
"""

from __future__ import annotations

import re
import sys
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import pandas as pd

from benchmarks.whole_runs import DATA
from lastpole import InputError, publish, study
from lastpole.compare import counterparts
from lastpole.publish.sensitivity.tables import is_number
from lastpole.runtime.workspace import Workspace, open_workspace
from lastpole.screening.job import Job
from lastpole.settings.load import with_changes
from lastpole.settings.provenance import SENSITIVITIES
from lastpole.settings.schema import Setting, describe
from lastpole.sweep.sampling import with_local_values

KANO_BOX = (8.55, 11.45, 8.9, 11.8)  # west, south, east, north
STUDIES = {"kano": ("NG", "nigeria", KANO_BOX), "tanzania": ("TZ", "tanzania-national", None)}
STEP = 0.1
NEGLIGIBLE = 0.004  # of a technology's cost, with each community's change counted as a rise
LISTED = 25

_POINT_LAYERS = ("settlements", "facilities")
# A unit's volts and size must fit the others', and the regions' hours move with the country's.
_SKIPPED = re.compile(r"(fetch|sweep|inputs)\.|equipment\.(?!.*price_factor)|grid\.hours_by_region")
_HEADER = """\
# Written by `python -m benchmarks.defaults --write`. The share by which present cost changes when a
# default rises by a tenth: that of the whole plan for Kano and Tanzania, and that of each
# technology in the two together. Those that move a plan most come first.

[effects]
"""


class Study:
    """A study that can be run again with some settings moved."""

    def __init__(self, work: Workspace, code: str, folder: str, box: tuple | None) -> None:
        self._work = work
        self._job = Job.of(code, DATA / folder, None, None, None, {})
        self._layers = self._job.read(self._job.settings)
        if box:
            cut = {role: _within(getattr(self._layers, role), box) for role in _POINT_LAYERS}
            self._layers = replace(self._layers, **cut)
        self._base = self._run({})
        columns = ["technology", "npc_usd", "new_connections"]
        self.communities = self._base.table("communities", columns).dropna()
        self.families: dict[str, list[Setting]] = defaultdict(list)
        for entry in describe(self._job.settings, code):
            if not _SKIPPED.match(entry.key) and self._step([entry]):
                self.families[entry.family].append(entry)

    def changes_usd(self, families: list[str]) -> tuple[float, pd.Series]:
        """Returns the change in the plan's present cost and in each community's, for a rise."""
        steps = {family: self._step(self.families[family]) for family in families}
        changes = {
            entry.key: _scaled(entry.value, 1 + step)
            for family, step in steps.items()
            for entry in self.families[family]
        }
        result, base = self._run(changes), self.communities
        rows = counterparts(self._base, result, self._job.settings.sweep.match_distance_m)
        moved = result.table("communities", ["npc_usd", "new_connections"])
        each_usd = (moved["npc_usd"] / moved["new_connections"]).reindex(rows).to_numpy()
        changed = (each_usd[base.index] * base["new_connections"] - base["npc_usd"]).fillna(0)
        sign = -1 if steps[families[0]] < 0 else 1
        return sign * (moved["npc_usd"].sum() - base["npc_usd"].sum()), sign * changed

    def _step(self, entries: list[Setting]) -> float:
        """Returns STEP, or -STEP where no rise is possible, or 0 where neither changes anything."""
        for step in (STEP, -STEP):
            changes = {entry.key: _scaled(entry.value, 1 + step) for entry in entries}
            if changes != {entry.key: entry.value for entry in entries}:
                try:
                    with_changes(self._job.settings, changes)
                except InputError:
                    continue
                return step
        return 0

    def _run(self, changes: dict) -> publish.Result:
        job = self._job
        settings = with_changes(job.settings, with_local_values(changes, job.settings))
        return publish.assemble(
            study.run(self._work, job.country, self._layers, settings, grid_risk=False)
        )


def _within(points: pd.DataFrame, box: tuple) -> pd.DataFrame:
    west, south, east, north = box
    inside = points["lon"].between(west, east) & points["lat"].between(south, north)
    return points[inside].reset_index(drop=True)


def _scaled(value, factor):
    if isinstance(value, list):
        return [_scaled(item, factor) for item in value]
    if not is_number(value):
        return value
    return round(value * factor) if isinstance(value, int) else value * factor


def measure(one: Study, weighty: set[str]) -> dict[str, tuple[float, pd.Series]]:
    """Finds each default's change in dollars: of the plan, and of each technology's communities.

    Those in `weighty` are measured in any case, and it gains those that prove to matter.
    """
    tables, technology = defaultdict(list), one.communities["technology"]
    for family in one.families:
        tables[family.rpartition(".")[0]].append(family)
    costs, found = one.communities["npc_usd"].groupby(technology).sum(), {}

    def matters(each_usd: pd.Series) -> bool:
        return (each_usd.abs().groupby(technology).sum() / costs).max() >= NEGLIGIBLE

    for table, families in tables.items():
        doubtful = [family for family in families if family not in weighty]
        if len(doubtful) > 1 and not matters(one.changes_usd(doubtful)[1]):
            families = [family for family in families if family in weighty]
        print(f"  {table}: {len(families)}", flush=True)
        for family in families:
            plan_usd, each_usd = one.changes_usd([family])
            found[family] = plan_usd, each_usd.groupby(technology).sum()
            if matters(each_usd):
                weighty.add(family)
    return found


def effects() -> tuple[pd.DataFrame, dict[str, Setting]]:
    """Measures both studies. Returns the effects, greatest first, and an entry of each family."""
    plans, changes, costs, entries, weighty = {}, [], [], {}, set()
    for name, arguments in STUDIES.items():
        print(name, flush=True)
        with (
            tempfile.TemporaryDirectory() as folder,
            open_workspace(Path(folder), workers=1) as work,
        ):
            one = Study(work, *arguments)
            found = measure(one, weighty)
        costs.append(one.communities.groupby("technology")["npc_usd"].sum())
        plans[name] = {family: usd / costs[-1].sum() for family, (usd, _) in found.items()}
        changes.append(pd.DataFrame({family: usd for family, (_, usd) in found.items()}).T)
        entries |= {family: members[0] for family, members in one.families.items()}
    by_technology = pd.concat(changes).groupby(level=0).sum() / pd.DataFrame(costs).sum()
    table = pd.DataFrame(plans).fillna(0).join(by_technology).round(4)
    order = table[list(STUDIES)].abs().mean(axis=1).sort_values(ascending=False).index
    return table.loc[order][lambda rows: rows.abs().max(axis=1) >= NEGLIGIBLE], entries


if __name__ == "__main__":
    table, entries = effects()
    first = table.head(LISTED)[list(STUDIES)].map("{:+.1%}".format)
    sourced = [not entries[family].citation.assumed for family in first.index]
    print(first.assign(sourced=sourced).to_string())
    verdict = "met" if sum(sourced) >= 20 else "MISSED"
    print(f"{sum(sourced)} of {LISTED} have a source; target 20: {verdict}")
    if "--write" in sys.argv:
        lines = [
            f'"{family}" = {{ {", ".join(f"{name} = {v:.4f}" for name, v in row.items() if v)} }}\n'
            for family, row in table.iterrows()
        ]
        SENSITIVITIES.write_text(_HEADER + "".join(lines), encoding="utf-8")
