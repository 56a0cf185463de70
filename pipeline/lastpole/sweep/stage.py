"""Runs a sweep: the base study, each scenario in the same workspace, and then the draws."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from lastpole import publish, study
from lastpole.errors import InputError, Problem
from lastpole.inputs.tables import Layers
from lastpole.publish.findings import Findings
from lastpole.publish.sensitivity import write_sweep
from lastpole.publish.sensitivity.tables import SweepResult, VariedSetting
from lastpole.runtime.cache import work_folder
from lastpole.runtime.workspace import Progress, open_workspace
from lastpole.screening.job import Job, PathName
from lastpole.settings.files import Configs
from lastpole.settings.load import with_changes
from lastpole.settings.model import Settings
from lastpole.sweep import sampling, scenarios
from lastpole.sweep.draws import run_draws, summarise
from lastpole.sweep.tally import Tally


def sweep(
    country: str,
    *,
    vary: Sequence[str] = (),
    two_way: Sequence[str] | None = None,
    draws: int = 0,
    layers: PathName | None = None,
    out: PathName | None = None,
    config: Configs = None,
    settings: Mapping[str, object] | None = None,
    region: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **files: PathName | None,
) -> SweepResult:
    """Writes `<out>/<COUNTRY>-sweep.gpkg`, `.html` and `.csv`, and returns their tables.

    `vary`, `two_way` and `draws` are the flags of `lastpole sweep`; the rest is as for `screen`.
    """
    job, progress = Job.of(country, layers, out, config, settings, files), progress or Progress()
    base_settings, name = job.settings, f"{job.country.code}-sweep"
    asked = scenarios.choose(base_settings, vary)
    if two_way:
        scenarios.check_pair(asked, two_way)
    drawn = sampling.drawn_settings(base_settings, job.country.code) if draws else []
    samples = sampling.sample(drawn, draws, base_settings)
    sampled = [with_changes(base_settings, change) for change in samples]

    progress.stage("Inputs")
    base_layers = job.read(base_settings)

    paths = [Path(file.path) for file in base_layers.files]

    def layers_of(variant: Settings) -> Layers:
        return base_layers if variant.inputs == base_settings.inputs else job.read(variant)

    with (
        publish.claim(job.out, name, inputs=paths, endings=(".gpkg", ".html", ".csv")),
        open_workspace(work_folder(job.out / name), workers=workers, scheduler=scheduler) as work,
    ):
        progress.stage("Base study")
        findings = study.run(work, job.country, base_layers, base_settings, region)
        varied, skipped = _worth_running(asked, findings)
        pair = scenarios.two_way(varied, two_way or base_settings.sweep.two_way)
        changes = scenarios.scenarios(varied, pair)
        variants = [with_changes(base_settings, change) for change in changes]
        base = publish.assemble(findings)
        del findings
        tally = Tally(base)
        for number, variant in enumerate(variants[1:], 1):
            progress.stage(f"Scenario {number}/{len(variants) - 1}")
            findings = study.run(
                work, job.country, layers_of(variant), variant, region, grid_risk=False
            )
            tally.add(changes[number], publish.assemble(findings))
            del findings

        monte_carlo = None
        if draws:
            progress.stage(f"{draws} draws")
            work.progress = progress  # so far it has kept quiet about its stages
            results = run_draws(work, base, sampled, layers_of)
            monte_carlo = summarise(base, drawn, samples, results)

        progress.stage("Publish")
        found = SweepResult(
            base=base,
            varied=tuple(varied),
            two_way=pair,
            changes=changes,
            scenarios=tally.scenarios(),
            systems=tally.systems(),
            robustness=tally.robustness(varied),
            notes=(*skipped, *tally.notes()),
            monte_carlo=monte_carlo,
        )
        return replace(found, path=write_sweep(found, job.out / name))


def _worth_running(
    asked: Sequence[VariedSetting], base: Findings
) -> tuple[list[VariedSetting], list[str]]:
    """Returns the settings that can matter, and a note on each of the others."""
    reasons = [(one, scenarios.cannot_matter(one, base)) for one in asked]
    skipped = [f"{one.key} is not varied: {reason}." for one, reason in reasons if reason]
    if len(skipped) == len(asked):
        cause = " ".join(["nothing is left to vary.", *skipped])
        raise InputError(Problem("sweep", cause, "Name other settings or values with --vary"))
    return [one for one, reason in reasons if not reason], skipped
