"""How far a scenario has come: whether it has a result, and whether that is still its own."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from lastpole.app import roles
from lastpole.app.desk import Desk
from lastpole.app.jobs import Job
from lastpole.app.scenarios import Scenario
from lastpole.app.wording import labels
from lastpole.common.spelling import region_key
from lastpole.errors import LastpoleError, Problem
from lastpole.inputs.parsing.seal import Seal
from lastpole.publish.result import Result
from lastpole.settings.load import flatten
from lastpole.viewer.open_results import OpenResult


@dataclass(frozen=True)
class Status:
    """A scenario's result, its latest run, and what has `changed` since the result was made."""

    scenario: Scenario
    job: Job | None
    opened: OpenResult | None = None
    changed: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()

    @property
    def is_running(self) -> bool:
        """Whether a run is waiting or under way."""
        return self.job is not None and self.job.is_active

    @property
    def is_due(self) -> bool:
        """Whether a run would give it a new result."""
        return not self.is_running and (self.opened is None or bool(self.changed))

    @property
    def summary(self) -> tuple[str, str]:
        """The tone and the words of its badge."""
        if self.job and self.job.is_active:
            return "busy", self.job.state.capitalize()
        if self.problems or (self.job and self.job.state == "failed"):
            return "bad", "Needs attention"
        if self.opened is None:
            return "", "Not run yet"
        return ("stale", "Changed since its run") if self.changed else ("good", "Up to date")


def status_of(desk: Desk, scenario: Scenario) -> Status:
    """Compares a result's own record with the study, so it holds for the command line's too."""
    job, opened = None, None
    try:
        job = desk.jobs.last(scenario.study, scenario.name)
        results = desk.results(scenario.study)
        opened = results[scenario.name] if scenario.name in results.sources else None
        if opened and job and not job.is_active and job.time < scenario.result_path.stat().st_mtime:
            job = None  # the command line has run it since
        scenario.settings()
        return Status(scenario, job, opened, _changed(scenario, opened.result) if opened else ())
    except LastpoleError as error:
        return Status(scenario, job, opened, problems=error.problems)


def _changed(scenario: Scenario, result: Result) -> tuple[str, ...]:
    study = scenario.study
    then, now = flatten(result.settings), flatten(scenario.settings())
    keys = [key for key in {**now, **then} if then.get(key) != now.get(key)]
    keys = [key for key in keys if not key.startswith(("fetch.", "sweep."))]
    named = labels(scenario)
    settings = [
        "how the files are read" if key.startswith("inputs.") else f"“{named.get(key, key)}”"
        for key in keys
    ]
    files = study.layer_files()
    stamp = tuple((path.name, path.stat().st_mtime_ns, path.stat().st_size) for path in files)
    present = {role: _checksum(path, stamp) for role, path in study.layers_by_role().items()}
    used = dict(zip(result.inputs["role"], result.inputs["sha256"], strict=True))
    other = [role for role in {**present, **used} if present.get(role) != used.get(role)]
    moved = region_key(study.region or "") != region_key(result.facts["region"] or "")
    changed = [*(f"the {roles.LABELS.get(r, r).lower()}" for r in other), *settings]
    return tuple(dict.fromkeys(["the region", *changed] if moved else changed))


@lru_cache(maxsize=256)
def _checksum(path: Path, _stamp: object) -> str:
    return Seal.of(path).sha256
